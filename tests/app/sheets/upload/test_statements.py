"""Bidders' statements load whole. Expected series are the sums of the lines shown, done on paper."""

import pytest

from tests.support.sheets import codes, read, refusal

YEARS = "구분,2027,2028,2029,2030\n"
BUILD, EARN, SPEND = "총사업비,500,700,0,0\n", "운영수입,0,0,900,950\n", "운영비,0,0,100,110\n"
PLAIN = YEARS + BUILD + EARN + SPEND
CLEAN = {
    "first_year": 2029,
    "construction_cost": [500, 700],
    "revenue": [900, 950],
    "operating_cost": [100, 110],
}
CASH_FLOW = """(단위: 백만원)
구분,,합계,2027년,2028년,2029년,2030년
현금유입,건설보조금,180,75,105,0,0
,통행료수입,1790,0,0,870,920
,부속사업수입,60,0,0,30,30
,소계,2030,75,105,900,950
현금유출,총사업비,1200,500,700,0,0
,고정운영비,210,0,0,100,110
,변동운영비,41,0,0,20,21
,소계,1451,500,700,120,131
순현금흐름,,579,-425,-595,780,819
"""


@pytest.mark.parametrize(("kind", "part"), [("project", None), ("appraisal", "project")])
def test_a_cash_flow_statement_gives_every_series_and_the_subsidy(kind, part):
    upload = read(kind, CASH_FLOW)
    project = upload.data[part] | {"unit": upload.data["unit"]} if part else upload.data
    assert project == CLEAN | {"variable_cost": [20, 21], "subsidy_ratio": 0.15, "unit": "백만원"}
    assert not codes(upload)


def test_every_line_of_a_statement_is_read_or_skipped_with_a_reason():
    reading = read("project", CASH_FLOW).reading
    used = {term.line for term in reading.matching.terms} | set(reading.settings)
    assert used.isdisjoint(reading.reasons)
    assert used | set(reading.reasons) == set(reading.lines)
    assert [line.key for line in reading.reasons if line.has_values] == ["@6", "@10", "@11"]


def test_an_income_statement_leaves_out_what_the_model_computes():
    file = YEARS + (
        "Ⅰ. 매출액,0,0,900,950\nⅡ. 영업비용,0,0,700,710\n  인건비,0,0,60,65\n  유지관리비,0,0,40,45\n"
        "  관리운영권상각비,0,0,600,600\nⅢ. 영업이익,0,0,200,240\n이자비용,0,0,50,30\n법인세비용,0,0,30,42\n당기순이익,0,0,120,168\n"
    )
    upload = read("project", file + BUILD)
    assert (upload.data, codes(upload)) == (CLEAN, set())


INVESTMENT = "공사비,400,650,0,0\n보상비,100,50,0,0\n총사업비,500,700,0,0\n물가변동비,10,28,0,0\n건설이자,9,30,0,0\n총투자비,519,758,0,0\n"


@pytest.mark.parametrize(("prices", "spent"), [("constant", [500, 700]), ("nominal", [510, 728])])
def test_of_total_investment_interest_is_left_out_and_escalation_counts_at_nominal_prices(prices, spent):
    assert (
        read("project", YEARS + INVESTMENT + EARN + SPEND, f"prices={prices}").data["construction_cost"]
        == spent
    )


def test_a_sheet_of_construction_alone_gives_the_first_operating_year():
    assert read("project", "구분,2027,2028\n공사비,5,7\n").data == {
        "construction_cost": [5, 7],
        "first_year": 2029,
    }


def test_a_part_that_another_field_takes_is_not_counted_twice():
    file = YEARS + BUILD + EARN + "인건비,,,100,110\n대수선비,,,,40\n변동비,,,20,21\n운영비 합계,,,120,171\n"
    assert read("project", file).data == CLEAN | {"lifecycle_cost": [0, 40], "variable_cost": [20, 21]}
    chosen = read("project", file, "column.operating_cost=운영비 합계").data
    assert chosen == CLEAN | {"operating_cost": [120, 171]}


