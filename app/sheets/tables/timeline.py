"""Puts a table's rows in order of time, at one frequency and with no period missing."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import Broken, Sheet, is_number
from app.sheets.notation.periods import DAYS, FREQUENCIES, Period, read_period, read_periods
from app.sheets.tables.finding import STUB_HEADERS, Table
from app.sheets.tables.labels import name_of
from app.sheets.tables.log import UploadLog
from app.sheets.tables.rows import Rows

_NO_PERIOD = Refusal(
    "not_a_period",
    "{cell} {content}. Write it as 2025, 2025-03, 2025Q1 or 2025-03-31, or label a total as total or 합계.",
    "{cell}{content}. 2025, 2025-03, 2025Q1, 2025-03-31처럼 적고, 합계라면 '합계'라고 적으십시오.",
)
_OUT_OF_STEP = Refusal(
    "period_out_of_step",
    "{cell} is {label}, which does not follow {previous}. {mend}",
    "{cell}의 {label}은(는) {previous}의 바로 다음 기간이 아닙니다. {mend}",
)
_NOT_YEARLY = Refusal(
    "periods_not_years",
    "{cell} starts a table of {frequency}, but this kind takes one value a year. Send yearly figures.",
    "{cell}부터 {frequency} 자료인데 이 분석은 연간 자료만 받습니다. 연간 값으로 바꾸어 올리십시오.",
)
_TWO_TIMELINES = Refusal(
    "two_timelines",
    "{cell} gives another period than {other}. Put every series on one timeline, or choose with column.year={key}.",
    '{cell}의 기간이 {other} 셀과 다릅니다. 모든 항목의 기간을 맞추거나 "column.year={key}"(으)로 기간을 지정하십시오.',
)
_SECOND_TABLE = Refusal(
    "second_table",
    "{cell} starts a second table. Join the tables, or choose one table with a range, as in sheet=!A1:C31.",
    '{cell}부터 두 번째 표가 시작됩니다. 표를 하나로 합치거나 "sheet=!A1:C31"처럼 범위로 표를 고르십시오.',
)
_ADD_PERIODS = Text("Add the missing periods.", "빠진 기간을 추가하십시오.")
_ONCE_EACH = Text(
    "Give each period once, in order; of two tables, choose one with a range, as in sheet=!A1:C31.",
    '기간을 순서대로 한 번씩만 적으십시오. 표가 둘이면 "sheet=!A1:C31"처럼 범위로 하나를 고르십시오.',
)
_OTHER_FREQUENCY = Text("In {other}; the {kept} were read.", "{other} 자료입니다. {kept} 자료만 읽었습니다.")
_ONLY_YEARS = Text(
    "Only the yearly figures were read. {count} other periods, the first at {cell}, were left out.",
    "연간 자료만 읽었습니다. {cell} 등 다른 주기의 기간 {count}개는 제외했습니다.",
)
_POSSIBLE_GAP = Text(
    "The table is empty at {cell}, and has no column of years to show whether a period is missing there. Check it.",
    "표의 {cell} 위치가 비어 있으나 연도 열이 없어 빠진 기간인지 알 수 없습니다. 확인하십시오.",
)
_LIKE_A_PERIOD = re.compile(
    r"(?<![\d.,])(19|20)\d\d(?![\d,])|\d\d?[./-]\d\d?[./-]\d|\d ?(월|[분반]기)|\bq[1-4]\b",
    re.IGNORECASE,
)
_NAMES_A_PERIOD = re.compile(
    r"^['’‘]\d\d\b|"
    r"\b(month|quarter|week)\b|\b(janv|januar|enero|f[eé]vr|febr|mars\b|märz|marzo|avr|abril|mai\b|mayo|ju[in][inl])",
    re.IGNORECASE,
)
_SHORT_MONTH = re.compile(r"\d\d\.(0[1-9]|1[0-2]?)")  # 24.03 is a number too
_SAMPLE = 120

# What the rows are: years; periods of any one length; observations or dated flows, in any order; or records.
Order = Literal["years", "periods", "any", "records"]


@dataclass(frozen=True)
class Timeline:
    rows: list[int]
    periods: list[Period]  # one for each row, or none
    column: int | None = None
    newest_first: bool = False

    @property
    def in_years(self) -> bool:
        return bool(self.periods) and self.periods[0].calendar and self.periods[0].frequency == 1

    def years(self, span: range) -> tuple[int, int] | None:
        """The first and last calendar year of these positions."""
        if not span or not self.periods or self.periods[0].frequency == DAYS:
            return None
        first, last = self.periods[span[0]].year, self.periods[span[-1]].year
        return None if first is None or last is None else (first, last)


def find_period_column(table: Table, taken: set[int], order: Order, *, paced: bool = False) -> int | None:
    """Two columns of years belong to two tables, and series under different years must not be paired."""
    if not (found := table.period_columns(taken)):
        return _unread_periods(table, taken, paced) if order in ("years", "periods") else None
    dated = [column for column, calendar in found if calendar][:5]
    read = [read_periods(table.labels(column, table.body)) for column in dated] if dated[1:] else []
    for column, periods in zip(dated[1:], read[1:], strict=True):
        for row, first, other in zip(table.body, read[0], periods, strict=True):
            if first and other and first.calendar and first.frequency == other.frequency and first != other:
                facts = {"other": table.sheet.cell(row, dated[0]), "key": table.sheet.key(dated[0])}
                raise table.sheet.refusal("file", row, column, _TWO_TIMELINES, **facts)
    # Beside the years, a column of months or quarters with more different labels is the timeline.
    samples = {
        column: set(filter(None, read_periods(table.labels(column, table.body[:_SAMPLE]))))
        for column, _ in found[:3]
    }
    best = found[0].column
    if order != "records" and all(period.frequency == 1 for period in samples[best]):
        finer = (
            column
            for column, own in samples.items()
            if sum(p.frequency > 1 for p in own) > len(samples[best])
        )
        return next(finer, best)
    return best


def _unread_periods(table: Table, taken: set[int], paced: bool) -> int | None:
    """Labels that look like periods must be understood, or months may pass for years and newest for oldest."""
    for column in [column for column in table.filled if column < min(taken, default=1)][:5]:
        labels = [label for label in table.labels(column, table.body[:_SAMPLE]) if label]
        alike = sum(not is_number(label) and bool(_LIKE_A_PERIOD.search(label)) for label in labels)
        alike += sum(bool(_SHORT_MONTH.fullmatch(label)) for label in labels) * (
            len(table.filled) > 1 and name_of(table.header(column)) in ({""} if paced else STUB_HEADERS)
        )
        if not paced:  # a caller who gave the frequency needs no month's name understood
            alike = max(alike, sum(bool(_NAMES_A_PERIOD.search(label)) for label in labels))
        if 2 * alike > len(labels) > 1:
            return column
    return None


def timeline_of(
    sheet: Sheet, rows: Rows, column: int | None, log: UploadLog, order: Order, wanted: object = None
) -> Timeline:
    """`wanted` is the frequency to read where the table has several."""
    counts = Counter(period.frequency for period in rows.periods if period)
    is_dated = any(period and period.calendar for period in rows.periods)
    ordered = order in ("years", "periods")
    if column is not None and (ordered or (order == "any" and 2 * counts.total() > len(rows.periods))):
        for row, period in zip(rows.values, rows.periods, strict=True):
            # Observations may lack a serial number, but not a date.
            if period is None and (ordered or is_dated or sheet.text(row, column)):
                raise _no_period(sheet, row, column)
    if column is None or not counts:
        _check_one_table(sheet, rows.repeats, rows.values)
        holes = [row for row in rows.empty if rows.values and rows.values[0] < row < rows.values[-1]]
        if ordered and holes:
            log.warn("possible_gap", _POSSIBLE_GAP, cell=sheet.cell(holes[0], 0))
        return Timeline(rows.values, [], column)
    frequency = next(
        (f for f in counts if f == (1 if order == "years" else wanted)), counts.most_common(1)[0][0]
    )
    reasons = {f: _OTHER_FREQUENCY.fill(other=FREQUENCIES[f], kept=FREQUENCIES[frequency]) for f in counts}
    others = {
        row: reasons[period.frequency]
        for row, period in zip(rows.values, rows.periods, strict=True)
        if period and period.frequency != frequency and order != "records"
    }
    log.skip_rows(sheet, others)
    kept = [row for row in rows.values if row not in others]
    # Periods that run on show repeated headers to be a page break.
    _check_one_table(sheet, rows.other_headers + ([] if ordered else rows.repeats), kept)
    if not ordered:
        return Timeline(kept, [], column)
    if order == "years" and frequency != 1:
        raise sheet.refusal("file", kept[0], column, _NOT_YEARLY, frequency=FREQUENCIES[frequency])
    if others and order == "years":  # a year's own row may be a subtotal, or the others may be mistyped years
        log.warn("periods_skipped", _ONLY_YEARS, count=len(others), cell=sheet.cell(min(others), column))
    return _in_order(sheet, kept, [p for p in rows.periods if p and p.frequency == frequency], column)


def _in_order(sheet: Sheet, rows: list[int], periods: list[Period], column: int) -> Timeline:
    newest_first = 2 * sum(b.index < a.index for a, b in pairwise(periods)) >= len(periods)
    if newest_first:
        rows, periods = rows[::-1], periods[::-1]
    for (before, earlier), (row, later) in pairwise(zip(rows, periods, strict=True)):
        step = later.index - earlier.index
        if step < 1 or (step > 1 and later.frequency != DAYS):
            label, previous = (show(sheet.text(at, column)) for at in (row, before))
            mend = _ADD_PERIODS if step > 1 else _ONCE_EACH
            raise sheet.refusal("file", row, column, _OUT_OF_STEP, label=label, previous=previous, mend=mend)
    if not periods[0].calendar and periods[0].frequency > 1 and column:
        _check_years_beside(sheet, rows, periods, column - 1)
    return Timeline(rows, periods, column, newest_first)


def _check_years_beside(sheet: Sheet, rows: list[int], periods: list[Period], column: int) -> None:
    """Q1 follows Q4 only if the year beside it is the next. A fiscal year may turn in any month."""
    years = [
        (row, year.index - period.index / period.frequency)
        for row, period in zip(rows, periods, strict=True)
        if (year := read_period(sheet.text(row, column))) and year.calendar and year.frequency == 1
    ]
    low = high = years[0][1] if years else 0
    for (before, _), (row, lag) in pairwise(years):
        low, high = min(low, lag), max(high, lag)
        if high - low > 0.99:
            label, previous = (show(sheet.text(at, column)) for at in (row, before))
            raise sheet.refusal(
                "file", row, column, _OUT_OF_STEP, label=label, previous=previous, mend=_ONCE_EACH
            )


def _no_period(sheet: Sheet, row: int, column: int) -> InputError:
    if isinstance(cell := sheet.at(row, column), Broken):
        return sheet.refusal("file", row, column, cell.refusal, detail=cell.detail)
    content = Text("is {label}, which is no period", "의 {label}을(를) 기간으로 읽을 수 없습니다")
    if cell == "":
        content = Text("is empty beside values", "에 기간이 없는데 같은 줄에 값이 있습니다")
    return sheet.refusal(
        "file", row, column, _NO_PERIOD, content=content.fill(label=show(sheet.text(row, column)))
    )


def _check_one_table(sheet: Sheet, header_rows: list[int], kept: list[int]) -> None:
    for row in header_rows:
        if kept and kept[0] < row < kept[-1]:
            raise sheet.refusal("file", row, 0, _SECOND_TABLE)
