"""A report on what differs from an earlier case, and what its heading says of the record."""

import io

import docx
import pytest

from app.reports.content.changes import changes_part
from app.reports.content.document import Document
from app.store import keys
from tests.support.documents import case_of
from tests.support.valuing import example

FLOWS = {"unit": "억원", "flows": [-100, 110], "rate": 0.1}


def id_of(path):
    return path.rpartition("/")[2]


def tables(kind, before, after, language="en"):
    part = changes_part(Document(case_of(kind, after), language), Document(case_of(kind, before), language))
    return [
        {row[0]: row[1:] for row in block.rows} if hasattr(block, "rows") else block
        for block in part.blocks[1:]
    ]


def test_the_page_and_the_word_file_give_each_difference_by_title(stored, client, parsed):
    """110/1.1 − 100 is 0, and 110/1 − 100 is 10."""
    earlier, path = stored("cashflow", FLOWS), stored("cashflow", FLOWS | {"rate": 0})
    query = {"from": id_of(earlier), "lang": "ko"}
    expected = [["할인율", "10%", "0%", "−10%p"], ["순현재가치", "0억원", "10억원", "+10억원"]]
    for brief in (False, True):
        page = parsed(client.get(f"{path}/report", params=query | {"brief": brief}).text)
        file = docx.Document(
            io.BytesIO(client.get(f"{path}/report.docx", params=query | {"brief": brief}).content)
        )
        in_word = [[cell.text for cell in row.cells] for table in file.tables for row in table.rows]
        assert all(row in page.by_id("differences").rows and row in in_word for row in expected)
        assert "내부수익률" not in [row[0] for row in page.by_id("differences").rows]
        assert f"from={id_of(earlier)}" in page.all("a")[1].attributes["href"]


def test_a_case_does_not_differ_from_itself():
    assert [block.text for block in tables("cashflow", FLOWS, FLOWS | {"name": "Renamed"})] == [
        "The inputs are the same.",
        "The results are the same.",
    ]


def test_a_series_is_one_row_and_a_part_that_one_side_lacks_shows_its_values():
    before = example("road")
    after = before | {
        "revenue": [2000] * 30,
        "scheme": {"type": "mrg", "floor": 0.8},
        "debt": [{"rate": 0.05}],
    }
    inputs = tables("project", before, after)[0]
    assert inputs["Revenue"][1:] == ("2,000 … 2,000", "30 differ")
    assert ("–", "80%", "") in inputs.values()
    assert ("6.25%", "–", "") in inputs.values()


def test_amounts_in_different_units_are_not_subtracted():
    results = tables("cashflow", FLOWS | {"rate": 0}, {"unit": "원", "flows": [-100, 120], "rate": 0})[1]
    assert results["Net present value"] == ("10 억원", "20 원", "")


@pytest.fixture
def bearer(database):
    with database.write() as connection:
        return {"Authorization": f"Bearer {keys.create(connection, 'portal', read_only=False)}"}


@pytest.mark.parametrize("route", ["report", "report.docx"])
def test_a_link_never_reaches_a_second_case(route, client, bearer):
    first, second = (
        client.post("/v1/valuations/cashflow", json=FLOWS, headers=bearer).json() for _ in range(2)
    )
    linked = client.post(f"{second['url']}/links", headers=bearer).json()["url"].replace("report", route)
    assert client.get(linked).status_code == 200
    assert [client.get(f"{linked}&from={other}").status_code for other in (first["id"], "none")] == [403, 403]
    assert client.get(f"{second['url']}/{route}?from={first['id']}", headers=bearer).status_code == 200


def test_a_link_to_the_report_alone_offers_only_what_it_opens(client, bearer, parsed):
    request = {"flows": [-500] + [1] * 200, "rate": 0.001}
    url = client.post("/v1/valuations/cashflow", json=request, headers=bearer).json()["url"]
    page = parsed(
        client.get(client.post(f"{url}/links", json={"scope": "report"}, headers=bearer).json()["url"]).text
    )
    assert [client.get(f"{url}/{link.attributes['href']}").status_code for link in page.all("a")] == [200] * 3


def test_the_heading_has_the_author_the_lock_the_sources_and_todays_name(client, report):
    source = client.post("/v1/valuations/cashflow", json=FLOWS).json()["id"]
    request, author = FLOWS | {"name": "Old", "based_on": [source]}, {"X-Author": "%EA%B9%80%3Cb%3E"}
    path = "/v1/cases/" + client.post("/v1/valuations/cashflow", json=request, headers=author).json()["id"]
    assert report(path).all("header")[0].facts.keys() == {"Author", "Unit", "Date", "Built from"}
    client.patch(path, json={"name": "New"})
    locked_at = client.post(f"{path}/lock").json()["locked_at"]
    (header,) = report(path).all("header")
    assert header.all("h1")[0].text == "New"
    assert (header.facts["Author"], header.facts["Built from"]) == ("김<b>", source)
    assert header.facts["Locked as submitted"] == f"{locked_at[:10]} {locked_at[11:16]} UTC"


def test_each_alternative_of_an_appraisal_has_its_cost_among_the_differences():
    before = example("expressway-appraisal", draws=64)
    results = tables(
        "appraisal", before, example("expressway-appraisal", draws=64, project__subsidy_ratio=0.3)
    )[1]
    costs = [title for title in results if title.endswith("Government's cost · Mean")]
    assert [title.split(" · ")[-4] for title in costs] == [
        "Proposal",
        "BTO-a",
        "BTO-rs",
        "MRG 80%",
        "BTO+BTL",
    ]
