"""Tables as CSV, the workbook, and links."""

import csv
import io
from datetime import UTC, datetime
from urllib.parse import unquote

import openpyxl
import pytest

from tests.support.valuing import example


@pytest.fixture
def highway(stored):
    return stored("risk-sharing", example("highway"))


def rows_of(response):
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_a_table_has_a_bom_field_names_and_blanks_for_nulls(highway, client):
    response = client.get(f"{highway}/tables/years.csv")
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    assert response.content.startswith(b"\xef\xbb\xbfyear,revenue,")
    assert rows_of(response)[1][:5] == ["2025", "199.6", "199.6", "143.7", ""]
    assert rows_of(client.get(f"{highway}/tables/years.csv?lang=ko"))[0][:2] == ["연도", "운영수입"]


def test_outputs_are_one_table_and_each_histogram_another(stored, client):
    path = stored("demand", example("highway-demand", draws=1024))
    outputs = rows_of(client.get(f"{path}/tables/outputs.csv"))
    assert [row[0] for row in outputs] == ["output", "guarantee_value", "clawback_value", "net_value"]
    _, *bars = rows_of(client.get(f"{path}/tables/outputs.net_value.histogram.csv"))
    assert sum(int(count) for _, _, count in bars) == 1024


def test_a_plain_list_is_a_table_and_a_negative_number_stays_a_number(stored, client):
    """−1 + 2.5x − x² is zero at x = 2 and ½, so the rates are −50% and 100%."""
    path = stored("cashflow", {"flows": [-1, 2.5, -1], "rate": 0})
    head, *rates = rows_of(client.get(f"{path}/tables/irrs.csv"))
    assert (head, [float(rate) for (rate,) in rates]) == (["irrs"], pytest.approx([-0.5, 1]))


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", " =1", "＝1"])
def test_text_that_a_spreadsheet_would_run_is_marked_as_text(name, stored, client):
    path = stored("funding-mix", {"sources": [{"name": f"{name};{name}", "amount": 1, "rate": 0.05}]})
    assert rows_of(client.get(f"{path}/tables/sources.csv"))[1][0] == f"'{name};'{name}"


@pytest.mark.parametrize("name", ["year", "net_value", "years.99", "a.b"])
def test_what_is_no_table_is_refused_with_the_names_of_those_that_are(name, highway, client):
    response = client.get(f"{highway}/tables/{name}.csv")
    assert response.status_code == 404
    assert response.json()["detail"].endswith(("Did you mean years?", "Choose from: years."))


def test_a_download_is_named_after_its_case_in_letters_and_digits(stored, client):
    path = stored("risk-sharing", example("highway", name='../도로 "A";\r\nX: \u202e1'))
    plain, own = client.get(f"{path}/workbook.xlsx").headers["content-disposition"].split("; ")[1:]
    assert plain == f'filename="pppval-{path.rpartition("/")[2]}.xlsx"'
    assert unquote(own) == "filename*=UTF-8''도로-A-X-1.xlsx"


def test_a_workbook_holds_formatted_numbers_under_titles(highway, client):
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{highway}/workbook.xlsx?lang=ko").content))
    assert book.sheetnames == ["요약", "입력값", "상세 결과", "연도별 결과", "방법과 출처"]
    inputs = {row[0].value: row for row in book["입력값"].rows}
    assert (inputs["무위험이자율"][1].value, inputs["무위험이자율"][1].number_format) == (0.0152, "#,##0.00%")
    assert [cell.value for cell in inputs[2054][:3]] == [2054, 366.3, 185.2]
    years = list(book["연도별 결과"].values)[3:]
    assert sum(row[-1] for row in years) == pytest.approx(client.get(highway).json()["result"]["net_value"])


def test_a_workbook_holds_the_series_of_every_contract(stored, client):
    request = example("four-guarantees", draws=64)
    response = client.get(stored("portfolio", request) + "/workbook.xlsx")
    rows = list(openpyxl.load_workbook(io.BytesIO(response.content))["Inputs"].values)
    for contract in request["contracts"]:
        for year, revenue in enumerate(contract["revenue"], start=contract["first_year"]):
            assert (year, revenue) in [row[:2] for row in rows]


@pytest.mark.parametrize(("body", "seconds"), [(None, 3600), ({}, 3600), ({"expires_in": 60}, 60)])
def test_a_link_opens_the_report_and_says_when_it_ends(body, seconds, highway, client):
    before = datetime.now(UTC)
    response = client.post(f"{highway}/links", json=body)
    assert response.status_code == 201
    start = datetime.fromisoformat(response.json()["expires_at"]).timestamp() - seconds
    assert before.timestamp() - 1e-3 <= start <= datetime.now(UTC).timestamp()
    assert "112.7" in client.get(response.json()["url"]).text


def test_a_link_starts_at_the_public_url_and_keeps_within_the_limit(highway, client_with):
    client = client_with(public_url="https://portal.example/pppval/", max_link_seconds=10)
    assert (
        client.post(f"{highway}/links").json()["url"].startswith(f"https://portal.example/pppval{highway}/")
    )
    assert "PPPVAL_MAX_LINK_SECONDS" in client.post(f"{highway}/links", json={"expires_in": 11}).text


@pytest.mark.parametrize(
    "body", [{"expires_in": 0}, {"expires_in": "60"}, {"expires_in": 1e30}, {"expires": 1}]
)
def test_a_bad_lifetime_is_refused(body, highway, client):
    response = client.post(f"{highway}/links", json=body)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, f"#/{next(iter(body))}")


def test_a_sheets_name_says_whose_table_it_is(stored, client):
    request = example("termination-world-bank")
    for cause, name in zip(request["causes"], ("Authority", "Force", "Company"), strict=True):
        cause["name"] = name
    response = client.get(stored("termination", request) + "/workbook.xlsx")
    names = openpyxl.load_workbook(io.BytesIO(response.content), read_only=True).sheetnames
    assert [name.split(" · ")[0] for name in names if " · " in name] == ["Authority", "Force", "Company"]
