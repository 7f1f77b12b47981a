"""What must hold of any project, on seeded ones that use every option."""

from functools import cache

import numpy as np
import pytest

from app.catalog import kinds
from engine.project.model import run_years
from tests.support.draws import assert_draws_equal_requests
from tests.support.projects import random_project, scaled
from tests.support.valuing import valued

SEEDS = range(100)


@cache
def case_of(seed):
    return valued("project", random_project(seed))


def total(table, *names):
    return np.array([sum(row[name] for name in names) for row in table])


def assert_equal(left, right, seed):
    assert left == pytest.approx(right, rel=1e-9, abs=1e-7), seed


def test_the_projects_use_every_field_and_reach_every_step_of_the_waterfall():
    given = {name for seed in SEEDS for name in random_project(seed)}
    assert set(kinds()["project"].request.model_fields) - given == {"name", "reference", "unit"}
    for table in ("years", "waterfall", "balance_sheet"):
        for name in case_of(0)[table][0]:
            assert sum(any(row[name] for row in case_of(seed)[table]) for seed in SEEDS) >= 3, name
    assert not any("not_finite" in case_of(seed).warnings for seed in SEEDS)


def test_sources_equal_uses_in_construction_and_in_each_years_waterfall():
    for seed in SEEDS:
        building, waterfall = case_of(seed)["construction"], case_of(seed)["waterfall"]
        assert_equal(
            total(building, "subsidy", "equity", "borrowing"),
            total(building, "cost", "interest", "fees"),
            seed,
        )
        sources = (
            "brought_forward",
            "cash_available",
            "deposit_income",
            "senior_shortfall",
            "subordinated_shortfall",
        )
        uses = ("senior_service", "debt_reserve", "subordinated_paid", "dividends", "cash_held")
        assert_equal(total(waterfall, *sources), total(waterfall, *uses), seed)
        assert min(row[name] for row in waterfall for name in uses) > -1e-9


def test_the_balance_sheet_balances_and_ends_empty():
    for seed in SEEDS:
        sheet = case_of(seed)["balance_sheet"]
        claims = total(
            sheet, "debt", "subordinated_arrears", "tax_owed", "paid_in_equity", "retained_earnings"
        )
        assert_equal(total(sheet, "assets", "cash", "debt_reserve", "lifecycle_reserve"), claims, seed)
        assert [sheet[-1][name] for name in ("total_assets", "debt", "tax_owed")] == [0, 0, 0], seed
        assert ("arrears_unpaid" in case_of(seed).warnings) == (sheet[-1]["subordinated_arrears"] > 0)


def test_no_cash_appears_or_vanishes():
    for seed in SEEDS:
        case = case_of(seed)
        income, building, waterfall = case["income_statement"], case["construction"], case["waterfall"]
        surplus = (
            total(income, "revenue", "ancillary_income", "deposit_income").sum()
            - total(building, "cost").sum()
        )
        surplus -= case["operating_cost_total"] + case["lifecycle_cost_total"]
        shareholders = total(case["years"], "equity_cash").sum() - case["equity"] - case["opening_reserve"]
        lent = case["debt"] - case["interest_during_construction"] - case["financing_fees"]
        lenders = total(waterfall, "senior_service", "subordinated_paid").sum() - lent
        assert_equal(shareholders + lenders + case["tax_total"] - case["government_total"], surplus, seed)


def test_a_top_up_is_the_least_that_reaches_the_guaranteed_cover():
    rows = [
        (row, case.input["guaranteed_dscr"])
        for case in map(case_of, SEEDS)
        if case.input["guaranteed_dscr"]
        for row in case["years"]
    ]
    assert sum(row["top_up"] > 0 for row, _ in rows) > 30
    for row, level in rows:
        if row["top_up"]:
            assert row["dscr"] == pytest.approx(level, rel=1e-11)
        assert row["dscr"] is None or row["dscr"] > level - 1e-11


