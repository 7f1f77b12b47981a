"""The workbook as it is saved. Its values come from its own formulas, so each comparison also tests the engine."""

import graphlib
import io
import json
import lzma
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.formula.translate import Translator
from openpyxl.utils import rows_from_range

from app.reports.formats.live_model.file import model_file
from app.reports.formats.live_model.subject import NoModelError, project_in, subject_of
from tests.support.documents import case_of
from tests.support.live_models import LARGEST, differences, has_errors, model_of, named_values
from tests.support.projects import random_project, scaled
from tests.support.valuing import example, valued

RELEASED = Path(__file__).parents[4] / "releases" / "1.0.0" / "sqlite-cases.json.xz"
PLAIN = {"construction_cost": [100], "revenue": [60, 60, 60], "operating_cost": [5, 5, 5], "equity_ratio": 1}
INDEBTED = PLAIN | {"equity_ratio": 0.2, "debt": [{"rate": 0.05}]}
# Excel 2007 has all of these, and none needs an array formula.
FUNCTIONS = {
    *(
        "ABS",
        "AND",
        "AVERAGE",
        "COUNT",
        "COUNTA",
        "COUNTIF",
        "EXP",
        "IF",
        "IFERROR",
        "INT",
        "IRR",
        "ISNUMBER",
    ),
    *("LOG10", "MAX", "MIN", "NPV", "OR", "PMT", "ROUND", "SIGN", "SQRT", "SUM", "SUMIF", "SUMPRODUCT"),
}
EDGES = {
    "no debt": PLAIN,
    "one year": PLAIN | {"revenue": [120], "operating_cost": [0]},
    "no equity": INDEBTED | {"equity_ratio": 0},
    "all subsidy": INDEBTED | {"subsidy_ratio": 1},
    "nothing at all": PLAIN | {"construction_cost": [0], "revenue": [0], "operating_cost": [0]},
    "no revenue": INDEBTED | {"revenue": [0, 0, 0]},
    "two rates of return": PLAIN | {"revenue": [230, 0], "operating_cost": [0, 132]},
    "a rate of zero": PLAIN | {"revenue": [50, 50], "operating_cost": [0, 0]},
    "a rate near -100%": PLAIN | {"revenue": [0.1], "operating_cost": [0]},
    "nominal with no inflation": INDEBTED | {"prices": "nominal"},
    "free and negative loans": INDEBTED
    | {"debt": [{"rate": 0, "share": 0.5}, {"rate": -0.01, "share": 0.5}]},
    "a sculpted loan of nothing": PLAIN | {"debt": [{"rate": 0.05, "repayment": "sculpted"}]},
    "only subordinated": INDEBTED | {"debt": [{"rate": 0.05, "subordinated": True}]},
    "a schedule that ends early": INDEBTED
    | {"debt": [{"rate": 0.05, "repayment": "scheduled", "principal_shares": [0.3, 0.7, 0]}]},
    "one rate by gearing": INDEBTED | {"debt": [{"rate": [{"equity_ratio": 0.3, "rate": 0.05}]}]},
    "all is taxed": INDEBTED | {"tax_rate": 1},
    "a debt guarantee": INDEBTED | {"revenue": [9, 9, 9], "guaranteed_dscr": 1, "tax_rate": 0.2},
    "yearly tariffs": INDEBTED | {"tariff_inflation": [0.01, 0.02, 0, 0.05], "inflation": 0.02},
    "a cap by year": INDEBTED
    | {"demand_ratio": 1.5, "scheme": {"type": "mrg", "floor": [0.8], "cap": [1.1, 1.2]}},
    "at the cut-off": INDEBTED
    | {"demand_ratio": 0.5, "scheme": {"type": "mrg", "floor": 0.8, "cutoff": 0.5}},
    "no clawback": INDEBTED | {"scheme": {"type": "bto_a", "guarantee_threshold": [70, 50, 70]}},
    "in won": scaled(random_project(1), 1e10),
    "in trillions": scaled(random_project(1), 1e-6),
}


def assert_matches_the_service(project):
    content = model_of(project)
    found = named_values(content)
    assert differences(found, valued("project", project).result) == {}
    assert (found["check_all"], found["check_service"]) == ("OK", "OK")
    assert not has_errors(content)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_project_matches_the_service_row_by_row(seed):
    assert_matches_the_service(random_project(seed))


@pytest.mark.parametrize("name", EDGES)
def test_a_project_at_an_edge_matches_the_service(name):
    assert_matches_the_service(EDGES[name])


@pytest.mark.system
def test_the_largest_project_matches_the_service_within_excels_limits():
    assert_matches_the_service(LARGEST)
    formulas = [
        cell.value for cell in formula_cells(openpyxl.load_workbook(io.BytesIO(model_of(LARGEST, "ko"))))
    ]
    assert max(map(len, formulas)) < 8192


def test_of_two_rates_of_return_the_smaller_is_shown_and_flagged():
    found = named_values(model_of(EDGES["two rates of return"]))  # −100, 230, −132 has the roots 10% and 20%
    assert (found["result_equity_irr"], found["check_one_irr"]) == (pytest.approx(0.1), "Several")


def test_a_stored_result_that_differs_from_todays_is_said_to():
    case = case_of("project", INDEBTED) | {"engine_version": "1.0.0"}
    case["result"]["equity_irr"] += 0.001
    content = model_file(subject_of(case), "en")
    found = named_values(content)
    assert (found["check_service"], found["check_stored"], found["check_all"]) == (
        "OK",
        *["Not as stored"] * 2,
    )
    assert any("Version 1.0.0 valued" in text for text in texts_of(content))


