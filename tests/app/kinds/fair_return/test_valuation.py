import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx
from scipy import stats

from app.catalog import kinds
from app.schema.declaring.results import column
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of
from tests.support.working import assert_working_adds_up

KIND = "fair-return"
TREASURY = np.array(example("school-fair-return")["rate_history"]["treasury_5y"])


def road(**changes):
    return example("road-fair-return", **{"draws": 2048} | changes)


def school(**changes):
    return example("school-fair-return", **{"draws": 2048} | changes)


def test_a_lease_funded_at_a_fixed_rate_earns_the_drawn_lease_rate():
    """So the gaps are those of the fitted law itself, which scipy fits too."""
    law = stats.gamma(*stats.gamma.fit(TREASURY, floc=0))
    floating = [{"path": "lease.rate", "follows": "treasury_5y", "base_rate": 0.0548}]
    case = valued(KIND, school(floating=floating, distributions={"treasury_5y": "gamma"}, draws=8192))
    assert case["base_return"] == approx(0.0658)
    assert case["gap_to_mean"] == approx(0.0548 - law.mean(), abs=1e-5)
    assert case["gap_to_median"] == approx(0.0548 - law.median(), abs=1e-5)
    assert case["outputs"]["investor_return"]["std"] == approx(law.std(), rel=2e-3)
    assert {"gap_is_a_gain", "unused_history"} <= case.warnings


def test_a_lease_and_its_loan_on_one_rate_hedge_each_other():
    request = school(floating__1__follows="treasury_5y", distributions={})
    request["lease_funding"] = {"equity_ratio": 0, "rate": 0.0658}
    output = valued(KIND, request)["outputs"]["investor_return"]
    assert (output["min"], output["max"]) == approx((0.0658, 0.0658))


def test_inflation_alone_moves_a_projects_return_by_fishers_equation():
    request = road(floating=[], distributions={"inflation": "normal"}, draws=8192)
    planned = valued("project", request["project"])
    yearly, real = (1 + np.array(request["inflation_history"])) ** 4 - 1, planned["project_irr_real"]
    case = valued(KIND, request)
    assert case["base_return"] == approx(planned["project_irr_nominal"])
    output = case["outputs"]["investor_return"]
    assert output["mean"] == approx((1 + real) * (1 + yearly.mean()) - 1, abs=2e-5)
    assert output["std"] == approx((1 + real) * yearly.std(), rel=2e-3)


def test_dearer_debt_lowers_a_projects_return_by_the_extra_service():
    project = {
        "construction_cost": [100],
        "revenue": [20] * 10,
        "operating_cost": [2] * 10,
        "equity_ratio": 0.2,
        "debt": [{"rate": [{"equity_ratio": 0, "rate": 0.07}, {"equity_ratio": 0.4, "rate": 0.05}]}],
    }
    request = road(
        project=project,
        floating=[{"path": "project.debt.0.rate", "follows": "call_rate", "base_rate": 0.02}],
        distributions={"call_rate": "normal"},
        inflation_history=None,
        base_inflation=None,
    )
    median_rate = 0.06 + np.mean(request["rate_history"]["call_rate"]) - 0.02
    extra = npf.pmt(0.06, 10, 80) - npf.pmt(median_rate, 10, 80)
    by_hand = npf.irr([-100, *[18] * 10]) - npf.irr([-100, *[18 - extra] * 10])
    assert valued(KIND, request)["gap_to_median"] == approx(by_hand, abs=3e-5)


def test_a_yearly_list_of_inflation_moves_as_one_rate_does():
    listed, single = (valued(KIND, road(project__inflation=given)) for given in ([0.028] * 34, 0.028))
    assert listed["real_fair_return_high"] == approx(single["real_fair_return_high"])


def test_correlation_narrows_a_hedged_return():
    together, apart = (valued(KIND, school(correlated=flag)) for flag in (True, False))
    assert together["correlations"][0]["correlation"] > 0.9
    assert together["outputs"]["investor_return"]["std"] < apart["outputs"]["investor_return"]["std"] / 3


