"""An American option in continuous time: its European twin plus the premium for early exercise."""

from dataclasses import replace
from math import ceil, log, sqrt

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats
from .exercise_boundary import UnitPut, gauss_rule
from .vanilla import Quote, Vanilla, european, normal_density

_CERTAIN = 1e-7  # a deviation over the whole life under which the path is taken as known
_ALIKE = 1e-12  # negative rates this close leave a band too thin to be worth anything
_TAIL = 9.0  # standard deviations
_MOST_HALVINGS = 50


def _may_exercise_early(option: Vanilla) -> bool:
    """Whether exercise before expiry is ever better than waiting, at any spot."""
    put = _as_put(option)
    return put.maturity > 0 and (put.rate > 0 or put.payout < put.rate * (1 + _ALIKE))


def _as_put(option: Vanilla) -> UnitPut:
    """A call is a put with spot and strike exchanged, and rate and yield too."""
    rates = (option.risk_free_rate, option.yield_rate)
    rate, payout = rates if option.side < 0 else rates[::-1]
    return UnitPut(rate, payout, option.volatility, option.maturity)


def american(option: Vanilla) -> Quote:
    side, spot, strike = option.side, option.spot, option.strike
    if not _may_exercise_early(option):
        return european(option)
    if _is_certain(option):
        return _certain(option)
    put, log_spot = _as_put(option), side * log(strike / spot)
    lower, upper = put.region.edges(np.array(put.maturity))
    if put.maturity <= put.region.closes and lower <= log_spot <= upper:
        return _exercised(option)
    twin, scale = european(option), strike if side < 0 else spot
    premium, slope, curvature = scale * _premium(put, log_spot)
    value = twin.value + premium
    if value < side * (spot - strike):  # a hair outside the boundary, by the method's own error
        return _exercised(option)
    delta = twin.delta + (slope if side < 0 else premium - slope) / spot
    gamma = twin.gamma + curvature / spot**2
    rate, growth = option.risk_free_rate, option.risk_free_rate - option.yield_rate
    theta = rate * value - growth * spot * delta - (option.volatility * spot) ** 2 * gamma / 2
    return Quote(value, delta, gamma, theta)


def exercise_spots(option: Vanilla) -> tuple[float, float] | None:
    """The spots between which it is best to exercise today, the one nearer the strike first."""
    put = _as_put(option)
    if not _may_exercise_early(option):
        return None
    if _is_certain(option):
        edges = (0.0, put.break_even) if put.rate < 0 else (min(put.break_even, 0.0), -np.inf)
    elif put.maturity > put.region.closes:
        return None
    else:
        lower, upper = put.region.edges(np.array(put.maturity))
        edges = (float(upper), float(lower))
    near, far = option.strike * np.exp(-option.side * np.array(edges))
    return float(near), float(far)


def _is_certain(option: Vanilla) -> bool:
    return option.volatility * sqrt(option.maturity) < _CERTAIN


def _exercised(option: Vanilla) -> Quote:
    return Quote(option.side * (option.spot - option.strike), option.side, 0.0, 0.0)


def _certain(option: Vanilla) -> Quote:
    """With a known path, the best date is today, expiry, or the day when r·strike equals q·spot."""
    put, known = _as_put(option), replace(option, volatility=0.0)
    quotes: list[Quote] = [european(known), _exercised(option)]
    if put.rate != put.payout:
        date = (put.break_even - option.side * log(option.strike / option.spot)) / (put.rate - put.payout)
        if 0 < date < option.maturity:
            then = european(replace(known, maturity=date))
            bend = option.yield_rate / (
                option.risk_free_rate - option.yield_rate
            )  # the date moves with the spot
            quotes.append(Quote(then.value, then.delta, then.delta * bend / option.spot, 0.0))
    return max(quotes, key=lambda quote: float(quote.value))


def _premium(put: UnitPut, log_spot: float) -> Floats:
    """∫ exp(−r·u)·E[(r − q·S_u) while S_u is in the region] du, with S·delta and S²·gamma of it."""
    ahead, weights = gauss_rule(_panels(put, log_spot), 6)
    deviation = put.volatility * np.sqrt(ahead)
    edges = np.array(put.region.edges(put.maturity - ahead))
    z = np.clip((edges - log_spot - put.drift * ahead) / deviation, -1e3, 1e3)
    discount = np.exp(-put.rate * ahead)
    cash = put.rate * discount * _between(z)
    asset = put.payout * np.exp(log_spot - put.payout * ahead) * _between(z - deviation)
    density = discount * normal_density(z) / deviation * [[-1], [1]]
    earning = put.rate - put.payout * np.exp(edges)
    slope = -asset - (density * earning).sum(axis=0)
    curvature = (density * (put.rate - earning * z / deviation)).sum(axis=0)
    return np.asarray((np.array([cash - asset, slope, curvature]) * weights).sum(axis=-1))


def _between(z: Floats) -> Floats:
    """The normal probability between two rows, taken in the tail that keeps its digits."""
    side = np.where(z[0] > 0, -1, 1)
    return np.asarray(side * (ndtr(side * z[1]) - ndtr(side * z[0])))


def _panels(put: UnitPut, log_spot: float) -> Floats:
    """Times ahead, so close together that the integrand is smooth between any two."""
    maturity = put.maturity
    fastest = max(abs(put.rate), abs(put.payout), put.volatility**2 / 4)
    times = np.concatenate(
        [
            np.linspace(0, maturity, ceil(maturity * fastest) + 1)[1:],
            maturity * 0.5 ** np.arange(80),
            maturity - put.region.times,
        ]
    )
    times = np.unique(np.clip(times, max(maturity - put.region.closes, maturity * 0.5**80), maturity))
    # With little volatility, a path enters and leaves the region almost at an instant.
    for _ in range(_MOST_HALVINGS):
        gaps = np.array(put.region.edges(maturity - times)) - log_spot - put.drift * times
        z = np.clip(gaps / (put.volatility * np.sqrt(times)), -_TAIL, _TAIL)
        steep = (np.abs(np.diff(z)) > 0.5).any(axis=0)
        if not steep.any():
            break
        times = np.union1d(times, (times[:-1] + times[1:])[steep] / 2)
    return times
