"""The fields of a request that a table can fill, and the headers that name them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from app.schema.fields.model import Request
from app.schema.fields.paths import PathError, value_at
from app.schema.fields.shapes import Shape, has_type
from app.schema.fields.types import Phase
from app.schema.words.refusals import Keys, join_path
from app.schema.words.text import Text, same
from app.sheets.query.declared import is_numeric, members, shapes_of
from app.sheets.tables.labels import squeezed

_SHORTEST_SERIES = 150  # a list held to fewer numbers is a setting, such as two bounds
_PATH, _NAME, _TITLE, _ALIAS = 0, 2, 4, 6  # odd ranks are for a field in a part that the request lacks


@dataclass(frozen=True)
class Target:
    """A series, or one field of a list of records, as `risks.*.cost` is."""

    keys: Keys
    item: Shape  # of one value
    title: Text
    prefix: str = ""  # `input.` in an analysis
    named: bool = False  # holds any number of series, each under its own name
    required: bool = False
    wanted: bool = True  # false in an optional part that the request does not have
    alone: bool = False  # the only series of an item in a list, so that the item's name is enough
    pace: Keys | None = None  # its periods_per_year, unless it runs by years
    owners: tuple[tuple[str, ...], ...] = ()  # the names of each object that holds it

    @property
    def path(self) -> str:
        return self.prefix + join_path(self.keys)

    @property
    def name(self) -> str:
        return str(self.keys[-1])

    @property
    def pattern(self) -> str:
        """Its path as a caller writes it."""
        return self.path + ".NAME" * self.named

    @property
    def phase(self) -> Phase:
        """Of a project's years, those that the series runs over."""
        phase: Phase = self.item.get("x-phase", "operation")
        return phase

    @property
    def is_record(self) -> bool:
        return "*" in self.keys

    @property
    def in_list(self) -> bool:
        return any(isinstance(key, int) for key in self.keys)

    @property
    def is_flow(self) -> bool:
        """An amount for each period, and not a field of a list's items."""
        return self.is_money and not self.is_record

    @property
    def is_money(self) -> bool:
        """An amount, which may be 0. A price cannot be, and may as well be an index or a yield."""
        return self.item.get("x-format") == "money" and (
            self.is_record or self.item.get("exclusiveMinimum") != 0
        )

    @property
    def is_fraction(self) -> bool:
        return self.item.get("x-format") == "percent"

    @property
    def is_date(self) -> bool:
        return self.item.get("format") == "date"

    def member(self, name: str) -> "Target":
        """One of a `named` target's series."""
        return replace(self, keys=(*self.keys, name), title=same(name), named=False)

    def names(self) -> dict[str, int]:
        """Each header that means this field. The lower its rank, the more surely."""
        own = self.name
        plain = dict.fromkeys((own.removesuffix("s"), own + "s", *self.item.get("x-aliases", ())), _ALIAS)
        plain |= {self.title.en: _TITLE, self.title.ko: _TITLE, own: _NAME}
        qualified = [f"{owner} {name}" for owners in self.owners for owner in owners for name in plain]
        qualified += [join_path(self.keys[start:]) for start in range(1, len(self.keys))]
        ranks = dict.fromkeys(self.owners[-1] if self.alone else (), _ALIAS) | plain
        ranks |= dict.fromkeys(qualified, _NAME) | dict.fromkeys((self.path, join_path(self.keys)), _PATH)
        ranked = sorted(ranks.items(), key=lambda pair: -pair[1])
        return {squeezed(name): rank + (not self.wanted) for name, rank in ranked}


def targets_of(model: type[Request], data: Any, prefix: str = "") -> list[Target]:
    """Its series; or, if it has none, the fields of its lists of records. `data` picks among unions."""
    found = list(_series(model, (), data, ())) or list(_records(model))
    if any(target.required and not target.in_list for target in found):
        # The series of scenarios only vary the main ones. One that has a phase, as a loan's does, is its own.
        found = [target for target in found if not target.in_list or "x-phase" in target.item]
    return [replace(target, prefix=prefix, pace=_pace(model, target.keys)) for target in found]


def _pace(model: type[Request], keys: Keys) -> Keys | None:
    pace, start = (nearest(model, keys, name) for name in ("periods_per_year", "first_year"))
    return pace if len(pace or ()) >= len(start or ()) else None