@pytest.mark.parametrize(
    ("request_", "left_out"), [(road(), []), (school(), ["demand"])], ids=["road", "school"]
)
def test_the_chain_agrees_with_the_kinds_of_each_link(request_, left_out):
    case = valued(KIND, request_)
    assert_working_adds_up(case.result)
    gaps = sorted(abs(case[name]) for name in ("gap_to_mean", "gap_to_median"))
    for end, gap in zip(("low", "high"), gaps, strict=True):
        premium = valued("risk-premium", {"anchor_premium": gap, "exclude_groups": left_out})
        assert column(case["groups"], f"premium_{end}") == approx(column(premium["groups"], "premium"))
        capital = {
            "risk_free_rate": 0.048,
            "equity": {"model": "capm", "beta": request_["beta"], "market_premium": premium["premium"]},
            "debt": {"rate": request_["cost_of_debt"]},
        }
        own = {"equity_ratio": case["equity_ratio"], f"wacc_{end}": case[f"fair_return_{end}"]}
        for row in (own, *case["waccs"]):
            wacc = valued("cost-of-capital", capital | {"equity_ratio": row["equity_ratio"]})["wacc"]
            assert row[f"wacc_{end}"] == approx(wacc)


def test_a_wide_but_even_return_is_flagged_as_underpriced():
    assert {"small_gap", "equity_below_debt"} <= valued(KIND, road()).warnings


def test_a_guarantee_prompts_leaving_demand_out():
    scheme = {"type": "mrg", "floor": 0.8}
    assert "demand_guaranteed" in valued(KIND, road(project__scheme=scheme, draws=8)).warnings
    without = valued(KIND, road(project__scheme=scheme, exclude_groups=["demand"], draws=8))
    assert "demand_guaranteed" not in without.warnings
    assert "demand_guaranteed" in valued(KIND, road(project__guaranteed_dscr=1, draws=8)).warnings


def test_a_project_that_no_user_pays_for_earns_no_premium_for_demand():
    """Park's table 4.17 gives 3.951% in all, of which 0.808% is for demand."""
    leased = example("road-given-premium", project__revenue=None, project__lease={"rate": 0.06})
    assert valued(KIND, leased)["risk_premium_high"] == pytest.approx(0.03951 - 0.00808, abs=1e-5)


def test_draws_outside_a_rates_range_are_counted_and_give_no_fair_return():
    case = valued(KIND, school(floating__0__base_rate=-0.99, draws=64))
    assert (case["outputs"]["investor_return"]["undefined"], case["fair_return_low"]) == (64, None)
    assert "undefined_draws" in case.warnings
    assert "no fair return" in kinds()[KIND].report(case.input, case.result).headline.en


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        (road(project=None), "#/project"),
        (road(lease=school()["lease"]), "#/lease"),
        (school(lease_funding=None), "#/lease_funding"),
        (road(periods_per_year=None), "#/periods_per_year"),
        (road(floating__0__path="project.debt.5.rate"), "#/floating/0/path"),
        (road(floating__1__path="project.debt.0.rate"), "#/floating/1/path"),
        (road(floating__0__follows="libor"), "#/floating/0/follows"),
        (school(floating=[]), "#/floating"),
        (road(inflation_history=[0.01, 0.02] * 5), "#/inflation_history"),
        (road(rate_history__call_rate=[0.04] * 34), "#/rate_history/call_rate"),
        (road(rate_history__call_rate__2=None), "#/rate_history/call_rate/2"),
        (road(rate_history__call_rate__2=4.65), "#/rate_history/call_rate/2"),
        (road(distributions__inflation="gamma"), "#/distributions/inflation"),
        (road(distributions__libor="gamma"), "#/distributions/libor"),
        (road(project__revenue=[0] * 30), "#/project"),
    ],
)
def test_a_chain_with_a_missing_link_is_refused(request_, pointer):
    assert list(refused(KIND, request_)) == [pointer]


