"""What the project and its shareholders earn, and how well its senior debt is covered."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers, ratio
from ..cashflow.discounting import discount_factors
from ..cashflow.measures import net_flows
from .model import Accounts, Close, end_to_end
from .waterfall import COVER_TOLERANCE


@dataclass(frozen=True)
class Flows:
    """Amounts at evenly spaced `times`, in years."""

    amounts: Floats
    times: Floats


def project_flows(accounts: Accounts, *, real: bool, after_tax: bool = False, shared: bool = True) -> Flows:
    """Yun's eq. 1, whose years are consecutive whenever in the year the spending falls.

    Unless `shared`, there is no guarantee, clawback or top-up.
    """
    close, cash = accounts.close, accounts.project_cash
    if not shared:
        operations = accounts.operations
        income = operations.revenue + operations.ancillary_income + operations.payments
        cash = net_flows(income, operations.operating_cost + operations.variable_cost + close.lifecycle.cost)
    flows = end_to_end(-close.funding.spending, cash - accounts.taxes.paid if after_tax else cash)
    return Flows(flows / close.prices.index if real else flows, np.arange(flows.shape[-1], dtype=float))


def equity_flows(accounts: Accounts) -> Flows:
    """At their true times from 0 (eq. 6, in which equity should be an outflow): by half years if spending
    falls mid-year. The opening reserve is paid in as operation starts."""
    close, cash = accounts.close, accounts.equity_cash
    paid, reserve = close.funding.equity, close.schedules.opening_reserve
    steps = 2 if close.funding.mid_year else 1
    start, first = steps * paid.shape[-1], round(steps * close.funding.times[0])
    draws = np.broadcast_shapes(paid.shape[:-1], reserve.shape, cash.shape[:-1])
    amounts = np.zeros((*draws, start + steps * close.years + 1), order="F")
    amounts[..., first : first + start : steps] -= paid
    amounts[..., start] -= reserve
    amounts[..., start + steps :: steps] = cash
    return Flows(amounts, np.arange(amounts.shape[-1]) / steps)


@dataclass(frozen=True)
class Cover:
    """Eq. 7, on senior debt. `dscr` is NaN in a year with no debt service."""

    dscr: Floats

    @property
    def average(self) -> Floats:
        return ratio(np.nansum(self.dscr, axis=-1), (~np.isnan(self.dscr)).sum(axis=-1))

    @property
    def lowest(self) -> Floats:
        return np.asarray(np.fmin.reduce(self.dscr, axis=-1))

    @property
    def lowest_at(self) -> Integers:
        """The first operating year, from 0, with the lowest cover. Rounding does not choose among level years."""
        return np.asarray(np.argmax(self.dscr <= self.lowest[..., None] + COVER_TOLERANCE, axis=-1))


def cover(accounts: Accounts) -> Cover:
    return Cover(ratio(accounts.cash_available, np.maximum(accounts.close.schedules.senior_service, 0)))


def life_cover(accounts: Accounts, *, whole_project: bool = False) -> Floats:
    """The LLCR: cash over the senior loans' life, discounted at their mean rate, over what they are first owed.

    The PLCR takes the cash of the `whole_project`.
    """
    schedules, years = accounts.close.schedules, accounts.close.years
    owed = interest = life = np.zeros(1)
    for loan, schedule in zip(schedules.loans, schedules.by_loan, strict=True):
        if not loan.subordinated:
            opening = schedule.balances[..., :1]
            owed, interest = owed + opening, interest + loan.rate * opening
            life = np.maximum(life, (years if whole_project else loan.life) * (opening > 0))
    year = np.arange(1.0, years + 1)
    present = accounts.cash_available * discount_factors(ratio(interest, owed), year)
    return ratio(np.where(year <= life, present, 0).sum(axis=-1), owed[..., 0])


def return_on_equity(accounts: Accounts) -> Floats:
    """Net income over the equity put into construction. Eq. 8 takes profit before interest and tax."""
    return ratio(accounts.net_income, accounts.funding.equity.sum(axis=-1, keepdims=True))


def escalation(close: Close) -> Floats:
    """What inflation adds to private spending."""
    spending = close.funding.spending
    return np.asarray((spending - spending / close.prices.index[..., : -close.years]).sum(axis=-1))
