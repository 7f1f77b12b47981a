"""Rows read by pattern give what the XML parser gives for the same file."""

import io
import random
import re
import zipfile
from datetime import date

import pytest

from app.schema.fields.limits import Limits
from app.sheets.downloads.safe_workbook import safe_workbook
from app.sheets.files import xlsx
from tests.support.sheets import as_xlsx, read, refusal

FLOWS = [["Year", "Cash flow"], [2025, -10], [2026, 6], [2027, 7]]


def edited(file, old, new):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(file)) as source, zipfile.ZipFile(result, "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            archive.writestr(name, part.replace(old, new) if "worksheets/" in name else part)
    assert old in zipfile.ZipFile(io.BytesIO(file)).read("xl/worksheets/sheet1.xml")
    return result.getvalue()


@pytest.mark.parametrize("seed", range(8))
def test_both_ways_give_one_sheet(seed, monkeypatch):
    draw = random.Random(seed)
    values = [0, 1.5, -2e-9, 3e20, 7, 8, 9, None, "2025-01", " 운영비", "a&b", date(2025, 3, 1), "=A1", True]
    rows = [draw.choices(values, k=draw.randrange(5)) for _ in range(120)]

    def dress(sheet):
        for row in range(1, 121):
            sheet.row_dimensions[row].hidden = draw.random() < 0.1
            sheet.cell(row, draw.randint(1, 6)).number_format = draw.choice(["0%", "#,##0", "0,", '0"억원"'])

    file, taken, take = as_xlsx(rows, dress), [], xlsx._Worksheet._take_row
    monkeypatch.setattr(xlsx._Worksheet, "_take_row", lambda *given: (taken.append(1), take(*given)))
    [quick] = xlsx.read_xlsx(file, Limits())
    assert len(taken) > 5
    monkeypatch.setattr(xlsx, "PLAIN_ROW", re.compile(b"(?!)"))
    [parsed] = xlsx.read_xlsx(file, Limits())
    assert quick == parsed
    assert [list(map(type, row)) for row in quick.rows] == [list(map(type, row)) for row in parsed.rows]


@pytest.mark.parametrize(("start", "end"), [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?x ", b"?>")])
def test_a_row_that_is_no_markup_is_not_read(start, end):
    row = b'</row><row r="5"><c r="A5"><v>2028</v></c><c r="B5"><v>99</v></c></row>'
    file = edited(as_xlsx(FLOWS), b"</sheetData>", start + row + end + b"</sheetData>")
    assert read("cashflow", file).data["flows"] == [-10, 6, 7]


def test_the_limit_counts_rows_of_values_alone():
    rows = [["A title"], ["samples"], *([n % 7] for n in range(50))]
    limits = Limits(max_regression_rows=50)
    assert len(read("distribution-fit", as_xlsx(rows), limits=limits).data["samples"]) == 50
    assert "51 rows" in refusal("distribution-fit", as_xlsx([*rows, [3]]), limits=limits)


@pytest.mark.parametrize("saved", [0, 0.25])
@pytest.mark.parametrize(
    "formula",
    [
        b"<f>A1</f>",
        b'<f t="shared" si="0"/>',
        b'<f t="shared" ref="B2:B4" si="0">IF(A1&gt;0,"v&gt;",2)</f>',
        b"<f></f>",
    ],
)
def test_both_ways_read_a_formulas_saved_number_alike(formula, saved, monkeypatch):
    """Where all of them are 0, the formulas were never calculated."""
    with safe_workbook(made := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row in range(6):
            sheet.write_number(row, 0, 2025 + row)
            sheet.write_formula(
                row, 1, "=A1", book.add_format({"num_format": "0%"}) if row % 2 else None, saved
            )
    file, taken, take = edited(made.getvalue(), b"<f>A1</f>", formula), [], xlsx._Worksheet._take_row
    monkeypatch.setattr(xlsx._Worksheet, "_take_row", lambda *given: (taken.append(1), take(*given)))
    [quick] = xlsx.read_xlsx(file, Limits())
    assert len(taken) == 5
    assert quick.rows[2][1] == (saved or xlsx._UNCALCULATED)
    monkeypatch.setattr(xlsx, "PLAIN_ROW", re.compile(b"(?!)"))
    assert [quick] == xlsx.read_xlsx(file, Limits())
