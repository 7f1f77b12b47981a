"""Look-alikes of what ECOS, KOSIS and Kenneth French's library serve. The figures are made up."""

import pytest

from tests.support.sheets import as_xlsx, codes, read, refusal

ECOS = (
    "\ufeff통계표,계정항목,단위,변환,2010/11,2010/12,2011/01\n"
    '"1.3.2.2. 시장금리(월,분기,년)","국고채(10년)","연%","원자료","4.460","4.690","4.760"\n'
)
ECOS_INDEX = (
    "\ufeff통계표,계정항목,단위,가중치,변환,2010/11,2010/12,2011/01\n"
    '"4.2.1. 소비자물가지수","총지수","2020=100","1000","원자료","87.251","88.288","88.892"'
)
KOSIS_ROWS = [
    ["시도별", "2024.09", "2024.10", "2024.11", "2024.12", "2023", "2024"],
    ["전국", 1.5, 1.3, 1.6, 1.9, 3.6, 2.3],
]
FRENCH = """This file was created by CMPT_ME_BEME_RETS using the 202102 CRSP database.
The 1-month TBill return is from Ibbotson and Associates, Inc.

,Mkt-RF,SMB,RF
200111,    3.13,    0.76,    0.54
200112,  -10.05,   -0.82,    0.38
200201,   -7.26,    0.17,    0.42

 Annual Factors: January-December
,Mkt-RF,SMB,RF
  2001,  -15.20,   18.27,    3.83
  2002,  -22.76,    3.95,    1.65

Copyright 2021 Kenneth R. French
"""


def samples(file, query=""):
    return read("distribution-fit", file, query).data["samples"]


def test_ecos_gives_percent_in_its_column_of_units_and_a_weight_that_is_no_value():
    assert samples(ECOS) == [0.0446, 0.0469, 0.0476]
    assert samples(ECOS_INDEX) == [87.251, 88.288, 88.892]


def test_one_of_several_ecos_series_must_be_chosen():
    both = ECOS + '"1.3.2.2. 시장금리(월,분기,년)","국고채(3년)","연%","원자료","3.1","3.2","3.3"\n'
    assert 'headed "국고채(10년)", "국고채(3년)"' in refusal("distribution-fit", both)
    assert samples(both, "column.samples=국고채(3년)") == [0.031, 0.032, 0.033]


def test_a_yearly_rate_taken_as_a_monthly_return_is_flagged():
    upload = read("factor-regression", ECOS, "column.risk_free_returns=국고채(10년)")
    assert codes(upload) == {"yearly_rate_per_period"}


def test_kosis_comes_in_cp949():
    upload = read(
        "distribution-fit", '"시도별",2024.11,2024.12,2025.01\n"전국",114.4,114.91,115.71\n'.encode("cp949")
    )
    assert (upload.data["samples"], upload.log.encoding) == ([114.4, 114.91, 115.71], "cp949")


def test_kosis_keeps_years_apart_from_months_and_its_unit_on_another_sheet():
    file = as_xlsx(KOSIS_ROWS, 메타정보=[["○ 통계표ID", "DT_1"], ["○ 단위", "%"]])
    monthly = read("factor-regression", file, "column.returns=전국").data
    assert monthly == {"returns": [0.015, 0.013, 0.016, 0.019], "periods_per_year": 12}
    yearly = read("factor-regression", file, "column.returns=전국&periods_per_year=1").data
    assert yearly["returns"] == [0.036, 0.023]


@pytest.mark.parametrize(
    "months",
    [
        (2024.09, 2024.1, 2024.11),
        (2024.1, 2024.11, 2024.12),
        (2024.12, 2025.01, 2025.02),
        ("Nov-24", "Dec-24", "Jan-25"),
    ],
)
def test_months_survive_a_spreadsheet_that_saved_october_as_a_number(months):
    file = as_xlsx([["시도별", *months], ["returns", 0.1, 0.2, 0.3]])
    assert read("factor-regression", file).data == {"returns": [0.1, 0.2, 0.3], "periods_per_year": 12}


