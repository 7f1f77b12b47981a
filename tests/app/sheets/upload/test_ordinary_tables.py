"""Tables as offices and advisers lay them out. Expected values are the figures as written."""

import pytest

from tests.support.sheets import across, as_csv, codes, read, refusal

PRICES = [100, 104, 101, 108]
NAMED = "Project,Overrun\nA,4\nB,7\nC,6\nD,9\nE,2\n"


def project(*lines):
    return "구분,2027,2028,2029,2030\n" + "\n".join(lines)


@pytest.mark.parametrize(
    "head", ["(단위: %)\n연도,물가", "Unit: %\nYear,CPI", "Per cent\nYear,CPI", "Year,Inflation (annual %)"]
)
def test_percent_is_read_wherever_it_is_stated(head):
    assert read("distribution-fit", f"{head}\n2020,2\n2021,5\n2022,3\n").data["samples"] == [0.02, 0.05, 0.03]


@pytest.mark.parametrize("turn", [list, across])
@pytest.mark.parametrize(
    ("labels", "frequency"),
    [
        ("'23.11|'23.12|'24.1|'24.2", 12),
        ("'23.3/4|'23.4/4|'24.1/4|'24.2/4", 4),
        ("Sep-23|Dec-23|Mar-24|Jun-24", 4),
        ("‘20년|‘21년|‘22년|‘23년", 1),
        ("23.上|23.下|24.上|24.下", 2),
        ("Dec-23|Dec-24|Dec-25|Dec-26", 1),
        ("Jul to Sep 2023|Oct to Dec 2023|Jan to Mar 2024|Apr to Jun 2024", 4),
        ("Apr 2020 to Mar 2021|Apr 2021 to Mar 2022|Apr 2022 to Mar 2023|Apr 2023 to Mar 2024", 1),
    ],
)
def test_labels_give_frequency_and_order(turn, labels, frequency):
    rows = list(zip(labels.split("|"), PRICES, strict=True))[::-1]
    data = read("volatility", as_csv(turn([("구분", "Index"), *rows]))).data
    assert (data["prices"], data["periods_per_year"]) == (PRICES, frequency)


@pytest.mark.parametrize(
    "labels",
    ["Jan to Mar 2024|Feb to Apr 2024|Mar to May 2024|Apr to Jun 2024", "Mar-24|Jun-24|Dec-24|Mar-25"],
)
def test_rolling_or_missing_quarters_are_refused(labels):
    file = as_csv([("Period", "Index"), *zip(labels.split("|"), PRICES, strict=True)])
    assert "does not follow" in refusal("volatility", file)


@pytest.mark.parametrize(
    "label", ["전국", "All projects", "Portfolio average", "P80", "도로 소계", "Euro area - 20 countries"]
)
def test_an_aggregate_is_no_observation(label):
    assert read("distribution-fit", f"{NAMED}{label},5\n").data["samples"] == [4, 7, 6, 9, 2]


@pytest.mark.parametrize("names", ["P8 P9 P10 P11", "A평균 B평균 C평균 D평균", "가 나 다 라"])
def test_observations_may_be_named_like_aggregates(names):
    file = as_csv([("Project", "Overrun"), *zip(names.split(), [4, 7, 6, 9], strict=True)])
    assert read("distribution-fit", file).data["samples"] == [4, 7, 6, 9]


def test_a_triangle_is_a_minus_only_where_it_can_be_no_rise():
    upload = read("cashflow", '연차,순현금흐름\n0,"▲1,000"\n1,600\n2,700\n합계,300\n')
    assert (upload.data["flows"], codes(upload)) == ([-1000, 600, 700], set())
    assert read("cashflow", "연차,수입,지출\n0,0,▲9\n1,20,▲2\n").data["outflows"] == [9, 2]
    for others in ("△600", "▼600"):
        assert "not a number" in refusal("cashflow", f"연차,순현금흐름\n0,▲900\n1,{others}\n2,700\n")


def test_a_cash_flow_may_go_by_a_statements_names():
    table = "Year,Revenue,Capex,Opex,{}\n0,0,90,0,-90\n1,70,0,2,68\n"
    assert read("cashflow", table.format("Free cash flow")).data["flows"] == [-90, 68]
    assert "no header" in refusal("cashflow", table.format("Tax"))
    data = read("cashflow", "Year,Revenue,공사비,보상비,운영비\n0,0,90,8,0\n1,70,0,0,2\n").data
    assert (data["inflows"], data["outflows"]) == ([0, 70], [98, 2])


@pytest.mark.parametrize(("value", "mend"), [(30, "sum.inflows=@C;@D"), (-30, "sum.inflows=@C;-@D")])
def test_a_residual_value_is_not_left_out(value, mend):
    file = f"연도,비용,편익,잔존가치\n0,90,0,0\n1,5,70,{value}\n"
    assert mend in refusal("cashflow", file)
    assert read("cashflow", file, mend).data["inflows"] == [0, 100]


