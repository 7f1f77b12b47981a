"""Where a function of one variable meets a target, when it may jump, level off or be undefined."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isnan

import numpy as np

from .arrays import EPSILON

Function = Callable[[float], float]  # NaN where it is undefined
_MOST_BRACKETS, _MOST_STEPS, _EDGE_HALVINGS = 3, 100, 24


@dataclass(frozen=True)
class Crossing:
    """`jump` is where the function passes the target without meeting it. `several` roots may exist."""

    root: float | None = None
    jump: float | None = None
    several: bool = False


def find_crossing(
    function: Function, target: float, xs: Sequence[float], values: Sequence[float], *, start: float
) -> Crossing:
    """The first root met on the way out from `start`, which is one of the ascending scan `xs`."""

    def gap(x: float) -> float:
        return function(x) - target

    gaps = np.array(values) - target
    signs = np.where(np.abs(gaps) <= 1e-12 * abs(target), 0.0, np.sign(gaps))
    steps = [(at, at + 1) if xs[at] >= start else (at + 1, at) for at in range(len(xs) - 1)]
    steps.sort(key=lambda step: abs(xs[step[1]] - start))
    several = np.count_nonzero(signs == 0) + np.count_nonzero(signs[:-1] * signs[1:] < 0) > 1
    if signs[list(xs).index(start)] == 0:
        return Crossing(start, several=bool(several))
    jump = None
    brackets = [(near, far) for near, far in steps if signs[far] == 0 or signs[near] * signs[far] < 0]
    edges = [(near, far) for near, far in steps if isnan(signs[near]) != isnan(signs[far])]
    for near, far in brackets[:_MOST_BRACKETS] + edges[:2]:
        inner, outer = xs[near], xs[far]
        if signs[far] == 0:
            root = outer
        else:
            if (near, far) in edges:
                defined, undefined = (far, near) if isnan(signs[near]) else (near, far)
                if not (found := _bracket_at_edge(gap, xs[defined], signs[defined], xs[undefined])):
                    continue
                inner, outer = sorted(found, key=lambda x: abs(x - start))
            root, meets = _root(gap, inner, outer, target)
            if not meets:
                jump = root if jump is None else jump
                continue
        first = _start_of_level(gap, inner, root)
        return Crossing(first, jump, bool(several) or first != root)
    return Crossing(jump=jump)


def _bracket_at_edge(
    gap: Function, defined: float, sign: float, undefined: float
) -> tuple[float, float] | None:
    """A root may hide between the last defined point of a scan and the edge of the function's domain."""
    for _ in range(_EDGE_HALVINGS):
        middle = (defined + undefined) / 2
        if isnan(value := gap(middle)):
            undefined = middle
        elif np.sign(value) == sign:
            defined = middle
        else:
            return defined, middle
    return None


def _root(gap: Function, first: float, second: float, target: float) -> tuple[float, bool]:
    """Where the sign changes, and whether the gap closes there: Brent's method finds a jump just as well."""
    from scipy.optimize import brentq

    low, high = sorted((first, second))
    scale, tried = min(high - low, 1.0), []

    def noted(x: float) -> float:
        tried.append(x)
        return gap(x)

    try:
        root = brentq(noted, low, high, xtol=max(EPSILON * scale, 1e-300), maxiter=_MOST_STEPS, disp=False)
    except ValueError:  # undefined inside the bracket
        return tried[-1], False
    # At a root, what is left is nothing beside the change close by. At a jump, it is of the same size.
    reach = 1e-4 * max(abs(root), 0.01 * scale)
    change = abs(gap(min(root + reach, high)) - gap(max(root - reach, low)))
    left = abs(gap(root))
    return root, left <= 1e-10 * abs(target) or left <= 1e-5 * change


def _start_of_level(gap: Function, inner: float, root: float) -> float:
    """Where a function that rests on its target first reaches it, coming from `inner`."""
    from scipy.optimize import bisect

    if abs(inner - root) <= 1e-9 * abs(root) or gap(root + 1e-3 * (inner - root)) != 0:
        return root
    if gap(root) != 0 or gap(inner) == 0:
        return root
    tolerance = max(1e-12 * abs(inner - root), 1e-300)
    edge = bisect(lambda x: 1.0 if gap(x) == 0 else -1.0, inner, root, xtol=tolerance, disp=False)
    # One step onto the level, in case the function jumps to it.
    stepped = edge + np.sign(root - inner) * 2 * (tolerance + 4 * EPSILON * abs(edge))
    return float(stepped) if gap(stepped) == 0 else root
