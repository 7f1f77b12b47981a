"""A concession from financial close to its last year, after Yun et al. (2008), eq. 1 to 8.

    financial_close: prices → funding → the contract's amounts → schedules      once
    run_years:       operations → tax → waterfall                                once for each batch of paths

`statements` and `returns` read the outcome when asked. Amounts are nominal, with time on the last axis. A row
that is the same on every path has no axis for them, and any term may be an array of shape (draws, 1).
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ..arrays import Flags, Floats, Values
from ..cashflow.discounting import annuity
from ..contracts.schemes import Scheme, SchemeBasis
from .debt import Loan, Schedule, signed_schedule
from .funding import Funding
from .ledger import Ledger
from .operations import Operations, operate
from .prices import Prices
from .schedules import LifecycleReserve, Schedules, save_for_lifecycle, schedule_debt
from .sculpting import sculpt
from .tax import Losses, Tax, Taxes, assess_tax
from .waterfall import DUST, Balances, Claims, Covenants, Waterfall, pay_out

_MOST_TAX_PASSES = 40


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """What the government pays. `scheme` makes its thresholds once the cost is known."""

    lease_share: Values = 0.0
    lease_rate: Values = 0.0
    deduction_ratio: Values = 0.0
    scheme: Callable[[SchemeBasis], Scheme] | None = None


@dataclass(frozen=True, kw_only=True)
class Close:
    """All that is fixed before the first year of operation, and so is the same on every path of demand.

    `payments` are the `lease` and the availability payment, less `deductions`. Sculpted loans follow
    `sculpted_cash`, and `settled` is false where they and the tax could not be made to agree.
    """

    prices: Prices
    funding: Funding
    depreciation: Floats
    lifecycle: LifecycleReserve
    lease: Floats
    deductions: Floats
    payments: Floats
    basis: SchemeBasis
    scheme: Scheme | None
    schedules: Schedules
    tax: Tax
    covenants: Covenants
    sculpted_cash: Floats | None = None
    settled: Flags | bool = True

    @property
    def years(self) -> int:
        return int(self.prices.revenue.shape[-1])


@dataclass(frozen=True)
class Accounts:
    """The operating years on each path: every stage's result, and the rows that several stages make."""

    close: Close
    operations: Operations
    taxes: Taxes
    waterfall: Waterfall

    @property
    def funding(self) -> Funding:
        return self.close.funding

    @property
    def cash_available(self) -> Floats:
        return self.taxes.cash_available

    @cached_property
    def earned(self) -> Floats:
        """Revenue, other income and all that passes to or from the government, less running costs."""
        return self.operations.cash + self.taxes.top_up

    @cached_property
    def project_cash(self) -> Floats:
        """Before financing and tax."""
        return self.earned - self.close.lifecycle.cost

    @property
    def interest(self) -> Floats:
        return self.close.schedules.interest + self.waterfall.arrears_interest

    @property
    def net_income(self) -> Floats:
        return self.taxes.profit_before_tax - self.taxes.due

    @cached_property
    def shortfall(self) -> Floats:
        senior, junior = self.waterfall.senior_shortfall, self.waterfall.subordinated_shortfall
        return senior + junior if junior.ndim > 1 or junior.any() else senior

    @cached_property
    def equity_cash(self) -> Floats:
        """Eq. 3: dividends less shortfalls. Rounding dust becomes zero, for its sign would add a false IRR."""
        dividends = self.waterfall.dividends
        return np.asarray(dividends * (dividends > DUST * np.abs(self.cash_available)) - self.shortfall)


def financial_close(
    prices: Prices,
    funding: Funding,
    loans: Sequence[Loan],
    *,
    agreement: Agreement,
    tax: Tax,
    covenants: Covenants,
    demand: Values = 1.0,
) -> Close:
    """Sculpted loans follow the cash at `demand`, a share of the forecast."""
    close = signed_close(prices, funding, loans, agreement=agreement, tax=tax, covenants=covenants)
    return sculpted_to(close, operate_at(close, demand)) if close.schedules.are_sculpted else close


def signed_close(
    prices: Prices,
    funding: Funding,
    loans: Sequence[Loan],
    *,
    agreement: Agreement,
    tax: Tax,
    covenants: Covenants,
) -> Close:
    """With each sculpted loan as an annuity, for a start."""
    years, cost = prices.revenue.shape[-1], funding.total_project_cost[..., None]
    lifecycle = save_for_lifecycle(prices.lifecycle_cost)
    lease = np.zeros(years)
    if np.any(agreement.lease_share):
        lease = lease + annuity(agreement.lease_share * cost, agreement.lease_rate, years)
    contracted = lease + prices.availability_payment
    basis = SchemeBasis(
        prices.revenue, (1 - agreement.lease_share) * cost, prices.operating_cost + lifecycle.deposit
    )
    signed = [
        signed_schedule(loan, balance[..., -1:], years)
        for loan, balance in zip(loans, funding.balances, strict=True)
    ]
    return Close(
        prices=prices,
        funding=funding,
        depreciation=cost / years + np.zeros(years),  # eq. 5
        lifecycle=lifecycle,
        lease=lease,
        deductions=contracted * agreement.deduction_ratio,
        payments=contracted * (1 - agreement.deduction_ratio),
        basis=basis,
        scheme=agreement.scheme(basis) if agreement.scheme else None,
        schedules=schedule_debt(loans, signed, years=years, reserve_months=covenants.reserve_months),
        tax=tax,
        covenants=covenants,
    )


