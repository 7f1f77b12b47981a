"""The distribution of any broadcasting kind's outputs, when its inputs are uncertain."""

from typing import Annotated

import numpy as np

from app.analyses.broadcast import broadcast
from app.analyses.uncertain_inputs import Uncertainty
from app.analyses.wording import AS_ANALYSED, named_input, named_output
from app.schema.declaring.kind import Kind, Parsed, Work
from app.schema.declaring.report import Axis, Chart, Figure, Report, Spans
from app.schema.declaring.results import Json, Outcome, Ratio, Result, column
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.types import about, about_term
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import Output, describe, histogram_chart, sampling_warnings
from app.schema.simulation.sentences import is_fixed, over_defined, spread_sentence
from app.schema.words import glossary
from app.schema.words.refusals import InputError
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats
from engine.simulation.distributions import joint_draws, nearest_copula
from engine.simulation.influence import rank_correlations, rank_sums
from engine.simulation.sampling import Batch
from engine.simulation.summary import Tally

_DRAWING_EFFORT = 25  # to draw or rank one value


class Influence(Result):
    output: Annotated[str, about_term(glossary.OUTPUT)]
    path: Annotated[str, about_term(glossary.VARIED_INPUT)]
    rank_correlation: Annotated[Ratio, about_term(glossary.RANK_CORRELATION)]


class UncertaintyResult(Result):
    outputs: Annotated[dict[str, Output], about("Outputs", "결과 분포")]
    influence: Annotated[
        list[Influence],
        about(
            "Influence of each input",
            "변수별 영향도",
            Text("For each output, the strongest first.", "결과별로 영향이 큰 순서입니다."),
        ),
    ]


def _effort(request: Uncertainty) -> int:
    values = len(request.uncertain) + 1
    return int(request.subject.work(request.input).effort) + _DRAWING_EFFORT * values * len(
        request.outputs or [""]
    )


def _central_warnings(request: Uncertainty) -> list[CaseWarning]:
    """The kind's own warnings with every input at its median. Draws are too many to gather them from."""
    words = Text("At the medians:", "각 변수가 중앙값일 때:")
    try:
        answer = request.subject.run(Parsed(request.central[0], []))
    except InputError as error:
        return [CaseWarning("undefined_points", words + request.subject.titles(None).of_error(error).words)]
    return [CaseWarning(warning.code, words + warning.message) for warning in answer.warnings]


def _adjustment_warnings(request: Uncertainty, used: Floats) -> list[CaseWarning]:
    asked, paths = request.rank_correlations(), request.moved_paths()
    gaps = np.triu(np.abs(used - asked), 1)
    if not gaps.any():
        return []
    first, second = np.unravel_index(gaps.argmax(), gaps.shape)
    words = Text(
        "A Gaussian copula cannot have exactly these rank correlations, so the nearest that it can have were "
        "used. The largest change is between `{first}` and `{second}`: from {asked:.3f} to {used:z.3f}.",
        "가우시안 코풀라로는 입력한 순위상관을 그대로 만들 수 없어 가장 가까운 값을 썼습니다. 가장 크게 바뀐 것은 "
        "{first}과(와) {second} 사이로, {asked:.3f}에서 {used:z.3f}(으)로 바뀌었습니다.",
    ).fill(first=paths[first], second=paths[second], asked=asked[first, second], used=used[first, second])
    return [CaseWarning("correlations_adjusted", words)]


def _may_move(request: Uncertainty, outputs: dict[str, Output]) -> list[str]:
    """Of the outputs that were zero in every draw, those that are not when the inputs are far in their tails."""
    names = [name for name, output in outputs.items() if output.min == output.max == 0]
    if not names:
        return []
    central, variables = request.central
    count = len(variables)
    ends = np.hstack([np.eye(count), np.ones((count, 1)), np.sign(request.rank_correlations())])
    normals = np.hstack([ends * reach for reach in (-8, -6, -4, 4, 6, 8)])
    tails = joint_draws([item.in_engine() for item in request.uncertain], normals, None)
    _, found = broadcast(request.subject, central, variables, names, tails)
    return [name for name, values in zip(names, found, strict=True) if np.nan_to_num(values).any()]


