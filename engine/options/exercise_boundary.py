"""Where an American put with a strike of 1 is exercised.

The put is worth its European twin plus what holding the strike in place of the asset earns, r − q·S a
year, for as long as the spot S lies in the exercise region. A boundary is where that sum equals the
payoff. It depends only on the boundary nearer expiry, so it is found by marching back from there.

When q < r < 0 the region is a band. Paths outside it meet only the nearer edge, so each edge is found
alone, and the band closes where they cross.
"""

from dataclasses import dataclass
from functools import cached_property
from math import asinh, ceil, exp, expm1, inf, log, log1p, sqrt

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats

_TICK = 1 / 48  # of the clock below; halving it cuts the error about five times
_SETTLED = 25.0  # decay times, after which a boundary is its perpetual limit to eleven digits
_LOWEST = -100.0  # a log spot under any that a request can hold


def gauss_rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre points and weights over the panels between `edges`."""
    points, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (points + 1)).ravel(), (half * weights).ravel()


@dataclass(frozen=True)
class Region:
    """Log spots between which the put is exercised, for times to expiry up to `closes`."""

    pace: float
    clock: Floats
    lower: Floats | None
    upper: Floats
    closes: float

    @property
    def times(self) -> Floats:
        return np.asarray(np.sinh(self.clock) ** 2 / self.pace)

    def edges(self, time_left: Floats) -> tuple[Floats, Floats]:
        clock = np.arcsinh(np.sqrt(np.maximum(time_left, 0.0) * self.pace))
        upper = np.interp(clock, self.clock, self.upper)
        lower = np.full_like(upper, -inf) if self.lower is None else np.interp(clock, self.clock, self.lower)
        return lower, upper


@dataclass(frozen=True)
class UnitPut:
    """Needs some volatility, and a reason to exercise early: r > 0, or q < r."""

    rate: float
    payout: float
    volatility: float
    maturity: float

    @property
    def drift(self) -> float:
        return self.rate - self.payout - self.volatility**2 / 2

    @property
    def break_even(self) -> float:
        """The log spot at which r = q·S, or infinity if there is none."""
        if min(self.rate, self.payout) > 0 or max(self.rate, self.payout) < 0:
            return log(abs(self.rate)) - log(abs(self.payout))
        return inf

    @cached_property
    def region(self) -> Region:
        rate, variance = self.rate, self.volatility**2
        escape = self.drift**2 / (2 * variance)
        horizon = min(self.maturity, _SETTLED / (rate + escape) if rate + escape > 0 else inf)
        break_even, banded = max(self.break_even, _LOWEST), rate < 0
        # Time runs as sinh²(clock)/pace: as a square near expiry, where a boundary moves as a root, and
        # geometrically once the fastest of these effects has had its time.
        pace = 1 / horizon + escape + abs(rate) + variance / 4
        pace += 16 * variance / break_even**2 if banded else 0.0
        end = asinh(sqrt(horizon * pace))
        march = _March(self, pace, np.linspace(0, end, ceil(end / _TICK) + 1))
        upper, lower = [0.0 if banded else min(break_even, 0.0)], [break_even]
        ceiling, floor = self._perpetual() or (0.0, break_even)
        ceiling, floor = max(ceiling, lower[0]), min(floor, upper[0])
        for step in range(1, len(march.clock)):
            upper.append(march.next_point(upper, limit=floor, is_upper=True))
            if banded:
                lower.append(march.next_point(lower, limit=ceiling, is_upper=False))
                if lower[-1] >= upper[-1]:
                    return _closed(pace, march.clock[: step + 1], np.array(lower), np.array(upper))
        return Region(pace, march.clock, np.array(lower) if banded else None, np.array(upper), inf)

    def _perpetual(self) -> tuple[float, float] | None:
        """The lower and upper edge for a put that never expires, which bound every other's.

        Each is β/(β − 1), for a root of σ²β²/2 + drift·β = r. None if the band closes in time.
        """
        drift, variance = self.drift, self.volatility**2
        square = drift**2 + 2 * self.rate * variance
        if self.rate < 0 and (drift <= 0 or square < 0):
            return None
        larger = abs(drift) + sqrt(square)
        powers = (
            (-2 * self.rate / larger, larger / variance) if drift > 0 else (0, 2 * self.rate / (larger or 1))
        )
        lower, upper = (max(-log1p(1 / power), _LOWEST) if power > 0 else _LOWEST for power in powers)
        return lower, upper


def _closed(pace: float, clock: Floats, lower: Floats, upper: Floats) -> Region:
    """Cuts the last step short, at the point where the edges cross."""
    before, after = (upper - lower)[-2:]
    clock = clock.copy()
    for values in (clock, lower, upper):
        values[-1] = values[-2] + (values[-1] - values[-2]) * before / (before - after)
    return Region(pace, clock, lower, upper, float(np.sinh(clock[-1]) ** 2 / pace))


class _March:
    """Extends a boundary, linear between ticks of the clock, by one tick at a time."""

    _ORDER = 4
    # The integrand moves as the root of the time ahead, so the newest panel is integrated in that root.
    _ROOTS, _ROOT_WEIGHTS = gauss_rule(np.array([0, 1 / 16, 1 / 4, 1]), 6)

    def __init__(self, put: UnitPut, pace: float, clock: Floats) -> None:
        self.put, self.pace, self.clock = put, pace, clock
        self._points, self._weights = gauss_rule(clock, self._ORDER)

    def next_point(self, known: list[float], *, limit: float, is_upper: bool) -> float:
        """The next log boundary, which lies between the last one and `limit`."""
        from scipy.optimize import brentq

        put, step, last = self.put, len(known), known[-1]
        now, tick, older = self.clock[step], self.clock[1], (step - 1) * self._ORDER
        # The final point is expiry itself, where the European put pays under the strike.
        points = np.concatenate([self._points[:older], now - tick * self._ROOTS**2, [0.0]])
        weights = np.concatenate([self._weights[:older], 2 * tick * self._ROOTS * self._ROOT_WEIGHTS, [0.0]])
        weights *= np.sinh(2 * points) / self.pace
        ahead = np.sinh(now - points) * np.sinh(now + points) / self.pace
        cash, asset = put.rate * weights, put.payout * weights
        cash[-1] = asset[-1] = float(is_upper)
        cash, asset = cash * np.exp(-put.rate * ahead), asset * np.exp(-put.payout * ahead)
        boundary = np.interp(points, self.clock[:step], known)
        boundary[-1] = 0.0
        deviation = put.volatility * np.sqrt(ahead)
        start = (boundary - last - put.drift * ahead) / deviation
        slope = np.minimum((now - points) / tick, 1.0) / deviation  # the newest panel moves with the spot

        def time_value(spot: float) -> float:
            """Of the put at this log spot, were it the boundary. Positive where one should wait."""
            z = start - (spot - last) * slope
            earned = float(cash @ ndtr(z) - exp(spot) * (asset @ ndtr(z - deviation)))
            return earned + expm1(spot) if is_upper else -earned

        near = last
        reach = max(1.5 * abs(last - known[-2]) if step > 1 else 0.0, 1e-2 * tick * deviation[-1])
        if time_value(near) <= 0:
            return near
        while near != limit:
            far = max(last - reach, limit) if is_upper else min(last + reach, limit)
            if time_value(far) <= 0:
                return float(brentq(time_value, near, far, xtol=1e-7 * deviation[-1], disp=False))
            near, reach = far, 4 * reach
        return limit
