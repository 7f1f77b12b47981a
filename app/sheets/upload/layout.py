"""Finds the table in a file: its sheet, whether it runs down or across, its header line and its periods."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from app.schema.words.refusals import InputError, show
from app.sheets.files.grid import Broken, Cell, Sheet, is_number, text_of
from app.sheets.notation.periods import read_period, read_periods
from app.sheets.notation.units import is_unit_label, read_unit, split_header
from app.sheets.upload.headers import Headers, labels_on
from app.sheets.upload.log import listed
from app.sheets.upload.targets import squeezed

_PERIOD_HEADERS = frozenset(
    [
        "year",
        "years",
        "yr",
        "fy",
        "fiscalyear",
        "calendaryear",
        "operatingyear",
        "period",
        "month",
        "quarter",
        "date",
        "t",
        "연도",
        "년도",
        "년",
        "연차",
        "년차",
        "사업연도",
        "회계연도",
        "운영연도",
        "운영연차",
        "기간",
        "시점",
        "연월",
        "년월",
        "월",
        "분기",
        "일자",
        "날짜",
    ]
)
_STUB_HEADERS = frozenset({"", "구분", "항목", "item"})
_ATTRIBUTES = frozenset(
    {"가중치", "변환", "코드", "weight", "code", "conversion"}
)  # of a series, as ECOS lists them
_TOTAL = re.compile(
    r"(총|소|누|합|총합)?계|총합|총액|평균|(순)?현재가치|현가|(grand|sub)?totals?|sum|average|avg|mean|n?pv|irr"
)
_MOST_LABELS, _MOST_CANDIDATES, _WINDOW = 30_000, 50, 120


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    line: int  # of the headers; -1 if there are none
    known: int = 0  # how many different headers name a field

    @cached_property
    def labels(self) -> dict[int, tuple[str, str]]:
        return labels_on(self.sheet, self.line)

    def header(self, place: int) -> str:
        return self.labels.get(place, ("", ""))[0]

    @cached_property
    def filled(self) -> list[int]:
        """The places that hold anything below the headers."""
        below = islice(self.sheet.lines, self.line + 1, None)
        return sorted({place for cells in below for place, cell in enumerate(cells) if cell != ""})

    def holds_numbers(self, place: int) -> bool:
        cells = (
            cells[place] for cells in islice(self.sheet.lines, self.line + 1, None) if place < len(cells)
        )
        sample = list(islice((cell for cell in cells if cell != ""), _WINDOW))
        return 3 * sum(is_number(cell) or isinstance(cell, Broken) for cell in sample) >= len(sample) > 0

    def period_places(self, taken: set[int]) -> list[tuple[int, bool]]:
        """Each place that labels the lines with periods, and whether those are of the calendar. Best first."""
        found = []
        for place in [place for place in self.filled if place not in taken][:_WINDOW]:
            lines = range(self.line + 1, min(self.line + _WINDOW, len(self.sheet.lines)))
            texts = [text for line in lines if (text := text_of(self.sheet.at(line, place)))]
            periods = [period for period in read_periods(texts) if period]
            steps = [b.index - a.index for a, b in pairwise(periods) if a.frequency == b.frequency]
            header = squeezed(split_header(self.header(place))[0])
            calendar = 2 * sum(period.calendar for period in periods) > len(periods)
            most = 0.7 * len(steps)
            in_steps = max(steps.count(1), steps.count(-1) * calendar) > most and len(steps) > 1 - calendar
            in_order = max(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) > most
            dated = calendar and (header in _STUB_HEADERS or not all(map(is_number, texts[-3:])))
            if header in _PERIOD_HEADERS or (
                2 * len(periods) >= len(texts) - 4 and (in_steps or (in_order and dated))
            ):
                found.append((not calendar, header not in _PERIOD_HEADERS, not periods, place))
        return [(place, not counted) for counted, _, _, place in sorted(found)]

    @cached_property
    def figures(self) -> list[int]:
        """The places of numbers that are no periods."""
        periods = dict(self.period_places(set()))
        return [place for place in self.filled if place not in periods and self.holds_numbers(place)]


def is_attribute(label: str) -> bool:
    """Whether a line so labelled describes each series, and holds none of its values."""
    return len(label) < 20 and (is_unit_label(label) or squeezed(label) in _ATTRIBUTES)


def is_total(label: str) -> bool:
    return len(label) < 30 and bool(_TOTAL.fullmatch(squeezed(split_header(label)[0])))


def find_table(sheets: list[Sheet], headers: Headers) -> Layout:
    """By its headers; failing that, by where the numbers are. Hidden sheets are read only when named."""
    shown = [sheet for sheet in sheets if sheet.lines and (len(sheets) == 1 or not sheet.hidden)]
    turns = [(sheet, sheet.turn()) for sheet in shown]
    found = [
        max(own, key=_by_size)
        for both in turns
        if (own := [*_by_headers(both[0], headers), *_by_headers(both[1], headers)])
    ]
    found = found or [
        max(own, key=_by_timeline)
        for both in turns
        if (own := [*_by_numbers(both[0]), *_by_numbers(both[1])])
    ]
    if len(found) > 1:
        names = listed([show(layout.sheet.name).en for layout in found])
        raise InputError("sheet", f"is required, for several sheets hold a table: {names}. Name one.")
    if not found:
        state = (
            "has no table of numbers under or beside its headers"
            if any(any(map(any, s.lines)) for s in shown)
            else "is empty"
        )
        wanted = listed([target.path for target in headers.targets])
        raise InputError("file", f"{state}. Send a table with columns or rows for: {wanted}.")
    return found[0]


def _by_size(layout: Layout) -> tuple[int, int]:
    return layout.known, len(layout.sheet.lines) - layout.line


def _by_timeline(layout: Layout) -> tuple[bool, int]:
    return bool(layout.period_places(set())), len(layout.sheet.lines) - layout.line


def _by_headers(sheet: Sheet, headers: Headers) -> Iterator[Layout]:
    """The line that names most fields. Of equals the first, unless no value stands between it and the next."""
    best: Layout | None = None
    best_start = 0
    for line, places in islice(_candidates(sheet, headers), _MOST_CANDIDATES):
        below = range(line + 1, min(line + _WINDOW, len(sheet.lines)))
        start = next((at for at in below if any(_is_value(sheet, at, place) for place in places)), None)
        if start is None:
            continue
        layout = Layout(sheet, line)
        layout = replace(layout, known=len({layout.labels[place] for place in places}))
        if best is None or layout.known > best.known or (layout.known == best.known and line < best_start):
            best, best_start = layout, start
    if best:
        yield best


def _is_value(sheet: Sheet, line: int, place: int) -> bool:
    return is_number(cell := sheet.at(line, place)) or isinstance(cell, Broken)


def _candidates(sheet: Sheet, headers: Headers) -> Iterator[tuple[int, list[int]]]:
    labels_left = _MOST_LABELS
    for line, cells in enumerate(sheet.lines):
        worded = [
            place
            for place, cell in enumerate(cells)
            if isinstance(cell, str) and cell.strip("0123456789.,-%")
        ]
        if not worded:
            continue
        labels = labels_on(sheet, line) if len(cells) <= labels_left else {}
        if (labels_left := labels_left - len(cells)) < 0:
            return
        if any(place in labels and headers.knows(*labels[place]) for place in worded):
            yield line, [place for place, label in labels.items() if headers.knows(*label)]


def _is_figure(cell: Cell) -> bool:
    """A line with a period is one of values, even if its value is a word."""
    return is_number(cell) or isinstance(cell, Broken) or bool(read_period(text_of(cell)))


def _by_numbers(sheet: Sheet) -> Iterator[Layout]:
    """The headers are then the last words before two lines of numbers, attributes and units aside."""
    lines = list(
        islice((line for line, cells in enumerate(sheet.lines) if any(c != "" for c in cells)), _WINDOW)
    )
    describes = [any(is_attribute(text_of(cell)) for cell in sheet.lines[line][:5]) for line in lines]
    numeric = [
        any(map(_is_figure, sheet.lines[line][:_WINDOW])) and not describes[at]
        for at, line in enumerate(lines)
    ]
    first = next((at for at, pair in enumerate(pairwise(numeric)) if all(pair)), None)
    if first is None:
        return
    for at in reversed(range(first)):
        texts = [text for cell in sheet.lines[lines[at]][:_WINDOW] if (text := text_of(cell))]
        if not numeric[at] and not describes[at] and not all(map(read_unit, texts)):
            yield Layout(sheet, lines[at])
            return
    yield Layout(sheet, -1)
