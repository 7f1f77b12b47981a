"""Warns of words in the file that the reading did not act on, where they may change what its numbers mean.

Brackets on a line that was read must be understood. So must a footnote about the amounts.
Other words are free text, of which only some topics count.
"""

import re
from functools import cached_property

from app.schema.declaring.kind import NOMINAL
from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet, is_number, quoted, text_of
from app.sheets.notation.units import (
    Unit,
    agree,
    looks_like_money,
    read_unit,
    split_header,
    stated_units,
    units_spoken_of,
)
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import included_in, is_derived, is_total, name_of, squeezed
from app.sheets.tables.lines import Line
from app.sheets.tables.timeline import Timeline
from app.sheets.tables.titles import Basis, bases_in
from app.sheets.upload.checks import topics
from app.sheets.upload.draft import Draft
from app.sheets.upload.headers import Headers
from app.sheets.upload.prices import BASIS_NAMES, basis_field
from app.sheets.upload.statement_lines import (
    NET,
    StatementLine,
    is_cost,
    resembles,
    side_of,
    sort_of,
    statement_line,
)
from app.sheets.upload.terms import Term

_NOT_APPLIED = Text(
    "{header} is marked {mark}, but was read into {path} as it stands. Check that these are the amounts to count.",
    "{header}에 {mark} 표시가 있으나 적힌 값 그대로 {path}(으)로 읽었습니다. 그대로 반영할 금액이 맞는지 확인하십시오.",
)
_NOTE = Text(
    "The file says {words}, but its values were read as they stand. Check that this does not change them.",
    "파일에 {words}(이)라고 적혀 있으나 값을 적힌 그대로 읽었습니다. 조정해야 하는지 확인하십시오.",
)
_OTHER_UNIT = Text(
    "A note says {note}, but every amount was read in {unit}. Check that they share one unit.",
    "주석에 {note}(이)라고 적혀 있으나 금액을 모두 {unit} 단위로 읽었습니다. 단위가 같은지 확인하십시오.",
)
_OTHER_BASIS = Text(
    "The file says {words}, but its amounts were taken at {basis} prices. Check which they are at.",
    "파일에 {words}(이)라고 적혀 있으나 금액을 {basis}(으)로 보았습니다. 금액의 가격 기준을 확인하십시오.",
)
_SHORTER_PERIODS = Text(
    "The file says {words}, but each period was taken for a year. Label the periods, as in 2025Q1 or 2025-03.",
    "파일에 {words}(이)라고 적혀 있으나 한 기간을 1년으로 보았습니다. 기간을 2025Q1, 2025-03처럼 적으십시오.",
)
_UNREAD_LABELS = Text(
    "{labels} were not understood as periods, so each was taken for one period, in the file's order. Check that.",
    "{labels}을(를) 기간으로 읽지 못해 파일에 적힌 순서대로 한 기간씩으로 보았습니다. 맞는지 확인하십시오.",
)
_SEVERAL_PERIODS = Text(
    "{labels} was read as one period. If it stands for several, give each its own amounts.",
    "{labels}을(를) 한 기간으로 읽었습니다. 여러 기간을 뜻한다면 기간마다 금액을 적으십시오.",
)
_UNSIGNED = Text(
    "{cell} says {words}, but the flow beside it is positive, and was read as money coming in. Write outflows as negatives.",
    "{cell} 셀에 {words}(이)라고 적혀 있으나 금액이 양수여서 유입으로 읽었습니다. 유출은 음수로 적으십시오.",
)
_CHANGES = Text(
    "{path} takes levels, but the series is marked {mark}. If it holds changes, upload the prices or the index.",
    "{path}에는 가격이나 지수가 필요한데 자료에 {mark} 표시가 있습니다. 변동률이라면 원래의 가격이나 지수를 올리십시오.",
)
_POOLED = Text(
    "Rows of {labels} were read as one series. If they measure different things, keep one.",
    "{labels} 행을 모두 한 자료로 읽었습니다. 서로 다른 지표라면 하나만 남기십시오.",
)

_LETTER = re.compile(r"[^\W\d]")
_MOST_TERMS, _MOST_CELLS, _MOST_WORDS = 1_000, 20_000, 500


