"""A concession on the government's books, after IPSAS 32 and GFSM 2014.

A share s of private spending I is bought with the payments P, and the rest with the right to charge users:

    financial liability = last year's·(1 + implicit rate) + s·I + service − P
    unearned revenue    = last year's + (1 − s)·I − release
    operating balance   = release − service − finance charge − depreciation − support
    net lending         = operating balance + depreciation − construction cost
    cash balance        = −P − support − subsidy
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Values
from ..cashflow.irr import irr
from .model import Accounts, end_to_end


@dataclass(frozen=True, kw_only=True)
class Books:
    """Each row runs over the construction and operating years. Balances are at the year's end.

    `accruals` are s·I + service − P, and `implicit_rate` is their IRR: NaN if they have none, or if nothing is
    bought `on_credit`.
    """

    on_credit: Flags
    accruals: Floats
    implicit_rate: Floats
    construction_cost: Floats
    subsidy: Floats
    payments: Floats
    support: Floats
    service: Floats
    finance_charge: Floats
    depreciation: Floats
    release: Floats
    asset: Floats
    financial_liability: Floats
    unearned_revenue: Floats

    @property
    def liabilities(self) -> Floats:
        return self.financial_liability + self.unearned_revenue

    @property
    def net_asset(self) -> Floats:
        """With the right to charge users deducted from the asset, as Korea shows it, and not held as a liability."""
        return self.asset - self.unearned_revenue

    @property
    def operating_balance(self) -> Floats:
        return self.release - self.service - self.finance_charge - self.depreciation - self.support

    @property
    def net_lending(self) -> Floats:
        return self.operating_balance + self.depreciation - self.construction_cost

    @property
    def cash_balance(self) -> Floats:
        return 0.0 - self.payments - self.support - self.subsidy


def keep_books(accounts: Accounts, *, paid_share: Values, service_share: Values, asset_life: Values) -> Books:
    """Payments that buy no part of the asset are all for service, and are an expense as they are made."""
    funding, operations, years = accounts.funding, accounts.operations, accounts.close.years
    before, after, elapsed = np.zeros(len(funding.times)), np.zeros(years), np.arange(years + 1)

    def written_off(additions: Floats, life: Values) -> tuple[Floats, Floats]:
        """Evenly from the start of operation: each year's charge, and the balance."""
        built = additions.cumsum(axis=-1)
        left = built[..., -1:] * np.maximum(1 - elapsed / life, 0)
        return end_to_end(before, left[..., :-1] - left[..., 1:]), end_to_end(built, left[..., 1:])

    bought, payments = paid_share * funding.spending, accounts.close.payments
    on_credit = np.asarray(bought.any(axis=-1))
    costs = operations.operating_cost + operations.variable_cost + accounts.close.lifecycle.cost
    service = np.where(on_credit[..., None], service_share * costs, payments)
    accruals = end_to_end(bought, service - payments)
    rate = irr(accruals)
    charged = np.nan_to_num(rate)[..., None]
    owed = _liability(accruals, charged)
    depreciation, asset = written_off(funding.cost, asset_life)
    release, unearned_revenue = written_off((1 - paid_share) * funding.spending, years)
    return Books(
        on_credit=on_credit,
        accruals=accruals,
        implicit_rate=rate,
        construction_cost=end_to_end(funding.cost, after),
        subsidy=end_to_end(funding.subsidy, after),
        payments=end_to_end(before, payments),
        support=end_to_end(before, operations.guarantee + accounts.taxes.top_up - operations.clawback),
        service=end_to_end(before, service),
        finance_charge=end_to_end(np.zeros(1), charged * owed[..., :-1]),
        depreciation=depreciation,
        release=release,
        asset=asset,
        financial_liability=owed,
        unearned_revenue=unearned_revenue,
    )


def _liability(accruals: Floats, rate: Floats) -> Floats:
    """Compounding would magnify rounding, so at a positive rate the balance is found back from its closing zero."""
    years = accruals.shape[-1]
    forward, backward = [accruals[..., :1]], [np.zeros(1)]
    for year in range(1, years):
        forward.append(forward[-1] * (1 + np.minimum(rate, 0)) + accruals[..., year, None])
        backward.append((backward[-1] - accruals[..., years - year, None]) / (1 + np.maximum(rate, 0)))
    return np.where(rate > 0, end_to_end(*reversed(backward)), end_to_end(*forward))
