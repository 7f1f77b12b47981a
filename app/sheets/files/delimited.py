"""Reads CSV and its relatives, in whichever encoding and with whichever separator they were saved."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError, Refusal
from app.schema.words.text import Text
from app.sheets.files.counting import FEW_ROWS, RowCount, Tally
from app.sheets.files.grid import Cell, Sheet, check_extent, most_cells, too_large
from app.sheets.files.workbooks import indent_of

_NO_TABLE = Refusal(
    "markup_in_place_of_table",
    "holds JSON, HTML or XML, and no table. Save the table as CSV or XLSX.",
    "{field}의 내용이 표가 아니라 JSON, HTML 또는 XML입니다. 표를 CSV나 XLSX로 저장해 올리십시오.",
)
_OPEN_QUOTE = Refusal(
    "open_quotation_mark",
    "has a cell in row {row} that never ends. Close its quotation mark.",
    "{field}의 {row}행에 닫히지 않은 따옴표가 있습니다. 따옴표를 닫으십시오.",
)
_NOT_TEXT = Refusal(
    "unknown_encoding",
    "is no workbook, and row {row} is not text in UTF-8, UTF-16 or CP949. Save it again as CSV or XLSX.",
    "{field}이(가) 엑셀 파일이 아니며 {row}행을 UTF-8, UTF-16, CP949 문자로 읽을 수 없습니다. CSV나 XLSX로 다시 저장하십시오.",
)
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SEPARATORS = "\t;|,"  # the comma last, for it also stands inside numbers
_SAMPLE_LENGTH = 100_000
_UTF8_LETTER = re.compile(rb"[\xc2-\xd3][\x80-\xbf]|[\xe1-\xed][\x80-\xbf]{2}")  # then it is damaged UTF-8
_LETTER = re.compile(r"[^-+0-9.,%:/() eE]")
_END = "\x01"  # no decoded text holds it
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_delimited(text: str, encoding: str, limits: Limits, longest: str | None = None) -> Sheet:
    if re.match(r'\s*(<[!?a-zA-Z]|\{\s*["}])', text) and re.search(r"</\w+>|\}\s*$", text):
        raise InputError("file", _NO_TABLE())
    if declared := re.match(r'"?sep=([\t;|,])"?[\t;|,]*(?=[\r\n])', text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text[:_SAMPLE_LENGTH])
    # Excel saves a line of bare separators for each row that was ever formatted.
    tail = re.compile(r"[\r\n]").search(text, len(text.rstrip(f"{separator} \r\n")))
    text = text[: tail.start()] if tail else text
    # Counted before any cell is made. Commas inside quoted numbers count too, hence the margin.
    if text.count(separator) > 2 * most_cells(limits):
        size = Text("has {count:,} separators", "구분 기호 {count:,}개").fill(count=text.count(separator))
        raise too_large(size, limits)
    if max(text.count("\n"), text.count("\r")) > FEW_ROWS:
        with suppress(csv.Error):  # reading names its row
            Tally(limits, longest).count(_counts(text, separator, limits), is_only_sheet=True)
    rows, indents = _rows(text, separator, limits)
    return Sheet(None, rows, encoding, separator, indents=indents)


def _counts(text: str, separator: str, limits: Limits) -> Iterator[RowCount]:
    lines = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    for row, cells in enumerate(lines, start=1):
        if row % FEW_ROWS == 1:
            check_extent(row, len(cells) or 1, limits)
        filled = len(cells) - cells.count("")
        words = sum(1 for cell in cells if _LETTER.search(cell)) if _LETTER.search("".join(cells)) else 0
        yield filled - words, words


def _rows(text: str, separator: str, limits: Limits) -> tuple[list[list[Cell]], dict[tuple[int, int], int]]:
    """A quotation mark left open would swallow the rows after it, and with them the mark of the end."""
    rows: list[list[Cell]] = []
    indents: dict[tuple[int, int], int] = {}
    lines = list(islice(io.StringIO(f"{text}\n{_END}", newline=None), most_cells(limits)))
    width, first_line, reader = 1, 0, csv.reader(lines, delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        for cells in reader:
            if cells == [_END]:
                return rows, indents
            if cells and cells[-1].endswith(_END):
                break
            width = max(width, len(cells))
            check_extent(len(rows) + 1, width, limits)
            # The reader drops the spaces before a cell, and those before a row's label are its indent.
            if any(cells) and (indent := indent_of(lines[first_line].lstrip(separator).lstrip('"'))):
                indents[len(rows), next(at for at, cell in enumerate(cells) if cell)] = indent
            rows.append([cell.strip() for cell in cells])
            first_line = reader.line_num
    raise InputError("file", _OPEN_QUOTE(row=len(rows) + 1))


def decoded(raw: bytes) -> tuple[str, str]:
    """CP949 is what Korean Windows saves, and CP1252 what Western Windows does. Digits are alike in all."""
    encodings = [name for mark, name in _MARKED.items() if raw.startswith(mark)][:1]
    if not encodings and raw[:1000].count(0) > 1:
        encodings = ["utf-16-le" if raw[1:1000:2].count(0) > raw[:1000:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp949", "cp1252"]:
        with suppress(UnicodeDecodeError):
            text = raw.decode(encoding).removeprefix("\ufeff").removesuffix("\x1a")
            if not _CONTROL.search(text) and not (encoding == "cp1252" and _UTF8_LETTER.search(raw)):
                return text, encoding
    loose = raw.decode((encodings or ["utf-8"])[0], "replace")
    row = 1 + re.split("[\ufffd\x00-\x08\x0e-\x1f]", loose, maxsplit=1)[0].count("\n")
    raise InputError("file", _NOT_TEXT(row=row))


def _separator(sample: str) -> str:
    """The first that cuts about as many lines to one width as any other does."""
    scores = dict.fromkeys(_SEPARATORS, 0)
    for separator in scores:
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(sample, newline=None), delimiter=separator, skipinitialspace=True)
            scores[separator] = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
    best = max(scores.values())
    return next((separator for separator, score in scores.items() if 2 * score > best), ",")
