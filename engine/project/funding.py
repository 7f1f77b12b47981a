"""Who pays for construction, and what is owed when it ends (Yun et al. 2008, eq. 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import discount_factors
from .debt import Loan


@dataclass(frozen=True, kw_only=True)
class Funding:
    """Nominal amounts by construction year. `balances` has each loan's, at the end of the year."""

    cost: Floats
    subsidy: Floats
    spending: Floats
    equity: Floats
    drawn: Floats
    interest: Floats
    balances: list[Floats]
    at_start: bool

    @property
    def total_project_cost(self) -> Floats:
        """Equity plus the debt at the end of construction."""
        return np.asarray(self.equity.sum(axis=-1) + sum(balance[..., -1] for balance in self.balances))


def fund(
    cost: Floats, loans: Sequence[Loan], *, subsidy_ratio: Values, equity_ratio: Values, at_start: bool
) -> Funding:
    """Spending falls at the end of each year, or `at_start`. Interest is added to the loans."""
    spending = cost * (1 - subsidy_ratio)
    drawn = spending * (1 - equity_ratio)
    shares = sum(loan.share for loan in loans)  # 1, but for the rounding that a request is allowed
    year = np.arange(cost.shape[-1], dtype=float)
    interest, balances = np.zeros_like(drawn), []
    for loan in loans:
        own = drawn * (loan.share / shares)
        factors = discount_factors(loan.rate, year)
        balance = np.cumsum(own * factors, axis=-1) / factors * (1 + loan.rate * at_start)
        opening = np.zeros_like(balance)
        opening[..., 1:] = balance[..., :-1]
        interest = interest + loan.rate * (opening + own * at_start)
        balances.append(balance)
    return Funding(
        cost=cost,
        subsidy=cost * subsidy_ratio,
        spending=spending,
        equity=spending * equity_ratio,
        drawn=drawn,
        interest=interest,
        balances=balances,
        at_start=at_start,
    )
