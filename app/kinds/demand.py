"""The distribution of what a guarantee pays when demand departs from its forecast."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from app.kinds.risk_sharing import CLAWBACK, GUARANTEE, NET, LeadYears
from app.kinds.shared.contract import Contract, scheme_warnings
from app.kinds.shared.fields import CalendarYear, DiscountRateField
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Axis, Bars, Chart, Figure, Report
from app.schema.declaring.results import Json, Money, Outcome, Percent, Result, column, rows
from app.schema.fields.model import Model, Rule, no_longer, padded
from app.schema.fields.types import Fraction, Multiple, Rate, Series, Volatility, about, about_term
from app.schema.simulation.montecarlo import MonteCarlo, Sampled, Summary
from app.schema.simulation.outputs import (
    Output,
    describe,
    fan_chart,
    fan_columns,
    histogram_chart,
    sampling_warnings,
)
from app.schema.words import glossary
from app.schema.words.text import Text, money, percent
from engine.cashflow.discounting import discount_factors
from engine.contracts.risk_sharing import value_risk_sharing
from engine.simulation.demand import Exposure, Payments
from engine.simulation.sampling import Batch
from engine.simulation.summary import Fan, Tally


class DemandLaw(Model):
    """How demand departs from its forecast. The defaults change nothing."""

    bias: Annotated[float, Fraction(0, 10), about_term(glossary.BIAS, "The mean of actual/forecast.")] = 1.0
    forecast_error: Annotated[
        Volatility, about("Forecast error", "예측오차", "The log deviation of a miss that lasts for ever.")
    ] = 0.0
    annual_volatility: Annotated[
        Volatility, about("Annual volatility", "연간 변동성", "Of the shocks that build up year by year.")
    ] = 0.0
    risk_premium: Annotated[
        Rate,
        about_term(glossary.RISK_PREMIUM, "Taken from demand's drift, for a market-consistent value."),
    ] = 0.0
    ramp_up: Annotated[
        Series[Multiple] | None, about("Ramp-up", "초기 수요 실현율", "For the first years; 1 afterwards.")
    ] = None


class ExposedContract(Contract):
    demand: Annotated[DemandLaw, about_term(glossary.DEMAND)] = DemandLaw()

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield no_longer("demand.ramp_up", self.demand.ramp_up, "revenue", len(self.revenue))
        yield Rule(
            -self.demand.risk_premium * len(self.revenue) < 100,
            "demand.risk_premium",
            "makes demand grow past any amount over these years. Move it toward 0.",
        )

    def exposure(self) -> Exposure:
        (scheme, base), law = self.forecast(), self.demand
        return Exposure(
            scheme=scheme,
            base=base,
            bias=law.bias,
            ramp_up=padded(law.ramp_up or [], len(base), 1.0),
            forecast_error=law.forecast_error,
            annual_volatility=law.annual_volatility,
            risk_premium=law.risk_premium,
        )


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
            "For comparison: the guarantee by risk-sharing, at this rate and the first year's volatility.",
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
        warnings = scheme_warnings(request.scheme) + sampling_warnings(vars(outputs), request.draws)
        result = DemandResult(outputs=outputs, risk_sharing_value=_by_option_formula(request), years=table)
        return Outcome(result, warnings)

    return MonteCarlo(request.plan(width=years + 1, cost=years), simulate, conclude)


def payment_figures(outputs: Json, unit: str | None) -> list[Figure]:
    paid = outputs["guarantee_value"]
    return [
        Figure(Text("Mean cost", "평균 부담"), money(paid["mean"], unit)),
        Figure(glossary.MEDIAN, money(paid["p50"], unit)),
        Figure(glossary.PERCENTILE_95, money(paid["p95"], unit)),
        Figure(Text("Chance of any payment", "지급이 생길 확률"), percent(paid["probability_above_zero"], 1)),
        Figure(
            Text("Mean cost after clawback", "환수 후 평균 순부담"), money(outputs["net_value"]["mean"], unit)
        ),
        Figure(Text("Standard error of the mean", "평균의 표준오차"), money(paid["standard_error"], unit)),
    ]


def report(given: Json, result: Json) -> Report:
    paid, years, unit = result["outputs"]["guarantee_value"], result["years"], given["unit"]
    headline = Text(
        "The guarantee costs the government a mean of {mean} at present value. "
        "Its 95th percentile is {p95}: one future in twenty costs more.",
        "정부 위험분담금의 현재가치는 평균 {mean}입니다. 95백분위수는 {p95}이며, 스무 번에 한 번은 이보다 큽니다.",
    )
    chance = Chart(
        Text("Chance of a payment by year", "연도별 지급 확률"),
        YEAR_AXIS,
        Axis(glossary.PROBABILITY, "percent"),
        [Bars(None, column(years, "year"), column(years, "probability_of_payment"))],
    )
    contrast = Text(
        "At the same rate and volatility, the option formula values this guarantee at {formula}, against a mean "
        "of {mean} here. The formula assumes an unbiased forecast and cannot show a bad decade. Here demand "
        "averages {bias} of its forecast, and a miss lasts for the whole concession. Bias and error are "
        "assumptions: estimate them from like projects.",
        "같은 할인율과 변동성으로 옵션 공식을 적용하면 {formula}이지만, 이 분석의 평균은 {mean}입니다. 옵션 공식은 "
        "예측에 편의가 없다고 보며 장기간의 수요 부진을 나타내지 못합니다. 이 분석에서 수요는 평균적으로 추정치의 "
        "{bias}이고, 예측오차는 운영기간 내내 지속됩니다. 실적 비율과 예측오차는 가정이므로 유사 사업의 실적으로 "
        "추정하십시오.",
    ).fill(
        formula=money(result["risk_sharing_value"], unit),
        mean=money(paid["mean"], unit),
        bias=percent(given["demand"]["bias"], 0),
    )
    return Report(
        headline=headline.fill(mean=money(paid["mean"], unit), p95=money(paid["p95"], unit)),
        figures=[*payment_figures(result["outputs"], unit), "risk_sharing_value"],
        charts=[
            fan_chart(
                Text("Yearly payments, undiscounted", "연도별 지급액(할인 전)"),
                years,
                "guarantee",
                AMOUNT_AXIS,
            ),
            histogram_chart(glossary.GUARANTEE_VALUE, paid),
            chance,
        ],
        notes=[contrast],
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
    work=lambda request: Work(4 * request.draws * len(request.revenue), "draws"),
    report=report,
)
