"""Replaces each reference to a stored case by a copy, so that the new case stands alone."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from app.catalog import kinds
from app.copying.parts import Part, part_of
from app.copying.places import Place, references
from app.copying.units import relabelled
from app.schema.declaring.checkpoints import checkpoint
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json, unit_of
from app.schema.declaring.sizes import check_case_bytes, text_bytes
from app.schema.declaring.stored import compact
from app.schema.fields.case_reference import CaseReference, in_order
from app.schema.fields.limits import Limits
from app.schema.fields.model import Model
from app.schema.fields.paths import changed
from app.schema.fields.shapes import title_at
from app.schema.fields.types import Context
from app.schema.fields.validation import validate
from app.schema.words.general_refusals import REQUIRED, UNKNOWN_FIELD, suggestion
from app.schema.words.refusals import InputError, Refusal, join_path, show, split_path
from app.schema.words.text import CaseWarning, Text

# By id: the kind and input text of one of the caller's cases.
ReadCase = Callable[[str], tuple[str, str] | None]

_UNREADABLE = Refusal(
    "cannot_read_cases",
    "names a stored case, which only a caller of the service can read, and not by a link. Write the input out, "
    "or post it with your key.",
    "{field}은(는) 저장된 분석을 가리킵니다. 저장된 분석은 서비스에서만 읽을 수 있고, 공유 링크로는 읽을 수 없습니다. "
    "입력값을 직접 적거나 API 키로 요청하십시오.",
)
NOT_YOURS = Refusal(
    "unknown_source_case",
    "is {value}, which is none of your cases. GET /v1/cases lists them.",
    "{field}에 입력한 {value}에 해당하는 분석이 없습니다. 분석 목록에서 ID를 확인하십시오.",
)
_NO_SUCH_PART = Refusal(
    "case_lacks_part",
    "is a {kind} case, which does not hold what is needed here. Name a case that does, or write the input out.",
    "{field}이(가) 가리키는 {kind} 분석에는 여기에 필요한 입력값이 없습니다. 다른 분석을 지정하거나 직접 입력하십시오.",
)
_BESIDE_CASE = Refusal(
    "beside_case",
    'cannot stand beside case. To change the copy, send "changes": {{{name}: …}}.',
    '{field}은(는) "case"와 나란히 쓸 수 없습니다. 가져온 값을 바꾸려면 "changes" 안에 {name} 항목으로 입력하십시오.',
)
_NOT_IN_SOURCE = Text(
    "The stored case has none to copy, so add it.", "원본 분석에 없는 항목이므로 직접 입력하십시오."
)
_LEFT = Text(
    "From the case {case}, these have no place here and were not carried over: {fields}.",
    "원본 분석 {case}의 다음 입력값은 여기에 해당하는 항목이 없어 가져오지 않았습니다: {fields}.",
)
_LEAD_YEARS_LEFT = Text(
    "That case's value is as of {years:g} years before operation starts, so it differs from one at another date.",
    "원본 분석의 가치는 운영 개시 {years:g}년 전 시점의 값이므로, 기준 시점이 다른 값과는 차이가 납니다.",
)


@dataclass
class Copied:
    data: Any
    case_ids: list[str] = field(default_factory=list)
    warnings: list[CaseWarning] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)  # the paths changed, where the whole request is a copy
    size: int = 0  # of the copies, in bytes


def names_cases(kind: AnyKind, data: object, limits: Limits) -> bool:
    return isinstance(data, dict) and any(references(Place((), kind.request, data), limits.max_contracts))


def with_copies(kind: AnyKind, data: Any, read: ReadCase | None, limits: Limits) -> Copied:
    """With no `read`, as for a link or the command line, any reference is refused. `data` is not altered."""
    if not isinstance(data, dict):
        return Copied(data)
    copier = _Copier(read, limits, Copied(data))
    try:
        copier.copied.data = copier.filled(Place((), kind.request, data))
    except InputError as error:
        raise kind.titles(data).of_error(error) from None
    shared = unit_of(copier.copied.data)  # which a copy takes if its own is cleared
    for before, after in dict.fromkeys(copier.units):
        copier.copied.warnings += relabelled(before, after or shared)
    return copier.copied


class _Copier:
    def __init__(self, read: ReadCase | None, limits: Limits, copied: Copied) -> None:
        self._read, self._limits, self.copied = read, limits, copied
        self._names: dict[str, str] = {}  # by id
        self._parts: dict[tuple[str, type[Model]], tuple[Part, int]] = {}
        self.units: list[tuple[str | None, str | None]] = []  # each source's, and its copy's

    def filled(self, place: Place) -> Any:
        """A reference's `changes` may name further cases, so each copy is searched in its turn."""
        data = place.data
        for reference in references(place, self._limits.max_contracts):
            checkpoint()
            try:
                source, copy = self._copy(reference)
            except InputError as error:
                raise error.under(join_path(reference.keys)) from None
            check_case_bytes(self.copied.size, self._limits)
            copy = self.filled(Place(reference.keys, reference.model, copy))
            self.units.append((unit_of(source), unit_of(copy)))
            within = reference.keys[len(place.keys) :]
            data = changed(data, {join_path(within): copy})
        return data

    def _copy(self, place: Place) -> tuple[Json, Json]:
        """The part that the reference names, as stored and with its changes."""
        if self._read is None:
            raise InputError("case", _UNREADABLE())
        beside = {name: value for name, value in place.data.items() if name not in CaseReference.model_fields}
        allowed = place.model.from_case.beside if place.model.from_case else ()
        if (stray := next((name for name in beside if name not in allowed), None)) is not None:
            raise InputError((stray,), _BESIDE_CASE(name=show(stray)))
        own = {name: value for name, value in place.data.items() if name not in beside}
        reference = validate(CaseReference, own, Context())
        part, size = self._part(self._read, reference.case, place.model)
        self.copied.size += size
        try:
            copy = changed(_merged(part.data, beside), in_order(reference.changes or {}))
        except InputError as error:
            raise error.under("changes") from None
        if lacking := next((name for name in part.needs if copy.get(name) is None), None):
            raise InputError(lacking, REQUIRED(mend=_NOT_IN_SOURCE))
        self._warn_of_left(reference.case, part)
        if not place.keys:
            self.copied.changes += reference.changes or ()
        source = {"source_case": reference.case} if "source_case" in place.model.model_fields else {}
        if "case" in copy:
            raise InputError("changes.case", UNKNOWN_FIELD(mend=suggestion("case", ())))
        return part.data, dict(copy) | source

    def _part(self, read: ReadCase, case_id: str, target: type[Model]) -> tuple[Part, int]:
        if (case_id, target) not in self._parts:
            if (stored := read(case_id)) is None:
                raise InputError("case", NOT_YOURS(value=show(case_id)))
            kind, given = kinds()[stored[0]], json.loads(stored[1])
            self._names[case_id] = given.get("name") or case_id
            if (part := part_of(Place((), kind.request, given), target)) is None:
                raise InputError("case", _NO_SUCH_PART(kind=Text(kind.name, kind.title.ko)))
            self._parts[case_id, target] = part, text_bytes(compact(part.data))
            if case_id not in self.copied.case_ids:
                self.copied.case_ids.append(case_id)
        return self._parts[case_id, target]

    def _warn_of_left(self, case_id: str, part: Part) -> None:
        """A value that the new request states as its own, such as the same discount rate, is not lost."""
        left = {name: value for name, value in part.left.items() if self.copied.data.get(name) != value}
        if not left:
            return
        titles = ", ".join(title_at(part.source, split_path(name)).ko for name in left)
        words = _LEFT.fill(case=show(self._names[case_id]), fields=Text(", ".join(left), titles))
        if "lead_years" in left:
            words += _LEAD_YEARS_LEFT.fill(years=left["lead_years"])
        if (warning := CaseWarning("not_carried_over", words)) not in self.copied.warnings:
            self.copied.warnings.append(warning)


def _merged(data: Json, beside: Json) -> Json:
    """With the fields given beside `case`. An object alters only the parts that it names."""
    return data | {
        name: data[name] | value if isinstance(value, dict) and isinstance(data.get(name), dict) else value
        for name, value in beside.items()
        if value is not None
    }
