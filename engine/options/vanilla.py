"""A plain call or put, apart from the methods that value it, and its value if European."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats, Values
from .black_scholes import BlackScholes


@dataclass(frozen=True, kw_only=True)
class Vanilla:
    """`side` is 1 for a call and −1 for a put. Rates compound continuously."""

    side: int
    spot: float
    strike: float
    risk_free_rate: float
    yield_rate: float
    volatility: float
    maturity: float


@dataclass(frozen=True)
class Quote:
    """A value, its first two derivatives by the spot, and its change a year as time passes."""

    value: Values
    delta: Values
    gamma: Values
    theta: Values


@dataclass(frozen=True)
class Greeks(Quote):
    """With the derivatives by the volatility and by the risk-free rate."""

    vega: Values
    rho: Values


def normal_density(z: Values) -> Floats:
    return np.asarray(np.exp(-np.square(z) / 2) / np.sqrt(2 * np.pi))


def european(option: Vanilla) -> Greeks:
    """Black-Scholes with a yield, and its derivatives. The option's fields may hold arrays.

    With no volatility or no time left, these are the limits; gamma's is infinite at the money.
    """
    side, spot, strike, maturity = option.side, option.spot, option.strike, option.maturity
    rate, payout, volatility = option.risk_free_rate, option.yield_rate, option.volatility
    market = BlackScholes(
        spot=spot, risk_free_rate=rate, yield_rate=payout, volatility=volatility, maturity=maturity
    )
    deviation = volatility * np.sqrt(maturity)
    moneyness = np.log(spot / strike) + (rate - payout) * maturity
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        d1 = np.where(moneyness == 0, 0.0, moneyness / deviation) + deviation / 2
        density = np.exp(-payout * maturity) * normal_density(d1)
        gamma = np.where(density == 0, 0.0, density / (spot * deviation))
        decay = np.where(density * volatility == 0, 0.0, spot * density * volatility / np.sqrt(4 * maturity))
    delta = side * np.exp(-payout * maturity) * ndtr(side * d1)
    borrowed = side * strike * np.exp(-rate * maturity) * ndtr(side * (d1 - deviation))
    return Greeks(
        value=market.call(strike) if side > 0 else market.put(strike),
        delta=delta,
        gamma=gamma,
        theta=payout * spot * delta - rate * borrowed - decay,
        vega=spot * density * np.sqrt(maturity),
        rho=maturity * borrowed,
    )
