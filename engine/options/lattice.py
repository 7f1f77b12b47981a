"""The binomial lattice of Cox, Ross & Rubinstein, as in Jeong et al. (2014), eq. 8 and 9."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from ..arrays import Floats, Values
from .vanilla import Quote, Vanilla

_DEVIATIONS = 9.0  # a walk strays further once in 10¹⁸


@dataclass(frozen=True, kw_only=True)
class Lattice:
    steps: int
    maturity: Values
    volatility: Values
    risk_free_rate: Values
    yield_rate: Values = 0.0

    @property
    def interval(self) -> Values:
        return self.maturity / self.steps

    @cached_property
    def move(self) -> Floats:
        """ln u = σ√Δt. A move down is 1/u."""
        return np.asarray(self.volatility * np.sqrt(self.interval))

    @cached_property
    def up_probability(self) -> Floats:
        """(exp((r − q)Δt) − d)/(u − d). The lattice is valid only if this lies inside (0, 1)."""
        growth = (self.risk_free_rate - self.yield_rate) * self.interval
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.asarray(np.expm1(growth + self.move) / np.expm1(2 * self.move))

    @cached_property
    def weights(self) -> tuple[Floats, Floats]:
        """What a unit in the next node down, and in the next node up, is worth now."""
        discount = np.exp(-self.risk_free_rate * self.interval)
        return discount * (1 - self.up_probability), discount * self.up_probability


def lattice_of(option: Vanilla, steps: int) -> Lattice:
    return Lattice(
        steps=steps,
        maturity=option.maturity,
        volatility=option.volatility,
        risk_free_rate=option.risk_free_rate,
        yield_rate=option.yield_rate,
    )


def _reach(weights: Floats, steps: int) -> int:
    """An even number of moves from the spot, past which no node can show in the value's last digit."""
    if not (np.isfinite(weights).all() and (weights > 0).all()):
        return 2
    drift = steps * abs(weights[1] - weights[0]) / weights.sum()
    growth = max(steps * np.log(weights.sum()), 0.0)  # a negative rate makes remote nodes count for more
    return 2 * ceil(min(steps, drift + np.sqrt(steps * (_DEVIATIONS**2 + 2 * growth))) / 2) + 2


def on_lattice(option: Vanilla, *, steps: int, american: bool) -> Quote:
    """Rolls back to two steps before today, which gives today a node on each side of the spot."""
    lattice = lattice_of(option, steps)
    # A call is counted in units of the asset and a put in strikes, so that no payoff passes 1 and
    # the top of a tall lattice cannot overflow.
    tilt = np.exp(lattice.move * np.array([-1, 1])) if option.side > 0 else 1.0
    down, up = weights = np.array(lattice.weights) * tilt
    reach = _reach(weights, steps)
    moves = lattice.move * np.arange(-reach, reach + 2)
    moneyness = option.side * (np.log(option.spot / option.strike) + moves)
    payoffs = -np.expm1(-np.maximum(moneyness, 0.0))
    # Even steps have one row of spots and odd steps another, so a step is two calls and no slicing.
    rows = [(np.array([down, up, 0]), payoffs[::2].copy()), (np.array([0, down, up]), payoffs[1::2].copy())]

    def rolled(values: Floats, start: int, end: int) -> Floats:
        correlate, maximum = np.correlate, np.maximum  # looking these up is a tenth of a step
        for step in range(start - 1, end - 1, -1):
            kernel, exercise = rows[step & 1]
            values = correlate(values, kernel, "same")
            if american:
                maximum(values, exercise, out=values)
        return values

    today, middle = rolled(rows[steps & 1][1], steps, 0), reach // 2
    earlier = rolled(today, 0, -2)[middle]
    spots = option.spot * np.exp(moves[reach - 2 : reach + 3 : 2])
    units = spots if option.side > 0 else np.full(3, option.strike)
    values = today[middle - 1 : middle + 2] * units
    slopes = np.diff(values) / np.diff(spots)
    return Quote(
        value=values[1],
        delta=(values[2] - values[0]) / (spots[2] - spots[0]),
        gamma=2 * (slopes[1] - slopes[0]) / (spots[2] - spots[0]),
        theta=(values[1] - earlier * units[1]) / (2 * lattice.interval),
    )
