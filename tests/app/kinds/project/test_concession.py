"""A lender's terms, against other models and closed forms."""

from itertools import permutations

import numpy as np
import numpy_financial as npf
import pytest

from app.catalog import kinds
from app.kinds.project.measures import measure
from app.schema.declaring.results import column
from app.schema.fields.paths import with_values
from engine.rates.fair_return import project_return
from tests.support.valuing import example, refused, valued

LEVEL = {
    "construction_cost": [1000],
    "revenue": [100] * 20,
    "operating_cost": [10] * 20,
    "inflation": 0.02,
    "equity_ratio": 0.25,
    "debt": [{"rate": 0.05}],
}
SCULPTED = LEVEL | {"debt": [{"rate": 0.05, "repayment": "sculpted"}], "tax_rate": 0.2}


def project(**changes):
    return valued("project", LEVEL | changes)


def words_of(request, code=None):
    """Of the warnings with this code, or else of the report."""
    kind = kinds()["project"]
    if code:
        return " ".join(
            item.message.en for item in kind.run(kind.parse(request)).warnings if item.code == code
        )
    case = valued("project", request)
    report = kind.report(case.input, case.result)
    return " ".join(text.en for text in (report.headline, *report.findings, *report.notes))


@pytest.mark.parametrize(
    ("terms", "fee", "expected"),
    [
        ({"equity_ratio": 0.07258118716583306}, 0, [92.741881, 4.230769, 0.2554025, 1.3]),
        (
            {
                "equity_ratio": 0.24386197087215,
                "deposit_rate": 0.02,
                "lifecycle_cost": [0] * 11 + [12.43374308] + [0] * 8,
            },
            0.02 / 0.98,
            [77.156942, 3.435812, 0.1482534, 1.45],
        ),
    ],
)
def test_it_agrees_with_the_single_owner_model_of_nrel_sam(terms, fee, expected):
    """The expected figures are from PySAM 7.1.1."""
    growth = 1.02 ** np.arange(20)
    case = project(
        prices="nominal",
        construction_cost=[100],
        revenue=(14 * growth).tolist(),
        operating_cost=(3 * growth).tolist(),
        debt=[{"rate": 0.06, "tenor": 15, "repayment": "sculpted", "fee": fee}],
        reserve_months=6,
        **terms,
    )
    found = [case[name] for name in ("debt", "opening_reserve", "equity_irr", "dscr_min")]
    assert found == pytest.approx(expected, abs=1e-6)


def test_it_agrees_with_the_world_banks_toll_road():
    """The numerical model of the PPIAF highway toolkit, whose outputs are known second-hand. Its equity leaves
    out an overhead, hence the tolerance. Variable cost is given for the years that have debt to serve."""
    growth = 1.03 ** np.arange(16)
    loans = ((0.8, 0.04, 16, 1), (0.1, 0.045, 11, 2), (0.1, 0.05, 6, 2))
    case = project(
        construction_cost=[70.75, 208.25, 345.75, 70.75],
        construction_timing="middle",
        revenue=(72.48118729 * 1.03 ** np.arange(46)).tolist(),
        operating_cost=[24.328125] * 46,
        variable_cost=(2.19 * (growth - 1)).tolist() + [0] * 30,
        equity_ratio=0.09885186,
        debt=[
            dict(zip(("share", "rate", "tenor", "grace_years"), loan, strict=True), fee=0.015)
            for loan in loans
        ],
        tax_rate=0.3,
        loss_carry_forward={},
        tax_in_arrears=True,
        guaranteed_dscr=1.3,
    )
    assert [case["total_project_cost"], case["top_up_total"]] == pytest.approx(
        [796.229877, 351.951289], abs=0.01
    )
    assert case["financing_fees"] == pytest.approx(9.898973, abs=1e-4)
    assert case["years"][4]["top_up"] == pytest.approx(64.860494, abs=0.002)
    assert "top_up_refunds" in case.warnings


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        ("expressway", {}, [0.05231708143, 0.09238458394, 403.7851665, 1.272914946]),
        (
            "expressway",
            {"dividends": {"from_profit_only": True, "lock_up_dscr": 1.3}, "equity_first": True},
            [0.05231708143, 0.07353509449, -281.7451449, 1.297055802],
        ),
        (
            "expressway",
            {"demand_ratio": 0.7, "tariff_inflation": 0.015},
            [0.01215520771, -0.02421465466, -2496.119034, 0.6929903297],
        ),
        (
            "expressway",
            {"demand_ratio": 0.75, "defer_subordinated": True},
            [0.02693696186, 0.01002287955, -1558.378053, 0.8439389011],
        ),
        (
            "expressway",
            {"demand_ratio": 0.6, "guaranteed_dscr": 1},
            [0.01454184758, -0.01849463233, -2304.521511, 1],
        ),
        (
            "expressway",
            {
                "demand_ratio": 0.8,
                "scheme": {
                    "type": "bto_rs",
                    "government_share": 0.5,
                    "terms": {"treasury_yield": 0.03, "spread": 0.01},
                },
            },
            [0.02811114189, 0.02415985649, -1294.188802, 1.01090036],
        ),
        (
            "hybrid",
            {
                "lease__share": 0.5,
                "tariff_scale": 0.5,
                "demand_ratio": 0.8,
                "scheme": {
                    "type": "bto_a",
                    "clawback_ratio": 0.7,
                    "terms": {"covered_share": 0.7, "treasury_yield": 0.03, "spread": 0.01},
                },
            },
            [0.02142013438, -0.008272740729, -1570.551664, 1.010038196],
        ),
        ("hybrid", {}, [0.05381255358, 0.09870881752, 565.3626153, 1.360698833]),
        ("school-btl", {}, [0.02752996059, 0.08458715319, 690.9501223, 1.091365385]),
    ],
)
def test_the_examples_agree_with_a_separate_computation_of_the_method(name, changes, expected):
    case = valued("project", example(name, **changes))
    found = [case[name] for name in ("project_irr_real", "equity_irr", "equity_npv", "dscr_min")]
    assert found == pytest.approx(expected, rel=1e-6)