def _words_in(sheet: Sheet) -> list[str]:
    """Of its first and its last rows."""
    count = max(1, _MOST_CELLS // 2 // max(1, len(sheet.rows[0]) if sheet.rows else 1, 30))
    rows = sheet.rows[:count] + sheet.rows[count:][-count:]
    texts = dict.fromkeys(cell for cells in rows for cell in cells[:_MOST_CELLS] if isinstance(cell, str))
    return [text_of(text[:400]) for text in texts if _LETTER.search(text) and not is_number(text)][
        :_MOST_WORDS
    ]


class Remarks:
    def __init__(
        self, table: Table, timeline: Timeline, lines: list[Line], terms: list[Term], draft: Draft
    ) -> None:
        self.table, self.timeline, self.lines, self.draft, self.log = table, timeline, lines, draft, draft.log
        self.terms = terms[:_MOST_TERMS]
        self.amounts = [term for term in self.terms if term.target.is_flow]

    @cached_property
    def notes(self) -> list[str]:
        """The sheet's words, but for the lines' headers and what is said of lines that were not read."""
        read = {term.line for term in self.terms}
        figures = [line for line in self.lines[: 2 * _MOST_TERMS] if line.role != "note"]
        taken = {text for line in figures for text in (line.header, *([] if line in read else line.remarks))}
        kept = {text for line in read for text in line.remarks}
        return [text for text in _words_in(self.table.sheet) if text not in taken - kept]

    @cached_property
    def worded(self) -> list[Line]:
        return [line for line in self.lines if line.role == "note" and line.has_values][:10]

    @cached_property
    def labels(self) -> dict[Line, list[str]]:
        """The lines that have a word for every period."""
        sample = self.timeline.rows[:_MOST_WORDS]
        texts = {line: [line.sheet.text(row, line.column) for row in sample] for line in self.worded}
        return {line: own for line, own in texts.items() if all(own)}

    def check(
        self,
        headers: Headers,
        unit: Unit | None,
        other_sheets: list[Sheet],
        titles: list[str],
        footnotes: list[str],
    ) -> None:
        if not self.amounts:
            self._check_observations(footnotes)
            return
        self._check_lines(headers)
        self._check_notes()
        self._check_units(unit)
        self._check_basis(other_sheets)
        self._check_periods()
        self._check_signs(headers)
        # In a title, only a percentage that is no rate's suggests that the amounts were scaled.
        scaled = [own for own in titles if topics.PERCENTAGE.search(own) and not topics.OF_A_RATE.search(own)]
        self._check_footnotes(footnotes + scaled)

    def _check_lines(self, headers: Headers) -> None:
        for term in self.amounts:
            line = term.line
            if term.target.in_list:  # its name and its remarks are a project's own
                marks = list(filter(topics.NOT_IN_FORCE.search, [*line.remarks, *line.qualifiers]))
            else:
                marks = [
                    own for own in self._marks(term, headers) if not self._is_understood(own, term, headers)
                ]
            if marks:
                facts = {"header": show(line.name), "mark": show(marks[0]), "path": term.target.path}
                self.log.warn("header_qualified", _NOT_APPLIED, **facts)

    def _marks(self, term: Term, headers: Headers) -> list[str]:
        """All its brackets, unless they are of the field's own title or of a header that only the caller knows."""
        line = term.line
        brackets = [] if squeezed(line.header) in term.target.names() else split_header(line.header)[1]
        free_text = [*line.remarks, *(group for group in line.heading.groups if group != line.title)]
        if term.chosen and not headers.meaning(line.heading).targets:
            brackets, free_text = [], brackets + free_text
        return [*brackets, *filter(self._changes_amounts, free_text)]

    def _is_understood(self, mark: str, term: Term, headers: Headers) -> bool:
        """Or is warned of elsewhere, as a basis, a present value and an included cost are."""
        held = included_in(f"a({mark})")
        parts = {name_of(part.header) for part in term.line.parts}
        own = StatementLine("part", term.target.name)
        is_translation = mark.isascii() != name_of(term.line.header).isascii() and not re.search(
            r"[\d/]", mark
        )
        return bool(
            topics.HARMLESS.fullmatch(mark)
            or topics.AS_EXPECTED.fullmatch(mark)
            or read_unit(mark)
            or (looks_like_money(mark) and not topics.SHORT_PERIOD.search(mark) and "/" not in mark)
            or bases_in([mark])
            or is_derived(mark)
            or is_total(mark)
            or term.target in headers.meaning(Heading(mark)).targets
            or (held and all(statement_line(name) == own or name_of(name) in parts for name in held))
            or (held and mark not in term.line.remarks and all(sort_of(name) == "computed" for name in held))
            or (is_translation and resembles(mark) and not self._changes_amounts(mark))
            or (topics.SHORT_PERIOD.search(mark) and not self._is_yearly)
        )

    @property
    def _is_yearly(self) -> bool:
        periods = self.timeline.periods
        pace = self.draft.held(self.amounts[0].target.pace) or (periods[0].frequency if periods else 1)
        return bool(pace == 1) and not any(term.target.is_date for term in self.terms)

    def _changes_amounts(self, words: str) -> bool:
        """For what is said of one line."""
        rest = topics.AS_EXPECTED.sub("", words)
        is_adjusted = (
            topics.ADJUSTED.search(rest) and not topics.INFLATED.search(rest) and not bases_in([rest])
        )
        return bool(is_adjusted or (self._is_yearly and topics.SHORT_PERIOD.search(rest)))

    def _check_notes(self) -> None:
        names = {name for term in self.amounts if len(name := name_of(term.line.header)) > 1}
        warned = {text for term in self.amounts for text in term.line.remarks}
        for note in [note for note in self.notes if note not in warned]:
            if (
                topics.WITH_VAT.search(note)
                or (self._is_yearly and topics.MONEY_PER.fullmatch(note))
                or (self._changes_amounts(note) and any(n in squeezed(note) for n in names))
            ):
                self.log.warn("header_qualified", _NOTE, words=show(note))
                return

    def _check_footnotes(self, footnotes: list[str]) -> None:
        """One about the amounts is shown, whatever it says, unless that was acted on or is what the model expects."""
        told = " ".join(warning.message.en for warning in self.log.warnings)
        # Beside a line of present values, a note of the discount rate is about that line.
        is_discounted = any(is_derived(line.header) for line in self.lines if line.role == "summary")
        footnotes = [own for own in footnotes if not (is_discounted and topics.RATE_ALONE.fullmatch(own))]
        for note in filter(topics.OF_AMOUNTS.search, footnotes):
            is_known = (
                topics.ROUTINE.search(note) or topics.AS_EXPECTED.search(note) or topics.INFLATED.search(note)
            )
            is_read = bases_in([note]) or units_spoken_of(note) or stated_units([note], title=True)
            if not is_known and not is_read and show(note).en not in told:
                self.log.warn("header_qualified", _NOTE, words=show(note))
                return

    def _check_units(self, unit: Unit | None) -> None:
        """Those of notes, of remarks on a line, and of a line that gives each period its own."""
        own = [text for term in self.amounts for text in term.line.remarks]
        own += [text for texts in self.labels.values() for text in texts]
        stated = [
            (text, found) for text in dict.fromkeys(own) if (found := read_unit(text)) and found.is_money
        ]
        stated += [(note, found) for note in self.notes for found in units_spoken_of(note)]
        for text, found in stated:
            if not agree(found, read_in := unit or stated[0][1]):
                self.log.warn("several_units", _OTHER_UNIT, note=show(text), unit=read_in.text)
                return

    def _check_basis(self, other_sheets: list[Sheet]) -> None:
        """A statement of the other basis anywhere on the sheet; or, if nothing settles it, on another sheet."""
        draft, keys = self.draft, basis_field(self.draft, self.amounts[0].target)
        taken: Basis | None = (
            draft.held(keys) if keys else "nominal" if draft.kind.prices == NOMINAL else None
        )
        is_settled = bool(keys and taken)
        taken = taken or (
            "constant" if keys and draft.beside(self.amounts[0].target, "construction_cost") else None
        )
        if taken is None or any(warning.code == "price_basis" for warning in self.log.warnings):
            return
        if all(term.line.bases for term in self.amounts):  # each says its own
            return
        # A heading such as 불변 may stand over the lines that were passed over for their basis.
        groups = {group for line in self.lines for group in line.heading.groups}
        hints = _hints([note for note in self.notes if note not in groups or not bases_in([note])])
        if not hints and not is_settled:
            hints = _hints(
                [text for sheet in other_sheets[:20] if not sheet.hidden for text in _words_in(sheet)]
            )
            hints = {} if taken in hints and not keys else hints
        if words := next((words for basis, words in hints.items() if basis != taken), None):
            self.log.warn("price_basis", _OTHER_BASIS, words=show(words), basis=BASIS_NAMES[taken])

    def _check_periods(self) -> None:
        timeline, first = self.timeline, min(term.line.column for term in self.amounts)
        if any(term.target.is_date for term in self.terms):
            return
        if timeline.column is not None:
            texts = [self.table.sheet.text(row, timeline.column) for row in timeline.rows]
            if several := [text for text in texts if "(" in text and topics.OPEN_ENDED.search(text)]:
                self.log.warn("periods_assumed", _SEVERAL_PERIODS, labels=quoted(several))
        self._check_last_period()
        is_counted = not timeline.periods or not timeline.periods[0].calendar
        if timeline.column is not None:
            is_counted &= not topics.YEAR.search(self.table.header(timeline.column) + "".join(texts[-1:]))
        is_open = is_counted and self._is_yearly and self.draft.held(self.amounts[0].target.pace) is None
        if is_open and (words := next(filter(topics.SHORT_PERIOD.search, self.notes), None)):
            self.log.warn("periods_assumed", _SHORTER_PERIODS, words=show(words))
        beside = (texts for line, texts in self.labels.items() if line.column < first and len(set(texts)) > 1)
        if not timeline.periods and (labels := next(beside, None)):
            self.log.warn("periods_assumed", _UNREAD_LABELS, labels=quoted(labels, 4))

    def _check_last_period(self) -> None:
        """A remark on it that names a later year may mean that its amounts go on until then."""
        last = self.timeline.periods[-1].year if self.timeline.periods else None
        for text in [line.sheet.text(line.rows[-1], line.column) for line in self.worded] if last else ():
            if any(int(year) > (last or 0) + 1 for year in topics.CALENDAR_YEAR.findall(text)):
                self.log.warn("periods_assumed", _NOTE, words=show(text))
                return

    def _check_signs(self, headers: Headers) -> None:
        """A ledger writes every amount as a positive, and says beside it which way it goes."""
        net = next((term.line for term in self.amounts if term.target.name == NET), None)
        for line, texts in self.labels.items() if net and net.numbers.min() >= 0 else ():
            for row, text in zip(line.rows, texts, strict=False):
                named = [target.name for target in headers.meaning(Heading(text)).targets]
                if "outflows" in (*named, side_of(text)) or is_cost(text):
                    cell = line.sheet.cell(row, line.column)
                    self.log.warn("header_qualified", _UNSIGNED, cell=cell, words=show(text))
                    return

    def _check_observations(self, footnotes: list[str]) -> None:
        for term in [term for term in self.terms if term.target.name == "prices"]:
            line = term.line
            if mark := next(
                filter(topics.CHANGE.search, (line.header, *line.qualifiers, *line.remarks)), None
            ):
                self.log.warn("header_qualified", _CHANGES, path=term.target.path, mark=show(mark))
            if note := next(filter(topics.REBASED.search, footnotes), None):
                self.log.warn("header_qualified", _NOTE, words=show(note))
        for line, texts in self.labels.items() if not self.terms[0].target.is_record else ():
            if topics.MEASURE.fullmatch(name_of(line.header)) and 1 < len(set(texts)) <= len(texts) / 2:
                self.log.warn("series_pooled", _POOLED, labels=quoted(list(dict.fromkeys(texts))))
                return


def _hints(texts: list[str]) -> dict[Basis, str]:
    inflated = next(filter(topics.INFLATED.search, texts), None)
    hints: dict[Basis, str] = {"nominal": inflated} if inflated else {}
    return hints | dict(bases_in(texts))
