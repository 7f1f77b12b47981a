"""Values a kind at many points, each as a fresh request would be: what sweep, solve and tornado share."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from app.analyses.broadcast import Moved, Variable, broadcast, changes_at
from app.analyses.subject import Analysis, measured, valuations
from app.schema.declaring.kind import Parsed
from app.schema.declaring.results import defined_each
from app.schema.fields.limits import Limits, setting
from app.schema.fields.model import Request
from app.schema.fields.paths import (
    PathError,
    changed,
    number_shape,
    value_at,
)
from app.schema.fields.shapes import field_names, has_type, shapes_at
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, show, split_path
from app.schema.words.text import CaseWarning

Cell = bool | int | float | str
Point = Sequence[Cell]
_HEAVY_EFFORT = 10**6  # a point this dear gains nothing by broadcasting, and must not run before admission
_PROBED_BYTES = 2**22  # of requests, read to judge the work before it is admitted


@dataclass(frozen=True)
class Trial:
    """`warnings` is None if the point was not valued in full. `reason` says why an output is missing."""

    outputs: list[Cell | None]
    refused: bool = False
    warnings: list[CaseWarning] | None = None
    reason: str = ""

    @property
    def number(self) -> float:
        """The first output, or NaN."""
        return np.nan if self.outputs[0] is None else float(self.outputs[0])


def all_numbers(values: Iterable[object]) -> bool:
    return all(type(value) in (int, float) for value in values)


@cache
def _call_effort(kind: str) -> int:
    """A kind's `work` leaves out the fixed cost of a call. Measured, that follows the size of its result."""
    schema = valuations()[kind].result.model_json_schema()
    return 6_000 * sum(
        len(part.get("properties", ())) for part in (schema, *schema.get("$defs", {}).values())
    )


def _check_path(model: Any, place: str, path: str, types: Sequence[str]) -> None:
    keys = split_path(path)
    for depth, key in enumerate(keys):
        if key == "*" or not shapes_at(model, keys[: depth + 1]):
            known = field_names(model, keys[:depth])
            mend = suggestion(key, known) if known else "Name one value, and a list's item by its position."
            raise InputError(place, f"is {show(path)}, which is no field of this kind. {mend}")
    if not any(has_type(shape, name) for shape in shapes_at(model, keys) for name in types):
        what = "one value" if "string" in types else "a number"
        raise InputError(place, f"is {show(path)}, which is not {what}. Name a field that is.")


class Experiment:
    """A kind's request, some of its inputs to move, and the outputs to read.

    `moved` and `outputs` are keyed by their own places in the analysis, to blame. The `probes` are points
    that show whether any can be valued, and at what cost; `blame` is the field that gave them.
    """

    def __init__(
        self,
        analysis: Analysis,
        moved: Mapping[str, Moved],
        outputs: Mapping[str, str],
        *,
        probes: Sequence[Point],
        limits: Limits | None,
        blame: str,
        numeric: bool = False,
    ) -> None:
        self.kind, self.moved, self.outputs = analysis.subject, list(moved.values()), list(outputs.values())
        self._data = analysis.input.model_dump(mode="json")
        self._variables = [
            Variable(item.path, self._base(analysis.input, place, item)) for place, item in moved.items()
        ]
        for place, path in outputs.items():
            _check_path(
                self.kind.result, place, path, ["number", "integer", *["string", "boolean"] * (not numeric)]
            )
        size = len(analysis.input.model_dump_json())
        self._anchor, self.draw_effort = self._probe(probes[: max(4, _PROBED_BYTES // size)], limits, blame)
        self.full_effort = self.draw_effort + 10 * size + _call_effort(analysis.kind)
        self.shapes = [variable.shape(self._anchor) for variable in self._variables]
        able = all(self.shapes) and self.draw_effort < _HEAVY_EFFORT
        measures = self.kind.measure(self._anchor) if self.kind.measure and able else {}
        self.broadcasts = all(
            number_shape(shapes_at(self.kind.result, split_path(path)))
            and measured(measures, path) is not None
            for path in self.outputs
        )

    def _base(self, request: Request, place: str, item: Moved) -> Any:
        """What a value multiplies, or None if it replaces."""
        _check_path(self.kind.request, place, item.path, ["number", "integer", "string", "boolean", "array"])
        forms = shapes_at(self.kind.request, split_path(item.path))
        try:
            changed(self._data, {item.path: 0})
            if not item.multiply:
                if all(has_type(shape, "array") for shape in forms):
                    raise PathError(
                        f'It is a list. Add "multiply": true, or name one item, such as {item.path}.0.'
                    )
                return None
            present = value_at(request, item.path)
            parts = present if isinstance(present, list) and present else [present]
            if not all_numbers(parts):
                raise PathError("Only a number or a series that `input` gives can be multiplied.")
        except (PathError, InputError) as error:
            raise InputError(place, f"is {show(item.path)}. {error}") from None
        return present

    def _probe(self, probes: Sequence[Point], limits: Limits | None, blame: str) -> tuple[Request, float]:
        """A request that is not refused, and the most work that any takes."""
        anchor, effort, refusals = None, 0.0, []
        for point in probes:
            try:
                request = self._parse(point, limits).request
            except InputError as error:
                refusals.append(f"Where {self.describe(point)}: {error}")
                if setting("") in str(error):  # a job is read again with no limits, so they bind here
                    raise InputError(blame, f"goes past a limit. {refusals[-1]}") from None
            else:
                anchor, effort = anchor or request, max(effort, self.kind.work(request).effort)
        if anchor is None:
            raise InputError(blame, f"gives nothing that {self.kind.name} can value. {refusals[0]}")
        return anchor, effort

    def _parse(self, point: Point, limits: Limits | None = None) -> Parsed[Any]:
        return self.kind.parse(changed(self._data, changes_at(self._variables, point)), limits)

    def describe(self, point: Point) -> str:
        parts = zip(self.moved, point, strict=True)
        return ", ".join(
            f"{item.path} {'×' if item.multiply else '='} {show(value)}" for item, value in parts
        )

    def in_full(self, point: Point | None) -> Trial:
        """A fresh request, warnings and all. With no point, the request as it was given."""
        try:
            parsed = self.kind.parse(self._data) if point is None else self._parse(point)
            if point is not None and self.kind.work(parsed.request).effort > 10 * self.full_effort:
                raise InputError("", "takes far more work than was allowed for each point. Post it alone.")
            answer = self.kind.run(parsed)
        except (InputError, OverflowError) as error:
            return Trial([None] * len(self.outputs), refused=True, warnings=[], reason=str(error))
        result, outputs, reason = json.loads(answer.result), list[Cell | None](), ""
        for path in self.outputs:
            try:
                found = value_at(result, path)
            except PathError as error:
                found, reason = None, str(error)
            outputs.append(found if isinstance(found, Cell) else None)
        return Trial(outputs, warnings=answer.warnings, reason=reason)

    def survey(self, points: Sequence[Point]) -> list[Trial]:
        """The outputs at each of many numeric points, by broadcasting if the kind and the paths allow."""
        if not self.broadcasts:
            return [self.in_full(point) for point in points]
        with np.errstate(all="ignore"):
            columns = np.array(points, dtype=float).reshape(-1, len(self.moved)).T
            kept, found = broadcast(self.kind, self._anchor, self._variables, self.outputs, columns)
        rows = zip(kept.tolist(), *map(defined_each, found), strict=True)
        return [Trial(outputs, refused=not accepted) for accepted, *outputs in rows]
