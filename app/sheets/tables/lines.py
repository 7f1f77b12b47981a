"""Gives each line of a table its role. Sums show which lines are parts of which, and failing that, indents."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from app.schema.words.refusals import InputError, Refusal
from app.sheets.files.grid import Sheet, is_figure, loose_number, marks_of, text_of
from app.sheets.notation.numbers import Mark
from app.sheets.notation.units import Unit, split_header, stated_units
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import (
    heading_text,
    included_in,
    is_derived,
    is_inside,
    is_summary,
    is_total,
    name_of,
    without_total,
)
from app.sheets.tables.timeline import Timeline
from app.sheets.tables.titles import StatedBasis, bases_in
from engine.arrays import Floats

_TOO_MANY = Refusal(
    "too_many_lines",
    "has {count:,} series. Send at most {most:,}.",
    "{field}에 항목이 {count:,}개 있습니다. {most:,}개 이하로 줄이십시오.",
)
_MOST_LINES, _MOST_PARTS, _DEEPEST, _LONGEST_GROUP = 10_000, 60, 12, 30
_NEAR = 6

Role = Literal["series", "part", "total", "summary", "note", "unknown"]


@dataclass(eq=False)
class Line:
    sheet: Sheet = field(repr=False)
    rows: list[int] = field(repr=False)
    column: int
    heading: Heading
    indent: int = 0
    has_values: bool = True
    is_apart: bool = False  # in a box above the table, whose figures merely stand over its periods
    role: Role = "unknown"
    mark: Mark = "."
    title: str = ""  # stands above the headers as a group does, but over all of them
    whole: "Line | None" = field(default=None, repr=False)  # the line that this is a part of
    parts: list["Line"] = field(default_factory=list)
    is_proved: bool = False  # its parts add up to it
    depth: int = 0  # of the sums within it
    # What a title between the lines says of those after it, as where one statement follows another.
    titled_unit: Unit | None = None
    titled_basis: str = ""

    @property
    def header(self) -> str:
        return self.heading.text

    @property
    def key(self) -> str:
        return self.sheet.key(self.column)

    @property
    def name(self) -> str:
        return self.header or self.key

    @property
    def qualifiers(self) -> list[str]:
        """What its brackets and the headers above it say. A long one above is a title."""
        groups = [
            group for group in self.heading.groups if len(group) < _LONGEST_GROUP and group != self.title
        ]
        return split_header(self.header)[1] + groups

    @cached_property
    def remarks(self) -> list[str]:
        """The words that stand in the line before its first period and after its last, as under 비고."""
        first, last = min(self.rows, default=0), max(self.rows, default=0)
        near = [*range(max(0, first - _NEAR), first), *range(last + 1, last + 1 + _NEAR)]
        cells = [self.sheet.at(row, self.column) for row in near]
        texts = [heading_text(cell) for cell in cells if isinstance(cell, str) and not is_figure(cell)]
        return [text for text in texts if text and text not in (self.header, *self.heading.groups)]

    @property
    def bases(self) -> list[StatedBasis]:
        return bases_in(self.qualifiers) or bases_in([self.titled_basis])

    @property
    def says_total(self) -> bool:
        return is_total(self.header) or without_total(name_of(self.header)) != name_of(self.header)

    @cached_property
    def numbers(self) -> Floats:
        """For checking sums: 0 where it holds no number."""
        return np.array([loose_number(self.sheet.at(row, self.column), self.mark) for row in self.rows])

    @cached_property
    def total(self) -> float:
        return sum(self.numbers.tolist(), 0.0)

    @cached_property
    def rounding(self) -> float:
        """The most that rounding to its decimals can have changed one value."""
        numbers = self.numbers[np.abs(self.numbers) < 1e15]
        digits = next((d for d in range(4) if np.allclose(numbers, numbers.round(d), rtol=1e-12, atol=0)), 9)
        return 0.5 * 10.0**-digits

    def wholes(self) -> Iterator["Line"]:
        """From the nearest."""
        line = self.whole
        while line:
            yield line
            line = line.whole


def agrees(stated: Floats | float, found: Floats | float, rounding: float) -> bool:
    """Within rounding, unless the numbers are so small that rounding would excuse anything."""
    with np.errstate(all="ignore"):
        size = float(np.max(np.abs(stated), initial=0))
        return bool(np.all(np.abs(np.subtract(stated, found)) <= min(rounding, 0.01 * size) + 1e-9 * size))


def lines_of(
    table: Table,
    timeline: Timeline,
    *,
    knows: Callable[[Heading], bool],
    is_balance: Callable[[str], bool],
    amounts: bool,
    is_never_in: Callable[[str, str], bool] = lambda _part, _whole: False,
) -> list[Line]:
    """Only `amounts` have parts. A line that `is_balance`, as a profit is, is part of none."""
    if len(table.filled) > _MOST_LINES:
        raise InputError("file", _TOO_MANY(count=len(table.filled), most=_MOST_LINES))
    lines = list(_listed(table, timeline))
    if table.sheet.turned and amounts:
        _apply_headings([line for line in lines if timeline.column is None or line.column > timeline.column])
    for line in lines:
        derived = any(map(is_derived, line.qualifiers)) or (
            is_derived(line.header) and not knows(line.heading)
        )
        statistic = is_summary(line.header) and not is_total(line.header) and not knows(line.heading)
        if line.is_apart or not any(is_figure(table.sheet.at(row, line.column)) for row in timeline.rows):
            line.role = "note"
        elif derived or statistic or (is_balance(line.header) and not knows(line.heading)):
            line.role = "summary"
    figures = [line for line in lines if line.role != "note"]
    if amounts:
        cells = (table.sheet.at(row, line.column) for line in figures for row in timeline.rows)
        mark = next((marks[0] for marks in map(marks_of, cells) if len(marks) == 1), None)
        for line in figures:
            line.mark = mark or "."
        _find_sums(
            figures,
            lambda part, whole: (
                part.role == "summary" or is_balance(part.header) or is_never_in(part.header, whole.header)
            ),
        )
        _follow_outline(figures)
        _follow_brackets(figures)
    for line in figures:
        if line.role != "summary":
            named: Role = "series" if knows(line.heading) else "unknown"
            line.role = "total" if line.parts or is_total(line.header) else "part" if line.whole else named
    return lines


def _listed(table: Table, timeline: Timeline) -> Iterator[Line]:
    sheet, filled = table.sheet, set(table.filled)
    top = timeline.column if sheet.turned and timeline.column else 0
    gap = next((column for column in reversed(range(top)) if column not in filled), 0)
    for column in sorted(column for column in {*filled, *table.headings} if column != timeline.column):
        has_values = column in filled and any(sheet.at(row, column) != "" for row in timeline.rows)
        is_apart = has_values and column < gap and any(sheet.at(row, column) == "" for row in timeline.rows)
        heading = table.headings.get(column, Heading())
        yield Line(
            sheet,
            timeline.rows,
            column,
            heading,
            _indent(table, column),
            has_values,
            is_apart,
            title=table.title,
        )


def _apply_headings(lines: list[Line]) -> None:
    """A row of words alone heads the lines indented under it, names their total, and may state their unit."""
    section, is_open, unit, basis = None, False, None, ""
    for line in lines:
        sheet = line.sheet
        if not any(is_figure(cell := sheet.at(row, line.column)) or cell == "-" for row in line.rows):
            texts = list(dict.fromkeys(text_of(cells[line.column]) for cells in sheet.rows))
            unit = next((own for own in stated_units(texts, title=True) if own.is_money), unit)
            basis = next((own.words for own in bases_in(texts)), basis)
            section, is_open = (line, True) if line.header else (section, is_open)
            continue
        line.titled_unit, line.titled_basis = unit, basis
        if section is None or line.heading.groups:
            continue
        is_open = is_open and _is_under(line, section)
        if is_open or is_total(line.header):
            line.heading = Heading(line.header, (section.header,))
        if line.says_total and not is_open:
            section = None


def _indent(table: Table, column: int) -> int:
    """Only a row's label has one: over a column, spaces merely centre the header."""
    if not table.sheet.turned:
        return 0
    at = (table.header_row - up for up in range(3))
    row = next((row for row in at if table.sheet.at(row, column) != ""), table.header_row)
    return table.sheet.indents.get((column, row), 0) + 100 * row