def sculpted_to(close: Close, operations: Operations) -> Close:
    """Repayment follows cash after tax, and tax follows the interest, so repeat until the two agree.

    No top-up is counted, nor the tax on it. The accounts balance even where the two never agree.
    """
    if not close.schedules.are_sculpted:
        return close
    loans, unaided = close.schedules.loans, replace(close.covenants, guaranteed_dscr=None)
    if not np.any(unaided.deposit_rate) and not unaided.defer_subordinated:
        unaided = Covenants()  # the waterfall then has no bearing on the tax

    def with_schedules(by_loan: Sequence[Schedule]) -> Close:
        months = close.covenants.reserve_months
        return replace(
            close, schedules=schedule_debt(loans, by_loan, years=close.years, reserve_months=months)
        )

    def cash_under(trial: Close) -> Floats:
        return settle(replace(trial, covenants=unaided), operations).cash_available

    cash = cash_under(close)
    for _ in range(_MOST_TAX_PASSES):
        fitted = with_schedules(sculpt(loans, close.schedules.by_loan, cash))
        before, cash = cash, cash_under(fitted)
        gap, scale = np.abs(cash - before).max(axis=-1), np.abs(before).max(axis=-1)
        if not (gap > 1e-12 * scale).any():
            break
    return replace(fitted, sculpted_cash=before, settled=~(gap > 1e-6 * scale))


def operate_at(close: Close, demand: Values) -> Operations:
    prices, varies = close.prices, close.prices.variable_cost.any()
    return operate(
        np.multiply(prices.revenue, demand, order="F"),
        operating_cost=prices.operating_cost,
        variable_cost=np.multiply(prices.variable_cost, demand, order="F")
        if varies
        else prices.variable_cost,
        ancillary_income=prices.ancillary_income,
        scheme=close.scheme,
        payments=close.payments,
    )


def run_years(close: Close, demand: Values = 1.0, *, rows: Collection[str] | None = None) -> Accounts:
    """`demand` scales revenue and variable cost: a number, or an array of shape (draws, 1) or (draws, years).

    It is quickest on a few thousand draws at a time, in Fortran order, and when it need keep only some `rows`
    of the taxes and the waterfall. The others are then not to be read.
    """
    _keep_freed_memory()
    return settle(close, operate_at(close, demand), rows)


@cache
def _keep_freed_memory() -> None:
    """Left alone, glibc hands each batch's memory back to the system, and touching it afresh takes several times
    as long as the arithmetic. It keeps twice the largest block yet freed, so free one that was never touched."""
    np.empty(30 * 2**20, dtype=np.uint8)


def settle(close: Close, operations: Operations, rows: Collection[str] | None = None) -> Accounts:
    """Tax and the waterfall. A year's tax depends on the balances that it opens with, so the two take turns
    year by year, unless no balance is ever carried:

        income   = deposit rate·(debt reserve + lifecycle reserve + cash held), as the year opens
        profit   = earned + income − lifecycle cost − depreciation − interest
        cash for debt service = earned − lifecycle deposit − tax paid
    """
    schedules, covenants, lifecycle, tax = close.schedules, close.covenants, close.lifecycle, close.tax
    reserved, earns = bool(np.any(covenants.reserve_months)), np.any(covenants.deposit_rate)
    level = covenants.guaranteed_dscr
    least_cash = None if level is None else level * schedules.senior_service
    carried = reserved or covenants.holds_cash or covenants.defer_subordinated or tax.in_arrears
    yearly = carried or (least_cash is not None and tax.loss_years > 0)
    spans = [slice(year, year + 1) for year in range(close.years)] if yearly else [slice(0, close.years)]
    charges = lifecycle.cost + close.depreciation + schedules.interest

    none = np.zeros(spans[0].stop)
    opening = Balances(
        debt_reserve=schedules.reserve_targets[..., :1] if reserved else none,
        subordinated_arrears=none,
        cash_held=none,
        retained_earnings=none,
    )
    losses, owed = Losses(tax) if yearly else None, none
    taxes, waterfalls = Ledger(Taxes, close.years, rows), Ledger(Waterfall, close.years, rows)
    for span in spans:
        cash, last = operations.cash[..., span], span.stop == close.years
        profit, income, arrears_interest = cash - charges[..., span], none, none
        if earns:
            balances = opening.debt_reserve + (opening.cash_held + lifecycle.opening[..., span])
            income = covenants.deposit_rate * balances
            profit = profit + income
        if covenants.defer_subordinated:
            arrears_interest = schedules.arrears_rate * opening.subordinated_arrears
            profit = profit - arrears_interest
        assessed = assess_tax(
            profit,
            cash - lifecycle.deposit[..., span] if lifecycle.deposit.any() else cash,
            tax,
            losses=losses,
            owed=owed,
            last=last,
            least_cash=None if least_cash is None else least_cash[..., span],
        )
        claims = Claims(
            senior_service=schedules.senior_service[..., span],
            reserve_target=schedules.reserve_targets[..., 1:][..., span] if reserved else None,
            subordinated_service=schedules.subordinated_service[..., span],
        )
        opening = waterfall = pay_out(
            assessed.cash_available,
            claims,
            covenants,
            opening,
            deposit_income=income,
            arrears_interest=arrears_interest,
            net_income=assessed.profit_before_tax - assessed.due if covenants.from_profit_only else None,
            last=last,
        )
        owed = assessed.owed
        taxes.enter(span, assessed)
        waterfalls.enter(span, waterfall)
    return Accounts(close, operations, taxes.whole(), waterfalls.whole())


def end_to_end(*parts: Floats) -> Floats:
    """Series joined in time, whichever of them vary by draw. Memory runs along the draws."""
    shapes = {part.shape[:-1] for part in parts}
    if shapes == {()}:
        return np.concatenate(parts)
    joined = np.empty((*np.broadcast_shapes(*shapes), sum(part.shape[-1] for part in parts)), order="F")
    start = 0
    for part in parts:
        joined[..., start : start + part.shape[-1]] = part
        start += part.shape[-1]
    return joined