def test_a_service_that_disagrees_turns_the_check_red():
    subject = subject_of(case_of("project", INDEBTED))
    subject.result["llcr"] *= 1.00001
    found = named_values(model_file(subject, "en"))
    assert (found["check_service"], found["check_all"]) == ("FAILED", "FAILED")


def test_every_project_that_the_first_release_stored_has_its_model():
    cases = json.loads(lzma.decompress(RELEASED.read_bytes()))["cases"]
    held = {case["kind"]: case for case in cases if project_in(case)}
    assert {"project", "capital-structure", "fair-return", "tornado"} <= held.keys()
    for case in held.values():
        found = named_values(model_file(subject_of(case), "en"))
        assert differences(found, valued("project", project_in(case)).result) == {}
        assert found["check_service"] == "OK"
        assert ("check_stored" in found) == (case["kind"] == "project")


def test_a_stored_project_that_is_refused_today_is_refused_with_the_reason():
    case = case_of("project", INDEBTED)
    case["input"]["debt"][0]["tenor"] = 9
    with pytest.raises(NoModelError, match=r"debt\.0\.tenor is 9"):
        subject_of(case)


def test_an_appraisal_is_compared_with_its_own_stored_forecast():
    case = case_of("appraisal", example("expressway-appraisal", draws=64))
    found = named_values(model_file(subject_of(case, 1), "en"))
    assert found["check_stored"] == "OK"
    assert found["result_equity_irr"] == pytest.approx(
        case["result"]["alternatives"][1]["forecast"]["equity_irr"]
    )


def formula_cells(book):
    return (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f")


def texts_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {
        cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "s"
    }


@pytest.fixture(scope="module")
def everything():
    """A short project with a row of each sort."""
    loans = [
        {"share": 0.4, "rate": [{"equity_ratio": 0.1, "rate": 0.06}, {"equity_ratio": 0.4, "rate": 0.05}]},
        {"share": 0.4, "rate": 0.05, "repayment": "sculpted"},
        {"share": 0.2, "rate": 0.08, "repayment": "equal_principal", "subordinated": True},
    ]
    scheme = {"type": "bto_a", "terms": {"treasury_yield": 0.03, "covered_share": 0.7}}
    brackets = [{"above": 5, "rate": 0.2}, {"above": 9, "rate": 0.3}]
    more = {"debt": loans, "scheme": scheme, "tax_brackets": brackets, "construction_timing": "middle"}
    return INDEBTED | more | {"construction_cost": [50, 50]}


@pytest.fixture(scope="module")
def book(everything):
    return openpyxl.load_workbook(io.BytesIO(model_of(everything)))


def test_one_formula_runs_along_each_row(book):
    for sheet in book:
        for row in sheet.iter_rows(min_col=5) if sheet.title != "Checks" else ():
            cells = [cell for cell in row if cell.data_type == "f"]
            for cell in cells[1:]:
                assert (
                    Translator(cells[0].value, cells[0].coordinate).translate_formula(cell.coordinate)
                    == cell.value
                )


def test_only_inputs_and_marked_cells_hold_a_typed_number(book):
    fills = {
        (sheet.title, cell.fill.fgColor.rgb)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "n" and cell.value is not None
    }
    yellow, grey, orange = "FFFFF9DB", "FFE7E9EC", "FFFDE3C8"
    assert fills == {("Inputs", yellow), ("Inputs", grey), ("Inputs", orange), ("Checks", orange)}


def test_only_functions_of_every_spreadsheet_are_used(book):
    used = {name for cell in formula_cells(book) for name in re.findall(r"([\w.]+)\(", cell.value)}
    assert used == FUNCTIONS


def test_no_cell_depends_on_itself_by_any_branch(book):
    def read_by(cell):
        for sheet, area in re.findall(
            r"(?:'?([\w ]+)'?!)?(\$?[A-Z]+\$?\d+(?::\$?[A-Z]+\$?\d+)?)\b(?!\()", cell.value
        ):
            yield from ((sheet or cell.parent.title, place) for row in rows_from_range(area) for place in row)

    graph = {(cell.parent.title, cell.coordinate): set(read_by(cell)) for cell in formula_cells(book)}
    order = graphlib.TopologicalSorter(graph).static_order()  # it raises at a cycle
    assert {sheet for sheet, _ in order} == set(book.sheetnames)


def test_every_sheet_is_ready_to_read_and_to_print(book):
    for sheet in book:
        assert (sheet.freeze_panes, sheet.page_setup.orientation) == ("E4", "landscape")
        assert sheet.print_title_rows


def test_the_korean_workbook_has_no_english_words(everything):
    words = {
        word for text in texts_of(model_of(everything, "ko")) for word in re.findall("[A-Za-z]{2,}", text)
    }
    assert words <= {"IRR", "DSCR", "LLCR", "PLCR", "BTO"}


@pytest.mark.parametrize("typed", ["=1+1", "{=A1}", "<r><t>x</t></r>", "http://x.test", "&[File]"])
def test_names_that_users_typed_stay_text(typed):
    content = model_of(INDEBTED | {"name": typed, "unit": typed, "debt": [{"rate": 0.05, "name": typed}]})
    assert {typed, f"Loan 1 · {typed}"} <= texts_of(content)
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        sheets = b"".join(file.read(name) for name in file.namelist() if "worksheets/" in name)
    assert not re.search(rb"<f[^>]*>(1\+1|A1)<|hyperlink|\[File\]", sheets)
