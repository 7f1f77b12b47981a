"""Turns pydantic's errors into refusals that give the value, the rule and the mend."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.schema.fields.shapes import field_names, shapes_at
from app.schema.fields.types import Context
from app.schema.words.general_refusals import (
    ADD_IT,
    OUT_OF_RANGE,
    REQUIRED,
    UNKNOWN_CHOICE,
    UNKNOWN_FIELD,
    WRONG_LENGTH,
    WRONG_TYPE,
    one_of,
    suggestion,
)
from app.schema.words.refusals import (
    Fault,
    InputError,
    Keys,
    Reason,
    RefusedError,
    join_path,
    show,
    split_path,
)
from app.schema.words.text import CaseWarning, Text

M = TypeVar("M", bound=BaseModel)
_MOST_FAULTS = 20
_HIGH_RATE = Text(
    "{path} is {value:g}, which is {value:.0%} a year. If you meant {value:g}%, send {meant:g}.",
    "{path} 값 {value:g}은(는) 연 {value:.0%}입니다. {value:g}%를 뜻했다면 {meant:g}을(를) 입력하십시오.",
)
_NUMBER = Text(
    "Send a number, without quotes, commas or units.", "따옴표, 쉼표, 단위 없이 숫자만 입력하십시오."
)
_WHOLE = Text("Send a whole number.", "정수를 입력하십시오.")
_FLAG = Text("Send true or false.", '"true"나 "false"를 따옴표 없이 입력하십시오.')
_OBJECT = Text("Send an object, in braces.", "중괄호로 묶은 객체를 입력하십시오.")
_MOMENT = Text(
    "Send a time such as 2026-03-01T09:00:00Z.", "2026-03-01T09:00:00Z와 같은 형식으로 입력하십시오."
)
_TYPES = {
    "float": _NUMBER,
    "finite": Text("Send a finite number.", "유한한 수를 입력하십시오."),
    "int": _WHOLE,
    "string": Text("Send text, in quotes.", "따옴표로 묶은 문자열을 입력하십시오."),
    "bool": _FLAG,
    "list": Text("Send a list, such as [1, 2, 3].", "[1, 2, 3]과 같은 목록을 입력하십시오."),
    "model": _OBJECT,
    "dict": _OBJECT,
    "datetime": _MOMENT,
    "date": _MOMENT,
}
_BOUNDS = {
    "greater_than": (OUT_OF_RANGE, Text("Send a number above {gt:g}.", "{gt:g}보다 큰 수를 입력하십시오.")),
    "greater_than_equal": (
        OUT_OF_RANGE,
        Text("Send a number of at least {ge:g}.", "{ge:g} 이상의 수를 입력하십시오."),
    ),
    "less_than": (OUT_OF_RANGE, Text("Send a number under {lt:g}.", "{lt:g}보다 작은 수를 입력하십시오.")),
    "less_than_equal": (
        OUT_OF_RANGE,
        Text("Send a number of at most {le:g}.", "{le:g} 이하의 수를 입력하십시오."),
    ),
    "too_short": (WRONG_LENGTH, Text("Send at least {min_length}.", "{min_length}개 이상 입력하십시오.")),
    "too_long": (WRONG_LENGTH, Text("Send at most {max_length}.", "{max_length}개 이하로 입력하십시오.")),
    "string_too_short": (
        WRONG_LENGTH,
        Text("Send at least {min_length} characters.", "{min_length}자 이상 입력하십시오."),
    ),
    "string_too_long": (
        WRONG_LENGTH,
        Text("Send at most {max_length} characters.", "{max_length}자 이하로 입력하십시오."),
    ),
}


def validate(model: type[M], data: object, context: Context) -> M:
    earlier, context.high_rates = context.high_rates, {}  # of a request whose validator called this
    try:
        valid = model.model_validate(data, context=context)
        if context.high_rates:
            context.warnings += _high_rates(data, context)
        return valid
    except ValidationError as error:
        details = error.errors(include_url=False)[:_MOST_FAULTS]
        raise InputError.of([fault for detail in details for fault in _faults(model, data, detail)]) from None
    finally:
        context.high_rates = earlier


def _high_rates(data: object, context: Context) -> Iterator[CaseWarning]:
    places = dict[tuple[str, object], list[Keys]]()
    for keys, given in _leaves(data, ()):
        # The value is the field's own, or an item of the list or mapping that the field holds.
        for depth, name in list(enumerate(keys, start=1))[-2:]:
            if isinstance(name, str) and (name, given) in context.high_rates:
                places.setdefault((name, given), []).append(keys[:depth])
    for (name, given), value in context.high_rates.items():
        for keys in dict.fromkeys(places.get((name, given), [(name,)])):
            yield CaseWarning(
                "high_rate", _HIGH_RATE.fill(path=join_path(keys), value=value, meant=value / 100)
            )


def _leaves(data: object, keys: Keys) -> Iterator[tuple[Keys, object]]:
    if isinstance(data, dict | list):
        for key, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _leaves(part, (*keys, key))
    elif isinstance(data, str | int | float):
        yield keys, data


def reason_of(error: Mapping[str, Any]) -> Reason:
    """For one of pydantic's errors about a single value, in a body or in a URL."""
    sort, facts, value = error["type"], error.get("ctx", {}), show(error["input"])
    if sort == "missing":
        return REQUIRED(mend=ADD_IT)
    if isinstance(facts.get("error"), RefusedError):
        reason: Reason = facts["error"].reason
        return reason
    if sort == "greater_than_equal" and 0 < facts["ge"] < 1e-12 and error["input"] <= 0:
        sort, facts = "greater_than", {"gt": 0}  # so small a bound only keeps a division finite
    if sort in _BOUNDS:
        return _BOUNDS[sort][0](value=value, mend=_BOUNDS[sort][1].fill(**facts))
    if sort in ("literal_error", "enum"):
        choices = re.split(", | or ", facts["expected"].replace("'", '"'))
        return UNKNOWN_CHOICE(value=value, mend=one_of(choices))
    other = Text(f"{error['msg']}.", "API 문서(/docs)에서 이 항목의 형식을 확인하십시오.")
    return WRONG_TYPE(value=value, mend=_TYPES.get(sort.partition("_")[0], other))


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
            return [Fault(keys + split_path(facts["path"]), facts["reason"])]
        case "faults":
            return [replace(fault, keys=keys + fault.keys) for fault in facts["faults"]]
        case "missing":
            shape = next(iter(shapes_at(model, keys)), {})
            meaning = Text(shape.get("description", ""), shape.get("x-description-ko", ""))
            return [Fault(keys, REQUIRED(mend=ADD_IT + meaning))]
        case "extra_forbidden":
            known = [name for name in field_names(model, keys[:-1]) if name != keys[-1]]
            return [Fault(keys, UNKNOWN_FIELD(mend=suggestion(keys[-1], known)))]
        case "union_tag_invalid" | "union_tag_not_found":
            tag = facts["discriminator"].strip("'")
            found = [shape.get("enum") or [shape.get("const")] for shape in shapes_at(model, (*keys, tag))]
            mend = one_of(show(choice).en for choices in found for choice in choices)
            given = "tag" in facts
            reason = UNKNOWN_CHOICE(value=show(facts["tag"]), mend=mend) if given else REQUIRED(mend=mend)
            return [Fault((*keys, tag), reason)]
    return [Fault(keys, reason_of(error))]
