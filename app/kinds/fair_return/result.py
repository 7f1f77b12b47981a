"""What a fair-return simulation gives, and its report."""

from dataclasses import replace
from typing import Annotated

from app.kinds.risk_premium import SURVEY_NOTE
from app.kinds.shared.fields import EquityRatioResult
from app.kinds.shared.risk_register import group_title
from app.kinds.shared.working import WorkingSteps, build_up_chart
from app.schema.declaring.report import Axis, Band, Chart, Figure, Line, Marker, Report, Words
from app.schema.declaring.results import Json, Percent, Ratio, Result, column
from app.schema.fields.types import about, about_term
from app.schema.simulation.outputs import Output, histogram_chart
from app.schema.words import glossary
from app.schema.words.text import Text, percent
from engine.rates.fitting import Family


class FairReturnOutputs(Result):
    investor_return: Annotated[Output, about_term(glossary.INVESTORS_RETURN)]


class FittedSeries(Result):
    series: Annotated[str, about_term(glossary.SERIES_NAME)]
    distribution: Annotated[Family, about_term(glossary.DISTRIBUTION)]
    parameters: Annotated[str, about("Parameters", "모수")]
    mean: Annotated[
        Percent,
        about_term(
            glossary.MEAN, Text("Of the distribution, as a yearly rate.", "적합한 분포의 평균(연율)입니다.")
        ),
    ]
    std: Annotated[Percent, about_term(glossary.STANDARD_DEVIATION)]
    ks_p_value: Annotated[Ratio, about_term(glossary.KS_P)]


class SeriesCorrelation(Result):
    first: Annotated[str, about_term(glossary.SERIES_NAME)]
    second: Annotated[str, about("With", "상대 변수")]
    correlation: Annotated[
        Ratio, about_term(glossary.CORRELATION, Text("Of normal scores.", "정규점수의 상관계수입니다."))
    ]


class GroupPremiums(Result):
    group: Annotated[str, about_term(glossary.RISK_GROUP)]
    importance: Annotated[Ratio, about_term(glossary.IMPORTANCE)]
    premium_low: Annotated[Percent, about("Premium, low", "위험프리미엄(하한)")]
    premium_high: Annotated[Percent, about("Premium, high", "위험프리미엄(상한)")]
    included: Annotated[bool, about_term(glossary.COUNTED)]


class WaccAtGearing(Result):
    equity_ratio: EquityRatioResult
    wacc_low: Annotated[Percent, about("WACC, low", "가중평균 수익률(하한)")]
    wacc_high: Annotated[Percent, about("WACC, high", "가중평균 수익률(상한)")]
    spread_low: Annotated[Percent, about("Over the risk-free rate, low", "가산율(하한)")]
    spread_high: Annotated[Percent, about("Over the risk-free rate, high", "가산율(상한)")]


class FairReturnResult(Result):
    """Low and high come from the smaller and the larger of the two gaps."""

    fair_return_low: Annotated[
        Percent,
        about(
            "Fair return, low",
            "적정 수익률(하한)",
            Text(
                "The nominal WACC at the stated equity ratio.",
                "입력한 자기자본비율에서의 경상 가중평균 수익률입니다.",
            ),
        ),
    ]
    fair_return_high: Annotated[Percent, about("Fair return, high", "적정 수익률(상한)")]
    real_fair_return_low: Annotated[
        Percent,
        about(
            "Real fair return, low",
            "실질 적정 수익률(하한)",
            Text(
                "At the planned inflation.",
                "계획 물가상승률로 환산합니다. 물가상승률이 0이면 산정하지 않습니다.",
            ),
        ),
    ]
    real_fair_return_high: Annotated[Percent, about("Real fair return, high", "실질 적정 수익률(상한)")]
    equity_ratio: EquityRatioResult
    base_return: Annotated[Percent, about("Return as planned", "기준 수익률")]
    gap_to_mean: Annotated[Percent, about("Planned less mean return", "기준 수익률 − 평균")]
    gap_to_median: Annotated[Percent, about("Planned less median return", "기준 수익률 − 중앙값")]
    financial_premium_low: Annotated[Percent, about("Financial premium, low", "재무위험 프리미엄(하한)")]
    financial_premium_high: Annotated[Percent, about("Financial premium, high", "재무위험 프리미엄(상한)")]
    risk_premium_low: Annotated[Percent, about("Risk premium, low", "위험프리미엄(하한)")]
    risk_premium_high: Annotated[Percent, about("Risk premium, high", "위험프리미엄(상한)")]
    cost_of_equity_low: Annotated[Percent, about("Cost of equity, low", "자기자본비용(하한)")]
    cost_of_equity_high: Annotated[Percent, about("Cost of equity, high", "자기자본비용(상한)")]
    waccs: Annotated[list[WaccAtGearing], about("By equity ratio", "자기자본비율별 적정 수익률")]
    groups: Annotated[list[GroupPremiums], about("By risk group", "위험 그룹별 프리미엄")]
    laws: Annotated[list[FittedSeries], about_term(glossary.FITTED_LAWS)]
    correlations: Annotated[list[SeriesCorrelation], about("Correlations used", "적용 상관계수")]
    steps: WorkingSteps
    outputs: Annotated[FairReturnOutputs, about("Simulated return", "수익률 분포")]


