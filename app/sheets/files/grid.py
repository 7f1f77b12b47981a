"""A sheet's cells, whatever sort of file they came from, and the names of its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from app.schema.fields.limits import Limits, setting
from app.schema.words.general_refusals import OVER_LIMIT
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.notation.numbers import Mark, bare_number, plain_text, read_number, without_flag
from app.sheets.notation.units import Unit, split_unit

# The longest series is a regression's. A file also holds titles, a second block and several columns.
_ROWS_MULTIPLE, _CELLS_MULTIPLE = 2, 10
_OVER = Text(
    "over the limit of {most:,} {measure} ({times} times {setting})",
    "{measure} 한도 {most:,}개({setting}의 {times}배)를 넘습니다",
)
NO_NUMBER = Refusal(
    "cell_not_a_number",
    "{cell} is {text}, which is not a number. Type the value.",
    "{cell}의 {text}은(는) 숫자가 아닙니다. 값을 입력하십시오.",
)
COPY_THE_TABLE = Text("Copy the table alone into a new file.", "표만 새 파일에 복사해 올리십시오.")
_DIGIT = re.compile(r"\d")


class Percentage(float):
    """A fraction that the sheet shows as a percentage."""


class Amount(float):
    """A number that the sheet shows with a unit, as the format #,##0"억원" does."""

    unit: Unit


@dataclass(frozen=True)
class Broken:
    """A cell with no value to read. `refusal` takes the cell's name, and may take a `detail`."""

    refusal: Refusal
    detail: str = ""


Cell = str | float | Broken  # "" is empty, and a date is ISO text


def text_of(cell: Cell) -> str:
    return (
        plain_text(cell) if isinstance(cell, str) else bare_number(cell) if isinstance(cell, float) else "#"
    )


def _digits(cell: str) -> str:
    return split_unit(without_flag(cell))[0]


def is_number(cell: Cell) -> bool:
    """Under either decimal mark. It tells figures from labels; a series is read more strictly."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    digits = _digits(cell) if _DIGIT.search(cell, 0, 12) else ""
    return bool(digits and (read_number(digits, ".") or read_number(digits, ",")))


def is_figure(cell: Cell) -> bool:
    """A number, or what stands where one should."""
    return is_number(cell) or isinstance(cell, Broken)


def marks_of(cell: Cell) -> list[Mark]:
    """The decimal marks under which a text with a point or a comma is a number."""
    if not isinstance(cell, str) or not ("." in cell or "," in cell):
        return []
    marks: list[Mark] = [".", ","]
    return [mark for mark in marks if read_number(_digits(cell), mark)]


def loose_number(cell: Cell, mark: Mark = ".") -> float:
    """For checking sums, not for a series: 0 for what is no number."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, float) else 0.0
    digits = _digits(cell).replace("▲", "-")  # a series is read so only where it can be no rise
    number = read_number(digits, mark) or read_number(digits, "," if mark == "." else ".")
    return number.value if number else 0.0


def letters(column: int) -> str:
    """A for 0, and AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def most_cells(limits: Limits) -> int:
    return _CELLS_MULTIPLE * limits.max_regression_rows


def too_large(size: Text, limits: Limits, *, long: bool = False) -> InputError:
    times = _ROWS_MULTIPLE if long else _CELLS_MULTIPLE
    over = _OVER.fill(
        most=times * limits.max_regression_rows,
        measure=Text("rows or columns", "행·열") if long else Text("cells", "셀"),
        times=times,
        setting=setting("max_regression_rows"),
    )
    return InputError("file", OVER_LIMIT(size=size, over=over, mend=COPY_THE_TABLE))


def check_extent(
    height: int, width: int, limits: Limits, *, sheet: str | None = None, spent: int = 0
) -> None:
    """`spent` cells are in other sheets."""
    long = max(height, width) > _ROWS_MULTIPLE * limits.max_regression_rows
    if long or spent + height * width > most_cells(limits):
        last = Sheet(sheet, []).where(f"{letters(width - 1)}{height}")
        raise too_large(Text("reaches {last}", "{last}까지 이어지는 크기").fill(last=last), limits, long=long)


def quoted(names: Sequence[str], most: int = 10) -> str:
    """Users' words in a sentence. Quotation marks keep them from being taken for fields."""
    return ", ".join(show(name).en for name in names[:most]) + (", …" if len(names) > most else "")


@dataclass(frozen=True)
class Sheet:
    """Periods run down its rows, and each column is a line. A `turned` sheet has the file's rows as columns."""

    name: str | None
    rows: list[list[Cell]]  # each as long as the file has it
    encoding: str | None = None
    separator: str | None = None
    hidden: bool = False
    hidden_rows: frozenset[int] = field(default_factory=frozenset)
    hidden_columns: frozenset[int] = field(default_factory=frozenset)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)  # by the file's row and column
    turned: bool = False

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def turn(self) -> "Sheet":
        rows: list[list[Cell]] = [list(row) for row in zip_longest(*self.rows, fillvalue="")]
        return replace(
            self, rows=rows, hidden_rows=self.hidden_columns, hidden_columns=self.hidden_rows, turned=True
        )

    def at(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.at(row, column))

    def cell(self, row: int, column: int) -> str:
        """As the user sees it, such as B2."""
        row, column = (column, row) if self.turned else (row, column)
        return f"{letters(column)}{row + 1}"

    def key(self, column: int) -> str:
        """A line's name that no other has: @C for the file's column C, and @7 for its row 7."""
        return f"@{column + 1 if self.turned else letters(column)}"

    def span(self, first: int, last: int, column: int, end: int | None = None) -> str:
        """Such as B2:B31: these rows, from `column` to `end`."""
        corners = self.cell(first, column), self.cell(last, column if end is None else end)
        return ":".join(dict.fromkeys(corners))

    def where(self, cells: str) -> Text:
        noun, name = "cells" if ":" in cells else "cell", show(self.name)
        if self.name:
            return Text(f"{noun} {cells} of sheet {name.en}", f"{name.ko} 시트의 {cells} 셀")
        return Text(f"{noun} {cells}", f"{cells} 셀")

    def refusal(self, path: str, row: int, column: int, sort: Refusal, /, **facts: object) -> InputError:
        """`sort` begins with {cell}, which in Korean always ends in 셀."""
        where = self.where(self.cell(row, column))
        return InputError(path, sort(cell=Text(f"cannot be read: {where.en}", where.ko), **facts))