def _is_under(line: Line, other: Line) -> bool:
    if line.heading.groups != other.heading.groups:
        return other.header == line.heading.group
    return line.indent > other.indent or (
        line.indent == other.indent and is_inside(line.header, other.header)
    )


def _find_sums(lines: list[Line], is_no_part: Callable[[Line, Line], bool]) -> None:
    """A total stands after its parts or before them. Totals of totals take a second round."""
    for turn, backwards in enumerate((True, False, True, False)):
        free: list[Line] = []
        for line in reversed(lines) if backwards else lines:
            # A line that calls itself a total is first tried with those before it. One with parts after it
            # may have parts before it too, as a cost has its items above and its funding below.
            waits = turn == 0 and line.says_total and not (free and _is_under(free[-1], line))
            is_done = bool(line.parts) and (backwards or line.parts[0].column < line.column)
            if not (waits or is_done) and (count := _count_parts(line, free, is_no_part, backwards)):
                line.parts = sorted(line.parts + free[-count:], key=lambda part: part.column)
                line.is_proved, line.depth = True, 1 + max(part.depth for part in line.parts)
                for part in line.parts:
                    part.whole = line
                del free[-count:]
            free.append(line)
        lines = free[::-1] if backwards else free


def _count_parts(
    line: Line, before: list[Line], is_no_part: Callable[[Line, Line], bool], backwards: bool
) -> int:
    """How many of the nearest lines add up to this one."""
    total, rounding = 0.0, line.rounding
    for count, part in enumerate(reversed(before[-_MOST_PARTS:]), start=1):
        if is_no_part(part, line) or part.depth >= _DEEPEST or not line.numbers.any():
            break
        total, rounding = total + part.total, rounding + part.rounding
        if not abs(total - line.total) <= rounding * len(line.rows) + 1e-6 * abs(line.total):
            continue
        parts = before[-count:]
        # An equal line, or one sum in one period, may be chance unless the labels say otherwise.
        labelled = _is_under(parts[-1], line) or (line.says_total and not backwards)
        strong = sum(bool(own.numbers.any()) for own in parts) > 1 and np.count_nonzero(line.numbers) > 1
        with np.errstate(all="ignore"):
            if (labelled or strong) and agrees(
                line.numbers, np.sum([p.numbers for p in parts], axis=0), rounding
            ):
                return count
    return 0


def _follow_outline(lines: list[Line]) -> None:
    """A line indented under another, and nowhere larger, is a part of it though other parts are not shown."""
    open_lines: list[Line] = []
    for line in lines:
        while open_lines and not _is_under(line, open_lines[-1]):
            open_lines.pop()
        whole = open_lines[-1] if open_lines and not line.whole else None
        if whole and not whole.is_proved and may_hold(whole, line):
            line.whole = whole
            whole.parts.append(line)
        open_lines.append(line)


def _follow_brackets(lines: list[Line]) -> None:
    """`운영비(감가상각비 포함)` holds the line 감가상각비, wherever that stands."""
    by_name = {name_of(line.header): line for line in lines}
    for whole in lines:
        for name in included_in(whole.header) if not whole.is_proved else ():
            part = by_name.get(name_of(name))
            if part and not part.whole and not part.parts and may_hold(whole, part):
                part.whole = whole
                whole.parts.append(part)


def may_hold(whole: Line, part: Line) -> bool:
    return part not in (whole, *whole.wholes()) and bool(
        np.all(np.abs(part.numbers) <= np.abs(whole.numbers))
    )
