"""Reads, changes and recalculates live models as a user would: by their defined names alone."""

import io
import subprocess
import zipfile

import openpyxl
import pytest

from app.reports.formats.live_model.file import model_file
from app.reports.formats.live_model.subject import subject_of
from tests.support.documents import case_of

_TABLES = ("construction", "thresholds", "years", "waterfall", "income_statement", "balance_sheet")
# These columns repeat a row that has its name in another table.
_ELSEWHERE = {"years_top_up": "income_statement_top_up"}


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
        return [
            None if isinstance(one, str) else one
            for one in (values if isinstance(values, list) else [values])
        ]

    def agree(name, expected):
        is_ratio = any(part in name for part in ("irr", "dscr", "lcr", "roe", "rate", "share"))
        floor = 1e-9 * (1 if is_ratio else max(result["total_project_cost"], result["revenue_total"]))
        return numbers(found[name]) == pytest.approx(numbers(expected), rel=1e-6, abs=floor)

    return {
        name: (found[name], value) for name, value in expected_of(result).items() if not agree(name, value)
    }
