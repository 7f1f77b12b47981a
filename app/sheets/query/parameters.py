"""Sets a request's fields from dotted parameters, reading each text as the type that its field declares."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from app.schema.declaring.results import Json
from app.schema.fields.model import Request
from app.schema.fields.shapes import field_names, has_type, holds_changes
from app.schema.words.general_refusals import UNKNOWN_FIELD, WRONG_TYPE, suggestion
from app.schema.words.refusals import InputError, Keys, Refusal, join_path, show, split_path
from app.schema.words.text import Text
from app.sheets.notation.numbers import PLAIN_NUMBER, Mark, read_number
from app.sheets.query.declared import is_numeric, members, shapes_of, subject_of, tag_name
from app.sheets.query.options import Query

_HAS_PARTS = Refusal(
    "field_has_parts",
    "has parts. Set each by its path, such as {part}.",
    '{field}에는 하위 항목이 있습니다. "{part}"처럼 경로를 적어 하나씩 입력하십시오.',
)
_AMBIGUOUS = Refusal(
    "ambiguous_comma", "is {value}{doubt}. {mend}", "{field}에 입력한 {value}은(는) {doubt}. {mend}"
)
_EMPTY = Refusal(
    "empty_parameter",
    "is empty. Give a number, or null to leave the field unset.",
    '{field}이(가) 비어 있습니다. 숫자를 입력하거나, 쓰지 않으려면 "null"을 입력하십시오.',
)
_NO_RATE = Refusal(
    "percent_for_an_amount",
    "is {value}, but it is no rate or share. Send a number without %.",
    "{field}은(는) 비율이 아닌데 {value}을(를) 입력했습니다. % 없이 숫자만 입력하십시오.",
)
_SET_WHOLE = Refusal(
    "part_of_one_value",
    "cannot be set, for {holder} is {value}. Set that whole.",
    "{holder}의 값이 {value}이므로 {field}만 따로 정할 수 없습니다. 전체를 한 번에 입력하십시오.",
)
_SKIPS_AN_ITEM = Refusal(
    "list_item_skipped",
    "cannot be set before {missing}. Count from 0.",
    '{field}보다 "{missing}"을(를) 먼저 입력해야 합니다. 순번은 0부터 차례로 매기십시오.',
)
_A_NUMBER = Text(
    "Send a number, such as 1234.5 or 4.5%, with no unit and no thousands separator.",
    "단위와 천 단위 구분 기호 없이 1234.5나 4.5%처럼 입력하십시오.",
)
_A_COMMA_NUMBER = Text(
    "With decimal=comma, send a number such as 1234,5, with no point, space or unit.",
    '"decimal=comma"에서는 마침표, 공백, 단위 없이 1234,5처럼 입력하십시오.',
)
_ADD_COMMA = Text(
    "For a decimal comma, add decimal=comma.", '쉼표가 소수점이라면 "decimal=comma"를 덧붙이십시오.'
)
_LIST_OR_DECIMAL = {
    "doubt": Text(", which could be a list or a decimal", "목록인지 소수인지 알 수 없습니다"),
    "mend": Text(
        "With decimal=comma, put ; between items, or after a single one.",
        '"decimal=comma"에서는 값 사이에, 값이 하나이면 그 뒤에 ;을 적으십시오.',
    ),
}
_ONE_OR_TWO = {
    "doubt": Text(", which could be one number or two", "숫자 하나인지 둘인지 알 수 없습니다"),
    "mend": Text(
        "Put ; between two; for a decimal comma add decimal=comma; leave out thousands separators.",
        '둘이면 사이에 ;을 적고, 쉼표가 소수점이면 "decimal=comma"를 덧붙이고, 천 단위 구분 기호는 빼십시오.',
    ),
}
_CUT_AT_COMMA = {
    "doubt": Text(
        ", which looks like the digits after a thousands separator or a decimal comma",
        "쉼표에서 잘린 숫자의 뒷부분으로 보입니다",
    ),
    "mend": Text(
        "Send plain numbers, such as 1000; for decimal commas add decimal=comma and put ; between items.",
        '1000처럼 쉼표 없이 입력하십시오. 쉼표가 소수점이면 "decimal=comma"를 덧붙이고 값 사이에 ;을 적으십시오.',
    ),
}
TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_LOST_PLUS = re.compile(r"(?<=[0-9][eE]) (?=[0-9])")  # a URL turns the + of 3.4E+12 into a space
_THOUSANDS = re.compile(r"0[0-9]")
_DECIMAL_OR_PAIR = re.compile(r"[+-]?[0-9]+,[0-9]+%?")


@dataclass(frozen=True)
class Form:
    """What one value may be."""

    number: bool
    whole: bool
    amount: bool  # a percentage makes no sense
    flag: bool
    text: bool

    @property
    def exists(self) -> bool:
        return self.number or self.flag or self.text


@lru_cache(maxsize=4096)
def form_at(model: type[Request], keys: Keys) -> Form:
    shapes = shapes_of(model, keys)
    untyped = any("type" not in shape for shape in shapes)
    numeric = [shape for shape in shapes if is_numeric(shape)]
    return Form(
        number=bool(numeric) or untyped,
        whole=any(has_type(shape, "integer") for shape in shapes),
        amount=bool(numeric) and all(s.get("x-format") in ("money", "year", "count") for s in numeric),
        flag=any(has_type(shape, "boolean") for shape in shapes),
        text=any(has_type(shape, "string") for shape in shapes) or untyped,
    )


@lru_cache(maxsize=4096)
def _order(model: type[Request], path: str) -> tuple[list[tuple[int, str | int]], Keys]:
    """Sorts a whole before its parts, a list's items by position, and a union's tag before its fields."""
    keys = split_path(path)
    ranks = (
        0 if isinstance(key, int) else 1 if key == tag_name(shapes_of(model, keys[:depth])) else 2
        for depth, key in enumerate(keys)
    )
    return list(zip(ranks, keys, strict=True)), keys


def with_parameters(model: type[Request], data: Json, query: Query, draft: bool = False) -> Json:
    """A copy of `data` with the query's fields set. Their order in the URL does not count.

    A `draft` leaves out what cannot be set yet, such as one item of a series that a file will bring.
    """
    fields, mark = query.fields, query.mark or "."
    inner = [path for path in fields if path.startswith("input.") and path != "input."]
    subject = subject_of(model, fields.get("kind", data.get("kind"))) if inner else None
    if subject is None:
        return _with_fields(model, data, fields, mark, draft)
    data = _with_fields(model, data, {path: fields[path] for path in fields.keys() - inner}, mark, draft)
    own = {path.removeprefix("input."): fields[path] for path in inner}
    try:
        return data | {"input": _with_fields(subject, data.get("input"), own, mark, draft)}
    except InputError as error:
        raise error.under("input") from None


def _with_fields(model: type[Request], data: Any, fields: dict[str, str], mark: Mark, draft: bool) -> Json:
    for _, keys, text in sorted((*_order(model, path), text) for path, text in fields.items()):
        value = _value(model, keys, text, mark)
        try:
            data = placed(model, data, keys, value)
        except InputError:
            if not draft:
                raise
    whole: Json = data
    return whole


def _value(model: type[Request], keys: Keys, text: str, mark: Mark) -> Any:
    if "*" in keys or not shapes_of(model, keys):
        raise _unknown(model, keys)
    if text == "null":
        return None
    one, each = form_at(model, keys), form_at(model, (*keys, 0))
    if not (one.exists or each.exists):
        inner = keys if field_names(model, keys) else (*keys, 0)
        part = join_path((*inner, *field_names(model, inner)[:1])) if shapes_of(model, inner) else None
        raise InputError(keys, _HAS_PARTS(part=part or join_path((*keys, "NAME"))))
    if not each.exists or (one.exists and ";" not in text and (mark == "," or "," not in text)):
        return _scalar(one, keys, text, mark)
    if ";" in text:
        items = text.split(";")
        items = items[:1] if items[1:] == [""] else items  # `5;` is a list of one
    elif mark == "," and "," in text and each.number:
        raise InputError(keys, _AMBIGUOUS(value=show(text), **_LIST_OR_DECIMAL))
    elif one.number and _DECIMAL_OR_PAIR.fullmatch(text):
        raise InputError(keys, _AMBIGUOUS(value=show(text), **_ONE_OR_TWO))
    else:
        items = text.split(",")
    return [_scalar(each, (*keys, index), item.strip(), mark) for index, item in enumerate(items)]


def _scalar(form: Form, keys: Keys, text: str, mark: Mark) -> Any:
    if form.number and not form.whole and mark == "." and PLAIN_NUMBER.fullmatch(text):
        return float(text)
    if form.flag and text.lower() in TRUTHS and not (form.number and text.isdigit()):
        return TRUTHS[text.lower()]
    if not form.number or (form.text and text[:1].isalpha()):
        return text
    if not text:
        raise InputError(keys, _EMPTY())
    if _THOUSANDS.match(text):
        raise InputError(keys, _AMBIGUOUS(value=show(text), **_CUT_AT_COMMA))
    number = read_number(_LOST_PLUS.sub("+", text) if " " in text else text, mark)
    if number is None or number.grouped:
        mend = _A_COMMA_NUMBER if mark == "," else _A_NUMBER + _ADD_COMMA if "," in text else _A_NUMBER
        raise InputError(keys, WRONG_TYPE(value=show(text), mend=mend))
    if number.percent and form.amount:
        raise InputError(keys, _NO_RATE(value=show(text)))
    return int(number.value) if form.whole and number.value.is_integer() else number.value


def _unknown(model: type[Request], keys: Keys) -> InputError:
    depth = next(d for d in range(len(keys)) if keys[d] == "*" or not shapes_of(model, keys[: d + 1]))
    holder = keys[:depth]
    if names := field_names(model, holder):
        mend = suggestion(keys[depth], names)
    elif shapes_of(model, (*holder, 0)):
        mend = Text(
            "{path} is a list: follow it with a position, from 0.",
            "{path}은(는) 목록입니다. 0부터 시작하는 순번을 덧붙이십시오.",
        ).fill(path=join_path(holder))
    else:
        mend = Text("{path} is one value.", "{path}은(는) 하나의 값입니다.").fill(path=join_path(holder))
    return InputError(keys[: depth + 1], UNKNOWN_FIELD(mend=mend))


def placed(model: type[Request], holder: Any, keys: Keys, value: Any, depth: int = 0) -> Any:
    """A copy of JSON data with `value` at `keys`. Objects are made on the way, and a list grows by one."""
    if depth == len(keys):
        return value
    key, here = keys[depth], keys[:depth]
    shapes = shapes_of(model, here)
    if holds_changes(shapes):
        return (holder or {}) | {join_path(keys[depth:]): value}
    if holder is None:
        listed = isinstance(key, int) and any(has_type(shape, "array") for shape in shapes)
        holder = next((shape["default"] for shape in shapes if shape.get("default")), None)
        holder = holder if isinstance(holder, list | dict) else [] if listed else {}
    if isinstance(holder, dict):
        made = holder | {str(key): placed(model, holder.get(str(key)), keys, value, depth + 1)}
        if depth and key == tag_name(shapes) and holder.get(key) not in (None, value):
            # Another member of the union: what only the old one knew has no meaning now.
            known = {name for shape in members(model, here, made) for name in shape["properties"]}
            return {name: part for name, part in made.items() if name in known}
        return made
    if not isinstance(holder, list) or not isinstance(key, int):
        raise InputError(keys, _SET_WHOLE(holder=join_path(here), value=show(holder)))
    if key > len(holder):
        raise InputError(keys, _SKIPS_AN_ITEM(missing=join_path((*here, len(holder)))))
    part = placed(model, holder[key] if key < len(holder) else None, keys, value, depth + 1)
    return [*holder[:key], part, *holder[key + 1 :]]
