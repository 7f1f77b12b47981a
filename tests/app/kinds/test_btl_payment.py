import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.schema.declaring.results import column
from tests.support.draws import assert_draws_equal_requests
from tests.support.valuing import example, refused, valued

RESETS = [{"after_years": 5, "rate": 0.04}, {"after_years": 10, "rate": 0.08}]


def school(**changes):
    return valued("btl-payment", example("school-lease", **changes))


def test_the_school_agrees_with_park_table_4_2():
    case = school()
    lease = [case["annual_lease"], case["lease_total"], case["lease_present_value"]]
    assert lease == pytest.approx([3582, 71649, 42005], abs=1)
    # His operating cost is printed to the nearest million won a month.
    payments = [case[f"payment_{basis}"] for basis in ("total", "total_constant", "present_value")]
    assert payments == pytest.approx([95493, 71489, 55444], rel=1e-3)


def test_every_total_is_the_sum_of_its_payments_each_from_its_own_date():
    costs = list(range(500, 520))
    case = school(lead_years=1.5, operating_cost=costs)
    dates = 1.5 + np.arange(1, 81) / 4
    lease = np.full(80, npf.pmt(1.0658**0.25 - 1, 80, -40179))
    running = np.repeat(costs, 4) / 4 * 1.03**dates
    items = {"lease": lease, "operating_cost": running, "vat": 0.1 * (lease + running)}
    for name, amounts in (items | {"payment": sum(items.values())}).items():
        for basis, growth in (("total", 1), ("total_constant", 1.03), ("present_value", 1.06)):
            assert case[f"{name}_{basis}"] == pytest.approx((amounts / growth**dates).sum())


def test_a_reset_levels_the_unpaid_balance_as_numpy_financial_does():
    years, owed = school(resets=RESETS)["years"], 40179
    for start, end, rate in ((0, 5, 0.0658), (5, 10, 0.04), (10, 20, 0.08)):
        quarterly = (1 + rate) ** 0.25 - 1
        payment = npf.pmt(quarterly, 4 * (20 - start), -owed)
        owed = npf.fv(quarterly, 4 * (end - start), payment, -owed)
        assert column(years[start:end], "lease") == pytest.approx([4 * payment] * (end - start))
        assert years[end - 1]["balance"] == pytest.approx(owed, abs=1e-6)


@given(st.floats(-0.5, 1), st.integers(1, 100), st.integers(1, 12))
def test_at_its_own_rate_the_lease_is_worth_the_investment(rate, term, count):
    case = school(rate=rate, discount_rate=rate, term_years=term, payments_per_year=count)
    assert case["lease_present_value"] == pytest.approx(40179)
    assert case["years"][-1]["balance"] == 0


def test_each_draw_equals_a_request_of_its_own():
    assert_draws_equal_requests("btl-payment", example("school-lease", resets=RESETS))
    assert_draws_equal_requests(
        "btl-payment", example("school-lease", operating_cost=[552] * 20), "operating"
    )


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"resets": [{"after_years": 20, "rate": 0.05}]}, "#/resets/0/after_years"),
        ({"resets": RESETS[::-1]}, "#/resets/1/after_years"),
        ({"operating_cost": [552] * 19}, "#/operating_cost"),
    ],
)
def test_what_does_not_fit_the_term_is_refused(changes, pointer):
    assert list(refused("btl-payment", example("school-lease", **changes))) == [pointer]


def test_the_official_real_rate_is_compounded_with_inflation():
    case = school(discount_rate="kr-basic-plan-2026-btl")
    assert case["nominal_discount_rate"] == pytest.approx(1.025 * 1.03 - 1)
    assert case["lease_present_value"] == pytest.approx(school(discount_rate=0.05575)["lease_present_value"])
    assert "no_inflation" not in case.warnings
    assert (
        "no_inflation"
        in school(discount_rate="kr-basic-plan-2026-btl", inflation=0, operating_cost=0).warnings
    )


def test_a_real_rate_follows_each_draw_of_inflation():
    assert_draws_equal_requests(
        "btl-payment", example("school-lease", discount_rate="kr-basic-plan-2026-btl")
    )
    stored = school(discount_rate="kr-basic-plan-2026-btl").input
    assert valued("btl-payment", stored | {"inflation": 0.01})["nominal_discount_rate"] == pytest.approx(
        0.03525
    )
