"""Workbooks from other programs than today's Excel give the same grid."""

import datetime
import io
import subprocess
import zipfile

import pytest
import xlwt

from app.schema.fields.limits import Limits
from app.sheets.files.grid import Percentage
from app.sheets.files.opening import open_file
from tests.support.dressing import dressed
from tests.support.sheets import as_xls, as_xlsx, read, refusal

ROWS = [
    ["date", "rate", "flows"],
    [datetime.date(2025, 1, 31), 0.045, -9.5],
    [datetime.date(2026, 1, 31), 0.05, 12],
]
GRID = [["date", "rate", "flows"], ["2025-01-31", 0.045, -9.5], ["2026-01-31", 0.05, 12]]


def with_percentages(sheet):
    for cell in sheet["B"][1:]:
        cell.number_format = "0.0%"


def repacked(change, rows=ROWS):
    """`change` takes a part's name and bytes, and gives them or None."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx(rows, with_percentages))) as source,
        zipfile.ZipFile(file, "w") as target,
    ):
        for part in filter(None, (change(name, source.read(name)) for name in source.namelist())):
            target.writestr(*part)
    return file.getvalue()


def as_hancom(name, content):
    """Hancom Cell offers a style in two forms, of which one counts."""
    if name != "xl/styles.xml":
        return name, content
    before, rest = content.split(b"<cellXfs")
    start = rest.index(b"<xf")
    end = rest.index(b"<xf", start + 1)
    style = rest[start:end]
    both = b'<mc:AlternateContent xmlns:mc="mc"><mc:Choice>%s</mc:Choice><mc:Fallback>%s</mc:Fallback></mc:AlternateContent>'
    return name, before + b"<cellXfs" + rest[:start] + both % (style, style) + rest[end:]


def without_addresses(name, content):
    for row in b"123":
        for column in b"ABC":
            content = content.replace(b' r="%c%c"' % (column, row), b"")
    return name, content


@pytest.mark.parametrize(
    "file",
    [
        repacked(as_hancom),
        repacked(lambda name, content: (name.replace("/", "\\"), content)),
        repacked(lambda name, content: (name.replace("styles", "Styles"), content)),
        repacked(without_addresses),
        as_xls(ROWS, formats={0: "yyyy-mm-dd", 1: "0.0%"}),
    ],
    ids=["hancom", "backslashes", "case", "no addresses", "xls"],
)
def test_dates_and_percentages_are_known_in_any_package(file):
    (sheet,) = open_file(file, Limits())
    assert sheet.rows == GRID
    assert isinstance(sheet.rows[1][1], Percentage)


def test_a_workbook_needs_no_styles_and_may_escape_its_text():
    file = repacked(
        lambda name, content: None if "styles" in name else (name, content),
        [["flows_x000A_(억원)"], [-9], [12]],
    )
    assert read("cashflow", file).data == {"flows": [-9, 12], "unit": "억원"}


def test_a_cell_with_no_address_stands_in_its_own_row():
    file = repacked(
        lambda name, content: without_addresses(name, content.replace(b'<row r="3"', b'<row r="7"'))
    )
    assert open_file(file, Limits())[0].rows[6] == GRID[2]


@pytest.mark.parametrize(
    ("settings", "is_read"), [(b'calcId="1"', True), (b'calcId="1" calcMode="manual"', False), (b"", False)]
)
def test_formulas_saved_as_zero_count_only_if_a_spreadsheet_calculated_them(settings, is_read):
    def change(name, content):
        content = (
            content.replace(b"<v></v>", b"<v>0</v>")
            .replace(b"<v />", b"<v>0</v>")
            .replace(b"<v/>", b"<v>0</v>")
        )
        return name, content.replace(b'calcId="124519" fullCalcOnLoad="1"', settings)

    file = repacked(change, [["flows"], [-9], [12], ["=A3-12"]])
    if is_read:
        assert read("cashflow", file).data["flows"] == [-9, 12, 0]
    else:
        assert "A4" in refusal("cashflow", file)


def test_a_formula_that_a_program_wrote_into_an_old_workbook_is_not_empty():
    assert "formula with no saved value" in refusal(
        "cashflow", as_xls([["flows"], [-9], [12], [xlwt.Formula("A3*2")]])
    )


def test_a_far_cell_that_is_only_formatted_does_not_count_in_an_old_workbook():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "flows")
    sheet.write(9_000, 255, None, xlwt.easyxf("borders: top thin"))
    book.save(file)
    assert open_file(file.getvalue(), Limits())[0].rows == [["flows"]]


@pytest.mark.system
@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_what_libreoffice_saves_reads_as_what_it_opened(form, tmp_path):
    cases = [case for case in map(dressed, range(60)) if case.file.startswith(b"PK")]
    for at, case in enumerate(cases):
        (tmp_path / f"{at}.xlsx").write_bytes(case.file)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", form, "--outdir", tmp_path / "saved"]
    subprocess.run([*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True, timeout=120)
    assert len(cases) > 5
    for at, case in enumerate(cases):
        assert read(case.kind, (tmp_path / "saved" / f"{at}.{form}").read_bytes()).data == case.expected
