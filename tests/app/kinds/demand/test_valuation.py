import numpy as np
import pytest
from scipy import stats

from tests.support.closed_forms import mean_payments, mean_value
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of, warning_of

WANDERING = {
    "bias": 0.9,
    "forecast_error": 0.2,
    "annual_volatility": 0.08,
    "risk_premium": 0.01,
    "ramp_up": [0.6, 0.8],
}


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_means_agree_with_the_closed_form(sampler):
    request = example(
        "highway-demand",
        demand=WANDERING,
        variable_cost=[20] * 30,
        lead_years=2,
        sampler=sampler,
        draws=100_001,
    )
    case = valued("demand", request)
    output = case["outputs"]["guarantee_value"]
    assert output["mean"] == pytest.approx(mean_value(request), abs=3.5 * output["standard_error"])
    assert [year["guarantee_mean"] for year in case["years"]] == pytest.approx(
        mean_payments(request), rel=0.02
    )
    assert sum(bar["count"] for bar in output["histogram"]) == 100_001


def test_with_one_lasting_error_each_percentile_is_the_payment_at_that_level_of_demand():
    request = example("highway-demand")
    case, thresholds = valued("demand", request), np.array(request["scheme"]["guarantee_threshold"])
    demand = stats.lognorm(0.33, scale=0.77 * np.exp(-(0.33**2) / 2))
    for level in (10, 25, 50, 75, 95, 99):
        payments = np.maximum(thresholds - demand.isf(level / 100) * np.array(request["revenue"]), 0)
        expected = payments @ 1.0152 ** -np.arange(1.0, 31)
        assert case["outputs"]["guarantee_value"][f"p{level}"] == pytest.approx(expected, rel=0.003)
        if level > 10:
            found = [year[f"guarantee_p{level}"] for year in case["years"]]
            assert found == pytest.approx(payments, rel=0.004, abs=0.1)
    chances = [year["probability_of_payment"] for year in case["years"]]
    assert chances == pytest.approx(demand.cdf(thresholds / request["revenue"]), abs=5e-4)


def test_with_no_uncertainty_the_clawback_is_that_of_the_forecast_path():
    contract = {name: example("highway-terms")[name] for name in ("revenue", "scheme")}
    years = valued("risk-sharing", example("highway-terms"))["years"]
    expected = sum(
        0.3 * max(0, y["revenue"] - y["clawback_threshold"]) / 1.03 ** (t + 1) for t, y in enumerate(years)
    )
    output = valued("demand", {**contract, "discount_rate": 0.03, "draws": 1000})["outputs"]["clawback_value"]
    assert (output["mean"], output["p1"], output["p99"]) == pytest.approx((expected,) * 3)
    assert output["std"] == output["standard_error"] == 0


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_two_standard_errors_cover_the_true_mean_about_95_times_in_100(sampler):
    request = {
        "revenue": [100, 110, 120],
        "scheme": {"type": "bto_a", "guarantee_threshold": [90, 90, 90]},
        "demand": {"forecast_error": 0.3, "annual_volatility": 0.1},
        "discount_rate": 0.03,
        "draws": 1024,
        "sampler": sampler,
    }
    outputs = [
        valued("demand", request | {"seed": seed})["outputs"]["guarantee_value"] for seed in range(120)
    ]
    covered = [
        abs(output["mean"] - mean_value(request)) <= 2 * output["standard_error"] for output in outputs
    ]
    assert 0.88 <= np.mean(covered) < 1


def test_a_seed_is_chosen_and_kept():
    case = valued("demand", example("highway-demand", seed=None, draws=500))
    assert 0 <= case.input["seed"] < 2**31
    assert valued("demand", case.input).result == case.result


def test_one_draw_has_no_deviation_and_says_so():
    case = valued("demand", example("highway-demand", draws=1))
    assert (case["outputs"]["guarantee_value"]["std"], case.warnings) == (None, {"few_draws"})


def test_a_ramp_up_longer_than_the_contract_is_refused():
    assert list(refused("demand", example("highway-demand", demand__ramp_up=[1] * 31))) == [
        "#/demand/ramp_up"
    ]


def test_the_comparison_is_what_risk_sharing_gives():
    case = valued("demand", example("highway-demand", draws=10, lead_years=2))
    closed_form = valued("risk-sharing", example("highway", volatility=0.33, lead_years=2))
    assert case["risk_sharing_value"] == pytest.approx(closed_form["guarantee_value"])


def seldom(error):
    scheme, demand = {"type": "mrg", "floor": 0.8}, {"forecast_error": error}
    return {
        "revenue": [100] * 30,
        "scheme": scheme,
        "demand": demand,
        "discount_rate": 0.03,
        "draws": 4096,
        "seed": 1,
    }


def test_with_nothing_uncertain_there_is_no_future_in_twenty():
    case = valued("demand", example("highway-demand", demand={"bias": 0.7}, draws=1024))
    assert "no_uncertainty" in case.warnings
    assert "one scenario" in report_of("demand", case).headline.en


def test_a_payment_that_no_draw_reaches_is_bounded_by_the_rule_of_three():
    assert valued("demand", seldom(0.04)).warnings == {"rare_event"}
    assert f"under {300 / 4096:.2g}%" in warning_of("demand", seldom(0.04), "rare_event").en


def test_a_payment_that_few_draws_reach_is_bounded_as_scipy_bounds_it():
    case = valued("demand", seldom(0.08))
    hits = round(4096 * case["outputs"]["guarantee_value"]["probability_above_zero"])
    bound = stats.binomtest(hits, 4096, alternative="less").proportion_ci().high
    assert f"under {100 * bound:.2g}%" in warning_of("demand", seldom(0.08), "rare_event").en
    assert "one future in twenty" not in report_of("demand", case).headline.en
    assert not valued("demand", seldom(0.2)).warnings


def test_under_a_risk_premium_the_draws_are_not_read_as_chances():
    case = valued("demand", example("highway-demand", demand__risk_premium=0.02, draws=1024))
    headline = report_of("demand", case).headline.en
    assert "risk_adjusted" in case.warnings
    assert "risk-adjusted" in headline
    assert "one future in twenty" not in headline
