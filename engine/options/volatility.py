"""Volatility and drift from a history of prices (Jeong et al. 2014, section 3.2.2)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from ..arrays import Floats, ratio


@dataclass(frozen=True)
class Estimate:
    """Yearly figures. The interval is the 95% one for independent normal log changes."""

    volatility: float
    volatility_low: float
    volatility_high: float
    drift: float
    growth_rate: float


def log_changes(prices: Floats) -> Floats:
    return np.diff(np.log(prices))


def estimate(changes: Floats, *, periods_per_year: float) -> Estimate:
    """Needs two changes. `growth_rate` is that of the mean price, exp(drift + σ²/2) − 1."""
    volatility = float(changes.std(ddof=1) * np.sqrt(periods_per_year))
    drift, freedom = float(changes.mean() * periods_per_year), len(changes) - 1
    low, high = volatility * np.sqrt(freedom / chdtri(freedom, np.array([0.025, 0.975])))
    return Estimate(volatility, low, high, drift, float(np.expm1(drift + volatility**2 / 2)))


def autocorrelation(changes: Floats) -> float:
    """Of each change with the next. NaN if they never vary."""
    gaps = changes - changes.mean()
    return float(ratio((gaps[1:] * gaps[:-1]).sum(), np.square(gaps).sum()))
