"""The report on a concession under tariff and volume risk."""

from app.schema.declaring.report import YEAR_AXIS, Axis, Bars, Chart, Figure, Report
from app.schema.declaring.results import Json, column
from app.schema.simulation.outputs import fan_chart, histogram_chart
from app.schema.words import glossary
from app.schema.words.text import Text, money, percent

_CHOICES = {
    "expand": (glossary.EXPAND, "probability_of_expanding"),
    "abandon": (glossary.ABANDON, "probability_of_abandoning"),
}
_LEVERAGE = Text(
    "Costs do not move with the tariff, so the NPV can be far more volatile than it is. Give real-options the "
    "project's volatility, not the tariff's.",
    "비용은 요금과 함께 움직이지 않으므로 순현재가치의 변동성은 요금의 변동성보다 훨씬 클 수 있습니다. 실물옵션(real-options)에는 "
    "요금이 아닌 사업가치의 변동성을 입력하십시오.",
)
_POLICY = Text(
    "One choice may be made, at the end of any year but the last. The rule for making it is fitted on separate "
    "paths, so the option value errs low. It is discounted at the one discount rate: for a market-consistent "
    "value, use the risk-free rate and take a risk premium from the growth.",
    "선택은 마지막 해를 뺀 매년 말에 한 번만 할 수 있습니다. 행사 규칙을 별도의 경로에서 추정하므로 옵션가치는 "
    "다소 낮게 나옵니다. 옵션도 같은 할인율로 할인하므로, 시장가치에 맞추려면 무위험이자율을 쓰고 상승률에서 "
    "위험프리미엄을 빼십시오.",
)


def report(given: Json, result: Json) -> Report:
    outputs, years, unit = result["outputs"], result["years"], given["unit"]
    npv, added = outputs["npv"], outputs["option_value"]
    loss = percent(npv["probability_below_zero"], 1)
    headline = Text(
        "The NPV has a mean of {mean}, and a {loss} chance of being negative.",
        "순현재가치는 평균 {mean}이며, 0보다 작을 확률은 {loss}입니다.",
    ).fill(mean=money(npv["mean"], unit), loss=loss)
    figures: list[str | Figure] = [
        Figure(Text("Mean NPV", "평균 순현재가치"), money(npv["mean"], unit)),
        Figure(Text("NPV, 5th percentile", "순현재가치 5백분위수"), money(npv["p5"], unit)),
        Figure(Text("Chance of a loss", "손실 확률"), loss),
        "project_volatility",
    ]
    charts = [
        fan_chart(Text("The tariff", "요금 전망"), years, "tariff", Axis(glossary.TARIFF)),
        histogram_chart(Text("NPV without options", "옵션 반영 전 순현재가치"), npv),
    ]
    if added is None:
        return Report(headline=headline, figures=figures, charts=charts, notes=[_LEVERAGE])
    headline += Text("Its options add {added}.", "옵션가치는 {added}입니다.").fill(
        added=money(added["mean"], unit)
    )
    figures += [
        Figure(glossary.OPTION_VALUE, money(added["mean"], unit)),
        Figure(
            Text("Standard error of the option value", "옵션가치의 표준오차"),
            money(added["standard_error"], unit),
        ),
        Figure(glossary.EXPANDED_NPV, money(outputs["expanded_npv"]["mean"], unit)),
    ]
    bars = [
        Bars(label, column(years, "year"), column(years, chances), stacked=True)
        for name, (label, chances) in _CHOICES.items()
        if given[name]
    ]
    charts += [
        histogram_chart(Text("NPV with options", "옵션 반영 후 순현재가치"), outputs["expanded_npv"]),
        Chart(
            Text("When the choice is made", "연도별 옵션 행사 확률"),
            YEAR_AXIS,
            Axis(glossary.PROBABILITY, "percent"),
            bars,
        ),
    ]
    return Report(headline=headline, figures=figures, charts=charts, notes=[_POLICY, _LEVERAGE])
