"""What a demand case says. A portfolio says the same of its total."""

from app.kinds.shared.contract import scheme_notes
from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Axis, Bars, Chart, Figure, Report
from app.schema.declaring.results import Json, column
from app.schema.simulation.outputs import fan_chart, histogram_chart
from app.schema.simulation.sentences import chance, is_fixed
from app.schema.words import glossary
from app.schema.words.text import Text, money, percent

_CERTAIN = Text(
    "Nothing is uncertain here: in this one scenario, guarantee payments cost {mean} at present value.",
    "불확실성이 없는 하나의 시나리오이며, 정부 위험분담금의 현재가치는 {mean}입니다.",
)
_NEVER = Text(
    "No draw makes a guarantee payment. That does not rule out one rarer than the draws can show.",
    "위험분담금이 지급된 시행이 없습니다. 다만 시행 횟수로 포착되지 않을 만큼 드문 지급까지 배제하는 것은 아닙니다.",
)
_MEAN = Text(
    "Guarantee payments cost the government a mean of {mean} at present value.",
    "정부 위험분담금의 현재가치는 평균 {mean}입니다.",
)
_TAIL = Text(
    "The 95th percentile is {p95}: one future in twenty costs more.",
    "95백분위수는 {p95}이며, 스무 번에 한 번은 이보다 큽니다.",
)
_PERCENTILE = Text("The 95th percentile is {p95}.", "95백분위수는 {p95}입니다.")
_SELDOM = Text("Only {chance} of the draws pay anything.", "지급이 생긴 시행은 전체의 {chance}뿐입니다.")
_ADJUSTED = Text(
    "The draws are risk-adjusted, so the mean is a value, and their shares and percentiles are no real chances.",
    "위험조정된 시행이므로 평균은 가치평가액이며, 시행의 비율과 백분위수는 실제 확률이 아닙니다.",
)


def is_adjusted(*demands: Json) -> bool:
    return any(demand["risk_premium"] for demand in demands)


def cost_sentence(paid: Json, unit: str | None, *demands: Json) -> Text:
    """`paid` is the guarantee's stored output, and `demands` are the stored `demand` of its contracts."""
    if not any(demand["forecast_error"] or demand["annual_volatility"] for demand in demands):
        words = _CERTAIN
    elif not paid["max"]:
        words = _NEVER
    elif not paid["p95"]:
        words = _MEAN + _SELDOM
    else:
        words = _MEAN + (_PERCENTILE if is_adjusted(*demands) or paid["p95"] >= paid["p99"] else _TAIL)
    return (words + _ADJUSTED if is_adjusted(*demands) else words).fill(
        mean=money(paid["mean"], unit),
        p95=money(paid["p95"], unit),
        chance=chance(paid["probability_above_zero"] or 0),
    )


def _marked(label: Text, adjusted: bool) -> Text:
    return label + Text("(risk-adjusted)", "(위험조정)") if adjusted else label


def payment_figures(outputs: Json, unit: str | None, *, adjusted: bool = False) -> list[Figure]:
    paid = outputs["guarantee_value"]
    any_payment = _marked(Text("Chance of any payment", "지급이 생길 확률"), adjusted)
    return [
        Figure(Text("Mean cost", "평균 부담"), money(paid["mean"], unit)),
        Figure(_marked(glossary.MEDIAN, adjusted), money(paid["p50"], unit)),
        Figure(_marked(glossary.PERCENTILE_95, adjusted), money(paid["p95"], unit)),
        Figure(any_payment, chance(paid["probability_above_zero"] or 0)),
        Figure(
            Text("Mean cost after clawback", "환수 후 평균 순부담"), money(outputs["net_value"]["mean"], unit)
        ),
        Figure(Text("Standard error of the mean", "평균의 표준오차"), money(paid["standard_error"], unit)),
    ]


def _contrast(given: Json, result: Json) -> Text:
    demand, unit = given["demand"], given["unit"]
    words = Text(
        "At the same rate and volatility, the option formula values this guarantee at {formula}, against a mean "
        "of {mean} here. The formula assumes an unbiased forecast and cannot show a bad decade.",
        "같은 할인율과 변동성으로 옵션 공식을 적용하면 {formula}이고, 이 분석의 평균은 {mean}입니다. 옵션 공식은 "
        "예측에 편의가 없다고 보며 장기간의 수요 부진을 나타내지 못합니다.",
    )
    if demand["ramp_up"] or demand["risk_premium"]:
        words += Text(
            "Here demand averages {bias} of its forecast, before any ramp-up or risk premium.",
            "이 분석의 수요는 초기 수요 실현율과 위험 프리미엄을 반영하기 전에 평균적으로 추정치의 {bias}입니다.",
        )
    else:
        words += Text(
            "Here demand averages {bias} of its forecast.",
            "이 분석의 수요는 평균적으로 추정치의 {bias}입니다.",
        )
    if demand["forecast_error"]:
        words += Text("A miss lasts for the whole concession.", "예측오차는 운영기간 내내 지속됩니다.")
    words += Text(
        "Bias and error are assumptions: estimate them from like projects.",
        "실적 비율과 예측오차는 가정이므로 유사 사업의 실적으로 추정하십시오.",
    )
    return words.fill(
        formula=money(result["risk_sharing_value"], unit),
        mean=money(result["outputs"]["guarantee_value"]["mean"], unit),
        bias=percent(demand["bias"], 1),
    )


def report(given: Json, result: Json) -> Report:
    paid, years, unit = result["outputs"]["guarantee_value"], result["years"], given["unit"]
    adjusted = is_adjusted(given["demand"])
    yearly = _marked(Text("Yearly payments, undiscounted", "연도별 지급액(할인 전)"), adjusted)
    charts = [fan_chart(yearly, years, "guarantee", AMOUNT_AXIS)]
    if not is_fixed(paid):
        charts += [
            histogram_chart(_marked(glossary.GUARANTEE_VALUE, adjusted), paid),
            Chart(
                _marked(Text("Chance of a payment by year", "연도별 지급 확률"), adjusted),
                YEAR_AXIS,
                Axis(glossary.PROBABILITY, "percent"),
                [Bars(None, column(years, "year"), column(years, "probability_of_payment"))],
            ),
        ]
    return Report(
        headline=cost_sentence(paid, unit, given["demand"]),
        figures=[*payment_figures(result["outputs"], unit, adjusted=adjusted), "risk_sharing_value"],
        charts=charts,
        notes=[_contrast(given, result), *scheme_notes(given["scheme"])],
    )
