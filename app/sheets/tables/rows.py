"""Tells a table's rows of values from its titles, units, summaries and notes."""

import re
from dataclasses import dataclass, field
from itertools import count
from math import isclose

from app.schema.words.refusals import Refusal
from app.schema.words.text import Text
from app.sheets.files.grid import is_figure, is_number, loose_number, quoted, text_of
from app.sheets.notation.periods import Period, read_periods
from app.sheets.notation.units import Unit, read_unit
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import (
    aggregates_among,
    is_attribute,
    is_period_header,
    is_summary,
    speaks_of_summary,
    squeezed,
)
from app.sheets.tables.log import UploadLog

_PAST_THE_HEADERS = Refusal(
    "cell_past_headers",
    "{cell} lies past the last header. If a number in this row holds a comma, put it in quotes; else add a header.",
    "{cell}이 마지막 머리글보다 뒤에 있습니다. 이 행의 숫자에 쉼표가 있으면 따옴표로 감싸고, 아니면 머리글을 추가하십시오.",
)
_POSSIBLE_TOTAL = Text(
    "The values at {cells} equal the sum of the others, and were read as data. If they are a total, label or remove them.",
    "{cells}의 값이 나머지 값들의 합과 같지만 자료로 읽었습니다. 합계라면 '합계'라고 적거나 지우십시오.",
)
_NOTE = re.compile(
    r"[※*].{3}|# |```|\(?(주|자료|출처|비고|단위|notes?|sources?|units?) ?\d?\s*[:.)]|copyright|©",
    re.IGNORECASE,
)
_TITLE = Text("A title or note.", "제목 또는 주석입니다.")
_EMPTY = Text("Empty.", "비어 있습니다.")
_SUMMARY = Text("A total or other summary.", "합계 등 요약 값입니다.")
_DESCRIPTION = Text("Units or other description of the series.", "단위 등 자료에 대한 설명입니다.")
HEADERS_AGAIN = Text("The headers again.", "반복된 머리글입니다.")
_APART = Text(
    "Stands apart from the table, after its last period.", "표의 마지막 기간 뒤에 따로 적힌 내용입니다."
)
_LEFT_OUT = Text(
    "{labels}, from {cell}, stand apart after the last period and were not read. If they are flows, give them periods.",
    "{cell}부터 마지막 기간 뒤에 따로 적힌 {labels}은(는) 읽지 않았습니다. 현금흐름이라면 기간을 적으십시오.",
)
_NEAR = 20  # cells of a row in which its label may stand


@dataclass
class Rows:
    values: list[int] = field(default_factory=list)
    periods: list[Period | None] = field(default_factory=list)  # one for each row of values
    units: dict[int, Unit] = field(default_factory=dict)  # by column, from a row of units
    summaries: dict[int, str] = field(default_factory=dict)  # the label of each
    repeats: list[int] = field(default_factory=list)  # rows that repeat the headers
    other_headers: list[int] = field(default_factory=list)  # rows that head another table
    apart: list[int] = field(default_factory=list)  # labelled rows of figures after the last period
    empty: list[int] = field(default_factory=list)


def sort_rows(
    table: Table, columns: list[int], period_column: int | None, log: UploadLog, *, records: bool = False
) -> Rows:
    """A row is judged by its period and by `columns`, so a panel or a note beside the table decides nothing."""
    return _Sorter(table, columns, period_column, records).sort(log)


