"""Every example's report, tables and workbook open, and a user's text is only text in each."""

import csv
import io
import re
import zipfile

import openpyxl
import pytest

from app.catalog import examples, kinds
from app.reports.content.document import Document
from app.reports.content.sentences import choices_in
from app.schema.declaring.report import Chart
from app.schema.fields.paths import value_at
from app.schema.words.codes import CODES
from tests.support.valuing import example

NAME, UNIT, FACTOR = '=1+1 <b>"A"</b> $x$ {0}', "@<i>$\\frac$ {원}", "-<u>$y^$</u>"


def tables_in(value, path=""):
    for name, part in value.items():
        if isinstance(part, dict):
            yield from tables_in(part, f"{path}{name}.")
        elif isinstance(part, list) and part and isinstance(part[0], dict):
            yield f"{path}{name}", part


def rows_of(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def cells_of(response):
    assert response.status_code == 200, response.text
    parts = zipfile.ZipFile(io.BytesIO(response.content))
    sheets = [parts.read(name) for name in parts.namelist() if "worksheets/" in name]
    assert not any(re.search(rb"<f[\s>/]|<hyperlink", sheet) for sheet in sheets)
    book = openpyxl.load_workbook(io.BytesIO(response.content), read_only=True)
    return {value for sheet in book for row in sheet.values for value in row}


@pytest.mark.parametrize("name", examples())
def test_an_example_reads_as_a_page_as_tables_and_as_a_workbook(name, stored, client, report):
    kind, request = examples()[name].kind, example(name) | {"name": NAME}
    if "unit" not in str({key: part for key, part in request.items() if key != "unit"}):
        request["unit"] = UNIT
    if "draws" in kind.request.model_fields:
        request["draws"] = 64
    path = stored(kind.name, request)
    case = client.get(path).json()
    declared = kind.report(case["input"], case["result"])

    first = next(one.name for one in examples().values() if one.kind is kind)
    for lang in ("en", "ko") if name == first else ("ko",):
        page = report(path, lang)
        assert page.all("h1")[0].text == page.all("title")[0].text == NAME
        assert page.by_id("answer").text == Document(case, lang).headline
        assert len(page.all("svg", role="img")) == len(declared.charts) + sum(
            isinstance(part, Chart) for section in declared.sections for part in section.parts
        )
        assert not page.all("b") + page.all("i") + page.all("script")
        ids = [node.attributes["id"] for node in page.all() if "id" in node.attributes]
        assert len(ids) == len(set(ids))

    for table, rows in tables_in(case["result"]):
        read = rows_of(client.get(f"{path}/tables/{table}.csv"))
        assert len(read) == len(rows)
        for column, text in read[-1].items():
            if isinstance(value := rows[-1].get(column), float):
                assert float(text) == value

    cells = cells_of(client.get(f"{path}/workbook.xlsx?lang=ko"))
    assert {NAME, Document(case, "ko").headline} <= cells
    figures = [value_at(case["result"], figure) for figure in declared.figures if isinstance(figure, str)]
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    assert all(pytest.approx(figure, rel=1e-14) in numbers for figure in figures if isinstance(figure, float))


def test_a_unit_is_shown_as_typed_in_a_chart(stored, report):
    page = report(stored("risk-sharing", example("highway", unit=UNIT)))
    assert f"Amount ({UNIT})" in [text.text for text in page.all("text")]


def test_a_series_named_by_the_user_is_text_everywhere(stored, client, report):
    request = example("three-factors")
    request["factors"][FACTOR] = request["factors"].pop("smb")
    path = stored("factor-regression", request)
    page = report(path)
    assert not page.all("u")
    for tag in ("text", "li", "th", "td"):
        assert FACTOR in [node.text for node in page.all(tag)], tag
    assert f"'{FACTOR}" in [row["item"] for row in rows_of(client.get(f"{path}/tables/betas.csv"))]
    assert FACTOR in cells_of(client.get(f"{path}/workbook.xlsx"))


@pytest.mark.parametrize("names", [("formula", "histogram", "undefined"), ("revenue", "first_year", "0")])
def test_a_series_may_have_the_name_of_a_field(names, stored, client, report):
    request = example("three-factors")
    request["factors"] = dict(zip(names, request["factors"].values(), strict=True))
    path = stored("factor-regression", request)
    assert set(names) <= report(path).by_id("results").facts.keys()
    assert set(names) <= cells_of(client.get(f"{path}/workbook.xlsx"))


@pytest.mark.parametrize("name", ["{=1+1}", "https://example.org", "<r><t>x</r>", "+1", "\t=1"])
def test_a_name_is_neither_formula_nor_link_nor_markup_in_a_workbook(name, stored, client):
    path = stored("risk-sharing", example("highway", name=name, reference=name, unit=name))
    cells = cells_of(client.get(f"{path}/workbook.xlsx"))
    assert name.strip() in {cell.strip() for cell in cells if isinstance(cell, str)}


@pytest.mark.parametrize("name", kinds())
def test_every_code_that_a_field_takes_has_words(name):
    for model in (kinds()[name].request, kinds()[name].result):
        assert choices_in(model) <= CODES.keys()
