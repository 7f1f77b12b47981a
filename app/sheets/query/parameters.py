"""Sets a request's fields from dotted parameters, reading each text as the type that its field declares."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from app.schema.declaring.results import Json
from app.schema.fields.model import Request
from app.schema.fields.shapes import field_names, has_type, holds_changes
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, Keys, join_path, show, split_path
from app.sheets.notation.numbers import PLAIN_NUMBER, Mark, read_number
from app.sheets.query.declared import is_numeric, members, shapes_of, subject_of, tag_name
from app.sheets.query.options import Query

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
def _place(model: type[Request], path: str) -> tuple[list[tuple[int, str | int]], Keys]:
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
    for _, keys, text in sorted((*_place(model, path), text) for path, text in fields.items()):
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
        raise InputError(
            keys, f"has parts. Set each by its path, such as {part or join_path((*keys, 'NAME'))}."
        )
    if not each.exists or (one.exists and ";" not in text and (mark == "," or "," not in text)):
        return _scalar(one, keys, text, mark)
    if ";" in text:
        items = text.split(";")
        items = items[:1] if items[1:] == [""] else items  # `5;` is a list of one
    elif mark == "," and "," in text and each.number:
        raise InputError(
            keys, f"is {show(text)}. With decimal=comma, put ; between items, or after a single one."
        )
    elif one.number and _DECIMAL_OR_PAIR.fullmatch(text):
        raise InputError(
            keys,
            f"is {show(text)}, which could be one number or two. Put ; between two; "
            "for a decimal comma add decimal=comma; leave out thousands separators.",
        )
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
        raise InputError(keys, "is empty. Give a number, or null to leave the field unset.")
    if _THOUSANDS.match(text):
        raise InputError(
            keys,
            f"is {show(text)}, which looks like the digits after a thousands separator or a decimal comma. "
            "Send plain numbers, such as 1000; for decimal commas add decimal=comma and put ; between items.",
        )
    number = read_number(_LOST_PLUS.sub("+", text) if " " in text else text, mark)
    if number is None or number.grouped:
        mend = "Send a number, such as 1234.5 or 4.5%, with no unit and no thousands separator."
        if mark == ",":
            mend = "With decimal=comma, send a number such as 1234,5, with no point, space or unit."
        elif "," in text:
            mend += " For a decimal comma, add decimal=comma."
        raise InputError(keys, f"is {show(text)}. {mend}")
    if number.percent and form.amount:
        raise InputError(keys, f"is {show(text)}, but it is no rate or share. Send a number without %.")
    return int(number.value) if form.whole and number.value.is_integer() else number.value


def _unknown(model: type[Request], keys: Keys) -> InputError:
    depth = next(d for d in range(len(keys)) if keys[d] == "*" or not shapes_of(model, keys[: d + 1]))
    holder = keys[:depth]
    if names := field_names(model, holder):
        mend = suggestion(keys[depth], names).en
    elif shapes_of(model, (*holder, 0)):
        mend = f"{join_path(holder)} is a list: follow it with a position, from 0."
    else:
        mend = f"{join_path(holder)} is one value."
    return InputError(keys[: depth + 1], f"is not a field here. {mend}")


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
        raise InputError(keys, f"cannot be set, for {join_path(here)} is {show(holder)}. Set that whole.")
    if key > len(holder):
        raise InputError(keys, f"cannot be set before {join_path((*here, len(holder)))}. Count from 0.")
    part = placed(model, holder[key] if key < len(holder) else None, keys, value, depth + 1)
    return [*holder[:key], part, *holder[key + 1 :]]
