"""Reads a file in stages: grid, table, timeline, lines, matching, values. Each stage's result is kept."""

from dataclasses import dataclass, field

from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.schema.words.text import Text, same
from app.sheets.files.counting import too_long
from app.sheets.files.grid import Sheet, quoted
from app.sheets.files.opening import cropped, open_file
from app.sheets.notation.periods import DAYS
from app.sheets.tables.finding import Heading, Table, table_by_numbers
from app.sheets.tables.lines import Line, lines_of
from app.sheets.tables.rows import Rows, sort_rows
from app.sheets.tables.timeline import Timeline, timeline_of
from app.sheets.tables.titles import (
    french_units,
    notes_under,
    percent_beside,
    title_bases,
    title_units,
    titles_over,
)
from app.sheets.upload.checks.left_out import (
    warn_of_deductions,
    warn_of_equal_parts,
    warn_of_lease,
    warn_of_lines,
    warn_of_other_tables,
    warn_of_rows,
)
from app.sheets.upload.checks.outlay import warn_of_outlay
from app.sheets.upload.checks.proofs import check_net, check_npv, check_totals, settle_subsidy
from app.sheets.upload.checks.remarks import Remarks
from app.sheets.upload.checks.warnings import (
    warn_of_headers,
    warn_of_hidden,
    warn_of_support,
    warn_of_titles,
    warn_of_yearly_returns,
)
from app.sheets.upload.choosing import choose_table, tables_of
from app.sheets.upload.draft import Draft
from app.sheets.upload.filling import NO_VALUES, Filler, set_unit
from app.sheets.upload.first_look import first_look
from app.sheets.upload.headers import Choice, Headers, chosen_column
from app.sheets.upload.matching import Matcher
from app.sheets.upload.prices import expected_basis, settle_prices
from app.sheets.upload.register import Register, find_register
from app.sheets.upload.scale import apply_units
from app.sheets.upload.statement_lines import is_balance, is_never_in
from app.sheets.upload.sums import added_up
from app.sheets.upload.targets import Target
from app.sheets.upload.terms import Matching, Term
from app.sheets.upload.unread_lines import EMPTY_LINES, UnreadLines, log_skipped
from app.sheets.upload.values import Series, decimal_mark, read_series

_LONGEST = "max_regression_rows"
_HIDDEN_SHEET = Text("A hidden sheet.", "숨겨진 시트입니다.")
_OTHER_SHEET = Text("Another sheet.", "다른 시트입니다.")


