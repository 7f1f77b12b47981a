"""Reads CSV and its relatives, in whichever encoding and with whichever separator they were saved."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress

from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.files.grid import Cell, Sheet, check_extent, most_cells, too_large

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
_END = "\x01"  # no decoded text holds it
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_delimited(raw: bytes, limits: Limits) -> Sheet:
    text, encoding = _decoded(raw)
    if re.match(r'\s*(<[!?a-zA-Z]|\{\s*["}])', text) and re.search(r"</\w+>|\}\s*$", text):
        raise InputError("file", "holds JSON, HTML or XML, and no table. Save the table as CSV or XLSX.")
    if declared := re.match(r'"?sep=([\t;|,])"?[\t;|,]*(?=[\r\n])', text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text[:_SAMPLE_LENGTH])
    # Excel saves a line of bare separators for each row that was ever formatted.
    tail = re.compile(r"[\r\n]").search(text, len(text.rstrip(f"{separator} \r\n")))
    text = text[: tail.start()] if tail else text
    # Counted before any cell is made. Commas inside quoted numbers count too, hence the margin.
    if text.count(separator) > 2 * most_cells(limits):
        raise too_large(f"has {text.count(separator):,} separators", limits)
    return Sheet(None, _lines(text, separator, limits), encoding, separator)


def _lines(text: str, separator: str, limits: Limits) -> list[list[Cell]]:
    """A quotation mark left open would swallow the rows after it, and with them the mark of the end."""
    lines: list[list[Cell]] = []
    width, file = 1, io.StringIO(f"{text}\n{_END}", newline=None)
    with suppress(csv.Error):
        for cells in csv.reader(file, delimiter=separator, skipinitialspace=True):
            if cells == [_END]:
                return lines
            if cells and cells[-1].endswith(_END):
                break
            width = max(width, len(cells))
            check_extent(len(lines) + 1, width, limits)
            lines.append([cell.strip() for cell in cells])
    raise InputError("file", f"has a cell in row {len(lines) + 1} that never ends. Close its quotation mark.")


def _decoded(raw: bytes) -> tuple[str, str]:
    """CP949 is what Korean Windows saves, and CP1252 what Western Windows does. Digits are alike in all."""
    encodings = [name for mark, name in _MARKED.items() if raw.startswith(mark)][:1]
    if not encodings and b"\0" in raw[:1000]:
        encodings = ["utf-16-le" if raw[1:1000:2].count(0) > raw[:1000:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp949", "cp1252"]:
        with suppress(UnicodeDecodeError):
            text = raw.decode(encoding).removeprefix("\ufeff").removesuffix("\x1a")
            if not _CONTROL.search(text) and not (encoding == "cp1252" and _UTF8_LETTER.search(raw)):
                return text, encoding
    loose = raw.decode((encodings or ["utf-8"])[0], "replace")
    row = 1 + re.split("[\ufffd\x00-\x08\x0e-\x1f]", loose, maxsplit=1)[0].count("\n")
    raise InputError(
        "file",
        f"is no workbook, and row {row} is not text in UTF-8, UTF-16 or CP949. Save it again as CSV or XLSX.",
    )


def _separator(sample: str) -> str:
    """The first that cuts about as many lines to one width as any other does."""
    scores = dict.fromkeys(_SEPARATORS, 0)
    for separator in scores:
        with suppress(csv.Error):
            rows = csv.reader(io.StringIO(sample, newline=None), delimiter=separator, skipinitialspace=True)
            scores[separator] = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
    best = max(scores.values())
    return next((separator for separator, score in scores.items() if 2 * score > best), ",")
