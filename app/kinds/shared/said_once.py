"""Warnings that hold for several alternatives or items, each said once with their names."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from app.schema.words.text import CaseWarning, Text

Name = TypeVar("Name")
_ALIKE = Text("The like holds for {names}.", "{names}에도 같은 종류의 경고가 해당됩니다.")


def said_once(
    found: Iterable[tuple[Name, CaseWarning]],
    *,
    listed: Callable[[list[Name]], Text],
    introduced: Callable[[list[Name], Text], Text],
    most: int,
) -> Iterator[CaseWarning]:
    """Past the `most` wordings of one code, those that the others hold for are only `listed`."""
    holders: dict[str, dict[Text, list[Name]]] = {}
    for name, warning in found:
        holders.setdefault(warning.code, {}).setdefault(warning.message, []).append(name)
    for code, by_wording in holders.items():
        wordings = list(by_wording.items())
        for message, names in wordings[:most]:
            yield CaseWarning(code, introduced(names, message))
        if others := list(dict.fromkeys(name for _, names in wordings[most:] for name in names)):
            yield CaseWarning(code, _ALIKE.fill(names=listed(others)))
