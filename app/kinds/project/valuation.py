"""The financial model of a concession: funding, debt, tax, returns and cover ratios."""

from collections.abc import Callable
from functools import partial

import numpy as np

from app.kinds.project.report import report
from app.kinds.project.request import Project
from app.kinds.project.result import ProjectResult
from app.kinds.shared.contract import scheme_warnings
from app.schema.declaring.kind import Kind, Measures, Work
from app.schema.declaring.results import Json, Outcome, defined_each, rows
from app.schema.fields.model import series
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats, Integers, Values
from engine.cashflow.discounting import present_value
from engine.cashflow.irr import irr, irrs, preferred
from engine.project.debt import can_be_sculpted
from engine.project.model import Accounts

PAPER = (
    "Yun, Han & Kim (2008), Multi-objective Genetic Algorithm Model for Determining an Optimal Capital "
    "Structure of Privately-Financed Infrastructure Projects"
)
Lazy = dict[str, Callable[[], Values]]


def _flows(accounts: Accounts) -> dict[str, Callable[[], Floats]]:
    """The cash flow behind each rate of return."""
    return {
        "project_irr_real": partial(accounts.project_flows, real=True, after_tax=False),
        "project_irr_nominal": partial(accounts.project_flows, real=False, after_tax=False),
        "project_irr_real_after_tax": partial(accounts.project_flows, real=True, after_tax=True),
        "project_irr_nominal_after_tax": partial(accounts.project_flows, real=False, after_tax=True),
        "equity_irr": lambda: accounts.equity_flows,
    }


def _totals(request: Project, accounts: Accounts) -> Lazy:
    funding, operations = accounts.funding, accounts.operations
    rate = np.nan if request.discount_rate is None else request.discount_rate
    times = np.arange(accounts.index.shape[-1] + 1.0)
    return {
        "equity_npv": lambda: present_value(accounts.equity_flows, rate, times),
        "dscr_average": lambda: accounts.dscr_average,
        "dscr_min": lambda: accounts.dscr_min,
        "llcr": lambda: accounts.llcr,
        "roe_average": lambda: accounts.roe.mean(axis=-1),
        "total_project_cost": lambda: funding.total_project_cost,
        "equity": lambda: funding.equity.sum(axis=-1),
        "debt": lambda: sum((balance[..., -1] for balance in funding.balances), np.zeros(())),
        "subsidy": lambda: funding.subsidy.sum(axis=-1),
        "escalation": lambda: accounts.escalation,
        "interest_during_construction": lambda: funding.interest.sum(axis=-1),
        "guarantee_total": lambda: operations.guarantee.sum(axis=-1),
        "clawback_total": lambda: operations.clawback.sum(axis=-1),
    }


def _cash_columns(accounts: Accounts) -> Lazy:
    own = ("tax", "cash_available", "interest", "principal", "equity_cash", "dscr", "roe")
    columns: Lazy = {name: partial(getattr, accounts, name) for name in own}
    return columns | {"operating_cash": lambda: accounts.operations.cash}


def _income_columns(accounts: Accounts) -> Lazy:
    trading = ("revenue", "guarantee", "clawback", "ancillary_income", "operating_cost", "variable_cost")
    own = ("depreciation", "interest", "profit_before_tax", "taxable_income", "tax", "net_income")
    holders = dict.fromkeys(trading, accounts.operations) | dict.fromkeys(own, accounts)
    return {name: partial(getattr, holder, name) for name, holder in holders.items()}


def measure(request: Project) -> Measures:
    accounts = request.accounts()

    def rate_of(flows: Callable[[], Floats]) -> Floats:
        return irr(flows())

    return {
        **{name: partial(rate_of, flows) for name, flows in _flows(accounts).items()},
        **_totals(request, accounts),
        **{f"years.*.{name}": values for name, values in _cash_columns(accounts).items()},
        **{f"income_statement.*.{name}": values for name, values in _income_columns(accounts).items()},
    }


def _tables(request: Project, accounts: Accounts, timeline: Integers) -> Json:
    funding, years = accounts.funding, timeline[-accounts.years :]
    cash = {name: values() for name, values in _cash_columns(accounts).items()}
    owed = sum(funding.balances, np.zeros_like(funding.cost))
    loans, schedules = [], []
    for index, (loan, schedule) in enumerate(zip(accounts.loans, accounts.schedules, strict=True)):
        name = request.debt[index].name or f"debt.{index}"
        loans.append({"loan": name, "amount": schedule.balances[0], "rate": loan.rate, "tenor": loan.tenor})
        schedules += rows(
            year=years,
            loan=[name] * len(years),
            interest=schedule.interest,
            principal=schedule.principal,
            debt=schedule.balances[1:],
        )[: int(loan.tenor)]
    return {
        "loans": loans,
        "construction": rows(
            year=timeline[: -accounts.years],
            cost=funding.cost,
            interest=funding.interest,
            subsidy=funding.subsidy,
            equity=funding.equity,
            borrowing=np.diff(owed, prepend=0),
            debt=owed,
        ),
        "years": rows(year=years, **cash | {name: defined_each(cash[name]) for name in ("dscr", "roe")}),
        "income_statement": rows(
            year=years, **{name: values() for name, values in _income_columns(accounts).items()}
        ),
        "balance_sheet": rows(year=years, **accounts.balance_sheet()),
        "debt_schedule": schedules,
    }


