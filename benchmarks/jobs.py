"""Simulations from submit to result, on real servers and workers."""

import sys
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import httpx
import numpy as np
from numpy.testing import assert_allclose

from app.catalog import kinds
from benchmarks.timing import WANDERING_HIGHWAY, Row, deployed, peak_megabytes, race, timed
from tests.support import postgres
from tests.support.closed_forms import mean_value
from tests.support.processes import finished, wait_until
from tests.support.valuing import example

DRAWS = 16_000_000
# A worker whose chunks cost nothing, which leaves the queue and the database as the only work.
_IDLE_WORKER = (
    "-c",
    "from app.schema.simulation.montecarlo import MonteCarlo as job; run, kept = job.run, [];"
    "job.run = lambda self, index: (kept or kept.append(run(self, index)) or kept)[0];"
    "from pppval.__main__ import main; main()",
)


def simulated(client: httpx.Client, request: dict[str, Any], kind: str = "demand") -> dict[str, Any]:
    url = client.post(f"/v1/simulations/{kind}", json=request).raise_for_status().headers["location"]
    wait_until(lambda: client.get(url).json()["finished_at"], seconds=900, pause=0.1)
    return client.get(url).json()["result"]


def highway(draws: int) -> dict[str, Any]:
    return WANDERING_HIGHWAY | {"draws": draws}


