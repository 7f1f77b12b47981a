import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from engine.project.debt import Loan, level_schedule, rate_at_gearing, sculpted_schedule

OWED = np.array([1000.0])


@pytest.mark.parametrize("rate", [-0.05, 1e-9, 0.07, 0.3])
def test_an_annuity_after_grace_agrees_with_numpy_financial(rate):
    schedule = level_schedule(Loan(share=1, rate=rate, tenor=12, grace_years=2), OWED, 15)
    principal = npf.ppmt(rate, np.arange(1, 11), 10, -1000)
    assert schedule.principal == pytest.approx([0, 0, *principal, 0, 0, 0], rel=1e-6)
    assert schedule.interest[:3] == pytest.approx([1000 * rate] * 3)


@pytest.mark.parametrize(("rate", "repayment"), [(0.0, "annuity"), (0.08, "equal_principal")])
def test_equal_principal_and_a_free_loan_fall_in_a_straight_line(rate, repayment):
    schedule = level_schedule(Loan(share=1, rate=rate, tenor=4, repayment=repayment), OWED, 5)
    assert schedule.balances == pytest.approx([1000, 750, 500, 250, 0, 0])


@given(st.floats(0, 1))
def test_a_rate_by_gearing_agrees_with_numpy_interp(equity_ratio):
    points = [(0.1, 0.09), (0.25, 0.07), (0.6, 0.065)]
    assert rate_at_gearing(equity_ratio, points) == pytest.approx(
        np.interp(equity_ratio, *zip(*points, strict=True))
    )


@given(
    st.lists(st.floats(1, 500) | st.floats(-100, 0), min_size=2, max_size=25).filter(
        lambda c: max(c[1:]) > 0
    ),
    st.floats(0.001, 0.2),
    st.floats(0, 50),
)
def test_sculpting_agrees_with_a_goal_seek_year_by_year(cash, rate, prior):
    def balances(share):
        owed = [1000.0, 1000.0]  # one year of grace
        for amount in cash[1:]:
            owed.append(owed[-1] - max(0, share * max(amount, 0) - prior - rate * max(owed[-1], 0)))
        return owed

    expected = balances(brentq(lambda share: balances(share)[-1], 0, 1e4, xtol=1e-14))
    loan = Loan(share=1, rate=rate, tenor=len(cash), grace_years=1, repayment="sculpted")
    assert sculpted_schedule(loan, OWED, np.array(cash), prior).balances == pytest.approx(expected, abs=1e-6)
