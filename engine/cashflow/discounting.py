"""Discount factors and annuities. Rates are yearly and compound yearly; times are in years."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Values


def discount_factors(rate: Values, times: Values) -> Floats:
    return np.asarray(np.exp(-np.log1p(rate) * times))


def chained_discount_factors(rates: Sequence[Values], times: Floats, *, steps_at: Sequence[float]) -> Floats:
    """Factors when each rate holds until its time in `steps_at`, and the last holds for ever."""
    factors = np.ones_like(times)
    for rate, start, end in zip(rates, [0.0, *steps_at], [*steps_at, np.inf], strict=True):
        factors = factors * discount_factors(rate, np.clip(times, start, end) - start)
    return factors


def present_value(flows: Floats, rate: Values, times: Floats) -> Floats:
    return np.asarray((flows * discount_factors(rate, times)).sum(axis=-1))


def annuity(principal: Values, rate: Values, periods: Values) -> Floats:
    """The level payment in arrears that repays `principal`: P·r / (1 − (1+r)^−n), or P/n at zero."""
    nonzero = np.where(rate == 0, 1.0, rate)
    return np.asarray(
        principal * np.where(rate == 0, 1 / periods, nonzero / -np.expm1(-periods * np.log1p(nonzero)))
    )
