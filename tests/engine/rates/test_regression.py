from fractions import Fraction

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.regression.rolling import RollingOLS
from statsmodels.stats.outliers_influence import variance_inflation_factor

from engine.rates.regression import moving_average, regress, rolling, variance_inflation


def market(seed, count=120, factors=3):
    generator = np.random.default_rng(seed)
    rows = generator.normal(0.005, 0.04, (factors, count))
    return 0.002 + generator.normal(size=factors) @ rows + generator.normal(0, 0.02, count), rows


def near_twins(returns, rows, gap):
    return returns, np.array([rows[0], rows[0] + gap * rows[1], rows[2]])


def peer(returns, rows):
    """By its default method. Its "qr" squares the condition number in the standard errors."""
    return sm.OLS(returns, sm.add_constant(rows.T, has_constant="add")).fit()


def exact(returns, rows):
    """The normal equations in rational arithmetic, which has no rounding to fear."""
    columns = [[Fraction(value) for value in row] for row in (np.ones(len(returns)), *rows, returns)]
    system = np.array(columns[:-1]) @ np.array(columns).T
    for pivot in range(len(system)):
        system[pivot] /= system[pivot, pivot]
        for other in set(range(len(system))) - {pivot}:
            system[other] -= system[other, pivot] * system[pivot]
    return system[:, -1].astype(float)


def assert_agrees(fit, theirs, window=0):
    for ours, name in (
        ("coefficients", "params"),
        ("standard_errors", "bse"),
        ("t_values", "tvalues"),
        ("r_squared", "rsquared"),
        ("adjusted_r_squared", "rsquared_adj"),
        ("f_statistic", "fvalue"),
    ):
        assert_allclose(getattr(fit, ours)[..., window], getattr(theirs, name), rtol=1e-8, err_msg=ours)
    assert_allclose(fit.p_values[:, window], theirs.pvalues, rtol=0, atol=1e-8)
    assert_allclose(fit.f_p_value[window], theirs.f_pvalue, rtol=0, atol=1e-8)
    assert_allclose(fit.rmse[window], np.sqrt(theirs.mse_resid), rtol=1e-8)


@given(st.integers(0, 2**31), st.integers(12, 300), st.integers(1, 8))
def test_every_statistic_agrees_with_statsmodels(seed, count, factors):
    returns, rows = market(seed, count, factors)
    assert_agrees(regress(returns, rows), peer(returns, rows))


ILL_CONDITIONED = {
    "near twins": lambda returns, rows: near_twins(returns, rows, 1e-5),
    "a large offset": lambda returns, rows: (returns, rows + np.array([[1000], [0], [0]])),
    "mixed scales": lambda returns, rows: (returns, rows * np.array([[1e5], [1], [1e-4]])),
    "a cubic trend": lambda returns, rows: (returns, np.linspace(1, 2, 120) ** np.array([[1], [2], [3]])),
}


@pytest.mark.parametrize("spoil", ILL_CONDITIONED.values(), ids=ILL_CONDITIONED)
def test_ill_conditioned_data_agrees_with_statsmodels_whole_and_in_every_window(spoil):
    returns, rows = spoil(*market(1))
    assert_agrees(regress(returns, rows), peer(returns, rows))
    rolled = rolling(returns, rows, window=48)
    for start in range(73):
        assert_agrees(rolled, peer(returns[start : start + 48], rows[:, start : start + 48]), start)


def test_longleys_data_gives_the_exact_coefficients():
    data = sm.datasets.longley.load()
    returns, rows = data.endog.to_numpy(), data.exog.to_numpy().T
    for fit in (regress(returns, rows), rolling(returns, rows, window=16)):
        assert_allclose(fit.coefficients[:, 0], exact(returns, rows), rtol=1e-9)
        assert_agrees(fit, peer(returns, rows))


def test_digits_remain_where_the_normal_equations_would_have_none():
    returns, rows = near_twins(*market(2), 1e-9)
    last = rolling(returns, rows, window=60).coefficients[:, -1]
    assert_allclose(last, exact(returns[-60:], rows[:, -60:]), rtol=1e-5)


@pytest.mark.parametrize("window", [5, 8, 48, 63, 2049])
def test_windows_agree_with_rolling_ols_across_tiles(window):
    returns, rows = market(3, 4200)
    theirs = RollingOLS(returns, sm.add_constant(rows.T), window=window).fit(params_only=True, reset=20)
    ours = rolling(returns, rows, window=window).coefficients.T
    assert_allclose(ours, theirs.params[window - 1 :], rtol=1e-7, atol=1e-9)


def test_a_huge_early_value_leaves_no_trace_in_later_windows():
    returns, rows = market(4)
    returns[3], rows[0, 3] = 1e12, -1e12
    assert_agrees(rolling(returns, rows, window=48), peer(returns[-48:], rows[:, -48:]), -1)


def test_only_the_windows_where_a_factor_is_idle_are_undefined():
    returns, rows = market(5)
    rows[1, :30], rows[2, 90:] = 0, 0.01
    undefined = np.isnan(rolling(returns, rows, window=24).coefficients).any(axis=0)
    assert np.flatnonzero(undefined).tolist() == [*range(7), *range(90, 97)]


def test_collinear_factors_are_named_and_the_innocent_are_not():
    returns, (first, second, third) = market(6)
    fit = regress(returns, np.array([first, third, second, 0.3 * first - second]))
    assert fit.collinear[:, 0].tolist() == [False, True, False, True, True]


def test_variance_inflation_agrees_with_statsmodels():
    returns, rows = near_twins(*market(7), 0.2)
    theirs = [variance_inflation_factor(sm.add_constant(rows.T), index) for index in (1, 2, 3)]
    assert_allclose(variance_inflation(rows, regress(returns, rows)), theirs)


def test_a_moving_average_starts_with_the_values_there_are():
    assert moving_average(np.array([3.0, 5, 10, 0]), 3).tolist() == [3, 4, 6, 5]
