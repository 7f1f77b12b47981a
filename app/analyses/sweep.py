"""Any kind's outputs at every combination of some inputs."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from math import prod
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from app.analyses.broadcast import Moved
from app.analyses.subject import Analysis, refusal, valuations
from app.analyses.sweep_report import report
from app.analyses.trials import Cell, Experiment, Point, Trial, all_numbers
from app.analyses.wording import AS_ANALYSED, point_warnings
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Outcome, Result
from app.schema.declaring.stored import warnings_in, warnings_text
from app.schema.fields.limits import over_limit
from app.schema.fields.model import Rule
from app.schema.fields.paths import changed, value_at
from app.schema.fields.reference_rates import reference_rates
from app.schema.fields.types import LARGEST, Fraction, Items, Label, about, about_term, context_of, limited
from app.schema.simulation.montecarlo import pack, unpack
from app.schema.words import glossary
from app.schema.words.refusals import InputError, show
from app.schema.words.text import CaseWarning, Text

_IN_FULL = 128  # a sweep this small is valued point by point, for the warnings of each
_CHUNK_EFFORT = 2**25
_EFFORT_A_VALUE = 400  # to carry one input or output into the result
_MOST_VALUES = 2_000_000


def _cell(given: object, info: ValidationInfo) -> object:
    """A percentage becomes its number, and other text stays as it is."""
    if isinstance(given, str) and given.rstrip().endswith("%"):
        return Fraction(-LARGEST, LARGEST).read(given, info)
    if isinstance(given, str) and len(given) <= 200 and given.isprintable():
        return given
    if isinstance(given, int | float) and abs(given) <= LARGEST:
        return given
    raise ValueError(f"is {show(given)}. Send a number, a percentage, short text, true or false.")


class Swept(Moved):
    values: Annotated[
        Items[Annotated[Cell, BeforeValidator(_cell)]], limited("max_sweep_cells"), about("Values", "적용값")
    ]

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            not self.multiply or all_numbers(self.values), "values", "must be numbers, to multiply by."
        )


class Sweep(Analysis):
    vary: Annotated[Items[Swept], Field(max_length=10), about_term(glossary.INPUTS_TO_VARY)]
    outputs: Annotated[
        Items[Label],
        Field(max_length=20),
        about_term(glossary.OUTPUTS, "Dotted paths into the kind's result."),
    ]
    _experiment: Experiment = PrivateAttr()

    def rules(self) -> Iterator[Rule]:
        for index, item in enumerate(self.vary):
            pairs = [sorted((f"{item.path}.", f"{earlier.path}.")) for earlier in self.vary[:index]]
            apart = not any(longer.startswith(shorter) for shorter, longer in pairs)
            yield Rule(apart, f"vary.{index}.path", f"is {show(item.path)}, which is varied twice. Keep one.")

    @field_validator("vary")
    @classmethod
    def _rates_as_numbers(cls, vary: list[Swept], info: ValidationInfo) -> list[Swept]:
        """An official rate's name becomes its number, as in any request. One that is refused stays a name."""
        if not {"kind", "input"} <= info.data.keys() or any(item.path == "prices" for item in vary):
            return vary
        kind, data = valuations()[info.data["kind"]], info.data["input"].model_dump(mode="json")

        @cache
        def read(path: str, name: str) -> Cell:
            with suppress(InputError):
                parsed = kind.parse(changed(data, {path: name}))
                if isinstance(rate := value_at(parsed.request, path), float):
                    context_of(info).warnings.extend(c for c in parsed.warnings if c.code == "dated_rate")
                    return rate
            return name

        return [
            item.model_copy(
                update={"values": [read(item.path, v) if v in reference_rates() else v for v in item.values]}
            )
            for item in vary
        ]

    @model_validator(mode="after")
    def _can_be_swept(self, info: ValidationInfo) -> Self:
        limits, count = context_of(info).limits, self.count
        try:
            if limits and count > limits.max_sweep_cells:
                over = over_limit("max_sweep_cells", limits.max_sweep_cells)
                raise InputError("vary", f"makes {count:,} combinations, {over}. Send fewer values.")
            if count * (len(self.vary) + len(self.outputs)) > _MOST_VALUES:
                predicate = f"would fill the result with over {_MOST_VALUES:,} values. Ask for fewer."
                raise InputError("outputs", predicate)
            self._experiment = Experiment(
                self,
                {f"vary.{at}.path": item for at, item in enumerate(self.vary)},
                {f"outputs.{at}": path for at, path in enumerate(self.outputs)},
                probes=self._probes(),
                limits=limits,
                blame="vary",
            )
        except InputError as error:
            raise refusal(error) from None
        return self

    @property
    def experiment(self) -> Experiment:
        return self._experiment

    @property
    def count(self) -> int:
        return prod(len(item.values) for item in self.vary)

    def points(self, rows: Iterable[int]) -> list[Point]:
        places = np.unravel_index(np.fromiter(rows, int), [len(item.values) for item in self.vary])
        columns = (
            [item.values[at] for at in own.tolist()] for item, own in zip(self.vary, places, strict=True)
        )
        return list(zip(*columns, strict=True))

    def spread(self, count: int) -> list[int]:
        """Rows from all over the grid. The golden ratio keeps them out of step with any input's cycle."""
        if self.count <= count:
            return list(range(self.count))
        return [
            self.count - 1,
            *(np.arange(count - 1) * 0.6180339887498949 % 1 * self.count).astype(int).tolist(),
        ]

    def _probes(self) -> list[Point]:
        """First the largest and smallest numbers, for the most work is at one of them."""
        ends = [
            [
                pick([v for v in item.values if not isinstance(v, str)] or item.values[:1])
                for item in self.vary
            ]
            for pick in (max, min)
        ]
        return [*ends, *self.points(self.spread(_IN_FULL))]

    def broadcasts(self) -> bool:
        return (
            self.count > _IN_FULL
            and self.experiment.broadcasts
            and all(all_numbers(item.values) for item in self.vary)
        )

    def point_effort(self) -> float:
        effort = self.experiment.draw_effort if self.broadcasts() else self.experiment.full_effort
        return effort + _EFFORT_A_VALUE * (len(self.vary) + len(self.outputs) + 2)


