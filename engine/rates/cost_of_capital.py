"""The cost of equity, of debt and of both together (LIMAC 2017, chapters III and IV)."""

import numpy as np

from ..arrays import Floats, Values, ratio


def _gearing(debt_to_equity: Values, tax_rate: Values) -> Values:
    return 1 + (1 - tax_rate) * debt_to_equity


def relever(asset_beta: Values, *, debt_to_equity: Values, tax_rate: Values) -> Values:
    """Equity beta at a target gearing, taking debt as riskless (table III-6)."""
    return asset_beta * _gearing(debt_to_equity, tax_rate)


def unlever(equity_beta: Values, *, debt_to_equity: Values, tax_rate: Values) -> Values:
    """The inverse of `relever` (chapter III, 3.4). Footnote 29 misprints it as a product."""
    return equity_beta / _gearing(debt_to_equity, tax_rate)


def equity_ratio_of(debt_to_equity: Values) -> Values:
    return 1 / (1 + debt_to_equity)


def debt_to_equity_of(equity_ratio: Values) -> Floats:
    return ratio(1 - equity_ratio, equity_ratio)


def factor_premium(beta: Values, premium: Values, *, share: Values = 1.0) -> Values:
    """One term of CAPM or Fama-French. `share` is the systematic risk that the investor bears (3.4)."""
    return share * beta * premium


def gordon(dividend_yield: Values, growth: Values) -> Values:
    """The return at which a dividend that grows for ever is worth its price. The yield is next year's."""
    return dividend_yield + growth


def wacc_terms(
    cost_of_equity: Values,
    cost_of_debt: Values,
    *,
    equity_ratio: Values,
    tax_rate: Values = 0.0,
    public_equity_share: Values = 0.0,
) -> tuple[Values, Values]:
    """What equity and what debt add to the WACC (table III-6). Public equity costs nothing (table III-14)."""
    return (
        equity_ratio * (1 - public_equity_share) * cost_of_equity,
        (1 - equity_ratio) * cost_of_debt * (1 - tax_rate),
    )


def real_rate(nominal: Values, inflation: Values) -> Values:
    """Fisher's equation, (1 + nominal)/(1 + inflation) − 1."""
    return (nominal - inflation) / (1 + inflation)


def funding_shares(amounts: Floats) -> Floats:
    """Each source's weight in a project's rate (table IV-2). Sources are on the last axis."""
    return ratio(amounts, np.sum(amounts, axis=-1, keepdims=True))