def test_dividends_keep_to_their_limits():
    for case in (case for case in map(case_of, SEEDS) if case.input["dividends"]):
        limits, paid = case.input["dividends"], total(case["waterfall"], "dividends")[:-1]
        locked = [
            row["dscr"] is not None and row["dscr"] < (limits["lock_up_dscr"] or -9e9) - 1e-9
            for row in case["years"]
        ]
        assert not paid[locked[:-1]].any()
        if limits["from_profit_only"]:
            assert (total(case["balance_sheet"], "retained_earnings")[:-1][paid > 1e-9] > -1e-9).all()


def test_neither_the_unit_of_money_nor_the_order_of_the_loans_matters():
    for seed in SEEDS[:50]:
        case, request = case_of(seed), scaled(random_project(seed), 1e8)
        other = valued("project", request | {"debt": request["debt"][::-1]})
        for name in ("project_irr_real", "equity_irr", "dscr_min", "dscr_average", "dscr_min_year", "llcr"):
            assert other[name] == (case[name] and pytest.approx(case[name], rel=1e-7)), (seed, name)
        assert_equal(total(other["years"], "equity_cash") / 1e8, total(case["years"], "equity_cash"), seed)
        assert other.warnings == case.warnings, seed


def test_a_batch_of_paths_equals_each_path_alone_on_one_close():
    for seed in SEEDS[:30]:
        close = kinds()["project"].parse(random_project(seed)).request.close()
        paths = np.asfortranarray(np.random.default_rng(seed).uniform(0.2, 1.5, (3, close.years)))
        together = run_years(close, paths)
        for at, path in enumerate(paths):
            alone = run_years(close, path)
            for stage in ("taxes", "waterfall"):
                for name, rows in vars(getattr(together, stage)).items():
                    assert_equal(
                        np.broadcast_to(rows, paths.shape)[at], getattr(getattr(alone, stage), name), seed
                    )


EVERY_OPTION = {
    "construction_cost": [300, 500],
    "construction_timing": "middle",
    "revenue": [90, 260, 330, 400],
    "operating_cost": [40, 40, 45, 90],
    "lifecycle_cost": [0, 60, 0, 30],
    "availability_payment": [10, 10, 12, 12],
    "inflation": 0.03,
    "tariff_inflation": 0.02,
    "scheme": {"type": "bto_rs", "government_share": 0.2, "terms": {"treasury_yield": 0.03}},
    "lease": {"share": 0.2, "rate": 0.05},
    "deduction_ratio": 0.02,
    "guaranteed_dscr": 1.05,
    "equity_ratio": 0.3,
    "equity_first": True,
    "debt": [
        {
            "share": 0.7,
            "rate": 0.05,
            "fee": 0.01,
            "repayment": "scheduled",
            "principal_shares": [0.4, 0.3, 0.3],
        },
        {"share": 0.3, "rate": 0.1, "subordinated": True},
    ],
    "reserve_months": 6,
    "deposit_rate": 0.02,
    "defer_subordinated": True,
    "dividends": {"lock_up_dscr": 1.2, "from_profit_only": True},
    "tax_rate": 0.2,
    "loss_carry_forward": {"cap": 0.8},
    "discount_rate": 0.07,
}


def test_each_draw_of_each_option_equals_a_request_of_its_own():
    assert_draws_equal_requests("project", EVERY_OPTION)


def test_draws_equal_requests_with_two_sculpted_loans_and_tax_in_arrears():
    debt = [
        {"share": 0.5, "rate": rate, "tenor": tenor, "repayment": "sculpted"}
        for rate, tenor in ((0.05, 4), (0.06, 3))
    ]
    request = EVERY_OPTION | {
        "debt": debt,
        "tax_in_arrears": True,
        "sculpt_to": "forecast",
        "demand_ratio": 0.8,
    }
    assert_draws_equal_requests("project", request, ("debt.0.rate", "demand_ratio", "reserve_months"))
