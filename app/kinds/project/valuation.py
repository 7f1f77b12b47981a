"""The financial model of a concession: funding, debt, tax, returns and cover ratios."""

import numpy as np

from app.kinds.project.measures import columns, figures, flows, measure
from app.kinds.project.report import report
from app.kinds.project.request import Project
from app.kinds.project.result import ProjectResult
from app.kinds.project.warnings import input_warnings, outcome_warnings, return_warnings
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Json, Outcome, defined, defined_each, rows
from app.schema.fields.model import series
from app.schema.words.text import Text
from engine.arrays import Floats, Integers, ratio
from engine.cashflow.irr import irrs, preferred
from engine.project.model import Accounts
from engine.project.returns import cover

PAPER = (
    "Yun, Han & Kim (2008), Multi-objective Genetic Algorithm Model for Determining an Optimal Capital "
    "Structure of Privately-Financed Infrastructure Projects"
)


def timeline(request: Project) -> Integers:
    """The label of each construction and operating year."""
    building = len(request.construction_cost)
    return np.arange(-building, request.operating_years) + (request.first_year or building + 1)


def _loan_tables(request: Project, accounts: Accounts, years: Integers) -> Json:
    loans, repayments, schedules = [], [], accounts.close.schedules
    for index, (loan, schedule) in enumerate(zip(schedules.loans, schedules.by_loan, strict=True)):
        name, amount = request.debt[index].name or f"debt.{index}", schedule.balances[0]
        loans.append({"loan": name, "amount": amount, "rate": loan.rate, "tenor": loan.tenor})
        repayments += rows(
            year=years,
            loan=[name] * len(years),
            interest=schedule.interest,
            principal=schedule.principal,
            principal_share=defined_each(ratio(schedule.principal, amount)),
            debt=schedule.balances[1:],
        )[: int(loan.tenor)]
    return {"loans": loans, "debt_schedule": repayments}


def _thresholds(accounts: Accounts, years: Integers) -> list[Json]:
    scheme, operations = accounts.close.scheme, accounts.operations
    if scheme is None:
        return []
    base = scheme.base(operations.revenue, operations.variable_cost)
    return rows(
        year=years,
        base=base,
        guarantee_threshold=defined_each(scheme.guarantee_threshold),
        clawback_threshold=defined_each(np.broadcast_to(scheme.clawback_thresholds(base), base.shape)),
        guarantee=operations.guarantee,
        clawback=operations.clawback,
    )


def _tables(request: Project, accounts: Accounts, building: Integers, years: Integers) -> Json:
    funding = accounts.funding
    owed = sum(funding.balances, np.zeros_like(funding.cost))
    yearly: Json = {
        table: {name: values() for name, values in lazy.items()} for table, lazy in columns(accounts).items()
    }
    yearly["years"] |= {name: defined_each(yearly["years"][name]) for name in ("dscr", "roe")}
    return {
        **{table: rows(year=years, **found) for table, found in yearly.items()},
        **_loan_tables(request, accounts, years),
        "thresholds": _thresholds(accounts, years),
        "construction": rows(
            year=building,
            cost=funding.cost,
            interest=funding.interest,
            fees=funding.fees,
            subsidy=funding.subsidy,
            equity=funding.equity,
            borrowing=np.diff(owed, prepend=0),
            debt=owed,
        ),
    }


def _roots(request: Project, accounts: Accounts) -> dict[str, Floats]:
    """Of each rate of return that has a meaning of its own here."""
    made, real = flows(accounts), request.has_real_prices
    if request.scheme is None and request.guaranteed_dscr is None:
        del made["project_irr_real_before_sharing"]
    paid = {name: make() for name, make in made.items() if real or "_real" not in name}
    return {name: irrs(flow.amounts, flow.times) for name, flow in paid.items()}


def value(request: Project) -> Outcome[ProjectResult]:
    accounts = request.accounts()
    building, years = np.split(timeline(request), [len(request.construction_cost)])
    roots, covered = _roots(request, accounts), cover(accounts)
    rates = {name: float(preferred(found)) if len(found) else None for name, found in roots.items()}
    found: Json = dict.fromkeys(flows(accounts))
    found |= {"project_irr_real_before_sharing": rates.get("project_irr_real")} | rates
    found |= {name: float(figure()) for name, figure in figures(request, accounts).items()}
    found["dscr_min_year"] = years[covered.lowest_at]
    found["equity_share_of_cost"] = defined(found["equity_share_of_cost"])
    if request.discount_rate is None:
        found["equity_npv"] = None
    if np.isnan(covered.dscr).all():
        found |= dict.fromkeys(("dscr_average", "dscr_min", "dscr_min_year", "llcr", "plcr"))
    if not found["equity"]:
        found["roe_average"] = None
    warnings = [
        *input_warnings(request, accounts),
        *return_warnings(roots),
        *outcome_warnings(request, accounts, years),
    ]
    return Outcome(ProjectResult(**found, **_tables(request, accounts, building, years)), warnings)


def work(request: Project) -> Work:
    """Sculpting repeats the debt and the tax, and each turn between gain and loss adds a search for IRRs."""
    years = len(request.construction_cost) + request.operating_years
    sculpted = [loan for loan in request.debt if loan.repayment == "sculpted"]
    sweeps = 1 if len({(loan.tenor, loan.grace_years) for loan in sculpted}) < 2 else 4
    margin = series(request.revenue or [0.0]) * request.tariff_scale * request.demand_ratio
    outlays = series(request.operating_cost) + series(request.lifecycle_cost or [0.0])
    turns = int(np.count_nonzero(np.diff(margin > outlays)))
    waterfall = 10 * bool(request.reserve_months or request.dividends or request.defer_subordinated)
    each = (
        10 + waterfall + 3 * len(request.debt) + (250 + 10 * waterfall) * sweeps * len(sculpted) + 50 * turns
    )
    return Work(years * each, request.years_field, years)


KIND = Kind(
    name="project",
    title=Text("Project finance", "사업 재무모델"),
    question=Text(
        "What does a concession earn, and can it serve its debt?",
        "민간투자사업의 수익률은 얼마이며, 차입금을 상환할 수 있는가?",
    ),
    model=Text(
        "A yearly financial model of construction funding, loans, reserves, tax, dividends and what the government pays.",
        "건설 재원, 차입금, 적립금, 법인세, 배당, 정부지급금과 위험분담을 반영한 연 단위 재무모델입니다.",
    ),
    source=f"{PAPER}, eq. 1 to 8",
    prices=Text(
        "Costs and incomes are at constant prices unless stated as nominal. A scheme's amounts, tax "
        "brackets and every amount in the result are nominal.",
        "비용과 수입은 경상가격으로 지정하지 않으면 불변가격입니다. 기준금, 과세표준 구간, 결과의 모든 금액은 경상가격입니다.",
    ),
    request=Project,
    result=ProjectResult,
    value=value,
    measure=measure,
    work=work,
    report=report,
)