def test_a_projects_lease_is_that_of_btl_payment():
    case = valued("project", example("school-btl"))
    lease = {
        "private_investment": case["total_project_cost"],
        "rate": 0.05,
        "term_years": 20,
        "discount_rate": 0,
    }
    assert case["annual_lease"] == pytest.approx(valued("btl-payment", lease)["annual_lease"])


def test_the_plcr_discounts_every_years_cash_and_the_lowest_year_is_named():
    case = project(debt=[{"rate": 0.05, "tenor": 12}], revenue=[100] * 7 + [60] + [100] * 12, first_year=2030)
    assert case["plcr"] == pytest.approx(npf.npv(0.05, [0, *column(case["years"], "cash_available")]) / 765)
    assert case["dscr_min_year"] == 2037


def test_debt_sized_to_a_dscr_is_the_cash_over_it_at_present_value():
    request = example("debt-sized-to-dscr")
    case = valued("project", request["input"] | {"equity_ratio": valued("solve", request)["value"]})
    repaying = [row["dscr"] for row in case["years"] if row["principal"] > 0]
    assert repaying == pytest.approx([1.3] * 25)
    assert case["debt"] == pytest.approx(
        npf.npv(0.045, [0, *column(case["years"][:25], "cash_available")]) / 1.3
    )


@pytest.mark.parametrize(
    "loans",
    [
        [(0.8, 0.06, 20, 0), (0.2, 0.06, 10, 0)],
        [(0.5, 0.04, 20, 0), (0.5, 0.07, 20, 0)],
        [(0.6, 0.05, 20, 3), (0.1, 0.07, 8, 0), (0.3, 0.04, 15, 0)],
    ],
)
def test_sculpted_loans_share_one_level_dscr_in_any_order(loans):
    names, found = ("share", "rate", "tenor", "grace_years"), []
    for order in permutations(loans):
        case = project(
            debt=[dict(zip(names, loan, strict=True), repayment="sculpted") for loan in order], tax_rate=0.2
        )
        assert column(case["years"], "dscr") == pytest.approx([case["dscr_min"]] * 20, rel=1e-8)
        found.append([case["dscr_min"], case["equity_irr"]])
    assert np.ptp(found, axis=0) == pytest.approx([0, 0], abs=1e-10)


def test_loans_at_one_rate_are_sculpted_to_the_cover_of_their_sum():
    debt = [
        {"share": share, "rate": 0.06, "tenor": tenor, "repayment": "sculpted"}
        for share, tenor in ((0.8, 20), (0.2, 10))
    ]
    assert project(debt=debt, inflation=0)["dscr_min"] == pytest.approx(npf.pv(0.06, 20, -90) / 750)


def test_a_loan_sculpted_to_the_forecast_keeps_its_schedule_under_stress():
    base, stressed = valued("project", SCULPTED), SCULPTED | {"demand_ratio": 0.7}
    held, refitted = valued("project", stressed | {"sculpt_to": "forecast"}), valued("project", stressed)
    assert held["debt_schedule"] == base["debt_schedule"] != refitted["debt_schedule"]
    assert ["resculpted" in case.warnings for case in (base, held, refitted)] == [False, False, True]


