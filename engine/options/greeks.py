"""Vega and rho for the methods that have no formula for them: the option is valued again, nudged."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

from .american import american
from .lattice import on_lattice
from .vanilla import Quote, Vanilla

_NUDGE = 1e-4  # large beside the boundary's error
_LATTICE_NUDGE = 1e-6  # of a move, so that the up probability hardly changes


@dataclass(frozen=True)
class Numerical:
    """An option on a lattice of `steps` or, with none, an American one in continuous time."""

    option: Vanilla
    steps: int | None
    is_american: bool

    @cached_property
    def quote(self) -> Quote:
        if self.steps is None:
            return american(self.option)
        return on_lattice(self.option, steps=self.steps, american=self.is_american)

    @property
    def vega(self) -> float:
        volatility = self.option.volatility
        if self.steps is None:
            return self._slope("volatility", max(volatility - _NUDGE, 0.0), volatility + _NUDGE)
        return self._slope("volatility", volatility, volatility * (1 + _LATTICE_NUDGE))

    @property
    def rho(self) -> float:
        rate = self.option.risk_free_rate
        if self.steps is None:
            return self._slope("risk_free_rate", rate - _NUDGE, rate + _NUDGE)
        widest = self.option.volatility * sqrt(self.steps / max(self.option.maturity, 1.0))
        return self._slope("risk_free_rate", rate, rate + _LATTICE_NUDGE * widest)

    def _slope(self, field: str, low: float, high: float) -> float:
        def value_at(level: float) -> float:
            option = replace(self.option, **{field: level})  # type: ignore[arg-type]
            return float((self if option == self.option else replace(self, option=option)).quote.value)

        return (value_at(high) - value_at(low)) / (high - low) if high > low else float("nan")
