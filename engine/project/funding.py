"""Who pays for construction, and what is owed when it ends (Yun et al. 2008, eq. 2)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import discount_factors
from .debt import Loan


@dataclass(frozen=True, kw_only=True)
class Funding:
    """Nominal amounts by construction year. `balances` has each loan's, at the end of the year.

    `drawn` is what the loans pay of `spending`. They also bear `fees` and `interest`.
    """

    cost: Floats
    subsidy: Floats
    spending: Floats
    equity: Floats
    drawn: Floats
    interest: Floats
    balances: list[Floats]
    at_start: bool
    mid_year: bool = False
    fees: Floats = field(default_factory=lambda: np.zeros(1))

    @property
    def total_project_cost(self) -> Floats:
        """Equity plus the debt at the end of construction."""
        return np.asarray(self.equity.sum(axis=-1) + sum(balance[..., -1] for balance in self.balances))

    @property
    def times(self) -> Floats:
        """When each year's spending falls."""
        return np.arange(1.0, self.cost.shape[-1] + 1) - _lead(self.at_start, self.mid_year)


def _lead(at_start: bool, mid_year: bool) -> float:
    """How long before the end of its year spending falls."""
    return 1.0 if at_start else 0.5 * mid_year


def fund(
    cost: Floats,
    loans: Sequence[Loan],
    *,
    subsidy_ratio: Values,
    equity_ratio: Values,
    at_start: bool,
    mid_year: bool = False,
    equity_first: bool = False,
) -> Funding:
    """Spending falls at the end of each year, `at_start` or `mid_year`. For each loan:

    balance = opening balance·(1 + rate) + draw·(1 + fee)·(1 + rate·the part of the year left)
    """
    spending = cost * (1 - subsidy_ratio)
    if equity_first:
        spent = np.cumsum(spending, axis=-1)
        drawn = np.clip(spent - equity_ratio * spent[..., -1:], 0, spending)
        equity = spending - drawn
    else:
        drawn, equity = spending * (1 - equity_ratio), spending * equity_ratio
    shares = sum(loan.share for loan in loans)  # 1, but for the rounding that a request is allowed
    year, lead = np.arange(cost.shape[-1], dtype=float), _lead(at_start, mid_year)
    interest, fees, balances = np.zeros_like(drawn), np.zeros_like(drawn), []
    for loan in loans:
        draw = drawn * (loan.share / shares)
        borrowed = draw * (1 + loan.fee)
        factors = discount_factors(loan.rate, year)
        balance = np.cumsum(borrowed * factors, axis=-1) / factors * (1 + loan.rate * lead)
        opening = np.zeros_like(balance)
        opening[..., 1:] = balance[..., :-1]
        interest, fees = interest + loan.rate * (opening + borrowed * lead), fees + draw * loan.fee
        balances.append(balance)
    return Funding(
        cost=cost,
        subsidy=cost * subsidy_ratio,
        spending=spending,
        equity=equity,
        drawn=drawn,
        interest=interest,
        fees=fees,
        balances=balances,
        at_start=at_start,
        mid_year=mid_year,
    )
