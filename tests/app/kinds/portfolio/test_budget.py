"""Commitments and concessions on one calendar. Expected values are sums, the appraisal's, or the normal law's."""

import json
import random

import numpy as np
import pytest
from scipy import stats

from app.schema.fields.limits import Limits
from app.schema.fields.paths import changed
from tests.support.valuing import example, refused, valued

SCHOOL = {
    "name": "school",
    "first_year": 2027,
    "payments": [40] * 4,
    "ministry": "education",
    "group": "schools",
}
SEWER = {"name": "sewer", "first_year": 2029, "payments": [25, 26, 27], "ministry": "environment"}
ROAD = example("expressway-appraisal", draws=2048, discount_rate=0.04, project__construction_timing="end")


def budget(**fields):
    return {"discount_rate": 0.04, "draws": 2048, "seed": 1} | fields


def column(table, name):
    return [row[name] for row in table]


def fragile(first_year, **fields):
    """It fails in the first year in which revenue is under its cost of 80, and is then paid its book value."""
    project = {"first_year": first_year, "construction_cost": [90], "equity_ratio": 1}
    return {
        "project": project | {"revenue": [100] * 3, "operating_cost": [80] * 3},
        "demand": {"forecast_error": 0.3},
        "insolvency": {"shareholder_support": 0, "termination": {"book_value_share": 1}},
    } | fields


FAILS_BELOW = (np.log(0.8) + 0.045) / 0.3  # the Z at which `fragile` earns nothing


def test_leases_alone_are_summed_by_year_ministry_and_type():
    case = valued("portfolio", budget(commitments=[SCHOOL, SEWER], projection_years=6))
    paid = [40, 40, 65, 66, 27]
    assert column(case["years"], "committed") == column(case["years"], "payment_p99") == paid
    assert case["outputs"]["government_cost"]["mean"] == pytest.approx(paid @ 1.04 ** -np.arange(1.0, 6))
    assert [(row["name"], row["year"]) for row in case["ministries"]][3:5] == [
        ("education", 2030),
        ("environment", 2029),
    ]
    assert column(case["groups"], "name") == ["schools"] * 4 + [None] * 3
    assert column(case["projection"], "payments") == [40, 40, 40, 40, 0, 0, 0, 0, 25, 26, 27, 0]
    assert (case.warnings, case["probability_of_any_default"]) == ({"unlabelled"}, None)


@pytest.mark.parametrize("alternative", [{"changes": {}}, *ROAD["alternatives"]])
@pytest.mark.parametrize("volatility", [0, 0.05])
def test_one_concession_agrees_with_its_appraisal_on_the_same_draws(alternative, volatility):
    changes = alternative["changes"] | {"demand.annual_volatility": volatility, "alternatives": []}
    request = changed(ROAD, changes)
    (appraised,) = valued("appraisal", request)["alternatives"]
    concession = {name: request[name] for name in ("project", "demand", "insolvency")}
    case = valued("portfolio", budget(concessions=[concession]))
    for name in case["outputs"].keys() - {"net_value"}:
        for statistic in ("mean", "std", "p95"):
            expected = appraised["outputs"][name][statistic]
            assert case["outputs"][name][statistic] == pytest.approx(expected, rel=1e-6, abs=1e-6), name
    assert case["probability_of_any_default"] == appraised["probability_of_default"]
    for name in (
        "year",
        "payment_mean",
        "guarantee_mean",
        "termination_mean",
        "takeover_mean",
        "clawback_mean",
    ):
        assert column(case["years"], name) == pytest.approx(column(appraised["years"], name), abs=1e-6)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_defaults_follow_the_bivariate_normal_law_and_are_several_only_within_a_year(correlation):
    both = stats.multivariate_normal(cov=[[1, correlation], [correlation, 1]]).cdf([FAILS_BELOW] * 2)
    either = 2 * stats.norm.cdf(FAILS_BELOW) - both
    for second, several in ((2030, both), (2031, 0)):
        request = budget(concessions=[fragile(2030), fragile(second)], correlation=correlation, draws=16_384)
        case = valued("portfolio", request)
        assert case["probability_of_any_default"] == pytest.approx(either, abs=0.004)
        assert case["probability_of_several_defaults"] == pytest.approx(several, abs=0.004)


