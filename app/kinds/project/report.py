"""What a committee reads about a project: its return, its cover, its cost to the government, and its totals.

A case that release 1.0.0 stored lacks the newer fields, so those are read with `get`.
"""

from collections.abc import Iterator

import numpy as np

from app.kinds.project.charts import charts
from app.kinds.project.result import ProjectResult
from app.kinds.shared.contract import scheme_notes
from app.schema.declaring.report import Number, Report, Section, Table
from app.schema.declaring.results import Json, column
from app.schema.fields.shapes import title_at
from app.schema.words import glossary
from app.schema.words.text import Text, money, number, percent

_YEARLY = Text(
    "The model is yearly, and leaves out working capital, VAT and refinancing.",
    "연 단위 모형이며 운전자본, 부가가치세, 자금재조달은 반영하지 않습니다.",
)
_PAID_AS_EARNED = Text(
    "No debt reserve or limit on dividends was given, so spare cash is paid out as it is earned. The equity IRR "
    "may be higher than a lender's model shows.",
    "원리금 상환적립금과 배당 제한을 입력하지 않아 남는 현금을 그해에 모두 배당하는 것으로 보았습니다. "
    "자기자본 내부수익률이 금융기관의 재무모델보다 높을 수 있습니다.",
)
_ONE_PATH = Text(
    "What the government pays or takes back is for this one path of demand, and is not its expected cost.",
    "위험분담금, 보전금, 환수금은 입력한 하나의 수요 경로에서의 금액이며, 정부의 기대 부담이 아닙니다.",
)
_FORESIGHT = Text(
    "Sculpted repayment follows this case's actual cash, as if lenders had foreseen it.",
    "현금흐름 연동 상환은 대주단이 실제 현금흐름을 미리 안다고 가정합니다.",
)
_TIMING = Text(
    "Spending {when} of each year moves interest and the equity IRR. The project IRR takes spending and "
    "operation in consecutive years, so it bears no cost of the earlier spending.",
    "건설비를 {when}에 투입하는 것은 건설이자와 자기자본 내부수익률에 반영됩니다. 사업수익률은 건설과 운영을 연 단위로 이어서 "
    "계산하므로 앞당긴 투입 시점을 반영하지 않습니다.",
)
_WHEN = {"start": Text("at the start", "연초"), "middle": Text("in the middle", "연중")}
_TOTALS = (
    (
        Text("Funding", "재원 조달"),
        "total_project_cost equity debt escalation interest_during_construction financing_fees opening_reserve",
    ),
    (
        Text("Over the operating years", "운영기간 합계"),
        "revenue_total operating_cost_total lifecycle_cost_total interest_total tax_total dividends_total "
        "shortfall_total",
    ),
    (
        Text("What the government pays", "정부 부담"),
        "subsidy payments_total guarantee_total top_up_total clawback_total government_total",
    ),
)


def _returns(given: Json, result: Json) -> Text:
    is_real = given["prices"] == "constant" or np.any(given["inflation"])
    project, equity = result["project_irr_real" if is_real else "project_irr_nominal"], result["equity_irr"]
    if project is None:
        words = Text("The project has no rate of return.", "사업수익률은 산정되지 않습니다.")
    elif is_real:
        words = Text(
            "The project returns {project} a year in real terms before tax.",
            "세전 실질 사업수익률은 {project}입니다.",
        )
    else:
        words = Text(
            "The project returns {project} a year in nominal terms before tax.",
            "세전 경상 사업수익률은 {project}입니다.",
        )
    if equity is None:
        words += Text("Its equity has no rate of return.", "자기자본 내부수익률은 산정되지 않습니다.")
    else:
        words += Text(
            "Its equity returns {equity} in nominal terms.", "자기자본 내부수익률(경상)은 {equity}입니다."
        )
    return words.fill(project=percent(project), equity=percent(equity))


def _headline(given: Json, result: Json) -> Text:
    if result["dscr_min"] is None:
        return _returns(given, result)
    cover = Text(
        "Cash is {average} times senior debt service on average, and {lowest} times in the worst year.",
        "선순위 부채상환비율은 평균 {average}배, 최저 {lowest}배입니다.",
    )
    return _returns(given, result) + cover.fill(
        average=number(result["dscr_average"]), lowest=number(result["dscr_min"])
    )


def _findings(given: Json, result: Json) -> Iterator[Text]:
    if total := result.get("government_total"):
        paid = Text(
            "In all the government pays {total} more than it takes back, undiscounted and without counting tax.",
            "정부의 순지출은 모두 {total}입니다(할인 전, 법인세 수입 제외).",
        )
        taken = Text(
            "In all the government takes back {total} more than it pays, undiscounted and without counting tax.",
            "정부의 환수액이 지출보다 모두 {total} 많습니다(할인 전, 법인세 수입 제외).",
        )
        yield (paid if total > 0 else taken).fill(total=money(abs(total), given["unit"]))
    if shortfall := result.get("shortfall_total"):
        yield Text(
            "Shareholders must put in a further {amount} during operation.",
            "출자자는 운영기간 중 {amount}을(를) 추가로 부담해야 합니다.",
        ).fill(amount=money(shortfall, given["unit"]))


def _totals(result: Json) -> Section:
    tables = [
        Table(
            None,
            [title, glossary.AMOUNT],
            [
                [title_at(ProjectResult, (name,)), Number(result[name])]
                for name in names.split()
                if result.get(name)
            ],
        )
        for title, names in _TOTALS
    ]
    return Section(Text("Totals, nominal", "합계(경상가격)"), [table for table in tables if table.rows])


def _notes(given: Json, result: Json) -> Iterator[Text]:
    yield from scheme_notes(given["scheme"])
    if when := _WHEN.get(given["construction_timing"]):
        yield _TIMING.fill(when=when)
    if given["scheme"] or given.get("guaranteed_dscr"):
        yield _ONE_PATH
    if "sculpted" in column(given["debt"], "repayment") and given.get("sculpt_to") != "forecast":
        yield _FORESIGHT
    if (
        result["debt"]
        and not given.get("reserve_months")
        and not any((given.get("dividends") or {}).values())
    ):
        yield _PAID_AS_EARNED
    yield _YEARLY


def report(given: Json, result: Json) -> Report:
    rate = "project_irr_nominal" if result["project_irr_real"] is None else "project_irr_real"
    shared = given["scheme"] or given.get("guaranteed_dscr")
    figures = [rate, *(["project_irr_real_before_sharing"] if shared else []), "equity_irr", "equity_npv"]
    figures += ["dscr_average", "dscr_min", "dscr_min_year", "llcr", "plcr", "equity_share_of_cost"]
    amounts = [
        "total_project_cost",
        "subsidy",
        "annual_lease",
        "guarantee_total",
        "top_up_total",
        "clawback_total",
    ]
    totals = _totals(result)
    return Report(
        headline=_headline(given, result),
        findings=list(_findings(given, result)),
        figures=[name for name in figures if result.get(name) is not None]
        + [name for name in amounts if result.get(name)],
        charts=list(charts(given, result)),
        sections=[totals] if totals.parts else [],
        notes=list(_notes(given, result)),
    )
