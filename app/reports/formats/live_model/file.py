"""Writes a live model as an Excel file, each formula with its value."""

import io
from itertools import pairwise
from math import ceil, log10
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from app.reports.content.widths import ems, line_count, shortened
from app.reports.formats.live_model.calculation import Calculation
from app.reports.formats.live_model.formulas import (
    FIRST_STEP_COLUMN,
    SINGLE_COLUMN,
    TOP_LINES,
    Cells,
    End,
    Layout,
    numbered_lines,
)
from app.reports.formats.live_model.model import live_model
from app.reports.formats.live_model.rows import Heading, Note, Row, Sheet
from app.reports.formats.live_model.styles import ALARM, CAUTION, Styles
from app.reports.formats.live_model.subject import Subject
from app.reports.formats.live_model.words import ALARMS, CAUTIONS, WORDS
from app.schema.declaring.checkpoints import checkpoint
from app.schema.words import glossary
from app.schema.words.text import Language, Text, digits, same
from app.sheets.downloads.safe_workbook import safe_workbook
from pppval import __version__

_CHARACTERS_AN_EM = 1.7  # a column's width is counted in digits
_PAGE_WIDTH = 200  # in those, across A4 at a size that can still be read
_FULL_SIZE_WIDTH, _FULL_SIZE_LINES = 135, 33
_UNIT_WIDTH, _LEAST_SINGLE_WIDTH, _LINE_HEIGHT = 9, 18, 13.5
_UNITS = {
    "percent": same("%"),
    "flag": same("1/0"),
    "times": Text("times", "배"),
    "years": Text("years", "년"),
    "months": Text("months", "개월"),
}
_SINGLE = Text("Value or total", "값·합계")
_VERDICT = Text("Checks:", "점검:")
_FIXED = Text(
    "This value shapes the sheets. To change it, submit a new case and download its model.",
    "시트 구조를 정하는 값입니다. 바꾸려면 새 건으로 제출한 뒤 다시 내려받으십시오.",
)
_BETWEEN = Text("Enter a number from {low} to {high}.", "{low} 이상 {high} 이하의 숫자를 입력하십시오.")
_WHOLE = Text("Enter a whole number from {low} to {high}.", "{low} 이상 {high} 이하의 정수를 입력하십시오.")


def model_file(subject: Subject, language: Language) -> bytes:
    layout = live_model(subject, language)
    values, file = Calculation(layout), io.BytesIO()
    size = max(
        abs(subject.result["total_project_cost"]), subject.result["revenue_total"] / len(subject.operating)
    )
    with safe_workbook(file) as workbook:
        workbook.set_properties({"comments": f"pppval {__version__}, {subject.case['id']}"})
        styles = Styles(workbook, min(max(4 - int(log10(size or 1)), 0), 6))
        for sheet in layout.sheets:
            checkpoint()
            _Page(workbook, sheet, subject, layout, values, styles).write()
        for row in layout.rows.values():
            if row.defined_name:
                ends = (End(row.span[0]), End(row.span[-1])) if row.span else ()
                workbook.define_name(row.defined_name, "=" + layout.reference(Cells(row, ends)))
    return file.getvalue()


def _page_breaks(headings: list[int], last: int, room: float) -> list[int]:
    """Before each section that would not fit on its page."""
    breaks = [0]
    for start, end in pairwise([*headings, last + 1]):
        if end - breaks[-1] > room and start > headings[0]:
            breaks.append(start)
    return breaks[1:]