def _return_warnings(roots: dict[str, Floats]) -> list[CaseWarning]:
    none = Text(
        "{names}: null, because no rate makes the present value of those flows zero.",
        "{names}: 현재가치를 0으로 만드는 할인율이 없어 산정되지 않습니다.",
    )
    several = Text(
        "{names}: several rates make the present value zero. The smallest that is not negative is given, "
        "else the largest. Judge by the NPV.",
        "{names}: 현재가치를 0으로 만드는 할인율이 여러 개입니다. 0 이상인 것 중 가장 작은 값(없으면 가장 큰 값)을 "
        "표시했습니다. 순현재가치로 판단하십시오.",
    )
    found = (
        ("no_irr", none, [name for name, rates in roots.items() if not len(rates)]),
        ("multiple_irr", several, [name for name, rates in roots.items() if len(rates) > 1]),
    )
    return [CaseWarning(code, words.fill(names=", ".join(names))) for code, words, names in found if names]


def _cover_warnings(accounts: Accounts, years: Integers) -> list[CaseWarning]:
    warnings = []
    uncovered = accounts.dscr < 1 - 1e-9
    short = (accounts.equity_cash < -1e-9 * np.abs(accounts.cash_available)) & ~uncovered
    if uncovered.any():
        words = Text(
            "Cash does not cover debt service in {count} of the years, first in year {year}. "
            "Shareholders are taken to cover the shortfall.",
            "상환재원이 원리금에 못 미치는 해가 {count}개 있습니다(첫해: {year}). 부족액은 출자자가 메우는 것으로 보았습니다.",
        )
        warnings.append(
            CaseWarning("dscr_below_one", words.fill(count=uncovered.sum(), year=years[uncovered][0]))
        )
    if short.any():
        words = Text(
            "Shareholders cover a shortfall that the DSCR does not show in {count} of the years, first in "
            "year {year}.",
            "부채상환비율에 드러나지 않는 부족액을 출자자가 메우는 해가 {count}개 있습니다(첫해: {year}).",
        )
        warnings.append(CaseWarning("equity_shortfall", words.fill(count=short.sum(), year=years[short][0])))
    for index, loan in enumerate(accounts.loans):
        if loan.repayment == "sculpted" and not can_be_sculpted(loan, accounts.cash_available).all():
            words = Text(
                "debt.{index} has no positive cash to be sculpted to, so it is repaid as an annuity.",
                "debt.{index}: 상환기간에 양(+)의 현금흐름이 없어 원리금 균등상환으로 계산했습니다.",
            )
            warnings.append(CaseWarning("not_sculpted", words.fill(index=index)))
    return warnings


_NO_DEBT = CaseWarning(
    "no_debt_service",
    Text(
        "With no senior debt to serve, there is no DSCR or LLCR.",
        "상환할 선순위 차입금이 없어 부채상환비율과 LLCR이 없습니다.",
    ),
)
_NO_EQUITY = CaseWarning(
    "no_equity", Text("With no equity there is no ROE.", "자기자본이 없어 자기자본이익률이 없습니다.")
)


def value(request: Project) -> Outcome[ProjectResult]:
    accounts, building = request.accounts(), len(request.construction_cost)
    timeline = np.arange(-building, accounts.years) + (request.first_year or building + 1)
    roots = {name: irrs(flows()) for name, flows in _flows(accounts).items()}
    figures: Json = {name: float(found()) for name, found in _totals(request, accounts).items()}
    figures |= {name: float(preferred(rates)) if len(rates) else None for name, rates in roots.items()}
    warnings = scheme_warnings(request.scheme) + _return_warnings(roots)
    warnings += _cover_warnings(accounts, timeline[building:])
    if request.discount_rate is None:
        figures["equity_npv"] = None
    if np.isnan(accounts.dscr).all():
        figures |= dict.fromkeys(("dscr_average", "dscr_min", "llcr"))
        warnings.append(_NO_DEBT)
    if not figures["equity"]:
        figures["roe_average"] = None
        warnings.append(_NO_EQUITY)
    return Outcome(ProjectResult(**figures, **_tables(request, accounts, timeline)), warnings)


def work(request: Project) -> Work:
    """Sculpting repeats the debt and the tax, and each turn between gain and loss adds a search for IRRs."""
    years = len(request.construction_cost) + len(request.revenue)
    sculpted = sum(loan.repayment == "sculpted" for loan in request.debt)
    margin = series(request.revenue) * request.tariff_scale * request.demand_ratio
    turns = int(np.count_nonzero(np.diff(margin > series(request.operating_cost))))
    return Work(years * (10 + 3 * len(request.debt) + 250 * sculpted + 50 * turns), "revenue", years)


KIND = Kind(
    name="project",
    title=Text("Project finance", "사업 재무모델"),
    question=Text(
        "What does a concession earn, and can it serve its debt?",
        "민간투자사업의 수익률은 얼마이며, 차입금을 상환할 수 있는가?",
    ),
    model=Text(
        "A yearly financial model of construction funding, loans, tax and any guarantee.",
        "건설 재원, 차입금, 법인세, 위험분담을 반영한 연 단위 재무모델입니다.",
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
