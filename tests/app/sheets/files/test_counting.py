"""A file past a limit is refused from a count, and the count refuses nothing that would load."""

import pytest

from app.schema.fields.limits import Limits
from app.sheets.files import delimited, xls, xlsx
from tests.support.large import long_xls, long_xlsx
from tests.support.sheets import read, refusal

ROWS = 10_200
LONG = "flows\n" + "1\n" * ROWS


@pytest.mark.parametrize(
    "make",
    [
        lambda: LONG,
        lambda: "A title\nname,flows\n" + "day,1\n" * ROWS + "Total,9\n",
        lambda: long_xlsx(ROWS, 2),
        lambda: long_xls(ROWS, 2),
    ],
    ids=["CSV", "labelled CSV", "XLSX", "XLS"],
)
@pytest.mark.parametrize(
    ("kind", "limits", "words"),
    [
        ("cashflow", Limits(), "rows of values, over the limit of 1,200 (PPPVAL_MAX_PERIODS)"),
        ("distribution-fit", Limits(max_regression_rows=10_000), "rows of values, over the limit of 10,000"),
        ("distribution-fit", Limits(max_regression_rows=500), "over the limit of 5,000 cells"),
    ],
    ids=["periods", "rows", "cells"],
)
def test_no_cell_is_made_of_a_file_past_a_limit(make, kind, limits, words, monkeypatch):
    for owner, name in ((delimited, "_rows"), (xlsx, "_Worksheet"), (xls.xlrd.Book, "sheet_by_name")):
        monkeypatch.setattr(owner, name, lambda *_: pytest.fail("the cells were read"))
    assert words in refusal(kind, make(), limits=limits)


def test_a_range_or_a_short_table_beside_a_long_column_still_loads():
    assert read("cashflow", LONG, "sheet=!A1:A3").data["flows"] == [1, 1]
    beside = "year,flows,,draw\n2025,-9,,1\n2026,5,,1\n2027,6,,1\n" + ",,,1\n" * ROWS
    assert read("cashflow", beside).data["flows"] == [-9, 5, 6]


@pytest.mark.parametrize(
    "file",
    [
        "year,flows,,draw\n2025,-9,,1\n2026,15,,1\n" + ",,,1\n" * ROWS,
        "year,flows,,n,draw\n2025,-9,,,\n2026,15,,,\n" + ",,,7,1\n" * ROWS,
    ],
    ids=["beside it", "with as many figures in a row"],
)
def test_a_table_of_two_rows_is_not_counted_with_a_long_block(file):
    assert read("cashflow", file).data["flows"] == [-9, 15]


def test_a_total_does_not_count_towards_the_limit():
    file = "name,samples\n" + "day,1\n" * ROWS + f"Total,{ROWS}\n"
    assert (
        len(read("distribution-fit", file, limits=Limits(max_regression_rows=ROWS)).data["samples"]) == ROWS
    )
