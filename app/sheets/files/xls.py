"""Reads the binary workbooks of Excel 97 to 2003, with xlrd."""

import io
import struct
from collections import Counter
from datetime import date
from math import isfinite

import xlrd
import xlrd.compdoc

from app.schema.declaring.checkpoints import checkpoint
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.files.counting import RowCount, Tally
from app.sheets.files.grid import Broken, Cell, Sheet, check_extent
from app.sheets.files.number_formats import BUILT_IN, EPOCH, Meaning, meaning_of, shown_as
from app.sheets.files.workbooks import (
    DAMAGED,
    ERROR_CELL,
    UNCALCULATED,
    cell_text,
    chosen_sheets,
    indent_of,
    spread_merged,
)

_DAMAGE = (
    *(xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, AssertionError, AttributeError),
    *(ArithmeticError, LookupError, RuntimeError, TypeError, ValueError),
)
# A record's type and length, and the row of one that is a cell's ([MS-XLS] 2.1.4).
_RECORD = struct.Struct("<HHH")
_NUMBER, _RK, _MULRK, _FORMULA, _LABEL_SST, _EOF = 0x203, 0x27E, 0xBD, 0x06, 0xFD, 0x0A
_LARGE = 140_000  # bytes: less is read as soon as it is counted


def read_xls(raw: bytes, limits: Limits, only: str | None = None, longest: str | None = None) -> list[Sheet]:
    """Every worksheet, or the one so named."""
    try:
        with xlrd.open_workbook(
            file_contents=raw, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        ) as book:
            styles = [(_meaning(book, xf.format_key), xf.alignment.indent_level) for xf in book.xf_list]
            epoch = date(1904, 1, 1) if book.datemode else EPOCH
            sheets, spent = [], 0
            # A program such as xlwt signs no name, and saves every formula's result as empty text.
            empty: Cell = Broken(UNCALCULATED) if book.user_name in ("", "None") else ""
            names, tally = chosen_sheets(book.sheet_names(), only), Tally(limits, longest)
            for name in names if len(raw) > _LARGE else ():
                tally.count(_row_counts(book, name), is_only_sheet=len(names) == 1)
            for name in names:
                checkpoint()
                source = book.sheet_by_name(name)
                height, width = _extent(source)
                check_extent(height, width, limits, sheet=name, spent=spent)
                spent += max(height * width, source.nrows)
                sheets.append(_sheet(source, styles, epoch, empty))
                book.unload_sheet(name)
            return sheets
    except _DAMAGE:  # xlrd meets damage with whatever its parsing happens to raise
        raise InputError("file", DAMAGED()) from None


def _row_counts(book: xlrd.Book, name: str) -> list[RowCount]:
    """From the heads of a sheet's records. xlrd reads a sheet only whole, and does not publish where it starts."""
    checkpoint()
    stream, at = book.mem, book._sh_abs_posn[book.sheet_names().index(name)]
    figures, worded, last = Counter[int](), Counter[int](), len(stream) - _RECORD.size
    while at <= last:
        sort, length, row = _RECORD.unpack_from(stream, at)
        if sort in (_RK, _NUMBER) or (sort == _FORMULA and stream[at + 16 : at + 18] != b"\xff\xff"):
            figures[row] += 1
        elif sort == _MULRK:
            figures[row] += length // 6 - 1
        elif sort in (_LABEL_SST, _FORMULA):
            worded[row] += 1
        elif sort == _EOF:
            break
        at += 4 + length
    return [(figures[row], worded[row]) for row in range(max(figures, default=0) + 1)]


def _meaning(book: xlrd.Book, key: int) -> Meaning:
    code = book.format_map[key].format_str if key in book.format_map else None
    return BUILT_IN.get(key) or meaning_of((code or "")[:255])


def _extent(source: xlrd.sheet.Sheet) -> tuple[int, int]:
    """Up to the farthest value. xlrd counts cells that are only formatted, too."""
    blank = bytes([xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK])
    widths = [len(bytes(source.row_types(row)).rstrip(blank)) for row in range(source.nrows)]
    return max((row + 1 for row, width in enumerate(widths) if width), default=0), max(widths, default=0)


def _sheet(source: xlrd.sheet.Sheet, styles: list[tuple[Meaning, int]], epoch: date, empty: Cell) -> Sheet:
    rows: list[list[Cell]] = []
    indents, (height, width) = {}, _extent(source)
    for row in range(height):
        cells: list[Cell] = [""] * width
        for column, own in enumerate(source.row(row)[:width]):
            style = own.xf_index or 0
            meaning, level = styles[style] if 0 <= style < len(styles) else ("plain", 0)
            cells[column] = _content(own, meaning, epoch, empty)
            if isinstance(own.value, str) and own.value and (indent := indent_of(own.value, level)):
                indents[row, column] = indent
        rows.append(cells)
    merges = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in source.merged_cells]
    spread_merged(rows, merges)
    return Sheet(
        source.name[:100],
        rows,
        hidden=bool(source.visibility),
        hidden_rows=frozenset(row for row, about in source.rowinfo_map.items() if about.hidden),
        hidden_columns=frozenset(column for column, about in source.colinfo_map.items() if about.hidden),
        indents=indents,
    )


def _content(cell: xlrd.sheet.Cell, meaning: Meaning, epoch: date, empty: Cell) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken(ERROR_CELL, xlrd.error_text_from_code.get(int(cell.value), "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
        return empty
    if isinstance(cell.value, str):
        return cell_text(cell.value)
    return shown_as(cell.value, meaning, epoch) if isfinite(cell.value) else str(cell.value)
