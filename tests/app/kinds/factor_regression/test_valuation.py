import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx

from app.catalog import kinds
from app.schema.declaring.results import column
from app.schema.fields.limits import Limits
from tests.support.valuing import example, refused, valued
from tests.support.working import assert_working_adds_up

KIND = "factor-regression"
GIVEN = example("three-factors")
RETURNS, RISK_FREE = np.array(GIVEN["returns"]), np.array(GIVEN["risk_free_returns"])
FACTORS = pd.DataFrame(GIVEN["factors"])
MARKET, SMB = FACTORS["market"].to_numpy(), FACTORS["smb"].to_numpy()


def changed(**changes):
    lists = {
        name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in changes.items()
    }
    return example("three-factors", **lists)


def assert_is(fit, theirs):
    assert {"const": fit["alpha"], **fit["betas"]} == approx(theirs.params.to_dict(), rel=1e-8)
    assert (fit["r_squared"], fit["rmse"]) == approx((theirs.rsquared, theirs.mse_resid**0.5), rel=1e-8)


def test_the_full_fit_capm_and_the_last_window_agree_with_statsmodels():
    case, design, excess = valued(KIND, GIVEN), sm.add_constant(FACTORS), RETURNS - RISK_FREE
    full = sm.OLS(excess, design).fit()
    assert_is(case.result, full)
    terms = ["const", *column(case["coefficients"], "term")[1:]]
    for ours, theirs in (("standard_error", full.bse), ("t_value", full.tvalues), ("p_value", full.pvalues)):
        assert column(case["coefficients"], ours) == approx(theirs[terms].tolist(), rel=1e-8)
    assert_is(case["one_factor"], sm.OLS(excess, design[["const", "market"]]).fit())
    assert_is(case["rolling"][-1], sm.OLS(excess[-48:], design[-48:]).fit())
    assert (case["rolling"][-1]["first"], case["rolling"][-1]["last"]) == (73, 120)
    assert not case.warnings


def test_the_risk_free_series_is_smoothed_as_pandas_does_it():
    smoothed = pd.Series(RISK_FREE).rolling(60, min_periods=1).mean()
    theirs = sm.OLS(RETURNS - smoothed, sm.add_constant(FACTORS)).fit()
    assert_is(valued(KIND, changed(risk_free_window=60)).result, theirs)


def test_the_cost_of_equity_is_the_mean_return_less_alpha_and_carries_into_cost_of_capital():
    case = valued(KIND, GIVEN)
    assert case["cost_of_equity"] == approx(12 * (RETURNS.mean() - case["alpha"]))
    assert_working_adds_up(case.result)
    equity = {"model": "fama_french", "betas": case["betas"], "premiums": case["premiums"]}
    request = {"equity": equity, "risk_free_rate": case["risk_free_rate"], "equity_ratio": 1}
    assert valued("cost-of-capital", request)["wacc"] == approx(case["cost_of_equity"])
    today = valued(KIND, changed(risk_free_rate=0.03))
    assert today["cost_of_equity"] == approx(0.03 + case["equity_premium"])


def test_parks_btl_beta_is_his_printed_one_without_the_mixed_denominators():
    assert valued(KIND, example("btl-beta"))["betas"]["treasury_5y"] == approx(1.02044 * 34 / 33, abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"window": 24}, "few_observations"),
        ({"factors__noise": SMB[::-1]}, "insignificant_beta"),
        ({"factors__market": MARKET - 0.01}, "negative_premium"),
        ({"returns": RETURNS * 100}, "looks_like_percent"),
        ({"factors__smb": SMB * 100}, "looks_like_percent"),
        ({"risk_free_returns": RISK_FREE * 100}, "looks_like_percent"),
        ({"risk_free_returns": RISK_FREE * 12}, "risk_free_looks_yearly"),
        ({"factors__smb": MARKET + SMB / 10}, "nearly_collinear"),
        ({"returns": MARKET + RISK_FREE}, "perfect_fit"),
        ({"factors": {"a": MARKET.tolist(), "b": SMB.tolist()}}, "no_market_factor"),
        ({"risk_free_returns": None}, "no_risk_free_rate"),
        ({"factors__smb": SMB * (np.arange(120) > 50)}, "undefined_windows"),
    ],
)
def test_a_fit_that_cannot_support_a_discount_rate_says_why(changes, code):
    warnings = valued(KIND, changed(**changes)).warnings
    assert code in warnings
    assert "not_finite" not in warnings


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"factors__smb": SMB[1:]}, "#/factors/smb", "has 119 values"),
        ({"risk_free_returns": [0.001]}, "#/risk_free_returns", "has 1 values"),
        ({"returns__7": None}, "#/returns/7", "a gap"),
        ({"factors__hml__3": ""}, "#/factors/hml/3", "a gap"),
        ({"factors__copy": MARKET - SMB}, "#/factors", "collinear (market, copy, smb)"),
        ({"factors__smb": [0.01] * 120}, "#/factors/smb", "constant"),
        ({"returns": [0.01] * 120}, "#/returns", "constant"),
        ({"returns": RISK_FREE}, "#/returns", "less risk_free_returns is constant"),
        ({"window": 4}, "#/window", "at least 5"),
        ({"window": 121}, "#/window", "120 periods"),
        ({"market_factor": "mrket"}, "#/market_factor", "Did you mean market?"),
        (
            {"returns": [0.1, 0.2], "factors": {"a": [0, 1]}, "risk_free_returns": None},
            "#/returns",
            "at least 3",
        ),
    ],
)
def test_series_that_cannot_be_fitted_are_refused_with_the_cause(changes, pointer, cause):
    assert cause in refused(KIND, changed(**changes))[pointer]


def test_the_number_of_rows_is_limited():
    assert "PPPVAL_MAX_REGRESSION_ROWS" in refused(KIND, GIVEN, Limits(max_regression_rows=100))["#/returns"]


def test_the_size_of_a_rolling_result_is_known_before_it_is_made():
    returns, *factors = np.random.default_rng(4).normal(0, 0.05, (3, 600)).tolist()
    request = {
        "returns": returns,
        "factors": dict(zip(("가" * 100, '"' * 100), factors, strict=True)),
        "window": 48,
    }
    kind = kinds()["factor-regression"]
    parsed = kind.parse(request)
    actual = len(kind.run(parsed).result.encode())
    assert kind.work(parsed.request).result_bytes == pytest.approx(actual, rel=0.1)
    (detail,) = refused("factor-regression", request, Limits(max_case_bytes=actual // 2)).values()
    assert "would be stored" in detail
