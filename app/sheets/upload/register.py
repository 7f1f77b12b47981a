"""Reads a register: a row for each project and a column for each year, as a ministry lists its commitments."""

import re
from dataclasses import dataclass, field, replace

from app.schema.fields.model import Request
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import Cell, Sheet, quoted, text_of
from app.sheets.notation.periods import read_period
from app.sheets.notation.units import Unit, agree, read_unit, split_header
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import name_of, speaks_of_summary
from app.sheets.tables.lines import Line
from app.sheets.tables.log import UploadLog
from app.sheets.tables.projects import Project, ProjectRows
from app.sheets.upload.draft import Draft
from app.sheets.upload.first_look import FirstLook
from app.sheets.upload.targets import Target, dated_lists
from app.sheets.upload.terms import Term
from app.sheets.upload.values import MIXED_UNITS

_NO_PROJECTS = Refusal(
    "no_projects",
    "{cell} heads a register in which no project has amounts. Add a row for each, with its name and payments.",
    "{cell} 아래에 금액이 적힌 사업이 없습니다. 사업마다 한 행에 사업명과 연도별 지급액을 입력하십시오.",
)
_SEVERAL_YEARS = Refusal(
    "years_in_one_column",
    "{cell} is {text}, so its column holds several years. Give each year a column, or delete this one to count "
    "only the others.",
    "{cell}의 {text} 열은 여러 해를 합한 금액입니다. 연도마다 한 열로 나누거나, 나머지 연도만 합산하려면 이 열을 "
    "지우십시오.",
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
_HEADERS = {
    "name": re.compile(r"name|project(name)?|사업명?|사업명칭|시설명"),
    "group": re.compile(r"group|type|sector|(시설|사업)?(유형|종류|분야)"),
    "ministry": re.compile(
        r"ministry|department|(procuring|contracting)?authority|(소관|주무)?부처|주무관청|소관"
    ),
}
# What a register says of a project beside its payments: its cost, its rate, its term and its dates.
_FACT = re.compile(
    r"총?(민간)?(사업비|투자비)|(사업|약정)?수익률|(임대|운영|사업|공사)기간"
    r"|(실시)?(협약|협약체결|고시|착공|준공|운영개시)(일자?|연도|년도)"
    r"|(total)?(projectcost|investment)|capitalvalue|term|rateofreturn"
)
_PAYMENT = re.compile(
    r"(estimated )?(unitary charge( payments?)?|payments?)|(정부 ?)?지급[금액]", re.IGNORECASE
)
_OPEN_ENDED = re.compile(
    r"이 ?[후전]|까지|부터|~|[0-9]\+|\b(after|before|beyond|onwards?|later|thereafter)\b", re.IGNORECASE
)
_NEAR = 30  # rows and columns in which the headers are looked for


@dataclass
class Register:
    table: Table  # turned, so that each project is a line
    period_column: int
    series: Target  # of the first project
    attributes: dict[str, int]  # for each field of words, the row that holds it
    projects: list[Project] = field(default_factory=list)  # once matched

    def look(self) -> FirstLook:
        below = [column for column in self.table.filled if column > self.period_column]
        return FirstLook(self.series, "years", self.period_column, below or [self.period_column + 1])

    def match(self, lines: list[Line], log: UploadLog) -> tuple[list[Term], dict[Line, Text]]:
        """The rows of one project share a target, and so are added up."""
        self.projects, reasons = ProjectRows(self.attributes, self.period_column, log).sort(lines)
        if not self.projects:
            raise self.table.sheet.refusal("file", self.table.header_row, self.period_column, _NO_PROJECTS)
        unit = self._unit(lines[0].rows)
        for line in lines:
            line.titled_unit = line.titled_unit or unit
        terms = [
            Term(replace(self.series, keys=(self.series.keys[0], number, self.series.name)), line)
            for number, project in enumerate(self.projects)
            for line in project.lines
        ]
        return terms, reasons

    def _unit(self, rows: list[int]) -> Unit | None:
        """What the years' headers state, as `2027 (억원)` does."""
        sheet, column = self.table.sheet, self.period_column
        stated = [
            (row, unit)
            for row in rows
            for text in split_header(sheet.text(row, column))[1]
            if (unit := read_unit(text)) and unit.is_money
        ]
        for row, unit in stated:
            first, its_unit = stated[0]
            if not agree(unit, its_unit):
                facts = {"unit": unit.text, "other": sheet.cell(first, column), "other_unit": its_unit.text}
                raise sheet.refusal("file", row, column, MIXED_UNITS, **facts)
        return stated[0][1] if stated else None

    def start_list(self, draft: Draft) -> None:
        """Each project with its words. Its amounts and its first year are set as any series' are."""
        words = [{name: text for name, text in own.words.items() if text} for own in self.projects]
        draft.set(self.series.keys[:1], words)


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
        bare = [_bare_year(cell) for cell in cells]
        periods = enumerate(read_period(text_of(cell)) for cell in bare[: 2 * _NEAR])
        years = [column for column, period in periods if period and period.calendar]
        if len(years) < 2:
            continue
        # Headers merged down from the row above are there alone in a CSV file.
        headers = [name_of(sheet.text(row, at) or sheet.text(row - 1, at)) for at in range(_NEAR)]
        attributes = {
            own.name: column
            for own in fields
            for column, header in reversed(list(enumerate(headers)))
            if header in own.names() or (own.name in _HEADERS and _HEADERS[own.name].fullmatch(header))
        }
        if "name" in attributes:
            if attributes["name"] > years[0]:
                raise sheet.refusal("file", row, attributes["name"], _NAMES_LAST)
            _check_single_years(sheet, row, years, attributes["name"])
            facts = {
                column
                for column, header in enumerate(headers)
                if _FACT.fullmatch(header) and column not in attributes.values()
            }
            sheet = replace(sheet, rows=[*sheet.rows[:row], bare, *sheet.rows[row + 1 :]])
            return Register(
                Table(_without(sheet.turn(), facts, row), attributes["name"]), row, series, attributes
            )
    return None


def _bare_year(header: Cell) -> Cell:
    """`Unitary charge 2027-28` and `2027년 정부지급금` without the name of the payment."""
    if not isinstance(header, str) or len(header) > 80 or not _PAYMENT.search(header):
        return header
    rest = " ".join(_PAYMENT.sub("", text_of(header), count=1).split())
    return rest if read_period(rest) else header


def _check_single_years(sheet: Sheet, row: int, years: list[int], names: int) -> None:
    """The 이후 of `2030 이후` may stand in brackets, or in a second row of headers."""
    has_second = sheet.text(row + 1, names) in ("", sheet.text(row, names))
    for column in range(max(names + 1, years[0] - 1), years[-1] + 2):
        texts = [sheet.text(at, column) for at in range(row, row + 1 + has_second)]
        text = " ".join(dict.fromkeys(filter(None, texts)))
        if _OPEN_ENDED.search(text) and not speaks_of_summary(text) and not _FACT.fullmatch(name_of(text)):
            raise sheet.refusal("file", row, column, _SEVERAL_YEARS, text=show(text))


def _without(turned: Sheet, facts: set[int], header: int) -> Sheet:
    """With nothing under these headers, whose figures would otherwise be taken for a year's."""
    rows = [cells[: header + 1] if at in facts else cells for at, cells in enumerate(turned.rows)]
    return replace(turned, rows=rows) if facts else turned
