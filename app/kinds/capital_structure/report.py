"""The best funding, the trade behind it, and how it moves with the weights and with demand."""

from app.kinds.project.request import Project
from app.kinds.shared.contract import scheme_notes
from app.schema.declaring.report import Axis, Bars, Chart, Figure, Layer, Line, Marker, Points, Report
from app.schema.declaring.results import Json, column
from app.schema.fields.shapes import format_at, title_at
from app.schema.words import glossary
from app.schema.words.refusals import split_path
from app.schema.words.text import Text, number, percent, shown

_EQUITY = Axis(glossary.EQUITY_RATIO, "percent")
_IRR = Axis(glossary.EQUITY_IRR, "percent")
_DSCR = Axis(glossary.AVERAGE_DSCR)
_UTILITY = Axis(glossary.UTILITY)
_BEST = Text("Best", "최적점")
_NOTE = Text(
    "The answer follows the weight and the bounds, which are judgements. An average DSCR can hide a weak year: "
    "read the lowest too, or set dscr.floor.",
    "결과는 판단으로 정한 가중치와 기준값에 좌우됩니다. 평균 부채상환비율은 취약한 해를 가릴 수 있으므로 최저값을 "
    "함께 보거나 연도별 하한(dscr.floor)을 지정하십시오.",
)
_SEARCHED = Text(
    "A genetic search cannot prove that nothing better exists. More runs make that less likely.",
    "유전 알고리즘은 더 나은 해가 없음을 보장하지 않습니다. 반복 횟수를 늘리면 놓칠 가능성이 줄어듭니다.",
)


def _charts(given: Json, result: Json) -> list[Chart]:
    def series(table: str, x: str, y: str) -> tuple[list[float], list[float]]:
        return column(result[table], x), column(result[table], y)

    def marked(label: Text, point: Json, x: str, y: str) -> Points:
        return Points(label, [point[x]], [point[y]])

    plane = ("dscr_average", "equity_irr")
    trade: list[Layer] = [
        Line(Text("As the equity ratio varies", "자기자본비율에 따른 변화"), *series("frontier", *plane)),
        marked(_BEST, result, *plane),
        marked(glossary.AS_PROPOSED, result["proposed"], *plane),
        Marker(Text("Required IRR", "요구 수익률"), y=given["irr"]["required"]),
        Marker(glossary.MINIMUM_IRR, y=given["irr"]["minimum"]),
    ]
    if result["pareto_front"]:
        trade.insert(0, Line(glossary.PARETO_FRONT, *series("pareto_front", *plane), dashed=True))
    utility: list[Layer] = [
        Line(Text("Weighted", "가중 합계"), *series("frontier", "equity_ratio", "utility")),
        Line(
            Text("Of the IRR", "수익률 효용"), *series("frontier", "equity_ratio", "irr_utility"), dashed=True
        ),
        Line(
            Text("Of the DSCR", "상환능력 효용"),
            *series("frontier", "equity_ratio", "dscr_utility"),
            dashed=True,
        ),
        marked(_BEST, result, "equity_ratio", "utility"),
    ]
    charts = [
        Chart(Text("Return against cover", "수익률과 상환능력의 상충관계"), _DSCR, _IRR, trade),
        Chart(Text("Utility by equity ratio", "자기자본비율별 효용"), _EQUITY, _UTILITY, utility),
        Chart(
            Text("The best equity ratio for each weight", "가중치별 최적 자기자본비율"),
            Axis(glossary.WEIGHT_ON_IRR, "percent"),
            _EQUITY,
            [
                Points(
                    Text("Best equity ratio", "최적 자기자본비율"),
                    *series("weights", "irr_weight", "equity_ratio"),
                ),
                Marker(Text("Weight used", "적용 가중치"), x=given["irr_weight"]),
            ],
        ),
    ]
    if scenarios := result["scenarios"]:
        layers: list[Layer] = [
            Bars(_IRR.label, column(scenarios, "name"), column(scenarios, "equity_irr")),
            Marker(glossary.MINIMUM_IRR, y=given["irr"]["minimum"]),
        ]
        title = Text("Equity IRR at each scenario's optimum", "시나리오별 최적 구조의 자기자본 내부수익률")
        charts.append(Chart(title, Axis(""), _IRR, layers))
    return charts


def report(given: Json, result: Json) -> Report:
    if result["feasible"]:
        headline = Text(
            "The best equity ratio is {ratio} of private spending.",
            "최적 자기자본비율은 {ratio}(건설이자 제외 민간 지출 대비)입니다.",
        )
    elif not any(column(result["frontier"], "utility")):
        headline = Text(
            "No funding in the range meets the minimums, and utility is 0 throughout. The figures are for an equity "
            "ratio of {ratio}.",
            "탐색 범위 안에 최소 기준을 충족하는 자본구조가 없고 효용도 모두 0입니다. 아래 수치는 자기자본비율 {ratio} 기준입니다.",
        )
    else:
        headline = Text(
            "No funding in the range meets the minimums. Utility is highest at an equity ratio of {ratio}.",
            "탐색 범위 안에 최소 기준을 충족하는 자본구조가 없습니다. 효용은 자기자본비율 {ratio}에서 가장 높습니다.",
        )
    if result["equity_irr"] is not None and result["dscr_average"] is not None:
        headline += Text(
            "Equity then returns {irr}, and the average DSCR is {dscr}.",
            "이때 자기자본 내부수익률은 {irr}, 평균 부채상환비율은 {dscr}배입니다.",
        )
    terms = []
    for path, value in result["variables"].items():
        keys = split_path(path)
        loan = given["project"]["debt"][keys[1]]["name"] or f"debt.{keys[1]}"
        label = Text("{term} ({loan})", "{term}({loan})").fill(term=title_at(Project, keys), loan=loan)
        terms.append(Figure(label, shown(value, format_at(Project, keys), None)))
    return Report(
        headline=headline.fill(
            ratio=percent(result["equity_ratio"]),
            irr=percent(result["equity_irr"]),
            dscr=number(result["dscr_average"]),
        ),
        figures=["equity_ratio", *terms, "equity_irr", "dscr_average", "dscr_min", "utility", "feasible"],
        charts=_charts(given, result),
        notes=[
            _NOTE,
            *([_SEARCHED] if result["solver"] == "nsga2" else []),
            *scheme_notes(given["project"]["scheme"]),
        ],
    )
