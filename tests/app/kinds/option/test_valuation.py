import numpy as np
import pytest

from app.catalog import kinds
from app.schema.fields.paths import with_values
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of


def deferral(**changes):
    return example("defer-investment", **changes)


def test_the_option_to_defer_is_worth_more_than_its_european_twin():
    """Values from QuantLib's high-precision and analytic engines."""
    option = valued("option", deferral())
    assert option["value"] == pytest.approx(155.28456, abs=1e-3)
    assert option["european_value"] == valued("option", deferral(style="european"))["value"]
    assert option["european_value"] == pytest.approx(140.0251052)
    assert option["intrinsic_value"] == 0
    assert not option.warnings


def test_past_the_critical_spot_it_is_best_to_invest_today():
    critical = valued("option", deferral())["critical_spot"]
    before, past = (valued("option", deferral(spot=critical * share)) for share in (0.98, 1.001))
    assert before["value"] > before["intrinsic_value"]
    assert (past["value"], past["delta"], past["gamma"]) == (past["intrinsic_value"], 1, 0)
    assert "best exercised today" in kinds()["option"].report(past.input, past.result).headline.en


def test_a_call_on_an_asset_that_pays_nothing_is_never_exercised_early():
    option = valued("option", deferral(yield_rate=0))
    assert option["value"] == option["european_value"]
    assert option["critical_spot"] is None


def test_an_american_put_without_volatility_is_exercised_at_once():
    assert valued("option", deferral(type="put", yield_rate=0, volatility=0))["value"] == 100


def test_two_exercise_boundaries_get_a_warning():
    request = deferral(type="put", risk_free_rate=-0.01, yield_rate=-0.05, volatility=0.1)
    assert valued("option", request).warnings == {"exercise_band"}


def test_greeks_that_do_not_exist_are_null_with_a_warning():
    option = valued("option", deferral(spot=1000, maturity=0))
    assert (option["value"], option["gamma"], option["theta"]) == (0, None, None)
    assert option.warnings == {"no_greeks"}


def test_a_lattice_with_no_probability_is_refused_with_mends_that_work():
    request = deferral(volatility=0.01, steps=5)
    detail = refused("option", request)["#/volatility"]
    assert "above 0.015" in detail
    assert "12 steps or more" in detail
    assert "#/volatility" in refused("option", request | {"steps": 11})
    for mend in ({"steps": 12}, {"volatility": 0.0151}, {"steps": None}):
        assert valued("option", request | mend)["value"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"steps": 10, "volatility": 0}, "#/volatility"),
        ({"steps": 10, "maturity": 0}, "#/maturity"),
        ({"steps": 20_001}, "#/steps"),
        ({"spot": 0}, "#/spot"),
    ],
)
def test_impossible_input_names_its_field(changes, pointer):
    assert list(refused("option", deferral(**changes))) == [pointer]


@pytest.mark.parametrize("changes", [{"style": "european"}, {"steps": 40}, {"maturity": 1}])
def test_draws_are_measured_as_their_own_requests_are_valued(changes):
    kind, levels = kinds()["option"], np.array([[0.2], [0.45]])
    measures = kind.measure(with_values(kind.parse(deferral(**changes)).request, {"volatility": levels}))
    alone = [valued("option", deferral(**changes, volatility=level)) for level in levels.ravel().tolist()]
    for name in ("value", "gamma", "vega"):
        assert np.ravel(measures[name]()) == pytest.approx([option[name] for option in alone])


def test_a_coarse_lattice_does_not_advise_an_exercise_that_a_finer_one_would_not():
    put = {
        "type": "put",
        "style": "american",
        "spot": 84,
        "strike": 100,
        "risk_free_rate": 0.06,
        "volatility": 0.2,
        "maturity": 1,
    }
    coarse, limit = valued("option", put | {"steps": 1}), valued("option", put)
    assert coarse["value"] == pytest.approx(16)
    assert coarse["finer_lattice_value"] == pytest.approx(limit["value"], abs=0.02)
    assert "coarse_lattice" in coarse.warnings
    assert "best exercised" not in report_of("option", coarse).headline.en
    assert valued("option", put | {"steps": 400}).warnings == set()


def test_a_worthless_option_is_not_worth_waiting_for():
    put = {
        "type": "put",
        "style": "american",
        "spot": 120,
        "strike": 100,
        "risk_free_rate": 0.06,
        "volatility": 0,
        "maturity": 1,
    }
    assert "wait" not in report_of("option", valued("option", put)).headline.en
