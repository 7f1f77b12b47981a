"""Who is paid from a year's cash, and in what order."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values

DUST = 1e-12  # of a payment: what is missing by less than this is rounding, and no shortfall
COVER_TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Covenants:
    """What the loan agreements and the concession say of cash. The defaults pay it all out as it is earned."""

    reserve_months: Values = 0.0
    deposit_rate: Values = 0.0
    guaranteed_dscr: Values | None = None
    defer_subordinated: bool = False
    lock_up_dscr: Values | None = None
    from_profit_only: bool = False

    @property
    def holds_cash(self) -> bool:
        return self.lock_up_dscr is not None or self.from_profit_only


@dataclass(frozen=True, kw_only=True)
class Balances:
    """At a year's end. `retained_earnings` is followed only where it limits dividends."""

    debt_reserve: Floats
    subordinated_arrears: Floats
    cash_held: Floats
    retained_earnings: Floats


@dataclass(frozen=True, kw_only=True)
class Waterfall(Balances):
    """By operating year. Shareholders pay both shortfalls."""

    deposit_income: Floats
    arrears_interest: Floats
    senior_shortfall: Floats
    subordinated_shortfall: Floats
    dividends: Floats


@dataclass(frozen=True, kw_only=True)
class Claims:
    """What a year's cash must meet. `reserve_target` is None where there is no reserve."""

    senior_service: Floats
    reserve_target: Floats | None
    subordinated_service: Floats


def _serve(cash: Floats, service: Floats) -> tuple[Floats, Floats]:
    """What is left, and what is missing."""
    left = cash - service
    kept = np.maximum(left, 0)
    missing = np.subtract(kept, left, out=left)
    missing *= missing > DUST * np.abs(service)
    return kept, missing


def pay_out(
    cash_available: Floats,
    claims: Claims,
    covenants: Covenants,
    opening: Balances,
    *,
    deposit_income: Floats,
    arrears_interest: Floats,
    net_income: Floats | None,
    last: bool,
) -> Waterfall:
    """Senior debt, the debt reserve, subordinated debt, and then shareholders.

    `net_income` is given where dividends are limited to profit. The `last` year pays out everything.
    """
    none = np.zeros(cash_available.shape[-1])
    reserve = arrears = held = retained = junior_shortfall = none

    cash = cash_available
    for source in (deposit_income, opening.cash_held, opening.debt_reserve):
        if source.ndim > 1 or source.any():
            cash = cash + source
    cash, senior_shortfall = _serve(cash, claims.senior_service)

    if claims.reserve_target is not None:
        reserve = np.minimum(cash, claims.reserve_target)
        cash = cash - reserve

    if covenants.defer_subordinated:
        owed = claims.subordinated_service + opening.subordinated_arrears + arrears_interest
        cash, arrears = _serve(cash, owed)
    elif claims.subordinated_service.any():
        cash, junior_shortfall = _serve(cash, claims.subordinated_service)

    dividends = cash
    if covenants.holds_cash and not last:
        if covenants.lock_up_dscr is not None:
            least = (covenants.lock_up_dscr - COVER_TOLERANCE) * claims.senior_service
            dividends = dividends * (cash_available >= np.where(claims.senior_service > 0, least, -np.inf))
        if net_income is not None:
            retained = opening.retained_earnings + net_income
            dividends = np.minimum(dividends, np.maximum(retained, 0))
            retained = retained - dividends
        held = cash - dividends
    return Waterfall(
        deposit_income=deposit_income,
        arrears_interest=arrears_interest,
        senior_shortfall=senior_shortfall,
        debt_reserve=reserve,
        subordinated_shortfall=junior_shortfall,
        subordinated_arrears=arrears,
        dividends=dividends,
        cash_held=held,
        retained_earnings=retained,
    )
