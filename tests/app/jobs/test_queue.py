"""The order in which workers will take chunks: by priority, and then by age."""

from collections import Counter

import pytest

from app.jobs.queue import QUEUE, SMALL_QUEUE, Queue, case_of
from app.store import keys
from tests.support.jobs import long_job
from tests.support.valuing import example


@pytest.fixture
def post(client, database):
    with database.write() as connection:
        made = {owner: keys.create(connection, owner, read_only=False) for owner in ("road", "rail")}
    return lambda owner, request: client.post(
        "/v1/simulations/demand", json=request, headers={"Authorization": f"Bearer {made[owner]}"}
    ).json()["id"]


def in_line(database):
    return sorted(Queue(database).workflows("ENQUEUED"), key=lambda found: (found.priority, found.created_at))


def test_an_owner_with_thirty_jobs_has_the_same_share_as_an_owner_with_one(post, database):
    many = [post("road", long_job(chunks=95)) for _ in range(30)]
    one = post("rail", long_job(chunks=95))
    assert [case_of(found) for found in in_line(database)[:2]] == [many[0], one]
    with database.write() as connection:  # as each job's first chunk does
        for case_id, count in dict.fromkeys(many, 4).items() | {(one, 95)}:
            Queue(database).add(connection, case_id, range(1, count))
    shares = Counter(case_of(found) == one for found in in_line(database)[:180])
    assert shares == {True: 90, False: 90}


def test_a_small_job_has_a_queue_of_its_own(post, database):
    small, large = post("road", example("highway-demand")), post("road", long_job(chunks=95))
    assert {case_of(found): found.queue_name for found in in_line(database)} == {
        small: SMALL_QUEUE,
        large: QUEUE,
    }
