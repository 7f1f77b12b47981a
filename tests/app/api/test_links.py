import re
from datetime import timedelta
from urllib.parse import parse_qsl, urlsplit

import pytest
from sqlalchemy import event, update

from app.api.app import api_routes
from app.store import tables
from tests.support.valuing import example

READS = [route.path for route in api_routes() if "GET" in route.methods and "{id}" in route.path]


@pytest.fixture
def owner(client_with, key_for):
    key, client = key_for("rail"), client_with()
    client.headers["Authorization"] = f"Bearer {key}"
    return client


@pytest.fixture
def guest(owner, client_with):
    return client_with()


def made(client, kind="risk-sharing", request=None):
    return client.post(f"/v1/valuations/{kind}", json=request or example("highway")).raise_for_status().json()


def linked(client, case, **asked):
    link = client.post(case["url"] + "/links", json=asked).raise_for_status().json()
    return link, dict(parse_qsl(urlsplit(link["url"]).query))


def address(path, case):
    return re.sub(r"\{.*?\}", "years", path.replace("{id}", case["id"]))


def test_no_link_reaches_a_second_case_on_any_route(owner, guest, database):
    """The database is watched, so a route that reads the other case fails even if it shows none of it."""
    other = made(owner, "project", example("expressway"))
    varied = {"vary": [{"path": "equity_ratio", "values": [0.2]}], "outputs": ["project_irr_real"]}
    own = [
        made(owner, "project", {"case": other["id"]}),
        made(owner, "sweep", {"kind": "project", "input": {"case": other["id"]}, **varied}),
    ]
    whole = f'{{"case":"{other["id"]}"}}'
    attempts = [{"from": other["id"]}, {"id": other["id"]}, {"input": whole}, {"project": whole}]
    attempts += [{f"{part}case": other["id"]} for part in ("", "input.", "project.")]
    links, reached = [linked(owner, case)[1] for case in own], []

    @event.listens_for(database.engine, "before_cursor_execute")
    def watch(connection, cursor, statement, parameters, *rest):
        if other["id"] in str(parameters):
            reached.append(statement)

    for case, link in zip(own, links, strict=True):
        for path in READS:
            assert guest.get(address(path, other), params=link).status_code == 403, path
            # A document is slow to draw, and takes no what-if.
            for attempt in attempts if path.endswith(("/value", "/differences")) else attempts[:1]:
                reply = guest.get(address(path, case), params=link | {"field": "input.name"} | attempt)
                assert reply.status_code < 500
                assert not reached, (path, attempt)
    assert owner.get(own[0]["url"] + "/differences", params={"from": other["id"]}).status_code == 200
    assert reached


@pytest.mark.parametrize("scope", [None, "report"])
def test_a_link_opens_what_its_scope_allows_and_never_the_record(owner, guest, scope):
    case = made(owner, "project", example("expressway"))
    _, link = linked(owner, case, scope=scope)
    query = link | {"field": "project_irr_real"}
    statuses = {
        path.removeprefix("/v1/cases/{id}"): guest.get(
            address(path, case), params=query | ({"from": case["id"]} if "differences" in path else {})
        ).status_code
        for path in READS
    }
    refused = {path for path, status in statuses.items() if status == 403}
    assert statuses["/report"] == statuses["/report.docx"] == 200
    if scope:
        assert statuses.keys() - refused == {"/report", "/report.docx"}
    else:
        assert refused == {"/events", "/links", "/differences"}
        assert statuses[""] == statuses["/value"] == statuses["/workbook.xlsx"] == 200


@pytest.mark.database
def test_links_are_listed_without_their_tokens_and_ended_one_by_one(owner, guest):
    case, other = made(owner), made(owner)
    (first, first_token), (second, second_token) = linked(owner, case), linked(owner, case, scope="report")
    listing = owner.get(case["url"] + "/links")
    assert listing.json()["items"] == [
        {n: v for n, v in link.items() if n != "url"} for link in (first, second)
    ]
    assert first_token["link"] not in listing.text + owner.get(case["url"] + "/events").text
    assert guest.get(case["url"], params={"link": first["id"]}).status_code == 401

    assert owner.delete(f"{other['url']}/links/{first['id']}").status_code == 404
    assert [owner.delete(f"{case['url']}/links/{first['id']}").status_code for _ in range(2)] == [204, 404]
    assert [link["id"] for link in owner.get(case["url"] + "/links").json()["items"]] == [second["id"]]
    assert guest.get(case["url"], params=first_token).status_code == 401
    assert guest.get(case["url"] + "/report", params=second_token).status_code == 200


def test_an_ended_link_is_a_plain_page_in_the_browsers_language(owner, guest, database, parsed):
    case = made(owner)
    link, token = linked(owner, case)
    with database.write() as connection:
        connection.execute(update(tables.links).values(expires_at=tables.now() - timedelta(seconds=1)))
    browser = {"Accept": "text/html,*/*;q=0.8", "Accept-Language": "ko-KR,ko;q=0.9"}
    reply = guest.get(link["url"], headers=browser)
    assert (reply.status_code, reply.headers["content-type"]) == (401, "text/html; charset=utf-8")
    assert "새 링크를 요청하십시오" in parsed(reply.text).text
    assert token["link"] not in reply.text
    assert "Ask for a new one" in guest.get(link["url"] + "&lang=en", headers=browser).text
    assert guest.get(link["url"]).json()["code"] == "link_ended"
    assert owner.get(case["url"] + "/links").json() == {"items": []}


@pytest.mark.parametrize("route", ["", "/value"])
def test_a_java_program_with_an_ended_link_gets_json_as_it_did_from_1_0_0(owner, guest, route):
    java = {"Accept": "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"}
    reply = guest.get(made(owner)["url"] + route, params={"link": "ended"}, headers=java)
    assert reply.json()["code"] == "link_ended"


def test_an_error_page_shows_a_callers_text_as_text(owner, guest, parsed):
    case = made(owner)
    url = case["url"] + "/tables/<b>.csv"
    page = parsed(guest.get(url, params=linked(owner, case)[1], headers={"Accept": "text/html"}).text)
    assert "<b>" in page.text
    assert not page.all("b")
