"""Opens an uploaded file by what it holds, whatever its name or media type."""

import re
from dataclasses import replace

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.general_refusals import OVER_LIMIT
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.delimited import decoded, read_delimited
from app.sheets.files.grid import COPY_THE_TABLE, Cell, Sheet, column_number
from app.sheets.files.markup import is_web_table, is_xml_workbook, read_web_page, read_xml_workbook
from app.sheets.files.xls import read_xls
from app.sheets.files.xlsx import read_xlsx

_NO_SHEETS = Refusal(
    "text_file_has_no_sheets",
    "is {value}, but a CSV or HTML file has no sheets. Remove it, or give a range such as !A1:C31.",
    '{field}에 {value}을(를) 입력했으나 CSV나 HTML 파일에는 시트가 없습니다. 지우거나 "!A1:C31"처럼 범위만 입력하십시오.',
)
_XLSX_MARKS, _XLS_MARK = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_RANGE = re.compile(r"(.*)!([A-Z]{1,3})([1-9][0-9]{0,6}):([A-Z]{1,3})([1-9][0-9]{0,6})")


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((*_XLSX_MARKS, _XLS_MARK))


def sheet_name(asked: str | None) -> str | None:
    """`asked` is a sheet's name, `Name!A1:C31` or `!A1:C31`."""
    area = _RANGE.fullmatch(asked or "")
    return (area[1].strip("'") if area else asked) or None


def open_file(
    raw: bytes, limits: Limits, asked: str | None = None, longest: str | None = None
) -> list[Sheet]:
    """Every sheet, or the one `asked` for. `longest` names the limit on the series that a sheet is read for."""
    only, longest = sheet_name(asked), None if _RANGE.fullmatch(asked or "") else longest
    if len(raw) > limits.max_body_bytes:
        size = Text("has {count:,} bytes", "{count:,}바이트").fill(count=len(raw))
        over = over_limit("max_body_bytes", limits.max_body_bytes)
        raise InputError("file", OVER_LIMIT(size=size, over=over, mend=COPY_THE_TABLE))
    if is_workbook(raw):
        return (read_xls if raw.startswith(_XLS_MARK) else read_xlsx)(raw, limits, only, longest)
    text, encoding = decoded(raw)
    if is_xml_workbook(text):
        return read_xml_workbook(text, encoding, limits, only)
    if only:
        raise InputError("sheet", _NO_SHEETS(value=show(only)))
    if is_web_table(text):
        return [read_web_page(text, encoding, limits)]
    return [read_delimited(text, encoding, limits, longest)]


def cropped(sheet: Sheet, asked: str | None) -> Sheet:
    """To the range in `asked`, if any. Cells stay where they are, so that messages name them rightly."""
    if not (area := _RANGE.fullmatch(asked or "")):
        return sheet
    top, left, right = int(area[3]) - 1, column_number(area[2]), column_number(area[4]) + 1
    blank: list[Cell] = [""] * left
    kept = enumerate(sheet.rows[: int(area[5])])
    return replace(
        sheet, rows=[blank[: len(cells)] + cells[left:right] if row >= top else [] for row, cells in kept]
    )