def test_the_governments_payments_are_no_revenue():
    upload = read(
        "project",
        YEARS
        + BUILD
        + "통행료수입,0,0,900,950\n투자위험분담금,0,0,20,30\n운영수입 합계,0,0,920,980\n"
        + SPEND,
    )
    assert (upload.data, codes(upload)) == (CLEAN, {"columns_skipped"})


def test_sums_are_proved_under_a_decimal_comma_too():
    file = "구분;2027;2028\n공사비;4.000,5;6.000\n보상비;1.000;500\n총사업비;5.000,5;6.500\n"
    assert read("project", file).data["construction_cost"] == [5000.5, 6500]


def test_parts_with_no_total_are_added_with_a_warning():
    upload = read("project", YEARS + "공사비,400,650,0,0\n보상비,100,50,0,0\n" + EARN + SPEND)
    assert (upload.data, codes(upload)) == (CLEAN, {"lines_added"})


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (
            PLAIN + "환경관리비,0,0,5,6\n",
            "send sum.operating_cost=@4;@5; to leave it out, sum.operating_cost=@4",
        ),
        (PLAIN + "이주대책비,30,0,0,0\n", "may belong to construction_cost"),
        (PLAIN + "그 밖의 것,0,0,5,6\n계,0,0,105,116\n", 'adds up to "계" with lines that were read'),
        (PLAIN + "보험료,0,0,5,6\n", "headed more than once"),
        (YEARS + "공사비,400,650,0,0\n합계,500,700,0,0\n" + EARN, "not the sum of the lines before it"),
        (PLAIN.replace("운영비", "총운영비") + "변동비,0,0,5,6\n", "sum.operating_cost=@4;-@5"),
        ("(불변가격)\n" + PLAIN.replace("운영수입", "운영수입(경상)"), "one price basis"),
        ("(불변가격)\n" + YEARS + BUILD + "손익 (경상가격)\n" + YEARS + EARN, "one price basis"),
        ("(단위: 억원)\n" + YEARS + BUILD + "(단위: 백만원)\n" + YEARS + EARN, "Convert them to one unit"),
        (PLAIN.replace("운영비", "운영비(천불)").replace("운영수입", "운영수입(억원)"), "is in 천불"),
        (YEARS + "통행료수입(VAT 포함),0,0,990,1045\n부가가치세,0,0,90,95\n" + EARN, "headed more than once"),
        (PLAIN + "인건비,0,0,n/a,60\n보험료,0,0,40,50\n", 'cell D5 is "n/a"'),
    ],
    ids=range(12),
)
def test_what_might_belong_to_a_series_and_is_not_understood_is_refused(file, words):
    assert words in refusal("project", file)


@pytest.mark.parametrize(
    ("query", "cost"),
    [
        ("sum.operating_cost=@4;@5", [105, 116]),
        ("sum.operating_cost=운영비;-환경관리비", [95, 104]),
        ("sum.operating_cost=@4", [100, 110]),
        ("column.operating_cost=@5", [5, 6]),
    ],
)
def test_a_sum_or_a_choice_settles_it(query, cost):
    assert read("project", PLAIN + "환경관리비,0,0,5,6\n", query).data == CLEAN | {"operating_cost": cost}


def test_only_the_named_lines_are_read_when_so_asked():
    data = read(
        "project", PLAIN + "환경관리비,0,0,5,6\n", "only=named&column.construction_cost=@2&sum.revenue=@3"
    ).data
    assert data.keys() == {"construction_cost", "revenue", "first_year"}


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("sum.revenue=운영수입;없는줄", "heads no values"),
        ("sum.revenue=운영수입;;운영비", "is empty"),
        ("sum.revenue=@3&column.revenue=@3", "fills too"),
        ("sum.revenu=@3", "Did you mean revenue?"),
    ],
)
def test_a_sum_that_cannot_be_made_is_refused(query, words):
    assert words in refusal("project", PLAIN, query)


def test_a_title_sets_the_prices_and_must_agree_with_the_callers():
    file = "현금흐름표 (경상가격)\n" + PLAIN
    assert read("project", file).data["prices"] == "nominal"
    assert "but the file says" in refusal("project", file, "prices=constant")
    assert codes(read("risk-sharing", "(불변가격 기준)\n" + YEARS + EARN)) == {"price_basis"}


