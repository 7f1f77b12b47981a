import pytest

from tests.support.valuing import example, refused, valued


@pytest.mark.parametrize(
    ("name", "expected"),
    [("road-toll", 0.9405647079), ("road-least-subsidy", 0.3757454403), ("highway-clawback", 0.05053152152)],
)
def test_each_negotiation_question_agrees_with_a_separate_computation(name, expected):
    case = valued("solve", example(name))
    assert case["value"] == pytest.approx(expected, rel=1e-8)
    assert case["output_value"] == pytest.approx(case.input["target"], abs=1e-10)


def test_the_kinds_warnings_at_the_solution_are_kept():
    assert valued("solve", example("road-toll")).warnings == {"dscr_below_one"}


def test_an_output_that_is_not_broadcast_is_solved_point_by_point():
    case = valued(
        "solve",
        example(
            "road-toll", path="equity_ratio", output="construction.0.equity", target=1000, between=[0, 1]
        ),
    )
    assert case["value"] == pytest.approx(1000 / (3364.75 * 0.85 * 1.028))


def test_a_series_can_be_scaled():
    case = valued("solve", example("road-toll", path="revenue", multiply=True))
    assert case["value"] == pytest.approx(0.9405647079)


def test_bounds_at_which_the_output_is_undefined_still_give_the_root():
    case = valued("solve", example("road-toll", between=[0, 10]))
    assert case["value"] == pytest.approx(0.9405647079)
    assert case["curve"][0]["output_value"] is None
    assert "undefined_points" in case.warnings


def test_of_two_roots_the_lower_is_given_with_a_warning():
    flows = {"flows": [-100, 230, -132], "rate": 0}  # zero at 10% and at 20%
    request = {"kind": "cashflow", "input": flows, "path": "rate", "output": "npv", "target": 0}
    case = valued("solve", request | {"between": [0, 0.29]})
    assert case["value"] == pytest.approx(0.1)
    assert "multiple_solutions" in case.warnings


def test_the_jump_at_a_guarantees_cut_off_is_not_a_solution():
    scheme = {"type": "mrg", "floor": 0.9, "cutoff": 0.5}
    request = example("road-toll", input__scheme=scheme, path="demand_ratio", between=[0.4, 0.8], target=0.03)
    assert "near demand_ratio = 0.5 it jumps from" in refused("solve", request)["#/target"]


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"between": [1, 2]}, "#/between", "is 0.0664898 at 1 and"),
        ({"between": [0, 0.1]}, "#/between", "is undefined at 0"),
        ({"between": [2, 1]}, "#/between", "lower bound"),
        ({"between": [20, 30]}, "#/between", "tariff_scale is 20"),
        ({"path": "debt.0.tenor", "between": [10, 30]}, "#/path", "Use sweep"),
        ({"output": "loans.0.loan"}, "#/output", "not a number"),
        ({"input__debt__0__tenor": 40}, "#/input/debt/0/tenor", "30 or less"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_what_the_bounds_gave(changes, pointer, words):
    assert words in refused("solve", example("road-toll", **changes))[pointer]


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"target": 0.9}, "Move the bounds"),
        ({"path": "discount_rate", "between": [0.01, 0.1]}, "discount_rate does not move it"),
        ({"input__prices": "nominal", "input__inflation": 0}, "no value at any point"),
    ],
)
def test_other_bounds_are_advised_only_where_they_could_help(changes, advice):
    assert advice in refused("solve", example("road-toll", **changes))["#/between"]
