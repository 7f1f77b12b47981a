"""What all of a government's guarantees could cost together."""

from typing import Annotated

import numpy as np

from app.kinds.demand.valuation import (
    GuaranteeOutputs,
    PaymentYear,
    payment_columns,
    payment_summary,
    payment_warnings,
)
from app.kinds.portfolio.report import report
from app.kinds.portfolio.request import Portfolio
from app.kinds.portfolio.warnings import contracts_warnings, draw_warnings, input_warnings
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.results import (
    Money,
    Outcome,
    Percent,
    Result,
    YearLabel,
    defined_each,
    rows,
)
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.model import series
from app.schema.fields.types import about, about_term
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.words import glossary
from app.schema.words.text import Text
from engine.arrays import ratio
from engine.cashflow.discounting import discount_factors
from engine.simulation.portfolio import portfolio_payments, worst_sums
from engine.simulation.sampling import Batch

_WORST = 0.05
_NO_CEILING = Text("Null with no ceiling.", "한도가 없으면 비어 있습니다.")
_WORST_MEAN = about_term(
    glossary.MEAN_IN_THE_WORST_5,
    Text("Of the draws with the largest total guarantee.", "전체 위험분담금이 가장 큰 시행들의 평균입니다."),
)


class BudgetYear(PaymentYear):
    probability_over_ceiling: Annotated[
        Percent, about("Chance of passing the ceiling", "한도 초과 확률", _NO_CEILING)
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
        about("Chance of ever passing the ceiling", "한 해라도 한도를 넘을 확률", _NO_CEILING),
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
        *contracts_warnings(names, request),
        *input_warnings(request),
        *draw_warnings(request, paid=bool(paid.sum()), over_ceiling=int(summary["over"][-1])),
        *payment_warnings(outputs, request.contracts, request.draws),
    ]
    return Outcome(result, warnings)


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
