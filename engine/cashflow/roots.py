"""Every real root of f(s) = Σ c·exp(−t·s), which is a net present value at s = ln(1 + rate).

Multiply f by exp(τ·s), with τ inside one of the coefficients' sign changes, and differentiate.
That gives a sum of the same form, with coefficients c·(τ − t) and one sign change fewer. By
Rolle's theorem its roots separate those of f. So we descend to a sum with one sign change, and
climb back, solving in brackets that hold at most one root each. Coefficients are kept as signs
and logarithms, so nothing overflows and the scale of the amounts does not matter.
"""

import numpy as np

from ..arrays import EPSILON, Floats

_MAX_ITERATIONS = 200


def real_roots(coefficients: Floats, times: Floats) -> Floats:
    """The roots of each row, ascending and padded with NaN. `times` must be strictly ascending."""
    signs = np.sign(coefficients)
    pivots = _sign_changes(signs, times)
    roots = np.empty((len(coefficients), 0))
    if not pivots.shape[1]:
        return roots
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        sizes = np.abs(coefficients)
        levels = [(signs, np.log(sizes / sizes.max(axis=1, keepdims=True)))]
        for pivot in pivots.T[:-1]:
            signs, logs = levels[-1]
            factor = np.nan_to_num(pivot[:, None] - times, nan=1.0)
            logs = logs + np.log(np.abs(factor))
            levels.append((signs * np.sign(factor), logs - logs.max(axis=1, keepdims=True)))
        for (signs, logs), pivot in zip(reversed(levels), pivots.T[::-1], strict=True):
            rows = ~np.isnan(pivot)
            found = _roots_between(signs[rows], logs[rows], times - times[0], roots[rows])
            roots = np.full((len(coefficients), found.shape[1]), np.nan)
            roots[rows] = found
    return roots


def _packed(values: Floats) -> Floats:
    """Each row sorted with its NaNs last, without the columns that hold only NaN."""
    return np.sort(values, axis=1)[:, : (~np.isnan(values)).sum(axis=1).max(initial=0)]


def _sign_changes(signs: Floats, times: Floats) -> Floats:
    """A time inside each change of sign, zeros aside."""
    latest = np.maximum.accumulate(np.where(signs != 0, np.arange(len(times)), 0), axis=1)
    held = signs[np.arange(len(signs))[:, None], latest]
    return _packed(np.where(held[:, 1:] * held[:, :-1] < 0, (times[1:] + times[:-1]) / 2, np.nan))


def _balance(signs: Floats, logs: Floats, times: Floats, s: Floats) -> tuple[Floats, Floats, Floats]:
    """ln(positive terms / negative terms), its slope in s, and its rounding error.

    It has the sign and the roots of f, and is nearly straight, which suits Newton's method.
    """
    exponents = logs - s[:, None] * times
    peak = exponents.max(axis=1)
    terms = np.exp(exponents - peak[:, None])
    gains = terms * (signs > 0)
    losses = terms - gains
    gain, loss = gains.sum(axis=1), losses.sum(axis=1)
    gain_time, loss_time = (gains @ times) / gain, (losses @ times) / loss
    noise = 4 * EPSILON * (2 + np.abs(peak) + np.abs(s) * np.fmin(gain_time, loss_time))
    return np.log(gain / loss), loss_time - gain_time, noise


def _roots_between(signs: Floats, logs: Floats, times: Floats, separators: Floats) -> Floats:
    count, width = separators.shape
    rows = np.arange(count)
    first = np.argmax(signs != 0, axis=1)
    last = len(times) - 1 - np.argmax(signs[:, ::-1] != 0, axis=1)
    # Beyond these bounds the first or the last term outweighs all the others together.
    margin, gap = np.log(2 * len(times)), (times[1:] - times[:-1]).min()
    edges, sides = np.empty((2, count, width + 2))
    edges[:, 0], sides[:, 0] = (logs[rows, last] - margin) / gap, signs[rows, last]
    edges[:, 1:], sides[:, 1:] = ((margin - logs[rows, first]) / gap)[:, None], signs[rows, first, None]
    found = np.full((count, width + 1), np.nan)
    if width:
        row, column = np.nonzero(~np.isnan(separators))
        points = np.clip(separators[row, column], edges[row, 0], edges[row, -1])
        balance, _, noise = _balance(signs[row], logs[row], times, points)
        touches = np.abs(balance) <= noise  # a multiple root: f meets zero where it turns
        edges[row, column + 1], sides[row, column + 1] = points, np.where(touches, 0, np.sign(balance))
        found[row[touches], column[touches]] = points[touches]
    row, column = np.nonzero(sides[:, :-1] * sides[:, 1:] < 0)
    falling = signs[row] * sides[row, column, None]
    found[row, column] = _solve(falling, logs[row], times, edges[row, column], edges[row, column + 1])
    return _packed(found)


def _solve(signs: Floats, logs: Floats, times: Floats, low: Floats, high: Floats) -> Floats:
    """Newton's method, kept inside brackets over which each f falls through zero."""
    s = np.where((low < 0) & (high > 0), 0.0, (low + high) / 2)
    roots, active, stride = s.copy(), np.arange(len(s)), high - low
    for _ in range(_MAX_ITERATIONS):
        if not len(active):
            break
        balance, slope, noise = _balance(signs, logs, times, s)
        low, high = np.where(balance > 0, s, low), np.where(balance > 0, high, s)
        newton = s - balance / slope
        trusted = (newton >= low) & (newton <= high) & (np.abs(newton - s) < 0.7 * stride)
        settled = np.abs(balance) <= noise
        following = np.where(trusted, newton, np.where(settled, s, (low + high) / 2))
        s, stride = following, np.abs(following - s)
        roots[active] = s
        going = ~settled & (stride > EPSILON * np.abs(s))
        if not going.all():
            active, signs, logs, s, stride, low, high = (
                part[going] for part in (active, signs, logs, s, stride, low, high)
            )
    return roots
