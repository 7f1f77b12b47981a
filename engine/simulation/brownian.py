"""Brownian motion at whole steps."""

from collections import deque

import numpy as np

from ..arrays import Floats


def brownian_paths(normals: Floats) -> Floats:
    """W at steps 1…n, of shape (draws, n), from normals of shape (n, draws).

    A Brownian bridge: the first normal sets the end, the second the middle, and so on. The law is
    that of a running sum, but the variance lies in the first dimensions, where Sobol points are best.
    Memory runs along the draws, so that arithmetic on the paths has long inner loops.
    """
    steps, draws = normals.shape
    path = np.empty((steps + 1, draws))
    path[0], path[steps] = 0.0, np.sqrt(steps) * normals[0]
    spans = deque([(0, steps)])
    for normal in normals[1:]:
        left, right = spans.popleft()
        middle = (left + right) // 2
        share = (middle - left) / (right - left)
        point = np.multiply(normal, np.sqrt(share * (right - middle)), out=path[middle])
        point += (1 - share) * path[left]
        point += share * path[right]
        spans.extend(span for span in ((left, middle), (middle, right)) if span[1] - span[0] > 1)
    return path[1:].T


def running_sums(normals: Floats) -> Floats:
    """The same law in place and more cheaply, for pseudo-random normals, which gain nothing from a bridge."""
    for step in range(1, len(normals)):
        normals[step] += normals[step - 1]
    return normals.T
