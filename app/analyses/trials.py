"""Values a kind at many points, each as a fresh request would be: what sweep, solve and tornado share."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from app.analyses.broadcast import Moved, Variable, broadcast, changes_at
from app.analyses.paths import CANNOT_VARY, NOTHING_TO_MULTIPLY, check_path, is_a_list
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
from app.schema.fields.shapes import has_type, shapes_at
from app.schema.fields.titles import full_title
from app.schema.words.refusals import InputError, Refusal, show, split_path
from app.schema.words.text import CaseWarning, Text, same

Cell = bool | int | float | str
Point = Sequence[Cell]
_HEAVY_EFFORT = 10**6  # a point this dear gains nothing by broadcasting, and must not run before admission
_PROBED_BYTES = 2**22  # of requests, read to judge the work before it is admitted
_NO_REASON = same("")
_AT = Text("Where {point}: {reason}", "{point}일 때: {reason}")
_OVERFLOW = Text("Its amounts grow past any number.", "금액이 계산할 수 있는 범위를 넘습니다.")

_PAST_A_LIMIT = Refusal(
    "point_over_limit", "goes past a limit. {reason}", "{field}에 한도를 넘는 지점이 있습니다. {reason}"
)
_NOTHING_VALUED = Refusal(
    "nothing_valued",
    "gives nothing that {kind} can value. {reason}",
    "{field}에 지정한 값으로는 계산할 수 있는 지점이 없습니다. {reason}",
)
_TOO_DEAR = Refusal(
    "point_too_heavy",
    "takes far more work than was allowed for each point. Post it alone.",
    "{field}의 계산량이 지점당 허용량을 크게 넘습니다. 이 지점은 따로 계산하십시오.",
)


@dataclass(frozen=True)
class Trial:
    """`warnings` is None if the point was not valued in full. `reason` says why an output is missing.

    `cause` is the same for points that are refused in the same way.
    """

    outputs: list[Cell | None]
    refused: bool = False
    warnings: list[CaseWarning] | None = None
    reason: Text = _NO_REASON
    cause: str = ""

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


def point_overhead(kind: str, size: int) -> int:
    """What a point costs beyond the kind's own work, for a request of `size` bytes."""
    return 10 * size + _call_effort(kind)


class Experiment:
    """A kind's request, some of its inputs to move, and the outputs to read.

    `moved` and `outputs` are keyed by their own fields in the analysis, to blame. The `probes` are points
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
        self._data = analysis.given()
        self._variables = [
            Variable(item.path, self._base(analysis.input, field, item)) for field, item in moved.items()
        ]
        for field, path in outputs.items():
            check_path(
                self.kind.result, field, path, ["number", "integer", *["string", "boolean"] * (not numeric)]
            )
        size = len(analysis.input.model_dump_json())
        self._anchor, self.draw_effort = self._probe(probes[: max(4, _PROBED_BYTES // size)], limits, blame)
        self.full_effort = self.draw_effort + point_overhead(analysis.kind, size)
        self.shapes = [variable.shape(self._anchor) for variable in self._variables]
        able = all(self.shapes) and self.draw_effort < _HEAVY_EFFORT
        measures = self.kind.measure(self._anchor) if self.kind.measure and able else {}
        self.broadcasts = all(
            number_shape(shapes_at(self.kind.result, split_path(path)))
            and measured(measures, path) is not None
            for path in self.outputs
        )

    def _base(self, request: Request, field: str, item: Moved) -> Any:
        """What a value multiplies, or None if it replaces."""
        check_path(self.kind.request, field, item.path, ["number", "integer", "string", "boolean", "array"])
        forms = shapes_at(self.kind.request, split_path(item.path))
        try:
            changed(self._data, {item.path: 0})
            if not item.multiply:
                if all(has_type(shape, "array") for shape in forms):
                    raise PathError(is_a_list(item.path))
                return None
            present = value_at(request, item.path)
            parts = present if isinstance(present, list) and present else [present]
            if not all_numbers(parts):
                raise PathError(NOTHING_TO_MULTIPLY)
        except (PathError, InputError) as error:
            raise InputError(field, CANNOT_VARY(value=show(item.path), why=error.words)) from None
        return present

    def _probe(self, probes: Sequence[Point], limits: Limits | None, blame: str) -> tuple[Request, float]:
        """A request that is not refused, and the most work that any takes."""
        anchor, effort, refusals = None, 0.0, []
        for point in probes:
            try:
                request = self._parse(point, limits).request
            except InputError as error:
                refusals.append(_AT.fill(point=self.describe(point), reason=error.words))
                if setting("") in str(error):  # a job is read again with no limits, so they bind here
                    raise InputError(blame, _PAST_A_LIMIT(reason=refusals[-1])) from None
            else:
                anchor, effort = anchor or request, max(effort, self.kind.work(request).effort)
        if anchor is None:
            raise InputError(blame, _NOTHING_VALUED(kind=self.kind.name, reason=refusals[0]))
        return anchor, effort

    def _parse(self, point: Point, limits: Limits | None = None) -> Parsed[Any]:
        return self.kind.parse(changed(self._data, changes_at(self._variables, point)), limits)

    def describe(self, point: Point) -> Text:
        """Korean gives each input its title."""
        parts = [
            (item.path, f" {'×' if item.multiply else '='} {show(value).en}")
            for item, value in zip(self.moved, point, strict=True)
        ]
        return Text(
            ", ".join(path + value for path, value in parts),
            ", ".join(full_title(self.kind.request, split_path(path)).ko + value for path, value in parts),
        )

    def in_full(self, point: Point | None) -> Trial:
        """A fresh request, warnings and all. With no point, the request as it was given."""
        try:
            parsed = self.kind.parse(self._data) if point is None else self._parse(point)
            if point is not None and self.kind.work(parsed.request).effort > 10 * self.full_effort:
                raise InputError("", _TOO_DEAR())
            answer = self.kind.run(parsed)
        except InputError as error:
            fault = error.faults[0]
            return self._refused(
                self.kind.titles(self._data).of_error(error).words, fault.pointer + fault.code
            )
        except OverflowError:
            return self._refused(_OVERFLOW, "overflow")
        result, outputs, reason = json.loads(answer.result), list[Cell | None](), _NO_REASON
        for path in self.outputs:
            try:
                found = value_at(result, path)
            except PathError as error:
                found, reason = None, error.words
            outputs.append(found if isinstance(found, Cell) else None)
        return Trial(outputs, warnings=answer.warnings, reason=reason)

    def _refused(self, reason: Text, cause: str) -> Trial:
        return Trial([None] * len(self.outputs), refused=True, warnings=[], reason=reason, cause=cause)

    def survey(self, points: Sequence[Point]) -> list[Trial]:
        """The outputs at each of many numeric points, by broadcasting if the kind and the paths allow."""
        if not self.broadcasts:
            return [self.in_full(point) for point in points]
        with np.errstate(all="ignore"):
            columns = np.array(points, dtype=float).reshape(-1, len(self.moved)).T
            kept, found = broadcast(self.kind, self._anchor, self._variables, self.outputs, columns)
        rows = zip(kept.tolist(), *map(defined_each, found), strict=True)
        return [Trial(outputs, refused=not accepted) for accepted, *outputs in rows]
