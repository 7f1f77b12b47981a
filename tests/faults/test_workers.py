"""Real processes, killed, frozen and replaced in mid-job."""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from sqlalchemy import MetaData, select

from app.jobs.queue import Queue
from app.store import cases
from tests.support.jobs import JOB, long_job, under_way, undisturbed
from tests.support.processes import PATIENCE, finished, wait_until
from tests.support.valuing import example

pytestmark = pytest.mark.database


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def freeze_in_a_chunk(worker, database):
    def caught():
        worker.suspend()
        wait_until(lambda: worker.status() == psutil.STATUS_STOPPED, pause=0.01)
        with database.read() as connection:
            assert cases.count_unfinished(connection), "the job ended before its worker was caught"
        if holds_a_chunk(database):
            return True
        worker.resume()

    wait_until(caught, pause=0.03)


def holds_a_chunk(database):
    """With no lock on it: Postgres may yet commit its end, and SQLite's lock would stop every writer."""
    pending = "SELECT 1 FROM {}workflow_status WHERE status = 'PENDING'"
    if not database.file:
        with database.read() as connection:
            return connection.exec_driver_sql(pending.format("dbos.") + " FOR UPDATE SKIP LOCKED").first()
    with closing(sqlite3.connect(database.file, timeout=0.1)) as connection:
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return None
        return connection.execute(pending.format("")).fetchone()


def test_a_killed_worker_is_replaced_and_the_result_is_identical(deployment, database):
    server = deployment.serve()
    case = under_way(server.client, JOB)
    (worker,) = server.children()
    freeze_in_a_chunk(worker, database)
    deployment.kill(worker)
    assert finished(server.client, case)["result"] == undisturbed()
    assert "reviving chunks" in deployment.log.read_text()
    wait_until(lambda: not Queue(database).workflows())  # checkpoints are pruned


def test_the_workers_of_a_killed_server_finish_its_job_and_leave(deployment, client):
    server = deployment.serve()
    case = under_way(server.client, JOB)
    (worker,) = server.children()
    if sys.platform == "linux":  # on Windows, a thread that waits on standard input would hang an import
        assert Path(f"/proc/{worker.pid}/fd/0").readlink() == Path("/dev/null")
    deployment.kill(server)
    assert finished(client, case)["result"] == undisturbed()
    wait_until(lambda: has_ended(worker))


def test_a_frozen_worker_that_wakes_does_no_harm(deployment, database, client):
    frozen = deployment.worker()
    case = under_way(client, JOB)
    freeze_in_a_chunk(frozen, database)
    other = deployment.worker()
    done = finished(client, case)
    deployment.kill(other)
    frozen.resume()
    later = client.post("/v1/simulations/demand", json=long_job(chunks=1)).json()
    assert finished(client, later)["status"] == "succeeded"
    assert client.get(case["url"]).json() == done
    assert done["result"] == undisturbed()


def test_sigterm_answers_the_request_in_hand_and_stops_the_workers(deployment, client):
    server = deployment.serve()
    case = under_way(server.client, JOB)
    (worker,) = server.children()

    def slow_body():
        yield b'{"rate": 0.1,'
        server.client.get("/healthz")
        server.terminate()
        wait_until(lambda: not any(found.status == "LISTEN" for found in server.net_connections()))
        yield b'"flows": [-100, 121]}'

    reply = server.client.post("/v1/valuations/cashflow", content=slow_body())
    assert (server.wait(PATIENCE), has_ended(worker)) == (0, True)
    assert client.get(f"/v1/cases/{reply.json()['id']}").json()["result"]["npv"] == pytest.approx(10)
    deployment.worker()
    assert finished(client, case)["result"] == undisturbed()


