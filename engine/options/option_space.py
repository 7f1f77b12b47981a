"""Luehrman's option space, as Jeong et al. (2014) set it out in section 2.1.3 and table 2."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Integers, Values
from .black_scholes import BlackScholes


@dataclass(frozen=True, kw_only=True)
class Position:
    value: Values
    cost_present_value: Values
    npv: Values
    cumulative_volatility: Values

    @property
    def value_to_cost(self) -> Floats:
        return np.asarray(np.divide(self.value, self.cost_present_value))

    @cached_property
    def call_value(self) -> Floats:
        """The cost is a present value already, so the call is at a rate of zero."""
        market = BlackScholes(
            spot=self.value, risk_free_rate=0.0, volatility=self.cumulative_volatility, maturity=1.0
        )
        return market.call(self.cost_present_value)

    def region(self, low_volatility: Values) -> Integers:
        """1 to 6. Luehrman gives no border between 4 and 5; here it is where NPV plus the call is zero."""
        calm, worthwhile = self.cumulative_volatility < low_volatility, self.value_to_cost >= 1
        if_worthwhile = np.where(calm, 1, np.where(self.npv >= 0, 2, 3))
        if_not = np.where(calm, 6, np.where(self.npv + self.call_value >= 0, 4, 5))
        return np.where(worthwhile, if_worthwhile, if_not)

    def moved(self, *, value_to_cost: Floats, cumulative_volatility: Floats) -> "Position":
        """The same project elsewhere in the space: its cost stays, and its NPV follows its value."""
        value = value_to_cost * self.cost_present_value
        return Position(
            value=value,
            cost_present_value=self.cost_present_value,
            npv=self.npv + (value - self.value),
            cumulative_volatility=cumulative_volatility,
        )
