import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.catalog import kinds
from app.schema.declaring.results import column
from tests.support.draws import assert_draws_equal_requests
from tests.support.valuing import example, refused, valued

BTO_A = {
    "type": "bto_a",
    "guarantee_threshold": [1100] * 30,
    "clawback_threshold": [2000] * 30,
    "clawback_ratio": 0.3,
}
SMALL = {
    "construction_cost": [300, 500],
    "subsidy_ratio": 0.1,
    "revenue": [90, 260, 330, 400, 420],
    "operating_cost": [40, 40, 45, 90, 50],
    "variable_cost": [5, 9, 12, 14, 15],
    "ancillary_income": [3, 4, 5, 6, 7],
    "inflation": 0.03,
    "equity_ratio": 0.3,
    "debt": [
        {"share": 0.7, "rate": [{"equity_ratio": 0.1, "rate": 0.08}, {"equity_ratio": 0.4, "rate": 0.05}]},
        {"share": 0.3, "rate": 0.1, "grace_years": 2, "repayment": "equal_principal", "subordinated": True},
    ],
    "tax_rate": 0.1,
    "tax_brackets": [{"above": 20, "rate": 0.2}, {"above": 80, "rate": 0.3}],
    "loss_carry_forward": {"years": 2, "cap": 0.8},
    "discount_rate": 0.07,
}


def road(**changes):
    return valued("project", example("road", **changes))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [13303.47397, 0.06648978068, 0.1016214766, 1597.823015, 1.897094585, 0.7447437641]),
        (
            {
                "construction_timing": "start",
                "debt": [{"rate": 0.07, "tenor": 20, "repayment": "equal_principal"}],
            },
            [13851.1279, 0.06648978068, 0.08678487875, 1013.395704, 1.685470259, 0.5172969129],
        ),
        (
            {"demand_ratio": 0.7, "scheme": {"type": "mrg", "floor": 0.9}},
            [13303.47397, 0.05538051195, 0.07807245401, 174.2088664, 1.67807294, 0.6228766027],
        ),
        (
            {"demand_ratio": 0.8, "variable_cost": [40] * 30, "scheme": BTO_A},
            [13303.47397, 0.04126549315, 0.04477905695, -1398.432586, 1.37715323, 0.7965528765],
        ),
    ],
)
def test_the_road_agrees_with_a_separate_computation_of_yuns_equations(changes, expected):
    names = ["total_project_cost", "project_irr_real", "equity_irr", "equity_npv", "dscr_average", "dscr_min"]
    case = road(**changes)
    assert [case[name] for name in names] == pytest.approx(expected, rel=1e-8)
    assert case.warnings == {"dscr_below_one"}


def test_total_project_cost_is_base_cost_escalation_and_interest_as_in_yun_eq_2():
    case = road(construction_timing="start", debt=[{"rate": 0.07}])
    spending = [3364.75 * 0.85 * 1.028**year for year in range(1, 5)]
    debt = sum(0.7 * amount * 1.07 ** (4 - at) for at, amount in enumerate(spending))
    assert case["total_project_cost"] == pytest.approx(0.3 * sum(spending) + debt)
    assert case["total_project_cost"] == pytest.approx(
        4 * 3364.75 * 0.85 + case["escalation"] + case["interest_during_construction"]
    )


def test_returns_and_ratios_follow_from_the_statements_by_numpy_financial():
    case = valued("project", SMALL)
    building, years = case["construction"], case["years"]
    spent = [row["subsidy"] - row["cost"] for row in building]
    equity = [0, *(-row["equity"] for row in building), *column(years, "equity_cash")]
    assert case["equity_irr"] == pytest.approx(npf.irr(equity))
    assert case["equity_npv"] == pytest.approx(npf.npv(0.07, equity))
    for suffix, name in (("", "operating_cash"), ("_after_tax", "cash_available")):
        nominal = npf.irr(spent + column(years, name))
        assert case[f"project_irr_nominal{suffix}"] == pytest.approx(nominal)
        assert case[f"project_irr_real{suffix}"] == pytest.approx((1 + nominal) / 1.03 - 1)
    senior = case["loans"][0]
    assert senior["rate"] == pytest.approx(0.06)
    assert case["llcr"] == pytest.approx(
        npf.npv(0.06, [0, *column(years, "cash_available")]) / senior["amount"]
    )
    assert years[3]["dscr"] == pytest.approx(years[3]["cash_available"] / npf.pmt(0.06, 5, -senior["amount"]))
    assert case["roe_average"] == pytest.approx(
        np.mean(column(case["income_statement"], "net_income")) / case["equity"]
    )


