"""A field's title in place of its dotted path, for readers who never see the API."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from pydantic import BaseModel

from app.schema.fields.shapes import field_names, holds_changes, schema_of, shapes_at, title_at
from app.schema.words.particles import followed_by
from app.schema.words.refusals import Fault, InputError, Keys, Reason, join_path, show, split_path
from app.schema.words.text import Language, Text, same

# Quoted text is the user's own, or is to be typed as it stands. A word in an address or a setting is no path.
_PATH = re.compile(
    r'"(?:[^"\\]|\\.)*"|“[^”]*”|'
    r"(?<![A-Za-z0-9_./@=?&{-])`?([a-z][a-z0-9_]*(?:\.(?:[a-z0-9_]+|\*))*)`?(?![A-Za-z0-9_/@=}-])"
)


def joined(*titles: Text) -> Text:
    return Text(
        *(" · ".join(dict.fromkeys(title[language] for title in titles)) for language in ("en", "ko"))
    )


def numbered(title: Text, index: int) -> Text:
    return title + same(str(index + 1))


def full_title(model: type[BaseModel], keys: Keys) -> Text:
    """Tells one list item from another, as in "Debt 2 · Rate". Any other field is known by its own title."""
    items = [
        numbered(title_at(model, keys[:depth]), key)
        for depth, key in enumerate(keys)
        if depth and isinstance(key, int)
    ]
    return joined(*items) if keys and isinstance(keys[-1], int) else joined(*items, title_at(model, keys))


@lru_cache(maxsize=4096)
def _title(model: type[BaseModel], keys: Keys) -> Text | None:
    return full_title(model, keys) if keys and shapes_at(model, keys) else None


@lru_cache(maxsize=4096)
def _is_declared(model: type[BaseModel], keys: Keys) -> bool:
    """False for a key of the user's own, such as a factor's name, since a mapping takes any word."""
    return any(keys[-1] in shape.get("properties", ()) for shape in shapes_at(model, keys[:-1]))


def _is_users_key(model: type[BaseModel], keys: Keys) -> bool:
    holders = shapes_at(model, keys[:-1])
    is_mapping = any(isinstance(shape.get("additionalProperties"), dict) for shape in holders)
    return is_mapping and not holds_changes(holders) and not _is_declared(model, keys)


@cache
def _nested_titles(model: type[BaseModel]) -> dict[str, Text]:
    """By bare name, the fields of the model's parts. A name that has two titles is left out."""
    found: dict[str, set[Text]] = {}
    for part in schema_of(model).get("$defs", {}).values():
        for name, shape in part.get("properties", {}).items():
            if "x-title-ko" in shape:
                found.setdefault(name, set()).add(Text(shape.get("title", name), shape["x-title-ko"]))
    return {name: min(titles, key=str) for name, titles in found.items() if len({t.ko for t in titles}) == 1}


@dataclass(frozen=True)
class Titles:
    """Of the fields that a case's sentences may name. The first of `models` is its request."""

    models: Sequence[type[BaseModel]]
    unit: str | None = (
        None  # the user's own words, such as "bn at 2020 prices", wherever they follow a number
    )

    def find(self, path: str, near: Keys = ()) -> Text | None:
        """`path` may be from the top of any of the models, or from any object on the way to `near`."""
        keys = split_path(path)
        places = [(self.models[0], near[:depth] + keys) for depth in range(len(near), 0, -1)]
        for model, place in (*places, *((model, keys) for model in self.models)):
            if (len(keys) > 1 or _is_declared(model, place)) and (title := _title(model, place)):
                return title if len(keys) > 1 else title_at(model, place)
        return next((title for model in self.models if (title := _nested_titles(model).get(path))), None)

    def reworded(self, sentence: str, language: Language, near: Keys = ()) -> str:
        """In English only what cannot be a plain word is replaced: a path with _ or a dot, or one in `ticks`."""
        units = list(re.finditer(rf"\d ?{re.escape(self.unit)}", sentence)) if self.unit else []
        for found in reversed(list(_PATH.finditer(sentence))):
            if any(unit.start() <= found.start() < unit.end() for unit in units):
                continue
            is_path = found[1] and (language == "ko" or re.search("[_.`]", found[0]))
            if is_path and (title := self.find(found[1], near)):
                name = title.ko if language == "ko" else f"“{title.en}”"
                sentence = sentence[: found.start()] + followed_by(name, sentence[found.end() :])
        return sentence

    def of_fault(self, fault: Fault) -> Fault:
        words = Text(fault.reason.words.en, self.reworded(fault.reason.words.ko, "ko", fault.keys[:-1]))
        return replace(
            fault, reason=Reason(fault.code, words), title=fault.title or self._located(fault.keys)
        )

    def _located(self, keys: Keys) -> str | None:
        """A place under a known field is named after that field, and then as it was typed."""
        for depth in range(len(keys), 0, -1):
            if not _title(self.models[0], keys[:depth]) or _is_users_key(self.models[0], keys[:depth]):
                continue
            if depth < len(keys):
                return f"{self._told_apart(keys[:depth])}의 {show(join_path(keys[depth:])).ko}"
            if isinstance(keys[-1], int) and depth > 1:
                return f"{self._located(keys[:-1])}의 {keys[-1] + 1}번째 값"
            return self._told_apart(keys)
        return None

    def _told_apart(self, keys: Keys) -> str:
        """After the object that holds it, where an object beside that one has a field of the same title."""
        model, title = self.models[0], full_title(self.models[0], keys)
        if len(keys) > 1 and isinstance(keys[-2], str):
            others = (name for name in field_names(model, keys[:-2]) if name != keys[-2])
            twins = (_title(model, (*keys[:-2], name, keys[-1])) for name in others)
            if isinstance(keys[-1], str) and any(twin and twin.ko == title.ko for twin in twins):
                return joined(full_title(model, keys[:-1]), title_at(model, keys)).ko
        return title.ko

    def of_error(self, error: InputError) -> InputError:
        return error.each(self.of_fault)
