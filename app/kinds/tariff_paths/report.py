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
    "Costs do not move with the tariff, so the NPV can be far more volatile than it is, and can turn negative. "
    "Value this project's options here, not in real-options, whose project value never falls below zero.",
    "비용은 요금과 함께 움직이지 않으므로 순현재가치는 요금보다 훨씬 크게 변동하고 음수가 될 수도 있습니다. 실물옵션 "
    "가치 평가(이항격자)는 사업가치가 0 아래로 내려가지 않는다고 보므로, 이 사업의 옵션은 이 분석에서 평가하십시오.",
)
_WALK_AWAY = Text(
    'For the right to walk away for nothing, add "abandon": {"salvage": 0}.',
    "대가 없이 철수할 권리의 가치는 포기옵션의 잔존가치에 0을 입력하면 구할 수 있습니다.",
)
_POLICY = Text(
    "One choice may be made, at the end of any year but the last. The rule for making it is fitted on separate "
    "paths, so the option value errs low. It is discounted at the one discount rate: for a market-consistent "
    "value, use the risk-free rate and take a risk premium from the growth.",
    "선택은 마지막 해를 뺀 매년 말에 한 번만 할 수 있습니다. 행사 규칙을 별도의 경로에서 추정하므로 옵션가치는 "
    "다소 낮게 나옵니다. 옵션도 같은 할인율로 할인하므로, 시장가치에 맞추려면 무위험이자율을 쓰고 상승률에서 "
    "위험프리미엄을 빼십시오.",
)


def _npv_words(npv: Json, given: Json) -> Text:
    if not given["tariff_volatility"] and not given["volume_volatility"]:
        return Text(
            "Nothing is uncertain, and the NPV is {mean}.",
            "불확실한 변수가 없으며, 순현재가치는 {mean}입니다.",
        )
    if npv["probability_below_zero"] == 0:
        return Text(
            "The NPV has a mean of {mean}, and is negative in none of the {draws:,} draws.",
            "순현재가치는 평균 {mean}이며, {draws:,}회의 시행 중 0보다 작은 경우는 없었습니다.",
        )
    return Text(
        "The NPV has a mean of {mean}, and a {loss} chance of being negative.",
        "순현재가치는 평균 {mean}이며, 0보다 작을 확률은 {loss}입니다.",
    )


def report(given: Json, result: Json) -> Report:
    outputs, years, unit = result["outputs"], result["years"], given["unit"]
    npv, added = outputs["npv"], outputs["option_value"]
    chance = npv["probability_below_zero"]
    loss = percent(chance, 3 if chance and min(chance, 1 - chance) < 0.001 and chance < 1 else 1)
    headline = _npv_words(npv, given).fill(mean=money(npv["mean"], unit), loss=loss, draws=given["draws"])
    advice = _LEVERAGE + _WALK_AWAY if not given["abandon"] and len(years) > 1 else _LEVERAGE
    notes = [advice] if given["tariff_volatility"] or given["volume_volatility"] else []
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
        return Report(headline=headline, figures=figures, charts=charts, notes=notes)
    words = Text("Its options add {added}.", "옵션가치는 {added}입니다.")
    if added["mean"] and added["mean"] < 2 * (added["standard_error"] or 0):
        words = Text(
            "What its options add, {added}, cannot be told from zero with this many draws.",
            "옵션가치의 추정치는 {added}이지만, 이 시행 횟수로는 0과 구별되지 않습니다.",
        )
    headline += words.fill(added=money(added["mean"], unit))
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
    return Report(headline=headline, figures=figures, charts=charts, notes=[_POLICY, *notes])
