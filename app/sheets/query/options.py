"""A URL's parameters as a spreadsheet sends them: the options of the route, and the request's fields."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import unquote_to_bytes

from app.schema.words.refusals import InputError, show
from app.schema.words.text import Language
from app.sheets.notation.numbers import Mark

_OPTIONS = frozenset({"field", "key", "link", "decimal", "on_error", "lang", "sheet"})
_CHOICES = {"decimal": ("point", "comma"), "on_error": ("status", "text"), "lang": ("en", "ko")}
_MOST_PARAMETERS = 2_000
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Query:
    fields: dict[str, str] = field(default_factory=dict)  # by dotted path, still as text
    columns: dict[str, str] = field(default_factory=dict)  # `column.PATH=Header`, by path
    options: dict[str, str] = field(default_factory=dict)

    @property
    def mark(self) -> Mark | None:
        """The decimal mark, if the caller named one."""
        return None if "decimal" not in self.options else "," if self.options["decimal"] == "comma" else "."

    @property
    def language(self) -> Language:
        return "ko" if self.options.get("lang") == "ko" else "en"


def read_query(raw: bytes) -> Query:
    """A % that starts no escape stands for itself, so `rate=4.5%&…` needs no encoding."""
    if raw.isascii() and b"%" not in raw:
        plain = [part.partition("=") for part in raw.decode().replace("+", " ").split("&") if part]
        return query_of([(name.strip(), text.strip()) for name, _, text in plain])
    pairs = (part.partition(b"=") for part in raw.split(b"&") if part)
    return query_of((_decoded(name), _decoded(text)) for name, _, text in pairs)


def _decoded(raw: bytes) -> str:
    try:
        return unquote_to_bytes(raw.replace(b"+", b" ")).decode().strip()
    except UnicodeDecodeError:
        raise InputError(
            "", "has a parameter that is not UTF-8. Wrap text in ENCODEURL(), and write a % in it as %25."
        ) from None


def query_of(pairs: Iterable[tuple[str, str]]) -> Query:
    query, seen = Query(), set()
    for name, text in pairs:
        if not name or len(name) > _LONGEST_NAME:
            raise InputError("", f"has a parameter named {show(name)}. Write each as path=value.")
        if name in seen:
            raise InputError(name, "is given twice. Keep one; a list is one parameter, such as 1;2;3.")
        seen.add(name)
        if len(seen) > _MOST_PARAMETERS:
            raise InputError("", f"has more than {_MOST_PARAMETERS:,} parameters. Post it as JSON.")
        if name.startswith("column."):
            query.columns[name.removeprefix("column.")] = text
        elif name not in _OPTIONS:
            query.fields[name] = text
        elif name in _CHOICES and text not in _CHOICES[name]:
            raise InputError(name, f"is {show(text)}. Send {' or '.join(_CHOICES[name])}.")
        elif text:
            query.options[name] = text
    return query
