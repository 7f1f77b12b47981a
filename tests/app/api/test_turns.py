"""Who waits for whom. Work is held by events, so nothing here depends on speed."""

import dataclasses
import gc
import json
import socket
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from types import SimpleNamespace

import pytest

from app.api.turns import LONG_EFFORT, Turns, _Running
from app.schema.declaring.checkpoints import checkpoint
from app.schema.declaring.kind import Kind
from app.store import keys
from tests.support.large import heavy_sweep
from tests.support.processes import PATIENCE, wait_until
from tests.support.valuing import example

VALUE, SWEEP = "/v1/valuations/risk-sharing", "/v1/valuations/sweep"


@pytest.fixture
def owners(database):
    with database.write() as connection:
        made = {owner: keys.create(connection, owner, read_only=False) for owner in ("road", "rail")}
    return {owner: {"Authorization": f"Bearer {key}"} for owner, key in made.items()}


class Held:
    """Makes each risk-sharing valuation long, and holds any of volatility 0.99 until it is let go."""

    def __init__(self, monkeypatch):
        self.started, self.let_go, run, admit = [], threading.Event(), Kind.run, Kind.admit

        def held(kind, parsed):
            if parsed.request.volatility == 0.99:
                self.started.append(parsed)
                while not self.let_go.wait(0.01):
                    checkpoint()
            return run(kind, parsed)

        def long(*given, **options):
            return dataclasses.replace(admit(*given, **options), effort=LONG_EFFORT)

        monkeypatch.setattr(Kind, "run", held)
        monkeypatch.setattr(Kind, "admit", long)


@pytest.mark.parametrize("by_link", [False, True])
def test_one_party_s_backlog_holds_up_nobody_else_nor_its_own_reports(client, owners, monkeypatch, by_link):
    held, road, rail = Held(monkeypatch), owners["road"], owners["rail"]
    url = client.post(VALUE, json=example("highway"), headers=road).json()["url"]
    link = client.post(f"{url}/links", headers=road).json()["url"].partition("?")[2]

    def ask_much():
        if by_link:
            return client.get(f"{url}/value?{link}&field=warnings&volatility=0.99")
        return client.post(VALUE, json=example("highway", volatility=0.99), headers=road)

    with ThreadPoolExecutor(9) as pool:
        backlog = [pool.submit(ask_much) for _ in range(8)]

        def others_ask():
            made = client.post(VALUE, json=example("highway"), headers=rail).json()["url"]
            replies = [client.get(f"{made}/report", headers=rail), client.get(f"{url}/report", headers=road)]
            replies += [client.post(VALUE, json=example("highway"), headers=road)] if by_link else []
            return all(reply.is_success for reply in replies)

        try:
            wait_until(lambda: held.started)
            assert pool.submit(others_ask).result(PATIENCE)
            assert len(held.started) == 1
        finally:
            held.let_go.set()
    assert all(asked.result().is_success for asked in backlog)


def test_long_work_gives_way_to_new_work_but_always_gets_on(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr("app.api.turns.time", clock)
    turns = Turns()

    def pause_after(seconds):
        clock.sleep(seconds)
        before = clock.now
        checkpoint()
        return clock.now - before

    def long_work():
        alone, own = pause_after(10), copy_context()
        beside_new_work = turns._perform(_Running(), lambda: own.run(pause_after, 0.1))
        return alone, beside_new_work

    assert turns._perform(_Running(), long_work) == pytest.approx((0, 0.9), abs=0.03)


def test_links_do_not_use_up_their_owner_s_requests(client_with, owners, monkeypatch):
    monkeypatch.setattr("app.api.limits.time", SimpleNamespace(monotonic=lambda: 0.0))
    client = client_with(max_requests_per_minute=3)
    url = client.post(VALUE, json=example("highway"), headers=owners["road"]).json()["url"]
    link = client.post(f"{url}/links", headers=owners["road"]).json()["url"].replace("/report", "")
    assert [client.get(link).status_code for _ in range(4)] == [200, 200, 200, 429]
    assert client.get(url, headers=owners["road"]).status_code == 200


def test_work_stops_when_its_caller_goes_whether_running_or_waiting(deployment):
    server = deployment.serve(workers=0, max_valuation_work=10**13)
    body = json.dumps(heavy_sweep(100_000)).encode()  # ten minutes of work
    head = f"POST {SWEEP} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {len(body)}\r\n\r\n".encode()
    address, spent = ("127.0.0.1", server.client.base_url.port), server.cpu_times().user
    with socket.create_connection(address) as first, socket.create_connection(address) as second:
        first.sendall(head + body), second.sendall(head + body)
        wait_until(lambda: server.cpu_times().user > spent + 2)
    wait_until(lambda: deployment.log.read_text().count('"status": 499') == 2)
    assert server.client.get("/v1/cases").json()["items"] == []
    assert '"level": "error"' not in deployment.log.read_text()


def test_refused_input_is_freed_without_waiting_for_the_garbage_collector(client, monkeypatch):
    read, parse = [], Kind.parse

    def watched(kind, data, limits=None):
        parsed = parse(kind, data, limits)
        read.append(weakref.ref(parsed.request))
        return parsed

    monkeypatch.setattr(Kind, "parse", watched)
    gc.disable()
    try:
        assert "PPPVAL_MAX_VALUATION_WORK" in client.post(SWEEP, json=heavy_sweep(5_000)).json()["detail"]
        assert read
        wait_until(lambda: not any(request() for request in read), seconds=20)
    finally:
        gc.enable()
