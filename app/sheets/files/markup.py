"""Reads what public sites serve as .xls: a web page of tables, or the XML workbook of Excel 2003."""

import re
from dataclasses import dataclass, field
from math import isfinite
from xml.parsers import expat

from lxml import etree

from app.schema.declaring.checkpoints import checkpoint
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.files.grid import Broken, Cell, Sheet, check_extent
from app.sheets.files.number_formats import EPOCH, Meaning, meaning_of, shown_as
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

_CHUNK, _WIDEST = 2**15, 256
_DEEPEST = 200  # the parser searches every open element for each closing tag
_UNSEEN = ("script", "style", "title", "xml", "sup", "select", "button")  # a sup is a footnote's mark
_BLOCKS = ("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_NOT_SHOWN = re.compile(r"display\s*:\s*none", re.IGNORECASE)


@dataclass
class _Grid:
    """Cells that come in reading order, and may span rows and columns."""

    limits: Limits
    spent: int = 0  # cells in earlier sheets
    row: int = -1
    column: int = 0
    height: int = 0
    width: int = 0
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)  # by column, the last row that a span reaches
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def start_row(self, row: int, *, hidden: bool = False) -> None:
        self.row, self.column = row, 0
        if hidden:
            self.hidden_rows.add(row)

    def add(self, cell: Cell, down: int = 1, across: int = 1, level: int = 0) -> None:
        while self.covered.get(self.column, -1) >= self.row >= 0:
            self.column += 1
        row, column = self.row, self.column
        if min(row, column, down - 1, across - 1) < 0:
            raise ValueError("no such cell")
        self.column += across
        self.height, self.width = max(self.height, row + 1), max(self.width, self.column)
        check_extent(self.height, self.width, self.limits, spent=self.spent)
        if down > 1 or across > 1:
            self.merges.append((row, column, row + down - 1, column + across - 1))
            self.covered |= dict.fromkeys(range(column, self.column), row + down - 1)
        if isinstance(cell, str) and cell.strip() and (indent := indent_of(cell, level)):
            self.indents[row, column] = indent
        self.cells[row, column] = cell_text(cell) if isinstance(cell, str) else cell

    def sheet(self, name: str | None, encoding: str, *, hidden: bool = False) -> Sheet:
        rows = [[self.cells.get((row, at), "") for at in range(self.width)] for row in range(self.height)]
        spread_merged(rows, self.merges)
        return Sheet(
            name,
            rows,
            encoding,
            hidden=hidden,
            hidden_rows=frozenset(self.hidden_rows),
            hidden_columns=frozenset(self.hidden_columns),
            indents=self.indents,
        )


