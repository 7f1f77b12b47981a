"""What a guarantee costs the government, in closed form."""

from typing import Annotated

import numpy as np

from app.kinds.shared.contract import Contract, scheme_warnings
from app.kinds.shared.fields import CalendarYear
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Bars, Chart, Line, Report
from app.schema.declaring.results import (
    Json,
    Money,
    Outcome,
    Percent,
    Result,
    column,
    defined_each,
    rows,
)
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Request
from app.schema.fields.types import Rate, Volatility, Years, about, about_term
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text, money
from engine.contracts.risk_sharing import YearlyValues, value_risk_sharing

GUARANTEE = about_term(glossary.GUARANTEE_VALUE, "What the government pays, at present value.")
CLAWBACK = about("Clawback value", "환수금 가치", "What it takes back, at present value.")
NET = about("Net value", "순부담 가치", "The guarantee less the clawback.")
_UNDISCOUNTED = about(
    "Guarantee value, undiscounted", "위험분담금 가치(할인 전)", "Each put at its own start."
)
LeadYears = Annotated[
    Years, about("Lead years", "운영 개시까지 연수", "From the valuation date to the start of operation.")
]


class RiskSharing(Contract, Request):
    risk_free_rate: Annotated[Rate, about_term(glossary.RISK_FREE_RATE, "Compounded continuously.")]
    volatility: Annotated[Volatility, about_term(glossary.VOLATILITY, "Of revenue about its forecast.")]
    maturity: Annotated[Years, about_term(glossary.MATURITY, "Of each year's option, in years.")] = 1.0
    discount_rate: Annotated[
        NominalDiscountRate | None, about_term(glossary.DISCOUNT_RATE, "By default, the risk-free rate.")
    ] = None
    lead_years: LeadYears = 0.0

    def rate_used(self) -> float:
        return self.risk_free_rate if self.discount_rate is None else self.discount_rate


class RiskSharingYear(Result):
    year: CalendarYear
    revenue: Annotated[Money, about_term(glossary.REVENUE)]
    base: Annotated[
        Money,
        about("Amount compared", "비교 대상 금액", "The margin, the government's share of it, or revenue."),
    ]
    guarantee_threshold: Annotated[Money, about_term(glossary.GUARANTEE_LEVEL, "Null in a year with none.")]
    clawback_threshold: Annotated[Money, about_term(glossary.CLAWBACK_THRESHOLD, "Null in a year with none.")]
    guarantee_value_undiscounted: Annotated[Money, _UNDISCOUNTED]
    guarantee_value: Annotated[Money, GUARANTEE]
    clawback_value: Annotated[Money, CLAWBACK]
    net_value: Annotated[Money, NET]


class RiskSharingResult(Result):
    guarantee_value: Annotated[Money, GUARANTEE]
    guarantee_value_undiscounted: Annotated[Money, _UNDISCOUNTED]
    clawback_value: Annotated[Money, CLAWBACK]
    net_value: Annotated[Money, NET]
    discount_rate: Annotated[Percent, about("Discount rate used", "적용 할인율")]
    years: Annotated[list[RiskSharingYear], about_term(glossary.BY_YEAR)]


def _yearly(request: RiskSharing) -> YearlyValues:
    return value_risk_sharing(
        *request.forecast(),
        risk_free_rate=request.risk_free_rate,
        volatility=request.volatility,
        maturity=request.maturity,
        discount_rate=request.rate_used(),
        lead_years=request.lead_years,
    )


def measure(request: RiskSharing) -> Measures:
    yearly = vars(_yearly(request))
    totals = {name: values.sum(axis=-1) for name, values in yearly.items()}
    return totals | {f"years.*.{name}": values for name, values in yearly.items()}


def value(request: RiskSharing) -> Outcome[RiskSharingResult]:
    yearly = vars(_yearly(request))
    scheme, base = request.forecast()
    years = rows(
        year=request.years(),
        revenue=request.revenue,
        base=base,
        guarantee_threshold=defined_each(scheme.guarantee_threshold),
        clawback_threshold=defined_each(np.broadcast_to(scheme.clawback_thresholds(base), base.shape)),
        **yearly,
    )
    warnings = scheme_warnings(request.scheme)
    if (base < 0).any():
        words = Text(
            "Variable cost exceeds revenue in {count} of the years. There, more demand means a larger loss.",
            "변동운영비가 운영수입을 넘는 해가 {count}개 있습니다. 그 해에는 수요가 늘수록 손실이 커집니다.",
        )
        warnings.append(CaseWarning("negative_margin", words.fill(count=int((base < 0).sum()))))
    totals = {name: float(values.sum()) for name, values in yearly.items()}
    return Outcome(RiskSharingResult(**totals, discount_rate=request.rate_used(), years=years), warnings)


