"""A case's sentences as a reader sees them: titles in place of the API's names, and the user's text untouched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from pydantic import BaseModel

from app.catalog import kinds
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.shapes import schema_of, shapes_at
from app.schema.words.codes import CODES
from app.schema.words.particles import followed_by, with_particles
from app.schema.words.refusals import Keys
from app.schema.words.text import UNDEFINED, Language

# While a sentence is reworded, the user's letters and brackets are private-use characters, which nothing matches.
_HIDDEN = {ord(letter): 0xF0000 + ord(letter) for letter in "abcdefghijklmnopqrstuvwxyz(`"}
_SHOWN = {hidden: letter for letter, hidden in _HIDDEN.items()}
_QUOTED = re.compile(r'"[^"]*"')
_NULL = re.compile(r"\bnull\b")
_LABELS = ("name", "reference", "unit", "group", "label")
KEYED_BY_FIELD = ("changes", "distributions")  # mappings whose keys name what stands elsewhere
_MOST_ITEMS = 200  # of a list, searched for the user's own names


@cache
def _kind_names() -> re.Pattern[str]:
    names = "|".join(sorted(kinds(), key=len, reverse=True))
    return re.compile(rf"(?<![\w./`-])(`?)({names})\1(?![A-Za-z0-9_/`=-]|\.[a-z0-9*])")


@cache
def choices_in(model: type[BaseModel]) -> set[str]:
    """Every code that some field of the model may hold."""

    def within(shape: Any) -> Iterator[str]:
        if isinstance(shape, dict):
            yield from shape.get("enum", [shape["const"]] if "const" in shape else [])
        for part in shape.values() if isinstance(shape, dict) else shape if isinstance(shape, list) else ():
            yield from within(part)

    return set(within(schema_of(model)))


@dataclass(frozen=True)
class Sentences:
    kind: AnyKind
    given: Json
    language: Language

    def __call__(self, sentence: str) -> str:
        """Of a sentence that this version wrote."""
        return self._titled(self._choices_titled(self._hidden(sentence))).translate(_SHOWN)

    def stored(self, sentence: str) -> str:
        """Of one that 1.0.0 may have stored, with both forms of each particle."""
        return with_particles(self._titled(self._hidden(sentence))).translate(_SHOWN)

    def _choices_titled(self, sentence: str) -> str:
        """Advice quotes the code to send, where a reader picks its title from a list."""
        for found in reversed(list(_QUOTED.finditer(sentence))):
            code, models = found[0][1:-1], self.kind.titles(self.given).models
            if code in CODES and any(code in choices_in(model) for model in models):
                title = f'"{CODES[code][self.language]}"'
                sentence = sentence[: found.start()] + followed_by(title, sentence[found.end() :])
        return sentence

    def _titled(self, sentence: str) -> str:
        """A field goes before a kind of the same name, such as `demand`."""
        sentence = _QUOTED.sub(lambda found: found[0].translate(_HIDDEN), sentence)
        sentence = self.kind.titles(self.given).reworded(sentence, self.language)
        for found in reversed(list(_kind_names().finditer(sentence))):
            if self.language == "ko" or found[1] or self._is_no_phrase(found[2]):
                title = f"“{kinds()[found[2]].title[self.language]}”"
                sentence = sentence[: found.start()] + followed_by(title, sentence[found.end() :])
        return _NULL.sub(UNDEFINED[self.language], sentence).replace("`", "")

    @staticmethod
    def _is_no_phrase(name: str) -> bool:
        """English says "a risk-sharing contract" and "a value-for-money test" with no thought of a kind."""
        return "-" in name and name not in ("risk-sharing", "value-for-money")

    def _hidden(self, sentence: str) -> str:
        for own in self._own_texts:
            if own in sentence:
                whole = rf"(?<![A-Za-z_]){re.escape(own)}(?![A-Za-z0-9_])"
                sentence = re.sub(whole, lambda found: found[0].translate(_HIDDEN), sentence)
        return sentence

    @cached_property
    def _own_texts(self) -> list[str]:
        return sorted(typed_texts(self.kind, self.given), key=len, reverse=True)


def typed_texts(kind: AnyKind, given: Json) -> set[str]:
    """The labels in a request, and the names that the user gave to series."""

    def within(keys: Keys, value: Any) -> Iterator[str]:
        if isinstance(value, str) and keys[-1] in _LABELS:
            yield value
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for item in value[:_MOST_ITEMS]:
                yield from within((*keys, 0), item)
        elif isinstance(value, dict):
            shapes = shapes_at(kind.request, keys)
            is_mapping = all(isinstance(shape.get("additionalProperties"), dict) for shape in shapes)
            if shapes and is_mapping and keys[-1] not in KEYED_BY_FIELD:
                yield from value
            for name, part in value.items():
                yield from within((*keys, name), part)

    return set(within((), given)) - {""}
