"""A concession's NPV when tariff and volume both wander, and what its options add."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated

import numpy as np

from app.kinds.shared.fields import CalendarYear
from app.kinds.shared.unused import unused_input
from app.kinds.tariff_paths.report import report
from app.kinds.tariff_paths.request import TariffPaths
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.results import Money, Outcome, Percent, Ratio, Result, defined, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.types import (
    about,
    about_term,
)
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import Output, describe, fan_columns, sampling_warnings
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats
from engine.options.least_squares import Policy, collected
from engine.options.tariff_paths import Concession
from engine.simulation.sampling import Batch
from engine.simulation.summary import Fan, Tally

_FITTING_BATCH = 2**62  # an index that no batch of the draws can have
_WIDE = 2.0  # a cumulative volatility past which a few draws carry the mean
_ASKED = Text("Null if it is not offered.", "이 옵션이 없으면 값이 없습니다.")


class TariffOutputs(Result):
    npv: Annotated[
        Output, about_term(glossary.NPV, Text("With no options.", "옵션을 반영하지 않은 값입니다."))
    ]
    expanded_npv: Annotated[
        Output | None,
        about_term(
            glossary.EXPANDED_NPV,
            Text(
                "With the options. Null if there are none.",
                "옵션을 반영한 값입니다. 옵션이 없으면 값이 없습니다.",
            ),
        ),
    ] = None
    option_value: Annotated[
        Output | None,
        about_term(
            glossary.OPTION_VALUE,
            Text(
                "The difference, path by path. Its mean is the value of the options.",
                "경로별 차이이며, 그 평균이 옵션가치입니다.",
            ),
        ),
    ] = None
    expand_value: Annotated[Output | None, about_term(glossary.EXPANDING_ALONE, _ASKED)] = None
    abandon_value: Annotated[Output | None, about_term(glossary.ABANDONING_ALONE, _ASKED)] = None


class TariffYear(Result):
    year: CalendarYear
    tariff_mean: Annotated[Ratio, about("Mean tariff", "평균 요금")]
    tariff_p5: Annotated[Ratio, about_term(glossary.PERCENTILE_5)]
    tariff_p25: Annotated[Ratio, about_term(glossary.PERCENTILE_25)]
    tariff_p50: Annotated[Ratio, about_term(glossary.MEDIAN)]
    tariff_p75: Annotated[Ratio, about_term(glossary.PERCENTILE_75)]
    tariff_p95: Annotated[Ratio, about_term(glossary.PERCENTILE_95)]
    tariff_p99: Annotated[Ratio, about_term(glossary.PERCENTILE_99)]
    probability_of_expanding: Annotated[
        Percent, about("Chance of expanding", "확장 확률", Text("In this year.", "그해에 행사할 확률입니다."))
    ]
    probability_of_abandoning: Annotated[
        Percent,
        about("Chance of abandoning", "포기 확률", Text("In this year.", "그해에 행사할 확률입니다.")),
    ]


class TariffPathsResult(Result):
    expected_npv: Annotated[
        Money,
        about(
            "Expected NPV",
            "기대 순현재가치",
            Text(
                "In closed form: what `outputs.npv.mean` estimates.",
                "공식으로 구한 값이며, 시뮬레이션 평균은 이 값의 추정치입니다.",
            ),
        ),
    ]
    project_volatility: Annotated[
        Percent,
        about(
            "Project volatility",
            "사업가치 변동성",
            Text(
                "Of the NPV today, for an instant. Not for use on a lattice.",
                "현재 순현재가치의 순간 변동성입니다. 이항격자에 넣을 값이 아닙니다.",
            ),
        ),
    ]
    outputs: Annotated[TariffOutputs, about_term(glossary.PRESENT_VALUES)]
    years: Annotated[list[TariffYear], about_term(glossary.BY_YEAR)]


def _fitting_draws(years: int) -> int:
    return 2**15 if years <= 64 else 2**13


def _warnings(plan: Concession, abandoning: Floats) -> Iterator[CaseWarning]:
    if plan.correlation and not (plan.tariff_volatility and plan.volume_volatility):
        yield unused_input(
            "correlation",
            Text("the tariff or the volume has no volatility", "요금이나 판매량의 변동성이 0이어서"),
        )
    if abandoning[-3:].sum() > 0.5:
        words = Text(
            "Most paths abandon just before the term ends, to collect a salvage that running to the end would "
            "forfeit. If a residual value is paid at the end too, subtract it from the last year's cost.",
            "대부분의 경로가 만기까지 운영하면 받지 못하는 잔존가치를 받으려고 종료 직전에 사업을 포기합니다. "
            "만기에도 잔존가치를 받는다면 그 금액을 마지막 해의 비용에서 빼십시오.",
        )
        yield CaseWarning("late_abandonment", words)
    if not plan.npv > 0:
        words = Text(
            "The expected NPV is not above zero, so it has no volatility in percent.",
            "기대 순현재가치가 0 이하여서 사업가치의 변동성을 비율로 나타낼 수 없습니다.",
        )
        yield CaseWarning("no_project_volatility", words)
    variance = max(plan.revenue_variance, plan.tariff_volatility**2, plan.volume_volatility**2)
    if (spread := np.sqrt(variance * len(plan.cost))) > _WIDE:
        words = Text(
            "Volatility builds up to {spread:.0%} over the term, so rare paths carry the means, and their "
            "standard errors may be too small. Compare the mean NPV with expected_npv.",
            "사업기간의 누적 변동성이 {spread:.0%}에 달해 드문 경로가 평균을 좌우하며 표준오차도 과소평가될 수 "
            "있습니다. 평균 순현재가치를 expected_npv와 비교하십시오.",
        )
        yield CaseWarning("heavy_tails", words.fill(spread=spread))


def job(request: TariffPaths) -> MonteCarlo[TariffPathsResult]:
    plan, years = request.concession(), len(request.cost)
    choices = {name: option.choice(years) for name, option in request.offered().items()}
    menus = {"option_value": list(choices.values())} if choices else {}
    menus |= {f"{name}_value": [choice] for name, choice in choices.items() if len(choices) > 1}

    @cache  # fitted once by each worker that takes a chunk, from the seed alone
    def policies() -> dict[str, Policy]:
        draws = _fitting_draws(years)
        batch = Batch(request.seed or 0, request.sampler, _FITTING_BATCH, draws, draws)
        futures = plan.futures(batch.normals(2 * years))
        return {name: Policy.fitted(futures.prospects(menu)) for name, menu in menus.items()}

    def simulate(batch: Batch) -> Summary:
        futures = plan.futures(batch.normals(2 * years))
        values, counts = {"npv": futures.npvs}, {name: np.zeros(years, int) for name in ("expand", "abandon")}
        for name, menu in menus.items():
            taken, dates = policies()[name].follow(futures.prospects(menu))
            values[name] = collected(futures.outcomes(menu), taken, dates)
            if name == "option_value":
                values["expanded_npv"] = values["npv"] + values[name]
                counts |= {c: np.bincount(dates[taken == i], minlength=years) for i, c in enumerate(choices)}
        tallies = {name: Tally.of(draws, batch) for name, draws in values.items()}
        return {**tallies, **counts, "tariffs": Fan.of(futures.tariffs)}

    def conclude(summary: Summary) -> Outcome[TariffPathsResult]:
        outputs = {
            n: describe(summary[n], request.sampler) for n in TariffOutputs.model_fields if n in summary
        }
        abandoning = summary["abandon"] / request.draws
        warnings = [*_warnings(plan, abandoning), *sampling_warnings(outputs, request.draws)]
        if len(choices) == 1:
            outputs |= {f"{name}_value": outputs["option_value"] for name in choices}
        result = TariffPathsResult(
            expected_npv=plan.npv,
            project_volatility=defined(plan.volatility),
            outputs=TariffOutputs(**outputs),
            years=rows(
                year=np.arange(years) + (request.first_year or 1),
                **fan_columns("tariff", summary["tariffs"]),
                probability_of_expanding=summary["expand"] / request.draws,
                probability_of_abandoning=abandoning,
            ),
        )
        return Outcome(result, warnings)

    return MonteCarlo(request.plan(width=4 * years, cost=years * _effort(request)), simulate, conclude)


def _effort(request: TariffPaths) -> int:
    """For one year of one path. Two options are followed together and each alone."""
    return 16 + 7 * len(request.offered()) ** 2


def work(request: TariffPaths) -> Work:
    years = len(request.cost)
    fitting = 2 * _fitting_draws(years) if request.offered() else 0
    stored = bytes_of(TariffPathsResult, years=years, histogram=52)
    return Work((request.draws + fitting) * years * _effort(request), "draws", result_bytes=stored)


KIND = Kind(
    name="tariff-paths",
    title=Text("Tariff and volume paths", "요금·판매량 시뮬레이션"),
    question=Text(
        "How does the NPV range when tariff and volume are both uncertain, and what do the options add?",
        "요금과 판매량이 모두 불확실할 때 순현재가치는 어떻게 분포하며, 옵션은 얼마의 가치를 더하는가?",
    ),
    model=Text(
        "Correlated geometric Brownian motions. Options are valued by least-squares Monte Carlo, with the "
        "policy fitted on paths of its own.",
        "서로 상관된 기하 브라운 운동 모형입니다. 옵션은 별도의 경로에서 행사 규칙을 추정하는 최소제곱 "
        "몬테카를로(LSM)로 평가합니다.",
    ),
    source="The concession of Jeong, Kim & Kim (2014), with volume risk added; Longstaff & Schwartz (2001)",
    prices=NOMINAL,
    request=TariffPaths,
    result=TariffPathsResult,
    job=job,
    work=work,
    report=report,
)
