import json
import re

import numpy as np
import numpy_financial as npf
import pytest
import QuantLib as ql
from scipy.stats import norm

from app.catalog import kinds
from tests.support.quantlib import day, process
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of

PLAIN = {
    "tariff": 10,
    "volume": 20,
    "unit_cost": 3,
    "cost": [400, 80, 80, 80, 80, 80, 80, 80],
    "tariff_growth": 0.02,
    "volume_growth": 0.01,
    "tariff_volatility": 0.15,
    "volume_volatility": 0.2,
    "correlation": -0.4,
    "discount_rate": 0.05,
    "draws": 16_384,
    "seed": 1,
}
YEARS = np.arange(1, 9)


def within_three_errors(output, expected):
    return abs(output["mean"] - expected) < 3 * output["standard_error"]


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_the_npv_and_the_tariff_fan_meet_their_closed_forms(sampler):
    result = valued("tariff-paths", PLAIN | {"sampler": sampler})
    tariffs, volumes = 10 * 1.02**YEARS, 20 * 1.01**YEARS
    flows = (tariffs * np.exp(-0.4 * 0.15 * 0.2 * YEARS) - 3) * volumes - PLAIN["cost"]
    assert result["expected_npv"] == pytest.approx(npf.npv(0.05, [0, *flows]))
    assert within_three_errors(result["outputs"]["npv"], result["expected_npv"])
    p95 = tariffs * np.exp(0.15 * np.sqrt(YEARS) * norm.ppf(0.95) - 0.15**2 * YEARS / 2)
    assert [row["tariff_p95"] for row in result["years"]] == pytest.approx(p95, rel=0.02)
    assert result["outputs"]["option_value"] is None


def test_project_volatility_follows_from_the_npvs_elasticities():
    def npv(**changes):
        return valued("tariff-paths", PLAIN | {"draws": 1} | changes)["expected_npv"]

    tariff, volume = 0.15 * 10 * (npv(tariff=11) / npv() - 1), 0.2 * 10 * (npv(volume=22) / npv() - 1)
    expected = np.sqrt(tariff**2 + volume**2 - 2 * 0.4 * tariff * volume)
    assert valued("tariff-paths", PLAIN | {"draws": 1})["project_volatility"] == pytest.approx(expected)


def single_sale(dates, rate):
    """All volume is sold in the year after the last date, so until then the project is one traded asset."""
    growth = float(np.expm1(rate))
    sale = {"volume": [0] * dates + [1], "cost": [0] * (dates + 1), "seed": 1, "draws": 32_768}
    return sale | {"tariff_growth": growth, "discount_rate": growth}


@pytest.mark.parametrize(("spot", "printed"), [(36, 4.478), (40, 2.314)])
def test_abandoning_meets_longstaff_and_schwartzs_put(spot, printed):
    """Their table 1. A year of the request stands for a fiftieth of theirs."""
    request = single_sale(50, 0.06 / 50) | {"tariff": spot, "tariff_volatility": 0.2 / 50**0.5}
    output = valued("tariff-paths", request | {"abandon": {"salvage": 40}})["outputs"]["abandon_value"]
    assert output["standard_error"] < 0.02
    assert within_three_errors(output, printed)


def test_two_sources_of_risk_agree_with_quantlibs_bermudan_spread_option():
    """Revenue and variable cost are two lognormal assets, and abandoning is a put on their difference."""
    rate, tariff, volume, correlation = 0.05, 0.2, 0.3, -0.3
    risks = {"tariff_volatility": tariff, "volume_volatility": volume, "correlation": correlation}
    request = single_sale(6, rate) | risks | {"tariff": 100, "unit_cost": 50, "abandon": {"salvage": 55}}
    output = valued("tariff-paths", request)["outputs"]["option_value"]

    covariance = correlation * tariff * volume
    spread = np.sqrt(tariff**2 + volume**2 + 2 * covariance)
    revenue = process(100 * np.exp(7 * covariance), rate, 0, spread)
    cost = process(50 * np.exp(-7 * rate), rate, 0, volume)
    payoff = ql.SpreadBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Put, 55))
    peer = ql.BasketOption(payoff, ql.BermudanExercise([day(year) for year in range(1, 7)]))
    between = (covariance + volume**2) / (spread * volume)
    peer.setPricingEngine(ql.Fd2dBlackScholesVanillaEngine(revenue, cost, between, 150, 150, 60))
    assert output["standard_error"] < 0.01 * peer.NPV()
    assert within_three_errors(output, peer.NPV())


def test_expanding_an_asset_that_pays_nothing_waits_and_is_a_european_call():
    request = single_sale(5, 0.04) | {
        "tariff": 500,
        "tariff_volatility": 0.3,
        "expand": {"gain": 0.4, "cost": 220},
    }
    result = valued("tariff-paths", request)
    call = {
        "type": "call",
        "spot": 200,
        "strike": 220,
        "risk_free_rate": 0.04,
        "volatility": 0.3,
        "maturity": 5,
    }
    assert within_three_errors(result["outputs"]["expand_value"], valued("option", call)["value"])
    assert sum(row["probability_of_expanding"] for row in result["years"][:4]) < 0.01