def test_parks_own_premiums_give_his_printed_chain():
    """His tables 4.17, 4.19 and 4.20."""
    case = valued(KIND, example("road-given-premium", draws=8))
    assert (case["risk_premium_low"], case["risk_premium_high"]) == approx((0.02889, 0.03951), abs=1e-5)
    assert (case["cost_of_equity_low"], case["cost_of_equity_high"]) == approx((0.09134, 0.10727), abs=1e-5)
    assert column(case["waccs"], "wacc_low") == approx([0.08539, 0.08576, 0.08613, 0.0865, 0.08688], abs=1e-5)
    assert column(case["waccs"], "wacc_high") == approx(
        [0.08857, 0.08974, 0.09091, 0.09208, 0.09325], abs=1e-5
    )
    assert case["fair_return_high"] == approx(0.294 * 0.10727 + 0.706 * 0.0839, abs=1e-5)
    assert case.warnings == set()
    assert "a fair return is 8.61% to 9.08%" in report_of(KIND, case).headline.en
    assert_working_adds_up(case.result)


def test_a_given_premium_replaces_the_simulated_one_and_its_warnings():
    case = valued(KIND, road(financial_premium={"low": 0.0046, "high": 0.00629}, base_inflation=0.04))
    assert (case["financial_premium_high"], case.warnings) == (0.00629, {"premium_given"})
    assert case["gap_to_mean"] > 0.01
    assert list(refused(KIND, road(financial_premium={"low": 0.02, "high": 0.01}))) == [
        "#/financial_premium/high"
    ]


@pytest.mark.parametrize(
    ("path", "base"), [("base_inflation", 0.04), ("base_inflation", 0.015), ("floating.0.base_rate", 0.04)]
)
def test_a_base_far_from_its_history_is_flagged_until_it_is_left_out(path, base):
    case = valued(KIND, road(**{path: base}))
    assert column(case["distant_bases"], "field") == [path]
    assert "base_far_from_history" in case.warnings
    headline = report_of(KIND, case).headline
    assert "fair" not in headline.en
    assert "적정" not in headline.ko
    assert "base_far_from_history" not in valued(KIND, road(**{path: None})).warnings


def test_a_distant_bases_effect_is_about_what_it_adds():
    near, far = (valued(KIND, road(base_inflation=base)) for base in (None, 0.04))
    assert far["distant_bases"][0]["effect"] == approx(
        far["fair_return_low"] - near["fair_return_low"], rel=0.1
    )


def test_a_return_below_the_cost_of_debt_is_not_called_fair():
    report = report_of(KIND, valued(KIND, road()))
    assert "fair" not in report.headline.en
    assert "when debt costs 8.39%" in report.headline.en
    assert report.figures[0].label.en == "Computed return"


def test_with_no_inflation_the_nominal_return_is_not_called_real():
    case = valued(KIND, example("road-given-premium", project__inflation=0, draws=8))
    assert (case["real_fair_return_low"], case.warnings) == (None, {"no_real_return"})
    assert "real" not in report_of(KIND, case).headline.en


def test_inflation_that_moves_no_nominal_amount_is_named_as_unused():
    case = valued(KIND, road(project__prices="nominal", floating=[], distributions={}, draws=64))
    assert case["outputs"]["investor_return"]["std"] == approx(0, abs=1e-12)
    assert "unused_input" in case.warnings


def test_parks_base_return_is_near_the_irr_with_debt_counted_twice():
    """The evidence on the validation page. His table 4.14 prints 7.625% for this road."""
    project, prices = road()["project"], 1.028 ** np.arange(1, 35)
    cost = np.array(project["construction_cost"]) * prices[:4]
    cash = (np.array(project["revenue"]) - project["operating_cost"]) * prices[4:]
    service = sum(-npf.pmt(loan["rate"], 30, 0.3 * cost.sum()) for loan in project["debt"])
    assert npf.irr([*-cost, *cash]) == approx(0.1, abs=1e-4)
    assert npf.irr([*-0.85 * cost, *cash - service]) == approx(0.0729, abs=1e-4)