def report(given: Json, result: Json) -> Report:
    years, unit = result["years"], given["unit"]
    x = column(years, "year")
    headline = Text(
        "The guarantee costs the government {guarantee} at present value.",
        "정부 위험분담금의 현재가치는 {guarantee}입니다.",
    )
    net = result["net_value"]
    if net is not None and net < 0:
        headline += Text(
            "The clawback is worth {clawback}, so on balance the government gains {net}.",
            "환수금 가치가 {clawback}이므로 정부는 {net}의 순이익을 얻습니다.",
        )
    elif result["clawback_value"]:
        headline += Text(
            "After a clawback worth {clawback}, the net cost is {net}.",
            "환수금 가치 {clawback}을(를) 빼면 순부담은 {net}입니다.",
        )
    labels = {
        "revenue": Text("Forecast revenue", "추정 운영수입"),
        "base": Text("Amount compared with the thresholds", "기준금과 비교하는 금액"),
        "guarantee_threshold": glossary.GUARANTEE_LEVEL,
        "clawback_threshold": glossary.CLAWBACK_THRESHOLD,
    }
    if column(years, "base") == column(years, "revenue"):
        del labels["base"]
    lines = [
        Line(label, x, column(years, name), dashed=name.endswith("threshold"))
        for name, label in labels.items()
        if any(amount is not None for amount in column(years, name))
    ]
    bars = [Bars(glossary.GUARANTEE, x, column(years, "guarantee_value"))]
    if result["clawback_value"]:
        bars.append(Bars(glossary.CLAWBACK, x, column(years, "clawback_value")))
    limit = Text(
        "This method takes the forecast as today's spot. Revenue then drifts above forecast at the risk-free "
        "rate, and a longer maturity also delays the payment. It assumes unbiased forecasts and cannot show a "
        "bad decade: the demand simulation can. On the highway of Ku et al. this method gives 113 억원, where "
        "demand at 77% of forecast gives a mean of 349 and a 95th percentile of 1,469.",
        "이 방법은 추정 수입을 현재의 기초자산 가치로 봅니다. 따라서 수입이 무위험이자율만큼 추정치보다 높아지고, "
        "만기를 늘리면 지급 시점도 늦어집니다. 수요 예측에 편의가 없다고 가정하므로 장기간의 수요 부진은 "
        "반영하지 못합니다. 구석모 외(2017)의 고속도로는 이 방법으로 113억원이지만, 수요가 추정치의 77%인 수요위험 "
        "시뮬레이션에서는 평균 349억원, 95백분위수 1,469억원입니다.",
    )
    return Report(
        headline=headline.fill(
            guarantee=money(result["guarantee_value"], unit),
            clawback=money(result["clawback_value"], unit),
            net=money(net and abs(net), unit),
        ),
        figures=["guarantee_value", "clawback_value", "net_value", "guarantee_value_undiscounted"],
        charts=[
            Chart(Text("Revenue against thresholds", "운영수입과 기준금"), YEAR_AXIS, AMOUNT_AXIS, lines),
            Chart(Text("Present value by year", "연도별 현재가치"), YEAR_AXIS, AMOUNT_AXIS, bars),
        ],
        notes=[limit],
    )


KIND = Kind(
    name="risk-sharing",
    title=Text("Government risk sharing", "정부 위험분담 가치"),
    question=Text(
        "What does a BTO-a, BTO-rs or MRG guarantee cost the government?",
        "BTO-a, BTO-rs, MRG의 위험분담은 정부에 얼마의 부담인가?",
    ),
    model=Text(
        "Each year's guarantee is a Black-Scholes put on the forecast, and each clawback a call.",
        "연도별 위험분담금을 블랙-숄즈 풋옵션으로, 환수금을 콜옵션으로 평가합니다.",
    ),
    source="Ku, Lee & Lee (2017), Real Option Analysis to Value Government Risk Share Liability in BTO-a "
    "Projects, eq. 3 to 7",
    prices=NOMINAL,
    request=RiskSharing,
    result=RiskSharingResult,
    value=value,
    measure=measure,
    work=lambda request: Work(12 * len(request.revenue), "revenue", len(request.revenue)),
    report=report,
)