def test_from_year_drops_earlier_amounts_and_spares_earlier_shortfalls():
    failing = fragile(2028, demand={"bias": 0.5})
    failing["project"]["subsidy_ratio"] = 0.5
    failing["insolvency"]["termination"]["book_includes_financing"] = False
    ended = {"first_year": 2020, "payments": [9], "ministry": "defence"}
    request = budget(commitments=[SCHOOL, ended], concessions=[failing, fragile(2010)], from_year=2029)
    case = valued("portfolio", request)
    assert column(case["years"], "probability_of_any_default") == [1, 0]
    assert column(case["years"], "payment_mean") == pytest.approx([40 + 45 / 3, 40])
    assert case["outputs"]["government_cost"]["mean"] == pytest.approx(55 / 1.04 + (40 + 30) / 1.04**2)
    assert "ended_before" in case.warnings


@pytest.mark.parametrize("seed", range(8))
def test_parts_add_up_to_the_whole_and_years_to_the_present_value(seed):
    dice, request = random.Random(seed), example("whole-budget", draws=256)
    for name in ("contracts", "concessions", "commitments"):
        labels = ({"ministry": dice.choice(["a", "b", None]), "group": dice.choice("xyz")} for _ in range(9))
        request = request | {name: [item | own for item, own in zip(request[name], labels, strict=False)]}
    case = valued("portfolio", request | {"from_year": dice.randint(2005, 2049)})
    years = case["years"]
    for table in ("ministries", "groups"):
        for name in ("committed", "payment_mean"):
            sums = [sum(row[name] for row in case[table] if row["year"] == year["year"]) for year in years]
            assert sums == pytest.approx(column(years, name), abs=1e-8)
    net = [row["payment_mean"] - row["clawback_mean"] - row["takeover_mean"] for row in years]
    present = net @ 1.045 ** -np.arange(1.0, len(net) + 1)
    assert case["outputs"]["government_cost"]["mean"] == pytest.approx(present)


def test_a_ministry_has_percentiles_of_its_own():
    concessions = [fragile(2030, ministry="roads"), fragile(2030, ministry="rail", demand=None)]
    case = valued(
        "portfolio", budget(concessions=concessions, commitments=[SCHOOL | {"ministry": " roads "}])
    )
    found = {row["name"]: row for row in case["ministries"] if row["year"] == 2030}
    assert (found["roads"]["payment_p50"], found["rail"]["payment_p99"]) == (40, 0)
    assert found["roads"]["payment_p95"] == pytest.approx(40 + 60)


def test_a_ceiling_holds_all_payments_and_may_be_a_share_of_a_growing_base():
    ceiling = {"ceiling_share": 0.02, "ceiling_base": [1000, 2000], "ceiling_base_growth": 0.1}
    case = valued("portfolio", budget(commitments=[SCHOOL], concessions=[fragile(2030)], **ceiling))
    assert column(case["years"], "ceiling")[:4] == pytest.approx([20, 40, 44, 48.4])
    chances = column(case["years"], "probability_over_ceiling")[:4]
    assert chances == pytest.approx([1, 0, 0, stats.norm.cdf(FAILS_BELOW)], abs=0.005)
    assert "committed_over_ceiling" in case.warnings


