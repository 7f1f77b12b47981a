"""The input at which any kind's output meets a target: a spreadsheet's Goal Seek."""

from collections.abc import Iterator
from math import isclose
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
from app.schema.fields.shapes import format_at
from app.schema.fields.titles import full_title
from app.schema.fields.types import Label, about, about_term, context_of
from app.schema.words import glossary
from app.schema.words.refusals import InputError, Refusal, show, split_path
from app.schema.words.text import UNDEFINED, CaseWarning, Text, same
from engine.crossings import Crossing, find_crossing

SEARCH_TRIALS = 60  # a scan and Brent's method, with room for a jump
OutputPath = Annotated[
    Label,
    about_term(
        glossary.OUTPUT,
        Text("A dotted path into the kind's result.", "분석 대상의 결과 중 살펴볼 항목입니다."),
    ),
]

_BOUNDS_REVERSED = Refusal(
    "bounds_reversed",
    "runs from {low:g} to {high:g}. Send the lower bound, then a higher.",
    "{field}이(가) {low:g}부터 {high:g}까지입니다. 하한을 먼저, 그보다 큰 상한을 나중에 입력하십시오.",
)
_NOT_CONTINUOUS = Refusal(
    "not_continuous",
    "is {value}, which does not take every number in a range. Use sweep.",
    "{field}에 지정한 {value}은(는) 연속적인 값을 받는 항목이 아닙니다. 민감도 표를 사용하십시오.",
)
_JUMPS_PAST = Refusal(
    "target_in_a_jump",
    "is {target}, which {output} passes without meeting: near {path} = {jump:.9g} it jumps from {before} to "
    "{after}. Choose a target outside the jump, or other bounds.",
    "결과가 {field} {target}을(를) 거치지 않고 건너뜁니다. {path} = {jump:.9g} 부근에서 {output}이(가) {before}에서 "
    "{after}(으)로 바뀝니다. 이 구간 밖의 목표값이나 다른 탐색 범위를 입력하십시오.",
)
_NOT_BRACKETED = Refusal(
    "target_not_bracketed",
    "does not bracket the target of {target}: as {path} moves, {output} is {at_low} at {low} and {at_high} at "
    "{high}{seen}. {mend}",
    "{field} 안에서 결과가 목표값 {target}에 이르지 않습니다. {output}은(는) {path}이(가) {low}일 때 {at_low}, {high}일 때 "
    "{at_high}입니다{seen}. {mend}",
)
_MOVE_BOUNDS = Text(
    "Move the bounds until the target lies between their outputs.",
    "양 끝의 결과 사이에 목표값이 오도록 범위를 옮기십시오.",
)
_UNMOVED = Text(
    "Within these bounds {path} does not move it. Solve for another input or output, or try bounds far from these.",
    "이 범위에서는 {path}을(를) 바꿔도 결과가 변하지 않습니다. 다른 변수나 결과 항목을 고르거나 범위를 크게 옮기십시오.",
)
_NEVER_DEFINED = Text(
    "It has no value at any point tried. Value the input alone: if it has one there, move the bounds, and if not, "
    "its warnings say why.",
    "탐색한 어느 지점에서도 결과가 산정되지 않았습니다. 입력값을 그대로 계산해 보고, 결과가 나오면 범위를 옮기고 "
    "나오지 않으면 유의 사항에서 원인을 확인하십시오.",
)


class Solve(Analysis):
    path: InputPath
    multiply: Multiply = False
    between: Annotated[
        list[Value],
        Field(min_length=2, max_length=2),
        about(
            "Between",
            "탐색 범위",
            Text("The lower bound first.", "해를 찾을 범위입니다. 하한, 상한의 순서로 입력합니다."),
        ),
    ]
    output: OutputPath
    target: Annotated[
        Value, about_term(glossary.TARGET, Text("What the output is to be.", "결과가 도달해야 할 값입니다."))
    ]
    _experiment: Experiment = PrivateAttr()

    def rules(self) -> Iterator[Rule]:
        low, high = self.between
        yield Rule(low < high, "between", lambda: _BOUNDS_REVERSED(low=low, high=high))

    def moved_paths(self) -> list[str]:
        return [self.path]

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
                raise InputError("path", _NOT_CONTINUOUS(value=show(self.path)))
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
        Ratio,
        about_term(
            glossary.SOLUTION,
            Text(
                "The input that meets the target; the lowest, of several.",
                "목표값을 충족하는 입력값입니다. 여럿이면 가장 작은 값입니다.",
            ),
        ),
    ]
    output_value: Annotated[
        Ratio,
        about(
            "Output there",
            "달성값",
            Text("From a fresh valuation at the solution.", "해를 넣어 다시 계산한 결과입니다."),
        ),
    ]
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


def _written(value: float, form: str | None) -> Text:
    """The English is read beside the JSON, and the Korean beside the page, which shows percentages."""
    return Text(f"{value:.6g}", f"{100 * value:.4g}%" if form == "percent" else f"{value:,.6g}")


def _gave(trial: Trial, form: str | None) -> Text:
    if trial.outputs[0] is not None:
        return _written(trial.number, form)
    state = Text("refused", "입력 거부") if trial.refused else UNDEFINED
    return (
        Text("{state} ({why})", "{state}({why})").fill(state=state, why=trial.reason)
        if trial.reason.en
        else state
    )


def _no_solution(request: Solve, jump: float | None, scan: list[float]) -> InputError:
    (low, high), experiment = request.between, request.experiment
    output = Text(request.output, full_title(request.subject.result, split_path(request.output)).ko)
    path = Text(request.path, full_title(request.subject.request, split_path(request.path)).ko)
    form = format_at(request.subject.result, split_path(request.output))
    facts = {"target": _written(request.target, form), "output": output, "path": path}
    if jump is not None:
        reach = 1e-9 * max(abs(jump), min(high - low, 1))
        before, after = (
            _gave(experiment.in_full([x]), form) for x in (max(jump - reach, low), min(jump + reach, high))
        )
        return InputError("target", _JUMPS_PAST(**facts, jump=jump, before=before, after=after))
    moved = "percent" if request.multiply else format_at(request.subject.request, split_path(request.path))
    for name, bound in (("low", low), ("high", high)):
        facts |= {name: _written(bound, moved), f"at_{name}": _gave(experiment.in_full([bound]), form)}
    found, seen, mend = [value for value in scan if not np.isnan(value)], same(""), _NEVER_DEFINED
    if len(found) > 1 and isclose(min(found), max(found)):
        mend = _UNMOVED.fill(path=path)
    elif found:
        words = Text(", and runs from {least} to {most} in all", "(범위 전체에서는 {least}~{most})")
        seen, mend = (
            words.fill(least=_written(min(found), form), most=_written(max(found), form)),
            _MOVE_BOUNDS,
        )
    return InputError("between", _NOT_BRACKETED(**facts, seen=seen, mend=mend))


def value(request: Solve) -> Outcome[SolveResult]:
    experiment, (low, high) = request.experiment, request.between
    xs = np.unique(np.linspace(low, high, 41 if experiment.broadcasts else 21)).tolist()
    crossing, trials = search(experiment, request.target, xs, low)
    scan = [trial.number for trial in trials]
    if crossing.root is None or (answer := experiment.in_full([crossing.root])).outputs[0] is None:
        raise _no_solution(request, crossing.jump, scan)
    warnings = [*(answer.warnings or ()), *request.moving_warnings()]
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
