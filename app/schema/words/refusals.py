"""Refusals. Each sort is declared once, with a stable code and words in both languages."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from urllib.parse import quote

from app.schema.words.particles import followed_by
from app.schema.words.text import Text, same

Keys = tuple[str | int, ...]
_FIELD = "\ufdef"  # a noncharacter, which stands for the field's title until that is known
REFUSALS: dict[str, "Refusal"] = {}


def split_path(path: str) -> Keys:
    """`debt.0.rate` as ("debt", 0, "rate")."""
    return tuple(int(key) if _is_index(key) else key for key in path.split(".")) if path else ()


def _is_index(key: str) -> bool:
    return key.isascii() and key.isdigit() and len(key) < 10 and (key == "0" or key[0] != "0")


def join_path(keys: Keys) -> str:
    return ".".join(map(str, keys))


def printable(text: str) -> str:
    """Safe to store and to send, whatever the caller put in it."""
    return text.encode("utf-8", "replace").decode().replace("\0", "?")


def show(value: object) -> Text:
    """A caller's value, short enough to quote back. Text comes in quotes, and so is never reworded."""
    if isinstance(value, list):
        count = len(value)
        return (
            Text(f"a list of {count}", f"{count}개짜리 목록") if count else Text("an empty list", "빈 목록")
        )
    if isinstance(value, dict):
        return Text("an object", "객체") if value else Text("an empty object", "빈 객체")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if isinstance(value, str) and len(value) > 58:
        value = value[:57] + "…"
    text = printable(json.dumps(value, ensure_ascii=False, default=str))
    return same(text if len(text) <= 60 or isinstance(value, str) else text[:59] + "…")


@dataclass(frozen=True)
class Reason:
    """A refusal with its facts filled in."""

    code: str
    words: Text

    def __add__(self, more: Text) -> "Reason":
        return Reason(self.code, self.words + more)


@dataclass(frozen=True)
class Refusal:
    """One sort of refusal. Declare it at the top of a module, and call it with the facts of a case.

    About a field, `en` follows the field's path ("is {value}. Send…") and `ko` places its title with
    {field}. About anything else, both are whole sentences. `code` is part of the contract; the words are not.
    """

    code: str
    en: str
    ko: str

    def __post_init__(self) -> None:
        if REFUSALS.setdefault(self.code, self) != self:
            raise TypeError(f"the refusal {self.code} is declared twice")

    def __call__(self, **facts: object) -> Reason:
        words = Text(self.en, self.ko).fill(**{"field": _FIELD} | facts)
        return Reason(self.code, Text(printable(words.en.strip()), printable(words.ko.strip())))


@dataclass(frozen=True)
class Fault:
    """A reason, and the field that it is about. `title` is that field's Korean title, once known."""

    keys: Keys
    reason: Reason
    title: str | None = None

    @property
    def code(self) -> str:
        return self.reason.code

    @property
    def pointer(self) -> str:
        """A JSON pointer (RFC 6901) as a URI fragment."""
        parts = (printable(str(key))[:200].replace("~", "~0").replace("/", "~1") for key in self.keys)
        return "#" + "".join("/" + quote(part, safe="~") for part in parts)

    @property
    def detail(self) -> str:
        return printable(f"{join_path(self.keys)[:200] or 'The request'} {self.reason.words.en}")

    @property
    def detail_ko(self) -> str:
        title = self.title or (f'"{join_path(self.keys)[:200]}"' if self.keys else "요청")
        first, *rest = self.reason.words.ko.split(_FIELD)
        return printable(
            first + "".join(followed_by(title, part) for part in rest) if rest else f"{title}: {first}"
        )

    @property
    def words(self) -> Text:
        return Text(self.detail, self.detail_ko)


class RefusedError(Exception):
    """Something that the caller can mend, and that is no single field's fault."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason
        super().__init__(self.reason.words.en)


class RefusedValueError(RefusedError, ValueError):
    """What a validator raises. Pydantic adds the field."""


class InputError(Exception):
    """Input that cannot be valued. Raise it with a dotted path, or "" for the request as a whole."""

    def __init__(self, path: str | Keys, reason: Reason) -> None:
        self.faults = [Fault(split_path(path) if isinstance(path, str) else path, reason)]

    def __str__(self) -> str:
        return self.words.en

    @property
    def words(self) -> Text:
        return sum((fault.words for fault in self.faults[1:]), self.faults[0].words)

    @staticmethod
    def of(faults: Sequence[Fault]) -> "InputError":
        error = InputError(faults[0].keys, faults[0].reason)
        error.faults = list(faults)
        return error

    def each(self, change: Callable[[Fault], Fault]) -> "InputError":
        return InputError.of([change(fault) for fault in self.faults])

    def under(self, path: str) -> "InputError":
        """The same faults, seen from a request that holds this input at `path`."""
        return self.each(lambda fault: replace(fault, keys=split_path(path) + fault.keys))