def test_nominal_inputs_and_yearly_inflation_give_the_same_project():
    inflation = [0.01, 0.05, 0.02, 0.0, 0.04, -0.01, 0.03]
    index = np.cumprod(np.add(inflation, 1))
    indexed = {
        name: (np.array(SMALL[name]) * (index[:2] if name == "construction_cost" else index[2:])).tolist()
        for name in ("construction_cost", "revenue", "operating_cost", "variable_cost", "ancillary_income")
    }
    constant = valued("project", SMALL | {"inflation": inflation})
    nominal = valued("project", SMALL | indexed | {"inflation": inflation, "prices": "nominal"})
    for name in ("project_irr_real", "equity_irr", "escalation", "dscr_min"):
        assert nominal[name] == pytest.approx(constant[name])


def test_sculpting_levels_the_cover_after_tax_beside_another_loan():
    debt = [{"share": 0.8, "rate": 0.03, "repayment": "sculpted"}, {"share": 0.2, "rate": 0.03, "tenor": 25}]
    case = road(debt=debt, revenue=[1400] * 30, loss_carry_forward={})
    assert column(case["years"], "dscr") == pytest.approx([case["dscr_min"]] * 30, rel=1e-9)
    assert case["llcr"] == pytest.approx(case["dscr_min"])


def test_sculpting_pays_interest_only_while_cash_is_thin():
    years = valued("project", example("road-sculpted"))["years"]
    assert column(years[:4], "principal") == [0] * 4
    assert column(years[4:25], "dscr") == pytest.approx([years[4]["dscr"]] * 21)


@st.composite
def projects(draw):
    years = draw(st.integers(1, 12))
    amounts = st.floats(1, 1000) | st.just(0.0)
    yearly = st.lists(amounts, min_size=years, max_size=years)
    weights = draw(st.lists(st.integers(0, 5), min_size=1, max_size=3).filter(any))
    debt = []
    for weight in weights:
        tenor = draw(st.integers(1, years))
        loan = {
            "share": weight / sum(weights),
            "rate": draw(st.floats(-0.2, 0.3)),
            "tenor": tenor,
            "grace_years": draw(st.integers(0, tenor - 1)),
            "repayment": draw(st.sampled_from(["sculpted", "annuity", "equal_principal"])),
            "subordinated": draw(st.booleans()),
        }
        debt.append(loan)
    shares = st.integers(0, 20).map(lambda twentieths: twentieths / 20)
    return {
        "construction_cost": draw(st.lists(amounts, min_size=1, max_size=4)),
        "construction_timing": draw(st.sampled_from(["end", "start"])),
        "revenue": draw(yearly),
        "operating_cost": draw(yearly),
        "inflation": draw(st.floats(-0.1, 0.2)),
        "scheme": draw(st.sampled_from([None, {"type": "mrg", "floor": 0.8, "cap": 0.9}])),
        "loss_carry_forward": draw(st.sampled_from([None, {"years": 2, "cap": 0.6}])),
        "debt": debt,
    } | {name: draw(shares) for name in ("subsidy_ratio", "equity_ratio", "tax_rate", "demand_ratio")}


@given(projects())
def test_sources_equal_uses_and_the_statements_balance(request):
    case = valued("project", request)
    assert "not_finite" not in case.warnings
    for row in case["construction"]:
        sources = row["subsidy"] + row["equity"] + row["borrowing"]
        assert sources == pytest.approx(row["cost"] + row["interest"], abs=1e-7)
    for row in case["balance_sheet"]:
        claims = row["debt"] + row["paid_in_equity"] + row["retained_earnings"]
        assert claims == pytest.approx(row["assets"], abs=1e-7)


@given(projects())
def test_every_loan_ends_at_zero_and_never_exceeds_what_it_funded(request):
    case = valued("project", request)
    assert sum(column(case["loans"], "amount")) + case["equity"] == pytest.approx(case["total_project_cost"])
    for loan, asked in zip(case["loans"], request["debt"], strict=True):
        rows = [row for row in case["debt_schedule"] if row["loan"] == loan["loan"]]
        assert (len(rows), rows[-1]["debt"]) == (asked["tenor"], 0)
        assert all(0 <= row["debt"] <= loan["amount"] and row["principal"] >= 0 for row in rows)
        assert not any(column(rows[: asked["grace_years"]], "principal"))
        assert sum(column(rows, "principal")) == pytest.approx(loan["amount"])


def test_each_draw_equals_a_request_of_its_own_for_every_numeric_field():
    assert_draws_equal_requests("project", SMALL | {"scheme": {"type": "mrg", "floor": 0.9, "cap": 0.95}})


