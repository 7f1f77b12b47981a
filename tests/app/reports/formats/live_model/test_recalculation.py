"""Inputs are typed into the workbook, real LibreOffice recalculates it, and the service is asked afresh.

PPPVAL_TEST_WORKBOOKS sets the number of random projects.
"""

import os

import pytest

from app.schema.fields.paths import changed
from tests.support.live_models import (
    differences,
    has_errors,
    model_of,
    named_values,
    recalculated,
    typed_into,
)
from tests.support.processes import program
from tests.support.projects import random_changes, random_project
from tests.support.valuing import example, valued

pytestmark = pytest.mark.system
PROJECTS = int(os.environ.get("PPPVAL_TEST_WORKBOOKS", "12"))
ROAD = example("expressway")
SCULPTED = example("expressway", debt__0__repayment="sculpted", sculpt_to="forecast")


def test_random_projects_with_every_input_changed_match_the_service_row_by_row(tmp_path):
    files, results, sculpted = [], [], []
    for seed in range(PROJECTS):
        project = random_project(seed)
        changes = random_changes(project, seed)
        cells = {
            ("series_" if isinstance(value, list) else "input_") + path.replace(".", "_"): value
            for path, value in changes.items()
        }
        cells |= {name: int(value) for name, value in cells.items() if isinstance(value, bool)}
        emptied = {path: None for path, value in changes.items() if isinstance(value, list) and None in value}
        fresh = changed(project, changes | emptied)
        sculpted.append(any(loan["repayment"] == "sculpted" for loan in project["debt"]))
        if sculpted[-1]:  # the one thing that a user must fetch again
            cells |= {
                name: row for name, row in named_values(model_of(fresh)).items() if name.startswith("pasted_")
            }
        files.append(typed_into(model_of(project, "ko" if seed % 2 else "en"), cells))
        results.append(valued("project", fresh).result)
    for seed, content in enumerate(recalculated(program("soffice"), tmp_path, files)):
        found = named_values(content)
        assert differences(found, results[seed]) == {}, seed
        assert not has_errors(content), seed
        verdicts = ("STALE", "재산정 필요") if sculpted[seed] else ("OK", "정상")
        assert found["check_all"] == verdicts[seed % 2], seed


def test_the_checks_say_what_is_so(tmp_path):
    road, sculpted = model_of(ROAD), model_of(SCULPTED)
    # In each of these a formula is typed over.
    cash, paid = (named_values(road)[f"table_{name}"] for name in ("balance_sheet_cash", "debt_0_principal"))
    trials = [
        (road, {}, {"check_all": "OK", "check_service": "OK", "check_stored": "OK", "inputs_changed": 0}),
        (
            road,
            {"input_tax_rate": 0.3},
            {"check_all": "OK", "check_service": "Not compared", "inputs_changed": 1},
        ),
        (road, {"series_revenue": ROAD["revenue"][::-1]}, {"check_all": "OK", "inputs_changed": 1}),
        (road, {"input_tax_rate": 22}, {"check_all": "FAILED", "check_inputs": "FAILED"}),
        (road, {"input_tax_rate": "high"}, {"check_all": "FAILED", "check_inputs": "FAILED"}),
        (road, {"input_tax_rate": None}, {"check_all": "FAILED", "check_inputs": "FAILED"}),
        (road, {"input_prices": "Nominal"}, {"check_all": "FAILED", "check_inputs": "FAILED"}),
        (road, {"input_debt_0_share": 0.5}, {"check_all": "FAILED", "check_loan_shares": "FAILED"}),
        (road, {"input_debt_0_tenor": 40}, {"check_all": "FAILED", "check_loans": "FAILED"}),
        (road, {"table_balance_sheet_cash": [1, *cash[1:]]}, {"check_balance_sheet": "FAILED"}),
        (road, {"table_construction_borrowing": [1] * 5}, {"check_sources_and_uses": "FAILED"}),
        (road, {"table_years_equity_cash": [1] * 30}, {"check_cash": "FAILED", "check_service": "FAILED"}),
        (road, {"table_debt_0_principal": [0] * len(paid)}, {"check_loans": "FAILED"}),
        (road, {"table_waterfall_cash_held": [1] * 30}, {"check_reserves": "FAILED"}),
        (sculpted, {}, {"check_all": "OK", "check_sculpting": "OK"}),
        (sculpted, {"input_demand_ratio": 0.8, "input_discount_rate": 0.1}, {"check_all": "OK"}),
        (
            sculpted,
            {"input_tax_rate": 0.3},
            {"check_all": "STALE", "check_loans": "OK", "check_balance_sheet": "OK"},
        ),
        (sculpted, {"input_reserve_months": 12}, {"check_sculpting": "STALE"}),
    ]
    files = recalculated(program("soffice"), tmp_path, [typed_into(file, cells) for file, cells, _ in trials])
    for content, (_, cells, expected) in zip(files, trials, strict=True):
        found = named_values(content)
        assert {name: found[name] for name in expected} == expected, cells
    still_fresh = valued("project", SCULPTED | {"demand_ratio": 0.8, "discount_rate": 0.1}).result
    assert differences(named_values(files[-3]), still_fresh) == {}
