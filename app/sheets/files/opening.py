"""Opens an uploaded file by what it holds, whatever its name or media type."""

import re
from dataclasses import replace

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.refusals import InputError, show
from app.sheets.files.delimited import read_delimited
from app.sheets.files.grid import Cell, Sheet, column_number
from app.sheets.files.xlsx import read_xlsx

_RANGE = re.compile(r"(.*)!([A-Z]{1,3})([1-9][0-9]{0,6}):([A-Z]{1,3})([1-9][0-9]{0,6})")


def open_file(raw: bytes, limits: Limits, asked: str | None) -> tuple[list[Sheet], list[Sheet]]:
    """The sheets whole, and those to search. `asked` is a sheet's name, `Name!A1:C31` or `!A1:C31`."""
    if len(raw) > limits.max_body_bytes:
        raise InputError(
            "file", f"is {over_limit('max_body_bytes', limits.max_body_bytes)} in bytes. Send less."
        )
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "file", "is an old .xls workbook, or has a password. Save it as XLSX or CSV, with none."
        )
    area = _RANGE.fullmatch(asked or "")
    name = (area[1].strip("'") if area else asked) or None
    if raw.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        sheets = read_xlsx(raw, limits, name)
    elif name:
        raise InputError(
            "sheet",
            f"is {show(asked)}, but a CSV file has no sheets. Remove it, or give a range such as !A1:C31.",
        )
    else:
        sheets = [read_delimited(raw, limits)]
    if not area:
        return sheets, sheets
    rows = range(int(area[3]) - 1, int(area[5]))
    return sheets, [
        _cropped(sheet, rows, column_number(area[2]), column_number(area[4]) + 1) for sheet in sheets
    ]


def _cropped(sheet: Sheet, rows: range, left: int, right: int) -> Sheet:
    """Cells keep their places, so that messages name them as the user sees them."""
    blank: list[Cell] = [""] * left
    kept = enumerate(sheet.lines[: rows.stop])
    return replace(
        sheet, lines=[blank[: len(cells)] + cells[left:right] if row in rows else [] for row, cells in kept]
    )
