"""Reads a workbook's cells from its XML.

A library that gives only values will not do: an error cell and an uncalculated formula would look empty,
4.5% would look like 0.045, hidden rows would not show, and one far-away cell would fill the memory.
"""

import io
import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from math import isfinite
from xml.parsers import expat

from app.schema.declaring.checkpoints import checkpoint
from app.schema.fields.limits import Limits, over_limit
from app.schema.words.general_refusals import OVER_LIMIT
from app.schema.words.refusals import InputError
from app.schema.words.text import Text
from app.sheets.files.counting import RowCount, Tally
from app.sheets.files.grid import (
    COPY_THE_TABLE,
    Broken,
    Cell,
    Sheet,
    check_extent,
    column_number,
    most_cells,
    too_large,
)
from app.sheets.files.number_formats import BUILT_IN, EPOCH, Meaning, meaning_of, shown_as
from app.sheets.files.plain_rows import PLAIN_CELL, PLAIN_ROW, ROW_END, row_counts
from app.sheets.files.workbooks import (
    DAMAGED,
    ERROR_CELL,
    UNCALCULATED,
    Merge,
    cell_text,
    chosen_sheets,
    indent_of,
    spread_merged,
)

Attributes = dict[str, str]
Visit = Callable[[str, str, Attributes, str], None]  # an element's parent, name, attributes and text

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, expat.ExpatError, OSError, EOFError),
    *(ValueError, LookupError, OverflowError, RuntimeError),
)
_ELEMENTS_A_CELL = 4
_DEEPEST, _LONGEST_TAG, _LAST_COLUMN, _LONGEST_RUN = 64, 2**20, 16_384, 500
_LONG_SHEET, _LARGE_BOOK = 300_000, 8_000_000  # bytes of XML: less is read as soon as it is counted
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
# Hancom Cell wraps a style in a choice of two forms. The fallback is the one that any reader knows.
_WRAPPERS = ("AlternateContent", "Fallback")
_REFERENCE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})")
_UNCALCULATED = Broken(UNCALCULATED)
_column = cache(column_number)  # of three letters at most


