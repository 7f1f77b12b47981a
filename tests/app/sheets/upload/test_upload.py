"""A file as people save it gives the request that a clean one does, or a refusal that names the cell."""

import datetime
import io

import pytest
import xlsxwriter

from tests.support.sheets import BTO_A, across, as_csv, as_xlsx, codes, read, refusal

HEAD = ["year", "revenue", "guarantee_threshold"]
KOREAN = ["연도", "운영수입", "투자위험분담기준금"]
ROWS = [[2025, 1199.6, 143.7], [2026, 1204.0, -1149.9], [2027, 208.3, 145.8], [2028, 212.8, 150.8]]
CLEAN = [HEAD, *ROWS]
TOTAL = ["합 계", 2824.7, -709.6]


def written(year=str, amount=str, head=HEAD):
    return [head, *([year(y), amount(a), amount(b)] for y, a, b in ROWS)]


def merged(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


def formatted(column, code):
    return lambda sheet: [setattr(cell, "number_format", code) for cell in sheet[column][1:]]


def with_formulas(calculated):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for row, (year, revenue, threshold) in enumerate(CLEAN):
            sheet.write_row(row, 0, [year, revenue, threshold])
            if row:
                sheet.write_formula(row, 1, f"={revenue}*1", None, revenue if calculated else 0)
    return file.getvalue()


def comma(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


ORDINARY = {
    "clean": as_csv(CLEAN),
    "cp949": as_csv([KOREAN, *ROWS], encoding="cp949"),
    "bom": as_csv([KOREAN, *ROWS], encoding="utf-8-sig"),
    "utf-16 with tabs": as_csv([KOREAN, *ROWS], "\t", "utf-16"),
    "utf-16 with no mark": as_csv(CLEAN, "\t", "utf-16-le"),
    "old mac line ends": as_csv(CLEAN).replace(b"\r\n", b"\r"),
    "semicolons and decimal commas": as_csv(written(amount=comma), ";"),
    "a sep line": b"sep=;\n" + as_csv(CLEAN, ";"),
    "title, empty rows, total and notes": as_csv(
        [
            ["운영수입"],
            ["(단위: 억원)"],
            [],
            KOREAN,
            *ROWS[:2],
            [],
            *ROWS[2:],
            TOTAL,
            [],
            ["주: 경상가격 기준"],
        ]
    ),
    "total first": as_csv([KOREAN, TOTAL, *ROWS]),
    "total with no label": as_csv([*CLEAN, ["", *TOTAL[1:]]]),
    "section rows": as_csv([HEAD, ["전반기"], *ROWS[:2], ["후반기"], *ROWS[2:]]),
    "headers repeated at a page break": as_csv([HEAD, *ROWS[:2], HEAD, *ROWS[2:]]),
    "row of units": as_csv([KOREAN, ["", "억원", "억원"], *ROWS]),
    "units in headers": as_csv([["연도", "운영수입(억원)", "Guarantee threshold, 억원"], *ROWS]),
    "units in cells": as_csv(written(amount="{}억원".format)),
    "two languages of headers": as_csv([KOREAN, *CLEAN]),
    "across": as_csv(across([["구분", *KOREAN[1:]], *ROWS, TOTAL])),
    "across under a title": as_csv(
        [["Revenue"], [], *across(written(year="{}년".format, head=["", *HEAD[1:]]))]
    ),
    "newest first": as_csv([HEAD, *ROWS[::-1]]),
    "years with 년": as_csv(written(year="{}년".format)),
    "years with a thousands comma": as_csv(written(year="{:,}".format)),
    "years beside a count": as_csv([["연차", *HEAD], *([at + 1, *row] for at, row in enumerate(ROWS))]),
    "thousands commas": as_csv(written(amount="{:,}".format)),
    "brackets": as_csv(written(amount=lambda v: f"({-v:,})" if v < 0 else f" {v:,} ")),
    "triangles": as_csv(written(amount=lambda v: f"{v:,}".replace("-", "△"))),
    "workbook": as_xlsx(CLEAN),
    "an accounting format": as_xlsx(CLEAN, formatted("C", '_-* #,##0.0_-;[Red]"△"#,##0.0_-;_-* "-"_-;_-@_-')),
    "workbook across": as_xlsx(across(CLEAN)),
    "numbers as text": as_xlsx(written(amount="{:,}".format)),
    "year ends as dates": as_xlsx(written(year=lambda y: datetime.date(y, 12, 31), amount=float)),
    "after a sheet of notes": as_xlsx(CLEAN, 표지=[["운영수입 추정"], ["작성", 2024]]),
    "below a block of assumptions": as_xlsx([["할인율", 0.045], ["항목", "값(%)"], ["물가", 2], [], *CLEAN]),
    "merged title and headers": as_xlsx(
        [["운영수입"], ["연도", "추정치"], [None, *KOREAN[1:]], *ROWS], merged("A1:C1", "A2:A3", "B2:C2")
    ),
    "formulas with saved values": with_formulas(calculated=True),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_file_reads_as_the_clean_one_with_no_warning(name):
    upload = read("risk-sharing", ORDINARY[name], BTO_A)
    assert upload.data["first_year"] == 2025
    assert upload.data["revenue"] == [1199.6, 1204.0, 208.3, 212.8]
    assert upload.data["scheme"] == {"type": "bto_a", "guarantee_threshold": [143.7, -1149.9, 145.8, 150.8]}
    assert not codes(upload)


def with_cell(value, row=2, column=1):
    rows = [list(line) for line in CLEAN]
    rows[row][column] = value
    return rows


UNSAFE = {
    "a gap in the years": (as_csv([HEAD, *ROWS[:2], ROWS[3]]), 'cell A4 is "2028", which does not follow'),
    "a gap across": (as_csv(across([["구분", *HEAD[1:]], ROWS[0], *ROWS[2:]])), "cell C1"),
    "a year twice": (as_csv([*CLEAN, ROWS[3]]), "cell A6"),
    "a mistyped year": (as_csv(with_cell("2O26", column=0)), 'cell A3 is "2O26"'),
    "a mistyped first year": (as_csv(with_cell("2O25", 1, 0)), "cell A2"),
    "an empty cell": (as_csv(with_cell("")), "cell B3 has no value"),
    "a word": (as_csv(with_cell("n/a", 1)), 'cell B2 is "n/a"'),
    "an error cell": (as_xlsx(with_cell("#DIV/0!", 4)), 'cell B5 of sheet "Data" holds the error #DIV/0!'),
    "a formula never calculated": (as_xlsx(with_cell("=B2*1.02", 4)), 'B5 of sheet "Data" holds a formula'),
    "formulas saved as 0": (with_formulas(calculated=False), "holds a formula with no saved value"),
    "a format that hides thousands": (
        as_xlsx(CLEAN, formatted("B", "#,##0,")),
        "another number than it shows",
    ),
    "a merged number": (as_xlsx(CLEAN, merged("B4:B5")), "is merged with B4"),
    "a header twice": (
        as_csv([[*HEAD, "수입"], *([*row, 1] for row in ROWS)]),
        '"revenue" in B1, "수입" in D1',
    ),
    "a header merged over two parts": (
        as_xlsx([["연도", "수입"], [None, "통행료", "부대"], *ROWS], merged("B1:C1")),
        "send sum.revenue=@B;@C",
    ),
    "a header over two parts in CSV": (
        as_csv([["연도", "수입", ""], ["", "통행료", "부대"], *ROWS]),
        "one of several parts",
    ),
    "two units": (as_csv([["연도", "수입(백만원)", "분담기준금(억원)"], *ROWS]), "is in 억원, but"),
    "a unit against the title's": (
        as_csv([["단위: 백만원"], ["연도", "수입", "분담기준금(억원)"], *ROWS]),
        "백만원",
    ),
    "a percentage for an amount": (as_csv(with_cell("4.5%")), "is a percentage"),
    "a comma without quotes": (as_csv(CLEAN).replace(b"1204", b"1,204"), "cell D3 lies past the last header"),
    "two decimal marks": (as_csv(with_cell("204,5"), ";"), "read with a decimal point"),
    "a mark that could be either": (
        "year;revenue\n2025;1.234\n2026;1.500\n",
        "decimal=point or decimal=comma",
    ),
    "an ambiguous triangle": (as_csv(with_cell("▲5")), "not a number"),
    "months": ("month,revenue\n2025-01,1\n2025-02,2\n", "one value a year"),
    "two sheets of data": (as_xlsx(CLEAN, Low=CLEAN), 'several sheets hold a table: "Low", "Data"'),
    "two lines of years": (
        "구분,2025,2026,2027\n수입,1,2,3\n\n구분,2030,2031,2032\n분담기준금,4,5,6\n",
        "gives another period",
    ),
    "a second table whose years run on": (
        "연도,수입\n2025,1\n2026,2\n\n연도,교통량\n2027,70\n2028,80\n",
        "cell A5 starts a second table",
    ),
    "no known header": (as_csv([["year", "tolls", "floor line"], *ROWS]), 'headed "tolls", "floor line"'),
    "a template not filled in": ("year,revenue\n2025,\n2026,\n", 'no values under "revenue"'),
    "an open quotation mark": ('year,revenue,note\n2025,1,"a\n2026,2,b\n', "row 2 that never ends"),
    "nothing": (b"", "is empty"),
    "JSON": (b'{"revenue": [1, 2]}', "holds JSON"),
    "a broken old workbook": (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged"),
    "a cut workbook": (as_xlsx(CLEAN)[:900], "damaged"),
    "a stray byte": ("연도,수입\n2025,1\n".encode() + b"2026,\xff2\n", "row 3 is not text"),
}


@pytest.mark.parametrize("name", UNSAFE)
def test_what_could_be_misread_is_refused_with_its_place_and_cause(name):
    file, words = UNSAFE[name]
    assert words in refusal("risk-sharing", file, BTO_A)


def test_the_log_gives_each_fields_cells_and_what_was_skipped():
    log = read("risk-sharing", ORDINARY["title, empty rows, total and notes"], BTO_A).log.as_json()
    assert [(c["field"], c["header"], c["cells"]) for c in log["columns"]] == [
        ("revenue", "운영수입", "B5:B9"),
        ("first_year", "연도", "A5"),
        ("scheme.guarantee_threshold", "투자위험분담기준금", "C5:C9"),
    ]
    assert [entry["cells"] for entry in log["skipped"]] == ["A1:A2", "A7", "A10:C10", "A11", "A12"]
    assert log["skipped"][2]["reason"] == "A total or other summary."


def test_a_titles_unit_becomes_the_cases_and_must_agree_with_the_callers():
    file = ORDINARY["title, empty rows, total and notes"]
    assert read("risk-sharing", file, BTO_A).data["unit"] == "억원"
    assert read("risk-sharing", file, BTO_A + "&unit=KRW 100 million").data["unit"] == "KRW 100 million"
    assert "the file is in 억원" in refusal("risk-sharing", file, BTO_A + "&unit=백만원")


def hide_third_row(sheet):
    sheet.row_dimensions[3].hidden = True


def hide_second_column(sheet):
    sheet.column_dimensions["B"].hidden = True


@pytest.mark.parametrize(
    ("kind", "file", "code"),
    [
        ("risk-sharing", as_xlsx(CLEAN, hide_third_row), "hidden_cells"),
        ("risk-sharing", as_xlsx(CLEAN, hide_second_column), "hidden_cells"),
        ("risk-sharing", "year,revenue,변동 비용\n2025,9,1\n2026,9,1\n", "columns_skipped"),
        ("risk-sharing", "year,revenue\n2024,\n2025,9\n2026,9\n", "periods_skipped"),
        ("cashflow", "period,flows\n1,-9\n2,5\n3,6\n", "first_period_assumed"),
        ("risk-sharing", "연도,운영수입(불변)\n2025,9\n2026,9\n", "header_qualified"),
        ("cashflow", "flows\n-9\n\n6\n", "possible_gap"),
        ("cashflow", "flows\n-9\n5\n6\n2\n", "possible_total"),
        ("forecast-error", "actual\tforecast\n55.323\t133.438\n21.589\t46.423\n", "decimal_assumed"),
    ],
    ids=lambda value: value if isinstance(value, str) and "_" in value else "",
)
def test_what_is_read_on_an_assumption_carries_a_warning(kind, file, code):
    assert codes(read(kind, file)) == {code}


@pytest.mark.parametrize("last", ["#N/A", "n/a", "(none)", "*"])
def test_a_bad_last_value_is_not_taken_for_a_note(last):
    assert "cell A4" in refusal("cashflow", f"flows\n-9\n5\n{last}\n")


@pytest.mark.parametrize("mark", ["누계", "현재가치", "discounted"])
def test_a_cumulative_or_discounted_line_is_read_only_when_chosen_and_then_with_a_warning(mark):
    file = f"현금흐름({mark})\n-9\n-2\n6\n"
    assert "send column.flows=@A" in refusal("cashflow", file)
    assert codes(read("cashflow", file, "column.flows=@A")) == {"header_qualified"}


def test_an_amount_that_starts_late_is_not_moved_to_today():
    assert "cell B2 has no value" in refusal("cashflow", "year,flows\n2025,\n2026,-9\n2027,12\n")


def test_a_row_of_numbers_cut_at_their_commas_is_refused():
    assert '"000"' in refusal("cashflow", "flows,-1,000,600,600\n")


def test_a_column_is_chosen_by_header_or_letter_and_a_table_by_sheet_and_range():
    file = as_xlsx(
        [["Y", "base", "low"], [2025, 9, 7], [2026, 8, 6], [], ["Y", "base"], [2025, 1]], Old=CLEAN
    )
    assert read("risk-sharing", file, "sheet=Data!A1:C3&column.revenue=low").data["revenue"] == [7, 6]
    assert read("risk-sharing", file, "sheet=Data!A1:C3&column.revenue=B").data["revenue"] == [9, 8]
    assert "Did you mean low?" in refusal("risk-sharing", file, "sheet=Data&column.revenue=lwo")
    assert '"Old", "Data"' in refusal("risk-sharing", file, "sheet=New")


def test_a_known_word_in_a_downloads_metadata_makes_no_table():
    about = [["통계표명", "소비자물가지수"], ["조회기간", "2025.01"], ["출처", "소비자물가조사"]]
    file = as_xlsx(
        [["시도별", "2025.01", "2025.02", "2025.03"], ["전국", 115.7, 116.1, 116.3]], 메타정보=about
    )
    assert read("volatility", file).data == {"prices": [115.7, 116.1, 116.3], "periods_per_year": 12}


@pytest.mark.parametrize(("header", "periods"), [("Week", 52), ("Month", 12), ("분기", 4)])
def test_a_count_is_of_what_its_header_says(header, periods):
    assert read("cashflow", f"{header},flows\n0,-9\n1,5\n2,7\n").data["periods_per_year"] == periods


def test_a_hidden_sheet_is_read_only_when_named():
    file = as_xlsx(with_cell(1), lambda sheet: setattr(sheet, "sheet_state", "hidden"), Shown=CLEAN)
    assert read("risk-sharing", file, BTO_A).log.sheet == "Shown"
    assert read("risk-sharing", file, BTO_A + "&sheet=Data").data["revenue"][1] == 1


def test_the_scheme_decides_what_a_shared_header_means():
    file = as_csv([KOREAN, *ROWS])
    assert "threshold" in read("risk-sharing", file, "scheme.type=bto_rs").data["scheme"]


def test_the_file_replaces_the_requests_series_and_parameters_apply_on_top():
    given = {"revenue": [1], "first_year": 1999, "volatility": 0.1, "scheme": {"type": "bto_a"}}
    data = read("risk-sharing", as_csv(CLEAN), "revenue.3=5&volatility=0.2", given).data
    assert (data["revenue"], data["first_year"], data["volatility"]) == ([1199.6, 1204, 208.3, 5], 2025, 0.2)
    upload = read("risk-sharing", as_csv(CLEAN), BTO_A + "&first_year=2030")
    assert (upload.data["first_year"], codes(upload)) == (2030, {"periods_overridden"})


@pytest.mark.parametrize(
    "file",
    [
        "year,revenue,floor\n2025,1,90%\n2026,1,80%\n2027,1,\n",
        "year,revenue,floor\n2025,1,0.9\n2026,1,0.8\n2027,1,-\n",
        "year,revenue,보장비율(%)\n2025,1,90\n2026,1,80\n2027,1,\n",
        "year,revenue,floor\n2025,1,90\n2026,1,80\n2027,1,\n",
        '"(단위: 억원, %)"\nyear,revenue,floor\n2025,1,90\n2026,1,80\n2027,1,\n',
        as_xlsx(
            [["year", "revenue", "floor (%)"], [2025, 1, 0.9], [2026, 1, 0.8], [2027, 1]],
            formatted("C", "0%"),
        ),
        as_xlsx(
            [["year", "revenue", "floor"], [2025, 1, 90], [2026, 1, 80], [2027, 1]], formatted("C", '0"%"')
        ),
    ],
    ids=["sign", "fraction", "header", "size", "title", "format", "sign in the format"],
)
def test_a_percentage_is_divided_once_and_a_short_series_ends_where_it_ends(file):
    data = read("risk-sharing", file, "scheme.type=mrg").data
    assert (data["revenue"], data["scheme"]["floor"]) == ([1, 1, 1], [0.9, 0.8])


@pytest.mark.parametrize("idle", ["", "0", "-"])
@pytest.mark.parametrize("turn", [list, across])
def test_a_project_comes_on_one_timeline(idle, turn):
    rows = [
        ["연도", "공사비", "운영수입", "운영비", "물가상승률"],
        [2027, 50, idle, idle, "2%"],
        [2028, 70, idle, idle, "2%"],
    ]
    data = read("project", as_csv(turn([*rows, [2029, idle, 0, 5, "3%"], [2030, idle, 40, 6, "3%"]]))).data
    assert data == {
        "construction_cost": [50, 70],
        "first_year": 2029,
        "revenue": [0, 40],
        "operating_cost": [5, 6],
        "inflation": [0.02, 0.02, 0.03, 0.03],
    }


def test_a_projects_phases_neither_overlap_nor_start_unseen():
    head = "year,construction_cost,revenue\n"
    assert "cell C3 has an amount while" in refusal("project", head + "2027,5,\n2028,5,1\n2029,,2\n")
    assert "cell B2 has no value" in refusal("project", head + "2027,,\n2028,5,\n2029,,2\n")
    assert codes(read("project", head + "2027,5,0\n2028,0,0\n2029,0,2\n")) == {"idle_years"}


def test_a_group_above_a_header_tells_two_of_one_name_apart():
    rows = [
        ["", "public", "", "private"],
        ["year", "outflows", "inflows", "outflows"],
        [0, 9, 1, 7],
        [1, 8, 2, 6],
    ]
    data = read("value-for-money", as_csv(rows)).data
    assert data == {"public": {"outflows": [9, 8], "inflows": [1, 2]}, "private": {"outflows": [7, 6]}}
    assert "could mean public.outflows, private.outflows" in refusal("value-for-money", "outflows\n1\n2\n")


def test_each_contract_of_a_portfolio_starts_where_its_values_do():
    given = {"contracts": [{"name": "교량"}, {}]}
    data = read(
        "portfolio", "연도,교량 수입,contracts.1.revenue\n2025,1,\n2026,2,8\n2027,,9\n", "", given
    ).data
    assert [(c["first_year"], c["revenue"]) for c in data["contracts"]] == [(2025, [1, 2]), (2026, [8, 9])]


def test_an_analysis_takes_the_table_of_what_it_analyses():
    data = read("uncertainty", as_csv(CLEAN), "kind=risk-sharing&input.scheme.type=bto_a").data
    assert (data["input"]["first_year"], data["input"]["revenue"][0]) == (2025, 1199.6)
    assert "kind is required" in refusal("uncertainty", as_csv(CLEAN))


def test_dates_are_read_from_date_cells_and_year_first_text_only():
    rows = [["date", "flows"], [datetime.date(2027, 1, 15), -5], ["2027. 6. 30.", 9]]
    assert read("cashflow", as_xlsx(rows)).data["dates"] == ["2027-01-15", "2027-06-30"]
    assert "2026-03-31" in refusal("cashflow", "date,flows\n01/02/2027,-5\n03/04/2027,9\n")


def test_rows_become_records_and_keep_their_text():
    data = read(
        "funding-mix", 'name,Type,금액,rate\n국비 ㎡,National,10,\n차입,,"1,200",2.5%\n합계,,1210,\n'
    ).data
    assert data["sources"] == [
        {"name": "국비 ㎡", "type": "national", "amount": 10},
        {"name": "차입", "amount": 1200, "rate": 0.025},
    ]


def test_an_item_with_one_series_is_headed_by_its_name_alone():
    data = read(
        "residual-value", "연도,관로,계량기\n2025,5,1\n2026,6,2\n", "assets.0.name=계량기&assets.1.name=관로"
    ).data
    assert [asset["investment"] for asset in data["assets"]] == [[1, 2], [5, 6]]


def test_a_history_and_a_project_are_two_timelines():
    history = "quarter,bond,quarterly inflation\n1999Q4,8%,0.2%\n2000Q1,7%,0.1%\n"
    assert read("fair-return", history).data == {
        "rate_history": {"bond": [0.08, 0.07]},
        "inflation_history": [0.002, 0.001],
        "periods_per_year": 4,
    }
    assert "read as project.inflation" in refusal("fair-return", history.replace("quarterly ", ""))
    lease = read("fair-return", "year,운영비,other\n2025,1,7\n2026,2,9\n", "lease.term_years=2").data
    assert lease == {"lease": {"term_years": 2, "operating_cost": [1, 2], "first_year": 2025}}


def test_a_tariff_in_won_may_stand_beside_costs_in_millions():
    assert (
        read("tariff-paths", "연도,요금(원),비용(백만원)\n2025,520,9\n2026,548,8\n").data["unit"] == "백만원"
    )
