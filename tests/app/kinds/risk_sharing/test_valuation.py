import numpy as np
import numpy_financial
import pytest
import QuantLib
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of

# Ku, Lee & Lee (2017), table 6.
PRINTED = [4.1, 4.7, 3.5, 3.9, 2.9, 3.3, 5.8, 16.4, 4.0, 2.4, 3.1, 1.8, 1.8, 6.4, 1.5]
PRINTED += [24.3, 1.0, 2.8, 0.8, 3.3, 3.9, 0.7, 0.7, 8.2, 0.6, 1.0, 2.5, 3.6, 0.3, 0.5]
MARKET = {"risk_free_rate": 0.03, "volatility": 0.3}


def yearly(case, name):
    return [year[name] for year in case["years"]]


def integrated(payoff, spot, breaks):
    """The discounted expectation of a payoff after one year, by quadrature over the lognormal factor."""
    factor = stats.lognorm(0.3, scale=np.exp(0.03 - 0.3**2 / 2))
    points = [abs(level / spot) for level in breaks if spot]
    return (
        np.exp(-0.03)
        * integrate.quad(lambda x: payoff(spot * x) * factor.pdf(x), 0, 30, points=[1, *points])[0]
    )


def test_the_papers_table_follows_from_33_and_2_percent_undiscounted():
    case = valued("risk-sharing", example("highway", volatility=0.33, risk_free_rate=0.02))
    assert yearly(case, "guarantee_value_undiscounted") == pytest.approx(PRINTED, abs=0.25)
    assert case["guarantee_value_undiscounted"] == pytest.approx(119.7, abs=0.6)


@pytest.mark.parametrize(
    ("maturity", "lead_years", "discount_rate"), [(1, 0, None), (1, 1, None), (2.5, 3, 0.045)]
)
def test_the_highway_agrees_with_quantlib(maturity, lead_years, discount_rate):
    request = example("highway", maturity=maturity, lead_years=lead_years, discount_rate=discount_rate)
    growth, deviation = np.exp(0.0152 * maturity), 0.34 * np.sqrt(maturity)
    expected = [
        QuantLib.blackFormula(QuantLib.Option.Put, strike, spot * growth, deviation, 1 / growth)
        / (1 + (discount_rate or 0.0152)) ** (year + lead_years)
        for year, (spot, strike) in enumerate(
            zip(request["revenue"], request["scheme"]["guarantee_threshold"], strict=True)
        )
    ]
    case = valued("risk-sharing", request)
    assert yearly(case, "guarantee_value") == pytest.approx(expected, rel=1e-10)
    assert case["guarantee_value"] == pytest.approx(sum(expected), rel=1e-12)
    assert (case.input["discount_rate"], case["discount_rate"]) == (discount_rate, discount_rate or 0.0152)


def test_thresholds_from_terms_follow_equations_3_and_4():
    request = example("highway-terms")
    case, left, repayment = valued("risk-sharing", request), 900, -numpy_financial.pmt(0.0302, 30, 2100)
    for index, year in enumerate(case["years"]):
        threshold = (
            repayment + 0.0152 * 900 * (1 - index / 30) + request["scheme"]["terms"]["fixed_cost"][index]
        )
        assert year["guarantee_threshold"] == pytest.approx(threshold)
        assert year["clawback_threshold"] == pytest.approx(threshold + left)
        left = max(0, left - max(0, year["revenue"] - threshold))
    assert yearly(case, "guarantee_threshold")[:4] == pytest.approx(
        [144, 150, 146, 151], abs=1
    )  # table 3, rounded


def test_an_mrg_with_a_cutoff_agrees_with_quadrature_and_ends_with_its_list():
    scheme = {"type": "mrg", "floor": [0.9], "cap": [1.1], "cutoff": 0.5}
    case = valued(
        "risk-sharing", {"revenue": [100, 100], "variable_cost": [40, 40], "scheme": scheme, **MARKET}
    )
    assert yearly(case, "guarantee_value") == pytest.approx(
        [integrated(lambda revenue: max(0, 90 - revenue) * (revenue >= 50), 100, [50, 90]), 0]
    )
    assert yearly(case, "clawback_value") == pytest.approx(
        [integrated(lambda r: max(0, r - 110), 100, [110]), 0]
    )
    assert case["years"][1]["guarantee_threshold"] is None


@pytest.mark.parametrize(("cost", "threshold"), [(100, 50), (130, 50), (130, -20), (60, -5), (100, 0)])
def test_a_margin_or_threshold_at_or_under_zero_agrees_with_quadrature(cost, threshold):
    scheme = {"type": "bto_a", "guarantee_threshold": [threshold]}
    case = valued("risk-sharing", {"revenue": [100], "variable_cost": [cost], "scheme": scheme, **MARKET})
    expected = integrated(lambda margin: max(0, threshold - margin), 100 - cost, [threshold])
    assert case["guarantee_value"] == pytest.approx(expected, abs=1e-7)
    assert ("negative_margin" in case.warnings) == (cost > 100)


