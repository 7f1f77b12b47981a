"""What a committee reads about a project: its return, its cash and its cover."""

from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Axis, Bars, Chart, Layer, Line, Marker, Report
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, number, percent

_SIMPLIFIED = Text(
    "The model is yearly. All cash is paid out when earned and shareholders cover any shortfall: there are no "
    "reserve accounts, fees, working capital or legal limits on dividends, so equity IRR may be higher than a "
    "lender's model shows.",
    "연 단위 모형입니다. 현금은 발생한 해에 모두 배당하고 부족액은 출자자가 메웁니다. 적립금, 금융수수료, 운전자본, "
    "법정 배당 제한은 반영하지 않으므로 자기자본 내부수익률이 금융기관의 재무모델보다 높을 수 있습니다.",
)
_ONE_PATH = Text(
    "The guarantee is paid on this one path of demand. For its expected cost, use risk-sharing or demand.",
    "위험분담금은 입력한 하나의 수요 경로에서 지급되는 금액입니다. 기대 부담은 risk-sharing이나 demand로 평가하십시오.",
)
_FORESIGHT = Text(
    "Sculpted repayment follows this case's actual cash, as if lenders had foreseen it.",
    "현금흐름 연동 상환은 대주단이 실제 현금흐름을 미리 안다고 가정합니다.",
)


def _bars(table: list[Json], labels: dict[str, Text]) -> list[Layer]:
    x = column(table, "year")
    return [
        Bars(label, x, column(table, name), stacked=True)
        for name, label in labels.items()
        if any(column(table, name))
    ]


def _charts(result: Json) -> list[Chart]:
    building, years, income = result["construction"], result["years"], result["income_statement"]
    x = column(years, "year")
    uses = {
        "interest": Text("Interest", "이자"),
        "principal": Text("Principal", "원금"),
        "tax": glossary.TAX,
    }
    cash = Line(glossary.OPERATING_CASH, x, column(years, "operating_cash"))
    title = Text("Operating cash against debt service and tax", "영업현금흐름과 원리금·법인세")
    charts = [Chart(title, YEAR_AXIS, AMOUNT_AXIS, [*_bars(years, uses), cash])]
    if result["dscr_min"] is not None:
        cover: list[Layer] = [
            Line(glossary.DSCR, x, column(years, "dscr")),
            Marker(Text("Cash just meets debt service", "상환재원 = 원리금"), y=1),
        ]
        title = Text("Debt service cover", "연도별 부채상환비율")
        charts.append(Chart(title, YEAR_AXIS, Axis(Text("DSCR", "부채상환비율(배)")), cover))
    if result["guarantee_total"] or result["clawback_total"]:
        layers = _bars(income, {"revenue": glossary.REVENUE, "guarantee": glossary.GUARANTEE})
        if result["clawback_total"]:
            layers.append(Line(glossary.CLAWBACK, x, column(income, "clawback")))
        charts.append(
            Chart(Text("Revenue and support", "운영수입과 정부 지원"), YEAR_AXIS, AMOUNT_AXIS, layers)
        )
    timeline = column(building, "year") + x
    paid = [-(amount or 0.0) for amount in column(building, "equity")]
    owed = column(building + result["balance_sheet"], "debt")
    capital: list[Layer] = [
        Bars(glossary.CASH_TO_EQUITY, timeline, paid + column(years, "equity_cash")),
        Line(glossary.DEBT_OUTSTANDING, timeline, owed),
    ]
    title = Text("Shareholders' cash and the debt", "출자자 현금흐름과 차입금 잔액")
    return [*charts, Chart(title, YEAR_AXIS, AMOUNT_AXIS, capital)]


def report(given: Json, result: Json) -> Report:
    if result["project_irr_real"] is None or result["equity_irr"] is None:
        headline = Text(
            "Real return before tax: {real}. Return on equity: {equity}.",
            "세전 실질 사업수익률: {real}, 자기자본 내부수익률: {equity}.",
        )
    else:
        headline = Text(
            "The project earns {real} a year in real terms before tax, and its equity {equity} in nominal terms.",
            "세전 실질 사업수익률은 {real}, 자기자본 내부수익률(경상)은 {equity}입니다.",
        )
    if result["dscr_min"] is not None:
        headline += Text(
            "Cash covers senior debt service {average} times on average, and {lowest} times in the worst year.",
            "선순위 부채상환비율은 평균 {average}배, 최저 {lowest}배입니다.",
        )
    figures = ["project_irr_real", "equity_irr", "equity_npv", "dscr_average", "dscr_min", "llcr"]
    amounts = ["total_project_cost", "subsidy", "guarantee_total", "clawback_total"]
    notes = {
        _SIMPLIFIED: True,
        _ONE_PATH: given["scheme"],
        _FORESIGHT: "sculpted" in column(given["debt"], "repayment"),
    }
    return Report(
        headline=headline.fill(
            real=percent(result["project_irr_real"]),
            equity=percent(result["equity_irr"]),
            average=number(result["dscr_average"]),
            lowest=number(result["dscr_min"]),
        ),
        figures=[name for name in figures if result[name] is not None]
        + [name for name in amounts if result[name]],
        charts=_charts(result),
        notes=[note for note, applies in notes.items() if applies],
    )