def is_xml_workbook(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(re.search(r"<(\w{1,9}:)?Workbook\s", text[:2000]))


def is_web_table(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(re.search(r"<t[dh][\s>]", text, re.IGNORECASE))


def read_web_page(text: str, encoding: str, limits: Limits) -> Sheet:
    """Its tables and the words between them, one under another, as Excel opens it."""
    page = _Page(_Grid(limits))
    parser = etree.HTMLParser(target=page, encoding="utf-8", no_network=True)
    try:
        for at in range(0, len(text), _CHUNK):
            checkpoint()
            parser.feed(text[at : at + _CHUNK].encode())
        parser.close()
        return page.grid.sheet(None, encoding)
    except (etree.LxmlError, ValueError):
        raise InputError("file", DAMAGED()) from None


class _Page:
    """What lxml's parser calls as it meets each tag. It closes those that the page leaves open."""

    def __init__(self, grid: _Grid) -> None:
        self.grid = grid
        self.runs: list[str] = []
        self.cell: Attributes | None = None
        self.unseen = 0  # how deep inside an element that shows nothing
        self.depth, self.in_row = 0, False

    def start(self, tag: str, own: Attributes) -> None:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise ValueError("nested too deep")
        hidden = "hidden" in own or bool(_NOT_SHOWN.search(own.get("style", "")))
        if self.unseen or tag in _UNSEEN or (hidden and tag not in ("tr", "td", "th")):
            self.unseen += 1
        elif tag in ("table", "tr", "td", "th"):
            self._flush()
            if tag == "table":
                self.grid.covered.clear()
            elif tag == "tr" or not self.in_row:
                self.grid.start_row(self.grid.row + 1, hidden=hidden)
            self.in_row, self.cell = tag != "table", own if tag in ("td", "th") else None
        elif tag in _BLOCKS:
            self._break()

    def end(self, tag: str) -> None:
        self.depth -= 1
        if self.unseen:
            self.unseen -= 1
        elif tag in ("table", "tr", "td", "th"):
            self._flush()
            self.in_row &= tag in ("td", "th")
            if tag == "table":
                self.grid.covered.clear()
        elif tag in _BLOCKS:
            self._break()

    def data(self, text: str) -> None:
        if not self.unseen:
            self.runs.append(text)

    def close(self) -> None:
        self._flush()

    def _break(self) -> None:
        if self.cell is None:
            self._flush()
        else:
            self.runs.append(" ")

    def _flush(self) -> None:
        # Only spaces that do not break are shown, and so only they are an indent.
        text = re.sub(r"[ \t\r\n]+", " ", "".join(self.runs)).strip(" ")
        if self.cell is not None:
            self.grid.add(text, _span(self.cell, "rowspan"), _span(self.cell, "colspan"))
        elif text.strip() and not self.in_row:
            self.grid.start_row(self.grid.row + 1)
            self.grid.add(text)
        self.runs, self.cell = [], None


def _span(own: Attributes, name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", own.get(name, ""))
    return max(1, int(digits[1])) if digits else 1


def read_xml_workbook(text: str, encoding: str, limits: Limits, only: str | None) -> list[Sheet]:
    """Every worksheet, or the one so named."""

    def no_entities(*_: object) -> None:
        raise ValueError("a workbook has no DTD")

    book, parser, text = _XmlWorkbook(limits), expat.ParserCreate("utf-8"), text.lstrip()
    parser.StartElementHandler, parser.EndElementHandler = book.start, book.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = book.data, no_entities
    try:
        for at in range(0, len(text), _CHUNK):
            checkpoint()
            parser.Parse(text[at : at + _CHUNK].encode())
        parser.Parse(b"", True)
        names = chosen_sheets(list(book.grids), only)
        return [book.grids[name].sheet(name, encoding, hidden=name in book.hidden) for name in names]
    except (expat.ExpatError, ValueError, LookupError):
        raise InputError("file", DAMAGED()) from None


def _index(own: Attributes, following: int) -> int:
    """A row or a cell may skip ahead, but not go back over others."""
    if (index := int(own.get("Index", following + 1)) - 1) < following:
        raise ValueError("out of order")
    return index


class _XmlWorkbook:
    def __init__(self, limits: Limits) -> None:
        self.grid, self.name, self.style, self.columns = _Grid(limits), "", "", 0
        self.grids: dict[str, _Grid] = {}
        self.hidden: set[str] = set()
        self.meanings: dict[str, Meaning] = {}
        self.levels: dict[str, int] = {}
        self.cell: Attributes = {}
        self.runs: list[str] = []
        self.content: Cell | None = None
        self.sort = ""

    def start(self, name: str, attributes: Attributes) -> None:
        tag, grid = name.rpartition(":")[2], self.grid
        own = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if tag == "Cell":
            self.cell, self.content = own, None
        elif tag in ("Data", "Visible"):
            self.runs, self.sort = [], own.get("Type", "")  # a comment's Data has no type
        elif tag == "Row":
            grid.start_row(_index(own, grid.row + 1), hidden=own.get("Hidden") == "1")
        elif tag == "Column":
            first = _index(own, self.columns)
            self.columns = first + 1 + abs(int(own.get("Span", 0)))
            grid.hidden_columns.update(
                range(first, min(self.columns, _WIDEST)) if own.get("Hidden") == "1" else ()
            )
        elif tag == "Worksheet":
            self.name, self.columns = own["Name"][:100], 0
            self.grids[self.name] = self.grid = _Grid(grid.limits, grid.spent + grid.height * grid.width)
        elif tag == "Style":
            self.style = own.get("ID", "")
        elif tag == "NumberFormat":
            code = own.get("Format", "")[:255]
            is_named = code.replace(" ", "").replace("/", "").isalpha()  # as Fixed and Standard are
            self.meanings[self.style] = "percent" if code == "Percent" else meaning_of(code * (not is_named))
        elif tag == "Alignment":
            self.levels[self.style] = int(own.get("Indent", 0))

    def data(self, text: str) -> None:
        self.runs.append(text)

    def end(self, name: str) -> None:
        tag, own = name.rpartition(":")[2], self.cell
        if tag == "Data" and self.sort:
            self.content = self._content("".join(self.runs))
        elif tag == "Visible" and "Hidden" in "".join(self.runs):
            self.hidden.add(self.name)
        elif tag == "Cell":
            self.grid.column = _index(own, self.grid.column)
            empty = Broken(UNCALCULATED) if "Formula" in own else ""
            self.grid.add(
                empty if self.content is None else self.content,
                1 + int(own.get("MergeDown", 0)),
                1 + int(own.get("MergeAcross", 0)),
                self.levels.get(own.get("StyleID", ""), 0),
            )

    def _content(self, text: str) -> Cell:
        if self.sort == "Error":
            return Broken(ERROR_CELL, text[:20])
        if self.sort == "Boolean":
            return "TRUE" if text == "1" else "FALSE"
        if self.sort == "Number" and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?", text):
            meaning = self.meanings.get(self.cell.get("StyleID", ""), "plain")
            return shown_as(float(text), meaning, EPOCH) if isfinite(float(text)) else text
        return text[:10] if self.sort == "DateTime" else text
