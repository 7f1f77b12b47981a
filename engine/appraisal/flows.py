"""Each party's flows on each path, once a failure has ended the concession.

A flow has shape (paths, operating years), or (operating years,) where it is the same on every path.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..project.model import Accounts, Close, run_years
from .insolvency import NO_FAILURES, Failures, Insolvency, find_failures

_ROWS_READ = {
    *("top_up", "paid", "owed"),
    *(
        "senior_shortfall",
        "subordinated_shortfall",
        "subordinated_arrears",
        "dividends",
        "debt_reserve",
        "cash_held",
    ),
}


@dataclass(frozen=True)
class ConcessionFlows:
    """`running` is 1 in the years that the company runs, and None if it runs them all on every path."""

    paths: int
    accounts: Accounts
    failures: Failures
    running: Floats | None

    def _while_running(self, flow: Floats) -> Floats:
        if self.running is None or (flow.ndim == 1 and not flow.any()):
            return flow
        return flow * self.running

    def _with_failures(self, flow: Floats, amounts: Floats) -> Floats:
        """`flow` is changed in place, if it has a row for each path."""
        if not amounts.any():
            return flow
        if flow.ndim == 1:
            flow = np.add(flow, np.zeros((self.paths, 1)), order="F")
        flow[self.failures.path, self.failures.year] += amounts
        return flow

    @cached_property
    def payments(self) -> Floats:
        """The lease and the availability payment, after deductions."""
        return self._while_running(self.accounts.close.payments)

    @cached_property
    def guarantee(self) -> Floats:
        """With the top-up."""
        return self._while_running(_added(self.accounts.operations.guarantee, self.accounts.taxes.top_up))

    @cached_property
    def clawback(self) -> Floats:
        return self._while_running(self.accounts.operations.clawback)

    @cached_property
    def takeover(self) -> Floats:
        """What the government earns from the facility after a failure."""
        close, operations = self.accounts.close, self.accounts.operations
        if self.running is None:
            return np.zeros(close.years)
        surplus = operations.revenue - operations.variable_cost
        surplus += operations.ancillary_income - operations.operating_cost - close.lifecycle.cost
        surplus *= 1 - self.running
        return surplus

    @property
    def tax(self) -> Floats:
        return self._with_failures(self._while_running(self.accounts.taxes.paid), self.failures.tax_paid)

    @property
    def equity(self) -> Floats:
        cash = self.accounts.waterfall.dividends - self.accounts.shortfall
        if self.running is not None:
            cash *= self.running
        return self._with_failures(cash, self.failures.to_shareholders)

    @property
    def arrears_lost(self) -> Floats:
        """By path: what subordinated lenders are still owed at the end, where the company never fails."""
        lost = np.zeros(self.paths) + self.accounts.waterfall.subordinated_arrears[..., -1]
        lost[self.failures.path] = 0
        return lost

    @property
    def gross_payments(self) -> Floats:
        """All that the government pays in the operating years, before clawback and takeover income."""
        return self._with_failures(self.payments + self.guarantee, self.failures.payment)


def _added(first: Floats, second: Floats) -> Floats:
    return first if second.ndim == 1 and not second.any() else first + second


def run_concession(close: Close, demand: Floats, insolvency: Insolvency | None) -> ConcessionFlows:
    """`demand` is a share of the forecast, of shape (paths, operating years), and quickest in Fortran order."""
    accounts = run_years(close, demand, rows=_ROWS_READ)
    failures, running = find_failures(accounts, insolvency) if insolvency else (NO_FAILURES, None)
    return ConcessionFlows(len(demand), accounts, failures, running if len(failures.path) else None)
