"""A sweep's request: the inputs to vary, and the grid that their values make."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from math import prod
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from app.analyses.broadcast import Moved
from app.analyses.paths import kept_apart
from app.analyses.subject import Analysis, refusal, valuations
from app.analyses.trials import Cell, Experiment, Point, all_numbers
from app.schema.fields.limits import over_limit
from app.schema.fields.model import Rule
from app.schema.fields.paths import changed, value_at
from app.schema.fields.rate_names import decide_rate_names
from app.schema.fields.reference_rates import reference_rates
from app.schema.fields.types import LARGEST, Fraction, Items, Label, about, about_term, context_of, limited
from app.schema.words import glossary
from app.schema.words.general_refusals import OVER_LIMIT, WRONG_TYPE
from app.schema.words.refusals import InputError, Refusal, RefusedValueError, show
from app.schema.words.text import Text

IN_FULL = 128  # a sweep this small is valued point by point, for the warnings of each
_EFFORT_A_VALUE = 400  # to carry one input or output into the result
_MOST_VALUES = 2_000_000
_A_CELL = Text(
    "Send a number, a percentage, short text, true or false.",
    "숫자, 백분율, 짧은 문자열, 참 또는 거짓을 입력하십시오.",
)
_FEWER_VALUES = Text("Send fewer values.", "적용값의 수를 줄이십시오.")

_NOT_MULTIPLIERS = Refusal(
    "not_multipliers", "must be numbers, to multiply by.", "배수로 적용하려면 {field}에 숫자만 입력하십시오."
)
_TOO_MANY_VALUES = Refusal(
    "too_many_values",
    "would fill the result with over {most:,} values. Ask for fewer.",
    "{field}을(를) 모두 담으면 결과의 값이 {most:,}개를 넘습니다. 항목이나 조합의 수를 줄이십시오.",
)


def _cell(given: object, info: ValidationInfo) -> object:
    """A percentage becomes its number, and other text stays as it is."""
    if isinstance(given, str) and given.rstrip().endswith("%"):
        return Fraction(-LARGEST, LARGEST).read(given, info)
    if isinstance(given, str) and len(given) <= 200 and given.isprintable():
        return given
    if isinstance(given, int | float) and abs(given) <= LARGEST:
        return given
    raise RefusedValueError(WRONG_TYPE(value=show(given), mend=_A_CELL))


class Swept(Moved):
    values: Annotated[
        Items[Annotated[Cell, BeforeValidator(_cell)]],
        limited("max_sweep_cells"),
        about("Values", "적용값", Text("Each is tried in turn.", "차례로 넣어 볼 값들입니다.")),
    ]

    def rules(self) -> Iterator[Rule]:
        yield Rule(not self.multiply or all_numbers(self.values), "values", _NOT_MULTIPLIERS)


class Sweep(Analysis):
    vary: Annotated[
        Items[Swept],
        Field(max_length=10),
        about_term(
            glossary.INPUTS_TO_VARY,
            Text("Every combination of their values is valued.", "변수별 적용값의 모든 조합을 계산합니다."),
        ),
    ]
    outputs: Annotated[
        Items[Label],
        Field(max_length=20),
        about_term(
            glossary.OUTPUTS,
            Text("Dotted paths into the kind's result.", "분석 대상의 결과 중 살펴볼 항목입니다."),
        ),
    ]
    _experiment: Experiment = PrivateAttr()

    def rules(self) -> Iterator[Rule]:
        yield from kept_apart("vary", self.moved_paths(), "varied")

    def moved_paths(self) -> list[str]:
        return [item.path for item in self.vary]

    @field_validator("vary")
    @classmethod
    def _rates_as_numbers(cls, vary: list[Swept], info: ValidationInfo) -> list[Swept]:
        """An official rate's name becomes its number, as in any request, unless it says more than the number."""
        if not {"kind", "input"} <= info.data.keys() or decide_rate_names(item.path for item in vary):
            return vary
        kind, data = valuations()[info.data["kind"]], info.data["input"].model_dump(mode="json")

        @cache
        def read(path: str, name: str) -> Cell:
            with suppress(InputError):
                parsed = kind.parse(changed(data, {path: name}))
                rate = value_at(parsed.request, path)
                if (
                    isinstance(rate, float)
                    and kind.parse(changed(data, {path: rate})).request == parsed.request
                ):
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
                size = Text("makes {count:,} combinations", "만드는 조합은 {count:,}개").fill(count=count)
                raise InputError("vary", OVER_LIMIT(size=size, over=over, mend=_FEWER_VALUES))
            if count * (len(self.vary) + len(self.outputs)) > _MOST_VALUES:
                raise InputError("outputs", _TOO_MANY_VALUES(most=_MOST_VALUES))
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
        positions = np.unravel_index(np.fromiter(rows, int), [len(item.values) for item in self.vary])
        columns = (
            [item.values[at] for at in own.tolist()] for item, own in zip(self.vary, positions, strict=True)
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
        return [*ends, *self.points(self.spread(IN_FULL))]

    def broadcasts(self) -> bool:
        return (
            self.count > IN_FULL
            and self.experiment.broadcasts
            and all(all_numbers(item.values) for item in self.vary)
        )

    def point_effort(self) -> float:
        effort = self.experiment.draw_effort if self.broadcasts() else self.experiment.full_effort
        return effort + _EFFORT_A_VALUE * (len(self.vary) + len(self.outputs) + 2)
