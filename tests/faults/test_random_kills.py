"""kill -9 at random moments under load. PPPVAL_TEST_KILLS=200 is the long form; add -s for its figures."""

import itertools
import os
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import pytest

from tests.support.forks import ForkingDeployment
from tests.support.jobs import long_job
from tests.support.processes import PATIENCE, finished, free_port
from tests.support.valuing import example, valued

KILLS = int(os.environ.get("PPPVAL_TEST_KILLS", "4"))


@pytest.fixture
def deployment(database_url, tmp_path):
    # With five jobs at most, the workers are never idle, and never far behind.
    with ForkingDeployment(
        database_url, tmp_path, worker_timeout_seconds=2, max_unfinished_jobs=5
    ) as started:
        yield started


@pytest.mark.system
@pytest.mark.database
def test_every_acknowledged_case_survives_and_every_job_ends_with_the_undisturbed_result(deployment, backend):
    port, chance, stop = free_port(), random.Random(1), threading.Event()
    server = deployment.serve(port=port, workers=0)
    workers = [deployment.worker(), deployment.worker()]
    appraisal = example("expressway-appraisal", draws=32_768)
    appraisal["alternatives"] = appraisal["alternatives"][:1]
    jobs = {
        "demand": [long_job(chunks=4, seed=0), long_job(chunks=13, seed=1)],  # one for each queue
        "appraisal": [appraisal | {"seed": seed} for seed in range(2)],
    }

    def post_until_stopped(route, requests, pause):
        """As a careful caller does: one Idempotency-Key a request, repeated until it is answered."""
        acknowledged = []
        with httpx.Client(base_url=server.url, timeout=PATIENCE, trust_env=False) as client:
            for number, request in enumerate(itertools.cycle(requests)):
                while len(acknowledged) == number:
                    with suppress(httpx.TransportError):
                        reply = client.post(
                            route, json=request, headers={"Idempotency-Key": f"{route}{number}"}
                        )
                        if reply.status_code == 429:
                            time.sleep(0.5)
                        else:
                            acknowledged.append(reply.raise_for_status().json())
                    time.sleep(0.02)
                if stop.wait(pause):
                    return acknowledged

    with ThreadPoolExecutor() as pool:
        valuing = pool.submit(post_until_stopped, "/v1/valuations/risk-sharing", [example("highway")], 0)
        simulating = [
            pool.submit(post_until_stopped, f"/v1/simulations/{kind}", requests, 0.5)
            for kind, requests in jobs.items()
        ]
        try:
            for kill in range(KILLS):
                time.sleep(chance.uniform(0.05, 0.6))
                if kill % 3 == 0:
                    deployment.kill(server)
                    server = deployment.serve(port=port, workers=0)
                else:
                    deployment.kill(workers.pop(chance.randrange(2)))
                    workers.append(deployment.worker())
        finally:
            stop.set()
    valuations, simulations = valuing.result(), [case for posts in simulating for case in posts.result()]

    expected = {kind: [valued(kind, job).result for job in requests] for kind, requests in jobs.items()}
    for case in simulations:
        assert finished(server.client, case)["result"] == expected[case["kind"]][case["input"]["seed"]]
    for case in valuations:
        assert server.client.get(case["url"]).json() == case
    stored, cursor = 0, ""
    while cursor is not None:
        page = server.client.get("/v1/cases", params={"limit": 1000, "cursor": cursor}).json()
        stored, cursor = stored + len(page["items"]), page["next_cursor"]
    assert stored == len(valuations) + len(simulations)
    revivals = deployment.log.read_text().count("reviving chunks")
    kinds = dict(Counter(case["kind"] for case in valuations + simulations))
    print(f"\n{backend}: {KILLS} kills, {revivals} revivals, cases {kinds}")
