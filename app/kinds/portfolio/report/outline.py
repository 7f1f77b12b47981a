"""The report on a whole budget, and its brief."""

from collections.abc import Iterator
from dataclasses import replace

from app.kinds.portfolio.items import PAYMENTS
from app.kinds.portfolio.report.answer import StoredBudget, figures, findings, headline
from app.kinds.portfolio.report.guarantees import correlation_notes, guarantees_report
from app.kinds.portfolio.report.tables import by_year, headed, projection_table, totals_table, yearly_table
from app.kinds.portfolio.request import LABELS
from app.kinds.portfolio.result import CEILING, COMMITTED
from app.schema.declaring.report import (
    AMOUNT_AXIS,
    YEAR_AXIS,
    Bars,
    Brief,
    Chart,
    Layer,
    Line,
    Report,
    Section,
    Table,
)
from app.schema.declaring.results import Json, column
from app.schema.simulation.outputs import fan_chart, histogram_chart
from app.schema.simulation.sentences import is_fixed
from app.schema.words.text import Text

_CHARTED, _IN_BRIEF = 7, 7
_OF_A_BUDGET = ("commitments", "concessions", "from_year", "ceiling_share")
_ASSUMPTIONS = (
    *("discount_rate", "base_year", "from_year", "correlation"),
    *("yearly_ceiling", "ceiling_share", "ceiling_base", "ceiling_base_growth"),
)
_BY = {"ministry": Text("By ministry", "부처별"), "group": Text("By type of facility", "시설 유형별")}
_PROJECTION = Text("Projection of government payments", "정부지급금 추계")
_BY_BOTH = Text("By ministry and type of facility", "부처별·시설 유형별")
_ALL_PAID = Text("All payments by year", "연도별 지급 총액")
_SCOPE = Text(
    "Lease and availability payments as contracted, nominal, by the headings of article 24-2 of the PPP Act. "
    "Construction subsidies, guarantees and termination payments are not in them.",
    "민간투자법 제24조의2의 구분에 따른 협약상 정부지급금(시설임대료와 운영비, 경상가격)입니다. 건설보조금, "
    "위험분담금, 해지시지급금은 들어 있지 않습니다.",
)
_GROSS = Text(
    "Nominal and undiscounted, before clawback and takeover income. What is committed includes construction "
    "subsidies.",
    "할인하지 않은 경상가격이며, 환수금과 인수 후 순수입을 빼기 전의 금액입니다. 확정 지급액에는 건설보조금이 들어 "
    "있습니다.",
)
_PERCENTILES = Text(
    "Percentiles do not add up over years or ministries. A termination is large and rare, so a year's 95th "
    "percentile shows none where its chance in that year is under 5%.",
    "백분위수는 연도별이나 부처별로 더할 수 없습니다. 해지시지급금은 드물고 크기 때문에, 그해 부도 확률이 5% 미만이면 "
    "95백분위수에 나타나지 않습니다.",
)
_AS_GIVEN = Text(
    "Commitments are summed as given. Future rate resets, deductions and new projects count only if they are in "
    "those amounts.",
    "확정 지급 사업은 입력한 금액을 그대로 합산했습니다. 앞으로의 수익률 조정, 성과 차감, 신규 사업은 입력액에 들어 "
    "있는 만큼만 반영됩니다.",
)
_PAST = Text(
    "Amounts before {year} are left out. Demand is still drawn from each project's opening, and does not learn "
    "from its record since: put that into its forecast.",
    "{year}년 전의 금액은 제외했습니다. 운영 중인 사업의 수요도 운영 개시 시점부터 추출하며 그동안의 실적은 반영하지 "
    "않으므로, 실적은 추정 운영수입에 반영하십시오.",
)


def report(given: Json, result: Json) -> Report:
    if any(given.get(name) not in (None, []) for name in _OF_A_BUDGET) or any(
        map(result.get, LABELS.values())
    ):
        return _budget_report(StoredBudget(given, result))
    return guarantees_report(given, result)


def _labels(budget: StoredBudget) -> list[str]:
    return [field for field, table in LABELS.items() if budget.result[table]]


def _projected_by(budget: StoredBudget, most: int | None = None) -> list[Table]:
    projection, span = budget.result["projection"], budget.span
    return [
        totals_table(_BY[field], field, headed(by_year(projection, field, "payments", span), most), span)
        for field in _labels(budget) or ["ministry"]
    ]


