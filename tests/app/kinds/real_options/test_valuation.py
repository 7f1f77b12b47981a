import re

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from app.catalog import kinds
from app.schema.fields.paths import with_values
from tests.support.quantlib import day, process
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of, warning_of

PROJECT = {"value": 500, "volatility": 0.25, "risk_free_rate": 0.04, "term_years": 6}
CHOICES = {
    "expand": {"gain": 0.4, "cost": 170},
    "shrink": {"loss": 0.3, "saving": 130},
    "abandon": {"salvage": 380},
}


def nodes_at(result, step):
    return [node for node in result["nodes"] if node["step"] == step]


def test_the_water_concession_gives_jeongs_tables_6_and_7():
    """The paper prints its volatility to three digits, which moves these by up to 3."""
    water = valued("real-options", example("water"))
    assert water["expanded_npv"] == pytest.approx(62_377, abs=4)
    assert water["expand_value"] == pytest.approx(15_451, abs=4)
    assert water["abandon_value"] == pytest.approx(2, abs=0.5)
    assert water["option_value"] > water["expand_value"] + water["abandon_value"]
    assert (water["up"], water["up_probability"]) == pytest.approx((1.0604, 0.7854), abs=5e-4)
    assert water["shrink_value"] is water["staging_value"] is None


def test_the_water_concessions_nodes_are_those_of_jeongs_figures_2_to_5():
    expanding = valued("real-options", example("water", abandon=None))
    fourth = nodes_at(expanding, 4)
    assert [node["project_value"] for node in fourth] == pytest.approx(
        [59320, 52758, 46923, 41732, 37116], rel=1e-4
    )
    assert [node["expanded_npv"] for node in fourth] == pytest.approx(
        [80292, 69446, 59801, 51404, 44035], rel=2e-4
    )
    assert {node["year"] for node in fourth} == {2012}
    both = valued("real-options", example("water"))
    decisions = [{node["decision"] for node in nodes_at(both, step)} for step in range(21)]
    assert decisions[0] == decisions[1] == decisions[2] == {"continue"}
    assert "expand" in decisions[3]
    assert decisions[20] == {"expand", "abandon"}


def by_recursion(step, project, steps=12):
    """The textbook chooser, path by path."""
    interval = 6 / steps
    up = np.exp(0.25 * np.sqrt(interval))
    chance = (np.exp(0.04 * interval) - 1 / up) / (up - 1 / up)
    waiting = project
    if step < steps:
        later = chance * by_recursion(step + 1, project * up) + (1 - chance) * by_recursion(
            step + 1, project / up
        )
        waiting = np.exp(-0.04 * interval) * later
    salvage = [440, 430, 400, 390, 380, 300][max(1, int(np.ceil(step * interval))) - 1]
    return max(waiting, 1.4 * project - 170, 0.7 * project + 130, salvage)


def test_one_choice_among_three_agrees_with_a_plain_recursion():
    request = PROJECT | CHOICES | {"steps": 12, "abandon": {"salvage": [440, 430, 400, 390, 380, 300]}}
    assert valued("real-options", request)["expanded_npv"] == pytest.approx(by_recursion(0, 500), rel=1e-12)


def test_each_choice_alone_is_an_american_option_on_its_share_of_the_project():
    chooser = valued("real-options", PROJECT | CHOICES | {"steps": 90})
    market = {"style": "american", "volatility": 0.25, "risk_free_rate": 0.04, "maturity": 6, "steps": 90}
    for name, side, spot, strike in (
        ("expand", "call", 200, 170),
        ("shrink", "put", 150, 130),
        ("abandon", "put", 500, 380),
    ):
        option = valued("option", market | {"type": side, "spot": spot, "strike": strike})
        assert chooser[f"{name}_value"] == pytest.approx(option["value"], rel=1e-9)


def test_only_the_textbook_rule_may_choose_today():
    request = PROJECT | {"abandon": {"salvage": 2000}}
    once, repeated = (valued("real-options", request | {"exercise": rule}) for rule in ("once", "repeated"))
    assert (once["decision"], once["expanded_npv"]) == ("abandon", 2000)
    assert (repeated["decision"], repeated["expanded_npv"]) == (
        "continue",
        pytest.approx(2000 * np.exp(-0.04)),
    )


def test_repeated_choices_fall_at_year_ends_however_many_steps_there_are():
    request = PROJECT | {"exercise": "repeated", "steps": 24, "expand": {"gain": 0.1, "cost": 0}}
    result = valued("real-options", request)
    assert result["expanded_npv"] == pytest.approx(500 * 1.1**6)
    assert {node["time"] for node in result["nodes"] if node["decision"] == "expand"} == {1, 2, 3, 4, 5, 6}


def test_two_stages_are_quantlibs_call_on_a_call():
    stages = [{"after_years": 2, "cost": 90}, {"after_years": 6, "cost": 520}]
    staged = valued("real-options", PROJECT | {"steps": 1800, "stages": stages})
    first, second = (
        (ql.PlainVanillaPayoff(ql.Option.Call, stage["cost"]), ql.EuropeanExercise(day(stage["after_years"])))
        for stage in stages
    )
    peer = ql.CompoundOption(*first, *second)
    peer.setPricingEngine(ql.AnalyticCompoundOptionEngine(process(500, 0.04, 0, 0.25)))
    assert staged["expanded_npv"] == pytest.approx(peer.NPV(), abs=0.03)
    assert staged["npv"] == pytest.approx(500 - 90 * np.exp(-0.08) - 520 * np.exp(-0.24))
    assert {node["decision"] for node in nodes_at(staged, 600)} == {"invest", "stop"}