class _Page:
    def __init__(
        self,
        workbook: Any,
        sheet: Sheet,
        subject: Subject,
        layout: Layout,
        values: Calculation,
        styles: Styles,
    ) -> None:
        self._workbook, self._sheet, self._subject = workbook, sheet, subject
        self._layout, self._values, self._styles, self._language = layout, values, styles, layout.language
        self._page = workbook.add_worksheet(sheet.title[self._language])
        rows = list(sheet.rows)
        self._steps = max(row.span.stop if row.span else (row.step or 0) + 1 for row in rows)
        self._last = FIRST_STEP_COLUMN + self._steps - 1
        self._letters = [xl_col_to_name(FIRST_STEP_COLUMN + step) for step in range(-1, self._steps + 1)]
        self._label_width = 3 + _CHARACTERS_AN_EM * max(17, *(ems(row.label[self._language]) for row in rows))
        self._single_width = max(_LEAST_SINGLE_WIDTH, self._width([row for row in rows if not row.span]))
        beside = [row for row in rows if row.step is not None]
        self._step_width = max(16 if beside else 10, self._width(beside or [row for row in rows if row.span]))

    def _width(self, rows: list[Row]) -> float:
        """Room for the longest number, and for it to grow tenfold."""
        longest = 0
        for row in rows:
            numbers = (self._values.value(row, step) for step in row.span or (0,))
            largest = max((abs(one) for one in numbers if isinstance(one, float)), default=0.0)
            decimals = self._styles.decimals if row.form == "money" else 2
            longest = max(longest, len(f"{largest * (100 if row.form == 'percent' else 1):,.{decimals}f}"))
        return min(longest + 4, 40)

    def write(self) -> None:
        self._frame()
        for number, line in numbered_lines(self._sheet):
            if isinstance(line, Heading):
                self._heading(number, line)
            elif isinstance(line, Note):
                self._note(number, line.text[self._language])
            else:
                if number >= TOP_LINES:
                    self._label(number, line[0])
                for row in line:
                    self._cells(number, row)
        self._colour_verdicts()
        self._set_up_printing()

    def _frame(self) -> None:
        page, styles, language = self._page, self._styles, self._language
        page.hide_gridlines(2)
        page.ignore_errors(
            {"formula_range": "A1:XFD1048576"}
        )  # a sum to date rightly leaves out the next cell
        for column, width in enumerate((self._label_width, _UNIT_WIDTH, self._single_width, 1.5)):
            page.set_column(column, column, width)
        page.set_column(FIRST_STEP_COLUMN, self._last, self._step_width)
        page.freeze_panes(TOP_LINES, FIRST_STEP_COLUMN)
        page.set_row(0, 24)
        page.write_string(0, 0, self._sheet.title[language], styles("title"))
        page.write_string(0, 1, _VERDICT[language], styles("subtitle", "right"))
        page.write_string(1, 0, self._subject.name[language], styles("subtitle"))
        self._band(2, styles("head"))
        page.write_string(2, 0, glossary.ITEM[language], styles("head"))
        page.write_string(2, 1, glossary.UNIT[language], styles("unit", "head"))
        page.write_string(2, SINGLE_COLUMN, _SINGLE[language], styles("head", "right"))

    def _band(self, number: int, style: Any, last: int | None = None) -> None:
        for column in range((last or self._last) + 1):
            self._page.write_blank(number, column, None, style)

    def _heading(self, number: int, heading: Heading) -> None:
        self._band(number, self._styles("heading"))
        # The band's cells are empty, so a long heading runs on over them.
        text = shortened(heading.text[self._language], 60)
        self._page.write_string(number, 0, text, self._styles("heading"))
        columns = (SINGLE_COLUMN, *range(FIRST_STEP_COLUMN, self._last + 1))
        for column, title in zip(columns, heading.columns, strict=False):
            self._page.write_string(number, column, title[self._language], self._styles("heading", "right"))

    def _note(self, number: int, text: str) -> None:
        room = (self._label_width + _UNIT_WIDTH + self._single_width - 3) / _CHARACTERS_AN_EM
        self._page.merge_range(number, 0, number, SINGLE_COLUMN, "", self._styles("note"))
        self._page.write_string(number, 0, text, self._styles("note"))
        self._page.set_row(number, _LINE_HEIGHT * line_count(text, room) + 3)

    def _label(self, number: int, row: Row) -> None:
        page, styles, language = self._page, self._styles, self._language
        if row.emphasis:
            self._band(
                number, styles(row.emphasis), FIRST_STEP_COLUMN + row.span[-1] if row.span else SINGLE_COLUMN
            )
        page.write_string(
            number, 0, "(−) " * row.deducted + row.label[language], styles("label", row.emphasis)
        )
        unit = same(self._subject.project.unit or "") if row.form == "money" else _UNITS.get(row.form)
        if unit and unit[language]:
            page.write_string(number, 1, unit[language], styles(row.emphasis, "unit"))
        if row.remark and not row.span:
            page.write_string(number, FIRST_STEP_COLUMN, row.remark[language], styles("remark"))

    def _cells(self, number: int, row: Row) -> None:
        page, style, letters = self._page, self._styles.of(row), self._letters
        first = FIRST_STEP_COLUMN if row.span else self._layout.addresses[row].column
        steps = row.span or range(1)
        template = self._layout.template(row) if row.role == "formula" else None
        for step in steps:
            value = self._values.value(row, step)
            if template:
                page.write_formula(
                    number, first + step, template.format(*letters[step : step + 3]), style, value
                )
            elif value is None:
                page.write_blank(number, first + step, None, style)
            elif isinstance(value, str):
                page.write_string(number, first + step, value, style)
            else:
                page.write_number(number, first + step, value, style)
        if row.role in ("input", "fixed"):
            page.data_validation(number, first + steps[0], number, first + steps[-1], self._validation(row))

    def _validation(self, row: Row) -> dict[str, Any]:
        language, bounds = self._language, row.bounds
        if row.role == "fixed" or bounds is None:
            return {"validate": "custom", "value": "=FALSE", "error_message": _FIXED[language]}
        low, high = (
            f"{end:.0%}" if row.form == "percent" else f"{end:.0f}" if bounds.whole else digits(end, 1)
            for end in (bounds.low, bounds.high)
        )
        return {
            "validate": "integer" if bounds.whole else "decimal",
            "criteria": "between",
            "minimum": bounds.low,
            "maximum": bounds.high,
            "error_message": (_WHOLE if bounds.whole else _BETWEEN).fill(low=low, high=high)[language],
        } | ({"input_message": row.remark[language]} if row.remark and row.span else {})

    def _colour_verdicts(self) -> None:
        places = [self._layout.addresses[row] for row in self._sheet.rows if row.form == "status"]
        corner = max((one.line for one in places), default=0), self._last if places else SINGLE_COLUMN
        for words, colours in ((ALARMS, ALARM), (CAUTIONS, CAUTION)):
            style = self._workbook.add_format(colours)
            for word in words:
                rule = {
                    "type": "cell",
                    "criteria": "==",
                    "value": f'"{WORDS[word][self._language]}"',
                    "format": style,
                }
                self._page.conditional_format(0, SINGLE_COLUMN, *corner, rule)

    def _set_up_printing(self) -> None:
        page = self._page
        frozen = self._label_width + _UNIT_WIDTH + self._single_width
        steps, lines = self._sheet.printed_steps or self._steps, list(numbered_lines(self._sheet))
        across = ceil(steps / max((_PAGE_WIDTH - frozen) // self._step_width, 4))
        shrunk = max((frozen + ceil(steps / across) * self._step_width) / _FULL_SIZE_WIDTH, 1)
        headings, last = [number for number, line in lines if isinstance(line, Heading)], lines[-1][0]
        page.set_landscape()
        page.set_paper(9)  # A4
        page.set_margins(0.4, 0.4, 0.5, 0.6)
        page.print_area(0, 0, last, FIRST_STEP_COLUMN + steps - 1)
        page.set_h_pagebreaks(_page_breaks(headings, last, _FULL_SIZE_LINES * shrunk))
        page.fit_to_pages(across, 0)
        page.repeat_rows(0, TOP_LINES - 1)
        page.repeat_columns(0, FIRST_STEP_COLUMN - 1)
        page.set_footer(f"&L&8pppval {__version__} · {self._subject.case['id']}&C&8&A&R&8&P / &N")
