"""A scheme valued as a strip of options, one a year (Ku et al. 2017)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import discount_factors
from ..options.black_scholes import BlackScholes
from .schemes import Scheme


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
) -> YearlyValues:
    """Each year's guarantee is a put on its forecast `base` (eq. 7), and its clawback a call.

    The option has already discounted over its maturity, so year i is discounted over i − 1 more
    years. The paper's eq. 6 uses i, which is `lead_years` = 1.
    """
    market = BlackScholes(spot=base, risk_free_rate=risk_free_rate, volatility=volatility, maturity=maturity)
    puts = market.put(scheme.guarantee_threshold, cutoff=scheme.cutoff)
    calls = scheme.clawback_ratio * market.call(scheme.clawback_thresholds(base))
    factors = discount_factors(discount_rate, np.arange(base.shape[-1], dtype=float) + lead_years)
    guarantee, clawback = puts * factors, calls * factors
    return YearlyValues(guarantee, puts, clawback, guarantee - clawback)
