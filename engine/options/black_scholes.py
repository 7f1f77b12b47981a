"""European options on a lognormal asset (Black & Scholes 1973). Rates compound continuously."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, Values


@dataclass(frozen=True, kw_only=True)
class BlackScholes:
    """Values payoffs on `spot` times a lognormal factor.

    The spot may be zero or negative, as a margin can be; it then keeps its sign. Zero volatility
    gives the certain payoff, and an infinite strike an option that is never exercised.
    """

    spot: Values
    risk_free_rate: Values
    volatility: Values
    maturity: Values
    yield_rate: Values = 0.0

    def call(self, strike: Values) -> Floats:
        return np.maximum(self._gap(strike, trigger=strike, side=1), 0.0)

    def put(self, strike: Values, *, cutoff: Values | None = None) -> Floats:
        """Ku et al. (2017), eq. 7. Nothing is paid when the asset ends under `cutoff`."""
        value = self._gap(strike, trigger=strike, side=-1)
        if cutoff is not None:
            value = value - self._gap(strike, trigger=np.minimum(cutoff, strike), side=-1)
        return np.maximum(value, 0.0)

    def _gap(self, strike: Values, *, trigger: Values, side: int) -> Floats:
        """The value of side·(asset − strike), paid when side·(asset − trigger) > 0."""
        forward = self.spot * np.exp((self.risk_free_rate - self.yield_rate) * self.maturity)
        deviation = self.volatility * np.sqrt(self.maturity)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            d1 = np.log(forward / trigger) / deviation + deviation / 2
            direction = side * np.sign(forward)
            uncertain = forward * ndtr(direction * d1) - strike * ndtr(direction * (d1 - deviation))
            certain = np.where(side * (forward - trigger) > 0, forward - strike, 0.0)
        expected = side * np.where(np.isfinite(d1), uncertain, certain)
        return np.asarray(np.exp(-self.risk_free_rate * self.maturity) * expected + 0.0)
