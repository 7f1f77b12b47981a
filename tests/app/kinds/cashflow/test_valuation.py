import numpy as np
import numpy_financial
import pytest
import pyxirr
from hypothesis import given
from hypothesis import strategies as st

from tests.support.valuing import refused, valued


@given(
    st.lists(st.integers(1, 10**12), min_size=1, max_size=40), st.integers(1, 10**12), st.floats(-0.2, 0.3)
)
def test_npv_and_mirr_agree_with_numpy_financial(inflows, outlay, rate):
    flows = [-outlay, *inflows]
    case = valued("cashflow", {"flows": flows, "rate": rate, "reinvest_rate": 0.02})
    assert case["npv"] == pytest.approx(
        numpy_financial.npv(rate, flows), abs=1e-12 * case["present_inflows"] + 1e-3
    )
    assert case["mirr"] == pytest.approx(numpy_financial.mirr(flows, rate, 0.02), rel=1e-9, abs=1e-12)


def test_dated_flows_in_any_order_agree_with_pyxirr():
    dates, flows = ["2021-03-01", "2020-01-01", "2024-07-15", "2021-03-01"], [400, -1000, 900, -50]
    case = valued("cashflow", {"flows": flows, "dates": dates, "rate": 0.05})
    assert case["npv"] == pytest.approx(pyxirr.xnpv(0.05, dates, flows))
    assert case["irr"] == pytest.approx(pyxirr.xirr(dates, flows))
    assert case["present_outflows"] == pytest.approx(1000 + 50 / 1.05 ** (425 / 365))


def test_rates_stay_yearly_with_monthly_flows():
    flows = [-1000] + [90] * 12
    case = valued("cashflow", {"flows": flows, "rate": 0.06, "periods_per_year": 12, "first_period": 1})
    assert case["irr"] == pytest.approx((1 + numpy_financial.irr(flows)) ** 12 - 1)
    assert case["npv"] == pytest.approx(numpy_financial.npv(1.06 ** (1 / 12) - 1, [0, *flows]))


def test_stepped_rates_chain():
    case = valued(
        "cashflow", {"flows": [-1, 0, 0, 100], "rate": [{"through_period": 2, "rate": 0.1}, {"rate": 0.05}]}
    )
    assert case["npv"] == pytest.approx(100 / 1.1**2 / 1.05 - 1)
    assert case["mirr"] is None
    assert "no_mirr" in case.warnings


def test_payback_is_interpolated_and_waits_for_the_last_dip():
    case = valued("cashflow", {"flows": [-100, 150, -100, 100], "rate": 0.1})
    assert case["payback_years"] == pytest.approx(2.5)
    assert case["discounted_payback_years"] == pytest.approx(
        2 + (100 - 150 / 1.1 + 100 / 1.21) / (100 / 1.331)
    )


def test_several_roots_are_listed_with_a_warning():
    case = valued("cashflow", {"flows": (-1e13 * np.poly([1.1, 1.2])).tolist(), "rate": 0.05})
    assert case["irrs"] == pytest.approx([0.1, 0.2])
    assert case["irr"] == pytest.approx(0.1)
    assert "multiple_irr" in case.warnings


@pytest.mark.parametrize(
    "amounts",
    [
        {"inflows": [0.1 + 0.2, 5], "outflows": [0.3, 5]},
        {"flows": [0.1, 0.2, -0.3, 0.3, -0.1, -0.2], "dates": ["2020-01-01"] * 3 + ["2021-01-01"] * 3},
    ],
)
def test_flows_that_net_to_zero_on_every_date_have_no_irr(amounts):
    case = valued("cashflow", {**amounts, "rate": 0.05})
    assert (case["irr"], case["irrs"]) == (None, [])
    assert "no_irr" in case.warnings


def test_an_overflow_is_null_with_a_warning():
    case = valued("cashflow", {"flows": [-1] + [1] * 1000, "rate": -0.99})
    assert case["npv"] is None
    assert "not_finite" in case.warnings


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        ({}, "#/flows"),
        ({"flows": [1], "inflows": [1]}, "#/flows"),
        ({"inflows": [1, 2], "outflows": [1]}, "#/outflows"),
        ({"inflows": [1], "outflows": [-1]}, "#/outflows/0"),
        ({"flows": [1], "dates": [45000]}, "#/dates/0"),
        ({"flows": [1], "dates": ["2020-01-01"], "first_period": 1}, "#/first_period"),
        ({"flows": [1, 2, 3], "rate": [{"through_period": 1, "rate": 0.1}]}, "#/rate/0/through_period"),
        ({"flows": [1], "rate": [{"rate": 0.1}, {"rate": 0.2}]}, "#/rate/0/through_period"),
    ],
)
def test_contradictory_input_is_refused_at_its_field(request_, pointer):
    assert list(refused("cashflow", {"rate": 0.05} | request_)) == [pointer]


def test_the_irr_of_a_borrowing_is_not_left_to_be_read_as_a_return():
    borrowed, lent = (
        valued("cashflow", {"flows": [0, side * 100, side * -120], "rate": 0.05}) for side in (1, -1)
    )
    assert (borrowed["irr"], lent["irr"]) == pytest.approx((0.2, 0.2))
    assert borrowed["npv"] < 0 < lent["npv"]
    assert "irr_is_a_cost" in borrowed.warnings - lent.warnings
