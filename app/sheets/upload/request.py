"""Makes a request from a file: its table fills the series, and JSON and parameters give the rest."""

from dataclasses import dataclass, replace
from typing import Any

from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.limits import Limits
from app.schema.fields.model import Request
from app.schema.words.refusals import InputError, Keys, join_path, show, split_path
from app.schema.words.text import Text, same
from app.sheets.files.grid import Sheet, text_of
from app.sheets.files.opening import open_file
from app.sheets.notation.periods import DAYS, FREQUENCIES
from app.sheets.notation.units import Unit, agree, read_unit
from app.sheets.query.declared import subject_of
from app.sheets.query.options import Query
from app.sheets.query.parameters import placed, with_parameters
from app.sheets.upload.body import read_body, skip_lines
from app.sheets.upload.columns import Column, assign
from app.sheets.upload.headers import Headers
from app.sheets.upload.layout import Layout, find_table
from app.sheets.upload.log import UploadLog, listed
from app.sheets.upload.scale import apply_units
from app.sheets.upload.spans import BOTH_PHASES, CONSTRUCTION, spans_of
from app.sheets.upload.targets import Target, held_at, nearest, targets_of
from app.sheets.upload.timeline import Timeline, timeline_of
from app.sheets.upload.titles import french_units, title_units
from app.sheets.upload.values import Series, decimal_mark, read_series
from app.sheets.upload.warnings import warn_of_hidden, warn_of_qualifiers, warn_of_yearly_returns

_NO_VALUES = Text("No values.", "값이 없습니다.")


@dataclass
class Upload:
    data: Json
    log: UploadLog
    sheet: Sheet
    targets: list[Target]
    origins: dict[Keys, tuple[int, list[int]]]  # a field's place and lines

    @property
    def count(self) -> int:
        """Of the values read."""
        return sum(len(lines) for _, lines in self.origins.values())

    def located(self, error: InputError) -> InputError:
        """The kind's own refusal, with the cells that each fault came from."""
        return error.each(
            lambda fault: (
                replace(fault, reason=fault.reason + same(self._origin(fault.keys).strip()))
                if self._origin(fault.keys)
                else fault
            )
        )

    def _origin(self, keys: Keys) -> str:
        if keys in self.origins:
            return f" It was read from {self.sheet.where(self.log.sources[join_path(keys)][1])}."
        for depth, key in enumerate(keys):
            for whole in (keys[:depth], (*keys[:depth], "*", *keys[depth + 1 :])):
                place, lines = self.origins.get(whole, (0, []))
                if isinstance(key, int) and key < len(lines):
                    return f" See {self.sheet.where(self.sheet.cell(lines[key], place))}."
        for target in self.targets:
            if split_path(target.path) == keys and held_at(self.data, keys) is None:
                header = f"{target.path}.NAME" if target.named else f"{keys[-1]} or {target.title.ko}"
                return f" The file has no values headed {header}; column.{target.path} names another header."
        return ""


def read_upload(kind: AnyKind, raw: bytes, given: Any, query: Query, limits: Limits) -> Upload:
    """The file's series replace those of `given`, and the query's fields apply on top of both."""
    if not isinstance(given, dict):
        raise InputError("request", f"is {show(given)}. Send a JSON object of the other fields.")
    if "field" in query.options:
        raise InputError("field", "is for a cell. Upload the file, then ask /v1/cases/{id}/value.")
    draft = with_parameters(kind.request, given, query, draft=True)
    subject = subject_of(kind.request, draft.get("kind"))
    own = draft.get("input") if subject else draft
    reader = _Reader(
        subject or kind.request, own if isinstance(own, dict) else {}, "input." if subject else "", query
    )
    if not reader.targets:
        name = draft["kind"] if subject else kind.name
        raise InputError(
            "file",
            f"has nothing to fill: this {name} request takes no series. Post it as JSON, or list its parts first.",
        )
    upload = reader.read(raw, limits)
    if subject:
        upload.data = {"unit": upload.data.get("unit")} | draft | {"input": upload.data}
    upload.data = with_parameters(kind.request, upload.data, query)
    return upload


