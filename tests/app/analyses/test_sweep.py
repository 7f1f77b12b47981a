import json
import re

import numpy as np
import pytest

from app.catalog import kinds
from app.schema.declaring.results import column
from app.schema.fields.limits import Limits
from app.schema.fields.paths import changed
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of


def request(vary, outputs=("equity_irr",), kind="project", name="road"):
    axes = [{"path": path, "values": list(values)} for path, values in vary.items()]
    return {"kind": kind, "input": example(name), "vary": axes, "outputs": list(outputs)}


def test_rows_run_last_path_fastest_and_equal_fresh_requests():
    vary = {"debt.0.repayment": ["annuity", "sculpted"], "debt.0.tenor": [20, 30], "equity_ratio": ["60%"]}
    rows = valued("sweep", request(vary, ["dscr_min", "loans.0.tenor", "loans.0.loan"]))["rows"]
    assert column(rows, "inputs") == [
        [how, tenor, 0.6] for how in ("annuity", "sculpted") for tenor in (20, 30)
    ]
    for row in rows:
        alone = valued("project", changed(example("road"), dict(zip(vary, row["inputs"], strict=True))))
        expected = {
            "dscr_min": alone["dscr_min"],
            "loans.0.tenor": row["inputs"][1],
            "loans.0.loan": "debt.0",
        }
        assert (row["outputs"], set(row["warnings"])) == (expected, alone.warnings)


def test_a_large_sweep_broadcasts_and_still_equals_fresh_requests_refused_or_undefined():
    vary = {"demand_ratio": np.linspace(0, 1.2, 25).tolist(), "subsidy_ratio": [-0.1, 0, 0.3, 0.9]}
    vary |= {"debt.0.share": [0.5, 0.6], "loss_carry_forward.cap": [0.5, 1]}
    case = valued("sweep", request(vary, ["project_irr_real", "years.9.tax"]))
    assert {
        "refused_points",
        "undefined_points",
        "no_irr",
        "dscr_below_one",
        "warnings_sampled",
    } <= case.warnings
    for row in case["rows"]:
        assert row["refused"] == (row["inputs"][1] < 0 or row["inputs"][2] != 0.5)
        assert not row["refused"] or set(row["outputs"].values()) == {None}
    broadcast = [row for row in case["rows"] if row["warnings"] is None and not row["refused"]]
    assert len(broadcast) > 100
    for row in broadcast[::5]:
        alone = valued("project", changed(example("road"), dict(zip(vary, row["inputs"], strict=True))))
        assert list(row["outputs"].values()) == pytest.approx(
            [alone["project_irr_real"], alone["years"][9]["tax"]]
        )


def test_a_default_that_follows_the_varied_field_follows_it_at_every_point():
    rates = np.linspace(0, 0.05, 200).tolist()
    rows = valued("sweep", request({"risk_free_rate": rates}, ["net_value"], "risk-sharing", "highway"))[
        "rows"
    ]
    for row in rows[::17]:
        alone = valued("risk-sharing", example("highway", risk_free_rate=row["inputs"][0]))
        assert row["outputs"]["net_value"] == pytest.approx(alone["net_value"], rel=1e-12)


@pytest.mark.parametrize("count", [3, 200])
def test_a_series_can_be_multiplied(count):
    scales = np.linspace(0.5, 1.5, count).tolist()
    scaled = changed(request({"revenue": scales}), {"vary.0.multiply": True})
    irrs = [
        [row["outputs"]["equity_irr"] for row in valued("sweep", asked)["rows"]]
        for asked in (scaled, request({"tariff_scale": scales}))
    ]
    assert irrs[0] == pytest.approx(irrs[1])


def test_a_warning_says_where_it_arose():
    kind = kinds()["sweep"]
    answer = kind.run(kind.parse(request({"equity_ratio": [0.9, 0.3, 1.5]}, ["years.30.dscr"])))
    messages = {warning.code: warning.message.en for warning in answer.warnings}
    assert messages["dscr_below_one"].startswith("Where equity_ratio = 0.3: Cash does not cover")
    assert "equity_ratio is 1.5" in messages["refused_points"]
    assert "from 0 to 29" in messages["undefined_points"]


@pytest.mark.parametrize("vary", [{"debt.0.tenor": [31, *range(1, 31), 5, 6]}, {"inflation": [0.01, 2] * 80}])
def test_a_job_in_any_order_gives_the_valuations_result(vary, monkeypatch):
    monkeypatch.setattr("app.analyses.sweep._CHUNK_EFFORT", 100_000)
    kind = kinds()["sweep"]
    parsed = kind.admit(request(vary), Limits(), "simulation")
    job = kind.plan(parsed)
    parts = [job.run(index) for index in reversed(range(job.chunks))][::-1]
    assert job.chunks > 1
    assert kind.finish(parsed, job, parts) == kind.run(parsed)


def test_the_dearest_point_sets_the_work_wherever_it_is():
    def work(terms):
        asked = request({"term_years": terms}, ["annual_lease"], "btl-payment", "school-lease")
        return kinds()["sweep"].admit(asked, Limits(), "valuation").effort

    assert work([1] * 500 + [100] + [1] * 500) == work([100] * 1001) > work([1] * 1001)


