"""The distribution of any broadcasting kind's outputs, when its inputs are uncertain."""

from typing import Annotated

import numpy as np

from app.analyses.broadcast import broadcast
from app.analyses.uncertain_inputs import Uncertainty
from app.analyses.wording import AS_ANALYSED, named_input, named_output
from app.schema.declaring.kind import Kind, Parsed, Work
from app.schema.declaring.report import Axis, Chart, Figure, Report, Spans
from app.schema.declaring.results import Json, Outcome, Ratio, Result, column
from app.schema.fields.types import about, about_term
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import Output, describe, histogram_chart, sampling_warnings
from app.schema.words import glossary
from app.schema.words.refusals import InputError
from app.schema.words.text import CaseWarning, Text
from engine.simulation.distributions import copula_factor, joint_draws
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
        about("Influence of each input", "변수별 영향도", "For each output, the strongest first."),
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
        return [CaseWarning("undefined_points", words + Text(str(error), str(error)))]
    return [CaseWarning(warning.code, words + warning.message) for warning in answer.warnings]


def job(request: Uncertainty) -> MonteCarlo[UncertaintyResult]:
    central, variables = request.central
    names = list(dict.fromkeys(request.outputs or [next(iter(request.measure(central)))]))
    factor = copula_factor(request.rank_correlations())
    laws = [item.in_engine() for item in request.uncertain]

    def simulate(batch: Batch) -> Summary:
        draws = joint_draws(laws, batch.normals(len(laws)), factor if request.correlations else None)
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
        varied = request.input.warnings_when_varied(item.path for item in request.uncertain)
        return Outcome(
            result, sampling_warnings(outputs, request.draws) + _central_warnings(request) + varied
        )

    effort = _effort(request)
    plan = request.plan(width=max(4 * (len(variables) + len(names)), effort // 16), cost=effort)
    return MonteCarlo(plan, simulate, conclude)


def report(given: Json, result: Json) -> Report:
    inputs = {item["path"]: named_input(given, item).label for item in given["uncertain"]}
    sentences, figures, charts = [], [], []
    for name, output in result["outputs"].items():
        named = named_output(given, name)
        label, words = named.label, {key: named.show(output[key]) for key in ("mean", "p5", "p95")}
        sentence = Text(
            "{label} has a mean of {mean}, and lies between {p5} and {p95} in nine draws out of ten.",
            "{label}의 평균은 {mean}이며, 열 번 중 아홉 번은 {p5}에서 {p95} 사이입니다.",
        )
        sentences.append(sentence.fill(label=label, **words))
        for key, statistic in (
            ("mean", Text("{label}, mean", "{label} 평균")),
            ("p5", Text("{label}, 5th percentile", "{label} 5백분위수")),
            ("p95", Text("{label}, 95th percentile", "{label} 95백분위수")),
        ):
            figures.append(Figure(statistic.fill(label=label), words[key]))
        if output["histogram"]:
            charts.append(histogram_chart(label, output, named.format))
        ranked = [row for row in result["influence"] if row["output"] == name]
        if len(ranked) > 1:
            labels = [inputs[row["path"]] for row in ranked]
            charts.append(
                Chart(
                    Text("What moves it: {label}", "{label}에 대한 영향도").fill(label=label),
                    Axis(glossary.RANK_CORRELATION, span=(-1, 1)),
                    Axis(""),
                    [Spans(None, labels, [0.0] * len(ranked), column(ranked, "rank_correlation"))],
                )
            )
    return Report(headline=sentences[0], figures=figures, charts=charts)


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
    work=lambda request: Work(request.draws * _effort(request), "draws"),
    report=report,
)