class _Reader:
    def __init__(self, model: type[Request], data: Json, prefix: str, query: Query) -> None:
        self.model, self.data, self.prefix, self.query = model, data, prefix, query
        self.targets, self.log = targets_of(model, data, prefix), UploadLog()
        self.origins: dict[Keys, tuple[int, list[int]]] = {}

    def read(self, raw: bytes, limits: Limits) -> Upload:
        log, headers = self.log, Headers(self.targets, self.query.columns)
        whole, searched = open_file(raw, limits, self.query.options.get("sheet"))
        layout = find_table(searched, headers)
        sheet = layout.sheet
        log.sheet, log.encoding = sheet.name, sheet.encoding
        for other in whole:
            if other.name != sheet.name and other.lines:
                words = (
                    Text("A hidden sheet.", "숨겨진 시트입니다.")
                    if other.hidden
                    else Text("Another sheet.", "다른 시트입니다.")
                )
                log.skip(
                    f"{other.name}!{other.span(0, len(other.lines) - 1, 0, len(other.lines[0]) - 1)}", words
                )
        columns, period = assign(layout, headers, self._given(headers), log)
        body = read_body(layout, columns, period, log)
        pace, start = columns[0].target.pace, nearest(self.model, columns[0].target.keys, "first_year")
        dated = any(column.target.is_date or column.target.is_record for column in columns)
        ordered = not dated and bool(pace or start or any(column.target.is_money for column in columns))
        timeline = timeline_of(
            sheet,
            body,
            period,
            log,
            ordered=ordered,
            wanted=held_at(self.data, pace),
            yearly=ordered and not pace,
        )
        table = self._table(sheet, columns, timeline.lines)
        places = [series.column.place for series in table]
        titled = title_units(whole, layout, timeline.lines, places, period)
        if unit := apply_units(sheet, table, timeline.lines, french_units(layout) | body.units, titled, log):
            self._set_unit(unit, table)
        if table[0].column.target.is_record:
            self._set_records(sheet, table, timeline.lines)
        else:
            self._set_series(layout, table, timeline, period)
        if period is not None and timeline.periods:
            self._set_pace(layout, timeline, period, pace)
            warn_of_yearly_returns(table, timeline, log)
        warn_of_hidden(sheet, timeline.lines, places, log)
        warn_of_qualifiers(layout, table, log)
        return Upload(self.data, log, sheet, self.targets, self.origins)

    def _given(self, headers: Headers) -> set[str]:
        """What no header may fill. A caller who chooses columns keeps the request's own named series."""
        named = headers.named
        kept = held_at(self.data, named.keys) if named and headers.choices else None
        return {*self.query.fields, *([f"{named.path}.*"] if named and kept else [])}

    def _table(self, sheet: Sheet, columns: list[Column], lines: list[int]) -> list[Series]:
        mark, table = self.query.mark or decimal_mark(sheet, columns, lines, self.log), []
        for column in columns:
            series = read_series(sheet, column, lines, mark, self.log)
            if any(value is not None for value in series.values):
                table.append(series)
            elif lines:
                self.log.skip(sheet.span(min(lines), max(lines), column.place), _NO_VALUES)
        if not table:
            raise InputError(
                "file",
                f"has no values under {listed([show(column.header).en for column in columns])}. Fill them in.",
            )
        return table

    def _record(self, path: str, header: str, sheet: Sheet, place: int, lines: list[int]) -> None:
        self.log.sources[path] = header, sheet.span(min(lines), max(lines), place)
        self.origins[split_path(path)] = place, lines

    def _set(self, keys: Keys, value: object) -> None:
        self.data = placed(self.model, self.data, keys, value)

    def _set_records(self, sheet: Sheet, table: list[Series], lines: list[int]) -> None:
        lists = {series.column.target.keys[:1] for series in table}
        if len(lists) > 1:
            raise InputError(
                "file",
                f"mixes the columns of {listed(sorted(map(join_path, lists)))}. Send one list in a file.",
            )
        rows = {
            line: {str(s.column.target.keys[-1]): s.values[at] for s in table if s.values[at] is not None}
            for at, line in enumerate(lines)
        }
        skip_lines(sheet, {line: _NO_VALUES for line, row in rows.items() if not row}, self.log)
        self._set(lists.pop(), [row for row in rows.values() if row])
        for series in table:
            column = series.column
            self._record(
                column.target.path, column.header, sheet, column.place, [line for line in lines if rows[line]]
            )

    def _set_series(
        self, layout: Layout, table: list[Series], timeline: Timeline, period: int | None
    ) -> None:
        sheet, lines, periods = layout.sheet, timeline.lines, timeline.periods
        in_years = bool(periods) and periods[0].calendar and periods[0].frequency == 1

        def anchor(series: Series) -> Keys | None:
            return nearest(self.model, series.column.target.keys, "first_year")

        # An amount that starts late would be discounted as if it did not, unless first_year can say so.
        may_start_late = (in_years and any(map(anchor, table))) or (
            bool(periods) and not any(s.column.target.is_money for s in table)
        )
        spans = spans_of(sheet, table, lines, self.log, anchor, may_start_late)
        for target in self.targets:
            if target.named and any(series.column.target.keys[:-1] == target.keys for series in table):
                self._set(target.keys, {})
        for series, span in zip(table, spans, strict=True):
            column, path = series.column, series.column.target.path
            if not span:
                raise sheet.refusal(
                    path,
                    lines[-1],
                    column.place,
                    "ends the table before any operating year. Add those years.",
                )
            self._set(column.target.keys, series.values[span.start : span.stop])
            self._record(path, column.header, sheet, column.place, lines[span.start : span.stop])
            if timeline.newest_first:
                self.log.note(
                    path,
                    Text(
                        "Newest first in the file, so reversed.",
                        "최근 기간부터 적혀 있어 순서를 뒤집었습니다.",
                    ),
                )
            if span.stop < len(lines) and column.target.keys[-1] != CONSTRUCTION:
                self.log.note(path, Text("Ends before the table does.", "표가 끝나기 전에 값이 끝납니다."))
            start = anchor(series) if column.target.keys[-1] not in (CONSTRUCTION, BOTH_PHASES) else None
            if start and in_years and period is not None:
                self._set_from_periods(layout, start, periods[span.start].index, period, [lines[span.start]])
        first, last = min(span.start for span in spans), max(span.stop for span in spans)
        if unused := lines[:first] + lines[last:]:
            skip_lines(sheet, dict.fromkeys(unused, _NO_VALUES), self.log)
            words = Text(
                "{count} of the table's periods, the first at {cell}, have no values and were left out.",
                "표에서 {cell} 등 기간 {count}개는 값이 없어 제외했습니다.",
            )
            self.log.warn(
                "periods_skipped", words, count=len(unused), cell=sheet.cell(unused[0], table[0].column.place)
            )

    def _set_from_periods(self, layout: Layout, keys: Keys, value: int, place: int, lines: list[int]) -> None:
        path = self.prefix + join_path(keys)
        if path not in self.query.fields:
            self._set(keys, value)
            self._record(path, layout.header(place), layout.sheet, place, lines)
        elif held_at(self.data, keys) != value:
            words = Text(
                "The file's periods give {path} as {found}, but the parameter says {given}. The parameter was used.",
                "파일의 기간으로는 {path} 값이 {found}이지만 매개변수로 지정한 {given}을(를) 썼습니다.",
            )
            self.log.warn(
                "periods_overridden", words, path=path, found=value, given=show(held_at(self.data, keys))
            )

    def _set_pace(self, layout: Layout, timeline: Timeline, place: int, pace: Keys | None) -> None:
        first, line = timeline.periods[0], timeline.lines[0]
        if pace and first.frequency == DAYS and held_at(self.data, pace) is None:
            also = "".join(
                f", or column.{t.path}={layout.header(place)[:60]}" for t in self.targets if t.is_date
            )
            cause = f"starts a table of {FREQUENCIES[DAYS].en} with no regular step. Send {self.prefix}{join_path(pace)}{also}."
            raise layout.sheet.refusal("file", line, place, cause)
        if pace and first.calendar and first.frequency != DAYS:
            self._set_from_periods(layout, pace, first.frequency, place, timeline.lines)
        offset = nearest(self.model, self.targets[0].keys, "first_period")
        if offset and not first.calendar and first.index and held_at(self.data, offset) is None:
            words = Text(
                "The first period is labelled {label}, but its flow was taken to fall today. To discount it, send {path}={index}.",
                "첫 기간이 {label}(으)로 적혀 있으나 현재 시점의 흐름으로 보았습니다. 할인하려면 {path}={index}을(를) 지정하십시오.",
            )
            label = show(text_of(layout.sheet.at(line, place)))
            self.log.warn(
                "first_period_assumed",
                words,
                label=label,
                path=self.prefix + join_path(offset),
                index=first.index,
            )

    def _set_unit(self, found: Unit, table: list[Series]) -> None:
        places = {nearest(self.model, series.column.target.keys, "unit") or ("unit",) for series in table}
        stated = {
            join_path(keys): text for keys in {("unit",), *places} if (text := held_at(self.data, keys))
        }
        for path, given in sorted(stated.items()):
            if isinstance(given, str) and (unit := read_unit(given)) and not agree(unit, found):
                mend = "Amounts are never converted: use one unit."
                raise InputError(
                    self.prefix + path, f"is {show(given)}, but the file is in {found.text}. {mend}"
                )
        if not stated:
            self._set(("unit",), found.text)
