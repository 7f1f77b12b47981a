"""Where a request holds another. It follows from the fields' types, so a kind declares nothing more."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args, get_origin

from app.schema.declaring.results import Json
from app.schema.fields.model import Model, Request
from app.schema.words.refusals import Keys, split_path


@dataclass(frozen=True)
class Place:
    """An object in a request's data, and the model that will read it."""

    keys: Keys
    model: type[Model]
    data: Json

    @property
    def names_a_case(self) -> bool:
        return self.model.from_case is not None and "case" in self.data


def _models(annotation: Any, keys: Keys) -> Iterator[tuple[Keys, type[Model]]]:
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Model):
        yield keys, annotation
    elif get_origin(annotation) is not dict:
        for argument in get_args(annotation):
            yield from _models(argument, (*keys, "*") if get_origin(annotation) is list else keys)


@cache
def held_by(model: type[Model]) -> dict[Keys, type[Model]]:
    """The parts that a stored case may fill, or that lead to one. `*` stands for a list's items."""
    found = dict(
        pair for name, field in model.model_fields.items() for pair in _models(field.annotation, (name,))
    )
    found |= {split_path(path): part for path, part in model.also_holds.items()}
    return {keys: part for keys, part in found.items() if part.from_case is not None or held_by(part)}


def _objects(data: Any, pattern: Keys, keys: Keys, longest: float) -> Iterator[tuple[Keys, Json]]:
    if not pattern:
        if isinstance(data, dict):
            yield keys, data
    elif pattern[0] != "*":
        if isinstance(data, dict):
            yield from _objects(data.get(pattern[0]), pattern[1:], (*keys, pattern[0]), longest)
    elif isinstance(data, list) and len(data) <= longest:
        for index, item in enumerate(data):
            yield from _objects(item, pattern[1:], (*keys, index), longest)


def inside(place: Place, longest: float) -> Iterator[Place]:
    """One level down. A list of more than `longest` items is passed over, for validation to refuse."""
    for pattern, model in held_by(place.model).items():
        # A field of the bare type holds the request of whatever kind its holder names, as an analysis's does.
        named = (
            place.model.spoken_of(place.data)
            if model is Request and issubclass(place.model, Request)
            else [model]
        )
        if named and issubclass(named[0], Model):
            for keys, data in _objects(place.data, pattern, place.keys, longest):
                yield Place(keys, named[0], data)


def references(place: Place, longest: float) -> Iterator[Place]:
    if place.names_a_case:
        yield place
    else:
        for part in inside(place, longest):
            yield from references(part, longest)