@pytest.mark.parametrize(
    ("changes", "only"),
    [
        ({"debt": [{"rate": 0.06, "repayment": "sculpted"}], "construction_timing": "start"}, ""),
        ({"inflation": [0.02] * 7}, "inflation"),
        ({"scheme": {"type": "mrg", "floor": [0.9, 0.8], "cutoff": 0.6}, "demand_ratio": 0.5}, "scheme"),
        ({"scheme": {"type": "bto_rs", "government_share": 0.5, "threshold": [99] * 5}}, "scheme"),
        ({"scheme": BTO_A | {"guarantee_threshold": [150] * 5, "clawback_threshold": [300] * 5}}, "scheme"),
        (
            {
                "scheme": {
                    "type": "bto_a",
                    "clawback_ratio": 0.3,
                    "terms": {"private_investment": 700, "covered_share": 0.7, "treasury_yield": 0.03}
                    | {"fixed_cost": [40] * 5},
                }
            },
            "scheme",
        ),
    ],
)
def test_draws_equal_requests_under_sculpting_and_every_scheme(changes, only):
    assert_draws_equal_requests("project", SMALL | changes, only)


def test_a_draw_with_no_irr_is_counted():
    uncertain = [{"path": "demand_ratio", "distribution": "uniform", "min": 0, "max": 1}]
    request = {"kind": "project", "input": example("road"), "uncertain": uncertain, "draws": 1024, "seed": 1}
    case = valued("uncertainty", request)
    # Under this share of demand, no year's revenue meets its operating cost.
    assert case["outputs"]["project_irr_real"]["undefined"] == pytest.approx(1024 * 350 / 1449.5, abs=12)
    assert "undefined_draws" in case.warnings


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"debt__1__share": 0.4}, "#/debt/1/share", "shares to 0.9"),
        ({"debt__0__tenor": 31}, "#/debt/0/tenor", "Send 30 or less"),
        ({"debt__0__grace_years": 30}, "#/debt/0/grace_years", "under the tenor, 30"),
        ({"debt": []}, "#/debt", "Add a loan"),
        ({"debt__0__rate": 9.42}, "#/debt/0/rate", "send 0.0942"),
        ({"operating_cost": [350] * 29}, "#/operating_cost", "revenue has 30"),
        ({"inflation": [0.02] * 30}, "#/inflation", "has 34"),
        ({"scheme": {"type": "mrg", "floor": [0.9] * 31}}, "#/scheme/floor", "no more"),
        ({"tax_brackets": [{"above": 9, "rate": 0.2}] * 2}, "#/tax_brackets/1/above", "in order"),
        (
            {"debt__0__rate": [{"equity_ratio": 0.3, "rate": 0.1}] * 2},
            "#/debt/0/rate/1/equity_ratio",
            "in order",
        ),
        ({"construction_cost": [1] * 31}, "#/construction_cost", "at most 30"),
    ],
)
def test_impossible_input_is_refused_with_its_mend(changes, pointer, words):
    assert words in refused("project", example("road", **changes))[pointer]


@pytest.mark.parametrize(
    ("changes", "null", "code"),
    [
        ({"equity_ratio": 1, "debt": []}, "dscr_min", "no_debt_service"),
        ({"equity_ratio": 0}, "roe_average", "no_equity"),
        ({"demand_ratio": 0}, "project_irr_real", "no_irr"),
        ({"demand_ratio": 0, "debt__0__repayment": "sculpted"}, "equity_irr", "not_sculpted"),
    ],
)
def test_what_does_not_exist_is_null_and_explained(changes, null, code):
    case = road(**changes)
    assert case[null] is None
    assert code in case.warnings
    assert "not_finite" not in case.warnings


def test_a_late_loss_gives_several_irrs_and_a_shortfall_that_the_dscr_misses():
    case = road(operating_cost__29=9000, debt=[{"rate": 0.03, "tenor": 28}])
    assert case.warnings == {"multiple_irr", "equity_shortfall"}


@pytest.mark.parametrize("rate", [-0.999, 0, 1])
@pytest.mark.parametrize("amount", [0, 1e-300, 1e18])
def test_extreme_input_gives_a_result_and_a_report(rate, amount):
    request = {
        "construction_cost": [amount] * 3,
        "revenue": [1e18] * 100,
        "operating_cost": [amount] * 100,
        "inflation": rate,
        "discount_rate": rate,
        "equity_ratio": 0.5,
        "debt": [{"share": 0.5, "rate": rate, "repayment": "sculpted"}, {"share": 0.5, "rate": rate}],
    }
    case = valued("project", request)
    assert case["balance_sheet"][-1]["debt"] == 0
    assert kinds()["project"].report(case.input, case.result).charts
