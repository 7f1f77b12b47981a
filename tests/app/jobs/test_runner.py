"""Chunks run by hand, in the orders and with the interruptions that workers can meet."""

import dataclasses

import pytest
from sqlalchemy import func, select

from app.catalog import kinds
from app.jobs.queue import Queue
from app.jobs.runner import Runner
from app.schema.fields.limits import Limits
from app.store.tables import chunks
from tests.support.jobs import long_job
from tests.support.valuing import valued

pytestmark = pytest.mark.database
JOB = long_job(chunks=3)


@pytest.fixture
def case(client):
    return client.post("/v1/simulations/demand", json=JOB).json()


@pytest.fixture
def run(database, case):
    """Each call is a new worker."""
    return lambda number: Runner(database, Queue(database), Limits()).run(case["id"], number)


def stored_chunks(database):
    with database.read() as connection:
        return connection.scalar(select(func.count()).select_from(chunks))


def test_chunks_in_any_order_and_repeated_give_the_undisturbed_result(client, database, case, run):
    seen = []
    for number in (0, 2, 2, 0, 1, 1):
        run(number)
        seen.append(client.get(case["url"]).json())
    assert [state["progress"] for state in seen] == pytest.approx([1 / 3, 2 / 3, 2 / 3, 2 / 3, 1, 1])
    assert seen[-1] == seen[-2]
    assert seen[-1]["result"] == valued("demand", JOB).result
    assert stored_chunks(database) == 0


def test_a_cancelled_job_stays_cancelled_and_leaves_nothing(client, database, case, run):
    run(0)
    assert len(Queue(database).workflows("ENQUEUED")) == 3
    client.post(case["url"] + "/cancel")
    run(1), run(2)
    assert client.get(case["url"]).json()["status"] == "cancelled"
    assert (stored_chunks(database), Queue(database).workflows()) == (0, [])


def test_a_job_that_cannot_succeed_fails_with_a_reason(client, case, run, monkeypatch):
    monkeypatch.setitem(kinds(), "demand", dataclasses.replace(kinds()["demand"], job=lambda request: 1 / 0))
    run(0)
    failed = client.get(case["url"]).json()
    assert (failed["status"], failed["result"], failed["error"]["code"]) == ("failed", None, "internal_error")
    assert "ZeroDivisionError" in failed["error"]["message"]
    assert failed["finished_at"]
