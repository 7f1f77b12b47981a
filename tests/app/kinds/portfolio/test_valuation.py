import numpy as np
import pytest
from scipy import stats

from app.catalog import kinds
from tests.support.closed_forms import mean_payments
from tests.support.valuing import example, refused, valued


def contract(first_year, years, threshold, **demand):
    scheme = {"type": "bto_a", "guarantee_threshold": [threshold] * years}
    return {"first_year": first_year, "revenue": [100] * years, "scheme": scheme, "demand": demand}


def portfolio(*contracts, **fields):
    return {"contracts": list(contracts), "correlation": 0.5, "discount_rate": 0.03, "seed": 1} | fields


def test_means_agree_with_the_closed_form_on_one_calendar():
    contracts = [
        contract(2030, 6, 90, bias=0.9, forecast_error=0.2, annual_volatility=0.1),
        contract(2026, 3, 120, forecast_error=0.3),
    ]
    case = valued("portfolio", portfolio(*contracts, base_year=2024))
    budget = np.concatenate([mean_payments(contracts[1]), [0], mean_payments(contracts[0])])
    present = budget * 1.03 ** -np.arange(2.0, 12)
    assert [year["year"] for year in case["years"]] == list(range(2026, 2036))
    assert [year["guarantee_mean"] for year in case["years"]] == pytest.approx(budget, rel=0.01)
    shares = [present[4:].sum() / present.sum(), present[:3].sum() / present.sum()]
    assert [row["share_of_mean"] for row in case["contracts"]] == pytest.approx(shares, abs=0.003)
    output = case["outputs"]["guarantee_value"]
    assert output["mean"] == pytest.approx(present.sum(), abs=3.5 * output["standard_error"])


@pytest.mark.parametrize("correlation", [0, 0.4, 1])
def test_errors_and_shocks_of_one_calendar_year_have_the_given_correlation(correlation):
    """Thresholds this high are always paid, so the total is linear in lognormals, whose covariance is known."""
    spans = [range(2025, 2029), range(2027, 2032)]
    contracts = [contract(s[0], len(s), 1e4, forecast_error=0.1, annual_volatility=0.1) for s in spans]
    cells = [(owner, set(range(span[0], year + 1))) for owner, span in enumerate(spans) for year in span]
    variance = sum(
        100**2 * np.expm1((1 if first == second else correlation) * 0.01 * (1 + len(shocks & others)))
        for first, shocks in cells
        for second, others in cells
    )
    case = valued("portfolio", portfolio(*contracts, correlation=correlation, discount_rate=0))
    assert case["outputs"]["guarantee_value"]["std"] == pytest.approx(np.sqrt(variance), rel=0.01)


def test_the_worst_draws_and_the_ceiling_agree_with_the_lognormal_law():
    contracts = [contract(2025, 1, 100, forecast_error=0.3), contract(2025, 1, 20, bias=0)]
    case = valued("portfolio", portfolio(*contracts, discount_rate=0, yearly_ceiling=50))
    revenue = stats.lognorm(0.3, scale=100 * np.exp(-0.045))
    shortfall = 100 - revenue.expect(ub=revenue.ppf(0.05), conditional=True)
    assert case["worst_mean"] == pytest.approx(shortfall + 20, rel=0.003)
    assert case["contracts"][1]["share_of_worst"] == pytest.approx(20 / (shortfall + 20), rel=0.003)
    assert case["probability_over_ceiling"] == pytest.approx(revenue.cdf(70), abs=0.002)
    assert case["years"][0]["probability_over_ceiling"] == case["probability_over_ceiling"]


def test_amounts_in_different_units_are_never_added():
    first, second = contract(2025, 1, 1) | {"unit": "억원"}, contract(2025, 1, 1) | {"unit": "백만원"}
    assert list(refused("portfolio", portfolio(first, second))) == ["#/contracts/1/unit"]
    assert list(refused("portfolio", portfolio(first, unit="원"))) == ["#/contracts/0/unit"]


def test_years_before_the_base_year_and_a_portfolio_that_never_pays_are_flagged():
    case = valued("portfolio", portfolio(contract(2020, 9, 1), base_year=2024, draws=1000))
    assert case.warnings == {"years_before_base", "no_payments", "no_uncertainty"}


def test_stored_cases_are_copied_so_the_input_outlives_them(client):
    simulated = client.post("/v1/simulations/demand", json=example("highway-demand")).json()
    closed_form = client.post("/v1/valuations/risk-sharing", json=example("highway-mrg")).json()
    contracts = [{"case": simulated["id"]}, {"case": closed_form["id"], "first_year": 2030}]
    missing = client.post("/v1/simulations/portfolio", json=portfolio(*contracts)).json()
    assert missing["errors"][0]["pointer"] == "#/contracts/1/demand"

    contracts[1]["demand"] = {"forecast_error": 0.2}
    kept = client.post("/v1/simulations/portfolio", json=portfolio(*contracts)).json()["input"]
    assert kept["contracts"][0]["demand"]["bias"] == 0.77
    assert kept["contracts"][1]["scheme"] == closed_form["input"]["scheme"]
    assert kept["contracts"][1]["first_year"] == 2030

    client.delete(simulated["url"])
    assert client.post("/v1/simulations/portfolio", json=kept).json()["input"] == kept
    gone = client.post("/v1/simulations/portfolio", json=portfolio(*contracts)).json()
    assert gone["errors"][0]["pointer"] == "#/contracts/0/case"


def test_a_ceiling_that_no_draw_passes_is_not_called_safe():
    request = portfolio(contract(2025, 1, 100, forecast_error=0.3), draws=2048)
    assert "rare_event" in valued("portfolio", request | {"yearly_ceiling": 90}).warnings
    assert "rare_event" not in valued("portfolio", request | {"yearly_ceiling": 20}).warnings


@pytest.mark.parametrize(("count", "correlation", "notes"), [(1, 0.5, 0), (2, 1, 0), (2, 0.5, 1)])
def test_a_higher_correlation_is_advised_only_where_it_would_matter(count, correlation, notes):
    contracts = [contract(2025, 1, 100, forecast_error=0.3)] * count
    case = valued("portfolio", portfolio(*contracts, correlation=correlation, draws=64))
    assert len(kinds()["portfolio"].report(case.input, case.result).notes) == notes


def test_a_warning_that_many_contracts_share_is_said_once():
    unshared = contract(2025, 1, 90)
    unshared["scheme"]["clawback_threshold"] = [110]
    kind = kinds()["portfolio"]
    warnings = kind.run(kind.parse(portfolio(*[unshared] * 8, draws=1))).warnings
    (warning,) = (warning for warning in warnings if warning.code == "no_clawback_ratio")
    assert "“#5” and 3 more:" in warning.message.en
