"""Series that no header of their field names. Expected values are the figures as written."""

import pytest

from tests.support.sheets import codes, read, refusal

MONTHS = ["2024-01,0.02,0.03", "2024-02,-0.01,-0.04", "2024-03,0.05,0.01"]


def returns(headers, *more):
    rows = [",".join(map(str, cells)) for cells in zip(MONTHS, *more, strict=True)]
    return "\n".join([f"Month,{headers}", *rows])


@pytest.mark.parametrize(
    "file",
    [
        returns("Stock return,Market"),
        returns("종목수익률,Market"),
        returns("Return,Market,Price,KOSPI 지수", [12.2, 12.1, 12.7], [2480, 2381, 2405]),
        returns("Return,Market,RF,Excess return", [0.003, 0.004, 0.003], [0.017, -0.014, 0.047]),
    ],
    ids=range(4),
)
def test_a_beta_sheet_gives_its_returns_and_only_its_factors(file):
    data = read("factor-regression", file).data
    assert (data["returns"], data["factors"]) == ([0.02, -0.01, 0.05], {"Market": [0.03, -0.04, 0.01]})


def test_a_column_that_is_no_factor_is_reported():
    assert "columns_skipped" in codes(read("factor-regression", returns("Return,Market,Close", [12, 11, 13])))


def test_a_looser_name_does_not_replace_the_requests_own_series():
    data = read(
        "factor-regression", returns("Portfolio return,Market"), given={"returns": [0.1, 0, 0.2]}
    ).data
    assert (data["returns"], list(data["factors"])) == ([0.1, 0, 0.2], ["Portfolio return", "Market"])


@pytest.mark.parametrize("header", ["협약수입", "Projected revenue"])
def test_a_forecast_is_the_revenue_and_an_outturn_is_not(header):
    file = f"연도,{header},실제수입\n2025,200,150\n2026,210,160\n"
    assert read("risk-sharing", file).data["revenue"] == [200, 210]


def test_a_ledgers_amounts_are_flows_only_with_their_signs():
    file = "Date,Description,Amount\n2027-01-15,Call,-900\n2027-09-30,Distribution,990\n"
    data = read("cashflow", file).data
    assert (data["flows"], data["dates"]) == ([-900, 990], ["2027-01-15", "2027-09-30"])
    assert "column.flows=Amount" in refusal("cashflow", file.replace("-900", "900"))


def test_levels_are_taken_from_beside_their_rate_of_change():
    file = "연도,통행량(대),전년대비 증감률(%)\n2020,3100,1.5\n2021,3320,7.1\n2022,3510,5.7\n"
    assert read("volatility", file).data["prices"] == [3100, 3320, 3510]


def test_a_refusal_suggests_the_total_and_not_a_part():
    assert "column.revenue=합계" in refusal("risk-sharing", "연도,소형,대형,합계\n2025,8,2,10\n2026,9,3,12\n")
