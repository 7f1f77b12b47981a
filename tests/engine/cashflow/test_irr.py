import numpy as np
import pytest
import pyxirr
import sympy
from hypothesis import given
from hypothesis import strategies as st

from engine.cashflow.irr import irr, irrs, preferred


def exact_roots(flows):
    """Sympy isolates the real roots of the polynomial in 1 + rate, in rational arithmetic."""
    growth = sympy.Poly(flows, sympy.Symbol("x"))
    return [float(root.evalf(30)) - 1 for root in growth.sqf_part().real_roots() if root > 0]


@pytest.mark.parametrize("seed", range(40))
def test_every_root_agrees_with_exact_polynomial_roots_at_any_scale(seed):
    generator = np.random.default_rng(seed)
    flows = generator.integers(-100, 100, generator.integers(3, 16))
    expected = exact_roots(flows.tolist())
    for scale in (1e-9, 1.0, 1e15):
        assert irrs(flows * scale) == pytest.approx(expected, rel=1e-9, abs=1e-11)


@given(st.lists(st.integers(-18, 40), min_size=1, max_size=5, unique=True))
def test_roots_that_were_built_in_are_all_found(twentieths):
    rates = np.sort(twentieths) / 20
    assert irrs(np.poly(1 + rates)) == pytest.approx(rates, abs=1e-7)


def test_a_root_where_the_npv_only_touches_zero_is_found_once():
    assert irrs(np.array([-100.0, 220, -121])) == pytest.approx([0.1], abs=1e-7)  # −(10x − 11)²


@pytest.mark.parametrize("flows", [[0, 0, 0], [1, 2, 3], [-5], [0, -5, 0], [-100, 250, -200]])
def test_flows_with_no_root_have_none(flows):
    assert len(irrs(np.array(flows, dtype=float))) == 0
    assert np.isnan(irr(np.array(flows, dtype=float)))


@pytest.mark.parametrize(
    ("roots", "chosen"), [([-0.5, 0.1, 0.3], 0.1), ([-0.5, -0.2], -0.2), ([-0.5, 0.0, 0.2], 0.0)]
)
def test_the_preferred_root_is_the_smallest_not_negative_else_the_largest(roots, chosen):
    assert irr(np.poly(1 + np.array(roots))) == pytest.approx(chosen, abs=1e-12)


@given(st.lists(st.integers(-(10**6), 10**6), min_size=2, max_size=30))
def test_flows_that_sum_to_zero_have_a_root_at_exactly_zero(cents):
    flows = np.array([*cents, -sum(cents)]) / 100
    if flows.any():
        assert irr(flows) == 0


@pytest.mark.parametrize("noise", [10, 60, 400])
def test_many_series_at_once_give_what_each_gives_alone(noise):
    generator = np.random.default_rng(noise)
    flows = np.hstack([generator.normal(-300, 50, (600, 4)), generator.normal(60, noise, (600, 26))])
    np.testing.assert_allclose(irr(flows), preferred(irrs(flows)), rtol=1e-10, atol=1e-12)
    np.testing.assert_allclose(irr(flows)[:40], [irr(row) for row in flows[:40]], rtol=1e-10, atol=1e-12)


def test_uneven_times_agree_with_pyxirr():
    days = np.array([0, 45, 400, 1000, 2222])
    flows = [-1000.0, -200, 300, 600, 900]
    dates = (np.datetime64("2020-01-01") + days).tolist()
    assert irr(np.array(flows), days / 365) == pytest.approx(pyxirr.xirr(dates, flows), abs=1e-9)
