import pytest

from app.catalog import kinds
from app.schema.declaring.results import column
from app.schema.fields.paths import changed, value_at
from tests.support.valuing import example, refused, valued


def test_swings_and_switching_values_agree_with_the_closed_form():
    vary = [
        {"path": "rate", "low": 0.05, "high": 0.15},
        {"path": "flows.1", "low": 100, "high": 140},
        {"path": "flows.0", "multiply": True, "low": 0.9, "high": 1.05},
    ]
    request = {
        "kind": "cashflow",
        "input": {"flows": [-100, 121], "rate": 0.1},
        "vary": vary,
        "output": "npv",
    }
    case = valued("tornado", request)
    assert case["base_output"] == pytest.approx(10)
    assert column(case["rows"], "path") == ["flows.1", "flows.0", "rate"]
    assert column(case["rows"], "swing") == pytest.approx([40 / 1.1, 15, 121 / 1.05 - 121 / 1.15])
    assert column(case["rows"], "switching_value") == pytest.approx([110, 1.1, 0.21])


def test_every_figure_of_the_road_equals_a_fresh_request():
    case, road = valued("tornado", example("road-tornado")), example("road")
    assert "dscr_below_one" in case.warnings
    for row in case["rows"]:
        for at, expected in (
            ("low", row["output_at_low"]),
            ("high", row["output_at_high"]),
            ("switching_value", 0),
        ):
            series = row["path"].endswith("_cost")
            value = [item * row[at] for item in value_at(road, row["path"])] if series else row[at]
            alone = valued("project", changed(road, {row["path"]: value}))
            assert alone["equity_npv"] == pytest.approx(expected, abs=1e-6)


def test_only_what_was_valued_at_both_ends_is_ranked():
    vary = [
        {"path": "demand_ratio", "low": 0, "high": 1},
        {"path": "subsidy_ratio", "low": -0.1, "high": 0.2},
        {"path": "tariff_scale", "low": 0.8, "high": 1.2},
        {"path": "debt.0.tenor", "low": 20, "high": 30},
    ]
    case = valued("tornado", example("road-tornado", vary=vary, output="project_irr_real", target="5%"))
    assert column(case["rows"], "path") == ["tariff_scale", "debt.0.tenor", "demand_ratio", "subsidy_ratio"]
    assert column(case["rows"], "output_at_low")[2:] == column(case["rows"], "swing")[2:] == [None, None]
    assert case["rows"][1]["switching_value"] is None
    assert {
        "refused_points",
        "undefined_points",
        "no_irr",
        "no_switching_value",
        "unranked_inputs",
    } <= case.warnings
    for rows in (case["rows"], case["rows"][2:] + case["rows"][:2]):  # as 1.0.0 stored them
        headline = kinds()["tornado"].report(case.input, case.result | {"rows": rows}).headline.en
        assert "matters most: from 80% to 120%" in headline
        assert "leaves out Demand" in headline


@pytest.mark.parametrize(
    ("swing", "words"),
    [
        ({"path": "rate", "low": 0, "high": 0.1}, "No input moves"),
        ({"path": "rate", "low": -2, "high": 0.1}, "No input can be ranked"),
    ],
)
def test_no_input_is_said_to_matter_most_where_none_does(swing, words):
    request = {
        "kind": "cashflow",
        "input": {"flows": [-5, 0], "rate": 0.05},
        "vary": [swing],
        "output": "npv",
    }
    case = valued("tornado", request)
    assert kinds()["tornado"].report(case.input, case.result).headline.en.startswith(words)


def test_a_stress_test_of_a_sculpted_loan_says_that_it_was_sculpted_again():
    vary = [{"path": "revenue.2", "low": 550, "high": 1100}]
    request = {"kind": "project", "input": example("road-sculpted"), "vary": vary, "output": "dscr_min"}
    assert "resculpted" in valued("tornado", request).warnings


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"vary__0__low": 2}, "#/vary/0/high"),
        ({"vary__1__path": "demand_ratio"}, "#/vary/1/path"),
        ({"vary__3": {"path": "inflation", "low": 2, "high": 3.5}}, "#/vary/3"),
        ({"output": "npv"}, "#/output"),
    ],
)
def test_an_impossible_swing_is_refused(changes, pointer):
    assert list(refused("tornado", example("road-tornado", **changes))) == [pointer]