def test_payments_that_add_up_to_the_ceiling_do_not_pass_it():
    leases = [{"first_year": 2027, "payments": [amount]} for amount in (0.1, 0.2)]
    assert (
        valued("portfolio", budget(commitments=leases, yearly_ceiling=0.3))["probability_over_ceiling"] == 0
    )


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"commitments": [SCHOOL, SCHOOL]}, "listed_twice"),
        ({"commitments": [SCHOOL, SEWER | {"ministry": "Education"}]}, "names_alike"),
        ({"commitments": [SCHOOL], "ceiling_share": 0.5, "ceiling_base": 100}, "ceiling_base_flat"),
        ({"commitments": [SCHOOL], "correlation": 0.5}, "unused_input"),
        ({"concessions": [fragile(2030, insolvency=None)]}, "no_default_modelled"),
        ({"concessions": [fragile(2030, demand=None)]}, "demand_certain"),
    ],
)
def test_what_would_mislead_is_warned_of(fields, code):
    assert code in valued("portfolio", budget(**fields)).warnings


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"commitments": []}, "#/contracts"),
        ({"concessions": [fragile(2030)] * 2}, "#/correlation"),
        ({"concessions": [fragile(None)]}, "#/concessions/0/project/first_year"),
        (
            {"concessions": [changed(fragile(2030), {"project.unit": "원"})], "unit": "억원"},
            "#/concessions/0/project/unit",
        ),
        ({"from_year": 2031}, "#/from_year"),
        ({"ceiling_share": 0.02}, "#/ceiling_base"),
        ({"ceiling_base": 100}, "#/ceiling_base"),
        ({"ceiling_share": 0.02, "ceiling_base": 1, "yearly_ceiling": 1}, "#/ceiling_share"),
        ({"commitments": [SCHOOL] * 1001}, "#/commitments"),
        ({"concessions": [fragile(2030)] * 100, "correlation": 0, "draws": 10**8}, "#/draws"),
        (
            {"concessions": [fragile(y, group=str(y % 9)) for y in range(2000, 2600)], "correlation": 0},
            "#/concessions",
        ),
    ],
)
def test_a_refusal_names_its_field(fields, pointer):
    assert list(refused("portfolio", budget(commitments=[SCHOOL]) | fields)) == [pointer]


def test_a_result_too_large_to_keep_is_refused_before_the_work():
    leases = [SCHOOL | {"ministry": "부" * 190 + str(number)} for number in range(50)]
    request = budget(commitments=leases, projection_years=100)
    size = len(json.dumps(valued("portfolio", request).result, ensure_ascii=False, separators=",:").encode())
    assert "MAX_CASE_BYTES" in refused("portfolio", request, Limits(max_case_bytes=size))["#"]


def test_each_item_may_be_a_stored_case_and_what_is_left_is_said(client):
    def stored(route, request):
        return client.post(f"/v1/{route}", json=request).json()

    lease = stored("valuations/btl-payment", example("school-lease", unit="억원"))
    hybrid = stored("valuations/project", example("hybrid", demand_ratio=1))
    appraisal = stored("simulations/appraisal", ROAD)
    request = budget(
        commitments=[{"case": lease["id"], "first_year": 2031, "ministry": "교육부"}, {"case": hybrid["id"]}],
        concessions=[{"case": appraisal["id"], "group": "도로"}, {"case": hybrid["id"]}],
    )
    case = stored("simulations/portfolio", request)
    first, second = case["input"]["commitments"]
    assert first["payments"] == column(lease["result"]["years"], "payment")
    assert sum(second["payments"]) == pytest.approx(hybrid["result"]["payments_total"])
    appraised, plain = case["input"]["concessions"]
    assert all(appraised[name] == appraisal["input"][name] for name in ("project", "demand", "insolvency"))
    assert (plain["project"], plain["source_case"]) == (hybrid["input"], hybrid["id"])
    left = " ".join(own["message"] for own in case["warnings"] if own["code"] == "not_carried_over")
    assert all(name in left for name in ("subsidy_ratio", "scheme", "alternatives"))
    no_lease = stored("simulations/portfolio", budget(commitments=[{"case": appraisal["id"]}]))
    assert no_lease["errors"][0]["pointer"] == "#/commitments/0/payments"


@pytest.mark.parametrize(("sampler", "released"), [("sobol", 733.7959176), ("random", 729.7583460)])
def test_contracts_give_the_figures_of_the_first_release(sampler, released):
    """Read off release 1.0.0. Processors differ in the last digits of a single-precision exponential."""
    output = valued("portfolio", example("four-guarantees", sampler=sampler))["outputs"]["guarantee_value"]
    assert output["mean"] == pytest.approx(released, rel=1e-6)
