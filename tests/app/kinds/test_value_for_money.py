import numpy_financial as npf
import pytest

from tests.support.draws import assert_draws_equal_requests
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of


def compared(**changes):
    return valued("value-for-money", example("public-or-private", **changes))


def test_outflows_and_inflows_are_discounted_at_their_own_rates_as_by_numpy_financial():
    case = compared()
    public = npf.npv(0.035, [900, 900] + [60] * 20) - npf.npv(0.055, [0, 0] + [110] * 20)
    private = npf.npv(0.035, [400, 400] + [15] * 20)
    assert (case["public_cost"], case["private_cost"]) == pytest.approx((public, private))
    assert (case["value_for_money"], case["ratio"]) == pytest.approx((public - private, 1 - private / public))
    assert not case.warnings


def test_inflows_with_no_rate_of_their_own_are_flagged():
    case = compared(inflow_rate=None)
    assert (case["inflow_rate"], case.warnings) == (0.035, {"riskless_inflows"})


def test_unequal_horizons_are_flagged():
    case = compared(private__outflows=[400])
    assert (case["private_cost"], case.warnings) == (400, {"different_horizons"})


def test_no_public_cost_gives_no_ratio():
    case = compared(public={"outflows": [0] * 22}, inflow_rate=None)
    assert (case["ratio"], case.warnings) == (None, {"no_public_cost"})


def test_inflows_of_the_wrong_length_are_refused():
    assert "#/public/inflows" in refused("value-for-money", example("public-or-private", public__inflows=[1]))


def test_each_draw_equals_a_request_of_its_own():
    assert_draws_equal_requests("value-for-money", example("public-or-private", private__inflows=[3] * 22))


def test_an_answer_that_rests_on_the_rate_for_inflows_says_so():
    """Tolls of 110 are worth 107.8 at 2% and 91.7 at 20%, against a cost of 100 and a subsidy of 1."""
    request = {
        "public": {"outflows": [100, 0], "inflows": [0, 110]},
        "private": {"outflows": [1, 0]},
        "outflow_rate": 0.02,
    }
    assert "inflow_rate_decides" in valued("value-for-money", request | {"inflow_rate": 0.2}).warnings
    assert "inflow_rate_decides" not in valued("value-for-money", request | {"inflow_rate": 0.03}).warnings


def test_equal_costs_are_no_saving_and_an_idle_rate_is_named():
    request = {
        "public": {"outflows": [5]},
        "private": {"outflows": [5]},
        "outflow_rate": 0.02,
        "inflow_rate": 0.05,
    }
    case = valued("value-for-money", request)
    assert "the same" in report_of("value-for-money", case).headline.en
    assert case.warnings == {"unused_input"}
