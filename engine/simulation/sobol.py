"""Standard normals from scipy's scrambled Sobol points. A table gives them several times quicker than `ndtri`."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Integers

BITS = 30
_TABLE_BITS = 14
_EXACT_CELLS = 64  # at each end of the table, where a straight line would miss by more than 1e-5
_BLOCK = 2**14  # points worked on together, which stay in the processor's cache


def _exact(points: Integers) -> Floats:
    """At the middle of each point's cell, for a point at exactly 0 would be an infinite normal."""
    return np.asarray(ndtri((points + 0.5) / 2**BITS))


@cache
def _lines() -> tuple[Floats, Floats]:
    """The intercept and slope of the inverse normal in each cell: the line through its two Gauss points, whose
    error averages to nothing. NaN marks the cells of the tails."""
    width = 2 ** (BITS - _TABLE_BITS)
    middles = (np.arange(2**_TABLE_BITS) + 0.5) * width
    left, right = (np.rint(middles + side * width / np.sqrt(12)).astype(np.int64) for side in (-1, 1))
    slopes = (_exact(right) - _exact(left)) / (right - left)
    intercepts = _exact(left) - slopes * left
    intercepts[:_EXACT_CELLS] = intercepts[-_EXACT_CELLS:] = np.nan
    return intercepts, slopes


def _to_normals(points: Integers, out: Floats) -> None:
    intercepts, slopes = _lines()
    cells = points >> (BITS - _TABLE_BITS)
    np.multiply(np.take(slopes, cells, mode="wrap"), points, out=out)
    out += np.take(intercepts, cells, mode="wrap")
    tails = np.divmod(np.flatnonzero(np.isnan(out)), out.shape[1])  # far quicker than nonzero on two axes
    out[tails] = _exact(points[tails])


def _corners(dimensions: int, doublings: int, generator: np.random.Generator) -> list[Integers]:
    """Points 0, 1, 3, 7, … of one scramble, as whole numbers. All the others follow from them."""
    from scipy.stats import qmc

    sobol = qmc.Sobol(dimensions, bits=BITS, rng=generator)
    corners = []
    for power in range(doublings + 1):
        if skipped := 2**power - 1 - sobol.num_generated:
            sobol.fast_forward(skipped)
        corners.append((sobol.random(1).T * 2**BITS).astype(np.int64))
    return corners


def sobol_normals(generator: np.random.Generator, out: Floats, *, tabled: bool) -> None:
    """Fills `out`, of shape (dimensions, draws), from one scramble, by the table or by the exact inverse.

    In Gray-code order, the second half of the first 2ⁿ points is the first half backwards, XOR one number.
    """
    dimensions, draws = out.shape
    doublings = (draws - 1).bit_length()
    first, *corners = _corners(dimensions, doublings, generator)
    together = max(1, _BLOCK >> doublings)
    for rows in (slice(start, start + together) for start in range(0, dimensions, together)):
        points = np.empty((len(first[rows]), 2**doublings), dtype=np.int64)
        points[:, :1] = first[rows]
        for power, corner in enumerate(corners):
            half = 2**power
            np.bitwise_xor(points[:, half - 1 :: -1], (corner ^ first)[rows], out=points[:, half : 2 * half])
        for start in range(0, draws, _BLOCK):
            columns = slice(start, min(start + _BLOCK, draws))
            if tabled:
                _to_normals(points[:, columns], out[rows, columns])
            else:
                out[rows, columns] = _exact(points[:, columns])
