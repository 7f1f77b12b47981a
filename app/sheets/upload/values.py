"""Reads the cells of each line as its field's values: numbers under one decimal mark, dates and words."""

import re
from dataclasses import dataclass, field
from typing import Any

from app.schema.declaring.checkpoints import checkpoint
from app.schema.fields.shapes import has_type
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import NO_NUMBER, Amount, Broken, Cell, Percentage, loose_number, marks_of, text_of
from app.sheets.notation.dates import is_year_last, read_dates
from app.sheets.notation.numbers import Mark, is_dash, read_number, without_flag
from app.sheets.notation.units import Unit, agree, split_unit
from app.sheets.query.declared import is_numeric
from app.sheets.query.parameters import TRUTHS
from app.sheets.tables.labels import is_missing
from app.sheets.tables.log import UploadLog
from app.sheets.upload.statement_lines import NET, is_outflow
from app.sheets.upload.targets import Target
from app.sheets.upload.terms import Term

_EITHER_MARK = Refusal(
    "ambiguous_decimal_mark",
    "{cell} is {text}, where the mark could be for decimals or for thousands. Add decimal=point or decimal=comma.",
    '{cell}의 {text}에 쓰인 기호가 소수점인지 천 단위 구분인지 알 수 없습니다. "decimal=point"나 "decimal=comma"를 지정하십시오.',
)
_OTHER_MARK = Refusal(
    "mixed_decimal_marks",
    "{cell} is {text}, but the file is read with a decimal {mark}. Write every number alike, or set decimal.",
    '{cell}의 {text}은(는) {mark}을(를) 소수점으로 쓰는 다른 숫자와 표기가 다릅니다. 표기를 통일하거나 "decimal"을 지정하십시오.',
)
_CUT = Refusal(
    "number_cut_at_comma",
    "{cell} is {text}, like the end of a number cut at its comma. Put that number in quotes.",
    "{cell}의 {text}은(는) 쉼표에서 잘린 숫자의 뒷부분으로 보입니다. 그 숫자를 따옴표로 감싸십시오.",
)
_PERCENTAGE = Refusal(
    "cell_is_a_percentage",
    "{cell} is a percentage, but this field is an amount. Type the amount, or change the cell's format.",
    "{cell}은 백분율인데 이 항목은 금액입니다. 금액을 입력하거나 셀 서식을 바꾸십시오.",
)
_NO_DATE = Refusal(
    "cell_not_a_date",
    "{cell} is {text}, {fault}. Write it as 2026-03-31.",
    "{cell}의 {text}은(는) {fault}. 2026-03-31처럼 적으십시오.",
)
MIXED_UNITS = Refusal(
    "mixed_units",
    "{cell} is in {unit}, but {other} is in {other_unit}. Convert them to one unit.",
    "{cell}의 단위는 {unit}인데 {other}의 단위는 {other_unit}입니다. 한 단위로 환산해 올리십시오.",
)
_POINT_ASSUMED = Text(
    "The point in {text} ({cell}) was read as a decimal mark. If it groups thousands, add decimal=comma.",
    '{text}({cell})의 마침표를 소수점으로 읽었습니다. 천 단위 구분 기호라면 "decimal=comma"를 지정하십시오.',
)
_FLAGS = Text(
    "Flags such as p (provisional) were passed over: {count:,}.",
    "잠정치(p) 등의 표시 {count:,}개는 떼고 숫자만 읽었습니다.",
)
_THOUSANDS = re.compile(r"0[0-9]{2}(\.[0-9]*)?")
_MARKS: dict[Mark, Text] = {".": Text("point", "마침표"), ",": Text("comma", "쉼표")}


@dataclass(eq=False)
class Series:
    terms: list[Term]  # one, until lines are added up
    values: list[Any] = field(default_factory=list)  # one for each row; None where it is empty
    bare: list[int] = field(default_factory=list)  # the positions of numbers without their own %
    unit: Unit | None = None

    @property
    def target(self) -> Target:
        return self.terms[0].target

    @property
    def header(self) -> str:
        return self.terms[0].line.header

    @property
    def column(self) -> int:
        return self.terms[0].line.column

    @property
    def filled(self) -> list[int]:
        return [at for at, value in enumerate(self.values) if value is not None]

    def refusal(self, position: int, sort: Refusal, /, **facts: object) -> InputError:
        line = self.terms[0].line
        return line.sheet.refusal(self.target.path, line.rows[position], line.column, sort, **facts)


