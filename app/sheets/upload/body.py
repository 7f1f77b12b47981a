"""Tells a table's lines of values from its titles, units, totals and notes."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from math import isclose

from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Broken, Cell, Sheet, is_number, text_of
from app.sheets.notation.numbers import read_number
from app.sheets.notation.periods import Period, read_periods
from app.sheets.notation.units import Unit, read_unit
from app.sheets.upload.columns import Column
from app.sheets.upload.layout import Layout, is_attribute, is_total
from app.sheets.upload.log import UploadLog
from app.sheets.upload.targets import squeezed

_NOTE = re.compile(
    r"[※*].{3}|# |```|\(?(주|자료|출처|비고|단위|notes?|sources?|units?) ?\d?\s*[:.)]|copyright|©",
    re.IGNORECASE,
)
_TITLE = Text("A title or note.", "제목 또는 주석입니다.")
_EMPTY = Text("Empty.", "비어 있습니다.")
_SUMMARY = Text("A total or other summary.", "합계 등 요약 값입니다.")
_DESCRIPTION = Text("Units or other description of the series.", "단위 등 자료에 대한 설명입니다.")
_REPEAT = Text("The headers again.", "반복된 머리글입니다.")


@dataclass
class Body:
    lines: list[int] = field(default_factory=list)
    periods: list[Period | None] = field(default_factory=list)
    units: dict[int, Unit] = field(default_factory=dict)  # by place, from a line of units
    repeats: list[int] = field(default_factory=list)  # lines that repeat the headers
    empty: list[int] = field(default_factory=list)


def read_body(layout: Layout, columns: list[Column], period: int | None, log: UploadLog) -> Body:
    sheet, body = layout.sheet, Body()
    lines = range(layout.line + 1, len(sheet.lines))
    labels = ["" if period is None else text_of(sheet.at(line, period)) for line in lines]
    places = [column.place for column in columns]
    left_out = {line: _TITLE for line in range(layout.line) if any(sheet.lines[line])}
    for line in range(max(0, layout.line - 3), layout.line):
        if period is not None and is_attribute(text_of(sheet.at(line, period))):
            body.units |= _units_on(sheet, line, places)
    for line, label, when in zip(lines, labels, read_periods(labels), strict=True):
        cells = [sheet.at(line, place) for place in places]
        reason = (
            None
            if when
            else _why_not_values(layout, columns, body, line, None if period is None else label, cells)
        )
        if reason is None:
            body.lines.append(line)
            body.periods.append(when)
            continue
        left_out[line] = reason
        if reason is _DESCRIPTION:
            body.units |= _units_on(sheet, line, places)
        (body.repeats if reason is _REPEAT else body.empty if reason is _EMPTY else []).append(line)
    _check_widths(layout, body.lines)
    if (
        body.lines
        and not body.periods[-1]
        and not labels[body.lines[-1] - lines.start]
        and _sums_up(sheet, body.lines, places)
    ):
        _settle_unlabelled_total(sheet, body, period, places, left_out, log)
    last = max((line for line, reason in left_out.items() if reason is not _EMPTY), default=0)
    for line in body.empty:
        if line > max(last, *body.lines[-1:], 0):
            del left_out[line]
    skip_lines(sheet, left_out, log)
    return body


def skip_lines(sheet: Sheet, reasons: dict[int, Text], log: UploadLog) -> None:
    """Neighbours with one reason are listed together."""
    ordered = enumerate(sorted(reasons))
    for (_, reason), run in groupby(ordered, key=lambda pair: (pair[1] - pair[0], reasons[pair[1]])):
        lines = [line for _, line in run]
        width = max(1, *(len(sheet.lines[line]) for line in lines))
        log.skip(sheet.span(lines[0], lines[-1], 0, width - 1), reason)


def _why_not_values(
    layout: Layout, columns: list[Column], body: Body, line: int, label: str | None, cells: list[Cell]
) -> Text | None:
    """For a line that no period labels. `label` is None in a table without periods."""
    whole = [cell for cell in layout.sheet.lines[line] if cell != ""]
    if not whole:
        return _EMPTY
    words = [cell for cell in whole if isinstance(cell, str) and cell.strip("0123456789.,-%")]
    if any(map(is_total, words[:20])):
        return _SUMMARY
    if label and is_attribute(label):
        return _DESCRIPTION
    if any(is_number(cell) or isinstance(cell, Broken) for cell in cells):
        return None
    texts = [text_of(cell) for cell in cells]
    if all(
        squeezed(text) == squeezed(column.header) != "" for text, column in zip(texts, columns, strict=True)
    ):
        return _REPEAT
    alone = len(set(whole)) == 1 and bool(words)
    if alone and (_NOTE.match(words[0]) or (body.empty[-1:] == [line - 1] and len(words[0]) > 10)):
        return _TITLE if body.lines or not any(map(read_unit, texts)) else _DESCRIPTION
    if not any(texts):
        # With periods, a line without one is no year. Without them, it is a value left out.
        return _TITLE if any(body.periods[-1:]) or (not body.lines and (label or alone)) else None
    if body.lines:
        return _TITLE if label and body.periods[-1] else None  # such as remarks after the last year
    for text, column in zip(texts, columns, strict=True):
        beside = layout.sheet.at(line, column.place + 1)
        if text and not read_unit(text) and beside != "" and not layout.header(column.place + 1):
            cause = f"is {show(text)}, one of several parts under {show(column.header)}. Add a column for their sum, or choose one with column.{column.target.path}={text[:60]}."
            raise layout.sheet.refusal(column.target.path, line, column.place, cause)
    described = any(read_unit(text) or text.startswith(("(", "[")) for text in texts)
    worded = len(whole) > 1 and not any(map(is_number, whole))
    # Beside periods, a line without one and before any is no value. Nor is a record of mere dashes.
    return (
        _DESCRIPTION
        if described or (worded and label is not None) or (not words and columns[0].target.is_record)
        else None
    )


def _units_on(sheet: Sheet, line: int, places: list[int]) -> dict[int, Unit]:
    return {place: unit for place in places if (unit := read_unit(text_of(sheet.at(line, place))))}


def _check_widths(layout: Layout, lines: list[int]) -> None:
    """1,234 without quotes is two cells, and would shift every cell after it."""
    sheet = layout.sheet
    if sheet.separator != "," or sheet.turned or layout.line < 0 or not lines:
        return
    width, usual = len(sheet.lines[layout.line]), min(len(sheet.lines[line]) for line in lines)
    for line in lines:
        cells = sheet.lines[line]
        if any(cells[width:]) or (len(cells) > max(width, usual) and cells[width - 1]):
            cause = "lies past the last header. If a number in this row holds a comma, put it in quotes; else add a header."
            raise sheet.refusal("file", line, width, cause)


def _sums_up(sheet: Sheet, lines: list[int], places: list[int]) -> bool:
    """Whether the last line is the total of three or more above it, in every column of numbers."""
    sums = []
    for place in places if len(lines) > 3 else ():
        cells = [sheet.at(line, place) for line in lines]
        if is_number(cells[-1]):
            *parts, total = (cell if isinstance(cell, float) else _roughly(cell) for cell in cells)
            sums.append(total != 0 and isclose(sum(parts), total, rel_tol=1e-3) and total not in parts)
    return bool(sums) and all(sums)


def _roughly(cell: Cell) -> float:
    number = read_number(text_of(cell), ".") or read_number(text_of(cell), ",")
    return number.value if number else 0.0


def _settle_unlabelled_total(
    sheet: Sheet,
    body: Body,
    period: int | None,
    places: list[int],
    left_out: dict[int, Text],
    log: UploadLog,
) -> None:
    if period is not None:
        left_out[body.lines.pop()] = _SUMMARY
        body.periods.pop()
        return
    words = Text(
        "The last values ({cells}) equal the sum of those before them, and were read as data. If they are a total, label or remove them.",
        "마지막 값({cells})이 앞선 값들의 합과 같지만 자료로 읽었습니다. 합계라면 '합계'라고 적거나 지우십시오.",
    )
    log.warn(
        "possible_total", words, cells=sheet.span(body.lines[-1], body.lines[-1], min(places), max(places))
    )
