import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of, warning_of
from tests.support.working import assert_working_adds_up


def test_each_type_takes_its_own_rate_or_the_risk_free_one():
    case = valued("funding-mix", example("local-funding"))
    by_hand = (2036 * 0.02518 + 135 * 0.0269 + 15 * 0.028 + 471 * 0.0856 + 18 * 0.01) / 2675
    assert (case["rate"], case["real_rate"]) == approx((by_hand, (1 + by_hand) / 1.013 - 1))
    assert_working_adds_up(case.result)


def test_a_sources_own_rate_comes_before_its_types():
    assert valued("funding-mix", example("local-funding", sources__0__rate=0))["sources"][0]["rate"] == 0


@given(st.lists(st.tuples(st.floats(1e-3, 1e15), st.floats(-0.5, 0.3)), min_size=1, max_size=9))
def test_the_rate_is_numpys_weighted_mean(sources):
    amounts, rates = zip(*sources, strict=True)
    request = {"sources": [{"amount": amount, "rate": rate} for amount, rate in sources]}
    assert valued("funding-mix", request)["rate"] == approx(np.average(rates, weights=amounts))


@pytest.mark.parametrize(
    ("source", "pointer"),
    [
        ({"type": "levy", "amount": 1}, "#/rates/risk_free"),
        ({"type": "fund", "amount": 1}, "#/rates/fund"),
        ({"amount": 1}, "#/sources/0/rate"),
        ({"amount": 0, "rate": 0.03}, "#/sources"),
    ],
)
def test_a_source_with_no_cost_or_no_weight_is_refused(source, pointer):
    assert list(refused("funding-mix", {"sources": [source]})) == [pointer]


def test_a_rate_that_no_source_takes_is_named_and_not_spoken_of():
    request = {"sources": [{"type": "national", "amount": 1, "rate": 0.04}], "rates": {"risk_free": 0.02}}
    assert "rates.risk_free" in warning_of("funding-mix", request, "unused_input").en
    assert "risk-free" not in report_of("funding-mix", valued("funding-mix", request)).notes[0].en