def test_french_is_in_percent_with_its_annual_block_apart():
    upload = read("factor-regression", FRENCH, given={"returns": [0.1, 0.2, 0.3], "factors": {"old": [1]}})
    assert upload.data == {
        "returns": [0.1, 0.2, 0.3],
        "risk_free_returns": [0.0054, 0.0038, 0.0042],
        "factors": {"Mkt-RF": [0.0313, -0.1005, -0.0726], "SMB": [0.0076, -0.0082, 0.0017]},
        "periods_per_year": 12,
    }
    assert codes(upload) == {"columns_inferred"}
    yearly = read("factor-regression", FRENCH, "periods_per_year=1&column.factors.market=Mkt-RF").data
    assert yearly["factors"] == {"market": [-0.152, -0.2276]}
    assert samples(FRENCH, "column.samples=RF") == [0.0054, 0.0038, 0.0042]


def test_french_factors_already_made_fractions_stay_so():
    assert (
        samples(",Mkt-RF,RF\n200111,0.0313,0.0054\n200112,-0.1005,0.0038\n", "column.samples=RF")[0] == 0.0054
    )


def test_a_column_pasted_beside_french_factors_may_be_in_either_form():
    file = "month,Mkt-RF,returns\n200111,3.13,0.04\n200112,-10.05,-0.2\n"
    assert "could be a fraction" in refusal("factor-regression", file)
    assert read("factor-regression", file, "column.returns=returns(fraction)").data["returns"] == [0.04, -0.2]


def test_returns_that_cannot_be_fractions_are_percent_with_a_warning():
    file = "month,Utils,Enrgy\n200101,-10.77,-3.40\n200102,6.24,0.05\n"
    upload = read("factor-regression", file, "column.returns=Utils", {"factors": {"market": [0.1, 0.2]}})
    assert (upload.data["returns"], upload.data["factors"]) == ([-0.1077, 0.0624], {"market": [0.1, 0.2]})
    assert codes(upload) == {"read_as_percent"}


def test_frenchs_code_for_a_missing_return_is_refused():
    assert "code for a missing value" in refusal("factor-regression", FRENCH.replace("-0.82", "-99.99"))


def test_a_second_monthly_block_is_not_joined_to_the_first():
    twice = FRENCH.replace("  2001,", "200111,").replace("  2002,", "200112,")
    assert "choose one with a range" in refusal("factor-regression", twice)
    assert "second table" in refusal("distribution-fit", twice, "column.samples=RF")
    assert samples(twice, "column.samples=RF&sheet=!A10:D12") == [0.0383, 0.0165]


def test_prices_take_their_frequency_from_the_file_or_ask_for_it():
    assert read("volatility", ECOS).data == {"prices": [0.0446, 0.0469, 0.0476], "periods_per_year": 12}
    daily = "date,close\n2025-01-06,9\n2025-01-03,8\n2025-01-02,7\n"
    assert "Send periods_per_year" in refusal("volatility", daily)
    assert read("volatility", daily, "periods_per_year=252").data["prices"] == [7, 8, 9]


def test_a_bad_first_value_is_not_taken_for_the_header():
    assert 'cell E2 is "n/a"' in refusal("volatility", ECOS.replace("4.460", "n/a"))


def test_remarks_after_the_last_period_and_a_total_below_are_left_out():
    head, values = ECOS.splitlines()
    assert samples(f"{head},비고\n{values},잠정치\n,합계,,,1,2,3\n") == [0.0446, 0.0469, 0.0476]


def test_a_named_series_is_headed_by_its_path_in_any_case():
    assert read("factor-regression", "FACTORS.Size,other\n0.1,7\n0.2,3\n").data == {
        "factors": {"Size": [0.1, 0.2]}
    }