def _projection(budget: StoredBudget, *, sheet: bool = False) -> list[Table]:
    if not budget.result["projection"]:
        return []
    tables = _projected_by(budget)
    if len(tables) > 1:
        tables.insert(0, projection_table(_BY_BOTH, budget.result["projection"], budget.span, sheet=sheet))
    return tables


def _all_paid(budget: StoredBudget) -> Iterator[Table]:
    result, span = budget.result, budget.span
    yield yearly_table(None, result["years"], uncertain=budget.departs)
    for field in _labels(budget) if budget.departs else ():
        if means := by_year(result[LABELS[field]], "name", "payment_mean", span):
            title = Text("{by}: mean of all payments", "{by} 평균 지급 총액").fill(by=_BY[field])
            yield totals_table(title, field, headed(means), span)


def _charts(budget: StoredBudget) -> Iterator[Chart]:
    years, x = budget.result["years"], column(budget.result["years"], "year")
    lines: list[Layer] = []
    if years[0]["ceiling"] is not None:
        lines.append(Line(CEILING, x, column(years, "ceiling"), dashed=True))
    if is_fixed(budget.cost):
        yield Chart(_ALL_PAID, YEAR_AXIS, AMOUNT_AXIS, [Bars(None, x, column(years, "payment_mean")), *lines])
    else:
        fan = fan_chart(_ALL_PAID, years, "payment", AMOUNT_AXIS)
        # The median mostly lies on what is committed, which takes its place.
        yield replace(fan, layers=[*fan.layers[:-1], Line(COMMITTED, x, column(years, "committed")), *lines])
    for field in _labels(budget) if budget.result["projection"] else ():
        rows = headed(by_year(budget.result["projection"], field, "payments", budget.span), _CHARTED)
        bars = [Bars(name, list(budget.span), amounts, stacked=True) for name, amounts in rows]
        title = Text("{by}: {payments}", "{by} {payments}").fill(by=_BY[field], payments=PAYMENTS)
        yield Chart(title, YEAR_AXIS, AMOUNT_AXIS, bars)
    if not is_fixed(budget.cost):
        yield histogram_chart(Text("Whole cost at present value", "총부담의 현재가치"), budget.cost)


def _notes(budget: StoredBudget) -> Iterator[Text]:
    given = budget.given
    if budget.may_fail and not is_fixed(budget.cost):
        yield _PERCENTILES
    yield from correlation_notes(given, budget.demands)
    opened = [own.get("project", own)["first_year"] for own in given["contracts"] + given["concessions"]]
    if given["from_year"] and any(year < given["from_year"] for year in opened):
        yield _PAST.fill(year=given["from_year"])
    if given["commitments"]:
        yield _AS_GIVEN


def _sections(*sections: tuple[Text, Text, list[Table]]) -> list[Section]:
    return [Section(title, [scope, *tables]) for title, scope, tables in sections if tables]


def _budget_report(budget: StoredBudget) -> Report:
    projection, paid, fixed = _projection(budget), list(_all_paid(budget)), is_fixed(budget.cost)
    title = Text("{title}, {period}", "{title}({period})").fill(title=_PROJECTION, period=budget.period)
    briefly = _projected_by(budget, _IN_BRIEF) if projection else []
    # The brief leaves out a table that would only repeat the projection.
    differs = (
        budget.given["concessions"] or budget.departs or budget.result["years"][0]["ceiling"] is not None
    )
    near = (
        [yearly_table(None, budget.projected, uncertain=budget.departs)]
        if differs and budget.projected
        else []
    )
    return Report(
        headline=headline(budget),
        findings=list(findings(budget)),
        figures=list(figures(budget)),
        charts=list(_charts(budget)),
        sections=_sections((title, _SCOPE, projection), (_ALL_PAID, _GROSS, paid)),
        sheets=_sections((_PROJECTION, _SCOPE, _projection(budget, sheet=True))),
        notes=list(_notes(budget)),
        tables=[*([] if fixed else ["outputs"]), "contracts", "concessions", "commitments"],
        brief=Brief(
            sections=_sections((title, _SCOPE, briefly), (_ALL_PAID, _GROSS, near)),
            assumptions=[*_ASSUMPTIONS, *([] if fixed else ["draws", "seed"])],
        ),
    )