def declared(model: type[Request], keys: Keys) -> list[Shape]:
    """Every item of a list is declared alike, so one look-up serves for all."""
    return shapes_of(model, _first_item(keys))


def _first_item(keys: Keys) -> Keys:
    return tuple(0 if isinstance(key, int) or key == "*" else key for key in keys)


def held_at(data: Any, keys: Keys | None) -> Any:
    """What a request's JSON holds there, if anything."""
    try:
        return value_at(data, join_path(keys)) if keys else None
    except PathError:
        return None


def nearest(model: type[Request], keys: Keys, name: str) -> Keys | None:
    """The path of the field so named in the closest object that holds `keys`."""
    paths = ((*keys[:depth], name) for depth in reversed(range(len(keys))))
    return next((path for path in paths if _is_field(model, path)), None)


def _is_field(model: type[Request], keys: Keys) -> bool:
    return any(keys[-1] in shape.get("properties", ()) for shape in declared(model, keys[:-1]))


def _fields(model: type[Request], keys: Keys, held: Any) -> dict[str, Shape]:
    objects = members(model, _first_item(keys), held)
    return {name: own for shape in objects for name, own in shape["properties"].items()}


def _title(name: str, own: Shape) -> Text:
    return Text(own.get("title", name), own.get("x-title-ko", name))


def _item(model: type[Request], keys: Keys, own: Shape) -> Shape | None:
    """The shape of one value of the series at `keys`, with the words of its field."""
    lists = [shape for shape in declared(model, keys) if has_type(shape, "array")]
    if not any(shape.get("maxItems", _SHORTEST_SERIES) >= _SHORTEST_SERIES for shape in lists):
        return None
    words = {name: own[name] for name in ("x-aliases", "x-phase", "description") if name in own}
    items = declared(model, (*keys, 0))
    return next((item | words for item in items if is_numeric(item) or item.get("format") == "date"), None)


def _series(
    model: type[Request], keys: Keys, held: Any, owners: tuple[tuple[str, ...], ...]
) -> Iterator[Target]:
    required = {
        name for shape in members(model, _first_item(keys), held) for name in shape.get("required", ())
    }
    for name, own in _fields(model, keys, held).items():
        here, title = (*keys, name), _title(name, own)
        part = held.get(name) if isinstance(held, dict) else None
        if item := _item(model, here, own):
            yield Target(here, item, title, required=name in required, owners=owners)
        elif any(isinstance(shape.get("additionalProperties"), dict) for shape in declared(model, here)):
            if item := _item(model, (*here, "name"), own):
                yield Target(here, item, title, named=True)
        elif isinstance(part, list):
            for index, each in enumerate(part):
                if isinstance(each, dict):
                    label = (each["name"],) if isinstance(each.get("name"), str) else ()
                    inner = list(_series(model, (*here, index), each, (*owners, label)))
                    yield from (replace(target, alone=len(inner) == 1) for target in inner)
        else:
            names = (name, title.en, title.ko, *own.get("x-aliases", ()))
            for target in _series(model, here, part, (*owners, names)):
                yield target if part is not None or name in required else replace(target, wanted=False)


def dated_lists(model: type[Request], prefix: str) -> Iterator[tuple[Target, list[Target]]]:
    """Each list whose items need only a name, a first year and one series: that, and their fields of words."""
    for name in _fields(model, (), None):
        fields = _fields(model, (name, 0), None)
        series = list(_series(model, (name, 0), None, ())) if {"name", "first_year"} <= fields.keys() else []
        if len(series) == 1 and len(series[0].keys) == 3 and series[0].is_money:
            words = [t for t in _records(model) if t.keys[0] == name and has_type(t.item, "string")]
            yield replace(series[0], prefix=prefix), words


def _records(model: type[Request]) -> Iterator[Target]:
    for name in _fields(model, (), None):
        for field, own in _fields(model, (name, 0), None).items():
            shapes = declared(model, (name, 0, field))
            item = next((shape for shape in shapes if is_numeric(shape)), shapes[0])
            if not has_type(item, "array") and not has_type(item, "object"):
                yield Target((name, "*", field), item, _title(field, own))
