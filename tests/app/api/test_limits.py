from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from tests.support.valuing import example

CASHFLOW, DEMAND = "/v1/valuations/cashflow", "/v1/simulations/demand"


@pytest.mark.database
def test_too_many_jobs_are_refused_even_when_they_come_at_once(client_with):
    client = client_with(max_unfinished_jobs=3)
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: client.post(DEMAND, json=example("highway-demand")), range(8)))
    replies.sort(key=lambda reply: reply.status_code)
    assert [reply.status_code for reply in replies] == [202] * 3 + [429] * 5
    assert "PPPVAL_MAX_UNFINISHED_JOBS" in replies[-1].text
    assert int(replies[-1].headers["retry-after"]) > 0
    client.post(replies[0].json()["url"] + "/cancel")
    assert client.post(DEMAND, json=example("highway-demand")).status_code == 202


def test_too_many_requests_are_refused_but_health_is_not(client_with, monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("app.api.limits.time", clock)
    client = client_with(max_requests_per_minute=3)
    replies = [client.get("/v1/cases") for _ in range(4)]
    assert [reply.status_code for reply in replies] == [200, 200, 200, 429]
    assert "PPPVAL_MAX_REQUESTS_PER_MINUTE" in replies[-1].text
    assert replies[-1].headers["retry-after"] == "20"
    assert client.get("/healthz").status_code == 200
    clock.now = 20.0
    assert [client.get("/v1/cases").status_code for _ in range(2)] == [200, 429]


@pytest.mark.database
def test_malformed_bodies_are_refused_and_nothing_is_stored(client):
    fields = [
        '"flows":[NaN]',
        '"flows":[Infinity]',
        '"flows":[1e308]',
        '"flows":[1e999]',
        '"flows":[]',
        '"flows":[true]',
    ]
    fields += [
        f'"flows":[1],{more}'
        for more in (r'"name":"\u0000"', r'"unit":"\ud800"', r'"\ud800\u0000":1', '"rate":0')
    ]
    bodies = [f'{{"rate":0.05,{field}}}'.encode() for field in (*fields, f'"flows":[{"9" * 5000}]')]
    for body in [*bodies, b"", b"[]", b"null", b"{", b"\xff\xfe\xfd", '{"name":"도로"}'.encode("cp949")]:
        for headers in ({}, {"Idempotency-Key": "k"}):
            reply = client.post(CASHFLOW, content=body, headers=headers)
            assert reply.status_code == 422, body
            assert reply.json()["errors"][0]["pointer"].startswith("#")
    assert client.get("/v1/cases/%00").status_code == client.delete("/v1/cases/%ED%A0%80").status_code == 404
    assert client.get("/v1/cases").json()["items"] == []
