"""The report of a factor regression."""

from app.kinds.cost_of_capital.request import in_order
from app.schema.declaring.report import Axis, Chart, Figure, Layer, Line, Marker, Points, Report, Spans
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, number, percent

_MOST_POINTS = 500
_BETA = Axis(glossary.BETA)


def _thinned(items: list[Json]) -> list[Json]:
    return items[:: max(1, -(-len(items) // _MOST_POINTS))]


def _rolling_charts(result: Json, window: int) -> list[Chart]:
    table = _thinned(result["rolling"])
    x, axis = column(table, "last"), Axis(Text("Last period of the window", "구간의 끝 기간"), "count")
    betas = [Line(name, x, [row["betas"][name] for row in table]) for name in in_order(result["betas"])]
    fit: list[Layer] = [
        Line(Text("Each window", "구간별"), x, column(table, "r_squared")),
        Marker(Text("Whole sample", "전체 기간"), y=result["r_squared"]),
    ]
    title = Text("Betas over a rolling {window} periods", "롤링 베타({window}기간)").fill(window=window)
    return [
        Chart(title, axis, _BETA, betas),
        Chart(Text("Rolling R²", "롤링 결정계수"), axis, Axis(Text("R²", "결정계수"), span=(0, 1)), fit),
    ]


def _betas_chart(result: Json) -> Chart:
    terms = result["coefficients"][1:]
    low, high = ([row["estimate"] + side * row["standard_error"] for row in terms] for side in (-2, 2))
    title = Text("Each beta, give or take two standard errors", "요인별 베타의 범위(±2 표준오차)")
    return Chart(title, _BETA, Axis(""), [Spans(None, column(terms, "term"), low, high), Marker(None, x=0)])


def _scatter(given: Json, result: Json) -> Chart:
    """Of returns as given: the fitted line is left out where a risk-free series was taken from them."""
    name = result["market_factor"]
    pairs = _thinned(
        [{"x": x, "y": y} for x, y in zip(given["factors"][name], given["returns"], strict=True)]
    )
    layers: list[Layer] = [Points(Text("Observations", "관측치"), column(pairs, "x"), column(pairs, "y"))]
    if given["risk_free_returns"] is None:
        fit, ends = result["one_factor"] or result, [min(given["factors"][name]), max(given["factors"][name])]
        line = [fit["alpha"] + fit["betas"][name] * x for x in ends]
        layers.append(Line(Text("Fitted line", "회귀선"), ends, line))
    title = Text("Returns against {name}", "{name} 대비 수익률").fill(name=name)
    return Chart(title, Axis(name, "percent"), Axis(Text("Return", "수익률"), "percent"), layers)


def report(given: Json, result: Json) -> Report:
    names, market = in_order(result["betas"]), result["market_factor"]
    first = names[0] if market is None else market
    headline = Text(
        "The beta on {name} is {beta}, and the fit explains {share} of the variance.",
        "{name}에 대한 베타는 {beta}이며, 모형의 설명력은 {share}입니다.",
    ).fill(name=first, beta=number(result["betas"][first]), share=percent(result["r_squared"], 1))
    beta = Text("Beta: {name}", "베타: {name}")
    figures: list[str | Figure] = [
        Figure(beta.fill(name=name), number(result["betas"][name])) for name in names[:3]
    ]
    figures.append("adjusted_r_squared")
    if result["cost_of_equity"] is None:
        figures.append("observations")
    else:
        headline += Text(
            "It implies a cost of equity of {cost} a year.", "자기자본비용은 연 {cost}로 추정됩니다."
        ).fill(cost=percent(result["cost_of_equity"]))
        figures.append("cost_of_equity")
        if capm := result["one_factor"]:
            label = Text("Cost of equity by CAPM", "CAPM 자기자본비용")
            figures.append(Figure(label, percent(capm["cost_of_equity"])))
    charts = _rolling_charts(result, given["window"]) if len(result["rolling"]) > 1 else []
    if len(names) > 1:
        charts.append(_betas_chart(result))
    if market is not None:
        charts.append(_scatter(given, result))
    note = Text(
        "Standard errors assume independent residuals of one variance. A premium is a past mean, which even "
        "twenty years of data fix only to a few percentage points.",
        "표준오차는 잔차가 서로 독립이고 분산이 같다고 가정한 값입니다. 프리미엄은 과거 평균이므로 20년 치 자료로도 "
        "몇 %p의 오차가 있습니다.",
    )
    return Report(headline=headline, figures=figures, charts=charts, notes=[note])
