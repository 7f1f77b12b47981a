"""Which inputs move any kind's output most, and how far each must go to change the decision."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from app.analyses.broadcast import Moved
from app.analyses.paths import REPEATED
from app.analyses.solve import SEARCH_TRIALS, OutputPath, search
from app.analyses.subject import Analysis, refusal
from app.analyses.tornado_report import report
from app.analyses.trials import Experiment, point_overhead
from app.analyses.wording import AS_ANALYSED, point_warnings
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Outcome, Ratio, Result, defined
from app.schema.fields.distributions import Value
from app.schema.fields.model import Rule
from app.schema.fields.paths import PathError, value_at
from app.schema.fields.types import Items, about, about_term, context_of
from app.schema.words import glossary
from app.schema.words.general_refusals import OUT_OF_RANGE
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import CaseWarning, Text
from engine.crossings import Crossing

_REACHES = 2.0 ** np.arange(-1, 7)  # of the swing, on each side, in the search for a switching value
_LOW = about("Low value", "낮은 값", Text("The least that is likely.", "있을 법한 범위의 하한입니다."))
_HIGH = about("High value", "높은 값", Text("The most that is likely.", "있을 법한 범위의 상한입니다."))
_ABOVE_LOW = Text("Send more than low ({low:g}).", "낮은 값({low:g})보다 큰 값을 입력하십시오.")

_BASE_REFUSED = Refusal(
    "base_refused",
    "cannot be valued as it stands. {reason}",
    "{field}을(를) 그대로는 계산할 수 없습니다. {reason}",
)


class Swing(Moved):
    low: Annotated[Value, _LOW]
    high: Annotated[Value, _HIGH]

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            self.low < self.high,
            "high",
            lambda: OUT_OF_RANGE(value=show(self.high), mend=_ABOVE_LOW.fill(low=self.low)),
        )


class Tornado(Analysis):
    vary: Annotated[
        Items[Swing],
        Field(max_length=30),
        about_term(glossary.INPUTS_TO_VARY, Text("One at a time.", "한 번에 하나씩 바꿉니다.")),
    ]
    output: OutputPath
    target: Annotated[
        Value,
        about_term(
            glossary.SWITCHING_TARGET,
            Text(
                "The output at which the decision changes, for switching values.",
                "판단이 뒤집히는 결과 값입니다. 전환값을 찾는 기준이 됩니다.",
            ),
        ),
    ] = 0.0
    _experiments: list[Experiment] = PrivateAttr()

    def rules(self) -> Iterator[Rule]:
        """An item of a series may swing beside the whole of it, but no path twice."""
        paths = self.moved_paths()
        for index, path in enumerate(paths):
            yield Rule(
                path not in paths[:index],
                f"vary.{index}.path",
                partial(REPEATED, value=show(path), how="varied"),
            )

    def moved_paths(self) -> list[str]:
        return [item.path for item in self.vary]

    @model_validator(mode="after")
    def _can_swing(self, info: ValidationInfo) -> Self:
        try:
            if limits := context_of(info).limits:  # before the probes, which read a large input sixty times
                overhead = point_overhead(self.kind, len(self.input.model_dump_json()))
                Work(SEARCH_TRIALS * len(self.vary) * overhead, "vary").check(limits, "valuation")
            self._experiments = [
                Experiment(
                    self,
                    {f"vary.{at}.path": item},
                    {"output": self.output},
                    probes=[[item.low], [item.high]],
                    limits=limits,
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
    multiply: Annotated[
        bool, about_term(glossary.MULTIPLY, Text("Its values are multipliers.", "값이 배수입니다."))
    ]
    base: Annotated[
        Ratio,
        about(
            "Base value",
            "기준값",
            Text(
                "Null if `input` gives no one number for it.",
                "입력값에 하나의 숫자로 주어지지 않았으면 비어 있습니다.",
            ),
        ),
    ]
    low: Annotated[Ratio, _LOW]
    high: Annotated[Ratio, _HIGH]
    output_at_low: Annotated[Ratio, about("Output at low", "낮은 값의 결과")]
    output_at_high: Annotated[Ratio, about("Output at high", "높은 값의 결과")]
    swing: Annotated[
        Ratio,
        about(
            "Swing",
            "변동 폭",
            Text(
                "The range of the output over low, base and high.",
                "낮은 값, 기준값, 높은 값에서의 결과의 범위입니다.",
            ),
        ),
    ]
    switching_value: Annotated[
        Ratio,
        about(
            "Switching value",
            "전환값",
            Text(
                "The first input, going out from the base, that meets the target.",
                "기준값에서 멀어질 때 처음으로 결과가 목표에 이르는 입력값입니다.",
            ),
        ),
    ]


class TornadoResult(Result):
    base_output: Annotated[Ratio, about("Base output", "기준 결과")]
    rows: Annotated[
        list[SwingRow],
        about(
            "By input",
            "변수별 민감도",
            Text(
                "The widest swing first, and last those with none.",
                "변동 폭이 큰 순서이며, 변동 폭을 구하지 못한 변수는 맨 뒤에 있습니다.",
            ),
        ),
    ]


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
        raise InputError("input", _BASE_REFUSED(reason=base.reason))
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
    rows.sort(key=lambda row: (np.inf if row.swing is None else -row.swing, row.path))
    known = base.warnings or []
    repeated = {c.code for c in known} - {
        c.code for *_, trial in valued for c in trial.warnings or () if c not in known
    }
    warnings = known + [warning for warning in point_warnings(valued) if warning.code not in repeated]
    warnings += request.moving_warnings()
    if paths := [f"`{row.path}`" for row in rows if row.swing is None]:
        words = Text(
            "Not ranked, as an end of the range has no value: {paths}. Such an input may matter most. Narrow "
            "its range, or choose an output that always has a value.",
            "{paths}: 범위의 한쪽 끝에서 결과가 없어 순위에서 뺐습니다. 실제로는 영향이 가장 클 수도 있습니다. "
            "범위를 좁히거나 항상 산정되는 결과 항목을 고르십시오.",
        )
        warnings.append(CaseWarning("unranked_inputs", words.fill(paths=", ".join(paths))))
    if np.isnan(base.number):
        words = Text(
            "`{output}` is undefined in the base case.", "기준 입력값에서 {output}이(가) 산정되지 않습니다."
        )
        warnings.append(CaseWarning("undefined_base", words.fill(output=request.output)))
    if paths := [f"`{row.path}`" for row in rows if row.switching_value is None]:
        words = Text(
            "No switching value for {paths}: within {reach:g} times the swing, the output never reaches "
            "{target:g} or jumps past it, or else the input takes whole numbers only.",
            "{paths}: 전환값이 없습니다. 변동 범위의 {reach:g}배 안에서 결과가 {target:g}에 이르지 않거나 이를 "
            "건너뛰는 경우, 또는 정수만 받는 변수인 경우입니다.",
        )
        filled = words.fill(paths=", ".join(paths), reach=_REACHES[-1], target=request.target)
        warnings.append(CaseWarning("no_switching_value", filled))
    return Outcome(TornadoResult(base_output=defined(base.number), rows=rows), warnings)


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
