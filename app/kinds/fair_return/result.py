"""What a fair-return simulation gives."""

from typing import Annotated

from app.kinds.fair_return.parts import HIGH_PREMIUM, LOW_PREMIUM
from app.kinds.shared.fields import EquityRatioResult
from app.kinds.shared.working import WorkingSteps
from app.schema.declaring.results import Percent, Ratio, Result
from app.schema.fields.types import about, about_term
from app.schema.simulation.outputs import Output
from app.schema.words import glossary
from app.schema.words.text import Text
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


class DistantBase(Result):
    field: Annotated[str, about("Field of the base", "기준값 항목")]
    series: Annotated[str, about_term(glossary.SERIES_NAME)]
    base: Annotated[Percent, about("Base given", "입력한 기준값")]
    mean: Annotated[Percent, about("Mean fitted to its history", "과거 자료에 적합한 분포의 평균")]
    effect: Annotated[
        Percent,
        about(
            "Effect on the fair return",
            "적정 수익률에 미치는 영향",
            Text("Roughly, from this distance alone.", "이 차이만으로 생기는 대략의 크기입니다."),
        ),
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
    """Low and high come from the smaller and the larger of the two gaps, or from `financial_premium`."""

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
                "At the planned inflation. Null if that is 0.",
                "계획 물가상승률로 환산합니다. 물가상승률이 0이면 산정하지 않습니다.",
            ),
        ),
    ]
    real_fair_return_high: Annotated[Percent, about("Real fair return, high", "실질 적정 수익률(상한)")]
    equity_ratio: EquityRatioResult
    base_return: Annotated[Percent, about("Return as planned", "기준 수익률")]
    gap_to_mean: Annotated[Percent, about("Planned less mean return", "기준 수익률 − 평균")]
    gap_to_median: Annotated[Percent, about("Planned less median return", "기준 수익률 − 중앙값")]
    financial_premium_low: Annotated[Percent, about_term(LOW_PREMIUM)]
    financial_premium_high: Annotated[Percent, about_term(HIGH_PREMIUM)]
    risk_premium_low: Annotated[Percent, about("Risk premium, low", "위험프리미엄(하한)")]
    risk_premium_high: Annotated[Percent, about("Risk premium, high", "위험프리미엄(상한)")]
    cost_of_equity_low: Annotated[Percent, about("Cost of equity, low", "자기자본비용(하한)")]
    cost_of_equity_high: Annotated[Percent, about("Cost of equity, high", "자기자본비용(상한)")]
    waccs: Annotated[list[WaccAtGearing], about("By equity ratio", "자기자본비율별 적정 수익률")]
    groups: Annotated[list[GroupPremiums], about("By risk group", "위험 그룹별 프리미엄")]
    laws: Annotated[list[FittedSeries], about_term(glossary.FITTED_LAWS)]
    correlations: Annotated[list[SeriesCorrelation], about("Correlations used", "적용 상관계수")]
    distant_bases: Annotated[
        list[DistantBase],
        about(
            "Bases far from history",
            "과거 평균과 먼 기준값",
            Text(
                "Their distance is read as risk. Empty with a given premium.",
                "그 차이가 위험으로 계산됩니다. 프리미엄을 입력했으면 비어 있습니다.",
            ),
        ),
    ]
    steps: WorkingSteps
    outputs: Annotated[FairReturnOutputs, about("Simulated return", "수익률 분포")]
