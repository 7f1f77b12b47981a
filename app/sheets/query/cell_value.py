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
from app.schema.fields.shapes import has_type, shapes_at
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, join_path, show, split_path
from app.schema.words.text import CaseWarning, Text
from app.sheets.notation.numbers import bare_number
from app.sheets.query.options import Query

_LONGEST = 32_000  # Excel takes 32,767 characters
_NO_WARNINGS = Text("No warnings.", "경고가 없습니다.")


def asked_field(kind: AnyKind, query: Query) -> str:
    if query.columns or "sheet" in query.options:
        name = "column" if query.columns else "sheet"
        raise InputError(name, "is for an uploaded file, and means nothing here. Remove it.")
    if "field" not in query.options:
        raise InputError("field", f"is required. {suggestion('', kind.result.model_fields)}")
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
    return stored_value(given, json.loads(answer.result), answer.warnings, query)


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
            reason = " ".join(messages) or "It was not asked for, or does not apply."
            raise InputError("field", f"is {show(path)}, which has no value. {reason}")
        case bool():
            return str(value).upper()
        case int() | float():
            return bare_number(value, query.mark or ".")
        case str():
            return value[:_LONGEST]
    raise InputError("field", f"is {show(path)}, which is not one value. {_parts(value, path)}")


def _found(holder: Any, path: str) -> Any:
    """A key may itself hold dots: an analysis names its outputs by their paths."""
    keys, depth = split_path(path), 0
    while depth < len(keys) and holder is not None:
        key, place = keys[depth], join_path(keys[:depth])
        if isinstance(holder, dict):
            rest = join_path(keys[depth:]) + "."
            names = [name for name in holder if rest.startswith(name + ".")]
            if not names:
                where = place or "the result"
                raise InputError(
                    "field", f"is {show(path)}, which is not in {where}. {suggestion(key, holder)}"
                )
            name = max(names, key=len)
            holder, depth = holder[name], depth + name.count(".") + 1
        elif isinstance(holder, list) and isinstance(key, int) and key < len(holder):
            holder, depth = holder[key], depth + 1
        else:
            raise InputError("field", f"is {show(path)}, which does not exist. {_parts(holder, place)}")
    return holder


def _parts(holder: Any, place: str) -> str:
    if not isinstance(holder, list | dict):
        return f"{place} is one value."
    if not holder:
        return f"{place} is empty."
    if isinstance(holder, list):
        return f"Follow {place} with a position from 0 to {len(holder) - 1}, as in {place}.0."
    return f"Follow {place} with one of: {', '.join(list(holder)[:40])}."
