"""Reads a register: a row for each project and a column for each year, as a ministry lists its commitments."""

import re
from dataclasses import dataclass, replace

from app.schema.fields.model import Request
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet, quoted, text_of
from app.sheets.notation.periods import read_period
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import is_summary, name_of
from app.sheets.tables.lines import Line
from app.sheets.upload.draft import Draft
from app.sheets.upload.first_look import FirstLook
from app.sheets.upload.matching import Term
from app.sheets.upload.targets import Target, dated_lists

_NO_NAME = Refusal(
    "row_without_name",
    "{cell} is empty, though its row has amounts. Type the project's name, or label a total as 합계.",
    "{cell}이 비어 있는데 같은 행에 금액이 있습니다. 사업명을 입력하고, 합계라면 '합계'라고 적으십시오.",
)
_NAMES_LAST = Refusal(
    "names_after_years",
    "{cell} heads the projects' names, to the right of the years. Move that column before the first year.",
    "{cell}의 사업명 열이 연도 열보다 오른쪽에 있습니다. 첫 연도의 왼쪽으로 옮기십시오.",
)
_SEVERAL = Refusal(
    "several_registers",
    "is required, for several sheets list projects: {names}. Name one.",
    "사업 목록이 있는 시트가 여럿입니다: {names}. {field}에 하나를 지정하십시오.",
)
_TOTAL = Text("{header} is a total of other rows.", "{header} 행은 다른 행의 합계입니다.")
_NOTHING = Text("{header} has no amounts.", "{header} 행에 금액이 없습니다.")
_HEADERS = {
    "name": re.compile(r"name|project(name)?|사업명?|사업명칭|시설명"),
    "group": re.compile(r"group|type|sector|(시설|사업)?(유형|종류|분야)"),
    "ministry": re.compile(r"ministry|authority|(소관|주무)?부처|주무관청|소관"),
}
# What a register says of a project beside its payments: its cost, its rate, its term and its dates.
_FACT = re.compile(
    r"총?(민간)?(사업비|투자비)|(사업|약정)?수익률|(임대|운영|사업|공사)기간"
    r"|(실시)?(협약|협약체결|고시|착공|준공|운영개시)(일자?|연도|년도)"
    r"|(total)?(projectcost|investment)|term|rateofreturn"
)
_SUBTOTAL = re.compile(r".*[합소총]계|(sub|grand)?total.*|.*total")
_NEAR = 30  # rows and columns in which the headers are looked for


@dataclass(frozen=True)
class Register:
    table: Table  # turned, so that each project is a line
    period_column: int
    series: Target  # of the first project
    attributes: dict[str, int]  # for each field of words, the row that holds it

    def look(self) -> FirstLook:
        below = [column for column in self.table.filled if column > self.period_column]
        return FirstLook(self.series, "years", self.period_column, below or [self.period_column + 1])

    def match(self, lines: list[Line]) -> tuple[list[Term], dict[Line, Text]]:
        """Level payments add up by chance, so only its label or an indent makes a row a total."""
        terms: list[Term] = []
        reasons = {}
        for line in lines:
            labels = [self.table.sheet.text(row, line.column) for row in self.attributes.values()]
            is_total = any(
                is_summary(text) or _SUBTOTAL.fullmatch(name_of(text)) for text in (*labels, line.header)
            )
            if line.role == "note" or is_total or (line.is_proved and line.parts[0].indent > line.indent):
                reasons[line] = (_NOTHING if line.role == "note" else _TOTAL).fill(header=show(line.name))
            elif not self.table.sheet.text(self.table.header_row, line.column):
                raise line.sheet.refusal("file", self.table.header_row, line.column, _NO_NAME)
            else:
                keys = (self.series.keys[0], len(terms), self.series.name)
                terms.append(Term(replace(self.series, keys=keys), line))
        return terms, reasons

    def start_list(self, draft: Draft, terms: list[Term]) -> None:
        """Each project with its words. Its amounts and its first year are set as any series' are."""
        sheet = self.table.sheet
        texts = [
            {name: sheet.text(row, term.line.column) for name, row in self.attributes.items()}
            for term in terms
        ]
        draft.set(self.series.keys[:1], [{name: text for name, text in own.items() if text} for own in texts])


def find_register(model: type[Request], sheets: list[Sheet], prefix: str) -> Register | None:
    """A row of headers that has the names' header, and years."""
    for series, fields in dated_lists(model, prefix):
        shown = [sheet for sheet in sheets if len(sheets) == 1 or not sheet.hidden]
        found = [register for sheet in shown if (register := _register_in(sheet, series, fields))]
        if len(found) > 1:
            raise InputError("sheet", _SEVERAL(names=quoted([own.table.sheet.name or "" for own in found])))
        if found:
            return found[0]
    return None


def _register_in(sheet: Sheet, series: Target, fields: list[Target]) -> Register | None:
    for row, cells in enumerate(sheet.rows[:_NEAR]):
        periods = enumerate(read_period(text_of(cell)) for cell in cells[: 2 * _NEAR])
        years = [column for column, period in periods if period and period.calendar]
        if len(years) < 2:
            continue
        # Headers merged down from the row above are there alone in a CSV file.
        headers = [name_of(sheet.text(row, at) or sheet.text(row - 1, at)) for at in range(_NEAR)]
        attributes = {
            field.name: column
            for field in fields
            for column, header in reversed(list(enumerate(headers)))
            if header in field.names() or (field.name in _HEADERS and _HEADERS[field.name].fullmatch(header))
        }
        if "name" in attributes:
            if attributes["name"] > years[0]:
                raise sheet.refusal("file", row, attributes["name"], _NAMES_LAST)
            facts = {
                column
                for column, header in enumerate(headers)
                if _FACT.fullmatch(header) and column not in attributes.values()
            }
            return Register(
                Table(_without(sheet.turn(), facts, row), attributes["name"]), row, series, attributes
            )
    return None


def _without(turned: Sheet, facts: set[int], header: int) -> Sheet:
    """With nothing under these headers, whose figures would otherwise be taken for a year's."""
    rows = [cells[: header + 1] if at in facts else cells for at, cells in enumerate(turned.rows)]
    return replace(turned, rows=rows) if facts else turned
