"""Reads the cells of each column as its field's values: numbers under one decimal mark, dates and words."""

import re
from dataclasses import dataclass, field
from typing import Any

from app.schema.fields.shapes import has_type
from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Broken, Cell, Percentage, Sheet, text_of
from app.sheets.notation.numbers import Mark, read_number
from app.sheets.notation.periods import read_date
from app.sheets.notation.units import Unit, split_unit
from app.sheets.query.declared import is_numeric
from app.sheets.query.parameters import TRUTHS
from app.sheets.upload.columns import Column
from app.sheets.upload.log import UploadLog

_DASHES = ("-", "–", "—", "―", "−", "－")
_THOUSANDS = re.compile(r"0[0-9]{2}(\.[0-9]*)?")
_MARKS: dict[Mark, str] = {".": "point", ",": "comma"}


@dataclass(eq=False)
class Series:
    column: Column
    values: list[Any] = field(default_factory=list)  # one for each line; None where it is empty
    bare: list[int] = field(default_factory=list)  # the positions of numbers without their own %
    unit: Unit | None = None


def decimal_mark(sheet: Sheet, columns: list[Column], lines: list[int], log: UploadLog) -> Mark:
    """The first cell that can be read in only one way decides. Any that disagrees is then refused."""
    doubtful = None
    for column in columns:
        for line in lines if is_numeric(column.target.item) else ():
            if isinstance(cell := sheet.at(line, column.place), str) and ("." in cell or "," in cell):
                marks = [mark for mark in _MARKS if read_number(split_unit(cell)[0], mark)]
                if len(marks) == 1:
                    return marks[0]
                doubtful = doubtful or (marks and (column, line, cell))
    if doubtful:
        column, line, cell = doubtful
        if sheet.separator == ";":
            cause = f"is {show(cell)}, where the mark could be for decimals or for thousands. Add decimal=point or decimal=comma."
            raise sheet.refusal(column.target.path, line, column.place, cause)
        if "," in cell:
            log.note(
                column.target.path,
                Text("Commas were read as thousands separators.", "쉼표는 천 단위 구분 기호로 읽었습니다."),
            )
        else:
            _doubt_point(sheet, column, line, log)
    return "."


def _doubt_point(sheet: Sheet, column: Column, line: int, log: UploadLog) -> None:
    """Where commas part the cells, points mark decimals. Elsewhere 55.323 may be a count in thousands."""
    if sheet.separator != ",":
        words = Text(
            "The point in {text} ({cell}) was read as a decimal mark. If it groups thousands, add decimal=comma.",
            "{text}({cell})의 마침표를 소수점으로 읽었습니다. 천 단위 구분 기호라면 decimal=comma를 지정하십시오.",
        )
        place = line, column.place
        log.warn("decimal_assumed", words, text=text_of(sheet.at(*place)), cell=sheet.cell(*place))


def read_series(sheet: Sheet, column: Column, lines: list[int], mark: Mark, log: UploadLog) -> Series:
    target, series, dashes = column.target, Series(column), 0
    for at, line in enumerate(lines):
        cell = sheet.at(line, column.place)
        try:
            if isinstance(cell, Broken):
                raise ValueError(cell.cause)
            if cell == "" or cell in _DASHES:
                zero = cell != "" and target.is_money  # as accounts write it
                series.values.append(0.0 if zero else None)
                dashes += zero
            elif is_numeric(target.item):
                series.values.append(_number(series, cell, at, mark))
            else:
                series.values.append(_word(series, cell if isinstance(cell, str) else text_of(cell)))
        except ValueError as error:
            raise sheet.refusal(target.path, line, column.place, str(error)) from None
    if dashes:
        log.note(target.path, Text("A dash was read as 0.", "'-'는 0으로 읽었습니다."))
    if mark == "," and series.bare:
        log.note(target.path, Text("Read with a decimal comma.", "쉼표를 소수점으로 읽었습니다."))
    return series


def _number(series: Series, cell: Cell, at: int, mark: Mark) -> float:
    if isinstance(cell, float):
        value, percent = float(cell), isinstance(cell, Percentage)
    else:
        digits, unit = split_unit(str(cell))
        if _THOUSANDS.fullmatch(digits):
            raise ValueError(
                f"is {show(cell)}, like the end of a number cut at its comma. Put that number in quotes."
            )
        if (number := read_number(digits, mark)) is None:
            if read_number(digits, "." if mark == "," else ","):
                raise ValueError(
                    f"is {show(cell)}, but the file is read with a decimal {_MARKS[mark]}. Write every number alike, or set decimal."
                )
            raise ValueError(f"is {show(cell)}, which is not a number. Type the value.")
        if unit and series.unit and unit.meaning != series.unit.meaning:
            raise ValueError(
                f"is in {unit.text}, but a cell before it is in {series.unit.text}. Convert them to one unit."
            )
        value, percent, series.unit = number.value, number.percent, unit or series.unit
    if percent and series.column.target.is_money:
        raise ValueError(
            "is a percentage, but this field is an amount. Type the amount, or change the cell's format."
        )
    if not percent:
        series.bare.append(at)
    return value + 0.0


def _word(series: Series, text: str) -> object:
    item = series.column.target.item
    if series.column.target.is_date:
        if day := read_date(text_of(text)):
            return day.isoformat()
        raise ValueError(f"is {show(text)}, which is no date with its year first. Write it as 2026-03-31.")
    if has_type(item, "boolean"):
        return TRUTHS.get(text.lower(), text)
    choice = text.lower().replace(" ", "_")
    return choice if choice in item.get("enum", ()) else text
