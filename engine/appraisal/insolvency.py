"""When the company fails, what the government then pays, and who bears the loss."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers
from ..project.model import Accounts
from ..project.termination import Bases, TerminationRule, book_values, equity_outstanding
from ..project.waterfall import DUST


@dataclass(frozen=True, kw_only=True)
class Insolvency:
    """`shareholder_support` is a multiple of the equity put into construction. `rule` has no share of future cash.

    In the first `spared_years` of operation nobody fails: shortfalls are paid in full, and use up no support.
    """

    shareholder_support: float
    rule: TerminationRule
    spared_years: int = 0


@dataclass(frozen=True, kw_only=True)
class Failures:
    """An item for each path that fails. Its amounts fall at the end of operating `year`, counted from 0.

    `to_shareholders` is what they were asked for and did not pay, and anything left after the creditors.
    """

    path: Integers
    year: Integers
    payment: Floats
    tax_paid: Floats
    lender_loss: Floats
    to_shareholders: Floats


NO_FAILURES = Failures(
    path=np.empty(0, np.int64),
    year=np.empty(0, np.int64),
    payment=np.empty(0),
    tax_paid=np.empty(0),
    lender_loss=np.empty(0),
    to_shareholders=np.empty(0),
)


def find_failures(accounts: Accounts, insolvency: Insolvency) -> tuple[Failures, Floats]:
    """The failures, and by path and year, 1 while the company runs the concession and 0 afterwards.

    It fails in the first year in which all that has been asked of shareholders exceeds their support.
    """
    support = insolvency.shareholder_support * accounts.funding.equity.sum()
    shortfall = accounts.shortfall
    asked = np.empty_like(shortfall)
    asked[:, : max(insolvency.spared_years, 1)] = 0 if insolvency.spared_years else shortfall[:, :1]
    for year in range(max(insolvency.spared_years, 1), asked.shape[1]):  # several times quicker than cumsum
        np.add(asked[:, year - 1], shortfall[:, year], out=asked[:, year])
    running = np.empty_like(asked)
    running[:, 0] = 1
    np.less_equal(asked[:, :-1], support, out=running[:, 1:])
    path = np.flatnonzero(asked[:, -1] > support)
    last_year = running.sum(axis=1)[path].astype(np.int64) - 1
    return _wind_up(accounts, insolvency.rule, path, last_year, asked[path, last_year] - support), running


def _wind_up(
    accounts: Accounts, rule: TerminationRule, path: Integers, year: Integers, unpaid: Floats
) -> Failures:
    """What shareholders leave `unpaid` is owed to subordinated lenders, then senior lenders, then suppliers."""
    close, waterfall, schedules = accounts.close, accounts.waterfall, accounts.close.schedules

    def then(row: Floats) -> Floats:
        return row[year] if row.ndim == 1 else row[path, year]

    to_junior = np.minimum(unpaid, then(waterfall.subordinated_shortfall))
    to_senior = np.minimum(unpaid - to_junior, np.maximum(then(schedules.senior_service), 0))
    tax_owed = then(accounts.taxes.owed)
    cash = then(waterfall.cash_held) + then(waterfall.debt_reserve) + then(close.lifecycle.balance) - tax_owed
    suppliers = unpaid - to_junior - to_senior + np.maximum(-cash, 0)
    equity = np.zeros(len(path))
    if np.any(rule.shares.equity):
        equity = np.maximum(then(equity_outstanding(accounts, rule.equity_return)[..., 1:]) - unpaid, 0)
    junior = then(schedules.balances(subordinated=True)[1:]) + then(waterfall.subordinated_arrears)
    bases = Bases(
        senior_debt=then(schedules.balances(subordinated=False)[1:]) + to_senior,
        subordinated_debt=junior + to_junior,
        book_value=then(book_values(close, rule)[1:]),
        equity=equity,
        cash=np.maximum(cash, 0),
    )
    payment, claims = rule.payment(bases, year + 1), suppliers + bases.senior_debt + bases.subordinated_debt
    left = payment + bases.cash - claims
    left *= np.abs(left) > DUST * claims  # a rule that makes lenders whole leaves them no loss by rounding
    return Failures(
        path=path,
        year=year,
        payment=payment,
        tax_paid=tax_owed,
        lender_loss=np.maximum(-left, 0),
        to_shareholders=unpaid + np.maximum(left, 0),
    )
