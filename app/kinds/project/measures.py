"""Each figure and yearly column of a project's result, computed only when asked for."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from app.kinds.project.request import Project
from app.schema.declaring.kind import Measures
from engine.arrays import Floats, Values, ratio
from engine.cashflow.discounting import present_value
from engine.cashflow.irr import irr
from engine.project import returns
from engine.project.model import Accounts, end_to_end
from engine.project.returns import Flows
from engine.project.statements import BalanceSheet, balance_sheet

Lazy = dict[str, Callable[[], Floats]]


def _read(holder: object, *names: str) -> Lazy:
    return {name: partial(getattr, holder, name) for name in names}


def _total(rows: Callable[[], Floats]) -> Floats:
    return np.asarray(rows().sum(axis=-1))


def flows(accounts: Accounts) -> dict[str, Callable[[], Flows]]:
    """The cash flow behind each rate of return."""
    project = partial(returns.project_flows, accounts)
    return {
        "project_irr_real": partial(project, real=True),
        "project_irr_nominal": partial(project, real=False),
        "project_irr_real_after_tax": partial(project, real=True, after_tax=True),
        "project_irr_nominal_after_tax": partial(project, real=False, after_tax=True),
        "project_irr_real_before_sharing": partial(project, real=True, shared=False),
        "equity_irr": partial(returns.equity_flows, accounts),
    }


def figures(request: Project, accounts: Accounts) -> Lazy:
    """All but the rates of return."""
    close, funding, operations = accounts.close, accounts.funding, accounts.operations
    cover = cache(partial(returns.cover, accounts))

    def equity_npv() -> Floats:
        paid = returns.equity_flows(accounts)
        rate = np.nan if request.discount_rate is None else request.discount_rate
        return present_value(paid.amounts, rate, paid.times)

    def government_total() -> Floats:
        yearly = close.payments + operations.guarantee + accounts.taxes.top_up - operations.clawback
        return np.asarray(funding.subsidy.sum(axis=-1) + yearly.sum(axis=-1))

    added_up: Lazy = _read(funding, "equity", "subsidy") | {
        "interest_during_construction": lambda: funding.interest,
        "financing_fees": lambda: funding.fees,
        "revenue_total": lambda: operations.revenue,
        "operating_cost_total": lambda: operations.operating_cost + operations.variable_cost,
        "lifecycle_cost_total": lambda: close.lifecycle.cost,
        "payments_total": lambda: close.payments,
        "guarantee_total": lambda: operations.guarantee,
        "clawback_total": lambda: operations.clawback,
        "top_up_total": lambda: accounts.taxes.top_up,
        "interest_total": lambda: accounts.interest,
        "tax_total": lambda: accounts.taxes.paid,
        "dividends_total": lambda: accounts.waterfall.dividends,
        "shortfall_total": lambda: accounts.shortfall,
    }
    return {name: partial(_total, rows) for name, rows in added_up.items()} | {
        "equity_npv": equity_npv,
        "dscr_average": lambda: cover().average,
        "dscr_min": lambda: cover().lowest,
        "llcr": lambda: returns.life_cover(accounts),
        "plcr": lambda: returns.life_cover(accounts, whole_project=True),
        "roe_average": lambda: returns.return_on_equity(accounts).mean(axis=-1),
        "total_project_cost": lambda: funding.total_project_cost,
        "equity_share_of_cost": lambda: ratio(funding.equity.sum(axis=-1), funding.total_project_cost),
        "debt": lambda: sum((balance[..., -1] for balance in funding.balances), np.zeros(())),
        "escalation": lambda: returns.escalation(close),
        "opening_reserve": lambda: close.schedules.opening_reserve,
        "annual_lease": lambda: close.lease[..., 0],
        "government_total": government_total,
    }


def _cash(accounts: Accounts) -> Lazy:
    return _read(accounts, "cash_available", "interest", "equity_cash") | {
        "operating_cash": lambda: accounts.earned,
        "top_up": lambda: accounts.taxes.top_up,
        "lifecycle_deposit": lambda: accounts.close.lifecycle.deposit,
        "tax": lambda: accounts.taxes.paid,
        "principal": lambda: accounts.close.schedules.principal,
        "subordinated_arrears": lambda: accounts.waterfall.subordinated_arrears,
        "dscr": lambda: returns.cover(accounts).dscr,
        "roe": lambda: returns.return_on_equity(accounts),
    }


def _waterfall(accounts: Accounts) -> Lazy:
    schedules, waterfall = accounts.close.schedules, accounts.waterfall

    def opening(first: Floats, closing: Floats) -> Floats:
        return end_to_end(first, closing[..., :-1])

    def subordinated_paid() -> Floats:
        arrears = waterfall.subordinated_arrears
        caught_up = opening(np.zeros(1), arrears) + waterfall.arrears_interest - arrears
        return schedules.subordinated_service + caught_up

    own = (
        "deposit_income",
        "senior_shortfall",
        "debt_reserve",
        "subordinated_shortfall",
        "dividends",
        "cash_held",
    )
    return _read(waterfall, *own) | {
        "cash_available": lambda: accounts.cash_available,
        "brought_forward": lambda: opening(
            schedules.reserve_targets[..., :1], waterfall.debt_reserve + waterfall.cash_held
        ),
        "senior_service": lambda: schedules.senior_service,
        "subordinated_paid": subordinated_paid,
    }


def _income(accounts: Accounts) -> Lazy:
    trading = ("revenue", "guarantee", "clawback", "ancillary_income", "operating_cost", "variable_cost")
    return (
        _read(accounts.operations, *trading)
        | _read(accounts.close, "payments", "depreciation")
        | _read(accounts.taxes, "top_up", "profit_before_tax", "taxable_income")
        | _read(accounts, "interest", "net_income")
        | {
            "deposit_income": lambda: accounts.waterfall.deposit_income,
            "lifecycle_cost": lambda: accounts.close.lifecycle.cost,
            "tax": lambda: accounts.taxes.due,
        }
    )


def _balances(accounts: Accounts) -> Lazy:
    sheet = cache(partial(balance_sheet, accounts))

    def line(name: str) -> Floats:
        return np.asarray(getattr(sheet(), name))

    return {name: partial(line, name) for name in (*BalanceSheet.__dataclass_fields__, "total_assets")}


def columns(accounts: Accounts) -> dict[str, Lazy]:
    """Of each table that has a row for every operating year."""
    return {
        "years": _cash(accounts),
        "waterfall": _waterfall(accounts),
        "income_statement": _income(accounts),
        "balance_sheet": _balances(accounts),
    }


def measure(request: Project) -> Measures:
    accounts = request.accounts()

    def rate_of(name: str, made: Callable[[], Flows]) -> Values:
        paid = made()
        rate = irr(paid.amounts, paid.times)
        return np.where(request.has_real_prices, rate, np.nan) if "_real" in name else rate

    return {
        **{name: partial(rate_of, name, made) for name, made in flows(accounts).items()},
        **figures(request, accounts),
        **{
            f"{table}.*.{name}": values
            for table, lazy in columns(accounts).items()
            for name, values in lazy.items()
        },
    }