def expressway(draws: int, alternatives: int) -> dict[str, Any]:
    """The example with yearly shocks too, and its alternatives repeated at other subsidies."""
    request = example("expressway-appraisal", draws=draws, demand__annual_volatility=0.05)
    own = request["alternatives"]
    listed = [
        {
            "name": str(at),
            "changes": own[at % len(own)]["changes"] | {"project.subsidy_ratio": 0.2 + at // len(own) / 100},
        }
        for at in range(alternatives)
    ]
    return request | {"alternatives": listed}


def portfolio(contracts: int) -> dict[str, Any]:
    contract = {name: WANDERING_HIGHWAY[name] for name in ("revenue", "scheme", "demand")}
    listed = [contract | {"first_year": 2025 + number % 10} for number in range(contracts)]
    return {"contracts": listed, "correlation": 0.4, "discount_rate": 0.03, "draws": 16_384, "seed": 1}


def budget(concessions: int, draws: int) -> dict[str, Any]:
    """So many of the appraisal's expressway, and 700 leases, over ten ministries and five types of facility."""
    road = expressway(draws, 0)

    def labels(number: int) -> dict[str, str]:
        return {"ministry": f"ministry {number % 10}", "group": f"type {number % 5}"}

    def concession(number: int) -> dict[str, Any]:
        project = road["project"] | {"first_year": 2030 + number % 10}
        return {"project": project, "demand": road["demand"], "insolvency": road["insolvency"]} | labels(
            number
        )

    return {
        "concessions": [concession(number) for number in range(concessions)],
        "commitments": [
            {"first_year": 2010 + at % 20, "payments": [50] * 20} | labels(at) for at in range(700)
        ],
        "correlation": 0.4,
        "discount_rate": 0.045,
        "draws": draws,
        "seed": 1,
    }


def _draw_normals(draws: int) -> None:
    """The floor: 31 for each path of 30 years."""
    generator, block = np.random.default_rng(1), np.empty((31, 50_000))
    for _ in range(draws // 50_000):
        generator.standard_normal(out=block)


def demand() -> Iterator[Row]:
    with deployed() as deployment:
        client = deployment.serve(workers=1).client
        simulated(client, highway(1000))
        sobol, random, floor = race(
            lambda: simulated(client, highway(DRAWS)),
            lambda: simulated(client, highway(DRAWS) | {"sampler": "random"}),
            lambda: _draw_normals(DRAWS),
            rounds=2,
        )
    for work, us, most in (
        ("16 million draws of 30 years, against drawing their normals", sobol, 2.2),
        ("The same with the random sampler", random, 3),
    ):
        output = us.answer["outputs"]["guarantee_value"]
        assert_allclose(output["mean"], mean_value(WANDERING_HIGHWAY), atol=4 * output["standard_error"])
        yield Row(work, str(us), str(floor), us.seconds / floor.seconds, most=most)


def appraisal() -> Iterator[Row]:
    draws = 2_000_000
    with deployed() as deployment:
        client = deployment.serve(workers=1).client
        simulated(client, expressway(1000, 1), "appraisal")
        five, alone, floor, bundled = race(
            lambda: simulated(client, expressway(draws, 4), "appraisal"),
            lambda: simulated(client, expressway(draws, 0), "appraisal"),
            lambda: _draw_normals(draws),
            lambda: simulated(client, example("expressway-appraisal"), "appraisal"),
            rounds=2,
        )
    costs = [run.answer["alternatives"][0]["outputs"]["government_cost"]["mean"] for run in (five, alone)]
    assert_allclose(*costs)
    work = (
        "2 million paths of 30 years, a proposal and four alternatives: for each, against drawing the normals"
    )
    yield Row(work, str(five), str(floor), five.seconds / 5 / floor.seconds, most=6)
    yield Row("The proposal alone", str(alone), str(floor), alone.seconds / floor.seconds, most=6)
    yield Row("The bundled example", "", "", bundled.seconds, "{:.2g} s", most=2)


def appraisal_memory() -> Iterator[Row]:
    for draws in (100_000, 1_000_000):
        with deployed() as deployment:
            client, worker = deployment.serve(workers=0).client, deployment.worker()
            run = timed(partial(simulated, client, expressway(draws, 20), "appraisal"))
            work = f"A worker's peak memory, 20 alternatives, {draws:,} draws"
            yield Row(work, str(run), "", peak_megabytes(worker), "{:.0f} MB", most=500)


def whole_budget() -> Iterator[Row]:
    draws = 65_536
    with deployed() as deployment:
        client, worker = deployment.serve(workers=0).client, deployment.worker()
        simulated(client, budget(2, 1000), "portfolio")
        hundred, floor = race(
            lambda: simulated(client, budget(100, draws), "portfolio"),
            lambda: _draw_normals(100 * draws),
            rounds=2,
        )
        work = "100 concessions and 700 leases, 65,536 draws, against drawing the concessions' normals"
        yield Row(work, str(hundred), str(floor), hundred.seconds / floor.seconds, most=6)
        few, many = (
            timed(partial(simulated, client, budget(count, 8192), "portfolio")) for count in (100, 1000)
        )
        work = "Time for 1,000 concessions at 8,192 draws, against a tenth as many"
        yield Row(work, str(many), str(few), many.seconds / few.seconds, most=12)
        yield Row(
            "The worker's peak memory after them all", "", "", peak_megabytes(worker), "{:.0f} MB", most=500
        )


def workers() -> Iterator[Row]:
    with deployed() as first, deployed() as second:
        clients = [second.serve(workers=2).client, first.serve(workers=1).client]
        for client in clients:
            simulated(client, highway(2**22))
        two, one = race(
            *(lambda client=client: simulated(client, highway(DRAWS)) for client in clients), rounds=2
        )
    assert two.answer == one.answer
    yield Row(
        "Two workers against one, identical result", str(two), str(one), one.seconds / two.seconds, least=1.7
    )


def scaling() -> Iterator[Row]:
    """A new worker for each size, whose peak is the kernel's high-water mark of its resident memory."""
    for kind, build, unit, sizes in (
        ("demand", highway, "draws", (1_000_000, 10_000_000, 100_000_000)),
        ("portfolio", portfolio, "contracts", (100, 1000)),
    ):
        earlier = None
        for size in sizes:
            with deployed() as deployment:
                client, worker = deployment.serve(workers=0).client, deployment.worker()
                simulated(client, build(1) | {"draws": 1000}, kind)
                run = timed(lambda: simulated(client, build(size), kind))  # noqa: B023
                peak = peak_megabytes(worker)
            yield Row(f"A worker's peak memory, {size:,} {unit}", "", "", peak, "{:.0f} MB", most=500)
            if earlier:
                work = f"Time for {size:,} {unit}, against a tenth as many"
                yield Row(work, str(run), str(earlier), run.seconds / earlier.seconds, most=12)
            earlier = run


def fairness() -> Iterator[Row]:
    with deployed() as deployment:
        client = deployment.serve(workers=1).client
        alone = race(lambda: simulated(client, highway(65_536)), rounds=3)[0]
        large = client.post("/v1/simulations/demand", json=highway(100_000_000)).json()
        wait_until(lambda: client.get(large["url"]).json()["progress"])
        beside = max(
            (timed(lambda: simulated(client, highway(65_536))) for _ in range(5)), key=lambda t: t.seconds
        )
    assert beside.answer == alone.answer
    work = "A small job's longest wait behind 100 million draws, on one worker"
    yield Row(work, str(beside), f"{alone} alone", beside.seconds - alone.seconds, "{:.2g} s")


def postgres_scale_out() -> Iterator[Row]:
    if not postgres.BINARIES:
        sys.exit("Set PPPVAL_TEST_POSTGRES to the folder that holds initdb.")
    with postgres.Cluster() as cluster:
        with deployed(cluster.new_database()) as deployment:
            first, second = (deployment.serve(workers=0).client for _ in range(2))
            started = [deployment.worker()]
            simulated(first, highway(1000))
            one = timed(lambda: simulated(first, highway(DRAWS)))
            started += [deployment.worker(), deployment.worker()]
            before = [worker.cpu_times().user for worker in started]
            three = timed(
                lambda: finished(second, first.post("/v1/simulations/demand", json=highway(DRAWS)).json())
            )
            spent = np.array([worker.cpu_times().user for worker in started]) - before
        assert three.answer["result"] == one.answer
        shares = ", ".join(f"{share:.0%}" for share in spent / spent.sum())
        work = (
            f"Posted to one API process, read from another; three workers ({shares} of the work) against one"
        )
        yield Row(work, str(three), str(one), one.seconds / three.seconds)
        yield from _chunk_rate(cluster)


def _chunk_rate(cluster: postgres.Cluster) -> Iterator[Row]:
    with deployed(cluster.new_database()) as deployment:
        client = deployment.serve(workers=0).client
        for _ in range(4):
            deployment.worker(program=_IDLE_WORKER)
        simulated(client, highway(100_000_000))
        server = cluster.process()

        def spent() -> float:
            own = server.cpu_times()
            living = sum(sum(child.cpu_times()[:2]) for child in server.children())
            return living + own.user + own.system + own.children_user + own.children_system

        before, idle = spent(), timed(lambda: time.sleep(5))
        polling = (spent() - before) / idle.seconds / 4
        before, chunks = (
            spent(),
            8 * kinds()["demand"].plan(kinds()["demand"].parse(highway(100_000_000))).chunks,
        )
        cases = [client.post("/v1/simulations/demand", json=highway(100_000_000)).json() for _ in range(8)]
        run = timed(lambda: [finished(client, case, seconds=600) for case in cases])
        each = (spent() - before) / chunks
    yield Row(
        "Chunks a second through Postgres when they cost nothing, four workers",
        "",
        "",
        chunks / run.seconds,
        "{:.0f}",
    )
    yield Row("Postgres's processor time for one chunk", "", "", 1000 * each, "{:.2g} ms")
    yield Row("Share of a Postgres core that one idle worker's polling takes", "", "", polling, "{:.1%}")


BENCHMARKS = [
    demand,
    appraisal,
    appraisal_memory,
    whole_budget,
    workers,
    scaling,
    fairness,
    postgres_scale_out,
]