@dataclass
class Reading:
    """After a refusal, it holds what the stages before it found."""

    draft: Draft
    targets: list[Target]
    limits: Limits
    sheets: list[Sheet] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)  # at most one in each sheet
    table: Table | None = None
    timeline: Timeline | None = None
    lines: list[Line] = field(default_factory=list)
    matching: Matching = field(default_factory=Matching)
    reasons: dict[Line, Text] = field(default_factory=dict)  # why a line was not read
    strangers: list[Line] = field(default_factory=list)  # lines of numbers that were not understood
    settings: dict[Line, str] = field(default_factory=dict)  # lines that gave a single field, by its path

    def read(self, raw: bytes) -> None:
        asked = self.draft.query.options.get("sheet")
        self.headers = Headers(self.targets, self.draft.query)
        has_amounts = any(target.is_flow for target in self.targets)
        self.sheets = open_file(raw, self.limits, asked, "max_periods" if has_amounts else _LONGEST)
        sheets = [cropped(sheet, asked) for sheet in self.sheets]
        self.register = self._find_register(sheets)
        self.table = table = self.register.table if self.register else self._find_table(sheets)
        self._log_sheets(table)
        chosen = [(choice, chosen_column(table, choice)) for choice in self.headers.choices]
        self.look = (
            self.register.look() if self.register else first_look(table, self.headers, chosen, self.draft)
        )
        self.timeline, rows = self._find_timeline(table)
        amounts = self.look.lead.is_flow
        self.lines = lines_of(
            table,
            self.timeline,
            knows=self.headers.knows,
            is_balance=is_balance,
            is_never_in=is_never_in,
            amounts=amounts,
        )
        columns = [line.column for line in self.lines if line.role != "note"] or [0]
        self.bases = title_bases(self._whole_sheet(table), table, self.timeline, columns)
        if self.register:
            self.matching.terms, self.reasons = self.register.match(self.lines, self.draft.log)
        else:
            self._match(table, self.timeline, chosen)
        problems = self.matching.problems
        try:
            if self.matching.terms:
                self._fill(table, self.timeline, rows)
        except InputError as problem:
            problems.append(problem)
        log_skipped(table, self.reasons, self.draft.log)
        if problems:
            raise InputError.of([fault for problem in problems[:20] for fault in problem.faults])

    def _find_register(self, sheets: list[Sheet]) -> Register | None:
        """Not where the caller names lines, or has listed the items whose series the table holds."""
        if self.headers.choices:
            return None
        register = find_register(self.draft.kind.request, sheets, self.draft.prefix)
        return (
            None if register and any(map(self.headers.knows, register.table.headings.values())) else register
        )

    def _find_table(self, sheets: list[Sheet]) -> Table:
        headers, draft = self.headers, self.draft
        given = {*draft.query.fields, *(choice.target.path for choice in headers.choices if choice.target)}
        usual = [
            t for t in self.targets if (t.required or t.name == "revenue") and t.wanted and not t.is_fraction
        ]
        needed = [target for target in usual if target.path not in given and draft.held(target.keys) is None]
        self.tables = tables_of(sheets, headers)
        table = choose_table(sheets, self.tables, headers, needed)
        keys = [choice for choice in headers.choices if choice.is_key]
        if any(choice.column_in(table.sheet) is None for choice in keys):  # the keys say which way it runs
            sheet = next(sheet for sheet in sheets if sheet.name == table.sheet.name)
            return table_by_numbers(sheet, turned=not table.sheet.turned) or table
        return table

    def _log_sheets(self, table: Table) -> None:
        draft = self.draft
        draft.log.sheet, draft.log.encoding = table.sheet.name, table.sheet.encoding
        for other in self.sheets:
            if other.name != table.sheet.name and other.rows:
                cells = other.span(0, len(other.rows) - 1, 0, other.width - 1)
                draft.log.skip(f"{other.name}!{cells}", _HIDDEN_SHEET if other.hidden else _OTHER_SHEET)

    def _find_timeline(self, table: Table) -> tuple[Timeline, Rows]:
        look, log = self.look, self.draft.log
        rows = sort_rows(table, look.columns, look.period_column, log, records=look.order == "records")
        self._check_length(rows)
        pace = self.draft.held(look.lead.pace)
        return timeline_of(table.sheet, rows, look.period_column, log, look.order, pace), rows

    def _check_length(self, rows: Rows) -> None:
        """No series is longer than a regression's, and converting the values first would take seconds."""
        most = self.limits.max_regression_rows
        if len(rows.values) > most and len({period and period.frequency for period in rows.periods}) == 1:
            raise too_long(len(rows.values), _LONGEST, self.limits)

    def _whole_sheet(self, table: Table) -> Sheet:
        """As the file has it: not turned, and with the titles that a range leaves out."""
        return next(sheet for sheet in self.sheets if sheet.name == table.sheet.name)

    def _match(self, table: Table, timeline: Timeline, chosen: list[tuple[Choice, int]]) -> None:
        draft, headers, named = self.draft, self.headers, self.headers.named
        # A caller who chooses columns keeps the request's own named series.
        given = {
            *draft.query.fields,
            *([f"{named.path}.*"] if named and headers.choices and draft.held(named.keys) else []),
        }
        only_chosen, basis = "only" in draft.query.options, expected_basis(draft, self.look.lead, self.bases)
        is_subsidised = bool(draft.held(draft.beside(self.look.lead, "subsidy_ratio")))
        held = {target.path for target in self.targets if draft.held(target.keys) is not None}
        matcher = Matcher(table, self.lines, headers, given, basis, draft.log, is_subsidised, held)
        self.matching = matcher.match(chosen, only_chosen=only_chosen)
        if self.look.dates and timeline.column is not None and self.matching.terms:
            heading = table.headings.get(timeline.column, Heading())
            self.lines.insert(0, Line(table.sheet, timeline.rows, timeline.column, heading, role="series"))
            self.matching.terms.insert(0, Term(self.look.dates, self.lines[0]))
        title = table.headings.get(-1 if timeline.column is None else timeline.column, Heading()).group
        unread = UnreadLines(table, self.lines, headers, self.matching, given, only_chosen, title)
        self.reasons, self.strangers = unread.account(draft.log), unread.strangers

    def _read_values(self, table: Table, timeline: Timeline, *, may_lack: bool) -> list[Series]:
        terms, log = self.matching.terms, self.draft.log
        mark, found = self.draft.query.mark or decimal_mark(terms, log), []
        for term in terms:
            if (series := read_series(term, mark, log, may_lack=may_lack)).filled:
                found.append(series)
            elif timeline.rows:
                log.skip(table.sheet.span(min(timeline.rows), max(timeline.rows), series.column), NO_VALUES)
        if not found:
            raise InputError("file", EMPTY_LINES(headers=quoted([term.line.name for term in terms])))
        return found

    def _fill(self, table: Table, timeline: Timeline, rows: Rows) -> None:
        draft, log, terms = self.draft, self.draft.log, self.matching.terms
        is_daily = (
            bool(timeline.periods) and timeline.periods[0].frequency == DAYS and not self.look.lead.is_money
        )
        are_observations = is_daily or (self.look.order == "any" and not self.look.dates)
        lines = self._read_values(table, timeline, may_lack=are_observations)
        columns = [series.column for series in lines]
        place = self._whole_sheet(table), table, timeline, columns
        own, titled = french_units(table) | rows.units, title_units(self.sheets, *place)
        if percent := percent_beside(table, timeline):
            # Of several series it may describe only some, as a title may.
            own |= {lines[0].column: percent} if len(lines) == 1 and not lines[0].target.is_money else {}
            titled = titled or [percent]
        if unit := apply_units(lines, own, titled, log):
            set_unit(draft, unit, [series.target for series in lines])
        series, filler = added_up(lines, log), Filler(draft, table, timeline, self.targets)
        if self.register:
            self.register.start_list(draft)
        for target in self.targets:
            if target.named and any(own.target.keys[:-1] == target.keys for own in series):
                draft.set(target.keys, {})
        if self.look.order == "records":
            filler.set_records(series)
        else:
            (filler.set_observations if are_observations else filler.set_series)(series)
            settle_prices(draft, terms, self.bases)
        if timeline.periods:
            filler.set_pace(series[0].target)
        self._check_sums(table, timeline, rows, series)
        warn_of_yearly_returns(series, timeline, log)
        warn_of_hidden(table.sheet, timeline.rows, columns, log)
        warn_of_headers(terms, self.lines, log)
        warn_of_support(self.lines, terms, log)
        warn_of_titles(titles := titles_over(*place), terms, log)
        others = [sheet for sheet in self.sheets if sheet.name != table.sheet.name]
        Remarks(table, timeline, self.lines, terms, draft).check(
            self.headers, unit, others, titles, notes_under(*place)
        )

    def _check_sums(self, table: Table, timeline: Timeline, rows: Rows, series: list[Series]) -> None:
        """A net cash flow that the lines read add up to proves each guess about them, and that none is missing."""
        draft, log, terms, headers = self.draft, self.draft.log, self.matching.terms, self.headers
        check_totals(draft, terms, rows)
        check_npv(draft, series, rows)
        warn_of_rows(table, rows, timeline, terms, log)
        if "only" in draft.query.options:
            return
        self.settings = settle_subsidy(draft, series, self.lines)
        self.reasons = {line: why for line, why in self.reasons.items() if line not in self.settings}
        warn_of_lease(self.lines, terms, draft)
        warn_of_outlay(self.sheets, timeline, self.lines, terms, log)
        if not check_net(draft, series, self.lines, self.strangers):
            for words in self.matching.unproved:
                log.warn("lines_added", same("{words}"), words=words)
            warn_of_lines(self.strangers, terms, headers, log)
            warn_of_deductions(terms, log)
            warn_of_equal_parts(list(self.reasons), terms, headers, log)
        warn_of_other_tables(table, self.tables, terms, headers, draft)
