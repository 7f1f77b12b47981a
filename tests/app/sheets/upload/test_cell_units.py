"""Units that cells, formats and notes show. Expected values are the figures as written."""

import pytest

from tests.support.sheets import as_xlsx, codes, read, refusal


def flows(*cells):
    return "Year,Cash flow\n" + "".join(f'{year},"{cell}"\n' for year, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "unit"),
    [
        (("-£2.4M", "£1.1M", "£0"), "£M"),
        (("($2.4k)", "$1.1k", "-"), "$k"),
        (("-2.4억원", "1.1", "0"), "억원"),
        (("(-)2.4", "1.1", "0"), None),
    ],
)
def test_a_size_after_an_amount_is_its_unit(cells, unit):
    data = read("cashflow", flows(*cells)).data
    assert (data["flows"], data.get("unit")) == ([-2.4, 1.1, 0], unit)


@pytest.mark.parametrize(
    "cells", [("-£2.4M", "£900k"), ("-£2.4M", "£900"), ("-24억원", "900,000,000"), ("-$240", "€90")]
)
def test_cells_in_two_units_are_refused(cells):
    message = refusal("cashflow", flows(*cells))
    assert "B3" in message
    assert "one unit" in message


def test_lines_in_two_currencies_are_refused():
    assert "one unit" in refusal("cashflow", "Year,Inflows,Outflows\n0,$0,€50\n1,$70,€5\n")


def formatted(inflows, outflows):
    def edit(sheet):
        for row in (2, 3):
            sheet.cell(row, 2).number_format, sheet.cell(row, 3).number_format = inflows, outflows

    return as_xlsx([["Year", "Inflows", "Outflows"], [0, 0, 50], [1, 70, 5]], edit)


def test_a_unit_in_a_number_format_counts():
    assert read("cashflow", formatted('#,##0"억원"', '0.0" 억원"')).data["unit"] == "억원"
    assert "one unit" in refusal("cashflow", formatted('#,##0"억원"', '#,##0"백만원"'))


@pytest.mark.parametrize(("unit", "warnings"), [("억원", {"several_units"}), ("백만원", set())])
def test_a_note_that_speaks_of_another_unit_is_warned_of(unit, warnings):
    file = "(단위: 백만원)\n" + flows(-5, 3, 4) + f"※ 투자비는 {unit} 단위임\n"
    assert codes(read("cashflow", file)) == warnings


def test_the_federal_reserves_percent_is_understood():
    file = (
        "Series Description,10-year\nUnit:,Percent:_Per_Year\nMultiplier:,1\nCurrency:,NA\nTime Period,Y10\n"
    )
    file += "2024-03-04,4.22\n2024-03-05,ND\n2024-03-06,4.11\n"
    assert read("distribution-fit", file).data["samples"] == [0.0422, 0.0411]


@pytest.mark.parametrize(("header", "samples"), [("증가율", [0.045, 0.02]), ("환율", [1300, 1326])])
def test_of_a_titles_two_units_percent_is_that_of_a_growth_rate(header, samples):
    file = '"(단위: 원, %)"\n연도,환율,증가율\n2023,1300,4.5\n2024,1326,2.0\n'
    assert read("distribution-fit", file, f"column.samples={header}").data["samples"] == samples