def read_xlsx(raw: bytes, limits: Limits, only: str | None = None, longest: str | None = None) -> list[Sheet]:
    """Every worksheet, or the one so named."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            # zipfile never gives more of a part than its header declares.
            if (size := sum(part.file_size for part in archive.infolist())) > limits.max_unzipped_bytes:
                over = over_limit("max_unzipped_bytes", limits.max_unzipped_bytes)
                words = Text("unzips to {size:,} bytes", "압축을 풀면 {size:,}바이트").fill(size=size)
                raise InputError("file", OVER_LIMIT(size=words, over=over, mend=COPY_THE_TABLE))
            return _Workbook(archive, limits).sheets(only, longest)
    except _DAMAGE:
        raise InputError("file", DAMAGED()) from None


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, limits: Limits) -> None:
        self.archive, self.limits = archive, limits
        self.elements_left, self.cells = _ELEMENTS_A_CELL * most_cells(limits), 0
        self.members = {_part_name(name): name for name in archive.namelist()}
        main = dict(self._related("").values())["officeDocument"]
        self.parts, self.book = self._related(main), self._elements(main, "sheet", "workbookPr", "calcPr")
        settings = {key: value for _, name, own in self.book if name != "sheet" for key, value in own.items()}
        self.epoch = date(1904, 1, 1) if _is_set(settings, "date1904") else EPOCH
        self.may_be_uncalculated = (
            _is_set(settings, "fullCalcOnLoad")
            or settings.get("calcMode") == "manual"
            or not settings.keys() & {"calcId", "iterateCount"}  # the marks of Excel and of LibreOffice
        )
        paths = {sort: path for sort, path in self.parts.values() if _part_name(path) in self.members}
        self.strings = self._strings(paths["sharedStrings"]) if "sharedStrings" in paths else []
        self.styles = self._styles(paths["styles"]) if "styles" in paths else []
        # As a cell's attribute names them. A cell with none has the first.
        self.plain_styles = {str(at) for at, style in enumerate(self.styles) if style == ("plain", 0)}
        self.plain_styles |= {""} if "0" in self.plain_styles or not self.styles else set()

    def _spend(self, elements: int) -> None:
        self.elements_left -= elements
        if self.elements_left < 0:
            raise too_large(
                Text("holds too many cells, texts and formats", "너무 많은 셀·문자열·서식"), self.limits
            )

    def walk(self, path: str, visit: Visit, take_row: Callable[[int, str], None] | None = None) -> None:
        """Visits each element as it closes, keeping none. `take_row` gets plain rows whole, with their numbers."""
        opened: list[tuple[str, Attributes, list[str]]] = [("", {}, [])]

        def start(name: str, attributes: Attributes) -> None:
            self._spend(1)
            if len(opened) > _DEEPEST:
                raise ValueError("nested too deep")
            opened.append((name.rpartition(":")[2], attributes, []))

        def end(_: str) -> None:
            name, attributes, text = opened.pop()
            parent = opened[-1][0]
            if parent in _WRAPPERS:
                parent = next(tag for tag, _, _ in reversed(opened) if tag not in _WRAPPERS)
            visit(parent, name, attributes, "".join(text))

        def no_entities(*_: object) -> None:
            raise ValueError("a workbook has no DTD")

        def closes_a_row(piece: bytes) -> bool:
            """The parser says so, for in a comment the same bytes close nothing."""
            parser.Parse(piece[: -len(ROW_END)])
            was_open = opened[-1][0] == "row"
            parser.Parse(piece[-len(ROW_END) :])
            return was_open and piece.endswith(ROW_END) and opened[-1][0] == "sheetData"

        def feed(chunk: bytes) -> None:
            done, between_rows = 0, False
            for row in PLAIN_ROW.finditer(chunk) if take_row else ():
                if row.start() > done:
                    between_rows, done = closes_a_row(chunk[done : row.start()]), row.start()
                if take_row and between_rows:
                    xml, done = row[0].decode(), row.end()
                    self._spend(xml.count("<") - xml.count("</"))
                    take_row(int(row[1]) - 1, xml)
            parser.Parse(chunk[done:])

        parser = expat.ParserCreate()
        parser.buffer_text, parser.StartDoctypeDeclHandler = True, no_entities
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = lambda text: opened[-1][2].append(text)
        with self.archive.open(self.members[_part_name(path)]) as part:
            while chunk := part.read(_LONGEST_TAG):
                checkpoint()
                before = self.elements_left
                feed(chunk)
                if len(chunk) == _LONGEST_TAG and self.elements_left == before:
                    raise ValueError("one element fills the part")
            parser.Parse(b"", True)

    def _elements(self, path: str, *names: str) -> list[tuple[str, str, Attributes]]:
        found: list[tuple[str, str, Attributes]] = []
        self.walk(
            path, lambda parent, name, own, _: found.append((parent, name, own)) if name in names else None
        )
        return found

    def _related(self, path: str) -> dict[str, tuple[str, str]]:
        """The type and path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            own["Id"]: (
                posixpath.basename(own["Type"]),
                posixpath.normpath(posixpath.join("/", folder, own["Target"].replace("\\", "/")))[1:],
            )
            for _, _, own in links
        }

    def _strings(self, path: str) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []

        def visit(parent: str, name: str, _: Attributes, text: str) -> None:
            if name == "t" and parent != "rPh":  # rPh is a guide to pronunciation
                runs.append(text)
            elif name == "si":
                strings.append(_joined(runs))
                runs.clear()

        self.walk(path, visit)
        return strings

    def _styles(self, path: str) -> list[tuple[Meaning, int]]:
        """For each style, what its number format makes of a number, and its indent."""
        found = self._elements(path, "numFmt", "xf", "alignment")
        meanings = BUILT_IN | {
            int(own["numFmtId"]): meaning_of(own["formatCode"][:255])
            for parent, _, own in found
            if parent == "numFmts"
        }
        styles, indent = [], 0
        for parent, name, own in found:  # an alignment closes just before its style does
            if parent == "cellXfs":
                styles.append((meanings.get(int(own.get("numFmtId", 0)), "plain"), indent))
            indent = int(own.get("indent", 0)) if name == "alignment" else 0
        return styles

    def sheets(self, only: str | None, longest: str | None) -> list[Sheet]:
        listed = {}
        for own in [own for _, name, own in self.book if name == "sheet"]:
            kind, path = self.parts[{key.rpartition(":")[2]: value for key, value in own.items()}["id"]]
            if kind == "worksheet":
                listed[own["name"][:100]] = path, own.get("state", "visible") != "visible"
        names = chosen_sheets(list(listed), only)
        parts = [self.archive.getinfo(self.members[_part_name(listed[name][0])]) for name in names]
        if sum(part.file_size for part in parts) > (_LARGE_BOOK if parts[1:] else _LONG_SHEET):
            tally = Tally(self.limits, longest)
            for part in parts:
                tally.count(self._row_counts(part), is_only_sheet=len(parts) == 1)
        return [_Worksheet(self, name).read(*listed[name]) for name in names]

    def _row_counts(self, part: zipfile.ZipInfo) -> Iterator[RowCount]:
        with self.archive.open(part) as file:
            rest = b""
            while chunk := file.read(_LONGEST_TAG):
                checkpoint()
                yield from row_counts(xml := rest + chunk)
                rest = xml.rpartition(ROW_END)[2][-_LONGEST_TAG:]


