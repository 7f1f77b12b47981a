"""Read back with openpyxl."""

from io import BytesIO

import openpyxl
import pytest

from app.sheets.downloads.safe_workbook import safe_workbook


@pytest.mark.parametrize("text", ["=1+1", "{=SUM(A1)}", "mailto:a@example.org", "<r><t>a & b</r>", "007"])
def test_a_string_stays_text_however_it_is_written(text):
    with safe_workbook(file := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, text)
        sheet.write_string(0, 1, text)
        sheet.write_row(0, 2, [text])
    (row,) = openpyxl.load_workbook(file).active.rows
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in row] == [(text, "s", None)] * 3