class _Sorter:
    def __init__(self, table: Table, columns: list[int], period_column: int | None, records: bool) -> None:
        self.table, self.sheet, self.columns = table, table.sheet, columns
        self.period_column, self.records, self.rows = period_column, records, Rows()
        self.after_gap = self.apart = False
        filled, first = set(table.filled), min(columns)
        left = next((column + 1 for column in reversed(range(first)) if column not in filled), 0)
        right = next(column for column in count(max(columns) + 1) if column not in filled)
        self.block = range(left, right)[: 5 * _NEAR]
        self.margin = range(left, first)  # what adjoins the values, and may label them
        self.aggregates: dict[int, str] = {}
        for column in self.margin[:3] if period_column is None and not records else ():
            names = table.labels(column, table.body)
            self.aggregates |= {table.body[at]: names[at] for at in aggregates_among(names)}

    def sort(self, log: UploadLog) -> Rows:
        table, sheet, rows, period_column = self.table, self.sheet, self.rows, self.period_column
        labels = [""] * len(table.body) if period_column is None else table.labels(period_column, table.body)
        left_out = {
            row: _TITLE for row in range(table.header_row) if any(cell != "" for cell in sheet.rows[row])
        }
        for row in range(max(0, table.header_row - 3), table.header_row):
            if period_column is not None and is_attribute(sheet.text(row, period_column)):
                self._take_units(row)
        for row, label, period in zip(table.body, labels, read_periods(labels), strict=True):
            if (reason := None if period else self._why_not_values(row, label)) is None:
                rows.values.append(row)
                rows.periods.append(period)
                self.after_gap = self.apart = False
                continue
            left_out[row] = reason
            if reason is _DESCRIPTION:
                self._take_units(row)
            (rows.repeats if reason is HEADERS_AGAIN else rows.empty if reason is _EMPTY else []).append(row)
        self._settle_apart(left_out, log)
        self._check_widths()
        self._settle_unlabelled_totals(left_out, log)
        last = max((row for row, reason in left_out.items() if reason is not _EMPTY), default=0)
        last = max([last, *rows.values[-1:]])
        log.skip_rows(sheet, {row: reason for row, reason in left_out.items() if row <= last})
        return rows

    def _take_units(self, row: int) -> None:
        texts = enumerate(map(text_of, self.sheet.rows[row]))
        self.rows.units |= {column: unit for column, text in texts if text and (unit := read_unit(text))}

    def _why_not_values(self, row: int, label: str) -> Text | None:
        """For a row that no period labels."""
        rows, cells = self.rows, [self.sheet.at(row, column) for column in self.columns]
        if not label and all(cell == "" for cell in cells):
            self.after_gap = True
        if not (whole := [cell for cell in self.sheet.rows[row] if cell != ""]):
            return _EMPTY
        words = [cell for cell in whole if isinstance(cell, str) and cell.strip("0123456789.,-%")]
        if any(rows.periods[-1:]) and words and not re.search(r"\d.?\d", label):
            self.apart |= self.after_gap or bool(_NOTE.match(label))
        if summary := self._summary_label(row, label, words):
            rows.summaries[row] = summary
            return _SUMMARY
        if label and is_attribute(label):
            return _DESCRIPTION
        if any(map(is_figure, cells)):
            return _APART if self.apart and not self.records else None
        texts = [text_of(cell) for cell in cells]
        headers = (squeezed(self.table.header(column)) for column in self.columns)
        if all(squeezed(text) == header != "" for text, header in zip(texts, headers, strict=True)):
            return HEADERS_AGAIN
        if rows.values and any(texts) and is_period_header(label):
            rows.other_headers.append(row)
        alone = len(set(whole)) == 1 and bool(words)
        if alone and (_NOTE.match(words[0]) or (rows.empty[-1:] == [row - 1] and len(words[0]) > 10)):
            return _TITLE if rows.values or not any(map(read_unit, texts)) else _DESCRIPTION
        if not any(texts):
            # With periods, a row without one is no year. Without them, it is a value left out.
            before = not rows.values and (label or alone or self.period_column is not None)
            if all(self.sheet.at(row, column) == "" for column in self.block):  # only a panel's cells
                return _EMPTY if rows.values and self.period_column is None else _TITLE
            return _TITLE if any(rows.periods[-1:]) or before else None
        if rows.values:  # such as remarks after the last year
            return _TITLE if (label or self.apart) and rows.periods[-1] else None
        described = any(read_unit(text) or text.startswith(("(", "[")) for text in texts)
        worded = self.period_column is not None and len(whole) > 1 and not any(map(is_number, whole))
        is_dashes = not words and (self.records or self.period_column is not None)
        # Beside periods, a row without one and before any is no value. Nor is a row of mere dashes.
        return _DESCRIPTION if described or worded or is_dashes else None

    def _summary_label(self, row: int, label: str, words: list[str]) -> str | None:
        if label and not self.records and speaks_of_summary(label):
            return label
        if row in self.aggregates:
            return self.aggregates[row]
        if not (word := next((word for word in words[:_NEAR] if is_summary(word)), None)):
            return None
        own = [*self.margin[-_NEAR:], *self.columns[:_NEAR]]
        if any(self.sheet.at(row, column) == word for column in own):
            return word
        # Anywhere else the word may be a panel's or a note's, so the row must be no value or prove a total.
        beside = all(self.sheet.at(row, column) == "" for column in self.columns)
        return word if beside or self._adds_up(row, self.rows.values[-1000:]) else None

    def _adds_up(self, total_row: int, rows: list[int]) -> bool:
        """In every column of numbers."""
        proofs = []
        for column in self.columns if len(rows) > 1 else ():
            if is_number(cell := self.sheet.at(total_row, column)) and (total := loose_number(cell)):
                parts = [loose_number(self.sheet.at(row, column)) for row in rows]
                proofs.append(isclose(sum(parts), total, rel_tol=1e-3) and (total not in parts or None))
        return True in proofs and False not in proofs

    def _settle_apart(self, left_out: dict[int, Text], log: UploadLog) -> None:
        """Several labelled rows are a block of their own. One, as a terminal value, must be understood."""
        apart = {
            row: self.sheet.text(row, self.period_column or 0)
            for row, why in left_out.items()
            if why is _APART
        }
        labels = {row: label for row, label in apart.items() if label and not _NOTE.match(label)}
        if len(labels) > 1:
            self.rows.apart = list(labels)
            cell = self.sheet.cell(min(labels), self.period_column or 0)
            log.warn("periods_skipped", _LEFT_OUT, labels=quoted(list(labels.values())), cell=cell)
        elif labels:
            del left_out[min(labels)]
            self.rows.values.append(min(labels))
            self.rows.periods.append(None)

    def _settle_unlabelled_totals(self, left_out: dict[int, Text], log: UploadLog) -> None:
        rows = self.rows
        for end in (-1, 0):
            if len(rows.values) < 4 or rows.periods[end]:
                continue
            row = rows.values[end]
            if not self._adds_up(row, [other for other in rows.values if other != row]):
                continue
            if self.period_column is None:
                cells = self.sheet.span(row, row, min(self.columns), max(self.columns))
                log.warn("possible_total", _POSSIBLE_TOTAL, cells=cells)
            elif not self.sheet.text(row, self.period_column):
                left_out[rows.values.pop(end)] = _SUMMARY
                rows.periods.pop(end)

    def _check_widths(self) -> None:
        """1,234 without quotes is two cells, and would shift every cell after it."""
        sheet, rows = self.sheet, self.rows.values
        if sheet.separator != "," or sheet.turned or self.table.header_row < 0 or not rows:
            return
        width = max(len(sheet.rows[self.table.header_row]), max(self.table.headings, default=0) + 1)
        usual = min(len(sheet.rows[row]) for row in rows)
        for row in rows:
            cells = sheet.rows[row]
            is_panel = cells[width : width + 1] == [""] and any(cells[width:])
            if not is_panel and (any(cells[width:]) or (len(cells) > max(width, usual) and cells[width - 1])):
                raise sheet.refusal("file", row, width, _PAST_THE_HEADERS)
