"""Other ways to write the same table. Expected values are the figures as written."""

import pytest

from tests.support.sheets import across, as_csv, codes, read, refusal

FLOWS = "2025,-1000\n2026,300\n2027,400\n2028,500\n"  # worth 80.44 at 5%
OPERATION = "운영수입,0,0,350,360\n운영비,0,0,40,41\n"


def samples(*cells, below=""):
    return "Year,Value\n" + "".join(f"{2015 + at},{cell}\n" for at, cell in enumerate(cells)) + below


@pytest.mark.parametrize(
    ("header", "frequency"),
    [
        ("Quarter no.", 4),
        ("Monthly period", 12),
        ("Period (quarterly)", 4),
        ("경과월수", 12),
        ("Half-year", 2),
        ("반기", 2),
        ("Period (months)", 12),
        ("기간(분기)", 4),
    ],
)
def test_a_header_says_what_a_count_counts(header, frequency):
    data = read("cashflow", f"{header},Cash flow\n0,-9\n1,3\n2,4\n3,5\n").data
    assert (data["flows"], data["periods_per_year"]) == ([-9, 3, 4, 5], frequency)


@pytest.mark.parametrize(
    ("label", "frequency"),
    [("Qtr {}", 4), ("2025년 {}사분기", 4), ("Mth {}", 12), ("M+{}", 12), ("{}차월", 12)],
)
def test_a_label_says_what_it_counts(label, frequency):
    rows = [("", "Cash flow"), *((label.format(n + 1), flow) for n, flow in enumerate([-9, 3, 7]))]
    assert read("cashflow", as_csv(rows)).data["periods_per_year"] == frequency


@pytest.mark.parametrize(
    "labels", [("janv.", "févr.", "mars"), ("first month", "second month", "third month")]
)
def test_unread_months_do_not_pass_for_years(labels):
    file = as_csv([("", "Cash flow"), *zip(labels, [-9, 3, 7], strict=True)])
    assert "no period" in refusal("cashflow", file)
    assert read("cashflow", file, "periods_per_year=12").data["flows"] == [-9, 3, 7]


@pytest.mark.parametrize("turn", [list, across])
@pytest.mark.parametrize(
    ("title", "header", "frequency"),
    [
        ("Monthly cash flow", "Period", 12),
        ("분기별 현금흐름표", "구분", 4),
        ("Monthly cash flow", "Year", 1),
        ("Monthly compounding", "Period", 1),
    ],
)
def test_a_title_says_what_a_bare_count_counts(turn, title, header, frequency):
    file = as_csv([(title,), *turn([(header, "Net cash flow"), (0, -9), (1, 3), (2, 7), (3, 4)])])
    assert read("cashflow", file).data.get("periods_per_year", 1) == frequency


def test_a_part_is_not_read_in_place_of_private_cost_or_investment():
    table = "구분,2027,2028,2029,2030\n{},500,700,0,0\n{},50,90,0,0\n" + OPERATION
    assert read("project", table.format("총민간사업비", "  보상비")).data["construction_cost"] == [500, 700]
    assert "more than once" in refusal("project", table.format("총민간사업비", "보상비"))
    assert "over twice" in refusal("project", table.format("총투자비", "보상비"))


@pytest.mark.parametrize("header", ["Day", "Trading day", "경과일수"])
def test_a_count_of_days_does_not_pass_for_years(header):
    file = f"{header},Close\n1,50\n2,57\n3,53\n4,58\n"
    assert "periods_per_year" in refusal("volatility", file)
    assert read("volatility", file, "periods_per_year=252").data["prices"] == [50, 57, 53, 58]


def test_a_year_may_be_written_once():
    data = read("volatility", "구분,2024년 11월,12월,2025년 1월,2월\n환율,5,9,7,8\n").data
    assert (data["prices"], data["periods_per_year"]) == ([5, 9, 7, 8], 12)
    assert "does not follow" in refusal("volatility", "구분,2024년 1월,2월,4월,5월\n환율,5,9,7,8\n")


