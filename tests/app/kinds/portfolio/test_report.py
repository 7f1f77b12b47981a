"""The projection that a ministry sends to the Assembly, on the page and in the workbook."""

import io

import openpyxl
import pytest

from app.reports.content.document import Document
from app.reports.formats.workbook import workbook_file
from app.schema.declaring.report import Table, in_language
from tests.support.documents import case_of
from tests.support.report_faults import faults_in
from tests.support.valuing import example, valued
from tests.support.wording import report_of, warning_of

LEASES = [
    {"first_year": 2020, "payments": [1] * 20, "ministry": "교육부", "group": "학교"},
    {"first_year": 2030, "payments": [2] * 3, "ministry": "교육부", "group": "기숙사"},
    {"first_year": 2027, "payments": [4], "group": "학교", "unit": "억원"},
]
REGISTER = {"commitments": LEASES, "discount_rate": 0.04, "from_year": 2027, "draws": 8}
MANY = [own | {"ministry": f"부처 {at % 40}", "name": f"사업 {at}"} for at, own in enumerate(LEASES * 234)]


def test_the_projection_has_ten_years_with_subtotals_and_a_total():
    report = report_of("portfolio", valued("portfolio", REGISTER))
    table = next(part for part in report.sections[0].parts if isinstance(part, Table))
    assert table.columns[1:-1] == [str(year) for year in range(2027, 2037)]
    assert {in_language(row[0], "ko"): row[-1].value for row in table.rows} == {
        "교육부 · 기숙사": 6,
        "교육부 · 학교": 10,
        "교육부 · 소계": 16,
        "미분류 · 학교": 4,
        "합계": 20,
    }
    assert "committed to 20.00 억원" in report.headline.en


def test_the_workbook_has_the_projection_as_a_sheet_of_numbers():
    book = openpyxl.load_workbook(io.BytesIO(workbook_file(Document(case_of("portfolio", REGISTER), "ko"))))
    assert ("교육부", "소계", 1, 1, 1, 3, 3, 3, 1, 1, 1, 1, 16) in book["정부지급금 추계"].iter_rows(
        values_only=True
    )


@pytest.mark.parametrize(
    "given",
    [
        REGISTER | {"commitments": MANY, "yearly_ceiling": 500},
        REGISTER | {"commitments": [{"first_year": 2027, "payments": [0]}], "projection_years": 1},
        REGISTER | {"from_year": None, "base_year": 2039},
        example("four-guarantees", draws=64, from_year=2030),
        example("whole-budget", draws=64, commitments=[], contracts=[]),
    ],
)
def test_odd_budgets_have_sound_reports(given):
    assert not list(faults_in(case_of("portfolio", given)))


# A lease of 10 a year cannot meet a running cost of 30, so the company fails in 2030.
FAILING = {
    "project": {
        "first_year": 2030,
        "prices": "nominal",
        "construction_cost": [40],
        "operating_cost": [30] * 4,
        "lease": {"rate": 0},
        "equity_ratio": 1,
    },
    "insolvency": {"shareholder_support": 0, "termination": {}},
}
ENDED = {"concessions": [FAILING], "discount_rate": 0, "yearly_ceiling": 5, "draws": 8}


def test_the_cost_of_running_a_lease_after_its_default_is_told_beside_the_yearly_payments():
    findings = report_of("portfolio", valued("portfolio", ENDED)).findings
    assert any("costs it a mean of 90.00 net" in words.en for words in findings)


def test_every_year_committed_over_the_ceiling_is_counted_though_a_default_ends_the_payments():
    assert "in 4 of the years" in warning_of("portfolio", ENDED, "committed_over_ceiling").en


def test_a_budget_is_not_warned_of_a_real_return_that_it_does_not_give():
    assert "no_inflation" not in valued("portfolio", ENDED).warnings
