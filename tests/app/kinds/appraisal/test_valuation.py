from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from app.catalog import kinds
from app.kinds.appraisal.result import PROJECT_FIGURES
from tests.support.projects import random_project, scaled
from tests.support.valuing import example, valued

SERVICE = 800 * 0.06 / (1 - 1.06**-20)
LEVEL = {
    "construction_cost": [1000],
    "revenue": [100] * 20,
    "operating_cost": [0] * 20,
    "equity_ratio": 0.2,
    "debt": [{"rate": 0.06}],
}
FRAGILE = {
    "project": LEVEL,
    "demand": {"bias": 0.8, "forecast_error": 0.3},
    "insolvency": {"shareholder_support": 0, "termination": {"senior_debt_share": 0.9}},
    "discount_rate": 0.03,
    "draws": 16_384,
    "seed": 1,
}


def expressway(*changes, **fields):
    alternatives = [{"name": f"No. {number}", "changes": own} for number, own in enumerate(changes, start=1)]
    return example("expressway-appraisal", **{"draws": 2048, "alternatives": alternatives} | fields)


def appraised(request):
    return valued("appraisal", request)["alternatives"]


def means(alternative):
    return {name: output["mean"] for name, output in alternative["outputs"].items() if output}


def test_a_company_that_fails_in_its_first_year_or_never_agrees_with_the_lognormal_law():
    (result,), revenue = appraised(FRAGILE), stats.lognorm(0.3, scale=80 * np.exp(-0.045))
    chance, earned = revenue.cdf(SERVICE), revenue.expect(ub=SERVICE)
    owed = (848 * chance - earned) / 1.03**2
    assert result["probability_of_default"] == pytest.approx(chance, abs=0.001)
    assert result["probability_of_lender_loss"] == result["probability_of_default"]
    assert [year["probability_of_default"] for year in result["years"]] == [
        0,
        result["probability_of_default"],
    ] + [0] * 19
    found = means(result)
    assert [found["termination_value"], found["lender_loss"]] == pytest.approx(
        [0.9 * owed, 0.1 * owed], rel=0.002
    )
    assert found["takeover_value"] == pytest.approx(earned * (1.03 ** -np.arange(3.0, 22)).sum(), rel=0.002)
    assert result["break_even_demand"] == pytest.approx(SERVICE / 100)


def test_lenders_who_are_paid_in_full_lose_nothing():
    insolvency = {"shareholder_support": 0.1, "termination": {"senior_debt_share": 1}}
    (result,) = appraised(FRAGILE | {"insolvency": insolvency})
    assert result["probability_of_default"] > 0.2
    assert result["probability_of_lender_loss"] == 0


@pytest.mark.parametrize("seed", range(12))
def test_with_certain_demand_it_equals_the_project(seed):
    project = random_project(seed) | {"sculpt_to": "forecast"}
    demand = {"bias": project.pop("demand_ratio", 1)}
    (result,) = appraised({"project": project, "demand": demand, "discount_rate": 0, "draws": 2})
    forecast, actual = (
        valued("project", project),
        valued("project", project | {"demand_ratio": demand["bias"]}),
    )
    assert [result["forecast"][name] for name in PROJECT_FIGURES] == [
        forecast[name] for name in PROJECT_FIGURES
    ]
    found = means(result)
    for name, figure in {
        "government_cost": "government_total",
        "equity_npv": "equity_npv",
        "tax_value": "tax_total",
        "clawback_value": "clawback_total",
        "user_payments": "revenue_total",
    }.items():
        assert found[name] == pytest.approx(actual[figure], abs=1e-8)


def test_the_yearly_payments_discount_to_the_governments_cost():
    hybrid = {
        "project.lease": {"share": 0.2, "rate": 0.04},
        "project.scheme": {"type": "mrg", "floor": 0.5, "cap": 1},
    }
    result = appraised(expressway(hybrid, project__construction_timing="end", discount_rate=0.05))[1]
    net = [year["payment_mean"] - year["clawback_mean"] - year["takeover_mean"] for year in result["years"]]
    assert net @ 1.05 ** -np.arange(1.0, 36) == pytest.approx(means(result)["government_cost"])
    for year in result["years"]:
        parts = ("subsidy", "contracted_mean", "guarantee_mean", "termination_mean")
        assert year["payment_mean"] == pytest.approx(sum(year[name] for name in parts))


