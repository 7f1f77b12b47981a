"""Values a kind at many points in one call, by putting arrays in the place of its request's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, cast

import numpy as np

from app.analyses.subject import measured
from app.schema.declaring.checkpoints import checkpoint
from app.schema.declaring.kind import AnyKind
from app.schema.fields.model import Model, Request
from app.schema.fields.paths import declared_at, in_range, keeps_rules, number_shape, with_values
from app.schema.fields.shapes import Shape
from app.schema.fields.types import Flag, Label, about_term
from app.schema.words import glossary
from app.schema.words.text import Text
from engine.arrays import Flags, Floats

_TILE_ELEMENTS = 2**16  # a kind holds dozens of arrays at once; this keeps them small and near the processor

InputPath = Annotated[
    Label,
    about_term(
        glossary.VARIED_INPUT,
        Text(
            "A dotted path into `input`, such as debt.0.rate.",
            "분석 대상의 입력 항목 중 값을 바꿔 볼 항목입니다.",
        ),
    ),
]
Multiply = Annotated[
    Flag,
    about_term(
        glossary.MULTIPLY,
        Text(
            "Values scale the input, or a whole series, and do not replace it.",
            "입력값을 대체하지 않고, 입력값이나 연도별 값 전체에 배수로 곱합니다.",
        ),
    ),
]


class Moved(Model):
    path: InputPath
    multiply: Multiply = False


@dataclass(frozen=True)
class Variable:
    """An input that an analysis moves. `scaled` is what its values multiply, or None if they replace it."""

    path: str
    scaled: float | list[float] | None

    def shape(self, request: Request) -> Shape | None:
        """The field's range, if it takes any number in one."""
        return number_shape(declared_at(request, self.path + ".0" * isinstance(self.scaled, list)))

    def placed(self, value: Any) -> Any:
        if isinstance(self.scaled, list):
            return [item * value for item in self.scaled]
        return value if self.scaled is None else self.scaled * value


def changes_at(variables: Sequence[Variable], point: Sequence[Any]) -> dict[str, Any]:
    return {variable.path: variable.placed(value) for variable, value in zip(variables, point, strict=True)}


def broadcast(
    kind: AnyKind, request: Request, variables: Sequence[Variable], outputs: Sequence[str], columns: Floats
) -> tuple[Flags, Floats]:
    """Which points a fresh request would accept, and the outputs there. `columns` is (variables, points)."""
    kept = np.ones(columns.shape[1], dtype=bool)
    for variable, values in zip(variables, columns, strict=True):
        for scale in (
            (1.0,) if variable.scaled is None else (np.min(variable.scaled), np.max(variable.scaled))
        ):
            kept &= in_range(variable.shape(request) or {}, values * scale)

    def drawn(points: Any) -> Request:
        return with_values(request, changes_at(variables, list(columns[:, points, None])))

    found, tile = (
        np.full((len(outputs), len(kept)), np.nan),
        max(32, _TILE_ELEMENTS // kind.work(request).width),
    )
    for start in range(0, len(kept), tile):
        checkpoint()
        # First the ranges and then the rules, so that neither a rule nor the model sees what it never would.
        points = start + np.flatnonzero(kept[start : start + tile])
        if len(points):
            kept[points] = keeps_rules(drawn(points), len(points))
            points = points[kept[points]]
        if len(points) and kind.measure:
            measures = kind.measure(drawn(points))
            for row, path in zip(found, outputs, strict=True):
                row[points] = np.ravel(cast(Floats, measured(measures, path)))
    return kept, found
