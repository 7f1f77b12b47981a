"""Finding cases among 200,000 of one owner, over loopback."""

import secrets
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import partial

import httpx

from app.store import cases
from app.store.database import Database
from benchmarks.timing import Row, deployed, race
from tests.support import postgres

COUNT = 200_000
PLACES = ["서해안", "경부", "호남", "영동", "Incheon", "Busan", "중부내륙", "남해"]
# Each query, and how many cases its first page holds.
QUERIES = {
    "A word in one name of eight": ({"q": "서해안"}, 50),
    "Text in the oldest case alone, so all are searched": ({"q": "ppp-000000"}, 1),
    "One `reference`": ({"reference": "PPP-000000"}, 1),
    "One `author`": ({"author": "담당자 7"}, 50),
}


def _fill(database: Database, case_id: str) -> None:
    with database.write() as connection:
        model = cases.find(connection, cases.NO_OWNER, case_id)
    assert model
    for start in range(0, COUNT, 5_000):
        copies = [
            replace(
                model,
                id=secrets.token_hex(12),
                name=f"{PLACES[number % 8]} 고속도로 민간투자사업 제{number % 97}차 제안",
                reference=f"PPP-{number:06}",
                author=f"담당자 {number % 1000}",
                created_at=model.created_at - timedelta(minutes=COUNT - number),
            )
            for number in range(start, start + 5_000)
        ]
        with database.write() as connection:
            cases.add(connection, *copies)
    if not database.file:
        with database.write() as connection:
            connection.exec_driver_sql("ANALYZE")  # as autovacuum would have, long before


def _page(client: httpx.Client, query: dict[str, str]) -> int:
    return len(client.get("/v1/cases", params=query).raise_for_status().json()["items"])


def _search(name: str, database_url: str | None) -> Iterator[Row]:
    with deployed(database_url) as deployment:
        client, database = deployment.serve(workers=0).client, Database(deployment.database_url)
        made = client.post("/v1/valuations/cashflow", json={"flows": [-100, 60, 60], "rate": 0.045})
        _fill(database, made.json()["id"])
        database.engine.dispose()
        for work, (query, count) in QUERIES.items():
            ours, floor = race(partial(_page, client, query), partial(_page, client, {}))
            assert ours.answer == count
            yield Row(
                f"{work}, on {name}, against no filter", str(ours), str(floor), ours.seconds / floor.seconds
            )


def search() -> Iterator[Row]:
    yield from _search("SQLite", None)
    if postgres.BINARIES:
        with postgres.Cluster() as cluster:
            yield from _search("Postgres", cluster.new_database())


BENCHMARKS = [search]