def test_the_advice_to_pin_a_sculpted_schedule_works():
    base = valued("project", SCULPTED)
    loan = {
        "rate": 0.05,
        "repayment": "scheduled",
        "principal_shares": column(base["debt_schedule"], "principal_share"),
    }
    assert valued("project", SCULPTED | {"debt": [loan]})["equity_irr"] == pytest.approx(base["equity_irr"])


@pytest.mark.parametrize(
    ("path", "sculpt_to", "warned"),
    [("revenue.2", "actual", True), ("revenue.2", "forecast", True), ("demand_ratio", "forecast", False)],
)
def test_a_tornado_or_sweep_says_when_it_sculpts_afresh(path, sculpt_to, warned):
    request = {"kind": "project", "input": SCULPTED | {"sculpt_to": sculpt_to}}
    tornado = request | {
        "vary": [{"path": path, "low": 0.5, "high": 1.1, "multiply": True}],
        "output": "dscr_min",
    }
    sweep = request | {
        "vary": [{"path": path, "values": [0.5, 1.1], "multiply": True}],
        "outputs": ["dscr_min"],
    }
    assert ("resculpted" in valued("tornado", tornado).warnings) == warned
    assert ("resculpted" in valued("sweep", sweep).warnings) == warned


def test_nominal_amounts_with_no_inflation_have_no_real_return():
    request = {
        "prices": "nominal",
        "construction_cost": [100],
        "revenue": [110],
        "operating_cost": [0],
        "equity_ratio": 1,
    }
    case = valued("project", request)
    assert [value for name, value in case.result.items() if "irr_real" in name] == [None] * 3
    assert case.warnings == {"no_inflation", "no_debt_service"}
    assert "10.00% a year in nominal terms" in words_of(request)
    drawn = with_values(kinds()["project"].parse(request).request, {"inflation": np.array([[0], [0.1]])})
    assert measure(drawn)["project_irr_real"]() == pytest.approx([np.nan, 0], nan_ok=True)


def test_constant_prices_with_no_inflation_keep_their_real_return_and_are_warned_of():
    case = project(inflation=0)
    assert case["project_irr_real"] == pytest.approx(npf.irr([-1000] + [90] * 20))
    assert "no_inflation" in case.warnings
    assert "no_inflation" not in project().warnings


def test_the_report_says_that_timing_moves_the_equity_irr_alone():
    early, late = project(construction_timing="start"), project()
    assert early["project_irr_real"] == late["project_irr_real"]
    assert early["equity_irr"] < late["equity_irr"]
    assert "consecutive years" in words_of(early.input)
    assert "consecutive years" not in words_of(late.input)


def sharing(**terms):
    return {"type": "bto_rs", "government_share": 0.5, "terms": {"treasury_yield": 0.03} | terms}


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({"scheme": sharing(private_investment=1000)}, set()),
        ({"scheme": sharing(private_investment=500)}, {"terms_differ"}),
        ({"scheme": sharing(fixed_cost=[10] * 20)}, {"fixed_cost_basis", "terms_differ"}),
        ({"scheme": sharing(fixed_cost=[10 * 1.02**year for year in range(2, 22)])}, set()),
        ({"equity_ratio": 0.15, "construction_timing": "start"}, {"equity_ratio_basis"}),
        ({"equity_ratio": 0.15}, set()),
        ({"deposit_rate": 0.02}, {"unused_input"}),
        ({"deduction_ratio": 0.02}, {"unused_input"}),
        ({"defer_subordinated": True}, {"unused_input"}),
        ({"sculpt_to": "forecast"}, {"unused_input"}),
        ({"tax_in_arrears": True}, {"unused_input"}),
        ({"scheme": {"type": "mrg", "floor": 0.5, "clawback_ratio": 0.5}}, {"unused_input"}),
    ],
)
def test_terms_that_look_confused_or_do_nothing_are_warned_of(changes, codes):
    assert project(**changes).warnings == codes


def test_a_report_on_terms_says_whose_reading_they_are_and_the_result_shows_them():
    case = project(scheme=sharing())
    expected = 0.5 * (npf.pmt(0.03, 20, -1020) + 10 * 1.02 ** np.arange(2, 22))
    assert column(case["thresholds"], "guarantee_threshold") == pytest.approx(expected)
    assert "our own reading" in words_of(case.input)


def test_a_thin_year_is_said_to_fall_on_whoever_bears_it():
    thin = LEVEL | {"revenue": [100] * 5 + [50] + [100] * 14}
    assert "Shareholders are taken to pay" in words_of(thin, "dscr_below_one")
    assert "make up the gap" in words_of(thin | {"reserve_months": 6}, "dscr_below_one")
    assert "must put in" not in words_of(thin | {"reserve_months": 6})


