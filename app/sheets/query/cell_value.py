"""One value of a result, as the text that a spreadsheet's cell receives."""

import json
from collections.abc import Sequence
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np

from app.analyses.subject import measured
from app.catalog import kinds
from app.schema.declaring.kind import AnyKind, Parsed
from app.schema.declaring.results import Json
from app.schema.declaring.stored import warnings_in, warnings_text
from app.schema.fields.shapes import has_type, shapes_at
from app.schema.words.general_refusals import REQUIRED, suggestion
from app.schema.words.refusals import InputError, Refusal, join_path, show, split_path
from app.schema.words.text import CaseWarning, Text
from app.sheets.notation.numbers import bare_number
from app.sheets.query.options import Query

_ONLY_FOR_FILES = Refusal(
    "only_for_a_file",
    "is for an uploaded file, and means nothing here. Remove it.",
    "{field}은(는) 파일을 올릴 때만 씁니다. 이 매개변수를 지우십시오.",
)
_NO_VALUE = Refusal(
    "result_has_no_value", "is {path}, which has no value. {why}", "{field} {path}에는 값이 없습니다. {why}"
)
_NOT_ONE = Refusal(
    "result_not_one_value",
    "is {path}, which is not one value. {mend}",
    "{field} {path}은(는) 하나의 값이 아닙니다. {mend}",
)
_NOT_THERE = Refusal(
    "unknown_result", "is {path}, which {where}. {mend}", "{field} {path}은(는) {where}. {mend}"
)
_NOT_IN = Text("is not in {holder}", "{holder}에 없습니다")
_NOT_ASKED = Text(
    "It was not asked for, or does not apply.", "계산을 요청하지 않았거나 해당하지 않는 항목입니다."
)
_LONGEST = 32_000  # Excel takes 32,767 characters
_NO_WARNINGS = Text("No warnings.", "경고가 없습니다.")


def asked_field(kind: AnyKind, query: Query) -> str:
    if query.file_option:
        raise InputError(query.file_option, _ONLY_FOR_FILES())
    if "field" not in query.options:
        raise InputError("field", REQUIRED(mend=suggestion("", kind.result.model_fields)))
    return query.options["field"]


def fresh_value(kind: AnyKind, parsed: Parsed[Any], query: Query) -> str:
    """Computes only the field that is asked for, where the kind can."""
    path = query.options["field"]
    if kind.measure and _is_measurable(kind.name, path):
        with np.errstate(all="ignore"):
            found = measured(kind.measure(parsed.request), path)
        if found is not None and found.size == 1 and isfinite(value := found.item()):
            return bare_number(value, query.mark or ".")
    answer = kind.run(parsed)
    given = parsed.request.model_dump(mode="json") if path.startswith("input.") else {}
    warnings = warnings_in(warnings_text(answer.warnings, kind.titles(parsed.request)))  # as a case has them
    return stored_value(given, json.loads(answer.result), warnings, query)


@lru_cache(maxsize=4096)
def _is_measurable(kind: str, path: str) -> bool:
    """Not an IRR: a result picks among every root, while draws search for one, and the last digit differs."""
    return "irr" not in path and any(
        has_type(shape, "number") for shape in shapes_at(kinds()[kind].result, split_path(path))
    )


def stored_value(given: Json, result: Json, warnings: Sequence[CaseWarning], query: Query) -> str:
    """`field` is a path in the result, `input.` and a path in the input, or `warnings`."""
    path, messages = query.options["field"], [warning.message[query.language] for warning in warnings]
    if path == "warnings":
        return " ".join(messages)[:_LONGEST] or _NO_WARNINGS[query.language]
    value = _found({"input": given} | result if path.startswith("input.") else result, path)
    match value:
        case None:
            said = [warning.message for warning in warnings] or [_NOT_ASKED]
            raise InputError("field", _NO_VALUE(path=show(path), why=sum(said[1:], said[0])))
        case bool():
            return str(value).upper()
        case int() | float():
            return bare_number(value, query.mark or ".")
        case str():
            return value[:_LONGEST]
    raise InputError("field", _NOT_ONE(path=show(path), mend=_parts(value, path)))


def _found(holder: Any, path: str) -> Any:
    """A key may itself hold dots: an analysis names its outputs by their paths."""
    keys, depth = split_path(path), 0
    while depth < len(keys) and holder is not None:
        key, so_far = keys[depth], join_path(keys[:depth])
        if isinstance(holder, dict):
            rest = join_path(keys[depth:]) + "."
            names = [name for name in holder if rest.startswith(name + ".")]
            if not names:
                where = _NOT_IN.fill(
                    holder=Text(so_far, f'"{so_far}"') if so_far else Text("the result", "결과")
                )
                raise InputError(
                    "field", _NOT_THERE(path=show(path), where=where, mend=suggestion(key, holder))
                )
            name = max(names, key=len)
            holder, depth = holder[name], depth + name.count(".") + 1
        elif isinstance(holder, list) and isinstance(key, int) and key < len(holder):
            holder, depth = holder[key], depth + 1
        else:
            where = Text("does not exist", "없는 항목입니다")
            raise InputError("field", _NOT_THERE(path=show(path), where=where, mend=_parts(holder, so_far)))
    return holder


def _parts(holder: Any, path: str) -> Text:
    if not isinstance(holder, list | dict):
        return Text("{path} is one value.", '"{path}"은(는) 하나의 값입니다.').fill(path=path)
    if not holder:
        return Text("{path} is empty.", '"{path}"은(는) 비어 있습니다.').fill(path=path)
    if isinstance(holder, list):
        return Text(
            "Follow {path} with a position from 0 to {last}, as in {path}.0.",
            '"{path}.0"처럼 0부터 {last}까지의 순번을 덧붙이십시오.',
        ).fill(path=path, last=len(holder) - 1)
    words = Text("Follow {path} with one of: {names}.", '"{path}" 뒤에 "{names}" 중 하나를 덧붙이십시오.')
    return words.fill(path=path, names=", ".join(list(holder)[:40]))
