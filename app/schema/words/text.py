"""Words in both languages, and numbers as a sentence shows them."""

from dataclasses import dataclass
from math import floor, log10
from typing import Literal

from app.schema.words.particles import marked, resolved

Language = Literal["en", "ko"]


@dataclass(frozen=True)
class Text:
    en: str
    ko: str

    def __getitem__(self, language: Language) -> str:
        return self.ko if language == "ko" else self.en

    def __add__(self, other: "Text") -> "Text":
        return Text(f"{self.en} {other.en}", f"{self.ko} {other.ko}")

    def fill(self, /, **values: object) -> "Text":
        """Fill the {names} of both templates. A value that is itself a Text follows the language.

        After a value, the Korean template writes both forms of a particle, and the right one is chosen.
        """
        english = {name: value.en if isinstance(value, Text) else value for name, value in values.items()}
        korean = {name: value.ko if isinstance(value, Text) else value for name, value in values.items()}
        return Text(self.en.format_map(english), resolved(marked(self.ko).format_map(korean)))


def same(text: str) -> Text:
    """What reads alike in both languages, such as a number or a name that the user gave."""
    return Text(text, text)


@dataclass(frozen=True)
class CaseWarning:
    """A warning on a case. `code` is part of the contract, and is declared in `reference/warnings`."""

    code: str
    message: Text


UNDEFINED = Text("undefined", "산정 불가")
DUST = 1e-9  # an amount this small is what rounding left of zero, in any unit


def digits(value: float, significant: int = 4) -> str:
    """Grouped in thousands, with every whole digit and enough decimals to show `significant` ones."""
    if value and not 1e-6 <= abs(value) < 1e21:
        return f"{value:.{significant}g}"
    decimals = max(0, significant - 1 - floor(log10(abs(value)))) if value else 0
    return f"{value + 0.0:,.{decimals}f}"


def number(value: float | None) -> Text:
    return UNDEFINED if value is None else Text(digits(value), digits(value))


def percent(value: float | None, decimals: int = 2) -> Text:
    return UNDEFINED if value is None else same(f"{value:z,.{decimals}%}")


def money(value: float | None, unit: str | None) -> Text:
    if value and abs(value) < DUST:
        value = 0
    if value is None or not unit:
        return number(value)
    return Text(f"{digits(value)} {unit}", f"{digits(value)}{' ' if unit.isascii() else ''}{unit}")


def shown(value: float | None, form: str | None, unit: str | None) -> Text:
    """A number in the format that its field declares."""
    if value is not None and form in ("year", "count"):
        whole = f"{value:.0f}" if form == "year" else f"{value:,.0f}"
        return same(whole)
    return percent(value) if form == "percent" else money(value, unit) if form == "money" else number(value)
