"""What a guarantee costs the government, in closed form."""

from typing import Annotated, Any

import numpy as np

from app.kinds.risk_sharing.report import report
from app.kinds.shared.contract import Contract
from app.kinds.shared.contract_warnings import contract_warnings
from app.kinds.shared.fields import CalendarYear, LeadYears
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.results import (
    Money,
    Outcome,
    Percent,
    Result,
    defined_each,
    rows,
)
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Request
from app.schema.fields.types import Rate, Volatility, Years, about, about_term
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text, money
from engine.contracts.risk_sharing import lasting_miss_clawback, value_risk_sharing

_MUCH = 0.25  # of the value, for the drift to move it by
_TRIFLE = 1e-4  # of the amounts compared


GUARANTEE = about_term(
    glossary.GUARANTEE_VALUE,
    Text("What the government pays, at present value.", "정부가 지급할 금액의 현재가치입니다."),
)
CLAWBACK = about(
    "Clawback value",
    "환수금 가치",
    Text("What it takes back, at present value.", "정부가 환수할 금액의 현재가치입니다."),
)
NET = about(
    "Net value",
    "순부담 가치",
    Text("The guarantee less the clawback.", "위험분담금에서 환수금을 뺀 값입니다."),
)
_UNDISCOUNTED = about(
    "Guarantee value, undiscounted",
    "위험분담금 가치(할인 전)",
    Text("Each put at its own start.", "연도별 옵션 가치를 각 연도 초 기준으로 더한 값입니다."),
)
_NONE_THAT_YEAR = Text("Null in a year with none.", "해당 기준이 없는 해에는 비어 있습니다.")


class RiskSharing(Contract, Request):
    risk_free_rate: Annotated[
        Rate, about_term(glossary.RISK_FREE_RATE, Text("Compounded continuously.", "연속복리 기준입니다."))
    ]
    volatility: Annotated[
        Volatility,
        about_term(
            glossary.VOLATILITY,
            Text("Of revenue about its forecast.", "운영수입이 추정치에서 벗어나는 정도입니다."),
        ),
    ]
    maturity: Annotated[
        Years,
        about_term(
            glossary.MATURITY,
            Text("Of each year's option, in years.", "연도별 옵션의 만기이며, 단위는 년입니다."),
        ),
    ] = 1.0
    discount_rate: Annotated[
        NominalDiscountRate | None,
        about_term(
            glossary.DISCOUNT_RATE,
            Text("By default, the risk-free rate.", "비워 두면 무위험이자율을 씁니다."),
        ),
    ] = None
    lead_years: LeadYears = 0.0

    def rate_used(self) -> float:
        return self.risk_free_rate if self.discount_rate is None else self.discount_rate

    def market(self) -> dict[str, Any]:
        return {
            "risk_free_rate": self.risk_free_rate,
            "volatility": self.volatility,
            "maturity": self.maturity,
            "discount_rate": self.rate_used(),
            "lead_years": self.lead_years,
        }


class RiskSharingYear(Result):
    year: CalendarYear
    revenue: Annotated[Money, about_term(glossary.REVENUE)]
    base: Annotated[
        Money,
        about(
            "Amount compared",
            "비교 대상 금액",
            Text(
                "The margin, the government's share of it, or revenue.",
                "사업방식에 따라 운영이익, 그중 정부 몫, 또는 운영수입입니다.",
            ),
        ),
    ]
    guarantee_threshold: Annotated[Money, about_term(glossary.GUARANTEE_LEVEL, _NONE_THAT_YEAR)]
    clawback_threshold: Annotated[Money, about_term(glossary.CLAWBACK_THRESHOLD, _NONE_THAT_YEAR)]
    guarantee_value_undiscounted: Annotated[Money, _UNDISCOUNTED]
    guarantee_value: Annotated[Money, GUARANTEE]
    clawback_value: Annotated[Money, CLAWBACK]
    net_value: Annotated[Money, NET]


