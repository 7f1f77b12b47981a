"""A database that goes away, turns read-only, fills up, or is restored from a backup."""

import sqlite3
import sys
import time
from contextlib import closing
from pathlib import Path

import psutil
import psycopg
import pytest

from tests.support import postgres
from tests.support.jobs import JOB, under_way, undisturbed
from tests.support.processes import Deployment, finished, wait_until
from tests.support.valuing import example

VALUE = "/v1/valuations/risk-sharing"
needs_postgres = pytest.mark.skipif(not postgres.BINARIES, reason="PPPVAL_TEST_POSTGRES is not set")


@pytest.fixture
def own_cluster():
    with postgres.Cluster() as cluster:
        yield cluster


@pytest.fixture
def on_postgres(own_cluster, tmp_path):
    with Deployment(own_cluster.new_database(), tmp_path, workers=1, worker_timeout_seconds=2) as deployment:
        yield deployment


def assert_unavailable(reply):
    assert (reply.status_code, reply.headers["content-type"]) == (503, "application/problem+json")
    assert int(reply.headers["retry-after"]) > 0


@needs_postgres
def test_the_service_rides_out_a_postgres_crash_in_mid_job(own_cluster, on_postgres):
    server = on_postgres.serve()
    client, (worker,) = server.client, server.children()
    case = under_way(client, JOB)
    own_cluster.stop()
    for reply in (
        client.get(case["url"]),
        client.post(VALUE, json=example("highway")),
        client.get("/readyz"),
    ):
        assert_unavailable(reply)
    assert client.get("/healthz").status_code == 200
    time.sleep(3)  # longer than the workers' timeout
    assert "pppval_database_up 0.0" in client.get("/metrics").text
    own_cluster.start()
    back = time.monotonic()
    assert client.get("/readyz").status_code == 200
    assert finished(client, case)["result"] == undisturbed()
    assert server.children() == [worker]
    wait_until(lambda: "pppval_database_up 1.0" in client.get("/metrics").text)
    print(f"\nthe job ended {time.monotonic() - back:.1f} s after Postgres came back")


@needs_postgres
def test_a_job_survives_a_read_only_spell_and_a_worker_started_in_it_waits(own_cluster, on_postgres):
    """Every write gets SQLSTATE 25006, as on the old side of a failover."""

    def read_only(state):
        change = f"ALTER SYSTEM SET default_transaction_read_only = {state}"
        postgres.execute(on_postgres.database_url, change, "SELECT pg_reload_conf()")
        shown = "SHOW default_transaction_read_only"
        wait_until(lambda: postgres.execute(on_postgres.database_url, shown) == [(state,)])

    server = on_postgres.serve()
    client, (worker,) = server.client, server.children()
    case = under_way(client, JOB)
    worker.suspend()  # or the job might end before the spell begins
    read_only("on")
    worker.resume()
    wait_until(lambda: "database unavailable" in on_postgres.log.read_text())
    assert_unavailable(client.post(VALUE, json=example("highway")))
    assert client.get(case["url"]).json()["status"] == "running"
    late = on_postgres.start("worker")
    wait_until(lambda: f"-{late.pid}-" in on_postgres.log.read_text())
    read_only("off")
    assert finished(client, case)["result"] == undisturbed()
    assert client.post(VALUE, json=example("highway")).status_code == 201
    assert late.poll() is None


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_a_full_disk_under_sqlite_is_an_error_and_never_a_false_success(deployment):
    server = deployment.serve(workers=0, log_level="error")
    server.rlimit(psutil.RLIMIT_FSIZE, (1_000_000, psutil.RLIM_INFINITY))
    replies = [server.client.post(VALUE, json=example("highway")) for _ in range(60)]
    assert_unavailable(replies[-1])
    assert_unavailable(server.client.post("/v1/simulations/demand", json=example("highway-demand")))
    server.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
    replies.append(server.client.post(VALUE, json=example("highway")))
    assert (replies[0].status_code, replies[-1].status_code) == (201, 201)

    deployment.kill(server)
    stored = deployment.serve(workers=0).client.get("/v1/cases?limit=100").json()["items"]
    assert {case["id"] for case in stored} == {
        reply.json()["id"] for reply in replies if reply.status_code == 201
    }


@needs_postgres
def test_a_full_disk_under_postgres_is_an_error_and_never_a_false_success(own_cluster, on_postgres):
    client = on_postgres.serve(workers=0).client
    with psycopg.connect(on_postgres.database_url) as connection:
        query = "SELECT current_setting('data_directory'), pg_relation_filepath('cases')"
        table = Path(*connection.execute(query).fetchone())
    kept = table.rename(table.with_suffix(".kept"))
    table.symlink_to("/dev/full")  # every write to it fails with ENOSPC
    assert_unavailable(client.post(VALUE, json=example("highway")))
    assert_unavailable(client.post("/v1/simulations/demand", json=example("highway-demand")))
    own_cluster.stop()
    kept.replace(table)
    own_cluster.start()
    made = client.post(VALUE, json=example("highway")).json()
    assert [case["id"] for case in client.get("/v1/cases").json()["items"]] == [made["id"]]


@pytest.mark.database
def test_a_backup_taken_in_mid_job_restores_its_cases_and_finishes_the_job(
    deployment, backend, request, tmp_path
):
    """By the commands that docs/operations.md gives."""
    server, worker = deployment.serve(workers=0), deployment.worker()
    case = server.client.post(VALUE, json=example("highway")).json()
    running = under_way(server.client, JOB)
    deployment.kill(worker)  # so that the job is surely unfinished in the backup
    if backend == "sqlite":
        restored = f"sqlite:///{tmp_path / 'backup.db'}"
        with closing(sqlite3.connect(tmp_path / "pppval.db")) as connection:
            connection.execute("VACUUM INTO ?", [str(tmp_path / "backup.db")])
    else:
        cluster = request.getfixturevalue("cluster")
        restored = cluster.new_database()
        cluster.run("pg_dump", "--format=custom", "--file=pppval.dump", deployment.database_url)
        cluster.run("pg_restore", "--no-owner", f"--dbname={restored}", "pppval.dump")
    deployment.kill(server)

    client = deployment.serve(database_url=restored, port=int(server.url.rpartition(":")[2])).client
    assert client.get(case["url"]).json() == case
    assert finished(client, running)["result"] == undisturbed()
