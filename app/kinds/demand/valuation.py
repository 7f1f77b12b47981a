"""The distribution of what a guarantee pays when demand departs from its forecast."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np

from app.kinds.demand.report import report
from app.kinds.risk_sharing.valuation import CLAWBACK, GUARANTEE, NET
from app.kinds.shared.contract import Contract
from app.kinds.shared.contract_warnings import contract_warnings
from app.kinds.shared.fields import CalendarYear, DiscountRateField, LeadYears
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.results import Json, Money, Outcome, Percent, Result, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.model import Model, Rule, no_longer, padded
from app.schema.fields.types import Fraction, Multiple, Rate, Series, Volatility, about, about_term
from app.schema.simulation.montecarlo import MonteCarlo, Sampled, Summary
from app.schema.simulation.outputs import (
    Output,
    describe,
    fan_columns,
    sampling_warnings,
)
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text
from engine.cashflow.discounting import discount_factors
from engine.contracts.risk_sharing import value_risk_sharing
from engine.simulation.demand import DemandProcess, Exposure, Payments
from engine.simulation.sampling import Batch
from engine.simulation.summary import Fan, Tally

_ENDLESS_GROWTH = Refusal(
    "demand_overflows",
    "makes demand grow past any amount over these years. Move it toward 0.",
    "{field} 때문에 운영기간 중 수요가 계산할 수 없을 만큼 커집니다. 0에 더 가까운 값을 입력하십시오.",
)
_RISK_ADJUSTED = Text(
    "A risk premium shifts demand, so the draws are risk-adjusted. Their mean is a market-consistent value, but "
    "their percentiles and shares are no real chances. For a budget, set risk_premium to 0.",
    "위험 프리미엄만큼 수요를 조정한 시행입니다. 평균은 시장가치에 맞는 값이지만 백분위수와 비율은 실제 확률이 "
    "아닙니다. 예산을 추계하려면 위험 프리미엄을 0으로 두십시오.",
)
RISK_ADJUSTED = CaseWarning("risk_adjusted", _RISK_ADJUSTED)


class DemandLaw(Model):
    """How demand departs from its forecast. The defaults change nothing."""

    bias: Annotated[
        float,
        Fraction(0, 10),
        about_term(
            glossary.BIAS,
            Text(
                "The mean of actual/forecast.",
                "실적을 예측으로 나눈 값의 평균입니다. 100%이면 편의가 없습니다.",
            ),
        ),
    ] = 1.0
    forecast_error: Annotated[
        Volatility,
        about(
            "Forecast error",
            "예측오차",
            Text(
                "The log deviation of a miss that lasts for ever.",
                "운영기간 내내 지속되는 오차의 로그 표준편차입니다.",
            ),
        ),
    ] = 0.0
    annual_volatility: Annotated[
        Volatility,
        about(
            "Annual volatility",
            "연간 변동성",
            Text(
                "Of the shocks that build up year by year.",
                "해마다 새로 생겨 누적되는 수요 변동의 크기입니다.",
            ),
        ),
    ] = 0.0
    risk_premium: Annotated[
        Rate,
        about_term(
            glossary.RISK_PREMIUM,
            Text(
                "Taken from demand's drift, for a market-consistent value. The draws are then no real chances.",
                "시장가치에 맞는 평가를 위해 수요 증가율에서 뺍니다. 이때 시행의 비율은 실제 확률이 아닙니다.",
            ),
        ),
    ] = 0.0
    ramp_up: Annotated[
        Series[Multiple] | None,
        about(
            "Ramp-up",
            "초기 수요 실현율",
            Text(
                "For the first years; 100% afterwards.",
                "운영 초기의 연도별 비율입니다. 그 뒤로는 100%입니다.",
            ),
        ),
    ] = None

    def fits(self, revenue_path: str, years: int) -> Iterator[Rule]:
        yield no_longer("demand.ramp_up", self.ramp_up, revenue_path, years)
        yield Rule(-self.risk_premium * years < 100, "demand.risk_premium", _ENDLESS_GROWTH)

    @property
    def is_uncertain(self) -> bool:
        return bool(self.bias and (self.forecast_error or self.annual_volatility))

    def process(self, years: int) -> DemandProcess:
        return DemandProcess(
            bias=self.bias,
            ramp_up=padded(self.ramp_up or [], years, 1.0),
            forecast_error=self.forecast_error,
            annual_volatility=self.annual_volatility,
            risk_premium=self.risk_premium,
        )


class ExposedContract(Contract):
    demand: Annotated[
        DemandLaw,
        about_term(
            glossary.DEMAND,
            Text("How demand departs from its forecast.", "수요가 추정치에서 벗어나는 방식입니다."),
        ),
    ] = DemandLaw()

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield from self.demand.fits("revenue", len(self.revenue))

    @property
    def is_uncertain(self) -> bool:
        return self.demand.is_uncertain

    def may_pay(self) -> bool:
        """Whether some level of demand, however unlikely, brings a guarantee payment."""
        scheme, base = self.forecast()
        least = 0.0 if scheme.cutoff is None else scheme.cutoff
        return self.is_uncertain and bool(np.any((scheme.guarantee_threshold > least) | (base < 0)))

    def exposure(self) -> Exposure:
        scheme, base = self.forecast()
        return Exposure(scheme=scheme, base=base, **vars(self.demand.process(len(base))))


class Demand(ExposedContract, Sampled):
    discount_rate: DiscountRateField
    lead_years: LeadYears = 0.0


class GuaranteeOutputs(Result):
    guarantee_value: Annotated[Output, GUARANTEE]
    clawback_value: Annotated[Output, CLAWBACK]
    net_value: Annotated[Output, NET]

    @staticmethod
    def of(summary: Summary, request: Sampled) -> "GuaranteeOutputs":
        names = GuaranteeOutputs.model_fields
        return GuaranteeOutputs(**{name: describe(summary[name], request.sampler) for name in names})


class PaymentYear(Result):
    """Amounts are not discounted."""

    year: CalendarYear
    guarantee_mean: Annotated[Money, about("Mean payment", "평균 지급액")]
    guarantee_p5: Annotated[Money, about_term(glossary.PERCENTILE_5)]
    guarantee_p25: Annotated[Money, about_term(glossary.PERCENTILE_25)]
    guarantee_p50: Annotated[Money, about_term(glossary.MEDIAN)]
    guarantee_p75: Annotated[Money, about_term(glossary.PERCENTILE_75)]
    guarantee_p95: Annotated[Money, about_term(glossary.PERCENTILE_95)]
    guarantee_p99: Annotated[Money, about_term(glossary.PERCENTILE_99)]
    probability_of_payment: Annotated[Percent, about("Chance of a payment", "지급 확률")]
    clawback_mean: Annotated[Money, about("Mean clawback", "평균 환수액")]


class DemandResult(Result):
    outputs: Annotated[GuaranteeOutputs, about_term(glossary.PRESENT_VALUES)]
    risk_sharing_value: Annotated[
        Money,
        about(
            "By the option formula",
            "옵션 공식에 따른 값",
            Text(
                "For comparison: the guarantee by risk-sharing, at this rate and the first year's volatility.",
                "비교용으로, 같은 할인율과 첫해의 변동성을 옵션 공식에 넣은 위험분담금 가치입니다.",
            ),
        ),
    ]
    years: Annotated[list[PaymentYear], about("Payments by year", "연도별 지급액")]


def payment_summary(payments: Payments, batch: Batch) -> Summary:
    return {
        "guarantee_value": Tally.of(payments.guarantee_value, batch),
        "clawback_value": Tally.of(payments.clawback_value, batch),
        "net_value": Tally.of(payments.guarantee_value - payments.clawback_value, batch),
        "payments": Fan.of(payments.guarantee),
        "clawbacks": payments.clawback_sums,
    }


def payment_columns(summary: Summary, draws: int) -> Json:
    fan: Fan = summary["payments"]
    more = {"probability_of_payment": fan.share_above_zero(), "clawback_mean": summary["clawbacks"] / draws}
    return fan_columns("guarantee", fan) | more


def payment_warnings(
    outputs: GuaranteeOutputs, contracts: Sequence[ExposedContract], draws: int
) -> list[CaseWarning]:
    """The net value is left out, as it would only repeat what is said of its parts."""
    warnings = sampling_warnings(
        {"guarantee_value": outputs.guarantee_value, "clawback_value": outputs.clawback_value},
        draws,
        certain=not any(contract.is_uncertain for contract in contracts),
        possible=["guarantee_value"] if any(contract.may_pay() for contract in contracts) else [],
    )
    if any(contract.demand.risk_premium for contract in contracts):
        warnings.append(RISK_ADJUSTED)
    return warnings


def _by_option_formula(request: Demand) -> float:
    yearly = value_risk_sharing(
        *request.forecast(),
        risk_free_rate=request.discount_rate,
        volatility=np.hypot(request.demand.forecast_error, request.demand.annual_volatility),
        maturity=1.0,
        discount_rate=request.discount_rate,
        lead_years=request.lead_years,
    )
    return float(yearly.guarantee_value.sum())


def job(request: Demand) -> MonteCarlo[DemandResult]:
    exposure, years = request.exposure(), len(request.revenue)
    factors = discount_factors(
        request.discount_rate, np.arange(1, years + 1, dtype=float) + request.lead_years
    )

    def simulate(batch: Batch) -> Summary:
        return payment_summary(exposure.payments(batch, factors), batch)

    def conclude(summary: Summary) -> Outcome[DemandResult]:
        outputs = GuaranteeOutputs.of(summary, request)
        table = rows(year=request.years(), **payment_columns(summary, request.draws))
        warnings = contract_warnings(request) + payment_warnings(outputs, [request], request.draws)
        result = DemandResult(outputs=outputs, risk_sharing_value=_by_option_formula(request), years=table)
        return Outcome(result, warnings)

    return MonteCarlo(request.plan(width=years + 1, cost=years), simulate, conclude)


def work(request: Demand) -> Work:
    years = len(request.revenue)
    return Work(
        4 * request.draws * years, "draws", result_bytes=bytes_of(DemandResult, years=years, histogram=52)
    )


KIND = Kind(
    name="demand",
    title=Text("Guarantee under demand risk", "수요위험 시뮬레이션"),
    question=Text(
        "What might a guarantee cost, year by year, if demand misses its forecast?",
        "수요가 예측을 벗어나면 정부 부담은 해마다 얼마까지 될 수 있는가?",
    ),
    model=Text(
        "Monte Carlo. Demand is the forecast times a bias, a lasting lognormal error and a Brownian motion.",
        "몬테카를로 모형입니다. 수요는 추정치에 편의, 지속되는 로그정규 오차, 브라운 운동을 곱한 값입니다.",
    ),
    source="The schemes of Ku, Lee & Lee (2017), under a demand model that goes beyond the paper",
    prices=NOMINAL,
    request=Demand,
    result=DemandResult,
    job=job,
    work=work,
    report=report,
)
