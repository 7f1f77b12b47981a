import re
import time
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from app.api.app import api_routes
from app.store import cases, keys
from app.store import tables as table
from tests.support.valuing import example

VALUE = "/v1/valuations/risk-sharing"
# Written out here, so that opening a route takes a change to this test too.
OPEN = re.compile(r"/|/healthz|/readyz|/docs|/openapi(-client)?\.json|/favicon\.ico|/static/.*")
ROUTES = [(method, route.path) for route in api_routes() for method in route.methods]
CLOSED = [(method, path) for method, path in ROUTES if not OPEN.fullmatch(path)]
OF_A_CASE = [(method, path) for method, path in CLOSED if "{id}" in path]


def filled(path, case_id="none"):
    return re.sub(r"\{.*?\}", "years", path.replace("{id}", case_id))


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def test_once_a_key_exists_every_route_needs_one(client_with, key_for):
    read_only, client = key_for("rail", read_only=True), client_with()
    served = {route.path for route in client.app.routes if not OPEN.fullmatch(route.path)}
    assert served == {path for _, path in CLOSED}
    for method, path in CLOSED:
        for headers in ({}, bearer("pppval_wrong"), {"Authorization": "Basic eDp5"}):
            reply = client.request(method, filled(path), headers=headers)
            assert (reply.status_code, reply.headers["www-authenticate"]) == (401, "Bearer"), path
        if method == "GET":
            assert client.head(filled(path)).status_code == 401
        else:
            assert client.request(method, filled(path), headers=bearer(read_only)).status_code == 403, path
    assert [client.get(path).status_code for path in ("/healthz", "/readyz", "/docs")] == [200] * 3


@pytest.mark.database
def test_another_owners_case_is_not_found_on_any_route(client_with, key_for):
    mine, theirs, client = bearer(key_for("rail")), bearer(key_for("roads")), client_with()
    once = {"Idempotency-Key": "shared"}
    case = client.post(VALUE, json=example("highway"), headers=mine | once).json()
    project = client.post("/v1/valuations/project", json=example("expressway"), headers=mine).json()
    for method, path in OF_A_CASE:
        query = "?field=guarantee_value&volatility=0.3" if path.endswith("/value") else ""
        query = f"?from={case['id']}" if path.endswith("/differences") else query
        url = filled(path, (project if path.endswith("/model.xlsx") else case)["id"]) + query
        assert client.request(method, url, headers=theirs).status_code == 404, path
        if method == "GET":
            assert client.get(url, headers=mine).status_code == 200, path
    assert client.get("/v1/cases", headers=theirs).json()["items"] == []
    assert client.post(VALUE, json=example("highway"), headers=theirs | once).json()["id"] != case["id"]

    portfolio = {"contracts": [{"case": case["id"], "demand": {}}], "correlation": 0, "discount_rate": 0}
    statuses = [
        client.post("/v1/simulations/portfolio", json=portfolio, headers=who).status_code
        for who in (theirs, mine)
    ]
    assert statuses == [422, 202]


def test_only_a_read_only_key_may_travel_in_a_url(client_with, key_for):
    writer, reader, client = key_for("rail"), key_for("rail", read_only=True), client_with()
    url = client.post(VALUE, json=example("highway"), headers=bearer(writer)).json()["url"]
    assert [client.get(url, params={"key": key}).status_code for key in (reader, writer)] == [200, 403]


@pytest.mark.database
def test_a_link_reads_one_case_until_it_expires_or_its_key_is_revoked(client_with, key_for, database):
    key, client = key_for("rail"), client_with()
    case, other = (client.post(VALUE, json=example("highway"), headers=bearer(key)).json() for _ in range(2))

    def new_link():
        return {
            "link": client.post(case["url"] + "/links", headers=bearer(key))
            .json()["url"]
            .split("link=")[1][:64]
        }

    link = new_link()
    assert client.get(case["url"] + "/report", params=link).status_code == 200
    for method, path in CLOSED:
        if "{id}" in path and method != "GET":
            assert client.request(method, filled(path, case["id"]), params=link).status_code == 403, path
        assert client.request(method, filled(path, other["id"]), params=link).status_code == 403, path
    with database.write() as connection:
        connection.execute(update(table.links).values(expires_at=table.now() - timedelta(seconds=1)))
    assert client.get(case["url"], params=link).status_code == 401

    link = new_link()
    with database.write() as connection:
        keys.revoke(connection, key)
    assert client.get(case["url"], params=link).status_code == 401


@pytest.mark.database
def test_keys_take_effect_on_a_running_service_and_adopt_earlier_cases(client, key_for, database):
    url = client.post(VALUE, json=example("highway")).json()["url"]
    key = key_for("rail")
    time.sleep(1)  # the keys are kept no longer
    assert client.get(url).status_code == 401
    assert client.get(url, headers=bearer(key)).status_code == 404
    with database.write() as connection:
        assert cases.adopt(connection, "rail") == 1
        assert key[-64:] not in str(connection.execute(select(table.keys)).all())
    assert client.get(url, headers=bearer(key)).status_code == 200
    assert [item["url"] for item in client.get("/v1/cases?q=a", headers=bearer(key)).json()["items"]] == [url]
    with database.write() as connection:
        keys.revoke(connection, key)
    time.sleep(1)
    assert client.get(url, headers=bearer(key)).status_code == 401
    assert client.get("/v1/cases").status_code == 401  # revoking the last key does not open the service


@pytest.mark.parametrize(
    ("address", "headers", "status"),
    [
        ("127.0.0.1", {"Host": "localhost:8000"}, 200),
        ("::1", {"Host": "[::1]:8000"}, 200),
        ("::ffff:127.0.0.1", {}, 200),
        ("192.0.2.7", {}, 401),
        ("127.0.0.1", {"Host": "other.example"}, 401),
        ("127.0.0.1", {"Host": "127.0.0.1.other.example"}, 401),
        ("127.0.0.1", {"X-Forwarded-For": "127.0.0.1"}, 401),
        ("127.0.0.1", {"Forwarded": "for=192.0.2.7"}, 401),
    ],
)
def test_with_no_key_only_loopback_is_served(client_with, address, headers, status):
    reply = client_with(address).get("/v1/cases", headers=headers)
    assert reply.status_code == status
    assert ("pppval keys create" in reply.text) == (status == 401)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://127.0.0.1:8000"}, 201),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:9999"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_with_no_key_a_page_from_another_site_cannot_post(client, headers, status):
    assert client.post(VALUE, json=example("highway"), headers=headers).status_code == status


def test_cors_and_framing_are_off_until_the_portal_is_named(client_with):
    portal = {
        "Origin": "https://portal.example",
        "Access-Control-Request-Method": "PATCH",
        "Access-Control-Request-Headers": "x-author",
    }
    closed, opened = client_with(), client_with(portal_origins="https://portal.example/")
    assert "access-control-allow-origin" not in closed.options(VALUE, headers=portal).headers
    assert "frame-ancestors 'none'" in closed.get("/docs").headers["content-security-policy"]
    allowed = opened.options(VALUE, headers=portal)
    assert (allowed.status_code, allowed.headers["access-control-allow-origin"]) == (200, portal["Origin"])
    assert "frame-ancestors https://portal.example" in opened.get("/docs").headers["content-security-policy"]
    stranger = opened.options(VALUE, headers=portal | {"Origin": "https://other.example"})
    assert "access-control-allow-origin" not in stranger.headers