def _part_name(path: str) -> str:
    """Excel minds neither the case of a part's name nor the way its slashes lean."""
    return path.replace("\\", "/").lstrip("/").lower()


def _is_set(attributes: Attributes, name: str) -> bool:
    return attributes.get(name) in ("1", "true")


def _joined(runs: list[str]) -> str:
    """With its leading spaces, which may be an indent."""
    text = "".join(runs)[:_LONGEST_RUN]
    return _ESCAPE.sub(_unescaped, text.replace("_x000D_", "")) if "_x" in text else text


def _unescaped(match: re.Match[str]) -> str:
    character = chr(int(match[1], 16))
    return character if character.isprintable() else " "


class _Worksheet:
    def __init__(self, book: _Workbook, name: str) -> None:
        self.book, self.name = book, name
        self.cells: dict[tuple[int, int], Cell] = {}
        self.open_row: list[tuple[int | None, int, Cell, int, bool]] = []  # with indent, and if a formula
        self.formulas: list[tuple[int, int]] = []
        self.merges: list[Merge] = []
        self.indents: dict[tuple[int, int], int] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_spans: list[range] = []
        self.row = self.column = self.height = self.width = 0
        self.value: str | None = None
        self.runs: list[str] = []
        self.has_formula = False

    def read(self, path: str, hidden: bool) -> Sheet:
        self.book.walk(path, self._visit, self._take_row)
        self._place_cells()
        self.book.cells += self.height * self.width
        # A program that writes formulas without calculating them saves 0 for each.
        if self.book.may_be_uncalculated and self._holds_placeholders():
            self.cells |= dict.fromkeys(self.formulas, _UNCALCULATED)
        rows: list[list[Cell]] = [[""] * self.width for _ in range(self.height)]
        for (row, column), cell in self.cells.items():
            rows[row][column] = cell
        spread_merged(rows, self.merges)
        columns = frozenset(
            c for span in self.hidden_spans[:_LAST_COLUMN] for c in span[: max(0, self.width - span.start)]
        )
        return Sheet(
            self.name,
            rows,
            hidden=hidden,
            hidden_rows=frozenset(self.hidden_rows),
            hidden_columns=columns,
            indents=self.indents,
        )

    def _holds_placeholders(self) -> bool:
        saved = [self.cells[position] for position in self.formulas]
        return all(cell == 0 or cell == _UNCALCULATED for cell in saved)

    def _visit(self, parent: str, name: str, own: Attributes, text: str) -> None:
        if name == "v":
            self.value = text
        elif name == "c":
            self._close_cell(own)
        elif name == "t" and parent != "rPh":
            self.runs.append(text)
        elif name == "f" and parent == "c":
            self.has_formula = True
        elif name == "row" and parent == "sheetData":
            self.row = int(own.get("r", self.row + 1)) - 1
            self._place_cells()
            if _is_set(own, "hidden"):
                self.hidden_rows.add(self.row)
            self.row, self.column = self.row + 1, 0
        elif name == "col" and _is_set(own, "hidden"):
            self.hidden_spans.append(range(int(own["min"]) - 1, int(own["max"])))
        elif name == "mergeCell":
            first, _, last = own["ref"].partition(":")
            self.merges.append((*_position(first), *_position(last or first)))

    def _take_row(self, row: int, xml: str) -> None:
        cells, plain, last = self.cells, self.book.plain_styles, -1
        for letters, style, sort, formula, value in PLAIN_CELL.findall(xml):
            column = _column(letters)
            if style in plain and sort == "inlineStr":
                cells[row, column] = cell_text(value)
            elif style in plain and sort != "s" and isfinite(number := float(value)):
                cells[row, column] = number
                if formula:
                    self.formulas.append((row, column))
            else:
                self.value, self.runs, self.has_formula = value, [value], bool(formula)
                self._keep(row, column, int(style or 0), sort or "n")
                continue
            last = column if column > last else last
        if last >= self.width or (last >= 0 and row >= self.height):
            self._reach(row, last)
        if self.open_row:
            self._place_cells()
        self.row, self.column = row + 1, 0

    def _close_cell(self, own: Attributes) -> None:
        row, column = _position(own["r"]) if "r" in own else (None, self.column)
        self._keep(row, column, int(own.get("s", 0)), own.get("t", "n"))

    def _keep(self, row: int | None, column: int, style: int, sort: str) -> None:
        meaning, level = self.book.styles[style] if 0 <= style < len(self.book.styles) else ("plain", 0)
        cell = self._content(sort, meaning)
        indent = indent_of(cell, level) if isinstance(cell, str) else 0
        if (cell := cell_text(cell) if isinstance(cell, str) else cell) != "":
            self.open_row.append((row, column, cell, indent, self.has_formula))
        self.column, self.value, self.runs, self.has_formula = column + 1, None, [], False

    def _place_cells(self) -> None:
        """A cell with no address stands in its row, whose number is known only as the row closes."""
        for own_row, column, cell, indent, has_formula in self.open_row:
            row = self.row if own_row is None else own_row
            if row < 0:
                raise ValueError("no such row")
            if row >= self.height or column >= self.width:
                self._reach(row, column)
            self.cells[row, column] = cell
            if indent:
                self.indents[row, column] = indent
            if has_formula:
                self.formulas.append((row, column))
        self.open_row.clear()

    def _reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        check_extent(self.height, self.width, self.book.limits, sheet=self.name, spent=self.book.cells)

    def _content(self, sort: str, meaning: Meaning) -> Cell:
        value = self.value
        if sort == "inlineStr":
            return _joined(self.runs)
        if not value:
            return _UNCALCULATED if self.has_formula and (value is None or sort != "str") else ""
        if sort == "e":
            return Broken(ERROR_CELL, value[:20])
        if sort != "n":
            texts = {"b": "TRUE" if value == "1" else "FALSE", "d": value[:10]}
            return self.book.strings[int(value)] if sort == "s" else texts.get(sort, _joined([value]))
        number = float(value)
        return shown_as(number, meaning, self.book.epoch) if isfinite(number) else value


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("no cell reference")
    return int(match[2]) - 1, column_number(match[1])
