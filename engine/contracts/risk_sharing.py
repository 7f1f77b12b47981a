"""A scheme valued as a strip of options, one a year (Ku et al. 2017)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import discount_factors
from ..options.black_scholes import BlackScholes
from .schemes import Scheme

_NODES = np.linspace(-7, 7, 281)  # of a standard normal; the payoff has kinks, which suit no Gaussian rule


@dataclass(frozen=True)
class YearlyValues:
    guarantee_value: Floats
    guarantee_value_undiscounted: Floats
    clawback_value: Floats
    net_value: Floats


def value_risk_sharing(
    scheme: Scheme,
    base: Floats,
    *,
    risk_free_rate: Values,
    volatility: Values,
    maturity: Values,
    discount_rate: Values,
    lead_years: Values,
    drifts: bool = True,
) -> YearlyValues:
    """Each year's guarantee is a put on its forecast `base` (eq. 7), and its clawback a call.

    The option has already discounted over its maturity, so year i is discounted over i − 1 more
    years. The paper's eq. 6 uses i, which is `lead_years` = 1. The paper takes the forecast as the
    spot, which `drifts` up at the risk-free rate. Without that, the forecast is the mean at maturity.
    """
    market = BlackScholes(
        spot=base,
        risk_free_rate=risk_free_rate,
        volatility=volatility,
        maturity=maturity,
        yield_rate=0.0 if drifts else risk_free_rate,
    )
    puts = market.put(scheme.guarantee_threshold, cutoff=scheme.cutoff)
    claws_back = np.count_nonzero(scheme.clawback_ratio)  # most schemes do not, which halves the work
    calls = market.call(scheme.clawback_thresholds(base)) if claws_back else np.zeros_like(puts)
    factors = discount_factors(discount_rate, np.arange(base.shape[-1], dtype=float) + lead_years)
    guarantee, clawback = puts * factors, scheme.clawback_ratio * calls * factors
    return YearlyValues(guarantee, puts, clawback, guarantee - clawback)


def lasting_miss_clawback(
    scheme: Scheme,
    base: Floats,
    *,
    risk_free_rate: float,
    volatility: float,
    maturity: float,
    discount_rate: float,
    lead_years: float,
) -> float:
    """The clawback when one normal Z scales every year's base by exp((r − σ²/2)·T + σ√T·Z).

    Each year is distributed as in `value_risk_sharing`, but the thresholds follow the path and not the
    forecast. The integral is over Z − σ√T, where a call's weight lies, so it holds at any volatility.
    """
    deviation = volatility * np.sqrt(maturity)
    scales = np.exp(risk_free_rate * maturity + deviation * _NODES + deviation**2 / 2)
    weights = np.exp(-(_NODES**2) / 2)
    clawbacks = scheme.clawback(np.multiply(scales[:, None], base, order="F")) / scales[:, None]
    factors = discount_factors(discount_rate, np.arange(len(base), dtype=float) + lead_years)
    return float(weights @ clawbacks @ factors / weights.sum())