def test_a_small_job_passes_a_large_one_and_deleting_that_leaves_only_its_events(
    deployment, database, client
):
    deployment.worker()
    large = under_way(client, long_job(chunks=95) | {"name": "Confidential proposal"})
    small = client.post("/v1/simulations/demand", json=example("highway-demand", draws=1000)).json()
    assert finished(client, small)["status"] == "succeeded"
    assert client.get(large["url"]).json()["status"] == "running"

    def traces(words):
        tables = MetaData()
        with database.read() as connection:
            for schema in (None,) if database.file else (None, "dbos"):
                tables.reflect(connection, schema=schema)
            rows = {
                name: str(connection.execute(select(table)).all()) for name, table in tables.tables.items()
            }
        return [name for name, text in rows.items() if words in text]

    assert len(traces(large["id"])) >= 4 and traces("Confidential")
    assert client.delete(large["url"]).status_code == 204
    assert finished(client, client.post("/v1/simulations/demand", json=long_job(chunks=2)).json())["result"]
    assert (traces(large["id"]), traces("Confidential"), traces("confidential")) == (["events"], [], [])
    assert "Confidential" not in deployment.log.read_text()


def test_jobs_left_by_an_older_engine_start_again_after_an_upgrade(deployment, database):
    older = ("-c", "import pppval; pppval.__version__ = '0.9.0'; from pppval.__main__ import main; main()")
    old, old_worker = deployment.serve(program=older, workers=0), deployment.worker(program=older)
    running = under_way(old.client, JOB)
    freeze_in_a_chunk(old_worker, database)
    queued = old.client.post("/v1/simulations/demand", json=long_job(chunks=1)).json()
    for process in (old, old_worker):
        deployment.kill(process)
    assert (running["engine_version"], queued["status"]) == ("0.9.0", "queued")

    client = deployment.serve().client
    done = finished(client, running)
    assert (done["result"], done["engine_version"]) == (
        undisturbed(),
        client.get("/healthz").json()["version"],
    )
    assert finished(client, queued)["status"] == "succeeded"
    wait_until(lambda: not Queue(database).workflows())


def test_a_chunk_whose_claim_the_queue_forgets_is_taken_again(deployment, client):
    forgetful = (
        "from dbos import _queue; start, calls = _queue.execute_dequeued_workflow, [];"
        "_queue.execute_dequeued_workflow = lambda *given: start(*given) if calls else calls.append(1);"
        "from pppval.__main__ import main; main()"
    )
    case = client.post("/v1/simulations/demand", json=long_job(chunks=1)).json()
    deployment.worker(program=("-c", forgetful))
    assert finished(client, case)["status"] == "succeeded"
    assert "reviving chunks" in deployment.log.read_text()


def test_a_small_job_does_not_wait_for_a_long_chunk_to_end(deployment, client):
    endless = (
        "import time; from app.jobs.runner import Runner; run = Runner.run;"
        "Runner.run = lambda self, case, number: time.sleep(600) if number else run(self, case, number);"
        "from pppval.__main__ import main; main()"
    )
    deployment.worker(program=("-c", endless))
    large = under_way(client, long_job(chunks=95))
    small = client.post("/v1/simulations/demand", json=example("highway-demand")).json()
    assert finished(client, small)["status"] == "succeeded"
    assert client.get(large["url"]).json()["progress"] == large["progress"]


@pytest.mark.system
def test_a_job_that_kills_every_worker_ends_as_failed(deployment, database, client):
    dying = (
        "import os; from app.jobs import runner, worker; worker._RECOVERIES = 2;"
        "runner.Runner.run = lambda *_: os._exit(9); from pppval.__main__ import main; main()"
    )
    case = client.post("/v1/simulations/demand", json=JOB).json()
    workers = [deployment.start("worker", program=("-c", dying))]

    def ended():
        if workers[-1].poll() is not None:
            workers.append(deployment.start("worker", program=("-c", dying)))
        with database.read() as connection:
            return not cases.count_unfinished(connection)

    wait_until(ended)
    assert client.get(case["url"]).json()["error"]["code"] == "workers_lost"