def test_an_alternative_equals_a_fresh_request_whatever_stands_beside_it():
    mrg = {"project.scheme": {"type": "mrg", "floor": 0.7}, "insolvency.shareholder_support": 0.1}
    beside = appraised(expressway({"project.subsidy_ratio": 0.3}, mrg))[2]
    (fresh,) = appraised(expressway(**{path.replace(".", "__"): value for path, value in mrg.items()}))
    assert beside | {"name": None, "differences": None} == fresh


def test_the_unit_of_money_does_not_matter():
    request = expressway(demand__annual_volatility=0.05)
    (small,), (large,) = appraised(request), appraised(request | {"project": scaled(request["project"], 1e8)})
    assert large["probability_of_default"] == small["probability_of_default"]
    assert means(large) == pytest.approx({name: 1e8 * mean for name, mean in means(small).items()})


def test_the_yardstick_stays_the_proposals_and_higher_tolls_are_no_saving():
    dearer = {"project.construction_cost": [1440, 2880, 4320, 3600, 2160]}
    case = valued("appraisal", expressway(dearer, {"project.tariff_scale": 1.3}))
    proposal, dear, tolled = map(means, case["alternatives"])
    assert proposal["public_cost"] == dear["public_cost"] == tolled["public_cost"]
    assert dear["value_for_money"] < proposal["value_for_money"]
    assert tolled["extra_tolls"] == pytest.approx(0.3 * proposal["user_payments"])
    net = (
        tolled["value_for_money"]
        - tolled["extra_tolls"]
        - tolled["lender_loss"]
        + min(tolled["equity_npv"], 0)
    )
    assert case["alternatives"][2]["value_for_money_net"] == pytest.approx(net)
    assert {"not_like_for_like", "losses_counted_as_savings"} <= case.warnings


@pytest.mark.parametrize("years", [10, 25])
def test_another_term_shares_the_draws_by_operating_year(years):
    changes = {"project.revenue": [100] * years, "project.operating_cost": [0] * years}
    request = FRAGILE | {"public": {}, "alternatives": [{"name": "Term", "changes": changes}]}
    case = valued("appraisal", request | {"demand": {"annual_volatility": 0.1}})
    proposal, other = map(means, case["alternatives"])
    assert other["public_cost"] == proposal["public_cost"]
    annuities = [100 * (1 - 1.03**-term) / 0.03 / 1.03 for term in (years, 20)]
    assert other["extra_tolls"] == pytest.approx(annuities[0] - annuities[1], rel=0.002)
    assert "not_like_for_like" in case.warnings


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_the_standard_error_of_a_difference_is_its_scatter_over_seeds(sampler):
    alternatives = [{"name": "More", "changes": {"insolvency.termination.senior_debt_share": 0.92}}]
    request = FRAGILE | {"alternatives": alternatives, "draws": 1024, "sampler": sampler}
    results = [appraised(request | {"seed": seed})[1] for seed in range(25)]
    differences = [result["differences"]["government_cost"] for result in results]
    error = np.mean([difference["standard_error"] for difference in differences])
    assert np.std([difference["mean"] for difference in differences]) == pytest.approx(error, rel=0.4)
    assert error < results[0]["outputs"]["government_cost"]["standard_error"] / 5


def test_the_tariff_needed_earns_the_agreed_return_in_a_fresh_project():
    request = example("expressway-appraisal", draws=64)
    case = valued("appraisal", request)
    proposals = kinds()["appraisal"].parse(request).request.proposals()
    for result, proposal in zip(case["alternatives"], proposals, strict=True):
        project = proposal.project.model_dump() | {"tariff_scale": result["tariff_scale_needed"]}
        assert valued("project", project)["project_irr_real"] == pytest.approx(0.045, abs=1e-9)
        assert result["tariff_needed"] == pytest.approx(3200 * result["tariff_scale_needed"])


