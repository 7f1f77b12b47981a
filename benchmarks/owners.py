"""What one owner can do to another: with jobs, heavy valuations, links, oversized input and large cases."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import httpx
import psutil

from benchmarks.jobs import highway, portfolio, simulated
from benchmarks.timing import Row, Timed, deployed, peak_megabytes, timed
from tests.support.large import REGRESSION, heavy_sweep, oversized, regression, widest_sweep
from tests.support.processes import finished, wait_until
from tests.support.valuing import example

SWEEP = "/v1/valuations/sweep"


@contextmanager
def _two_owners() -> Iterator[tuple[psutil.Popen, httpx.Client, httpx.Client]]:
    with deployed() as deployment:
        keys = [deployment.run("keys", "create", owner).stdout.strip() for owner in ("road", "rail")]
        server = deployment.serve()
        wait_until(lambda: "worker started" in deployment.log.read_text())
        busy, other = (
            httpx.Client(
                base_url=server.url, headers={"Authorization": f"Bearer {key}"}, timeout=300, trust_env=False
            )
            for key in keys
        )
        yield server, busy, other


@contextmanager
def _repeating(call: Callable[[], httpx.Response], threads: int) -> Iterator[None]:
    stop = threading.Event()

    def repeat() -> None:
        while not stop.is_set():
            call().raise_for_status()

    with ThreadPoolExecutor(threads) as pool:
        running = [pool.submit(repeat) for _ in range(threads)]
        time.sleep(1)
        try:
            yield
        finally:
            stop.set()
    for thread in running:
        thread.result()


def _slowest(work: Callable[[], Any]) -> Timed:
    return max((timed(work) for _ in range(5)), key=lambda lap: lap.seconds)


def owners() -> Iterator[Row]:
    with _two_owners() as (_, busy, other):
        url = other.post("/v1/valuations/risk-sharing", json=example("highway")).json()["url"]
        asks = [
            ("report", lambda: other.get(f"{url}/report").raise_for_status().text, 2),
            ("small job", lambda: simulated(other, example("highway-demand")), 4),
        ]
        alone = [[timed(ask) for _ in range(2)][-1] for _, ask, _ in asks]

        def rows(load: str) -> Iterator[Row]:
            for (name, ask, most), idle in zip(asks, alone, strict=True):
                slowest = _slowest(ask)
                assert slowest.answer == idle.answer
                work = f"Another owner's {name} beside {load}, the slowest of five"
                yield Row(work, str(slowest), f"{idle} alone", slowest.seconds, "{:.2g} s", most=most)

        sweep = heavy_sweep(500)
        with _repeating(lambda: busy.post(SWEEP, json=sweep), 4):
            yield from rows("four heavy sweeps")

        link = busy.post(busy.post(SWEEP, json=sweep).json()["url"] + "/links").json()["url"]
        what_if = link.replace("/report", "/value") + "&field=rows.0.outputs.value&input.volatility=0.3"
        with _repeating(lambda: httpx.get(what_if, timeout=300, trust_env=False), 4):
            yield from rows("four what-ifs of that sweep, by a link")

        large = [("demand", highway(100_000_000)), ("portfolio", portfolio(1000) | {"draws": 500_000})]
        jobs = [busy.post(f"/v1/simulations/{kind}", json=job).raise_for_status() for kind, job in large * 15]
        yield from rows("30 large jobs")
        assert not any(busy.get(job.json()["url"]).json()["finished_at"] for job in jobs)


def abandoned() -> Iterator[Row]:
    with _two_owners() as (server, busy, _):

        def spent(work: Callable[[], Any]) -> float:
            before = sum(server.cpu_times()[:2])
            work()
            return float(sum(server.cpu_times()[:2]) - before)

        def give_up(_: int) -> None:
            with suppress(httpx.ReadTimeout):
                busy.post(SWEEP, json=heavy_sweep(500), timeout=0.3)

        whole = 4 * spent(lambda: busy.post(SWEEP, json=heavy_sweep(500)).raise_for_status())
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(give_up, range(4)))
        after = spent(lambda: time.sleep(5))
        assert len(busy.get("/v1/cases").json()["items"]) == 1
    work = "Processor time spent on four heavy sweeps after their callers have gone"
    yield Row(work, f"{after:.2f} s", f"{whole:.2g} s to finish them", after, "{:.2g} s", most=0.5)


def refusals() -> Iterator[Row]:
    laps = []
    with _two_owners() as (_, busy, _):
        for setting, route, body in oversized():
            lap = timed(lambda: busy.post(route, content=body))  # noqa: B023
            assert setting in lap.answer.json()["detail"], (setting, route, lap.answer.text[:300])
            laps.append((lap.seconds, setting, route))
    seconds, setting, route = max(laps)
    work = f"The slowest refusal of {len(laps)} requests past a limit: {setting} at `{route}`"
    yield Row(work, "", "", seconds, "{:.2g} s", most=2)


def large_cases() -> Iterator[Row]:
    with deployed() as deployment:
        maker = deployment.serve()
        urls = [
            maker.client.post(REGRESSION, json=regression(window=20)).raise_for_status().json()["id"],
            finished(
                maker.client, maker.client.post("/v1/simulations/sweep", json=widest_sweep()).json(), 600
            )["id"],
        ]
        server = deployment.serve(workers=0)  # a new process, whose peak is that of the polls

        def poll(case_id: str) -> int:
            with server.client.stream("GET", f"/v1/cases/{case_id}") as reply:
                return sum(map(len, reply.raise_for_status().iter_raw()))

        for name, case_id in zip(("regression", "sweep"), urls, strict=True):
            before, waits = peak_megabytes(server), []
            with ThreadPoolExecutor(12) as pool:
                polls = [pool.submit(poll, case_id) for _ in range(12)]
                while not all(done.done() for done in polls):
                    waits.append(timed(lambda: server.client.get("/healthz")).seconds)
                    time.sleep(0.02)
            (size,) = {done.result() for done in polls}
            during = f"twelve polls at once of the largest {name}, {size / 1e6:.0f} MB"
            yield Row(f"The slowest `/healthz` during {during}", "", "", max(waits), "{:.2g} s", most=1)
            yield Row(
                f"Memory taken by {during}", "", "", peak_megabytes(server) - before, "{:.0f} MB", most=300
            )


BENCHMARKS = [owners, abandoned, refusals, large_cases]
