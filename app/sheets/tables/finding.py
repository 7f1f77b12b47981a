"""Finds the table of a sheet: whether it runs down or across, its headers, and its column of periods."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice, pairwise
from typing import NamedTuple

from app.sheets.files.grid import Cell, Sheet, is_figure, is_number, text_of
from app.sheets.notation.periods import read_period, read_periods
from app.sheets.notation.units import read_unit
from app.sheets.tables.labels import (
    counted_by_title,
    counted_in,
    heading_text,
    is_attribute,
    is_period_header,
    name_of,
)

STUB_HEADERS = frozenset({"", "구분", "항목", "item"})
_ANY_PERIOD = STUB_HEADERS | {"period", "t", "no", "기간", "시점", "회차"}
_MOST_LABELS, _MOST_CANDIDATES, _WINDOW = 30_000, 50, 120


class Heading(NamedTuple):
    text: str = ""
    groups: tuple[str, ...] = ()  # the headers above it, the outermost first

    @property
    def group(self) -> str:
        return self.groups[-1] if self.groups else ""


class PeriodColumn(NamedTuple):
    column: int
    calendar: bool


Knows = Callable[[Heading], bool]  # whether a heading names something that the reader is looking for


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int  # -1 if there is none
    known: tuple[int, ...] = ()  # the columns whose headings were looked for
    is_series: bool = True  # false for a box of single figures

    @cached_property
    def headings(self) -> dict[int, Heading]:
        return headings_on(self.sheet, self.header_row)

    def header(self, column: int) -> str:
        return self.headings.get(column, Heading()).text

    @cached_property
    def title(self) -> str:
        """Words that are alone in the row above the headers, and start where the table does."""
        above = {heading.group for heading in self.headings.values()}
        return "" if self.sheet.turned or len(above) != 1 else above.pop()

    @property
    def body(self) -> range:
        return range(self.header_row + 1, len(self.sheet.rows))

    @cached_property
    def filled(self) -> list[int]:
        """The columns that hold anything below the headers."""
        below = islice(self.sheet.rows, self.header_row + 1, None)
        return sorted({column for cells in below for column, cell in enumerate(cells) if cell != ""})

    def holds_numbers(self, column: int) -> bool:
        below = islice(self.sheet.rows, self.header_row + 1, None)
        cells = (cells[column] for cells in below if column < len(cells))
        sample = list(islice((cell for cell in cells if cell not in ("", "-")), _WINDOW))
        return 3 * sum(map(is_figure, sample)) >= len(sample) > 0

    def labels(self, column: int, rows: range) -> list[str]:
        """Under the header Month, a bare 3 is the third month."""
        texts = [self.sheet.text(row, column) for row in rows]
        suffix = counted_in(self.header(column)) or self._counted_by_title(column)
        return (
            [text + suffix if text.isdigit() and len(text) < 4 else text for text in texts]
            if suffix
            else texts
        )

    def _counted_by_title(self, column: int) -> str | None:
        """Only where the header leaves the length of a period open."""
        if name_of(self.header(column)) not in _ANY_PERIOD:
            return None
        rows, columns = (3, min(column, 5)) if self.sheet.turned else (min(self.header_row, 5), 3)
        titles = (self.sheet.text(row, own) for row in range(rows) for own in range(columns))
        return next(filter(None, map(counted_by_title, titles)), None)

    def period_columns(self, taken: set[int]) -> list[PeriodColumn]:
        """Each column that labels the rows with periods. Best first."""
        found = []
        for column in [column for column in self.filled if column not in taken][:_WINDOW]:
            texts = [text for text in self.labels(column, self.body[:_WINDOW]) if text]
            periods = [period for period in read_periods(texts) if period]
            steps = [b.index - a.index for a, b in pairwise(periods) if a.frequency == b.frequency]
            header, most = self.header(column), 0.7 * len(steps)
            calendar = 2 * sum(period.calendar for period in periods) > len(periods)
            in_steps = max(steps.count(1), steps.count(-1) * calendar) > most and len(steps) > 1 - calendar
            in_order = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) > most
            dated = calendar and (name_of(header) in STUB_HEADERS or not all(map(is_number, texts[-3:])))
            if is_period_header(header) or (
                2 * len(periods) >= len(texts) - 4 and (in_steps or (in_order and dated))
            ):
                found.append((not calendar, not is_period_header(header), not periods, column))
        return [PeriodColumn(column, not counted) for counted, _, _, column in sorted(found)]

    @cached_property
    def figures(self) -> list[int]:
        """The columns of numbers that are no periods, nor a panel's."""
        periods, filled = dict(self.period_columns(set(self.known))), set(self.filled)
        numbers = [column for column in self.filled if column not in periods and self.holds_numbers(column)]
        headed = (own for own in numbers if _is_word(self.header(own)) and not read_unit(self.header(own)))
        last = max(headed, default=None)
        if last is None or self.sheet.turned:
            return numbers
        gap = next(column for column in count(last) if column not in filled)
        return [column for column in numbers if column < gap]