def job(request: Uncertainty) -> MonteCarlo[UncertaintyResult]:
    central, variables = request.central
    names = list(dict.fromkeys(request.outputs or [next(iter(request.measure(central)))]))
    factor, correlations = nearest_copula(request.rank_correlations())
    distributions = [item.in_engine() for item in request.uncertain]

    def simulate(batch: Batch) -> Summary:
        draws = joint_draws(
            distributions, batch.normals(len(distributions)), factor if request.correlations else None
        )
        _, outputs = broadcast(request.subject, central, variables, names, draws)
        tallies = {
            f"outputs.{name}": Tally.of(values, batch) for name, values in zip(names, outputs, strict=True)
        }
        return tallies | {"ranks": np.array([rank_sums(draws, values) for values in outputs])}

    def conclude(summary: Summary) -> Outcome[UncertaintyResult]:
        outputs = {name: describe(summary[f"outputs.{name}"], request.sampler) for name in names}
        influence = [
            Influence(output=name, path=variable.path, rank_correlation=correlation)
            for name, sums in zip(names, summary["ranks"], strict=True)
            for variable, correlation in sorted(
                zip(variables, rank_correlations(sums).tolist(), strict=True), key=lambda pair: -abs(pair[1])
            )
        ]
        result = UncertaintyResult(outputs=outputs, influence=influence)
        warnings = [
            *sampling_warnings(outputs, request.draws, possible=_may_move(request, outputs)),
            *_adjustment_warnings(request, correlations),
            *request.moving_warnings(),
            *_central_warnings(request),
        ]
        return Outcome(result, warnings)

    effort = _effort(request)
    plan = request.plan(width=max(4 * (len(variables) + len(names)), effort // 16), cost=effort)
    return MonteCarlo(plan, simulate, conclude)


def report(given: Json, result: Json) -> Report:
    inputs = {item["path"]: named_input(given, item).label for item in given["uncertain"]}
    sentences, figures, charts = [], [], []
    for name, output in result["outputs"].items():
        named = named_output(given, name)
        label, words = named.label, {key: named.show(output[key]) for key in ("mean", "p5", "p95")}
        sentences.append(spread_sentence(label, output, named.show))
        for key, statistic in (
            ("mean", Text("{label}, mean", "{label} 평균")),
            ("p5", Text("{label}, 5th percentile", "{label} 5백분위수")),
            ("p95", Text("{label}, 95th percentile", "{label} 95백분위수")),
        ):
            figures.append(Figure(over_defined(statistic.fill(label=label), output), words[key]))
        if output["histogram"] and not is_fixed(output):
            charts.append(histogram_chart(label, output, named.format))
        ranked = [row for row in result["influence"] if row["output"] == name]
        if len(ranked) > 1 and any(column(ranked, "rank_correlation")):
            labels = [inputs[row["path"]] for row in ranked]
            charts.append(
                Chart(
                    Text("What moves it: {label}", "{label}에 대한 영향도").fill(label=label),
                    Axis(glossary.RANK_CORRELATION, span=(-1, 1)),
                    Axis(""),
                    [Spans(None, labels, [0.0] * len(ranked), column(ranked, "rank_correlation"))],
                )
            )
    return Report(headline=sentences[0], findings=sentences[1:], figures=figures, charts=charts)


def work(request: Uncertainty) -> Work:
    outputs = len(request.outputs or [""])
    stored = bytes_of(
        UncertaintyResult, outputs=outputs, histogram=52, influence=outputs * len(request.uncertain)
    )
    return Work(request.draws * _effort(request), "draws", result_bytes=stored)


KIND = Kind(
    name="uncertainty",
    title=Text("Uncertain inputs", "불확실성 분석"),
    question=Text(
        "How widely does a valuation range when its inputs are uncertain, and which input matters most?",
        "입력값이 불확실할 때 평가 결과는 얼마나 달라지며, 어느 변수가 가장 중요한가?",
    ),
    model=Text(
        "Monte Carlo over the kind's own model, with a Gaussian copula for rank correlations.",
        "대상 모형에 대한 몬테카를로 시뮬레이션이며, 순위상관은 가우시안 코풀라로 반영합니다.",
    ),
    source="Ku, Lee & Lee (2017), on simulating the guarantee's inputs",
    prices=AS_ANALYSED,
    request=Uncertainty,
    result=UncertaintyResult,
    job=job,
    work=work,
    report=report,
)
