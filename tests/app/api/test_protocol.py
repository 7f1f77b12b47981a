"""What holds on every route: problem details, HEAD and OPTIONS, request ids, logs, metrics and the docs."""

import json
import logging
import re

import pytest

from app import logs
from app.cases import Cases
from tests.support.valuing import example


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [("GET", "/v1/nothing", 404), ("PUT", "/v1/cases", 405), ("POST", "/v1/valuations/cashflow", 422)],
)
def test_every_error_is_a_problem(client, method, path, status):
    reply = client.request(method, path)
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
    assert {"type", "title", "detail"} <= reply.json().keys()
    assert reply.json()["status"] == status


def test_a_misspelt_kind_gets_the_right_route(client):
    for path in ("/v1/valuations/risk_sharing", "/v1/simulations/risk-sharing"):
        reply = client.post(path, json={})
        assert reply.status_code == 404
        assert "risk-sharing" in reply.json()["detail"]


def test_head_and_options_are_answered(client):
    assert client.head("/v1/examples").status_code == 200
    assert client.options("/v1/cases/any").headers["allow"] == "DELETE, GET, HEAD, OPTIONS, PATCH"


def test_every_listed_example_is_taken_by_its_route(client):
    items = client.get("/v1/examples").json()["items"]
    assert items[0]["name"] == "highway"
    for item in items:
        reply = client.post(item["route"], content=client.get(item["url"]).content)
        assert reply.status_code == (201 if "/valuations/" in item["route"] else 202), item["name"]


def test_the_docs_load_nothing_from_another_host_and_each_route_has_an_example(client):
    page = client.get("/docs").text
    for address in re.findall(r'(?:src|href)="([^"]+)"', page):
        assert "//" not in address
        assert client.get("/" + address.lstrip("./")).status_code == 200
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        for operation in operations.values():
            assert "application/problem+json" in operation["responses"]["422"]["content"]
            for parameter in operation.get("parameters", []):
                shown = {"example", "examples", "default"} & {*parameter, *parameter["schema"]}
                assert shown or not parameter.get("required"), (path, parameter["name"])


def test_a_failure_is_logged_under_the_request_id_without_its_text(client, monkeypatch, capsys):
    def fail(*arguments):
        raise RuntimeError("a confidential" + " figure")

    monkeypatch.setattr(Cases, "keep", fail)
    monkeypatch.setattr(logging.root, "handlers", [])
    logs.configure_logs("info")
    reply = client.post(
        "/v1/valuations/risk-sharing?note=confidential",
        json=example("highway", name="confidential"),
        headers={"X-Request-Id": "portal-17"},
    )
    written = capsys.readouterr().err
    assert (reply.status_code, reply.headers["x-request-id"]) == (500, "portal-17")
    assert "confidential" not in reply.text + written
    failure, request = map(json.loads, written.splitlines())
    assert (failure["request_id"], failure["exception"]) == ("portal-17", "RuntimeError")
    assert (request["request_id"], request["route"], request["status"]) == (
        "portal-17",
        "/v1/valuations/risk-sharing",
        500,
    )


def test_metrics_count_requests_by_route_and_jobs(client):
    case = client.post("/v1/simulations/demand", json=example("highway-demand")).json()
    client.get(case["url"])
    text = client.get("/metrics").text
    assert 'pppval_requests_total{method="GET",route="/v1/cases/{id}",status="200"} 1.0' in text
    assert "pppval_unfinished_jobs 1.0" in text
