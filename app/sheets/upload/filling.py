"""Puts a table's series into the request, with what its periods and its unit say."""

from app.schema.words.refusals import InputError, Keys, Refusal, join_path, show, split_path
from app.schema.words.text import Text
from app.sheets.notation.periods import DAYS
from app.sheets.notation.units import Unit, agree, read_unit
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import counts_days
from app.sheets.tables.log import Source, listed
from app.sheets.tables.timeline import Timeline
from app.sheets.upload.draft import Draft
from app.sheets.upload.spans import spans_of
from app.sheets.upload.targets import Target
from app.sheets.upload.terms import formula_of
from app.sheets.upload.values import Series

_TWO_LISTS = Refusal(
    "two_lists_in_a_file",
    "mixes the columns of {lists}. Send one list in a file.",
    "{field}에 {lists}의 열이 섞여 있습니다. 한 파일에는 목록 하나만 담으십시오.",
)
_NO_STEP = Refusal(
    "dates_without_step",
    "{cell} starts a table of dates with no regular step. Send {mend}. A year has about 252 trading days, or 52 weeks.",
    '{cell}부터 일자별 자료여서 1년이 몇 기간인지 알 수 없습니다(거래일이면 약 252, 주간이면 52). "{mend}"을(를) 지정하십시오.',
)
_OTHER_UNIT = Refusal(
    "unit_differs_from_file",
    "is {given}, but the file is in {found}. Amounts are never converted: use one unit.",
    "{field}은(는) {given}인데 파일의 단위는 {found}입니다. 금액은 환산하지 않으므로 단위를 맞추십시오.",
)
NO_VALUES = Text("No values.", "값이 없습니다.")
_REVERSED = Text("Newest first in the file, so reversed.", "최근 기간부터 적혀 있어 순서를 뒤집었습니다.")
_ENDS_EARLY = Text("Ends before the table does.", "표가 끝나기 전에 값이 끝납니다.")
_LEFT_OUT = Text(
    "{count} of the table's periods, the first at {cell}, have no values and were left out.",
    "표에서 {cell} 등 기간 {count}개는 값이 없어 제외했습니다.",
)
_IDLE_START = Text(
    "{count} years from {cell} have neither revenue nor cost, and were read as operating years. If they are construction years, empty their cells.",
    "{cell}부터 {count}개 연도는 수입과 비용이 모두 0이지만 운영기간으로 읽었습니다. 건설기간이라면 해당 칸을 비우십시오.",
)
_OVERRIDDEN = Text(
    "The file's periods give {path} as {found}, but the parameter says {given}. The parameter was used.",
    "파일의 기간으로는 {path} 값이 {found}이지만 매개변수로 지정한 {given}을(를) 썼습니다.",
)
_FROM_TODAY = Text(
    "The first period is labelled {label}, but its flow was taken to fall today. To discount it, send {path}={index}.",
    '첫 기간이 {label}(으)로 적혀 있으나 현재 시점의 흐름으로 보았습니다. 할인하려면 "{path}={index}"을(를) 지정하십시오.',
)


