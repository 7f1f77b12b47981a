"""The input at which any kind's output meets a target: a spreadsheet's Goal Seek."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from app.analyses.broadcast import InputPath, Moved, Multiply
from app.analyses.subject import Analysis, refusal
from app.analyses.trials import Experiment, Trial
from app.analyses.wording import AS_ANALYSED, named_input, named_output
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.report import Chart, Figure, Layer, Line, Marker, Points, Report
from app.schema.declaring.results import Json, Outcome, Ratio, Result, column, defined_each, rows
from app.schema.fields.distributions import Value
from app.schema.fields.model import Rule
from app.schema.fields.types import Label, about, about_term, context_of
from app.schema.words import glossary
from app.schema.words.refusals import InputError, show
from app.schema.words.text import CaseWarning, Text
from engine.crossings import Crossing, find_crossing

SEARCH_TRIALS = 60  # a scan and Brent's method, with room for a jump
OutputPath = Annotated[Label, about_term(glossary.OUTPUT, "A dotted path into the kind's result.")]


class Solve(Analysis):
    path: InputPath
    multiply: Multiply = False
    between: Annotated[
        list[Value],
        Field(min_length=2, max_length=2),
        about("Between", "탐색 범위", "The lower bound first."),
    ]
    output: OutputPath
    target: Annotated[Value, about_term(glossary.TARGET)]
    _experiment: Experiment = PrivateAttr()

    def rules(self) -> Iterator[Rule]:
        low, high = self.between
        yield Rule(
            low < high, "between", f"runs from {low:g} to {high:g}. Send the lower bound, then a higher."
        )

    @model_validator(mode="after")
    def _can_be_solved(self, info: ValidationInfo) -> Self:
        try:
            self._experiment = Experiment(
                self,
                {"path": Moved(path=self.path, multiply=self.multiply)},
                {"output": self.output},
                probes=[[x] for x in (*self.between, *np.linspace(*self.between, 5)[1:-1].tolist())],  # type: ignore[call-overload]
                limits=context_of(info).limits,
                blame="between",
                numeric=True,
            )
            if not self._experiment.shapes[0]:
                predicate = f"is {show(self.path)}, which does not take every number in a range. Use sweep."
                raise InputError("path", predicate)
        except InputError as error:
            raise refusal(error) from None
        return self

    @property
    def experiment(self) -> Experiment:
        return self._experiment


class CurvePoint(Result):
    value: Annotated[Ratio, about("Input", "변수 값")]
    output_value: Annotated[Ratio, about("Output", "결과 값")]


class SolveResult(Result):
    value: Annotated[
        Ratio, about_term(glossary.SOLUTION, "The input that meets the target; the lowest, of several.")
    ]
    output_value: Annotated[Ratio, about("Output there", "달성값", "From a fresh valuation at the solution.")]
    curve: Annotated[list[CurvePoint], about("Between the bounds", "탐색 범위의 결과")]


def search(
    experiment: Experiment, target: float, xs: list[float], start: float
) -> tuple[Crossing, list[Trial]]:
    """Scan the ascending `xs`, then close in on the target."""
    trials = experiment.survey([[x] for x in xs])
    values = [trial.number for trial in trials]
    known = dict(zip(xs, values, strict=True))

    def output(x: float) -> float:
        if x not in known:
            known[x] = experiment.survey([[float(x)]])[0].number
        return known[x]

    return find_crossing(output, target, xs, values, start=start), trials


def _gave(trial: Trial) -> str:
    if trial.outputs[0] is not None:
        return f"{trial.number:.6g}"
    return ("refused" if trial.refused else "undefined") + (f" ({trial.reason})" if trial.reason else "")


def _no_solution(request: Solve, jump: float | None, scan: list[float]) -> InputError:
    (low, high), experiment = request.between, request.experiment
    if jump is not None:
        reach = 1e-9 * max(abs(jump), min(high - low, 1))
        before, after = (
            _gave(experiment.in_full([x])) for x in (max(jump - reach, low), min(jump + reach, high))
        )
        return InputError(
            "target",
            f"is {request.target:g}, which {request.output} passes without meeting: near {request.path} = "
            f"{jump:.9g} it jumps from {before} to {after}. Choose a target outside the jump, or other bounds.",
        )
    ends = [_gave(experiment.in_full([x])) for x in (low, high)]
    seen = (
        ""
        if np.isnan(scan).all()
        else f", and runs from {np.nanmin(scan):.6g} to {np.nanmax(scan):.6g} in all"
    )
    return InputError(
        "between",
        f"does not bracket the target of {request.target:g}: {request.output} is {ends[0]} at {low:g} and "
        f"{ends[1]} at {high:g}{seen}. Move the bounds until the target lies between their outputs.",
    )


def value(request: Solve) -> Outcome[SolveResult]:
    experiment, (low, high) = request.experiment, request.between
    xs = np.unique(np.linspace(low, high, 41 if experiment.broadcasts else 21)).tolist()
    crossing, trials = search(experiment, request.target, xs, low)
    scan = [trial.number for trial in trials]
    if crossing.root is None or (answer := experiment.in_full([crossing.root])).outputs[0] is None:
        raise _no_solution(request, crossing.jump, scan)
    warnings = list(answer.warnings or ())
    if crossing.several:
        words = Text(
            "The output reaches or passes the target more than once between the bounds. The lowest solution "
            "found is given: narrow the bounds for another.",
            "탐색 범위 안에서 결과가 목표값에 여러 번 닿거나 이를 지납니다. 찾은 해 중 가장 작은 값을 표시했으며, "
            "다른 해는 범위를 좁혀 구하십시오.",
        )
        warnings.append(CaseWarning("multiple_solutions", words))
    if gaps := [x for x, found in zip(xs, scan, strict=True) if np.isnan(found)]:
        words = Text(
            "The input is refused or the output undefined at {count} of the {all} points scanned, first at "
            "{first:g}. They are null in the curve.",
            "탐색한 {all}개 지점 중 {count}개({first:g} 등)에서 입력이 거부되거나 결과가 산정되지 않았습니다.",
        )
        warnings.append(
            CaseWarning("undefined_points", words.fill(count=len(gaps), all=len(xs), first=gaps[0]))
        )
    curve = rows(value=xs, output_value=defined_each(scan))
    return Outcome(SolveResult(value=crossing.root, output_value=answer.number, curve=curve), warnings)


def report(given: Json, result: Json) -> Report:
    moved, output = named_input(given, given), named_output(given, given["output"])
    solution, target = moved.show(result["value"]), output.show(given["target"])
    headline = Text(
        "{output} is {target} when the {input} is {solution}.",
        "{input}이(가) {solution}일 때 {output}이(가) 목표값 {target}에 도달합니다.",
    )
    layers: list[Layer] = [
        Line(output.label, column(result["curve"], "value"), column(result["curve"], "output_value")),
        Marker(glossary.TARGET, y=given["target"]),
        Points(glossary.SOLUTION, [result["value"]], [result["output_value"]], [solution]),
    ]
    return Report(
        headline=headline.fill(output=output.label, target=target, input=moved.noun, solution=solution),
        figures=[Figure(moved.label, solution), Figure(output.label, target)],
        charts=[Chart(output.chart_title(moved), moved.axis, output.axis, layers)],
        notes=[Text("Every other input stays as given.", "다른 입력값은 모두 그대로 둔 결과입니다.")],
    )


KIND = Kind(
    name="solve",
    title=Text("Solve for a target", "목표값 찾기"),
    question=Text(
        "Which toll, subsidy or other input makes a result meet its target?",
        "결과가 목표값이 되려면 사용료, 보조금 등의 입력값은 얼마여야 하는가?",
    ),
    model=Text(
        "A scan between the bounds, then Brent's method on the kind's own model. A jump is not taken for a root.",
        "탐색 범위를 훑은 뒤 대상 모형에 브렌트법을 적용합니다. 불연속점은 해로 보지 않습니다.",
    ),
    source="That of the valuation analysed",
    prices=AS_ANALYSED,
    request=Solve,
    result=SolveResult,
    value=value,
    work=lambda request: Work(SEARCH_TRIALS * request.experiment.full_effort, "input"),
    report=report,
)
