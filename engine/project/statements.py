"""The balance sheet. The other statements are the rows of the stages as they stand."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .model import Accounts


@dataclass(frozen=True, kw_only=True)
class BalanceSheet:
    """At each operating year's end. `assets` is the concession, and with the next three makes the total."""

    assets: Floats
    cash: Floats
    debt_reserve: Floats
    lifecycle_reserve: Floats
    debt: Floats
    subordinated_arrears: Floats
    tax_owed: Floats
    paid_in_equity: Floats
    retained_earnings: Floats

    @property
    def total_assets(self) -> Floats:
        return self.assets + self.cash + self.debt_reserve + self.lifecycle_reserve


def balance_sheet(accounts: Accounts) -> BalanceSheet:
    """Each line comes from its own flows, so none is a plug."""
    close, waterfall, schedules = accounts.close, accounts.waterfall, accounts.close.schedules
    subscribed = close.funding.equity.sum(axis=-1) + schedules.opening_reserve
    return BalanceSheet(
        assets=close.depreciation * np.arange(close.years - 1, -1, -1),
        cash=waterfall.cash_held,
        debt_reserve=waterfall.debt_reserve,
        lifecycle_reserve=close.lifecycle.balance,
        debt=(schedules.balances(subordinated=False) + schedules.balances(subordinated=True))[..., 1:],
        subordinated_arrears=waterfall.subordinated_arrears,
        tax_owed=accounts.taxes.owed,
        paid_in_equity=subscribed[..., None] + accounts.shortfall.cumsum(axis=-1),
        retained_earnings=(accounts.net_income - waterfall.dividends).cumsum(axis=-1),
    )