@pytest.mark.parametrize(
    ("asked", "pointer", "words"),
    [
        (request({"inflaton": [0]}), "#/vary/0/path", "Did you mean inflation?"),
        (request({"debt.2.rate": [0]}), "#/vary/0/path", "from 0 to 1"),
        (request({"revenue": [1]}), "#/vary/0/path", "multiply"),
        (changed(request({"variable_cost": [1]}), {"vary.0.multiply": True}), "#/vary/0/path", "multiplied"),
        (request({"revenue": [1], "revenue.3": [1]}), "#/vary/1/path", "twice"),
        (request({"inflation": [[0.1]]}), "#/vary/0/values/0", "Send a number"),
        (request({"inflation": [2.8, 3]}), "#/vary", "send 0.03"),
        (request({"inflation": [0]}, ["equity_ir"]), "#/outputs/0", "Did you mean equity_irr?"),
        (request({"inflation": [0]}, ["years"]), "#/outputs/0", "not one value"),
        (request({"inflation": [0] * 400, "tax_rate": [0] * 400}), "#/vary", "PPPVAL_MAX_SWEEP_CELLS"),
        (request({"debt.0.tenor": [9] * 300, "tax_rate": [0] * 300}), "#/vary", "/v1/simulations/sweep"),
    ],
)
def test_an_impossible_sweep_is_refused_with_its_mend(asked, pointer, words):
    assert words in refused("sweep", asked)[pointer]


@pytest.mark.parametrize(
    "vary",
    [
        {"debt.0.repayment": ["annuity", "sculpted"]},
        {"tax_rate": [0.1, 0.2, 0.3], "inflation": [0.01, 0.02, 0.03], "demand_ratio": [0, 1, 0.9]},
        {"demand_ratio": [0]},
    ],
)
def test_any_grid_has_a_report(vary):
    case = valued("sweep", request(vary))
    report = kinds()["sweep"].report(case.input, json.loads(json.dumps(case.result)))
    assert len(report.charts) == (vary != {"demand_ratio": [0]})


def test_the_brief_of_a_small_sweep_lists_every_combination():
    case = valued("sweep", request({"debt.0.tenor": [20, 90], "demand_ratio": [0, 0.9]}))
    [table] = report_of("sweep", case).brief.sections[0].parts
    irr = valued("project", changed(example("road"), {"debt.0.tenor": 20, "demand_ratio": 0.9}))["equity_irr"]
    assert [row[1].en for row in table.rows] == ["0%", "90%"] * 2
    assert [row[2].value for row in table.rows[:2]] == [None, irr]
    assert [row[2].en for row in table.rows[2:]] == ["Refused"] * 2


def test_the_brief_of_a_large_sweep_lists_no_part_of_it():
    case = valued("sweep", request({"demand_ratio": np.linspace(0.9, 1, 26).tolist()}))
    assert not report_of("sweep", case).brief.sections


def test_a_swept_official_rate_is_stored_as_its_number():
    names = ["kr-feasibility-2022", "kr-basic-plan-2026-btl"]
    flows = {"flows": [-100, 110], "prices": "constant", "rate": 0}
    case = valued(
        "sweep",
        {"kind": "cashflow", "input": flows, "vary": [{"path": "rate", "values": names}], "outputs": ["npv"]},
    )
    assert case.input["vary"][0]["values"] == [0.045, 0.025]
    assert [row["outputs"]["npv"] for row in case["rows"]] == pytest.approx(
        [110 / 1.045 - 100, 110 / 1.025 - 100]
    )
    assert "dated_rate" in case.warnings


def test_a_stepped_official_rate_is_read_afresh_at_each_point_and_when_posted_again():
    flows = {"flows": [-1000] + [60] * 50, "prices": "constant", "rate": "kr-feasibility-2022-rail-water@1"}
    vary = [
        {"path": "periods_per_year", "values": [1, 2]},
        {"path": "prices", "values": ["constant", "nominal"]},
    ]
    case = valued("sweep", {"kind": "cashflow", "input": flows, "vary": vary, "outputs": ["npv"]})
    assert column(case["rows"], "refused") == [False, True, False, True]
    # Fifty half years all fall within the first thirty years, at 4.5%.
    assert case["rows"][2]["outputs"]["npv"] == pytest.approx(
        60 * (1.045 ** -(np.arange(1, 51) / 2)).sum() - 1000
    )
    assert valued("sweep", case.input).result == case.result


def test_an_official_rate_that_no_moved_input_decides_is_stored_as_its_number():
    flows = {"flows": [-100, 110], "prices": "constant", "rate": "kr-feasibility-2022"}
    vary = [{"path": "flows.1", "values": [110, 120]}]
    case = valued("sweep", {"kind": "cashflow", "input": flows, "vary": vary, "outputs": ["npv"]})
    assert case.input["input"]["rate"] == 0.045


def test_a_swept_name_keeps_the_basis_that_it_brings():
    name, output = "kr-basic-plan-2026-btl", "lease_present_value"
    case = valued("sweep", request({"discount_rate": [name]}, [output], "btl-payment", "school-lease"))
    alone = valued("btl-payment", example("school-lease", discount_rate=name))
    assert case["rows"][0]["outputs"][output] == alone[output]


def test_each_cause_of_refusal_keeps_its_reason_in_both_languages():
    kind = kinds()["sweep"]
    parsed = kind.parse(request({"equity_ratio": [0.3, 1.5], "debt.0.tenor": [30, 40]}))
    job = kind.plan(parsed)
    warnings = kind.finish(parsed, job, map(job.run, range(job.chunks))).warnings
    reasons = [warning.message for warning in warnings if warning.code == "refused_points"]
    assert ["30 or less" in reason.en for reason in reasons] == [True, False]
    assert not any(re.search("[a-z]", reason.ko) for reason in reasons)


def test_the_range_does_not_speak_for_combinations_with_no_value():
    headline = report_of("sweep", valued("sweep", request({"demand_ratio": [0, 0.9, 1]}))).headline.en
    assert "over the 2 combinations with a value. It has no value in 1 more" in headline
