"""Each stage from a grid to a table's lines, alone and with no kind."""

import pytest

from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.files.opening import open_file
from app.sheets.tables.finding import Heading, table_by_headers, table_by_numbers
from app.sheets.tables.lines import lines_of
from app.sheets.tables.log import UploadLog
from app.sheets.tables.rows import sort_rows
from app.sheets.tables.timeline import find_period_column, timeline_of
from app.sheets.tables.titles import bases_in
from tests.support.sheets import codes, read, refusal


def knows(heading):
    return heading.text in ("a", "b", "c")


def grid(text):
    return open_file(text.encode(), Limits())[0]


def table_in(text):
    return table_by_headers(grid(text), knows)


def timeline_in(table, order="periods"):
    column, log = find_period_column(table, set(table.known), order), UploadLog()
    return timeline_of(table.sheet, sort_rows(table, list(table.known), column, log), column, log, order)


def lines_in(text):
    table = table_in(text)
    lines = lines_of(table, timeline_in(table), knows=knows, is_balance="profit".__eq__, amounts=True)
    return {line.header: line for line in lines}


@pytest.mark.parametrize(
    ("text", "turned", "header_row"),
    [
        ("title\n\nyear,a\n2025,1\n2026,2", False, 2),
        ("title\n,2025,2026\na,1,2", True, 0),
        ("year,a,,box\n2025,1,,b,5\n2026,2,,c,6", False, 0),
        ("b,c\n5,6\n\nyear,a\n2025,1\n2026,2", False, 3),
    ],
    ids=["down", "across", "a box beside", "a box above"],
)
def test_the_table_is_found_by_its_headers_and_a_box_of_figures_is_not_it(text, turned, header_row):
    table = table_in(text)
    assert (table.sheet.turned, table.header_row) == (turned, header_row)


def test_with_no_known_header_the_table_is_where_the_numbers_are():
    table = table_by_numbers(grid("Prices\nmonth,x\n2025-01,5\n2025-02,7"))
    assert (table.header_row, table.figures) == (1, [1])


def test_a_header_reaches_over_the_empty_cells_after_it():
    assert table_in(",,2025,2026\nout,a,1,2\n,b,3,5").headings[2] == Heading("b", ("out",))


def test_rows_are_told_from_units_summaries_and_what_stands_apart():
    table, log = table_in("year,a\n단위,억원\n2025,1\n2026,2\nMedian,1.5\n\ntoll,3400\nlanes,4"), UploadLog()
    rows = sort_rows(table, [1], 0, log)
    assert (rows.values, rows.summaries, rows.units[1].text) == ([2, 3], {4: "Median"}, "억원")
    assert [cells for cells, _ in log.skipped] == ["A2:B2", "A5:B5", "A6", "A7:B8"]
    assert [warning.code for warning in log.warnings] == ["periods_skipped"]


def test_a_total_in_a_note_drops_no_row_unless_the_row_is_one():
    table = table_in("a,note\n5,\n7,Total\n9,\n21,Total")
    assert sort_rows(table, [0], None, UploadLog()).values == [1, 2, 3]


def test_the_timeline_runs_from_the_oldest():
    timeline = timeline_in(table_in("quarter,a\n1Q25,1\n4Q24,2\n3Q24,3"))
    assert (timeline.rows, timeline.newest_first, timeline.years(range(3))) == ([3, 2, 1], True, (2024, 2025))


def test_months_beside_their_years_are_the_timeline():
    timeline = timeline_in(table_in("year,month,a\n2024,11,1\n,12,5\n2025,1,3\n,2,8"))
    assert (timeline.column, timeline.periods[0].frequency, len(timeline.rows)) == (1, 12, 4)


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("when,a\n2025 dekad 3,1\n2025 dekad 2,5\n2025 dekad 1,2", "periods"),
        ("when,a\n03/02/2025,1\n02/02/2025,5\n01/02/2025,2", "periods"),
        ("year,a\n2023,1\n2024,5\n2025,2\nBest guess,4", "any"),
        ("year,a\n2023,1\n2024,5\n2025,2\n\nTerminal value,40", "periods"),
        (",a\n24.03,1\n24.02,5\n24.01,2", "periods"),
    ],
)
def test_a_label_that_is_neither_a_period_nor_a_summary_is_refused(text, order):
    with pytest.raises(InputError, match="which is no period"):
        timeline_in(table_in(text), order)


def test_sums_show_totals_after_their_parts_and_before_them_to_any_depth():
    lines = lines_in(
        ",2025,2026\na,30,50\nx,10,20\ny,20,30\np,1,2\nq,4,4\nb,5,6\nall,35,56\nprofit,7,9\nnote,hi,ho"
    )
    parts = {name: [part.header for part in line.parts] for name, line in lines.items() if line.parts}
    assert parts == {"a": ["x", "y"], "b": ["p", "q"], "all": ["a", "b"]}
    assert [lines[name].role for name in ("a", "x", "profit", "note")] == ["total", "part", "summary", "note"]


def test_a_sum_holds_within_rounding_and_no_further():
    assert lines_in(",2025,2026\nx,100,200\ny,300,400\na,401,599")["a"].is_proved
    assert not lines_in(",2025,2026\nx,100,200\ny,300,400\na,403,597")["a"].is_proved


def test_income_is_not_the_total_of_cost_and_profit():
    assert not lines_in(",2025,2026\na,30,50\nb,10,20\nprofit,20,30")["a"].parts


@pytest.mark.parametrize("label", ["  x", "- x", "그중 x"])
def test_an_indent_or_a_bullet_shows_a_part_that_no_sum_proves(label):
    whole = lines_in(f",2025,2026\na,30,50\n{label},10,20")["a"]
    assert (len(whole.parts), whole.is_proved) == (1, False)


@pytest.mark.parametrize(
    ("title", "bases"),
    [
        ("현금흐름표(세전 불변)", ["constant"]),
        ("경상가격 기준", ["nominal"]),
        ("Cash flows in 2024 prices", ["constant"]),
        ("Revenue (nominal)", ["nominal"]),
        ("경상수지, 실질할인율 4.5%, 불변가격 기준일", []),
        ("Real estate, constant growth", []),
    ],
)
def test_a_title_states_its_prices(title, bases):
    assert [found.basis for found in bases_in([title])] == bases


def quarterly(*labels):
    return "Year,Quarter,Price\n" + "".join(f"{label},{100 + 3 * at}\n" for at, label in enumerate(labels))


def test_quarters_beside_their_years_may_run_newest_first():
    data = read("volatility", quarterly("2024,Q2", "2024,Q1", "2023,Q4", "2023,Q3")).data
    assert (data["prices"], data["periods_per_year"]) == ([109, 106, 103, 100], 4)


@pytest.mark.parametrize("year", [2022, 2025])
def test_quarters_that_run_on_while_their_years_do_not_are_refused(year):
    assert "A4" in refusal("volatility", quarterly("2023,Q3", "2023,Q4", f"{year},Q1", f"{year},Q2"))


def test_an_average_under_observations_is_none_of_them_and_a_total_over_them_is_warned_of():
    rows = "가,4\n나,7\n다,6\n라,3\n"
    assert read("distribution-fit", f"사업,표본\n{rows}전체 평균,5\n").data["samples"] == [4, 7, 6, 3]
    assert codes(read("distribution-fit", f"지역,표본\n수도권,20\n{rows}")) == {"possible_total"}
