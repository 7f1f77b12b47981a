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
from collections.abc import Callable
from datetime import date
from math import isfinite
from xml.parsers import expat

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.refusals import InputError, show
from app.sheets.files.grid import (
    Broken,
    Cell,
    Sheet,
    check_extent,
    column_number,
    letters,
    most_cells,
    too_large,
)
from app.sheets.files.number_formats import BUILT_IN, Meaning, meaning_of, shown_as

Attributes = dict[str, str]
Visit = Callable[[str, str, Attributes, str], None]  # an element's parent, name, attributes and text

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, expat.ExpatError, OSError, EOFError),
    *(ValueError, LookupError, OverflowError, RuntimeError),
)
_ELEMENTS_A_CELL = 4
_LONGEST_TEXT = 500  # past any field that takes text; one shared string may fill a million cells
_DEEPEST, _LONGEST_TAG, _MOST_SHEETS, _LAST_COLUMN = 64, 2**20, 1_000, 16_384
_REFERENCE = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})")
_UNCALCULATED = Broken("holds a formula with no saved value. Open the workbook, recalculate and save it.")


def read_xlsx(raw: bytes, limits: Limits, only: str | None = None) -> list[Sheet]:
    """Every worksheet, or the one so named."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            # zipfile never gives more of a part than its header declares.
            if (size := sum(part.file_size for part in archive.infolist())) > limits.max_unzipped_bytes:
                over = over_limit("max_unzipped_bytes", limits.max_unzipped_bytes)
                raise InputError("file", f"unzips to {size:,} bytes, {over}. Copy the table into a new file.")
            return _Workbook(archive, limits).sheets(only)
    except _DAMAGE:
        raise InputError(
            "file", "is damaged, or is no XLSX workbook. Save it again as XLSX or CSV."
        ) from None


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, limits: Limits) -> None:
        self.archive, self.limits = archive, limits
        self.elements_left, self.cells = _ELEMENTS_A_CELL * most_cells(limits), 0
        main = dict(self._related("").values())["officeDocument"]
        self.parts, self.book = self._related(main), self._elements(main, "sheet", "workbookPr", "calcPr")
        settings = {key: value for _, name, own in self.book if name != "sheet" for key, value in own.items()}
        self.epoch = date(1904, 1, 1) if _is_set(settings, "date1904") else date(1899, 12, 30)
        self.never_calculated = _is_set(settings, "fullCalcOnLoad")
        paths = dict(self.parts.values())
        self.strings = self._strings(paths["sharedStrings"]) if "sharedStrings" in paths else []
        self.formats = self._formats(paths["styles"]) if "styles" in paths else []

    def walk(self, path: str, visit: Visit) -> None:
        """Visits each element as it closes, keeping none."""
        opened: list[tuple[str, Attributes, list[str]]] = [("", {}, [])]

        def start(name: str, attributes: Attributes) -> None:
            self.elements_left -= 1
            if self.elements_left < 0:
                raise too_large("holds too many cells, texts and formats", self.limits)
            if len(opened) > _DEEPEST:
                raise ValueError("nested too deep")
            opened.append((name.rpartition(":")[2], attributes, []))

        def end(_: str) -> None:
            name, attributes, text = opened.pop()
            visit(opened[-1][0], name, attributes, "".join(text))

        def no_entities(*_: object) -> None:
            raise ValueError("a workbook has no DTD")

        parser = expat.ParserCreate()
        parser.buffer_text, parser.StartDoctypeDeclHandler = True, no_entities
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = lambda text: opened[-1][2].append(text)
        with self.archive.open(path) as part:
            while chunk := part.read(_LONGEST_TAG):
                before = self.elements_left
                parser.Parse(chunk)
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
                posixpath.normpath(posixpath.join("/", folder, own["Target"]))[1:],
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

    def _formats(self, path: str) -> list[Meaning]:
        """For each style, what its number format makes of a number."""
        found = self._elements(path, "numFmt", "xf")
        meanings = BUILT_IN | {
            int(own["numFmtId"]): meaning_of(own["formatCode"][:255])
            for parent, _, own in found
            if parent == "numFmts"
        }
        return [
            meanings.get(int(own.get("numFmtId", 0)), "plain")
            for parent, _, own in found
            if parent == "cellXfs"
        ]

    def sheets(self, only: str | None) -> list[Sheet]:
        listed = {}
        for own in [own for _, name, own in self.book if name == "sheet"]:
            kind, path = self.parts[{key.rpartition(":")[2]: value for key, value in own.items()}["id"]]
            if kind == "worksheet":
                listed[own["name"][:100]] = path, own.get("state", "visible") != "visible"
        if not 0 < len(listed) <= _MOST_SHEETS:
            raise InputError("file", f"has {len(listed):,} worksheets. Send from 1 to {_MOST_SHEETS:,}.")
        if only is not None and only not in listed:
            raise InputError(
                "sheet", f"is {show(only)}. Send one of {', '.join(show(x).en for x in list(listed)[:20])}."
            )
        return [_Worksheet(self, name).read(*listed[name]) for name in listed if only in (None, name)]


def _is_set(attributes: Attributes, name: str) -> bool:
    return attributes.get(name) in ("1", "true")


def _joined(runs: list[str]) -> str:
    return "".join(runs).replace("_x000D_", "").strip()[:_LONGEST_TEXT]


class _Worksheet:
    def __init__(self, book: _Workbook, name: str) -> None:
        self.book, self.name = book, name
        self.cells: dict[tuple[int, int], Cell] = {}
        self.formulas: list[tuple[int, int]] = []
        self.merges: list[tuple[int, int, int, int]] = []
        self.hidden_rows: set[int] = set()
        self.hidden_spans: list[range] = []
        self.row = self.column = self.height = self.width = 0
        self.value: str | None = None
        self.runs: list[str] = []
        self.has_formula = False

    def read(self, path: str, hidden: bool) -> Sheet:
        self.book.walk(path, self._visit)
        self.book.cells += self.height * self.width
        # A program that writes formulas without calculating them saves 0 for each.
        if self.book.never_calculated and all(self.cells.get(place) == 0 for place in self.formulas):
            self.cells |= dict.fromkeys(self.formulas, _UNCALCULATED)
        lines: list[list[Cell]] = [[""] * self.width for _ in range(self.height)]
        for (row, column), cell in self.cells.items():
            lines[row][column] = cell
        self._spread_merged(lines)
        columns = frozenset(
            c for span in self.hidden_spans[:_LAST_COLUMN] for c in span[: max(0, self.width - span.start)]
        )
        return Sheet(
            self.name, lines, hidden=hidden, hidden_lines=frozenset(self.hidden_rows), hidden_places=columns
        )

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
            if _is_set(own, "hidden"):
                self.hidden_rows.add(self.row)
            self.row, self.column = self.row + 1, 0
        elif name == "col" and _is_set(own, "hidden"):
            self.hidden_spans.append(range(int(own["min"]) - 1, int(own["max"])))
        elif name == "mergeCell":
            first, _, last = own["ref"].partition(":")
            self.merges.append((*_position(first), *_position(last or first)))

    def _close_cell(self, own: Attributes) -> None:
        row, column = _position(own["r"]) if "r" in own else (self.row, self.column)
        if (cell := self._content(own)) != "":
            if row >= self.height or column >= self.width:
                self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
                check_extent(
                    self.height, self.width, self.book.limits, sheet=self.name, spent=self.book.cells
                )
            self.cells[row, column] = cell
            if self.has_formula:
                self.formulas.append((row, column))
        self.column, self.value, self.runs, self.has_formula = column + 1, None, [], False

    def _content(self, own: Attributes) -> Cell:
        sort, value = own.get("t", "n"), self.value
        if sort == "inlineStr":
            return _joined(self.runs)
        if not value:
            return _UNCALCULATED if self.has_formula and (value is None or sort != "str") else ""
        if sort == "e":
            return Broken(f"holds the error {value[:20]}. Mend its formula, or type the value.")
        if sort != "n":
            texts = {"b": "TRUE" if value == "1" else "FALSE", "d": value[:10]}
            return self.book.strings[int(value)] if sort == "s" else texts.get(sort, _joined([value]))
        number, style = float(value), int(own.get("s", 0))
        meaning = self.book.formats[style] if 0 <= style < len(self.book.formats) else "plain"
        return shown_as(number, meaning, self.book.epoch) if isfinite(number) else value

    def _spread_merged(self, lines: list[list[Cell]]) -> None:
        """Merged words label every cell under them. A merged number cannot be shared out."""
        room = self.height * self.width
        for top, left, bottom, right in self.merges:
            if (cell := self.cells.get((top, left))) is None:
                continue
            rows, columns = range(top, min(bottom + 1, self.height)), range(left, min(right + 1, self.width))
            if (room := room - len(rows) * len(columns)) < 0:
                raise ValueError("merged ranges overlap")
            spread = cell
            if not isinstance(cell, str) or re.fullmatch(r"[\d\s.,%()△-]+", cell):
                spread = Broken(f"is merged with {letters(left)}{top + 1}. Unmerge them, and fill each cell.")
            for row in rows:
                lines[row][columns.start : columns.stop] = [spread] * len(columns)
            lines[top][left] = cell


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("no cell reference")
    return int(match[2]) - 1, column_number(match[1])
