"""Reads, changes and recalculates live models as a user would: by their defined names alone."""

import io
import math
import re
import subprocess
import zipfile

import openpyxl
import pytest

from app.reports.formats.live_model.file import model_file
from app.reports.formats.live_model.subject import subject_of
from tests.support.documents import case_of
from tests.support.projects import AMOUNTS

_TABLES = ("construction", "thresholds", "years", "waterfall", "income_statement", "balance_sheet")
# These columns repeat a row that has its name in another table.
_ELSEWHERE = {"years_top_up": "income_statement_top_up"}
# All that the limits admit: 130 years, 8 loans with 20 rates each, and 10 brackets.
LARGEST = {
    "construction_cost": [100] * 30,
    "construction_timing": "middle",
    "revenue": [900] * 100,
    **{name: [10] * 100 for name in AMOUNTS[2:]},
    "inflation": 0.02,
    "equity_ratio": 0.2,
    "guaranteed_dscr": 1.1,
    "reserve_months": 6,
    "deposit_rate": 0.02,
    "scheme": {"type": "bto_a", "terms": {"treasury_yield": 0.03, "covered_share": 0.7}},
    "tax_brackets": [{"above": 10 * k, "rate": 0.1 + 0.02 * k} for k in range(1, 11)],
    "debt": [
        {
            "share": 0.125,
            "rate": [{"equity_ratio": k / 25, "rate": 0.06 - k / 1000} for k in range(20)],
            "tenor": 65 + 5 * n,
            "repayment": "sculpted" if n % 2 else "annuity",
            "subordinated": n > 5,
        }
        for n in range(8)
    ],
}


def model_of(project, language="en"):
    return model_file(subject_of(case_of("project", project)), language)


def _cells(book, name):
    ((sheet, place),) = book.defined_names[name].destinations
    return book[sheet][place]


def named_values(content):
    """As saved in the file: a value for a single cell, and a list for a row."""
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    found = {name: _cells(book, name) for name in book.defined_names}
    return {
        name: [cell.value for cell in cells[0]] if isinstance(cells, tuple) else cells.value
        for name, cells in found.items()
    }


def typed_into(content, changes):
    """The file with these values in its named cells. No formula keeps its saved value."""
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for name, value in changes.items():
        cells = _cells(book, name)
        values = value if isinstance(value, list) else [value]
        for cell, one in zip(cells[0] if isinstance(cells, tuple) else [cells], values, strict=True):
            cell.value = one
    book.save(file)
    return file.getvalue()


def recalculated(soffice, folder, contents):
    """Each file as LibreOffice saves it. It must have no saved values, or LibreOffice would keep them."""
    paths = [folder / f"{index}.xlsx" for index in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    options = ["--headless", f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
    command = [soffice, *options, "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=120 + 10 * len(paths))
    return [(folder / "out" / path.name).read_bytes() for path in paths]


def has_errors(content):
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        return any(b' t="e"' in file.read(name) for name in file.namelist() if "worksheets/" in name)


def expected_of(result):
    """Every figure and every row of the service's result, by its name in the workbook."""
    expected = {f"result_{name}": value for name, value in result.items() if not isinstance(value, list)}
    for table in _TABLES:
        for column in (result[table] or [{}])[0].keys() - {"year"}:
            name = f"{table}_{column}"
            expected[f"table_{_ELSEWHERE.get(name, name)}"] = [row[column] for row in result[table]]
    schedule, years = iter(result["debt_schedule"]), len(result["years"])
    for n, loan in enumerate(result["loans"]):
        rows = [next(schedule) for _ in range(loan["tenor"])]
        expected |= {f"result_loans_{n}_{name}": loan[name] for name in ("amount", "rate")}
        for column in ("interest", "principal", "debt"):
            expected[f"table_debt_{n}_{column}"] = [row[column] for row in rows] + [0] * (years - len(rows))
    return expected


def differences(found, result):
    """The names at which a workbook is not within 1e-6 of the service. What is undefined is text in one and null in the other."""

    def numbers(values):
        values = values if isinstance(values, list) else [values]
        return [math.nan if one is None or isinstance(one, str) else one for one in values]

    def agree(name, expected):
        is_ratio = re.search(r"irr|dscr|lcr|roe|_rate$|share_of", name)
        floor = 1e-9 * (1 if is_ratio else max(result["total_project_cost"], result["revenue_total"]))
        return numbers(found[name]) == pytest.approx(numbers(expected), rel=1e-6, abs=floor, nan_ok=True)

    return {
        name: (found[name], value) for name, value in expected_of(result).items() if not agree(name, value)
    }
