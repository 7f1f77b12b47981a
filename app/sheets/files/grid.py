"""A sheet's cells, whatever sort of file they came from, and the names of places in it."""

import re
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from app.schema.fields.limits import Limits, setting
from app.schema.words.refusals import InputError, show
from app.sheets.notation.numbers import bare_number, plain_text, read_number
from app.sheets.notation.units import split_unit

# The longest series is a regression's. A file also holds titles, a second block and several columns.
_MULTIPLES = {"rows or columns": 2, "cells": 10}
_DIGIT = re.compile(r"\d")


class Percentage(float):
    """A fraction that the sheet shows as a percentage."""


@dataclass(frozen=True)
class Broken:
    """A cell with no value to read. `cause` follows the cell's name to make a sentence, with its mend."""

    cause: str


Cell = str | float | Broken  # "" is empty, and a date is ISO text


def text_of(cell: Cell) -> str:
    return (
        plain_text(cell) if isinstance(cell, str) else bare_number(cell) if isinstance(cell, float) else "#"
    )


def is_number(cell: Cell) -> bool:
    """Under either decimal mark. It tells figures from labels; a series is read more strictly."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    digits = split_unit(cell)[0] if _DIGIT.search(cell, 0, 12) else ""
    return bool(digits and (read_number(digits, ".") or read_number(digits, ",")))


def letters(column: int) -> str:
    """A for 0, and AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def most_cells(limits: Limits) -> int:
    return _MULTIPLES["cells"] * limits.max_regression_rows


def too_large(what: str, limits: Limits, measure: str = "cells") -> InputError:
    times = _MULTIPLES[measure]
    return InputError(
        "file",
        f"{what}, over the limit of {times * limits.max_regression_rows:,} {measure} ({times} times "
        f"{setting('max_regression_rows')}). Copy the table alone into a new file.",
    )


def check_extent(
    height: int, width: int, limits: Limits, *, sheet: str | None = None, spent: int = 0
) -> None:
    """`spent` cells are in other sheets."""
    long = max(height, width) > _MULTIPLES["rows or columns"] * limits.max_regression_rows
    if long or spent + height * width > most_cells(limits):
        where = f"reaches cell {letters(width - 1)}{height}" + (f" in sheet {show(sheet)}" if sheet else "")
        raise too_large(where, limits, "rows or columns" if long else "cells")


@dataclass(frozen=True)
class Sheet:
    """Read as a header line with a series under each header. In a `turned` sheet, a line is a column."""

    name: str | None
    lines: list[list[Cell]]  # each as long as the file has it
    encoding: str | None = None
    separator: str | None = None
    hidden: bool = False
    hidden_lines: frozenset[int] = field(default_factory=frozenset)
    hidden_places: frozenset[int] = field(default_factory=frozenset)
    turned: bool = False

    def turn(self) -> "Sheet":
        lines: list[list[Cell]] = [list(line) for line in zip_longest(*self.lines, fillvalue="")]
        return replace(
            self, lines=lines, hidden_lines=self.hidden_places, hidden_places=self.hidden_lines, turned=True
        )

    def at(self, line: int, place: int) -> Cell:
        cells = self.lines[line] if 0 <= line < len(self.lines) else []
        return cells[place] if place < len(cells) else ""

    def cell(self, line: int, place: int) -> str:
        row, column = (place, line) if self.turned else (line, place)
        return f"{letters(column)}{row + 1}"

    def span(self, first: int, last: int, place: int, end: int | None = None) -> str:
        """Such as B2:B31: these lines, from `place` to `end`."""
        corners = self.cell(first, place), self.cell(last, place if end is None else end)
        return ":".join(dict.fromkeys(corners))

    def where(self, cells: str) -> str:
        return f"{'cells' if ':' in cells else 'cell'} {cells}" + (
            f" of sheet {show(self.name)}" if self.name else ""
        )

    def refusal(self, path: str, line: int, place: int, cause: str) -> InputError:
        return InputError(path, f"cannot be read: {self.where(self.cell(line, place))} {cause}")
