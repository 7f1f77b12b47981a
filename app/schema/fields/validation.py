"""Turns pydantic's errors into refusals that give the value, the rule and the mend."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.schema.fields.shapes import field_names, shapes_at
from app.schema.fields.types import Context
from app.schema.words.refusals import Fault, InputError, Keys, show, split_path

M = TypeVar("M", bound=BaseModel)
_MOST_FAULTS = 20
_MENDS = {
    "float_type": "Send a number, without quotes, commas or units.",
    "finite_number": "Send a finite number.",
    "int_type": "Send a whole number.",
    "string_type": "Send text, in quotes.",
    "bool_type": "Send true or false.",
    "list_type": "Send a list, such as [1, 2, 3].",
    "model_type": "Send an object, in braces.",
    "model_attributes_type": "Send an object, in braces.",
    "dict_type": "Send an object, in braces.",
    "greater_than": "Send a number above {gt:g}.",
    "greater_than_equal": "Send a number of at least {ge:g}.",
    "less_than": "Send a number under {lt:g}.",
    "less_than_equal": "Send a number of at most {le:g}.",
    "too_short": "Send at least {min_length}.",
    "too_long": "Send at most {max_length}.",
    "string_too_long": "Send at most {max_length} characters.",
    "literal_error": "Send one of {expected}.",
}


def validate(model: type[M], data: object, context: Context) -> M:
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        details = error.errors(include_url=False)[:_MOST_FAULTS]
        raise InputError.of([fault for detail in details for fault in _faults(model, data, detail)]) from None


def suggestion(name: object, known: Iterable[str]) -> str:
    """The nearest known name, or else the list of them."""
    names = list(known)
    if near := get_close_matches(str(name)[:200], names, n=1):
        return f"Did you mean {near[0]}?"
    return f"Choose from: {', '.join(names[:40])}." if names else "Remove it."


def _keys(data: object, error: ErrorDetails) -> Keys:
    """The error's place in the caller's data. Pydantic's also holds the tags of unions."""
    keys: list[str | int] = []
    for position, key in enumerate(error["loc"], start=1):
        if (isinstance(data, dict) and key in data) or (
            isinstance(data, list) and isinstance(key, int) and key < len(data)
        ):
            keys.append(key)
            data = data[key]  # type: ignore[index]
        elif error["type"] in ("missing", "extra_forbidden") and position == len(error["loc"]):
            keys.append(key)
    return tuple(keys)


def _faults(model: type[BaseModel], data: object, error: ErrorDetails) -> list[Fault]:
    keys, facts = _keys(data, error), error.get("ctx", {})
    match error["type"]:
        case "rule":
            return [Fault(keys + split_path(facts["path"]), facts["predicate"])]
        case "faults":
            return [Fault(keys + fault.keys, fault.predicate) for fault in facts["faults"]]
        case "value_error":
            return [Fault(keys, str(facts["error"]))]
        case "missing":
            meaning = next((shape.get("description", "") for shape in shapes_at(model, keys)), "")
            return [Fault(keys, f"is required. Add it. {meaning}".strip())]
        case "extra_forbidden":
            known = [name for name in field_names(model, keys[:-1]) if name != keys[-1]]
            return [Fault(keys, f"is not a field here. {suggestion(keys[-1], known)}")]
        case "union_tag_invalid" | "union_tag_not_found":
            tag = facts["discriminator"].strip("'")
            found = [shape.get("enum") or [shape.get("const")] for shape in shapes_at(model, (*keys, tag))]
            given = f"is {show(facts['tag'])}" if "tag" in facts else "is required"
            return [
                Fault((*keys, tag), f"{given}. Send one of {', '.join(show(c) for f in found for c in f)}.")
            ]
    mend = _MENDS[error["type"]].format(**facts) if error["type"] in _MENDS else f"{error['msg']}."
    return [Fault(keys, f"is {show(error['input'])}. {mend}")]
