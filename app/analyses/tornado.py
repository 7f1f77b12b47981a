"""Which inputs move any kind's output most, and how far each must go to change the decision."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from app.analyses.broadcast import Moved
from app.analyses.solve import SEARCH_TRIALS, OutputPath, search
from app.analyses.subject import Analysis, refusal
from app.analyses.trials import Experiment
from app.analyses.wording import AS_ANALYSED, named_input, named_output, point_warnings
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.report import Axis, Chart, Figure, Layer, Marker, Report, Spans
from app.schema.declaring.results import Json, Outcome, Ratio, Result, column, defined
from app.schema.fields.distributions import Value
from app.schema.fields.model import Rule
from app.schema.fields.paths import PathError, value_at
from app.schema.fields.types import Items, about, about_term, context_of
from app.schema.words import glossary
from app.schema.words.refusals import InputError
from app.schema.words.text import CaseWarning, Text
from engine.crossings import Crossing

_REACHES = 2.0 ** np.arange(-1, 7)  # of the swing, on each side, in the search for a switching value
_LOW, _HIGH = about("Low value", "낮은 값"), about("High value", "높은 값")


class Swing(Moved):
    low: Annotated[Value, _LOW]
    high: Annotated[Value, _HIGH]

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.low < self.high, "high", f"is {self.high:g}. Send more than low ({self.low:g}).")


class Tornado(Analysis):
    vary: Annotated[Items[Swing], Field(max_length=30), about_term(glossary.INPUTS_TO_VARY, "One at a time.")]
    output: OutputPath
    target: Annotated[
        Value,
        about_term(
            glossary.SWITCHING_TARGET, "The output at which the decision changes, for switching values."
        ),
    ] = 0.0
    _experiments: list[Experiment] = PrivateAttr()

    def rules(self) -> Iterator[Rule]:
        """An item of a series may swing beside the whole of it, but no path twice."""
        paths = [item.path for item in self.vary]
        for index, path in enumerate(paths):
            yield Rule(path not in paths[:index], f"vary.{index}.path", "repeats an earlier input. Keep one.")

    @model_validator(mode="after")
    def _can_swing(self, info: ValidationInfo) -> Self:
        try:
            self._experiments = [
                Experiment(
                    self,
                    {f"vary.{at}.path": item},
                    {"output": self.output},
                    probes=[[item.low], [item.high]],
                    limits=context_of(info).limits,
                    blame=f"vary.{at}",
                    numeric=True,
                )
                for at, item in enumerate(self.vary)
            ]
        except InputError as error:
            raise refusal(error) from None
        return self

    @property
    def experiments(self) -> list[Experiment]:
        return self._experiments

    def base_of(self, item: Swing) -> float | None:
        try:
            present = 1.0 if item.multiply else value_at(self.input, item.path)
        except PathError:
            return None
        return float(present) if isinstance(present, int | float) else None


class SwingRow(Result):
    path: Annotated[str, about_term(glossary.VARIED_INPUT)]
    multiply: Annotated[bool, about_term(glossary.MULTIPLY, "Its values are multipliers.")]
    base: Annotated[Ratio, about("Base value", "기준값", "Null if `input` gives no one number for it.")]
    low: Annotated[Ratio, _LOW]
    high: Annotated[Ratio, _HIGH]
    output_at_low: Annotated[Ratio, about("Output at low", "낮은 값의 결과")]
    output_at_high: Annotated[Ratio, about("Output at high", "높은 값의 결과")]
    swing: Annotated[Ratio, about("Swing", "변동 폭", "The range of the output over low, base and high.")]
    switching_value: Annotated[
        Ratio,
        about(
            "Switching value", "전환값", "The first input, going out from the base, that meets the target."
        ),
    ]


class TornadoResult(Result):
    base_output: Annotated[Ratio, about("Base output", "기준 결과")]
    rows: Annotated[list[SwingRow], about("By input", "변수별 민감도", "The widest swing first.")]


def _switch(experiment: Experiment, item: Swing, base: float | None, target: float) -> Crossing:
    if (shape := experiment.shapes[0]) is None:
        return Crossing()
    start = (item.low + item.high) / 2 if base is None else base
    reaches = max(abs(item.high - start), abs(item.low - start)) * _REACHES
    xs = np.concatenate([start - reaches, start + reaches])
    # A multiplier stops at zero: past it a cost would turn into income.
    ends = (0, np.inf) if item.multiply else (shape.get("minimum", -np.inf), shape.get("maximum", np.inf))
    return search(
        experiment, target, np.unique([*np.clip(xs, *ends), item.low, start, item.high]).tolist(), start
    )[0]


def value(request: Tornado) -> Outcome[TornadoResult]:
    base = request.experiments[0].in_full(None)
    if base.refused:
        raise InputError("input", f"cannot be valued as it stands. {base.reason}")
    valued, rows = [], []
    for item, experiment in zip(request.vary, request.experiments, strict=True):
        low, high = experiment.in_full([item.low]), experiment.in_full([item.high])
        valued += [(experiment, [item.low], low), (experiment, [item.high], high)]
        outputs = [low.number, high.number, low.number if np.isnan(base.number) else base.number]
        row = SwingRow(
            path=item.path,
            multiply=item.multiply,
            base=request.base_of(item),
            low=item.low,
            high=item.high,
            output_at_low=defined(low.number),
            output_at_high=defined(high.number),
            swing=defined(np.ptp(outputs)),
            switching_value=_switch(experiment, item, request.base_of(item), request.target).root,
        )
        rows.append(row)
    # An input that takes the output out of existence has moved it most of all.
    rows.sort(key=lambda row: -np.inf if row.swing is None else -row.swing)
    known = base.warnings or []
    repeated = {c.code for c in known} - {
        c.code for *_, trial in valued for c in trial.warnings or () if c not in known
    }
    warnings = known + [warning for warning in point_warnings(valued) if warning.code not in repeated]
    if np.isnan(base.number):
        words = Text(
            "{output} is undefined in the base case.", "기준 입력값에서 {output}이(가) 산정되지 않습니다."
        )
        warnings.append(CaseWarning("undefined_base", words.fill(output=request.output)))
    if paths := [row.path for row in rows if row.switching_value is None]:
        words = Text(
            "No switching value for {paths}: within {reach:g} times the swing, the output never reaches "
            "{target:g} or jumps past it, or else the input takes whole numbers only.",
            "{paths}: 전환값이 없습니다. 변동 범위의 {reach:g}배 안에서 결과가 {target:g}에 이르지 않거나 이를 "
            "건너뛰는 경우, 또는 정수만 받는 변수인 경우입니다.",
        )
        filled = words.fill(paths=", ".join(paths), reach=_REACHES[-1], target=request.target)
        warnings.append(CaseWarning("no_switching_value", filled))
    warnings += request.input.warnings_when_varied(item.path for item in request.vary)
    return Outcome(TornadoResult(base_output=defined(base.number), rows=rows), warnings)


def report(given: Json, result: Json) -> Report:
    rows, base, output = result["rows"], result["base_output"], named_output(given, given["output"])
    inputs = [named_input(given, row) for row in rows]
    headline = Text(
        "{input} matters most: from {low} to {high}, it takes {output} from {at_low} to {at_high}.",
        "{output}에 가장 큰 영향을 주는 변수는 {input}입니다. {low}일 때 {at_low}, {high}일 때 {at_high}입니다.",
    ).fill(
        input=inputs[0].label,
        output=output.noun,
        **{end: inputs[0].brief(rows[0][end]) for end in ("low", "high")},
        **{f"at_{end}": output.show(rows[0][f"output_at_{end}"]) for end in ("low", "high")},
    )
    ranged = Text("{label}: {low}–{high}", "{label}: {low}~{high}")
    labels = [
        ranged.fill(label=named.label, low=named.brief(row["low"]), high=named.brief(row["high"]))
        for named, row in zip(inputs, rows, strict=True)
    ]
    centre = [given["target"] if base is None else base] * len(rows)
    layers: list[Layer] = [
        Spans(Text("Input at its low", "낮은 값일 때"), labels, centre, column(rows, "output_at_low")),
        Spans(Text("Input at its high", "높은 값일 때"), labels, centre, column(rows, "output_at_high")),
        Marker(Text("Base", "기준 결과"), x=base),
    ]
    reached = [row[f"output_at_{end}"] for row in rows for end in ("low", "high")]
    if min(known := [x for x in reached if x is not None] or [np.inf]) <= given["target"] <= max(known):
        layers.append(Marker(glossary.SWITCHING_TARGET, x=given["target"]))
    switching = Text("{label}: switching value", "{label} 전환값")
    note = Text(
        "Inputs move one at a time, and the ranking follows the ranges chosen. At a switching value, {output} "
        "is {target}.",
        "변수를 하나씩 바꾼 결과이며, 순위는 입력한 변동 범위에 좌우됩니다. 전환값은 {output} 값이 {target}에 이르는 "
        "입력값입니다.",
    )
    switches = [
        Figure(switching.fill(label=named.label), named.show(row["switching_value"]))
        for named, row in zip(inputs, rows, strict=True)
        if row["switching_value"] is not None
    ]
    base_label = Text("{label}, base", "{label}(기준)").fill(label=output.label)
    return Report(
        headline=headline,
        figures=[Figure(base_label, output.show(base)), *switches[:7]],
        charts=[Chart(Text("What moves it most", "변수별 민감도"), output.axis, Axis(""), layers)],
        notes=[note.fill(output=output.noun, target=output.show(given["target"]))],
    )


KIND = Kind(
    name="tornado",
    title=Text("Tornado", "민감도 분석(토네이도)"),
    question=Text(
        "Which inputs move a result most, and how far must each go to change the decision?",
        "어느 변수가 결과를 가장 크게 바꾸며, 얼마나 달라지면 판단이 뒤집히는가?",
    ),
    model=Text(
        "The kind's own model with one input at a time at its low and its high, and a search for each one's "
        "switching value.",
        "변수를 하나씩 낮은 값과 높은 값으로 바꾸어 대상 모형을 계산하고, 변수별 전환값을 찾습니다.",
    ),
    source="That of the valuation analysed",
    prices=AS_ANALYSED,
    request=Tornado,
    result=TornadoResult,
    value=value,
    work=lambda request: Work(
        SEARCH_TRIALS * sum(experiment.full_effort for experiment in request.experiments), "vary"
    ),
    report=report,
)