def test_of_a_line_at_both_prices_the_one_asked_for_is_read():
    file = YEARS + "운영수입(불변),1,2,3,4\n운영수입(경상),2,4,6,9\n"
    assert read("project", file).data["revenue"] == [1, 2, 3, 4]
    assert read("project", file, "prices=nominal").data["revenue"] == [2, 4, 6, 9]


FLOWS = "year,flows\n2025,-1000\n2026,600\n2027,700\n"  # at 5%, 206.35 from period 0 and 196.52 from period 1


@pytest.mark.parametrize(
    ("kind", "file", "query", "expected"),
    [
        ("cashflow", FLOWS + "Total,300\nNPV @ 5%,206.3\n", "", set()),
        ("cashflow", FLOWS + "Total,900\n", "", {"total_differs"}),
        ("cashflow", FLOWS + "NPV @ 5%,250\n", "", {"total_differs"}),
        ("cashflow", FLOWS + "NPV,196.5\n", "rate=5%", {"first_period_assumed"}),
        ("cashflow", "year,수입,비용,순현금흐름\n0,0,90,-90\n1,80,10,55\n", "", {"total_differs"}),
        ("project", PLAIN + "순현금흐름,-500,-700,800,800\n", "", {"total_differs"}),
        ("project", CASH_FLOW, "subsidy_ratio=0.2", {"subsidy_differs"}),
        ("project", PLAIN + "건설보조금,120,0,0,0\n", "", {"subsidy_differs"}),
        ("cashflow", "(현재가치 기준)\n" + FLOWS, "", {"price_basis"}),
        ("cashflow", "현재가치 분석\n" + FLOWS, "", set()),
    ],
    ids=range(10),
)
def test_what_the_file_states_checks_the_reading(kind, file, query, expected):
    assert codes(read(kind, file, query)) == expected


def test_a_rate_with_both_phases_runs_over_all_the_years():
    assert read("project", PLAIN + "사용료 인상률,1%,1%,2%,2%\n").data["tariff_inflation"] == [
        0.01,
        0.01,
        0.02,
        0.02,
    ]


def test_observations_may_be_missing_and_a_side_may_start_late():
    upload = read("distribution-fit", "date,x\n2024-12-23,4.5\n2024-12-24,.\n2024-12-25,\n2024-12-26,4.7\n")
    assert (upload.data["samples"], codes(upload)) == ([4.5, 4.7], {"periods_skipped"})
    upload = read("cashflow", "연도,비용,편익\n2025,-500,\n2026,-20,700\n2027,,800\n")
    data = upload.data
    assert codes(upload) == {"empty_as_zero"}
    assert (data["outflows"], data["inflows"]) == ([500, 20, 0], [0, 700, 800])


@pytest.mark.parametrize(
    "file",
    [
        YEARS + "총사업비1),500,700,0,0\n운영수입*,0,0,900,950\n운영비 주2),0,0,100,110\n",
        YEARS
        + "건설비 Construction cost,500,700,0,0\n"
        + EARN
        + "Opex / 운영비,0,0,100,110\n법인세 Tax,0,0,5,6\n",
        YEARS + BUILD + "(보상비),90,10,0,0\n" + EARN + SPEND + "(인건비),0,0,60,65\n",
        PLAIN + "(법인세),0,0,5,6\n",
        "사업개요\n총사업비,1300\n운영기간,2\n\n" + PLAIN,
        PLAIN + "\n건설비,1200\nNPV,12\n",
        "구분,제1기(2027),제2기(2028),제3기(2029),제4기(2030)\n" + BUILD + EARN + SPEND,
        YEARS + BUILD + EARN + "Less: O&M costs,-,-,(100),(110)\n",
    ],
    ids=["footnotes", "two languages", "of which", "tax", "box above", "box below", "terms", "O&M"],
)
def test_the_dress_of_a_statement_changes_nothing(file):
    upload = read("project", file)
    assert (upload.data, codes(upload)) == (CLEAN, set())


def test_a_header_whose_two_languages_differ_is_not_read_by_either():
    assert "operating_cost" not in read("project", YEARS + BUILD + EARN + "운영비 VAT,0,0,10,11\n").data


