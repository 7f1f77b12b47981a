"""Each warning's code, with its title and how much it matters. `reference/warnings` declares them by area."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal, get_args

from app.schema.words.text import Text

# `decision` could change what is decided, `check` asks for an input or an assumption to be looked at,
# and `note` says how the answer was reached.
Level = Literal["decision", "check", "note"]
LEVELS: tuple[Level, ...] = get_args(Level)


@dataclass(frozen=True)
class WarningCode:
    area: str
    level: Level
    title: Text


@cache
def warning_codes() -> dict[str, WarningCode]:
    found: dict[str, WarningCode] = {}
    for file in sorted((files("app") / "reference" / "warnings").iterdir(), key=lambda file: file.name):
        for code, (level, english, korean) in tomllib.loads(file.read_text("utf-8")).items():
            if code in found or level not in LEVELS:
                raise TypeError(f"the warning {code} is declared twice, or has no known level")
            found[code] = WarningCode(file.name.removesuffix(".toml"), level, Text(english, korean))
    return found


def level_of(code: str) -> Level:
    return warning_codes()[code].level if code in warning_codes() else "check"


def rank_of(code: str) -> int:
    """The lowest is to be read first."""
    return LEVELS.index(level_of(code))