def test_each_bar_of_the_tornado_equals_a_fresh_request():
    request = expressway(discount_rate=0.06, project__scheme={"type": "mrg", "floor": 0.95})
    cost = [1.1 * amount for amount in request["project"]["construction_cost"]]
    request["alternatives"] = [{"name": "Dear", "changes": {"project.construction_cost": cost}}]
    proposal, dear = appraised(request)
    bars = {bar["input"]: bar for bar in proposal["tornado"]}
    assert bars["construction_cost"]["value_for_money_high"] == pytest.approx(
        dear["forecast"]["value_for_money"]
    )
    low = means(appraised(request | {"demand": {"bias": 0.9}})[0])
    assert bars["demand"]["government_cost_low"] == pytest.approx(low["government_cost"])
    raised = appraised(request | {"discount_rate": 0.07})[0]["forecast"]
    assert bars["discount_rate"]["value_for_money_high"] == pytest.approx(raised["value_for_money"])


def test_a_real_rate_is_chained_with_each_years_inflation():
    inflation = [0.01] * 10 + [0.05] * 11
    project = LEVEL | {"inflation": inflation}
    case = valued("appraisal", {"project": project, "discount_rate": "kr-basic-plan-2026-bto", "draws": 1})
    assert case.input["discount_rate"] == {"real_rate": 0.045}
    assert case["alternatives"][0]["forecast"]["user_payments"] == pytest.approx(
        100 * (1 - 1.045**-20) / 0.045 / 1.045
    )


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"insolvency": None}, "no_default_modelled"),
        ({"demand": None}, "demand_certain"),
        ({"demand__risk_premium": 0.01}, "risk_adjusted"),
        ({"project__tariff_scale": 0.5}, "fails_on_forecast"),
        ({"agreed_return": 0.9}, "no_tariff_found"),
        ({"agreed_return": None}, "unused_input"),
        ({"project__discount_rate": None}, "no_net_value"),
        ({"insolvency__termination__equity_share": 1}, "payment_holds_shortfalls"),
        ({"insolvency__termination__equity_return": 0.1}, "unused_input"),
        ({"alternatives": [{"name": "Same", "changes": {"project.subsidy_ratio": 0.2}}]}, "unused_input"),
        ({"alternatives": [{"name": "Bright", "changes": {"demand.bias": 1}}]}, "assumptions_differ"),
        ({"project__equity_ratio": 0.1}, "check_not_met"),
        ({"draws": 100}, "few_draws"),
    ],
)
def test_what_could_mislead_is_warned_of(fields, code):
    assert (
        code
        in valued("appraisal", expressway(**fields)).warnings - valued("appraisal", expressway()).warnings
    )


def test_twenty_alternatives_do_not_bring_twenty_warnings_of_a_sort():
    kind = kinds()["appraisal"]
    request = expressway(
        *({"project.tariff_scale": 0.3 + step / 100} for step in range(20)), draws=64, agreed_return=None
    )
    codes = [warning.code for warning in kind.run(kind.parse(request)).warnings]
    assert codes.count("fails_on_forecast") == 1
    assert max(map(codes.count, codes)) <= 5


def test_chunks_run_apart_and_out_of_order_give_the_same_result():
    kind = kinds()["appraisal"]
    parsed = kind.parse(FRAGILE | {"draws": 3 * 1024, "demand": {"annual_volatility": 0.1}})

    def new_worker():
        job = kind.plan(parsed)
        return replace(job, plan=replace(job.plan, width=2**11, cost=2**15))

    job, parts = new_worker(), {number: new_worker().run(number) for number in (2, 0, 1)}
    assert job.chunks == 3
    together = kind.finish(parsed, job, [job.run(number) for number in range(3)])
    assert kind.finish(parsed, new_worker(), [parts[number] for number in range(3)]) == together