@given(st.floats(0, 1e12), st.floats(0, 1e12), st.floats(0, 1), st.floats(0, 3), st.floats(-0.1, 0.3))
def test_bto_rs_obeys_put_call_parity(revenue, threshold, share, volatility, rate):
    scheme = {"type": "bto_rs", "government_share": share, "threshold": [threshold]}
    request = {"revenue": [revenue], "scheme": scheme, "volatility": volatility, "risk_free_rate": rate}
    expected = threshold * np.exp(-rate) - share * revenue
    assert valued("risk-sharing", request)["net_value"] == pytest.approx(
        expected, abs=1e-9 * (1 + revenue + threshold)
    )


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"revenue": [1, 2]}, "#/scheme/guarantee_threshold", "has 30 values, but revenue has 2"),
        ({"variable_cost": [1]}, "#/variable_cost", "Give one for each"),
        ({"risk_free_rate": 5.7}, "#/risk_free_rate", 'send 0.057 or "5.7%"'),
        ({"scheme__clawback_ratio": 0.3}, "#/scheme/clawback_threshold", "is required"),
        ({"scheme__type": "bto"}, "#/scheme/type", '"bto_a", "bto_rs", "mrg"'),
        ({"volatilty": 0.3}, "#/volatilty", "Did you mean volatility?"),
        ({"revenue__3": "1,200"}, "#/revenue/3", "without quotes"),
        ({"scheme": {"type": "mrg", "floor": 0.9, "cap": 0.8}}, "#/scheme/cap", "under the floor"),
        ({"scheme": {"type": "mrg", "floor": [0.9] * 31}}, "#/scheme/floor", "Give no more"),
        ({"scheme": {"type": "mrg", "floor": 80}}, "#/scheme/floor", '"80%"'),
    ],
)
def test_a_refusal_names_the_field_and_the_mend(changes, pointer, words):
    assert words in refused("risk-sharing", example("highway", **changes))[pointer]


def test_a_percentage_is_read_exactly_and_a_high_rate_is_flagged():
    assert (
        valued("risk-sharing", example("highway", risk_free_rate="1.52%")).input["risk_free_rate"] == 0.0152
    )
    assert valued("risk-sharing", example("highway", risk_free_rate=0.5)).warnings == {
        "high_rate",
        "drift_decides",
    }


FROM_TERMS = {
    "revenue": [200] * 30,
    "scheme": {
        "type": "bto_a",
        "clawback_ratio": 0.7,
        "terms": {
            "private_investment": 3000,
            "covered_share": 0.7,
            "treasury_yield": 0.03,
            "spread": 0.01,
            "fixed_cost": [50] * 30,
        },
    },
    "risk_free_rate": 0.03,
    "volatility": 0.34,
}


@pytest.mark.parametrize("volatility", [0, 0.34, 1.5])
def test_the_clawback_under_a_lasting_miss_is_that_of_the_demand_simulation(volatility):
    case = valued("risk-sharing", FROM_TERMS | {"volatility": volatility})
    demand = {"bias": float(np.exp(0.03)), "forecast_error": volatility}
    contract = {name: FROM_TERMS[name] for name in ("revenue", "scheme")}
    simulated = valued("demand", contract | {"demand": demand, "discount_rate": 0.03, "seed": 1})
    output = simulated["outputs"]["clawback_value"]
    first_year = 1.03 * np.exp(-0.03)  # the option discounts it continuously
    assert case["clawback_value_lasting_miss"] == pytest.approx(
        output["mean"] * first_year, rel=1e-3, abs=4 * output["standard_error"]
    )
    assert "path_dependent_clawback" in case.warnings


def test_a_clawback_over_given_thresholds_does_not_depend_on_the_path():
    case = valued(
        "risk-sharing", example("highway", scheme__clawback_ratio=0.3, scheme__clawback_threshold=[300] * 30)
    )
    assert case["clawback_value_lasting_miss"] is None
    assert "path_dependent_clawback" not in case.warnings


@pytest.mark.parametrize("threshold", [102, 100])
def test_a_gain_that_only_the_drift_makes_is_not_called_one(threshold):
    scheme = {"type": "bto_rs", "government_share": 1, "threshold": [threshold] * 30}
    request = {"revenue": [100] * 30, "scheme": scheme, "risk_free_rate": 0.03, "volatility": 0}
    case = valued("risk-sharing", request)
    certain_cost = (threshold - 100) * np.exp(-0.03) * (1.03 ** -np.arange(30.0)).sum()
    assert case["net_value"] < 0
    assert case["net_value_without_drift"] == pytest.approx(certain_cost)
    assert "drift_decides" in case.warnings
    assert "gains" not in report_of("risk-sharing", case).headline.en


def test_a_drift_that_moves_the_value_by_much_is_named_and_the_papers_is_not():
    assert (
        "drift_decides"
        in valued("risk-sharing", example("highway", risk_free_rate=0.05, volatility=0.1)).warnings
    )
    assert "drift_decides" not in valued("risk-sharing", example("highway")).warnings


def test_a_variable_cost_that_a_revenue_guarantee_ignores_is_named():
    assert "unused_input" in valued("risk-sharing", example("highway-mrg", variable_cost=[9] * 30)).warnings
