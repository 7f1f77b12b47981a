"""A whole case as a formatted workbook. Numbers stay numbers, and text is never a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any

from app.reports.content.document import Document
from app.reports.content.grids import declared_cell
from app.reports.content.outline import Outline
from app.reports.content.tables import Table
from app.reports.content.values import Cell, column_decimals, table_decimals
from app.reports.content.widths import ems
from app.schema.declaring import report
from app.schema.words.text import Text
from app.sheets.downloads.safe_workbook import safe_workbook

_MOST_SHEETS = 40
_LONGEST_NAME = 28  # of the 31 letters that Excel allows, which leaves room for a number
_MOST_CELLS = 600_000  # in all the tables: each takes some 200 bytes until the file is closed
_SAMPLED_ROWS = 200  # to choose widths and decimals
_PROSE_WIDTH = 90
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": "#1f4e79"},
    "heading": {"bold": True, "font_size": 12, "font_color": "#1f4e79"},
    "answer": {"bold": True, "font_size": 12, "bg_color": "#f3f6f9", "text_wrap": True, "valign": "vcenter"},
    "prose": {"text_wrap": True, "align": "left"},
    "label": {"font_color": "#59636f"},
    "head": {
        "bold": True,
        "bg_color": "#1f4e79",
        "font_color": "white",
        "text_wrap": True,
        "align": "center",
        "valign": "vcenter",
    },
    "cell": {"indent": 1},
    "number": {"align": "right"},
}


def workbook_file(document: Document) -> bytes:
    file = io.BytesIO()
    with safe_workbook(file) as workbook:
        workbook.set_properties(
            {"title": document.title, "comments": f"pppval {document.case['engine_version']}"}
        )
        book = _Book(workbook, document)
        _summary(book.sheet(document.say("summary")), document)
        for section in document.report.sheets if document.report else ():
            _declared(book.sheet(section.title[document.language]), document, section)
        inputs = book.sheet(document.say("inputs"))
        inputs.facts(document.inputs)
        for table in document.inputs.tables:
            inputs.table(table, exact=True)
        _results(book, document)
        _method(book.sheet(document.say("method")), document)
    return file.getvalue()


def _summary(sheet: "_Sheet", document: Document) -> None:
    sheet.line(document.title, "title")
    sheet.line(document.kind.title[document.language], "label")
    sheet.pairs(document.heading)
    sheet.row += 1
    sheet.prose(document.headline, "answer")
    for lead, text in document.findings:
        sheet.prose(f"{lead}: {text}" if lead else text)
    if document.notices:
        sheet.heading(document.say("warnings"))
        sheet.pairs((notice.title, text) for notice in document.notices for text in notice.messages)
    if figures := document.figures():
        sheet.heading(document.say("figures"))
        sheet.pairs(figures)
    if notes := document.notes():
        sheet.heading(document.say("notes"))
    for note in notes:
        sheet.prose(note)


def _declared(sheet: "_Sheet", document: Document, section: report.Section) -> None:
    language = document.language
    sheet.cells.set_landscape()
    sheet.line(section.title[language], "title")
    if document.unit:
        sheet.line(document.say("amounts_in", unit=document.unit), "label")
    for part in section.parts:
        if isinstance(part, Text):
            sheet.line(document.sentence(part), "label")
        elif isinstance(part, report.Table):
            sheet.heading(report.in_language(part.title or "", language))
            rows = [[declared_cell(entry, language) for entry in row] for row in part.rows]
            sheet.grid(
                [report.in_language(title, language) for title in part.columns], rows, rows, exact=False
            )


def _results(book: "_Book", document: Document) -> None:
    outline = document.results
    if outline.facts:
        book.sheet(document.say("results")).facts(outline)
    for index, table in enumerate(sorted(outline.tables, key=lambda table: table.charted)):
        if index < _MOST_SHEETS:  # the last sheet takes the rest
            sheet = book.sheet(table.title[document.language])
        top = sheet.table(table, exact=False)
        if index == len(outline.tables) - 1 < _MOST_SHEETS or index < _MOST_SHEETS - 1:
            sheet.cells.freeze_panes(top + 1, 1)
            sheet.cells.repeat_rows(top)


def _method(sheet: "_Sheet", document: Document) -> None:
    sheet.heading(document.say("method"))
    sheet.pairs(document.method)
    if upload := document.upload:
        sheet.heading(document.say("upload"))
        sheet.pairs(upload.file)
        for titles, rows in upload.tables:
            sheet.row += 1
            sheet.grid(titles, rows, rows, exact=True)


def _sheet_name(title: str) -> str:
    """Tables of one list start alike, so a long title keeps its last two parts: whose table it is, and which."""
    plain = re.sub(r"[\[\]:*?/\\'\x00-\x1f\U00010000-\U0010ffff]", " ", title.replace("'", "’")).strip()
    if len(plain) > _LONGEST_NAME and len(parts := plain.split(" · ")) > 1:
        whose, which = parts[-2:] if len(parts) < 4 else (parts[-3], parts[-1])
        plain = f"{whose[: max(_LONGEST_NAME // 2 - 2, _LONGEST_NAME - 3 - len(which))].strip()} · {which}"
    return plain[:_LONGEST_NAME].strip() or "Sheet"


class _Book:
    def __init__(self, workbook: Any, document: Document) -> None:
        self._workbook, self.document = workbook, document
        self._formats: dict[tuple[str, str], Any] = {}
        self.cells_left = _MOST_CELLS
        self._names = {"history"}  # Excel keeps this name for itself

    def style(self, name: str, number: str = "General") -> Any:
        if (name, number) not in self._formats:
            font = "Malgun Gothic" if self.document.language == "ko" else "Calibri"
            own = {"font_name": font, "font_size": 10, "valign": "top", "num_format": number}
            self._formats[name, number] = self._workbook.add_format(own | _STYLES[name])
        return self._formats[name, number]

    def sheet(self, title: str) -> "_Sheet":
        stem = _sheet_name(title)
        names = (stem, *(f"{stem} {number}" for number in range(2, 100)))
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        cells = self._workbook.add_worksheet(name)
        cells.hide_gridlines(2)
        cells.set_paper(9)  # A4
        cells.fit_to_pages(1, 0)
        return _Sheet(self, cells)


class _Sheet:
    """Written from the top down."""

    def __init__(self, book: _Book, cells: Any) -> None:
        self._book, self.cells, self.row = book, cells, 0
        self._document, self._widths = book.document, dict[int, float]()

    def _text(self, column: int, text: str, style: str) -> None:
        self.cells.write_string(self.row, column, text, self._book.style(style))

    def _widen(self, column: int, text: str = "", least: float = 11) -> None:
        width = max(least, min(50, 1.8 * ems(text) + 2))
        if width > self._widths.get(column, 0):
            self._widths[column] = width
            self.cells.set_column(column, column, width)

    def _fit(self, text: str, width: float, line: float = 14.5) -> None:
        """Excel does not grow a row to fit what a file wraps in merged cells."""
        self.cells.set_row(self.row, min(400, line * ceil(1.95 * ems(text) / width or 1) + 3))

    def line(self, text: str, style: str) -> None:
        self._text(0, text, style)
        if style in ("title", "heading"):
            self.cells.set_row(self.row, 2 * _STYLES[style]["font_size"])
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += bool(self.row)
        self.line(text, "heading")

    def prose(self, text: str, style: str = "prose") -> None:
        self.cells.merge_range(self.row, 0, self.row, 1, "", self._book.style(style))
        self._fit(text, _PROSE_WIDTH - 10 * (style == "answer"), 20 if style == "answer" else 14.5)
        self.line(text, style)

    def pairs(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._widen(1, least=_PROSE_WIDTH - 20)
        for label, text in pairs:
            self._widen(0, label, least=20)
            self._text(1, text, "prose")
            self._fit(text, _PROSE_WIDTH - 20)
            self.line(label, "label")

    def _cell(self, column: int, cell: Cell, decimals: int, text_style: str = "cell") -> None:
        if cell.is_number:
            self.cells.write_number(
                self.row, column, cell.value, self._book.style("number", _number_format(cell, decimals))
            )
        elif cell.words or cell.value is not None:
            self._text(column, cell.text(self._document.language), text_style)

    def facts(self, outline: Outline) -> None:
        language, unit = self._document.language, self._document.unit
        self.heading(self._document.say("inputs" if outline.is_input else "results"))
        for group in dict.fromkeys(fact.group for fact in outline.facts):
            if group:
                self.heading(group[language])
            for fact in (fact for fact in outline.facts if fact.group == group):
                decimals = column_decimals(fact.cells, exact=outline.is_input)
                for column, (cell, count) in enumerate(zip(fact.cells, decimals, strict=True), start=1):
                    self._cell(column, cell, count, "number")
                    self._widen(column, cell.text(language, count))
                if unit and fact.cells[0].format == "money":
                    self._text(len(fact.cells) + 1, unit, "label")
                self._widen(0, fact.title[language])
                self.line(fact.title[language], "label")

    def table(self, table: Table, *, exact: bool) -> int:
        """Gives the row of its column titles."""
        language, unit, sample = self._document.language, self._document.unit, list(table.rows(_SAMPLED_ROWS))
        self.heading(table.title[language])
        if unit and any(cell.format == "money" for row in sample for cell in row):
            self.line(self._document.say("amounts_in", unit=unit), "label")
        if table.by_column:
            table = table.turned()
            sample = list(table.rows())
        if len(table.columns) > 7:
            self.cells.set_landscape()
        shown = min(table.length, max(10, self._book.cells_left // (len(table.columns) or 1)))
        self._book.cells_left -= shown * len(table.columns)
        if shown < table.length:
            rest = self._document.say("all_in_case" if exact else "all_in_csv")
            self.line(f"{self._document.say('cut', shown=shown, length=table.length)} {rest}", "label")
        top = self.row
        self.grid(
            [title[language] for title in table.columns.values()], table.rows(shown), sample, exact=exact
        )
        return top

    def grid(
        self, titles: Sequence[str], rows: Iterable[list[Cell]], sample: list[list[Cell]], *, exact: bool
    ) -> None:
        """Rows past the sample take the decimals of its last."""
        columns = [[row[column] for row in sample] for column in range(len(titles))]
        counts = table_decimals(columns, exact=exact)
        for column, title in enumerate(titles):
            for cell, count in zip(columns[column], counts[column], strict=True):
                self._widen(column, cell.text(self._document.language, count))
            self._widen(column, least=min(22, ems(title) + 6))
            self._text(column, title, "head")
        self.cells.set_row(self.row, 30)
        self.row += 1
        for index, row in enumerate(rows):
            for column, cell in enumerate(row):
                self._cell(column, cell, counts[column][min(index, len(sample) - 1)])
            self.row += 1


def _number_format(cell: Cell, decimals: int) -> str:
    if cell.format == "year" or (cell.format is None and isinstance(cell.value, int)):
        return "0"
    digits = (
        "0.000E+00" if cell.is_extreme(decimals) else "#,##0" + ("." + "0" * decimals if decimals else "")
    )
    return digits + ("%" if cell.format == "percent" else "")
