"""Reads and changes requests and results by dotted path."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from app.schema.fields.model import Model
from app.schema.fields.shapes import Shape, has_type, shapes_at
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, Keys, Refusal, join_path, split_path
from app.schema.words.text import Text
from engine.arrays import Flags, Floats

M = TypeVar("M", bound=Model)


BAD_PATH = Refusal("bad_path", "cannot be set. {why}", "{field}에는 값을 넣을 수 없습니다. {why}")


class PathError(LookupError):
    """`words` are a sentence or two that say where the path goes astray, and what is there."""

    def __init__(self, words: Text) -> None:
        self.words = words
        super().__init__(self.words.en)


def _step(holder: Any, keys: Keys, depth: int) -> Any:
    key = keys[depth]
    fields = vars(holder) if isinstance(holder, Model) else holder
    if isinstance(fields, dict):
        if str(key) in fields:
            return fields[str(key)]
        absent = Text("There is no {path}.", '"{path}"(이)라는 항목은 없습니다.')
        raise PathError(absent.fill(path=join_path(keys[: depth + 1])) + suggestion(key, fields))
    if isinstance(fields, list):
        if isinstance(key, int) and key < len(fields):
            return fields[key]
        words = Text("{path} is a list.", "{path}은(는) 목록입니다.") + (
            Text("Follow it with a position from 0 to {last}.", "0부터 {last}까지의 순번을 이어 쓰십시오.")
            if fields
            else Text("It is empty.", "지금은 비어 있습니다.")
        )
        raise PathError(words.fill(path=join_path(keys[:depth]), last=len(fields) - 1))
    words = Text("{path} is {state}, and has no part {key}.", '{path}은(는) {state} "{key}" 항목이 없습니다.')
    state = Text("not set", "입력되지 않아") if holder is None else Text("one value", "값이 하나뿐이어서")
    raise PathError(words.fill(path=join_path(keys[:depth]), state=state, key=key))


def value_at(holder: Any, path: str) -> Any:
    """From a request model, or from JSON data."""
    keys = split_path(path)
    for depth in range(len(keys)):
        holder = _step(holder, keys, depth)
    return holder


def with_values(holder: M, changes: Mapping[str, Any]) -> M:
    """An unvalidated copy, whose numbers may be arrays of shape (draws, 1). The paths must exist."""
    for path, value in changes.items():
        holder = _replaced(holder, split_path(path), value)
    return holder


def changed(data: Any, changes: Mapping[str, Any]) -> Any:
    """A copy of JSON data, to be validated afresh. Objects on the way to a path are made as needed."""
    for path, value in changes.items():
        try:
            data = _replaced(data, split_path(path), value)
        except PathError as error:
            raise InputError(path, BAD_PATH(why=error.words)) from None
    return data


def _replaced(holder: Any, keys: Keys, value: Any, depth: int = 0) -> Any:
    if depth == len(keys):
        return value
    key = keys[depth]
    if holder is None and isinstance(key, str):
        holder = {}
    if isinstance(holder, dict):
        return holder | {str(key): _replaced(holder.get(str(key)), keys, value, depth + 1)}
    part = _replaced(_step(holder, keys, depth), keys, value, depth + 1)
    if isinstance(holder, Model):
        return holder.model_copy(update={str(key): part})
    return [*holder[:key], part, *holder[int(key) + 1 :]]


def declared_at(request: Model, path: str) -> list[Shape]:
    """The forms a field may take, as declared by the very member of a union that the request holds."""
    keys, holder, owner, start = split_path(path), request, request, 0
    for depth in range(len(keys) - 1):
        holder = _step(holder, keys, depth)
        if isinstance(holder, Model):
            owner, start = holder, depth + 1
    return shapes_at(type(owner), keys[start:])


def number_shape(shapes: Iterable[Shape]) -> Shape | None:
    """The form that takes any number in a range, if there is one."""
    return next((shape for shape in shapes if has_type(shape, "number")), None)


def in_range(shape: Shape, values: Floats) -> Flags:
    return np.asarray(
        (values >= shape.get("minimum", -np.inf))
        & (values > shape.get("exclusiveMinimum", -np.inf))
        & (values <= shape.get("maximum", np.inf))
        & (values < shape.get("exclusiveMaximum", np.inf))
    )


def _models(holder: object) -> Iterator[Model]:
    if isinstance(holder, Model):
        yield holder
        holder = vars(holder)
    if isinstance(holder, dict):
        holder = list(holder.values())
    for part in holder if isinstance(holder, list) else ():
        if isinstance(part, Model | list | dict):
            yield from _models(part)


def keeps_rules(request: Model, draws: int) -> Flags:
    """Which draws of a `with_values` copy would pass the rules as requests of their own."""
    kept = np.ones(draws, dtype=bool)
    for model in _models(request):
        for rule in model.rules():
            holds = np.asarray(rule.holds)
            kept &= holds.all(axis=-1) if holds.ndim > 1 else holds.all()
    return kept
