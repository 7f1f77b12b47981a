"""What the government pays when a concession ends early.

payment = senior_debt_share·D + subordinated_debt_share·S + book_value_share·B
          + equity_share·E + future_cash_share·F − cash_share·C,     and never under 0
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers, Values
from ..cashflow.discounting import discount_factors
from .model import Accounts, Close, end_to_end


@dataclass(frozen=True, kw_only=True)
class Bases:
    """D, S, B, E, F and C, or a rule's share of each."""

    senior_debt: Values = 0.0
    subordinated_debt: Values = 0.0
    book_value: Values = 0.0
    equity: Values = 0.0
    future_cash: Values = 0.0
    cash: Values = 0.0


@dataclass(frozen=True, kw_only=True)
class TerminationRule:
    """Each of `shares` has an item for every operating year. With no `declining_rate`, B falls evenly."""

    shares: Bases
    book_includes_financing: bool = True
    declining_rate: Values | None = None
    equity_return: Values = 0.0
    discount_rate: Values = 0.0

    def parts(self, bases: Bases, after_years: Integers) -> Bases:
        """Each term of the payment, with its sign, at the end of these operating years.

        The start of operation, and any time before it, takes the first year's shares.
        """
        year = np.maximum(after_years - 1, 0)
        terms = {
            name: np.asarray(shares)[..., year] * getattr(bases, name)
            for name, shares in vars(self.shares).items()
        }
        return Bases(**terms | {"cash": 0.0 - terms["cash"]})

    def payment(self, bases: Bases, after_years: Integers) -> Floats:
        return np.asarray(np.maximum(sum(vars(self.parts(bases, after_years)).values()), 0.0))


def book_values(close: Close, rule: TerminationRule) -> Floats:
    """B after 0, 1, … m years of operation."""
    cost, years = _invested(close, rule)[..., -1:], np.arange(close.years + 1)
    left = 1 - years / close.years if rule.declining_rate is None else (1 - rule.declining_rate) ** years
    return np.asarray(cost * left)


def _invested(close: Close, rule: TerminationRule) -> Floats:
    """By the end of each construction year."""
    funding = close.funding
    if rule.book_includes_financing:
        return np.asarray(sum(funding.balances, funding.equity.cumsum(axis=-1)))
    return funding.spending.cumsum(axis=-1)


def _equity_in_construction(close: Close, rate: Values) -> Floats:
    funding = close.funding
    ends = np.arange(1.0, len(funding.times) + 1)
    return np.asarray(
        (funding.equity * discount_factors(rate, funding.times)).cumsum(axis=-1)
        / discount_factors(rate, ends)
    )


def equity_outstanding(accounts: Accounts, rate: Values) -> Floats:
    """E after 0, 1, … m years of operation, before it is held to 0: paid in less paid out, compounded."""
    close, cash = accounts.close, accounts.waterfall.dividends - accounts.shortfall
    years = [_equity_in_construction(close, rate)[..., -1:] + close.schedules.opening_reserve[..., None]]
    for year in range(close.years):
        years.append(years[-1] * (1 + rate) - cash[..., year : year + 1])
    return end_to_end(*years)


def _future_cash(accounts: Accounts, rate: Values) -> Floats:
    cash, years = accounts.project_cash, [np.zeros(1)]
    for year in reversed(range(accounts.close.years)):
        years.append((years[-1] + cash[..., year : year + 1]) / (1 + rate))
    return np.maximum(end_to_end(*reversed(years)), 0)


def year_ends(close: Close) -> Integers:
    """Years of operation at times 0, 1, … c + m. They are negative during construction."""
    return np.arange(-len(close.funding.times), close.years + 1)


def bases_by_year(accounts: Accounts, rule: TerminationRule) -> Bases:
    """At each of `year_ends`, with shareholders paying every shortfall.

    During construction D, S, B and E are the amounts to date, and F and C are 0.
    """
    close, waterfall = accounts.close, accounts.waterfall
    funding, schedules, start = close.funding, close.schedules, np.zeros(1)
    none = np.zeros(len(funding.times))

    def whole(building: Floats, operating: Floats) -> Floats:
        """The last construction year ends as operation starts, so `operating` gives that moment."""
        return end_to_end(start, building[..., :-1], operating)

    def borrowed(subordinated: bool) -> Floats:
        pairs = zip(schedules.loans, funding.balances, strict=True)
        return sum((balance for loan, balance in pairs if loan.subordinated == subordinated), none)

    junior = schedules.balances(subordinated=True) + end_to_end(start, waterfall.subordinated_arrears)
    equity = whole(
        _equity_in_construction(close, rule.equity_return), equity_outstanding(accounts, rule.equity_return)
    )
    cash = waterfall.cash_held + waterfall.debt_reserve + close.lifecycle.balance - accounts.taxes.owed
    return Bases(
        senior_debt=whole(borrowed(False), schedules.balances(subordinated=False)),
        subordinated_debt=whole(borrowed(True), junior),
        book_value=whole(_invested(close, rule), book_values(close, rule)),
        equity=np.maximum(equity, 0),
        future_cash=whole(none, _future_cash(accounts, rule.discount_rate)),
        cash=whole(none, end_to_end(schedules.reserve_targets[..., :1], cash)),
    )


def between_year_ends(amounts: Floats, ends: Integers, after_years: Values) -> Floats:
    """On the straight line between the two nearest of `ends`."""
    weights = np.maximum(1 - np.abs(ends - after_years), 0)
    return np.asarray((amounts * weights).sum(axis=-1))
