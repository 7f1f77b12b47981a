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


def test_a_refused_or_undefined_end_is_reported_and_ranked_first():
    vary = [
        {"path": "debt.0.tenor", "low": 20, "high": 30},
        {"path": "demand_ratio", "low": 0, "high": 1},
        {"path": "subsidy_ratio", "low": -0.1, "high": 0.2},
    ]
    case = valued("tornado", example("road-tornado", vary=vary, output="project_irr_real", target="5%"))
    assert column(case["rows"], "output_at_low")[:2] == [None, None]
    assert (case["rows"][2]["path"], case["rows"][2]["switching_value"]) == ("debt.0.tenor", None)
    assert {"refused_points", "undefined_points", "no_irr", "no_switching_value"} <= case.warnings
    assert "undefined" in kinds()["tornado"].report(case.input, case.result).headline.en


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
