import json
from datetime import timedelta

import pytest
from sqlalchemy import func, select, update

from app.cases import upkeep
from app.store import cases, tables
from tests.support.valuing import example

pytestmark = pytest.mark.database


def made(client):
    return client.post("/v1/valuations/risk-sharing", json=example("highway")).json()


def printed(pppval, *options):
    return [json.loads(line) for line in pppval("events", *options).stdout.splitlines()]


def test_unlocking_lets_a_case_be_deleted_and_the_events_tell_of_it(client, pppval):
    case, other = made(client), made(client)
    client.post(case["url"] + "/lock")
    assert pppval("cases", "unlock", case["id"], "--author", "운영자").stdout == "Unlocked.\n"
    assert "not locked" in pppval("cases", "unlock", case["id"]).stdout
    assert client.delete(case["url"]).status_code == 204
    assert pppval("cases", "unlock", case["id"]).exit_code == 1
    assert [(event["action"], event["author"]) for event in printed(pppval, "--case", case["id"])] == [
        ("created", None),
        ("locked", None),
        ("unlocked", "운영자"),
        ("deleted", None),
    ]
    assert [event["case_id"] for event in printed(pppval)][:2] == [case["id"], other["id"]]
    assert printed(pppval, "--owner", "roads") == []


def test_an_owners_events_include_those_from_before_its_cases_were_adopted(client, pppval, database):
    kept, purged, never_adopted = (made(client) for _ in range(3))
    client.delete(never_adopted["url"])
    with database.write() as connection:
        cases.adopt(connection, "rail")
    upkeep.purge(database, [purged["id"]], None)
    assert [(event["case_id"], event["action"]) for event in printed(pppval, "--owner", "rail")] == [
        (kept["id"], "created"),
        (purged["id"], "created"),
        (purged["id"], "deleted"),
    ]
    assert printed(pppval, "--owner", "roads") == []


def test_purge_counts_first_and_spares_the_locked_and_the_new(client, pppval, database, monkeypatch):
    monkeypatch.setattr(upkeep, "_BATCH", 2)
    locked, *old = (made(client) for _ in range(3))
    old.append(client.post("/v1/simulations/demand", json=example("highway-demand")).json())
    client.post(locked["url"] + "/lock")
    client.post(old[0]["url"] + "/links")
    with database.write() as connection:
        connection.execute(update(tables.cases).values(created_at=tables.now() - timedelta(days=31)))
    new = made(client)

    def left():
        return [case["id"] for case in client.get("/v1/cases").json()["items"]]

    assert pppval("cases", "purge", "--older-than", "30").stdout.startswith("Would delete 3 unlocked cases")
    assert pppval("cases", "purge", "--older-than", "32", "--yes").stdout.startswith("Deleted 0 ")
    assert pppval("cases", "purge", "--older-than", "30", "--owner", "x", "--yes").stdout.startswith(
        "Deleted 0 "
    )
    assert pppval("cases", "purge", "--older-than", "-1", "--yes").exit_code == 2
    assert len(left()) == 5
    assert pppval("cases", "purge", "--older-than", "30", "--yes").stdout.startswith("Deleted 3 ")
    assert left() == [new["id"], locked["id"]]
    purged = {event["case_id"] for event in printed(pppval) if event["details"].get("purged")}
    assert purged == {case["id"] for case in old}
    with database.read() as connection:
        counts = [
            connection.scalar(select(func.count()).select_from(t)) for t in (tables.links, tables.records)
        ]
    assert counts == [0, 2]


def test_purge_spares_a_case_that_is_locked_after_it_was_listed(client, database):
    case = made(client)
    listed = upkeep.purgeable(database, tables.now(), None)
    client.post(case["url"] + "/lock")
    assert (listed, upkeep.purge(database, listed, None)) == ([case["id"]], 0)
    assert client.get(case["url"]).status_code == 200
