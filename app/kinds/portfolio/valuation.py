"""What all of a government's guarantees could cost together."""

from typing import Annotated

import numpy as np

from app.kinds.demand.report import cost_sentence, is_adjusted, payment_figures
from app.kinds.demand.valuation import (
    GuaranteeOutputs,
    PaymentYear,
    payment_columns,
    payment_summary,
    payment_warnings,
)
from app.kinds.portfolio.request import Portfolio
from app.kinds.shared.contract_warnings import contract_warnings
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Figure, Layer, Line, Report
from app.schema.declaring.results import (
    Json,
    Money,
    Outcome,
    Percent,
    Result,
    YearLabel,
    column,
    defined_each,
    rows,
)
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.model import series
from app.schema.fields.types import about, about_term
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import fan_chart, histogram_chart
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text, money
from engine.arrays import ratio
from engine.cashflow.discounting import discount_factors
from engine.simulation.portfolio import portfolio_payments, worst_sums
from engine.simulation.sampling import Batch

_WORST = 0.05
_CHARTED = 8
_WORST_MEAN = about_term(glossary.MEAN_IN_THE_WORST_5, "Of the draws with the largest total guarantee.")


class BudgetYear(PaymentYear):
    probability_over_ceiling: Annotated[
        Percent, about("Chance of passing the ceiling", "한도 초과 확률", "Null with no ceiling.")
    ]


class ContractShare(Result):
    name: Annotated[str, about("Contract", "사업명")]
    guarantee_mean: Annotated[Money, about("Mean guarantee value", "평균 위험분담금 가치")]
    clawback_mean: Annotated[Money, about("Mean clawback value", "평균 환수금 가치")]
    share_of_mean: Annotated[Percent, about("Share of the mean", "평균에서의 비중")]
    worst_mean: Annotated[Money, _WORST_MEAN]
    share_of_worst: Annotated[Percent, about("Share of the worst 5%", "최악 5%에서의 비중")]


class PortfolioResult(Result):
    outputs: Annotated[GuaranteeOutputs, about_term(glossary.PRESENT_VALUES)]
    worst_mean: Annotated[Money, _WORST_MEAN]
    probability_over_ceiling: Annotated[
        Percent,
        about("Chance of ever passing the ceiling", "한 해라도 한도를 넘을 확률", "Null with no ceiling."),
    ]
    base_year: Annotated[YearLabel, about("Base year used", "적용 기준연도")]
    years: Annotated[list[BudgetYear], about("Budget by year", "연도별 재정부담")]
    contracts: Annotated[list[ContractShare], about("By contract", "사업별 기여")]


def _contract_years(request: Portfolio) -> int:
    return sum(len(contract.revenue) + 1 for contract in request.contracts) + len(request.calendar())


def job(request: Portfolio) -> MonteCarlo[PortfolioResult]:
    calendar, ceiling = request.calendar(), request.yearly_ceiling
    exposures = [contract.exposure() for contract in request.contracts]
    starts = [contract.first_year - calendar[0] for contract in request.contracts]
    factors = discount_factors(
        request.discount_rate, np.array(calendar, dtype=float) - request.base_year_used()
    )
    limit = np.inf if ceiling is None else series(ceiling if isinstance(ceiling, list) else [ceiling])

    def simulate(batch: Batch) -> Summary:
        found = portfolio_payments(exposures, starts, batch, correlation=request.correlation, factors=factors)
        over = found.total.guarantee > limit
        return payment_summary(found.total, batch) | {
            "over": np.append(over.sum(axis=0), over.any(axis=1).sum()),
            "contracts": np.array(
                [
                    found.guarantee_values.sum(axis=1),
                    found.clawback_values,
                    worst_sums(found.guarantee_values, _WORST),
                ]
            ),
        }

    # At least 256 wide, which keeps a batch's arrays in the processor's cache.
    plan = request.plan(width=max(len(exposures), len(calendar), 256), cost=_contract_years(request))
    return MonteCarlo(plan, simulate, lambda summary: _conclude(request, summary))


def _conclude(request: Portfolio, summary: Summary) -> Outcome[PortfolioResult]:
    outputs = GuaranteeOutputs.of(summary, request)
    paid, taken, worst = summary["contracts"] / request.draws
    *over, ever = defined_each(
        summary["over"] / (np.nan if request.yearly_ceiling is None else request.draws)
    )
    names = [contract.name or f"#{number}" for number, contract in enumerate(request.contracts, start=1)]
    result = PortfolioResult(
        outputs=outputs,
        worst_mean=worst.sum() / _WORST,
        probability_over_ceiling=ever,
        base_year=request.base_year_used(),
        years=rows(
            year=request.calendar(), **payment_columns(summary, request.draws), probability_over_ceiling=over
        ),
        contracts=rows(
            name=names,
            guarantee_mean=paid,
            clawback_mean=taken,
            share_of_mean=defined_each(ratio(paid, paid.sum())),
            worst_mean=worst / _WORST,
            share_of_worst=defined_each(ratio(worst, worst.sum())),
        ),
    )
    warnings = [
        CaseWarning(warning.code, Text(f"{name}:", f"{name}:") + warning.message)
        for name, contract in zip(names, request.contracts, strict=True)
        for warning in contract_warnings(contract)
    ]
    if not paid.sum():
        words = Text(
            "No draw makes a payment, so contracts have no shares.",
            "지급이 생긴 시행이 없어 비중이 없습니다.",
        )
        warnings.append(CaseWarning("no_payments", words))
    return Outcome(
        result,
        warnings + _input_warnings(request) + payment_warnings(outputs, request.contracts, request.draws),
    )