class Filler:
    def __init__(self, draft: Draft, table: Table, timeline: Timeline, targets: list[Target]) -> None:
        self.draft, self.table, self.timeline, self.targets = draft, table, timeline, targets
        self.sheet, self.log = table.sheet, draft.log

    def _record(self, series: Series, rows: list[int], years: tuple[int, int] | None = None) -> None:
        spans = [self.sheet.span(min(rows), max(rows), term.line.column) for term in series.terms]
        self.log.sources[series.target.path] = Source(formula_of(series.terms), listed(spans), years)
        self.draft.origins[split_path(series.target.path)] = series.column, rows

    def set_records(self, table: list[Series]) -> None:
        lists = {series.target.keys[:1] for series in table}
        if len(lists) > 1:
            raise InputError("file", _TWO_LISTS(lists=listed(sorted(map(join_path, lists)))))
        records = {
            row: {s.target.name: s.values[at] for s in table if s.values[at] is not None}
            for at, row in enumerate(self.timeline.rows)
        }
        self.log.skip_rows(self.sheet, {row: NO_VALUES for row, record in records.items() if not record})
        self.draft.set(lists.pop(), [record for record in records.values() if record])
        for series in table:
            self._record(series, [row for row, record in records.items() if record])

    def set_observations(self, table: list[Series]) -> None:
        """A holiday or a missing observation is left out, and with it the rest of its row."""
        rows = self.timeline.rows
        kept = {at: row for at, row in enumerate(rows) if all(s.values[at] is not None for s in table)}
        if not kept:
            return self.set_series(table)  # which names an empty cell
        for series in table:
            self.draft.set(series.target.keys, [series.values[at] for at in kept])
            self._record(series, list(kept.values()))
        return self._leave_out([row for at, row in enumerate(rows) if at not in kept], table[0])

    def set_series(self, table: list[Series]) -> None:
        draft, timeline, rows = self.draft, self.timeline, self.timeline.rows

        def anchor(series: Series) -> Keys | None:
            return draft.beside(series.target, "first_year")

        # An amount that starts late would be discounted as if it did not, unless first_year can say so.
        may_start_late = (timeline.in_years and any(map(anchor, table))) or (
            bool(timeline.periods) and not any(series.target.is_money for series in table)
        )
        self._clear_construction_years(table)
        spans = spans_of(table, self.log, anchor, may_start_late)
        for series, span in zip(table, spans, strict=True):
            target = series.target
            draft.set(target.keys, series.values[span.start : span.stop])
            self._record(series, rows[span.start : span.stop], timeline.years(span))
            if timeline.newest_first:
                self.log.note(target.path, _REVERSED)
            if span.stop < len(rows) and target.phase != "construction":
                self.log.note(target.path, _ENDS_EARLY)
            if (start := anchor(series)) and timeline.in_years:
                if target.phase == "operation":
                    self._set_from_periods(start, timeline.periods[span.start].index, [rows[span.start]])
                elif target.phase == "construction" and not self._has_operating_years(table):
                    self._set_from_periods(start, timeline.periods[span[-1]].index + 1, [rows[span[-1]]])
        first, last = min(span.start for span in spans), max(span.stop for span in spans)
        self._leave_out(rows[:first] + rows[last:], table[0])

    def _clear_construction_years(self, table: list[Series]) -> None:
        """An income statement shows the construction years as zeros, and they are no operating years."""
        building = next((t for t in self.targets if t.phase == "construction" and t.wanted), None)
        amounts = [series for series in table if series.target.is_money]
        if not building or not self.timeline.in_years or any(s.target.phase != "operation" for s in table):
            return
        idle = min((at for s in amounts for at, value in enumerate(s.values) if value), default=0)
        if len(amounts) < 2 or not any(0 in series.values[:idle] for series in amounts):
            return
        spent = self.draft.held(building.keys)
        if isinstance(spent, list) and len(spent) != idle:
            cell = self.sheet.cell(self.timeline.rows[0], amounts[0].column)
            self.log.warn("idle_years", _IDLE_START, count=idle, cell=cell)
            return
        for series in table:
            if any(value is not None for value in series.values[idle:]):
                series.values[:idle] = [None] * idle

    def _has_operating_years(self, table: list[Series]) -> bool:
        held = (target for target in self.targets if isinstance(self.draft.held(target.keys), list))
        return any(target.phase == "operation" for target in (*held, *(series.target for series in table)))

    def _leave_out(self, rows: list[int], first: Series) -> None:
        if rows:
            self.log.skip_rows(self.sheet, dict.fromkeys(rows, NO_VALUES))
            self.log.warn(
                "periods_skipped", _LEFT_OUT, count=len(rows), cell=self.sheet.cell(rows[0], first.column)
            )

    def _set_from_periods(self, keys: Keys, value: int, rows: list[int]) -> None:
        path, column = self.draft.path(keys), self.timeline.column or 0
        if path not in self.draft.query.fields:
            self.draft.set(keys, value)
            self.log.sources[path] = Source(
                self.table.header(column), self.sheet.span(min(rows), max(rows), column)
            )
            self.draft.origins[split_path(path)] = column, rows
        elif (given := self.draft.held(keys)) != value:
            self.log.warn("periods_overridden", _OVERRIDDEN, path=path, found=value, given=show(given))

    def set_pace(self, target: Target) -> None:
        """Periods a year, and when the first flow falls."""
        draft, pace, column = self.draft, target.pace, self.timeline.column or 0
        first, row = self.timeline.periods[0], self.timeline.rows[0]
        is_daily = first.frequency == DAYS or (not first.calendar and counts_days(self.table.header(column)))
        if pace and is_daily and draft.held(pace) is None:
            dates = [
                f"column.{t.path}={self.table.header(column)[:60] or self.sheet.key(column)}"
                for t in self.targets
                if t.is_date and first.calendar
            ]
            ways = [draft.path(pace), *dates]
            raise self.sheet.refusal(
                "file", row, column, _NO_STEP, mend=Text(", or ".join(ways), '" 또는 "'.join(ways))
            )
        if pace and first.frequency != DAYS and (first.calendar or first.frequency > 1):
            self._set_from_periods(pace, first.frequency, self.timeline.rows)
        offset = draft.beside(target, "first_period")
        is_count = not first.calendar and (first.index == 1 or first.frequency == 1)  # November is no count
        if offset and is_count and first.index and draft.held(offset) is None:
            label = show(self.sheet.text(row, column))
            self.log.warn(
                "first_period_assumed", _FROM_TODAY, label=label, path=draft.path(offset), index=first.index
            )


def set_unit(draft: Draft, found: Unit, targets: list[Target]) -> None:
    fields = {("unit",), *(draft.beside(target, "unit") or ("unit",) for target in targets)}
    stated = {draft.path(keys): text for keys in fields if (text := draft.held(keys))}
    for path, given in sorted(stated.items()):
        if isinstance(given, str) and (unit := read_unit(given)) and not agree(unit, found):
            raise InputError(path, _OTHER_UNIT(given=show(given), found=found.text))
    if not stated:
        draft.set(("unit",), found.text)