class RiskSharingResult(Result):
    guarantee_value: Annotated[Money, GUARANTEE]
    guarantee_value_undiscounted: Annotated[Money, _UNDISCOUNTED]
    clawback_value: Annotated[Money, CLAWBACK]
    net_value: Annotated[Money, NET]
    net_value_without_drift: Annotated[
        Money,
        about(
            "Net value without drift",
            "순부담 가치(수입 증가 가정 제외)",
            Text(
                "If revenue is expected to meet its forecast, and not to drift above it.",
                "운영수입의 기댓값이 추정치와 같다고 볼 때의 값입니다.",
            ),
        ),
    ] = None
    clawback_value_lasting_miss: Annotated[
        Money,
        about(
            "Clawback value, lasting miss",
            "환수금 가치(오차 지속 시)",
            Text(
                "If one miss of the forecast lasts through every year. Null unless the clawback depends on the path.",
                "한 번의 예측오차가 운영기간 내내 지속될 때의 값입니다. 환수금이 수요 경로에 좌우될 때에만 산정합니다.",
            ),
        ),
    ] = None
    discount_rate: Annotated[Percent, about("Discount rate used", "적용 할인율")]
    years: Annotated[list[RiskSharingYear], about_term(glossary.BY_YEAR)]


def measure(request: RiskSharing) -> Measures:
    yearly = vars(value_risk_sharing(*request.forecast(), **request.market()))
    totals = {name: values.sum(axis=-1) for name, values in yearly.items()}
    return totals | {f"years.*.{name}": values for name, values in yearly.items()}


def value(request: RiskSharing) -> Outcome[RiskSharingResult]:
    (scheme, base), market = request.forecast(), request.market()
    yearly = vars(value_risk_sharing(scheme, base, **market))
    years = rows(
        year=request.years(),
        revenue=request.revenue,
        base=base,
        guarantee_threshold=defined_each(scheme.guarantee_threshold),
        clawback_threshold=defined_each(np.broadcast_to(scheme.clawback_thresholds(base), base.shape)),
        **yearly,
    )
    totals = {name: float(values.sum()) for name, values in yearly.items()}
    net, warnings = totals["net_value"], contract_warnings(request)
    level = float(value_risk_sharing(scheme, base, **market, drifts=False).net_value.sum())
    gap = abs(net - level)
    if net * level < 0 or gap > max(_MUCH * max(abs(net), abs(level)), _TRIFLE * np.abs(base).sum()):
        warnings.append(_drift_decides(net, level, request.unit))
    lasting = None
    if scheme.clawback_ratio and scheme.uncovered_investment and len(base) > 1:
        lasting = lasting_miss_clawback(scheme, base, **market)
        if request.volatility * request.maturity or request.risk_free_rate * request.maturity:
            warnings.append(_path_dependent(totals, lasting, request.unit))
    result = RiskSharingResult(
        **totals,
        net_value_without_drift=level,
        clawback_value_lasting_miss=lasting,
        discount_rate=request.rate_used(),
        years=years,
    )
    return Outcome(result, warnings)


def _drift_decides(net: float, level: float, unit: str | None) -> CaseWarning:
    words = Text(
        "The method lets revenue drift from its forecast at the risk-free rate, and that decides the result. "
        "The net cost is {net} with the drift, and {level} if revenue is expected to meet its forecast. "
        "The demand simulation has no such drift.",
        "이 방법은 운영수입이 추정치에서 무위험이자율만큼 변한다고 가정하며, 이 가정이 결과를 좌우합니다. 순부담은 "
        "이 가정에서 {net}, 운영수입의 기댓값이 추정치와 같다면 {level}입니다. 수요위험 시뮬레이션에는 이 가정이 없습니다.",
    )
    return CaseWarning("drift_decides", words.fill(net=money(net, unit), level=money(level, unit)))


def _path_dependent(totals: dict[str, float], lasting: float, unit: str | None) -> CaseWarning:
    words = Text(
        "The clawback starts once the uncovered investment is recovered, which depends on earlier years. Its "
        "value of {along} takes those years as forecast. If a miss lasts through every year, it is worth "
        "{lasting} and the net cost is {net}. The demand simulation follows each path.",
        "환수는 미보전 투자비를 회수한 뒤에 시작되므로 이전 연도의 실적에 좌우됩니다. 환수금 가치 {along}은(는) 이전 "
        "연도가 추정치대로라고 본 값입니다. 예측오차가 운영기간 내내 지속되면 환수금 가치는 {lasting}, 순부담은 "
        "{net}입니다. 경로별 계산은 수요위험 시뮬레이션을 사용하십시오.",
    ).fill(
        along=money(totals["clawback_value"], unit),
        lasting=money(lasting, unit),
        net=money(totals["guarantee_value"] - lasting, unit),
    )
    return CaseWarning("path_dependent_clawback", words)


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