def _input_warnings(request: Portfolio) -> list[CaseWarning]:
    warnings = []
    if request.calendar()[0] < request.base_year_used():
        words = Text(
            "Payments before {year} are simulated and compounded up to it. If they are past, leave those years out.",
            "{year}년 이전의 지급액도 시뮬레이션하여 기준연도 가치로 합산했습니다. 이미 지난 해라면 입력에서 빼십시오.",
        )
        warnings.append(CaseWarning("years_before_base", words.fill(year=request.base_year)))
    if not request.unit and len({bool(contract.unit) for contract in request.contracts}) > 1:
        words = Text(
            "Some contracts state no unit, and were taken to be in {unit}.",
            "단위를 적지 않은 사업은 {unit} 단위로 보았습니다.",
        )
        warnings.append(CaseWarning("unit_assumed", words.fill(unit=request.common_unit())))
    return warnings


def report(given: Json, result: Json) -> Report:
    unit = given["unit"] or next(
        (contract["unit"] for contract in given["contracts"] if contract["unit"]), None
    )
    paid, years, ceiling = result["outputs"]["guarantee_value"], result["years"], given["yearly_ceiling"]
    peak = max(years, key=lambda year: year["guarantee_p95"])
    demands = column(given["contracts"], "demand")
    headline = cost_sentence(paid, unit, *demands)
    if peak["guarantee_p95"] > peak["guarantee_p5"]:
        headline += Text(
            "The 95th percentile of a year's payments is highest in {year}: {payment}.",
            "연간 지급액의 95백분위수는 {year}년에 {payment}(으)로 가장 큽니다.",
        ).fill(year=peak["year"], payment=money(peak["guarantee_p95"], unit))
    figures: list[str | Figure] = [*payment_figures(result["outputs"], unit, adjusted=is_adjusted(*demands))]
    figures.insert(3, Figure(glossary.MEAN_IN_THE_WORST_5, money(result["worst_mean"], unit)))
    lines: list[Layer] = []
    if ceiling is not None:
        figures.append("probability_over_ceiling")
        amounts = ceiling if isinstance(ceiling, list) else [ceiling] * len(years)
        lines.append(Line(Text("Ceiling", "연간 한도"), column(years, "year"), amounts, dashed=True))
    largest = sorted(result["contracts"], key=lambda contract: -contract["worst_mean"])[:_CHARTED]
    names = column(largest, "name")
    shares = Chart(
        Text("The contracts that weigh most", "비중이 큰 사업"),
        Axis(""),
        Axis(glossary.SHARE, "percent"),
        [
            Bars(Text("Of the mean", "평균에서"), names, column(largest, "share_of_mean")),
            Bars(Text("Of the worst 5%", "최악 5%에서"), names, column(largest, "share_of_worst")),
        ],
    )
    budget = Text("Yearly budget, undiscounted", "연도별 재정부담(할인 전)")
    note = Text(
        "One correlation ties every pair of contracts. It leaves the mean as it is and drives the bad years, "
        "so try a higher one before relying on a percentile.",
        "모든 사업 쌍에 같은 상관계수를 적용했습니다. 상관계수는 평균을 바꾸지 않지만 나쁜 해의 크기를 좌우하므로, "
        "백분위수를 쓰기 전에 더 높은 값으로도 확인하십시오.",
    )
    return Report(
        headline=headline,
        figures=figures,
        charts=[
            fan_chart(budget, years, "guarantee", AMOUNT_AXIS, *lines),
            histogram_chart(glossary.GUARANTEE_VALUE, paid),
            shares,
        ],
        notes=[note],
    )


def work(request: Portfolio) -> Work:
    rows_of = {"years": len(request.calendar()), "contracts": len(request.contracts)}
    stored = bytes_of(PortfolioResult, histogram=52, **rows_of)
    return Work(3 * request.draws * _contract_years(request), "draws", result_bytes=stored)


KIND = Kind(
    name="portfolio",
    title=Text("Portfolio of guarantees", "전체 협약의 재정위험"),
    question=Text(
        "What could all the government's guarantees cost together in a bad year?",
        "정부의 모든 위험분담 협약은 나쁜 해에 합쳐서 얼마의 부담이 될 수 있는가?",
    ),
    model=Text(
        "The demand simulation of each contract on one calendar, tied by one common factor.",
        "사업별 수요 시뮬레이션을 하나의 공통요인으로 묶어 같은 달력에서 합산합니다.",
    ),
    source="The schemes of Ku, Lee & Lee (2017), under a demand model that goes beyond the paper",
    prices=NOMINAL,
    request=Portfolio,
    result=PortfolioResult,
    job=job,
    work=work,
    report=report,
)