def test_a_weekday_may_stand_before_a_date():
    rows = [("Date", "Close"), ("Wed, Nov 20, 2024", 7), ("Tuesday, Nov 19, 2024", 6), ("Mon 18 Nov 2024", 5)]
    assert read("volatility", as_csv(rows), "periods_per_year=252").data["prices"] == [5, 6, 7]


@pytest.mark.parametrize("flag", [" p", " bep", " (e)", "p)", " [r]"])
@pytest.mark.parametrize("gap", [":", ": c", "…", "[x]"])
def test_flags_are_passed_over(flag, gap):
    assert read("distribution-fit", samples(4.1, gap, f"4.66{flag}", 5)).data["samples"] == [4.1, 4.66, 5]


@pytest.mark.parametrize("cell", ["1.2 b", "50 p"])
def test_a_bare_letter_after_an_amount_is_no_flag(cell):
    assert "B3" in refusal("cashflow", f"Year,Cash flow\n0,-900\n1,{cell}\n")


def test_a_code_for_a_missing_value_is_no_observation():
    assert "missing value" in refusal("distribution-fit", samples(4.1, -999, 5))
    assert read("distribution-fit", samples(-800, -999, 5)).data["samples"] == [-800, -999, 5]


@pytest.mark.parametrize("label", ["최댓값", "왜도", "95th percentile", "Skewness", "N"])
def test_statistics_are_no_observations(label):
    assert read("distribution-fit", samples(4, 6, 5, below=f"{label},3\n")).data["samples"] == [4, 6, 5]


def test_a_currency_may_stand_before_an_amount():
    data = read("cashflow", 'Year,Cash flow\n0,"(KRW 1,000)"\n1,KRW 300\n2,(+)900\n').data
    assert (data["flows"], data["unit"]) == ([-1000, 300, 900], "KRW")
    assert "one unit" in refusal("cashflow", "Year,Cash flow\n0,USD -10\n1,EUR 30\n")


@pytest.mark.parametrize("mark", ["disc. 5%", "cum.", "YTD", "할인된 금액"])
def test_a_derived_line_is_not_the_amounts(mark):
    assert "undiscounted" in refusal("cashflow", f"Year,Cash flow ({mark})\n{FLOWS}")


@pytest.mark.parametrize("turn", [list, across])
@pytest.mark.parametrize(("stated", "differs"), [(80.4, False), (500, True)])
def test_an_npv_above_the_table_checks_the_reading(turn, stated, differs):
    table = turn([("Year", "Cash flow"), *(line.split(",") for line in FLOWS.split())])
    file = as_csv([("Discount rate", "5%"), ("NPV", stated), (), *table])
    assert ("total_differs" in codes(read("cashflow", file, "rate=0.07"))) == differs


def test_capital_and_running_cost_are_the_outflows():
    upload = read("cashflow", "Year,Benefits,Capital costs,O&M\n0,0,90,0\n1,70,5,2\n")
    assert (upload.data["outflows"], "lines_added" in codes(upload)) == ([90, 7], True)
    assert "outflows" not in read("cashflow", "Year,Benefits,Low cost,High cost\n0,0,8,9\n1,70,2,3\n").data


def test_other_costs_are_not_left_out():
    table = "Year,Benefits,{},Other costs\n0,0,90,0\n1,70,5,2\n"
    assert "sum.outflows=@C;@D" in refusal("cashflow", table.format("Costs"))
    assert read("cashflow", table.format("Total costs")).data["outflows"] == [90, 5]


def test_private_cost_is_construction_cost_only_with_no_subsidy():
    table = "구분,2027,2028,2029,2030\n총민간사업비,350,490,0,0\n{}" + OPERATION
    subsidised = table.format("건설보조금,150,210,0,0\n")
    assert read("project", table.format("")).data["construction_cost"] == [350, 490]
    assert read("project", table.format("총사업비,500,700,0,0\n")).data["construction_cost"] == [500, 700]
    assert "after the subsidy" in refusal("project", table.format(""), "subsidy_ratio=0.3")
    assert "sum.construction_cost=@2;@3" in refusal("project", subsidised)
    data = read("project", subsidised, "sum.construction_cost=@2;@3").data
    assert (data["construction_cost"], data["subsidy_ratio"]) == ([500, 700], 0.3)