_METHOD_NOTE = Text(
    "The premium rests on a small gap between the planned and the simulated return, multiplied several times. "
    "It changes with the laws fitted, so treat the range as one input to a negotiation. Each draw holds its "
    "rates and inflation for the whole concession, and the beta is an assumption.",
    "프리미엄은 기준 수익률과 시뮬레이션 수익률의 작은 차이를 몇 배로 환산한 값입니다. 적용한 분포에 따라 달라지므로 "
    "협상의 참고 자료 중 하나로만 쓰십시오. 각 시행의 금리와 물가상승률은 사업기간 내내 유지된다고 보았으며, 베타는 "
    "가정한 값입니다.",
)


def _range(result: Json, name: str) -> Text:
    ends = {end: percent(result[f"{name}_{end}"]) for end in ("low", "high")}
    return (
        ends["low"] if ends["low"] == ends["high"] else Text("{low} to {high}", "{low}~{high}").fill(**ends)
    )


def _charts(result: Json) -> list[Chart]:
    table = sorted(result["waccs"], key=lambda row: row["equity_ratio"])
    x, low, high = (column(table, name) for name in ("equity_ratio", "wacc_low", "wacc_high"))
    fair, invested = glossary.FAIR_RETURN, glossary.INVESTORS_RETURN
    by_gearing = Chart(
        Text("The fair return by equity ratio", "자기자본비율별 적정 수익률"),
        Axis(glossary.EQUITY_RATIO, "percent"),
        Axis(fair, "percent"),
        [
            Band(None, x, low, high),
            Line(Text("High", "상한"), x, high),
            Line(Text("Low", "하한"), x, low, dashed=True),
            Marker(Text("This project", "이 사업"), x=result["equity_ratio"]),
        ],
    )
    parts: list[tuple[Words, float | None]] = [
        (group_title(row["group"]), row["premium_high"]) for row in result["groups"] if row["included"]
    ]
    title = Text("How the high premium builds up", "위험프리미엄(상한)의 구성")
    spread = histogram_chart(invested, result["outputs"]["investor_return"], "percent")
    planned = Marker(Text("As planned", "기준 수익률"), x=result["base_return"])
    return [
        by_gearing,
        replace(spread, layers=[*spread.layers, planned]),
        build_up_chart(title, parts, glossary.RISK_PREMIUM),
    ]


def report(given: Json, result: Json) -> Report:
    if result["fair_return_low"] is None:
        words = Text(
            "No draw has a return, so there is no fair return.",
            "수익률이 산정된 시행이 없어 적정 수익률이 없습니다.",
        )
        return Report(headline=words, figures=["base_return"])
    headline = Text(
        "With {equity} equity, a fair return is {nominal} a year before tax, or {real} in real terms.",
        "자기자본비율 {equity}에서 적정 수익률은 세전 경상 연 {nominal}, 실질 연 {real}입니다.",
    )
    ranges = {
        "fair_return": glossary.FAIR_RETURN,
        "real_fair_return": Text("Real fair return", "실질 적정 수익률"),
        "cost_of_equity": glossary.COST_OF_EQUITY,
        "risk_premium": glossary.RISK_PREMIUM,
        "financial_premium": Text("Financial premium", "재무위험 프리미엄"),
    }
    return Report(
        headline=headline.fill(
            equity=percent(result["equity_ratio"], 1),
            nominal=_range(result, "fair_return"),
            real=_range(result, "real_fair_return"),
        ),
        figures=[*(Figure(label, _range(result, name)) for name, label in ranges.items()), "base_return"],
        charts=_charts(result),
        notes=[_METHOD_NOTE, SURVEY_NOTE],
    )