class SweepRow(Result):
    inputs: Annotated[list[Cell], about_term(glossary.INPUTS, "In the order of `vary`.")]
    outputs: Annotated[dict[str, Cell | None], about("Outputs", "결과", "By path.")]
    refused: Annotated[bool, about("Refused", "입력 거부", "As a request of its own, it would be refused.")]
    warnings: Annotated[
        list[str] | None,
        about_term(
            glossary.WARNINGS, "The kind's codes. Null where a large sweep computed the outputs alone."
        ),
    ]


class SweepResult(Result):
    rows: Annotated[
        list[SweepRow], about("Every combination", "조합별 결과", "The last input changes fastest.")
    ]


class SweepJob:
    def __init__(self, request: Sweep) -> None:
        self.request, self.experiment, self.broadcasts = request, request.experiment, request.broadcasts()
        self.size = max(1, int(_CHUNK_EFFORT // request.point_effort()))
        self.chunks = -(-request.count // self.size)

    def _trials(self, index: int) -> list[Trial]:
        points = self.request.points(range(self.request.count)[index * self.size : (index + 1) * self.size])
        return (
            self.experiment.survey(points) if self.broadcasts else list(map(self.experiment.in_full, points))
        )

    def run(self, index: int) -> bytes:
        return pack([_packed(trial) for trial in self._trials(index)])

    def finish(self, parts: Iterable[bytes]) -> Outcome[SweepResult]:
        return self._conclude([_unpacked(*fields) for part in parts for fields in unpack(part)])

    def at_once(self) -> Outcome[SweepResult]:
        return self._conclude([trial for index in range(self.chunks) for trial in self._trials(index)])

    def _telling_rows(self, trials: list[Trial]) -> list[int]:
        """Where warnings are likeliest: the first refused or undefined rows, the extremes, and a spread."""
        rows = [at for at, trial in enumerate(trials) if trial.refused][:4]
        valued = np.array([not trial.refused for trial in trials])
        for values in np.array([trial.outputs for trial in trials], dtype=float).T:
            rows += np.flatnonzero(np.isnan(values) & valued)[:2].tolist()
            if not np.isnan(values).all():
                rows += [int(np.nanargmin(values)), int(np.nanargmax(values))]
        return sorted({*rows, *self.request.spread(_IN_FULL // 2)})

    def _conclude(self, trials: list[Trial]) -> Outcome[SweepResult]:
        points, warnings = self.request.points(range(len(trials))), []
        if self.broadcasts:
            telling = self._telling_rows(trials)
            for at in telling:
                trials[at] = self.experiment.in_full(points[at])
            words = Text(
                "Every refused or undefined point is counted. The kind's own warnings were gathered at {some} of "
                "the {all:,} points, among them each output's extremes. Sweep {few} or fewer to have them for all.",
                "거부되거나 산정되지 않은 지점은 모두 집계했습니다. 분석 대상의 경고는 {all:,}개 중 결과의 최솟값과 "
                "최댓값을 포함한 {some}개 지점에서만 확인했습니다. {few}개 이하로 분석하면 모든 지점에서 확인합니다.",
            )
            warnings.append(
                CaseWarning("warnings_sampled", words.fill(some=len(telling), all=len(trials), few=_IN_FULL))
            )
        rows = [
            SweepRow(
                inputs=list(point),
                outputs=dict(zip(self.request.outputs, trial.outputs, strict=True)),
                refused=trial.refused,
                warnings=None if trial.warnings is None else list({c.code: 0 for c in trial.warnings}),
            )
            for point, trial in zip(points, trials, strict=True)
        ]
        found = point_warnings([(self.experiment, *pair) for pair in zip(points, trials, strict=True)])
        found += self.request.input.warnings_when_varied(item.path for item in self.request.vary)
        return Outcome(SweepResult(rows=rows), found + warnings)


def _packed(trial: Trial) -> list[object]:
    warnings = None if trial.warnings is None else warnings_text(trial.warnings)
    return [trial.outputs, trial.refused, warnings, trial.reason]


def _unpacked(outputs: list[Cell | None], refused: bool, warnings: str | None, reason: str) -> Trial:
    return Trial(outputs, refused, None if warnings is None else warnings_in(warnings), reason)


def work(request: Sweep) -> Work:
    telling = _IN_FULL * request.experiment.full_effort if request.broadcasts() else 0
    return Work(request.count * request.point_effort() + telling, "vary")


KIND = Kind(
    name="sweep",
    title=Text("Sweep", "민감도 표"),
    question=Text(
        "How does a valuation change over a grid of inputs?",
        "입력값의 조합에 따라 평가 결과는 어떻게 달라지는가?",
    ),
    model=Text(
        "The kind's own model at every combination of the values given.",
        "입력한 값의 모든 조합에 대해 대상 모형을 계산합니다.",
    ),
    source="That of the valuation analysed",
    prices=AS_ANALYSED,
    request=Sweep,
    result=SweepResult,
    value=lambda request: SweepJob(request).at_once(),
    job=SweepJob,
    work=work,
    report=report,
)
