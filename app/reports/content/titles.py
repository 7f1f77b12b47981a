"""The title and format of each value in a case, from what its kind declares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pydantic import BaseModel

from app.analyses.subject import Analysis
from app.catalog import kinds
from app.reports.content.notices import warning_title
from app.reports.content.sentences import KEYED_BY_FIELD, choices_in, typed_texts
from app.reports.content.terms import formula_words, parameter_words, risk_words, term
from app.reports.content.values import Cell
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.shapes import Shape, format_at, shapes_at, title_at
from app.schema.fields.titles import full_title, numbered
from app.schema.words import glossary
from app.schema.words.codes import CODES
from app.schema.words.refusals import Keys, join_path, split_path
from app.schema.words.text import Text

# The words in which every analysis speaks of its subject. Beside a `path`, these hold values of that input;
# beside an `output`, values of that result.
_INPUT_PATHS, _OUTPUT_PATHS = {"path", "paths"}, {"output", "outputs"}
_INPUT_VALUES = {"value", "values", "between", "base", "low", "high", "switching_value"}
_INPUT_VALUES |= {"mean", "std", "min", "mode", "max", "samples"}
_OUTPUT_VALUES = {"output", "target", "swing", "achieved"}


@dataclass(frozen=True)
class Naming:
    """For one model of a case, its request or its result. `given` is the case's input."""

    kind: AnyKind
    model: type[BaseModel]
    given: Json
    charted_format: str = "number"  # of the report's histogram, for simulated outputs that declare none
    _known: dict[Any, Any] = field(default_factory=dict)

    @property
    def is_input(self) -> bool:
        return self.model is self.kind.request

    @cached_property
    def subject(self) -> AnyKind | None:
        return kinds().get(self.given["kind"]) if issubclass(self.kind.request, Analysis) else None

    @cached_property
    def _typed(self) -> set[str]:
        return typed_texts(self.kind, self.given)

    def _code_words(self, text: str) -> Text | None:
        """Of a word that no schema lists as a code, such as a regression's `alpha` among the user's factors."""
        return None if text in self._typed else CODES.get(text)

    def _home(self, keys: Keys) -> tuple[type[BaseModel], Keys]:
        """The model that declares this place, and the place within it."""
        if self.subject and keys[:1] == ("input",) and len(keys) > 1:
            return self.subject.request, keys[1:]
        return self.model, keys

    def shapes(self, keys: Keys) -> list[Shape]:
        model, within = self._home(keys)
        pattern = tuple(0 if isinstance(key, int) else key for key in within)
        if (model, pattern) not in self._known:
            self._known[model, pattern] = shapes_at(model, pattern)
        shapes: list[Shape] = self._known[model, pattern]
        return shapes

    def _subject_field(self, keys: Keys) -> tuple[type[BaseModel], Keys] | None:
        """A sweep's `inputs` follow its `vary`, and any analysis's `outputs` are keyed by path."""
        if self.subject and len(keys) > 1:
            if keys[-2] == "inputs" and isinstance(keys[-1], int) and "vary" in self.given:
                return self.subject.request, split_path(self.given["vary"][keys[-1]]["path"])
            if keys[-2] == "outputs" and isinstance(keys[-1], str):
                return self.subject.result, split_path(keys[-1])
        return self._own_field(keys[-1]) if keys and "." in str(keys[-1]) else None

    def _own_field(self, path: str | int) -> tuple[type[BaseModel], Keys] | None:
        """The input that a dotted path names, from the top of the request or of a request that it holds."""
        if ("own", path) not in self._known:
            model, keys = self.kind.request, split_path(str(path))
            places = [
                keys,
                *(
                    (name, *keys)
                    for name, part in self.given.items()
                    if isinstance(part, dict) and "unit" in part
                ),
            ]
            self._known["own", path] = next(((model, at) for at in places if shapes_at(model, at)), None)
        found: tuple[type[BaseModel], Keys] | None = self._known["own", path]
        return found

    def is_named(self, keys: Keys) -> bool:
        """Whether a list's item has a title of its own."""
        return self._subject_field(keys) is not None

    def title(self, keys: Keys, holder: Mapping[str, Any] | None = None) -> Text:
        """`holder` is the object that has the field. It tells the members of a union apart."""
        if found := self._subject_field(keys):
            return (
                full_title(*found)
                if keys[-2] == "outputs"
                else self._input_title(found[0], join_path(found[1]))
            )
        if self.subject and keys == ("input",):
            return self.subject.title
        if len(keys) > 1 and keys[-2] in KEYED_BY_FIELD and (words := self._code_words(str(keys[-1]))):
            return words
        for shape in self.shapes(keys[:-1]) if holder else ():
            own = shape.get("properties", {})
            tags = ((name, part.get("enum", [part.get("const")])) for name, part in own.items())
            if holder and all(codes == [None] or holder.get(name, codes[0]) in codes for name, codes in tags):
                declared = own.get(keys[-1], {})
                if "x-title-ko" in declared:
                    return Text(
                        declared.get("title") or title_at(*self._home(keys)).en, declared["x-title-ko"]
                    )
        return title_at(*self._home(keys))

    def unnamed_item(self, keys: Keys, index: int, title: Text) -> Text:
        """By its number in the list that has this `title`, except for the proposal that opens an appraisal's."""
        is_proposal = (*keys, index) == ("alternatives", 0) and not self.is_input
        return glossary.PROPOSAL if is_proposal and self.kind.name == "appraisal" else numbered(title, index)

    def format(self, keys: Keys) -> str | None:
        if found := self._subject_field(keys):
            return self._format_in(*found)
        return next((shape["x-format"] for shape in self.shapes(keys) if "x-format" in shape), None)

    def _format_in(self, model: type[BaseModel], keys: Keys) -> str:
        if (model, keys, "format") not in self._known:
            self._known[model, keys, "format"] = (
                format_at(model, keys) or format_at(model, (*keys, 0)) or "number"
            )
        form: str = self._known[model, keys, "format"]
        return form

    def reader(self, keys: Keys) -> Callable[[Any, Json], Cell]:
        """Takes a value at this place and the object that holds it. It is made once for a whole column."""
        name, form = _field_name(keys), self.format(keys)
        of_subject = bool(self.subject) and keys[0] != "input" and not self.is_named(keys)
        found = self._subject_field(keys)
        shapes = shapes_at(*found) if found else self.shapes(keys)
        codes = {code for shape in shapes for code in shape.get("enum", [shape.get("const")])}
        if of_subject and self.subject and name in _INPUT_VALUES:
            request: type[BaseModel] = self.subject.request
            codes |= choices_in(request)

        def read(value: Any, holder: Json) -> Cell:
            if isinstance(holder.get("formula"), str) and not self.is_input:  # a step of a working
                title, own = term(self.kind, holder["name"])
                is_formula = name in ("formula", "numbers") and not set(value.split(" + ")) <= self._typed
                words = formula_words(self.kind, value) if is_formula else None
                return Cell(value, own or "number", title if name == "name" else words)
            if isinstance(value, str):
                return Cell(value, words=CODES.get(value) if value in codes else self._words(keys, value))
            if found and keys[-2] == "inputs" and self.given["vary"][keys[-1]].get("multiply"):
                return Cell(value, "percent")
            return Cell(value, (of_subject and self._borrowed_format(name, holder)) or form)

        return read

    def _borrowed_format(self, name: str, holder: Json) -> str | None:
        """Of a number that is a value of the subject's input or output. A multiplier reads as a percentage."""
        path, output = holder.get("path", self.given.get("path")), self.given.get("output")
        if self.subject and path and name in _INPUT_VALUES:
            return (
                "percent"
                if self._is_scaled(path)
                else self._format_in(self.subject.request, split_path(path))
            )
        if self.subject and output and _OUTPUT_VALUES & set(name.split("_")):
            return self._format_in(self.subject.result, split_path(output))
        return None

    def _is_scaled(self, path: str) -> bool:
        moved = [self.given, *self.given.get("vary", ()), *self.given.get("uncertain", ())]
        return any(item.get("path") == path and item.get("multiply") for item in moved)

    def _input_title(self, model: type[BaseModel], path: str) -> Text:
        title = full_title(model, split_path(path))
        return glossary.SCALED.fill(title=title) if self._is_scaled(path) else title

    def _words(self, keys: Keys, text: str) -> Text | None:
        """What a kind's name or a path means. A user's own text has no such words."""
        name = _field_name(keys)
        if self.subject and keys[0] != "input":
            if keys == ("kind",):
                return self.subject.title
            if name == "warnings":
                return warning_title(text)
            if name in _INPUT_PATHS:
                return self._input_title(self.subject.request, text)
            if name in _OUTPUT_PATHS:
                return full_title(self.subject.result, split_path(text))
        is_ours = not self.is_input and text not in self._typed
        if name == "parameters" and is_ours:
            return parameter_words(text)
        if (name == "path" or ("." in text and is_ours)) and (found := self._own_field(text)):
            return full_title(*found)
        return risk_words(self.subject or self.kind, text) or (self._code_words(text) if is_ours else None)


def _field_name(keys: Keys) -> str:
    return next((key for key in reversed(keys) if isinstance(key, str)), "")