def headings_on(sheet: Sheet, row: int, width: int | None = None) -> dict[int, Heading]:
    """A header reaches over the empty cells to its right. One with nothing under it is itself the heading."""
    band = range(max(0, row - (2 if sheet.turned else 1)), row + 1)
    headings, above = {}, [""] * len(band)
    for column in range(width or max((len(sheet.rows[at]) for at in band), default=0)):
        cells = [sheet.at(at, column) for at in band]
        texts = [heading_text(cell) if isinstance(cell, str) else text_of(cell) for cell in cells]
        for level, text in enumerate(texts):
            if text and text != above[level]:
                above[level:] = [text] + [""] * (len(band) - level - 1)
        if levels := [level for level, text in enumerate(texts) if text]:
            own = texts[levels[-1]]
            groups = dict.fromkeys(group for group in above[: levels[-1]] if group not in ("", own))
            headings[column] = Heading(own, tuple(groups))
    return headings


def table_by_headers(sheet: Sheet, knows: Knows) -> Table | None:
    """Of both ways to read the sheet, and every row of headers, the likeliest."""
    ranked = [*_by_headers(sheet, knows), *_by_headers(sheet.turn(), knows)]
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def table_by_numbers(sheet: Sheet, *, turned: bool | None = None) -> Table | None:
    """For a sheet in which no header is known."""
    found = [
        table for own in (sheet, sheet.turn()) if turned in (None, own.turned) for table in _by_numbers(own)
    ]
    return max(found, key=lambda table: (bool(table.period_columns(set())), len(table.body)), default=None)


def _by_headers(sheet: Sheet, knows: Knows) -> Iterator[tuple[tuple[bool, int, int], Table]]:
    """A series beats a box of single figures, and then more known headers beat fewer."""
    candidates = list(islice(_candidates(sheet, knows), _MOST_CANDIDATES))
    starts = [_first_value(table) for table in candidates]
    for at, (table, start) in enumerate(zip(candidates, starts, strict=True)):
        if start is None:
            continue
        names = {table.headings[column] for column in table.known}
        later = [other for other in candidates[at + 1 :] if other.header_row > start]
        next_table = (other.header_row for other in later if other.headings != table.headings)
        rows = range(start, next(next_table, len(sheet.rows)))[:_WINDOW]
        values = sum(any(is_figure(sheet.at(row, column)) for column in table.known[:20]) for row in rows)
        # Of two rows of headers over the same values, the lower is the finer.
        lower = candidates[at + 1 : at + 2] if starts[at + 1 : at + 2] == [start] else []
        if not any(len(other.known) >= len(names) for other in lower):
            is_series = values > 1 or (values == 1 and _has_one_period(table, start))
            yield (
                (is_series, len(names), len(sheet.rows) - table.header_row),
                replace(table, is_series=is_series),
            )


def _has_one_period(table: Table, row: int) -> bool:
    return any(
        read_period(table.sheet.text(row, column))
        for column, own in table.headings.items()
        if is_period_header(own.text)
    )


def _first_value(table: Table) -> int | None:
    rows = table.body[:_WINDOW]
    return next(
        (row for row in rows if any(_is_dated(table.sheet.at(row, column)) for column in table.known)), None
    )


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(cell.strip("0123456789.,-%()△$ "))


def _candidates(sheet: Sheet, knows: Knows) -> Iterator[Table]:
    """Rows with a known header, and rows that split a known header above them into parts."""
    labels_left, previous = _MOST_LABELS, -2
    for row, cells in enumerate(sheet.rows):
        if not (
            worded := [
                column for column, cell in enumerate(cells) if isinstance(cell, str) and _is_word(cell)
            ]
        ):
            continue
        if (labels_left := labels_left - len(cells)) < 0:
            return
        headings = headings_on(sheet, row, worded[-1] + 1)
        own = [headings[column] for column in worded if column in headings]
        follows = previous == row - 1 and not any(map(is_figure, cells[:_WINDOW]))
        grouped = {heading for heading in own if follows and knows(Heading(heading.group))}
        splits = len({heading.group for heading in grouped}) < len(
            {h for h in grouped if not read_unit(h.text)}
        )
        if any(map(knows, own)) or splits:
            table = Table(sheet, row)
            known = [
                column
                for column, heading in table.headings.items()
                if knows(heading) or (heading in grouped and not is_period_header(heading.text))
            ]
            previous = row
            yield replace(table, known=tuple(known))


def _is_dated(cell: Cell) -> bool:
    """A row with a period is one of values, even if its value is a word."""
    return is_figure(cell) or bool(
        read_period(text_of(cell)) or re.match(r"\d\d?[./-]\d\d?[./-]\d", text_of(cell))
    )


def _by_numbers(sheet: Sheet) -> Iterator[Table]:
    """The headers are then the last words before two rows of numbers, attributes and units aside."""
    rows = list(islice((row for row, cells in enumerate(sheet.rows) if any(c != "" for c in cells)), _WINDOW))
    describes = [any(is_attribute(text_of(cell)) for cell in sheet.rows[row][:5]) for row in rows]
    numeric = [
        any(map(_is_dated, sheet.rows[row][:_WINDOW])) and not describes[at] for at, row in enumerate(rows)
    ]
    first = next((at for at, pair in enumerate(pairwise(numeric)) if all(pair)), None)
    if first is None:
        return
    for at in reversed(range(first)):
        texts = [text for cell in sheet.rows[rows[at]][:_WINDOW] if (text := text_of(cell))]
        if not numeric[at] and not describes[at] and not all(map(read_unit, texts)):
            yield Table(sheet, rows[at])
            return
    yield Table(sheet, -1)
