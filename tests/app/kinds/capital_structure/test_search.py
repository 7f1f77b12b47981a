import json
from itertools import pairwise, product

import numpy as np
import pytest

from app.catalog import kinds
from app.schema.declaring.results import column
from app.schema.fields.limits import Limits
from tests.support.valuing import example, refused, valued

KIND = "capital-structure"
BRIEF = {"population": 24, "generations": 12, "runs": 2}


def road(**changes):
    return valued(KIND, example("road-equity-ratio", **{"scenarios": []} | changes))


@pytest.fixture(scope="module")
def exact():
    return valued(KIND, example("road-equity-ratio"))


def test_the_roads_optimum_is_where_equity_earns_the_required_return(exact):
    request = {"kind": "project", "input": example("road"), "path": "equity_ratio", "between": [0.2, 0.5]}
    solved = valued("solve", request | {"output": "equity_irr", "target": 0.1043})
    assert exact["equity_ratio"] == pytest.approx(solved["value"], abs=1e-9)
    assert (exact["utility"], exact["feasible"]) == (pytest.approx(0.8217697), True)
    assert exact["proposed"]["equity_irr"] == pytest.approx(0.1016214766)
    assert "dscr_below_one" in exact.warnings


def test_no_point_of_the_frontier_beats_the_optimum_at_any_weight(exact):
    for best in exact["weights"]:
        weight = best["irr_weight"]
        for point in exact["frontier"]:
            utility = weight * point["irr_utility"] + (1 - weight) * point["dscr_utility"]
            assert utility <= best["utility"] + 1e-12
    assert column(exact["weights"], "equity_ratio")[::10] == [0.5, 0.2]


def test_each_scenario_equals_a_request_of_its_own(exact):
    assert column(exact["scenarios"], "feasible") == [False, True, False]
    assert "infeasible_scenario" in exact.warnings
    for asked, row in zip(exact.input["scenarios"], exact["scenarios"], strict=True):
        alone = road(project__demand_ratio=asked["demand_ratio"], project__scheme=asked["scheme"])
        assert (row["equity_ratio"], row["utility"]) == pytest.approx(
            (alone["equity_ratio"], alone["utility"])
        )
        assert ("infeasible" in alone.warnings) != row["feasible"]


def test_a_floor_on_the_worst_year_binds():
    case = road(dscr__floor=0.9)
    assert (case["dscr_min"], case["feasible"]) == (pytest.approx(0.9, abs=1e-9), True)


def test_the_range_may_run_from_no_equity_to_no_debt():
    case = road(equity_ratio={"min": 0, "max": 1})
    assert case["equity_ratio"] == pytest.approx(0.2646082)
    assert (case["frontier"][-1]["dscr_average"], case["frontier"][-1]["dscr_utility"]) == (None, 1)
    assert "not_finite" not in case.warnings


def test_on_one_variable_nsga2_agrees_with_the_exact_answer(exact):
    case = road(solver="nsga2", search=BRIEF)
    assert case["equity_ratio"] == pytest.approx(exact["equity_ratio"], abs=1e-9)
    found = [
        point["utility"] for point in case["pareto_front"] if point["equity_ratio"] != case["equity_ratio"]
    ]
    assert max(found) == pytest.approx(exact["utility"], abs=5e-3)  # twelve seeds miss by up to 2.2e-3


def test_on_several_variables_nsga2_matches_a_full_grid_and_a_fresh_project():
    request = example("road-loan-terms", project__debt__1__rate=0.085, irr__required=0.12, search=BRIEF)
    case = valued(KIND, request)
    parsed = kinds()[KIND].parse(request)
    grid = np.array(list(product(np.linspace(0.2, 0.5, 31), range(15, 31), np.linspace(0, 0.3, 13))))
    search = kinds()[KIND].plan(parsed)
    points = search.evaluate(parsed.request.project, grid)
    assert case["feasible"]
    assert case["utility"] >= search.goals.utility(points, 0.5)[search.goals.feasible(points)].max() - 1e-9

    front = case["pareto_front"]
    assert all(
        a["equity_irr"] > b["equity_irr"] and a["dscr_average"] < b["dscr_average"]
        for a, b in pairwise(front)
    )
    assert min(column(front, "dscr_min")) >= 1.1
    point = front[len(front) // 2]
    tenor, share = point["variables"].values()
    senior, junior = request["project"]["debt"]
    debt = [senior | {"tenor": tenor, "share": 1 - share}, junior | {"share": share}]
    alone = valued("project", request["project"] | {"equity_ratio": point["equity_ratio"], "debt": debt})
    assert (point["equity_irr"], point["dscr_min"]) == pytest.approx((alone["equity_irr"], alone["dscr_min"]))


def test_a_job_in_any_order_gives_the_valuations_result():
    request = example("road-loan-terms", search=BRIEF | {"generations": 3}, scenarios=[{"demand_ratio": 0.8}])
    kind = kinds()[KIND]
    parsed = kind.admit(request, Limits(), "simulation")
    parts = [kind.plan(parsed).run(index) for index in (3, 2, 1, 0)][::-1]
    assert kind.plan(parsed).chunks == 4
    assert json.loads(kind.finish(parsed, kind.plan(parsed), parts).result) == valued(KIND, request).result


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"equity_ratio__min": 0.6}, "#/equity_ratio/max", "Swap"),
        ({"irr__required": 0.075}, "#/irr/required", "more than minimum"),
        ({"project__debt__0__share": 0.5}, "#/project/debt/1/share", "sum to 1"),
        ({"vary__0__max": 31}, "#/vary/0/max", "30 or less"),
        ({"vary__0__min": 5}, "#/vary/0/min", "5 grace years"),
        ({"vary__0__min": 15.5}, "#/vary/0/min", "whole number"),
        ({"vary__0__path": "tax_rate"}, "#/vary/0/path", "debt.0.tenor"),
        ({"vary__0__path": "debt.2.tenor"}, "#/vary/0/path", "to debt.1"),
        ({"vary__0": {"path": "debt.0.share", "min": 0, "max": 1}}, "#/vary/1/path", "only one"),
        ({"solver": "exact"}, "#/solver", "nsga2"),
        (
            {"scenarios": [{"scheme": {"type": "mrg", "floor": [1] * 31}}]},
            "#/scenarios/0/scheme/floor",
            "no more",
        ),
        ({"search": {"generations": 500, "runs": 9}}, "#/search", "/v1/simulations/capital-structure"),
    ],
)
def test_an_impossible_search_is_refused_with_its_mend(changes, pointer, words):
    assert words in refused(KIND, example("road-loan-terms", **changes))[pointer]


def test_an_optimum_that_the_range_decides_is_warned_of(exact):
    assert "optimum_at_range_end" in road(equity_ratio={"min": 0.3, "max": 0.4}).warnings
    assert "optimum_at_range_end" not in exact.warnings


def test_settings_for_a_search_that_is_not_run_are_warned_of():
    assert "unused_input" in road(search=BRIEF).warnings


def test_the_years_of_a_scheduled_loan_cannot_vary():
    debt = [{"rate": 0.05, "repayment": "scheduled", "principal_shares": [0.05] * 20}]
    request = example(
        "road-equity-ratio", project__debt=debt, vary=[{"path": "debt.0.tenor", "min": 10, "max": 20}]
    )
    assert "fix its years" in refused(KIND, request)["#/vary/0/path"]


def test_with_no_utility_anywhere_no_ratio_is_called_the_best():
    case = road(project__demand_ratio=0.1)
    assert "utility is 0 throughout" in kinds()[KIND].report(case.input, case.result).headline.en
    assert "optimum_at_range_end" not in case.warnings