def test_with_no_risk_the_project_is_abandoned_when_its_losses_begin():
    certain = {
        "tariff": 10,
        "volume": 10,
        "cost": [50, 50, 130, 130],
        "tariff_volatility": 0,
        "discount_rate": 0.1,
    }
    options = {"abandon": {"salvage": 5}, "expand": {"gain": 0.1, "cost": 20}}
    result = valued("tariff-paths", certain | options | {"draws": 1000, "seed": 1})
    outputs = result["outputs"]
    assert outputs["expanded_npv"]["mean"] == pytest.approx(npf.npv(0.1, [0, 50, 55]))
    assert outputs["expand_value"]["mean"] == pytest.approx(npf.npv(0.1, [0, -20, 10, 10, 10]))
    assert [row["probability_of_abandoning"] for row in result["years"]] == [0, 1, 0, 0]
    assert not any(row["probability_of_expanding"] for row in result["years"])


def test_the_result_does_not_depend_on_which_worker_runs_which_chunk():
    kind = kinds()["tariff-paths"]
    request = PLAIN | {
        "cost": [400, 80, 80],
        "abandon": {"salvage": 100},
        "sampler": "random",
        "draws": 530_000,
    }
    parsed = kind.parse(request)
    chunks = kind.plan(parsed).chunks
    assert chunks > 1
    parts = [kind.plan(parsed).run(index) for index in reversed(range(chunks))][::-1]
    scattered = json.loads(kind.finish(parsed, kind.plan(parsed), parts).result)
    assert scattered == valued("tariff-paths", request).result


def test_a_loss_making_or_very_volatile_project_gets_warnings():
    result = valued("tariff-paths", PLAIN | {"tariff": 1, "tariff_volatility": 1, "draws": 1000})
    assert result["project_volatility"] is None
    assert result.warnings == {"no_project_volatility", "heavy_tails"}


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"volume": [1, 2]}, "#/volume"),
        ({"expand__cost": [1, 2]}, "#/expand/cost"),
        ({"correlation": 1.5}, "#/correlation"),
        ({"discount_rate": -0.9999}, "#/discount_rate"),
        ({"cost": [1] * 201}, "#/cost"),
        ({"cost": [1], "tariff": 1, "volume": 1, "expand": None, "abandon__salvage": 1}, "#/abandon"),
    ],
)
def test_impossible_input_names_its_field(changes, pointer):
    assert list(refused("tariff-paths", example("water-tariff-paths", **changes))) == [pointer]


def test_a_salvage_that_is_forfeited_at_the_end_gets_a_warning_until_it_is_paid_then_too():
    request = PLAIN | {"abandon": {"salvage": [0, 0, 0, 0, 0, 0, 300, 300]}, "draws": 1000}
    assert "late_abandonment" in valued("tariff-paths", request).warnings
    paid = request | {"cost": [*PLAIN["cost"][:-1], 80 - 300]}
    assert "late_abandonment" not in valued("tariff-paths", paid).warnings


def test_the_advice_on_walking_away_gives_that_right_its_value():
    """With one year's sale and cost, walking away a year before is a Black-Scholes put struck at the cost."""
    request = single_sale(4, 0.03) | {"tariff": 100, "tariff_volatility": 0.3, "cost": [0, 0, 0, 0, 100]}
    (note,) = report_of("tariff-paths", valued("tariff-paths", request | {"draws": 64})).notes
    advised = json.loads("{" + re.search(r'add (".*})', note.en)[1] + "}")
    put = ql.blackFormula(ql.Option.Put, 100 * np.exp(-0.15), 100, 0.3 * 4**0.5)
    assert within_three_errors(valued("tariff-paths", request | advised)["outputs"]["abandon_value"], put)


def test_a_lattice_says_that_it_cannot_value_the_right_to_walk_away():
    free = {"abandon": {"salvage": 0}}
    paths = valued("tariff-paths", example("water-tariff-paths", tariff_volatility=0.12, expand=None) | free)
    assert paths["outputs"]["abandon_value"]["mean"] > 700
    carried = {"value": paths["expected_npv"], "volatility": paths["project_volatility"]}
    lattice = valued("real-options", carried | free | {"risk_free_rate": 0.0346, "term_years": 20})
    assert (lattice["abandon_value"], lattice.warnings) == (0, {"value_never_negative"})


def test_with_nothing_uncertain_the_report_speaks_of_no_chance():
    case = valued("tariff-paths", PLAIN | {"tariff_volatility": 0, "volume_volatility": 0, "draws": 1024})
    report = report_of("tariff-paths", case)
    assert (report.headline.en.startswith("Nothing is uncertain"), report.notes) == (True, [])
    assert "unused_input" in case.warnings