def decimal_mark(terms: list[Term], log: UploadLog) -> Mark:
    """The first cell that can be read in only one way decides. Any that disagrees is then refused."""
    unclear = None
    for term in terms:
        for at, row in enumerate(term.line.rows if is_numeric(term.target.item) else ()):
            if len(marks := marks_of(cell := term.line.sheet.at(row, term.line.column))) == 1:
                return marks[0]
            unclear = unclear or (marks and (term, at, str(cell)))
    if unclear:
        term, at, cell = unclear
        sheet = term.line.sheet
        if sheet.separator == ";":
            raise Series([term]).refusal(at, _EITHER_MARK, text=show(cell))
        if "," in cell:
            words = Text(
                "Commas were read as thousands separators.", "쉼표는 천 단위 구분 기호로 읽었습니다."
            )
            log.note(term.target.path, words)
        elif sheet.separator != ",":  # where commas part the cells, points mark decimals
            name = sheet.cell(term.line.rows[at], term.line.column)
            log.warn("decimal_assumed", _POINT_ASSUMED, text=text_of(cell), cell=name)
    return "."


def read_series(term: Term, mark: Mark, log: UploadLog, *, may_lack: bool) -> Series:
    """Where an observation `may_lack`, a word such as n/a is an empty cell."""
    checkpoint()
    target, line, series, dashes, flags = term.target, term.line, Series([term]), 0, 0
    cells = [line.sheet.at(row, line.column) for row in line.rows]
    dates = read_dates([text_of(cell) for cell in cells]) if target.is_date else []
    numeric, is_money = is_numeric(target.item), target.is_money
    if is_money and _triangles_are_minus(target, cells):
        cells = [cell.replace("▲", "-") if isinstance(cell, str) else cell for cell in cells]
        log.note(target.path, Text("▲ was read as a minus sign.", "▲는 음수 표시로 읽었습니다."))
    for at, cell in enumerate(cells):
        if isinstance(cell, Broken) and not (may_lack and cell.detail == "#N/A"):
            raise series.refusal(at, cell.refusal, detail=cell.detail)
        is_word = isinstance(cell, str) and not cell[-1:].isdigit()
        if isinstance(cell, Broken) or cell == "" or (is_word and may_lack and is_missing(str(cell))):
            series.values.append(None)
        elif is_word and is_dash(str(cell)):
            series.values.append(0.0 if is_money else None)  # as accounts write it
            dashes += is_money
        elif numeric:
            # After an amount, a bare b may be billions and a bare p pence.
            if is_word and not (is_money and str(cell)[-1].isalpha()):
                flagged, cell = cell, without_flag(str(cell))
                flags += cell != flagged
            series.values.append(_number(series, cell, at, mark, is_money))
        elif not dates:
            series.values.append(_word(target, cell if isinstance(cell, str) else text_of(cell)))
        elif day := dates[at]:
            series.values.append(day.isoformat())
        else:
            fault = Text("which is no date", "날짜가 아닙니다")
            if is_year_last(text_of(cell)):
                fault = Text(
                    "whose day and month could be either way round", "월과 일의 순서를 알 수 없습니다"
                )
            raise series.refusal(at, _NO_DATE, text=show(text_of(cell)), fault=fault)
    if dashes:
        log.note(target.path, Text("A dash was read as 0.", "'-'는 0으로 읽었습니다."))
    if flags:
        log.note(target.path, _FLAGS, count=flags)
    if mark == "," and series.bare:
        log.note(target.path, Text("Read with a decimal comma.", "쉼표를 소수점으로 읽었습니다."))
    return series


def _triangles_are_minus(target: Target, cells: list[Cell]) -> bool:
    """▲ is a rise in a quotation. It is a minus in a net flow whose gains have no mark, and on every one of some costs."""
    others = [cell for cell in cells if not (isinstance(cell, str) and cell.startswith("▲"))]
    if len(others) == len(cells):
        return False
    signs = {number > 0 for number in map(loose_number, others) if number}
    return signs == {True} if target.name == NET else is_outflow(target.name) and not signs


def _number(series: Series, cell: Cell, at: int, mark: Mark, is_money: bool) -> float:
    if isinstance(cell, float):
        value, percent = float(cell), isinstance(cell, Percentage)
        unit = cell.unit if isinstance(cell, Amount) and is_money else None
    else:
        digits, unit = split_unit(str(cell))
        if _THOUSANDS.fullmatch(digits):
            raise series.refusal(at, _CUT, text=show(cell))
        if (number := read_number(digits, mark)) is None:
            sort = _OTHER_MARK if read_number(digits, "." if mark == "," else ",") else NO_NUMBER
            raise series.refusal(at, sort, text=show(cell), mark=_MARKS[mark])
        value, percent = number.value, number.percent
    if unit and series.unit and not agree(unit, series.unit):
        other = Text("a cell before it", "앞선 셀")
        raise series.refusal(at, MIXED_UNITS, unit=unit.text, other=other, other_unit=series.unit.text)
    series.unit = unit or series.unit
    if percent and is_money:
        raise series.refusal(at, _PERCENTAGE)
    if not percent:
        series.bare.append(at)
    return value + 0.0


def _word(target: Target, text: str) -> object:
    if has_type(target.item, "boolean"):
        return TRUTHS.get(text.lower(), text)
    choice = text_of(text).lower().replace(" ", "_")
    return choice if choice in target.item.get("enum", ()) else text
