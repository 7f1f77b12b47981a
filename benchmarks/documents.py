"""How long a document takes to make."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl

from app.reports.formats.live_model.file import model_file
from app.reports.formats.live_model.subject import subject_of
from app.sheets.downloads.safe_workbook import safe_workbook
from benchmarks.timing import Row, race
from tests.support.documents import case_of
from tests.support.live_models import LARGEST, named_values
from tests.support.valuing import example


def _made(case: dict[str, Any]) -> bytes:
    return model_file(subject_of(case), "en")


def _only_written(sheets: list[list[tuple[int, int, Any]]]) -> None:
    with safe_workbook(io.BytesIO()) as workbook:
        for cells in sheets:
            page = workbook.add_worksheet()
            for line, column, value in cells:
                (page.write_formula if str(value).startswith("=") else page.write)(line, column, value)


def live_model() -> Iterator[Row]:
    for name, project in (("the expressway", example("expressway")), ("the largest project", LARGEST)):
        case = case_of("project", project)
        sheets = [
            [(cell.row, cell.column, cell.value) for row in sheet for cell in row if cell.value is not None]
            for sheet in openpyxl.load_workbook(io.BytesIO(_made(case)))
        ]
        ours, floor = race(partial(_made, case), partial(_only_written, sheets))
        assert named_values(ours.answer)["check_all"] == "OK"
        work = f"The live model of {name}, against XlsxWriter writing its {sum(map(len, sheets)):,} cells unformatted"
        yield Row(work, str(ours), str(floor), ours.seconds / floor.seconds)


BENCHMARKS = [live_model]
