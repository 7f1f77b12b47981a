"""A project's yearly accounts and returns (Yun et al. 2008, eq. 1 to 8). Amounts are nominal."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Values, ratio
from ..cashflow.discounting import discount_factors
from ..cashflow.measures import net_flows
from ..contracts.schemes import Scheme
from .debt import Loan, Schedule, level_schedule, sculpted_schedule
from .funding import Funding
from .tax import Tax

_MOST_TAX_PASSES = 40


def price_index(inflation: Values, years: int) -> Floats:
    """Prices in years 1, 2, …, with those of year 0 as 1. `inflation` is one rate, or one a year."""
    return np.cumprod((1 + inflation) * np.ones(years), axis=-1, dtype=float)


def end_to_end(*parts: Floats) -> Floats:
    """Series joined in time, whichever of them vary by draw."""
    draws = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
    return np.concatenate([np.broadcast_to(part, (*draws, part.shape[-1])) for part in parts], axis=-1)


@dataclass(frozen=True, kw_only=True)
class Operations:
    """Actual amounts by operating year, before financing and tax."""

    revenue: Floats
    operating_cost: Floats
    variable_cost: Floats
    ancillary_income: Floats
    guarantee: Floats
    clawback: Floats

    @cached_property
    def cash(self) -> Floats:
        income = self.revenue + self.guarantee + self.ancillary_income
        return net_flows(income, self.operating_cost + self.variable_cost + self.clawback)


def operate(
    revenue: Floats,
    *,
    operating_cost: Floats,
    variable_cost: Floats,
    ancillary_income: Floats,
    scheme: Scheme | None,
) -> Operations:
    guarantee = clawback = np.zeros(revenue.shape[-1])
    if scheme:
        base = scheme.base(revenue, variable_cost)
        guarantee, clawback = scheme.guarantee(base), scheme.clawback(base)
    return Operations(
        revenue=revenue,
        operating_cost=operating_cost,
        variable_cost=variable_cost,
        ancillary_income=ancillary_income,
        guarantee=guarantee,
        clawback=clawback,
    )


class Accounts:
    """Everything that follows from funding and operations. All cash is paid out in the year it is earned."""

    def __init__(
        self, funding: Funding, operations: Operations, loans: Sequence[Loan], tax: Tax, index: Floats
    ) -> None:
        self.funding, self.operations, self.loans, self.index = funding, operations, loans, index
        self.years = operations.revenue.shape[-1]
        self._zeros = np.zeros(self.years)
        self.depreciation = funding.total_project_cost[..., None] / self.years + self._zeros  # eq. 5
        self.schedules = [
            level_schedule(loan, balance[..., -1:], self.years)
            for loan, balance in zip(loans, funding.balances, strict=True)
        ]
        self._assess(tax)
        if any(loan.repayment == "sculpted" for loan in loans):
            self._sculpt(tax)

    def _assess(self, tax: Tax) -> None:
        self.interest = sum((schedule.interest for schedule in self.schedules), self._zeros)
        self.profit_before_tax = self.operations.cash - self.depreciation - self.interest
        self.taxable_income = tax.taxable(self.profit_before_tax)
        self.tax = tax.due(self.taxable_income)
        self.cash_available = self.operations.cash - self.tax

    def _sculpt(self, tax: Tax) -> None:
        """Repayment follows cash after tax, and tax follows the interest, so repeat until the two agree.

        Each pass ends on the tax, so the accounts balance even where they never do.
        """
        ranks = [(loan.subordinated, loan.repayment == "sculpted") for loan in self.loans]
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        for _ in range(_MOST_TAX_PASSES):
            cash, prior = self.cash_available, self._zeros
            for at in order:
                if self.loans[at].repayment == "sculpted":
                    owed = self.funding.balances[at][..., -1:]
                    self.schedules[at] = sculpted_schedule(self.loans[at], owed, cash, prior)
                prior = prior + self.schedules[at].service
            self._assess(tax)
            scale = np.abs(cash).max(axis=-1, keepdims=True)
            if not (np.abs(self.cash_available - cash) > 1e-12 * scale).any():
                break

    def _senior(self) -> list[tuple[Loan, Schedule]]:
        pairs = zip(self.loans, self.schedules, strict=True)
        return [(loan, schedule) for loan, schedule in pairs if not loan.subordinated]

    @cached_property
    def principal(self) -> Floats:
        return sum((schedule.principal for schedule in self.schedules), self._zeros)

    @cached_property
    def equity_cash(self) -> Floats:
        """Eq. 3. It is negative where shareholders cover a shortfall."""
        return net_flows(self.cash_available, self.interest + self.principal)

    @property
    def net_income(self) -> Floats:
        return np.asarray(self.profit_before_tax - self.tax)

    @cached_property
    def dscr(self) -> Floats:
        """Eq. 7, on senior debt. NaN in a year with no debt service."""
        service = sum((schedule.service for _, schedule in self._senior()), self._zeros)
        return ratio(self.cash_available, np.maximum(service, 0))

    @property
    def dscr_average(self) -> Floats:
        return ratio(np.nansum(self.dscr, axis=-1), (~np.isnan(self.dscr)).sum(axis=-1))

    @property
    def dscr_min(self) -> Floats:
        return np.asarray(np.fmin.reduce(self.dscr, axis=-1))

    @property
    def llcr(self) -> Floats:
        """Cash over the senior loans' life, discounted at their mean rate, over what they are first owed."""
        owed = interest = life = np.zeros(1)
        for loan, schedule in self._senior():
            opening = schedule.balances[..., :1]
            owed, interest = owed + opening, interest + loan.rate * opening
            life = np.maximum(life, loan.tenor * (opening > 0))
        year = np.arange(1.0, self.years + 1)
        present = self.cash_available * discount_factors(ratio(interest, owed), year)
        return ratio(np.where(year <= life, present, 0).sum(axis=-1), owed[..., 0])

    @property
    def roe(self) -> Floats:
        """Net income over the equity put into construction. Eq. 8 takes profit before interest and tax."""
        return ratio(self.net_income, self.funding.equity.sum(axis=-1, keepdims=True))

    @property
    def escalation(self) -> Floats:
        """What inflation adds to private spending."""
        spending = self.funding.spending
        return np.asarray((spending - spending / self.index[..., : -self.years]).sum(axis=-1))

    def project_flows(self, *, real: bool, after_tax: bool) -> Floats:
        """Eq. 1, whose years are consecutive whenever in the year the spending falls."""
        cash = self.cash_available if after_tax else self.operations.cash
        flows = end_to_end(-self.funding.spending, cash)
        return flows / self.index if real else flows

    @cached_property
    def equity_flows(self) -> Floats:
        """At times 0, 1, 2, … (eq. 6, in which equity should be an outflow)."""
        paid, idle = -self.funding.equity, np.zeros(1)
        return end_to_end(*((paid, idle) if self.funding.at_start else (idle, paid)), self.equity_cash)

    def balance_sheet(self) -> dict[str, Floats]:
        """At each operating year's end. Each line comes from its own flows, so none is a plug."""
        contributed, distributed = np.maximum(-self.equity_cash, 0), np.maximum(self.equity_cash, 0)
        return {
            "assets": self.depreciation * np.arange(self.years - 1, -1, -1),
            "debt": sum((schedule.balances[..., 1:] for schedule in self.schedules), self._zeros),
            "paid_in_equity": self.funding.equity.sum(axis=-1, keepdims=True) + contributed.cumsum(axis=-1),
            "retained_earnings": (self.net_income - distributed).cumsum(axis=-1),
        }
