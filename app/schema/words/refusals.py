"""Refusals of input. Each names the field, and says what is wrong and how to mend it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

Keys = tuple[str | int, ...]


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


def show(value: object) -> str:
    """A caller's value, short enough to quote back."""
    if isinstance(value, list):
        return f"a list of {len(value)}" if value else "an empty list"
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = printable(
        json.dumps(value[:80] if isinstance(value, str) else value, ensure_ascii=False, default=str)
    )
    return text if len(text) <= 60 else text[:59] + "…"


@dataclass(frozen=True)
class Fault:
    """`predicate` follows the field's name to make a sentence: "is 5.7, which would be…"."""

    keys: Keys
    predicate: str

    @property
    def pointer(self) -> str:
        """A JSON pointer (RFC 6901) as a URI fragment."""
        parts = (printable(str(key))[:200].replace("~", "~0").replace("/", "~1") for key in self.keys)
        return "#" + "".join("/" + quote(part, safe="~") for part in parts)

    @property
    def detail(self) -> str:
        return printable(f"{join_path(self.keys)[:200] or 'The request'} {self.predicate}")


class InputError(Exception):
    """Input that cannot be valued. Raise it with a dotted path, or "" for the request as a whole."""

    def __init__(self, path: str | Keys, predicate: str, *, more: Sequence[Fault] = ()) -> None:
        self.faults = [Fault(split_path(path) if isinstance(path, str) else path, predicate), *more]
        super().__init__(" ".join(fault.detail for fault in self.faults))

    @staticmethod
    def of(faults: Sequence[Fault]) -> "InputError":
        return InputError(faults[0].keys, faults[0].predicate, more=faults[1:])

    def under(self, path: str) -> "InputError":
        """The same faults, seen from a request that holds this input at `path`."""
        return InputError.of([Fault(split_path(path) + fault.keys, fault.predicate) for fault in self.faults])