def test_a_figure_in_a_box_above_is_not_the_first_years():
    assert "construction_cost" not in read("project", "총사업비,1200\n\n" + YEARS + EARN + SPEND).data


def test_a_statutory_cash_flow_statement_loads_and_asks_what_the_asset_holds():
    file = YEARS + (
        "영업활동 현금흐름,0,0,795,834\n  운영수입,-,-,900,950\n  운영비 지출,-,-,△100,△110\n  법인세 납부,-,-,△5,△6\n"
        "투자활동 현금흐름,△500,△700,-,-\n  관리운영권의 취득,△500,△700,-,-\n"
    )
    upload = read("project", file)
    assert (upload.data, codes(upload)) == (CLEAN, {"lines_added"})


def test_what_brackets_say_a_line_holds_is_taken_off_or_warned_of():
    file = YEARS + BUILD + EARN + "운영비(감가상각비 포함),0,0,700,710\n"
    assert codes(read("project", file)) == {"lines_added"}
    assert read("project", file + "감가상각비,0,0,600,600\n").data == CLEAN
    apart = read("project", file.replace("포함", "미포함") + "감가상각비,0,0,600,600\n")
    assert (apart.data["operating_cost"], codes(apart)) == ([700, 710], set())


def test_the_zeros_of_an_income_statement_before_opening_are_no_operating_years():
    assert read("project", YEARS + EARN + SPEND, "construction_cost=500;700").data == CLEAN
    unclear = read("project", YEARS + EARN + SPEND, "construction_cost=500;600;100")
    assert (unclear.data["revenue"], codes(unclear)) == ([0, 0, 900, 950], {"idle_years"})


def test_an_unknown_charge_is_refused():
    assert "sum.operating_cost=@4;@5" in refusal("project", PLAIN + "환경분담금,0,0,5,6\n")


def test_scenarios_under_one_header_are_offered_singly_and_as_a_sum():
    file = "연도,운영수입,,\n,낙관,기준,비관\n2029,11,10,8\n2030,13,12,9\n"
    message = refusal("risk-sharing", file)
    assert "column.revenue=@B" in message
    assert message.count("sum.revenue=@B;@C;@D") == 1


def test_a_title_that_calls_the_amounts_present_values_is_warned_of():
    assert codes(read("project", "현금흐름의 현재가치 (할인율 4.5%)\n" + PLAIN)) == {"price_basis"}


@pytest.mark.parametrize("header", ["전년대비", "매출 대비", "구성비", "Unit cost", "이용료", "통행료"])
def test_a_ratio_or_a_price_is_no_cost(header):
    assert read("project", PLAIN + f"{header},0,0,3,4\n").data == CLEAN


def test_tolls_beside_side_income_alone_are_not_skipped_as_a_tariff():
    file = YEARS + BUILD + "통행료,0,0,870,920\n부속사업수입,0,0,30,30\n" + SPEND
    assert "sum.revenue=@4;@3" in refusal("project", file)
    assert read("project", file, "sum.revenue=@4;@3").data == CLEAN


@pytest.mark.parametrize(
    ("lines", "mend"),
    [
        ("토목공사,400,700,0,0\n보상비,100,0,0,0\n" + EARN + SPEND, "sum.construction_cost=@3;@2"),
        (BUILD + EARN + "인건비,0,0,60,65\n유지보수,0,0,40,45\n", "sum.operating_cost=@4;@5"),
        (
            "공사비(1공구),250,350,0,0\n공사비(2공구),250,350,0,0\n" + EARN + SPEND,
            "sum.construction_cost=@2;@3",
        ),
    ],
)
def test_no_part_is_lost_where_there_is_no_total(lines, mend):
    assert mend in refusal("project", YEARS + lines)
    assert read("project", YEARS + lines, mend).data == CLEAN


def test_the_total_under_each_alternative_is_its_outflows():
    file = "구분,,2027,2028\n정부실행대안,건설비,900,0\n,운영비,5,6\n,계,905,6\n민간투자대안,보조금,300,0\n,임대료,20,700\n,계,320,700\n"
    data = read("value-for-money", file).data
    assert (data["public"], data["private"]) == ({"outflows": [905, 6]}, {"outflows": [320, 700]})