def test_other_revenue_is_added_to_tolls_and_not_to_revenue():
    table = project("Capex,500,700,0,0", "{},0,0,290,310", "Other revenue,0,0,10,12", "Opex,0,0,40,42")
    assert read("project", table.format("Toll revenue")).data["revenue"] == [300, 322]
    assert "may belong" in refusal("project", table.format("Revenue"))


def test_an_unknown_line_after_construction_cost_is_not_left_out():
    table = project("{},450,650,0,0", "Contingency,50,60,0,0", "Revenue,0,0,290,310", "Opex,0,0,40,42")
    assert "sum.construction_cost=@2;@3" in refusal("project", table.format("Construction cost"))
    assert read("project", table.format("Capex").replace("Contingency", "Senior debt")).data[
        "construction_cost"
    ] == [450, 650]
    assert read("project", table.format("총사업비")).data["construction_cost"] == [450, 650]


def test_staff_cost_is_not_the_total_of_other_costs():
    costs = "인건비,0,0,20,21", "유지관리비,0,0,15,16", "제경비,0,0,5,5"
    file = project("총사업비,500,700,0,0", "운영수입,0,0,290,310", *costs)
    assert read("project", file).data["operating_cost"] == [40, 42]


def test_a_cost_that_the_outflows_cannot_hold_is_not_left_out():
    table = "Year,Benefits,Costs,Maintenance\n0,0,90,0\n1,70,{},5\n"
    assert "sum.outflows=@C;@D" in refusal("cashflow", table.format(0))
    assert codes(read("cashflow", table.format(8))) == {"columns_skipped", "amounts_left_out"}


def test_months_written_as_decimals_do_not_pass_for_years():
    file = "구분,현금흐름\n23.12,-9\n24.01,4\n24.02,7\n"
    assert "no period" in refusal("cashflow", file)
    assert read("cashflow", file, "periods_per_year=12").data["flows"] == [-9, 4, 7]


@pytest.mark.parametrize(
    "title", ["All figures in money of the day", "Flows (nominal £m)", "Nominal AUD million"]
)
def test_a_title_says_nominal(title):
    file = project("Capex,500,700,0,0", "Revenue,0,0,290,310", "Opex,0,0,40,42")
    assert read("project", f"{title}\n{file}").data["prices"] == "nominal"


@pytest.mark.parametrize(
    "headers", ["Cash in,Cash out", "Receipts,Payments", "Total receipts,Disbursements", "입금액,출금액"]
)
def test_a_cash_books_headers_name_the_sides(headers):
    data = read("cashflow", f"Year,{headers}\n2025,0,90\n2026,70,5\n").data
    assert (data["inflows"], data["outflows"]) == ([0, 70], [90, 5])


@pytest.mark.parametrize("form", ["{}-W{:02}", "{}W{:02}", "{} wk {}", "{}년 {}주"])
def test_iso_weeks_run_on_through_a_year_of_53(form):
    weeks = [form.format(*week) for week in ((2020, 52), (2020, 53), (2021, 1), (2021, 2))]
    rows = list(zip(weeks, PRICES, strict=True))
    data = read("volatility", as_csv([("Week", "Price"), *rows[::-1]])).data
    assert (data["prices"], data["periods_per_year"]) == (PRICES, 52)
    assert "does not follow" in refusal("volatility", as_csv([("Week", "Price"), rows[0], *rows[2:]]))


@pytest.mark.parametrize("header", ["Availability payment", "Unitary charge"])
def test_a_project_may_have_an_availability_payment_and_no_revenue(header):
    file = project("Capex,500,700,0,0", f"{header},0,0,290,310", "Opex,0,0,40,42")
    upload = read("project", file)
    assert (upload.data["availability_payment"], upload.data.get("revenue")) == ([290, 310], None)
    assert not codes(upload)


def test_costs_and_revenue_under_each_alternative_are_its_sides():
    data = read(
        "value-for-money", "Year,PSC,,PFI,\n,Costs,Revenue,Costs,Revenue\n2027,90,0,15,0\n2028,6,2,48,1\n"
    ).data
    assert data["public"] == {"outflows": [90, 6], "inflows": [0, 2]}
    assert data["private"] == {"outflows": [15, 48], "inflows": [0, 1]}


@pytest.mark.parametrize(
    ("unit", "samples"), [("%", [0.02, 0.05, 0.03]), ("연%", [0.02, 0.05, 0.03]), ("2020=100", [2, 5, 3])]
)
def test_a_download_with_a_row_for_each_value_has_its_unit_in_a_column(unit, samples):
    rows = "".join(f"국고채,{unit},2024/0{month},{value}\n" for month, value in enumerate((2, 5, 3), 1))
    assert read("distribution-fit", "계정항목,단위,시점,값\n" + rows).data["samples"] == samples


@pytest.mark.parametrize("form", ["{:02}/01/{}", "01/{:02}/{}"])
def test_the_first_of_each_month_past_a_new_year_settles_day_and_month(form):
    days = [form.format(*month) for month in ((2, 2025), (1, 2025), (12, 2024), (11, 2024))]
    data = read("volatility", as_csv([("Date", "Price"), *zip(days, PRICES[::-1], strict=True)])).data
    assert (data["prices"], data["periods_per_year"]) == (PRICES, 12)