def test_choices_open_with_the_last_stage():
    plant = valued("real-options", example("staged-plant", abandon={"salvage": 700}))
    assert min(node["time"] for node in plant["nodes"] if node["decision"] in ("expand", "abandon")) >= 4
    assert plant["decision"] == "invest"
    hopeless = valued("real-options", example("staged-plant", value=200))
    assert (hopeless["decision"], hopeless["expanded_npv"]) == ("stop", 0)


@pytest.mark.parametrize("rule", ["once", "repeated"])
def test_a_large_lattice_is_thinned_but_keeps_its_first_and_last_steps(rule):
    result = valued("real-options", PROJECT | CHOICES | {"steps": 1200, "exercise": rule})
    assert result["thinned"]
    assert len(result["nodes"]) < 1400
    assert result["nodes"][0]["expanded_npv"] == pytest.approx(result["expanded_npv"])
    assert {"expand", "abandon"} <= {node["decision"] for node in nodes_at(result, 1200)}


def test_a_project_with_no_option_keeps_its_value_and_gets_a_warning():
    result = valued("real-options", PROJECT)
    assert (result["expanded_npv"], result["option_value"], result.warnings) == (500, 0, {"no_option"})


@given(
    st.floats(0.1, 1),
    st.floats(0, 2),
    st.floats(0, 900),
    st.floats(0, 1),
    st.floats(0, 900),
    st.floats(0, 900),
)
def test_one_choice_is_worth_between_the_best_alone_and_their_sum(
    volatility, gain, cost, loss, saving, salvage
):
    choices = {"expand": {"gain": gain, "cost": cost}, "shrink": {"loss": loss, "saving": saving}}
    result = valued(
        "real-options", PROJECT | choices | {"volatility": volatility, "abandon": {"salvage": salvage}}
    )
    alone = [result[f"{name}_value"] for name in CHOICES]
    assert max(alone) - 1e-6 <= result["option_value"] <= sum(alone) + 1e-6


@pytest.mark.parametrize(
    ("name", "changes", "pointer", "mend"),
    [
        ("water", {"volatility": 0.02}, "#/volatility", "above 0.0346, or use 60 steps"),
        ("water", {"steps": 30}, "#/steps", "such as 40"),
        ("water", {"abandon__salvage": [1, 2]}, "#/abandon/salvage", "the term has 20"),
        ("water", {"steps": 20_000, "volatility": 3}, "#/steps", "Use fewer"),
        ("staged-plant", {"steps": 20}, "#/steps", "such as 24"),
        ("staged-plant", {"stages__2__after_years": 7}, "#/stages/2/after_years", "at most 6"),
        ("staged-plant", {"stages__2__after_years": 2}, "#/stages/2/after_years", "in order"),
    ],
)
def test_impossible_input_names_the_field_and_the_mend(name, changes, pointer, mend):
    assert mend in refused("real-options", example(name, **changes))[pointer]


@pytest.mark.parametrize(
    ("name", "path", "levels"),
    [
        ("water", "volatility", [0.05, 0.3]),
        ("water", "abandon.salvage.19", [0.0, 9e4]),
        ("water", "expand.gain", [0.01, 0.05]),
        ("staged-plant", "stages.1.cost", [100.0, 500.0]),
        ("staged-plant", "risk_free_rate", [-0.01, 0.08]),
    ],
)
def test_draws_are_measured_as_their_own_requests_are_valued(name, path, levels):
    kind = kinds()["real-options"]
    measures = kind.measure(with_values(kind.parse(example(name)).request, {path: np.array(levels)[:, None]}))
    alone = [valued("real-options", example(name, **{path: level})) for level in levels]
    for output, found in measures.items():
        values = np.broadcast_to(np.ravel(found() if callable(found) else found), 2)
        assert values == pytest.approx([result[output] for result in alone])


STAGED = {
    "value": 1000,
    "volatility": 0.25,
    "risk_free_rate": 0.03,
    "term_years": 2,
    "stages": [{"after_years": 0, "cost": 155}, {"after_years": 2, "cost": 1000}],
}


def test_a_decision_that_a_finer_lattice_reverses_is_not_advised():
    """The second stage is a European call, worth 167.3 by Black-Scholes, so paying 155 for it is right."""
    case = valued("real-options", STAGED)
    call = ql.blackFormula(ql.Option.Call, 1000, 1000 * np.exp(0.06), 0.25 * 2**0.5, np.exp(-0.06))
    assert (case["decision"], case["finer_lattice"]["decision"]) == ("stop", "invest")
    assert case["finer_lattice"]["expanded_npv"] == pytest.approx(call - 155, abs=0.15)
    headline = report_of("real-options", case).headline
    assert "is worth paying for" in headline.en
    assert "가치가 없습니다" not in headline.ko


@pytest.mark.parametrize("first_cost", [155, 100])
def test_the_steps_that_a_coarse_lattice_is_told_to_use_mend_it(first_cost):
    request = STAGED | {"stages": [{"after_years": 0, "cost": first_cost}, STAGED["stages"][1]]}
    steps = int(re.search(r"to (\d+)\.$", warning_of("real-options", request, "coarse_lattice").en)[1])
    mended = valued("real-options", request | {"steps": steps})
    assert (mended["decision"], mended["finer_lattice"], mended.warnings) == ("invest", None, set())


def test_the_papers_lattice_is_fine_enough():
    assert valued("real-options", example("water")).warnings == set()


def test_a_project_with_no_option_is_not_said_to_have_any():
    assert "No option" in report_of("real-options", valued("real-options", PROJECT)).headline.en
