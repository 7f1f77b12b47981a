"""Least squares with an intercept, over a whole sample or over every window of it.

Everything follows from R, the triangular factor of the columns [1, factors, returns]. The normal
equations are never formed, for they square the condition number. A window's R is merged from those
of shorter runs by Householder reflections, so no row is ever subtracted and no error drifts along
the series. Windows are on the last axis, and no Python loop runs over them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtr

from ..arrays import EPSILON, Flags, Floats, ratio

_COLLINEAR = 1e11  # a column this close to the others' span leaves under five good digits in its beta
_NOTHING = 1e-140  # squares of less underflow
_TILE = 2048  # windows at a time, which keeps their triangles near the processor


@dataclass(frozen=True)
class Fit:
    """Coefficients have shape (1 + factors, windows), the intercept first. NaN in a collinear window."""

    observations: int
    coefficients: Floats
    standard_errors: Floats
    residual_norm: Floats
    unexplained: Floats  # the residual share of the returns' variance
    collinear: Flags  # by coefficient

    @property
    def freedom(self) -> int:
        return self.observations - len(self.coefficients)

    @property
    def r_squared(self) -> Floats:
        return 1 - self.unexplained

    @property
    def adjusted_r_squared(self) -> Floats:
        return 1 - self.unexplained * (self.observations - 1) / self.freedom

    @property
    def rmse(self) -> Floats:
        return np.asarray(self.residual_norm / np.sqrt(self.freedom))

    @property
    def t_values(self) -> Floats:
        return ratio(self.coefficients, self.standard_errors)

    @property
    def p_values(self) -> Floats:
        return np.asarray(2 * stdtr(self.freedom, -np.abs(self.t_values)))

    @property
    def f_statistic(self) -> Floats:
        return ratio(self.r_squared * self.freedom, self.unexplained * (len(self.coefficients) - 1))

    @property
    def f_p_value(self) -> Floats:
        return np.asarray(fdtrc(len(self.coefficients) - 1, self.freedom, self.f_statistic))


def regress(returns: Floats, factors: Floats) -> Fit:
    """One window, the whole sample. `factors` has shape (factors, time)."""
    columns, scales = _scaled(returns, factors)
    return _solved(np.asarray(np.linalg.qr(columns.T, mode="r"))[..., None], scales, len(returns))


def rolling(returns: Floats, factors: Floats, *, window: int) -> Fit:
    """Every run of `window` observations, in order. Time grows with log(window)."""
    columns, scales = _scaled(returns, factors)
    tile = max(_TILE, window)
    starts = range(0, len(returns) - window + 1, tile)
    triangles = [_triangles(columns[:, start : start + tile + window - 1], window) for start in starts]
    return _solved(np.concatenate(triangles, axis=-1), scales, window)


def moving_average(values: Floats, window: int) -> Floats:
    """The mean of each value and the `window` − 1 before it, or as many as there are (LIMAC 2017, IV.3)."""
    totals = np.cumsum(values)
    totals[window:] -= totals[:-window].copy()
    return totals / np.minimum(np.arange(1, len(values) + 1), window)


def variance_inflation(factors: Floats, fit: Fit) -> Floats:
    """How many times each beta's variance is what it would be if the factors were uncorrelated."""
    spread = factors.std(axis=-1) * np.sqrt(fit.observations)
    return np.square(ratio(fit.standard_errors[1:, 0] * spread, fit.rmse))


def _scaled(returns: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """Scaled by powers of two, which is exact, so that no square overflows."""
    columns = np.vstack([np.ones_like(returns), factors, returns])
    exponents = np.frexp(np.abs(columns).max(axis=-1, keepdims=True))[1]
    return np.ldexp(columns, -exponents), np.ldexp(1.0, exponents)


def _triangles(columns: Floats, window: int) -> Floats:
    """R of each window, from runs of 1, 2, 4… rows: one run for each binary digit of `window`."""
    size, count = columns.shape
    windows = count - window + 1
    runs = np.zeros((size, size, count))
    runs[0] = columns
    whole, covered = np.zeros((size, size, windows)), 0
    for length in (1 << digit for digit in range(window.bit_length())):
        if window & length:
            part = runs[..., covered : covered + windows]
            whole = _merged(whole, part) if covered else part
            covered += length
        if covered < window:
            runs = _merged(runs[..., :-length], runs[..., length:])
    return whole


def _merged(upper: Floats, lower: Floats) -> Floats:
    """The R of two triangles, one above the other."""
    upper, lower = upper.copy(), lower.copy()
    for j in range(len(upper)):
        head, below, rest = upper[j, j], lower[: j + 1, j], lower[: j + 1, j + 1 :]
        norm = np.copysign(np.sqrt(head * head + np.einsum("iw,iw->w", below, below)), head)
        lead = head + norm
        length = np.where(np.abs(norm) > _NOTHING, norm * lead, np.inf)
        along = (lead * upper[j, j + 1 :] + np.einsum("iw,ikw->kw", below, rest)) / length
        upper[j, j + 1 :] -= lead * along
        rest -= below[:, None] * along
        upper[j, j] = -norm
    return upper


def _inverse(triangles: Floats, norms: Floats) -> Floats:
    """By back substitution. A zero pivot is taken at the size of rounding, so that it shows as collinear."""
    inverse = np.zeros_like(triangles)
    for j in reversed(range(len(triangles))):
        least = EPSILON * norms[j] + _NOTHING
        pivot = np.where(np.abs(triangles[j, j]) < least, least, triangles[j, j])
        inverse[j, j] = 1.0
        inverse[j] -= np.einsum("iw,ikw->kw", triangles[j, j + 1 :], inverse[j + 1 :])
        inverse[j] /= pivot
    return inverse


def _solved(triangles: Floats, scales: Floats, observations: int) -> Fit:
    terms = len(triangles) - 1
    norms = np.sqrt(np.einsum("ijw,ijw->jw", triangles, triangles))
    inverse = _inverse(triangles[:terms, :terms], norms)
    leverage = np.sqrt(np.einsum("ijw,ijw->iw", inverse, inverse))
    collinear = ~(leverage * norms[:terms] < _COLLINEAR) | (norms[:terms] < _NOTHING)
    kept = np.where(collinear.any(axis=0), np.nan, 1.0)

    # The last column holds the returns: their mean, what each factor explains, and the residual.
    rounding = 32 * EPSILON * norms[terms]
    residual = np.abs(triangles[terms, terms])
    residual = kept * np.where(residual <= rounding, 0.0, residual)
    variation = np.square(triangles[1:, terms]).sum(axis=0)
    units = scales[terms] / scales[:terms]
    return Fit(
        observations=observations,
        coefficients=kept * units * np.einsum("ijw,jw->iw", inverse, triangles[:terms, terms]),
        standard_errors=units * leverage * residual / np.sqrt(observations - terms),
        residual_norm=residual * scales[terms],
        unexplained=ratio(residual * residual, np.where(variation <= rounding * rounding, 0.0, variation)),
        collinear=collinear,
    )
