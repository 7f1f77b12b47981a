"""Finds, in a stored case's input, the part that a new request needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from app.copying.conversions import CONVERSIONS, Conversion
from app.copying.places import Place, held_by, inside
from app.schema.declaring.results import Json
from app.schema.fields.model import Model, Request
from app.schema.simulation.montecarlo import Sampled


@dataclass(frozen=True)
class Part:
    """`left` is what the source gave and the copy has no field for. `needs` must come from the caller."""

    data: Json
    source: type[Model]
    left: Json = field(default_factory=dict)
    needs: tuple[str, ...] = ()


def _requests(whole: Place) -> Iterator[Place]:
    """The whole and then its parts, the outermost first. A list's items are left out, as none is the one meant."""
    level = [whole]
    while level:
        yield from level
        level = [_in_unit_of(holder, part) for holder in level for part in inside(holder, longest=0)]


def _in_unit_of(holder: Place, part: Place) -> Place:
    if "unit" in part.data and not part.data["unit"]:
        return replace(part, data=part.data | {"unit": holder.data.get("unit")})
    return part


def _is_given(model: type[Model], name: str, value: object) -> bool:
    declared = model.model_fields.get(name)
    default = declared.default if declared else None
    return value != (default.model_dump() if isinstance(default, Model) else default)


def _names(model: type[Model]) -> set[str]:
    return {declared.alias or name for name, declared in model.model_fields.items()}


def _converted(place: Place, way: Conversion, target: type[Model]) -> Part:
    """A null stands for the source's default, and the target has its own."""
    given = {name: value for name, value in way.convert(place.data).items() if value is not None}
    names = _names(target)
    spared = names | _names(Sampled) | set(way.derived)
    left = {
        name: value
        for name, value in given.items()
        if name not in spared and _is_given(place.model, name, value)
    }
    kept = {name: value for name, value in given.items() if name in names}
    return Part(
        kept, place.model, left, tuple(name for name in way.needs if name in names and name not in kept)
    )


def part_of(whole: Place, target: type[Model]) -> Part | None:
    """The target's own sort if the case holds one, else what converts to it, else a request built around a part."""
    places = list(_requests(whole))
    for place in places:
        if place.model is target:
            return Part(place.data, target)
    for place in places:
        for way in CONVERSIONS:
            if issubclass(place.model, way.source) and issubclass(target, way.target):
                return _converted(place, way, target)
    for keys, model in held_by(target).items():
        if len(keys) == 1 and model is not Request and (part := part_of(whole, model)):
            labels = {name: part.data.get(name) for name in ("name", "unit") if name in target.model_fields}
            return replace(part, data=labels | {str(keys[0]): part.data}, needs=())
    return None