def scheduled(shares, **terms):
    return {"debt": [{"rate": 0.05, "repayment": "scheduled", "principal_shares": shares} | terms]}


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        (scheduled([0.2, 0.3, 0.3]), "#/debt/0/principal_shares", "sums to 0.8"),
        (
            scheduled([0.5, 0.5], tenor=3),
            "#/debt/0/principal_shares",
            "the tenor has 3. Give one for each year, or remove tenor",
        ),
        (scheduled([0.04] * 25), "#/debt/0/principal_shares", "has 25 values, but operating_cost has 20"),
        (scheduled([0.5, 0.5], grace_years=1), "#/debt/0/grace_years", "Remove it"),
        (scheduled([1], repayment="annuity"), "#/debt/0/principal_shares", '"scheduled"'),
        (scheduled(None), "#/debt/0/principal_shares", "is required"),
        ({"prices": "nominal", "tariff_inflation": 0.01}, "#/tariff_inflation", "nominal prices"),
        ({"tariff_inflation": [0.01] * 20}, "#/tariff_inflation", "has 21"),
        ({"lifecycle_cost": [5]}, "#/lifecycle_cost", "revenue has 20"),
        ({"guaranteed_dscr": 1, "tax_rate": 1}, "#/tax_rate", "under 100%"),
        ({"scheme": sharing() | {"threshold": [1] * 20}}, "#/scheme/threshold", "one or the other"),
        ({"scheme": {"type": "bto_rs", "government_share": 0.5}}, "#/scheme/threshold", "or give terms"),
    ],
)
def test_impossible_terms_are_refused_with_the_field_and_the_mend(changes, pointer, words):
    assert words in refused("project", LEVEL | changes)[pointer]


def test_terms_take_no_defaults_outside_a_project():
    faults = refused("risk-sharing", example("highway-terms", scheme=sharing(private_investment=100)))
    assert "inside a project" in faults["#/scheme/terms/fixed_cost"]


def test_sculpting_that_cannot_settle_says_so_and_still_balances():
    """Cash held at a loss lowers the tax, which lifts the DSCR out of the lock-up that held it."""
    level = valued("project", SCULPTED)["dscr_min"]
    case = valued("project", SCULPTED | {"deposit_rate": -0.05, "dividends": {"lock_up_dscr": level + 0.002}})
    assert "sculpting_unsettled" in case.warnings
    for row in case["balance_sheet"]:
        claims = row["debt"] + row["paid_in_equity"] + row["retained_earnings"]
        assert claims == pytest.approx(row["total_assets"], abs=1e-8)


def test_solve_finds_the_leased_share_that_earns_an_agreed_return():
    request = {"kind": "project", "input": example("hybrid"), "path": "lease.share", "between": [0, 0.6]}
    share = valued("solve", request | {"output": "project_irr_real", "target": 0.05})["value"]
    assert valued("project", example("hybrid", lease__share=share))["project_irr_real"] == pytest.approx(0.05)


def test_the_investors_planned_return_is_the_projects_after_tax_with_reserves_and_overhauls():
    accounts = kinds()["project"].parse(example("expressway")).request.accounts()
    expected = valued("project", example("expressway"))["project_irr_nominal_after_tax"]
    assert project_return(accounts, accounts) == pytest.approx(expected)


def test_zeros_after_the_last_repayment_do_not_lengthen_the_llcr():
    ended, padded = (project(**scheduled([0, 0.5, 0.5, *[0] * zeros])) for zeros in (0, 17))
    cash = [90 * 1.02**year for year in (2, 3, 4)]
    assert padded["llcr"] == ended["llcr"] == pytest.approx(npf.npv(0.05, [0, *cash]) / 765)


@pytest.mark.parametrize(
    ("first_year", "en", "ko"), [(2031, "2031.", "2031년을"), (None, "year 2.", "2년차를")]
)
def test_a_warning_says_whether_its_year_is_of_the_calendar(first_year, en, ko):
    kind = kinds()["project"]
    warnings = kind.run(kind.parse(LEVEL | {"demand_ratio": 0.5, "first_year": first_year})).warnings
    (words,) = (item.message for item in warnings if item.code == "dscr_below_one")
    assert f"first in {en}" in words.en
    assert words.ko.startswith(ko)


def test_a_whole_lease_beside_tolls_is_warned_of_and_a_hybrid_or_a_plain_lease_is_not():
    assert "repaid_twice" in valued("project", example("hybrid", lease__share=1)).warnings
    for name in ("hybrid", "school-btl"):
        assert "repaid_twice" not in valued("project", example(name)).warnings
