"""Web pages and XML workbooks give the cells that they show."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.files.opening import open_file
from tests.support.sheets import codes, read, refusal

PAGE = """<html><head><meta charset="euc-kr"><style>td {color: red}</style><script>x = "<td>9"</script></head>
<body><h2>현금흐름</h2><p>(단위: 억원)
<table><tr><th colspan=2>구분<th>2027년<th>2028년
<tr><td rowspan="2">현금<br>흐름<td>현금유입<td>&nbsp;-<td>1,250<sup>1</sup>
<tr><td>&nbsp;&nbsp;현금유출<td><span style="display: none">7</span><b>9</b>00<td>40</table>자료: 제안서</body></html>"""
BOOK = """
<?xml version="1.0" encoding="EUC-KR"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
<Style ss:ID="f"><NumberFormat ss:Format="Fixed"/></Style></Styles>
<Worksheet ss:Name="데이터"><Table>
<Row ss:Index="2"><Cell ss:MergeAcross="1"><Data ss:Type="String">시점</Data></Cell>
<Cell><Data ss:Type="String">표본</Data><Comment><Data>잠정</Data></Comment></Cell></Row>
<Row><Cell><Data ss:Type="DateTime">2024-03-04T00:00:00.000</Data></Cell>
<Cell ss:Index="3" ss:StyleID="p"><Data ss:Type="Number">0.045</Data></Cell></Row>
<Row ss:Hidden="1"><Cell><Data ss:Type="DateTime">2024-03-05T00:00:00.000</Data></Cell><Cell/>
<Cell ss:StyleID="f"><Data ss:Type="Number">0.05</Data></Cell></Row>
</Table></Worksheet><Worksheet ss:Name="메타정보"><Table/></Worksheet></Workbook>"""


@pytest.mark.parametrize("encoding", ["cp949", "utf-8", "utf-16"])
def test_a_web_page_is_one_sheet_of_what_it_shows(encoding):
    (sheet,) = open_file(PAGE.encode(encoding), Limits())
    assert sheet.rows == [
        ["현금흐름", "", "", ""],
        ["(단위: 억원)", "", "", ""],
        ["구분", "구분", "2027년", "2028년"],
        ["현금 흐름", "현금유입", "-", "1,250"],
        ["현금 흐름", "현금유출", "900", "40"],
        ["자료: 제안서", "", "", ""],
    ]
    assert sheet.indents[4, 1] == 2


def test_a_web_page_fills_a_request():
    data = read("cashflow", PAGE).data
    assert (data["inflows"], data["outflows"], data["unit"]) == ([0, 1250], [900, 40], "억원")


def test_an_xml_workbook_keeps_its_sheets_and_addresses():
    data, notes = open_file(BOOK.encode("cp949"), Limits())
    assert (data.name, notes.name) == ("데이터", "메타정보")
    assert data.rows == [
        ["", "", ""],
        ["시점", "시점", "표본"],
        ["2024-03-04", "", 0.045],
        ["2024-03-05", "", 0.05],
    ]
    assert codes(read("distribution-fit", BOOK, "sheet=데이터")) == {"hidden_cells"}


def test_a_formula_with_no_value_in_an_xml_workbook_is_refused():
    file = BOOK.replace('ss:StyleID="f"><Data ss:Type="Number">0.05</Data>', 'ss:Formula="=1/20">')
    assert "recalculate" in refusal("distribution-fit", file)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("<table><tr><td colspan=999999>a</table>", "limit"),
        (BOOK.replace('Index="2"', 'Index="99999999"'), "limit"),
        (BOOK.replace('Index="2"', 'Index="-5"'), "damaged"),
        (BOOK.replace("<Workbook ", '<!DOCTYPE x [<!ENTITY a "b">]><Workbook '), "damaged"),
        (BOOK[:-40], "damaged"),
        ("<table><tr><td>" + "<b>" * 300, "damaged"),
        (BOOK.replace('Index="3"', 'Index="1"'), "damaged"),
    ],
    ids=["wide", "far", "negative", "entities", "cut", "deep", "backwards"],
)
def test_markup_too_large_or_damaged_is_refused(file, cause):
    assert cause in refusal("cashflow", file)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from([PAGE, BOOK]), st.data())
def test_spliced_markup_gives_whole_rows_or_a_refusal(text, data):
    cut, start, length = (data.draw(st.integers(0, most)) for most in (len(text), len(text), 60))
    with suppress(InputError):
        for sheet in open_file((text[:cut] + text[start : start + length] + text[cut:]).encode(), Limits()):
            assert sheet.separator or len({len(row) for row in sheet.rows}) < 2
