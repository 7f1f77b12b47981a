"""The two promises: programs written against a release keep working, and what it stored opens whole."""

import copy
import csv
import json
import lzma
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from sqlalchemy import update

from app.reports.content.document import Document
from app.reports.formats.csv_file import csv_file, table_named
from app.store import keys, tables
from app.store.database import Database
from pppval import __version__
from tests.releases.compatibility import breaks
from tests.releases.freeze import PUBLIC_URL, command_line
from tests.support.processes import finished
from tests.support.valuing import valued

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/openapi.json.xz"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(path):
    return lzma.decompress(path.read_bytes()).decode()


def test_this_version_has_its_fixtures():
    assert __version__ in [folder.name for folder in RELEASES]


@each_release
def test_no_route_field_command_or_setting_has_broken(release, client):
    assert breaks(json.loads(read(release / "openapi.json.xz")), client.get("/openapi.json").json()) == []
    assert set((release / "command-line.txt").read_text().splitlines()) <= set(command_line())


@each_release
@pytest.mark.database
def test_a_released_database_opens_whole_and_its_jobs_finish(release, backend, deployment, request, tmp_path):
    dump, kept = read(release / f"{backend}.sql.xz"), json.loads(read(release / f"{backend}-cases.json.xz"))
    if backend == "sqlite":
        with closing(sqlite3.connect(tmp_path / "pppval.db")) as connection:
            connection.executescript(dump)
    else:
        cluster = request.getfixturevalue("cluster")
        cluster.run("psql", "--set=ON_ERROR_STOP=1", deployment.database_url, input=dump.encode())
    # The fixture's link has expired, and its token was not kept.
    database = Database(deployment.database_url)
    with database.write() as connection:
        renewed = {"digest": keys.digest("token"), "expires_at": tables.now() + timedelta(hours=1)}
        connection.execute(update(tables.links).values(renewed))
    database.engine.dispose()
    client = deployment.serve(public_url=PUBLIC_URL).client
    first = f"/v1/cases/{kept['cases'][0]['id']}"
    assert client.get(f"{first}/workbook.xlsx?link=token").status_code == 200
    client.headers["Authorization"] = f"Bearer {kept['key']}"
    assert {case["status"] for case in kept["cases"]} == {"succeeded", "running", "queued", "cancelled"}
    for case in kept["cases"]:
        now = finished(client, case)
        if case["finished_at"] is None:
            # Chunks of the fixture's machine may differ from this one's in their last digits.
            found, expected = now["result"]["outputs"]["guarantee_value"], valued(case["kind"], case["input"])
            assert found["mean"] == pytest.approx(expected["outputs"]["guarantee_value"]["mean"], rel=1e-6)
        else:
            assert {name: now[name] for name in case} == case
    for case in {case["kind"]: case for case in kept["cases"] if case["result"]}.values():
        assert client.get(f"/v1/cases/{case['id']}/report").status_code == 200

    (link,) = client.get(f"{first}/links").json()["items"]
    assert client.delete(f"{first}/links/{link['id']}").status_code == 204
    assert client.get(f"{first}?link=token").status_code == 401
    for case in kept["cases"]:
        created, *later = client.get(f"/v1/cases/{case['id']}/events").json()["items"]
        assert (created["action"], datetime.fromisoformat(created["at"])) == (
            "created",
            datetime.fromisoformat(case["created_at"]),
        )
        frozen = kept.get("events", {}).get(case["id"], [])  # 1.0.0 had none
        assert [created, *later][: len(frozen)] == frozen
        assert ("cancelled" in [event["action"] for event in later]) == (case["status"] == "cancelled")
        if case["name"]:
            just_after = datetime.fromisoformat(case["created_at"]) + timedelta(microseconds=1)
            query = {"q": case["name"].upper(), "created_before": just_after.isoformat(), "limit": 1}
            assert [item["id"] for item in client.get("/v1/cases", params=query).json()["items"]] == [
                case["id"]
            ]


def test_a_csv_keeps_each_released_column_in_its_position():
    """A table's released columns are those of the oldest release, and then those that each later one added."""
    released = {}
    for release in RELEASES:
        check_csv_columns(json.loads(read(release / "sqlite-cases.json.xz"))["cases"], released)


def check_csv_columns(kept, released):
    for old in {case["kind"]: case for case in kept if case["result"]}.values():
        new = valued(old["kind"], old["input"] | ({"draws": 64} if "draws" in old["input"] else {}))
        before, after = (Document(old | part, "en", UTC) for part in ({}, vars(new) | {"warnings": []}))
        for table in before.results.tables:
            if table.path and not table.charted:
                written = csv_file(old["kind"], table_named(after, table.path), None).decode("utf-8-sig")
                rows = list(csv.DictReader(written.splitlines()))
                place = old["kind"], table.path
                earlier = [name for name in released.get(place, ()) if name in table.columns]
                released[place] = list(dict.fromkeys([*earlier, *table.columns]))
                assert list(rows[0])[: len(table.columns)] == released[place], place
                if table.path == "years":
                    assert rows[0] == {
                        name: str(new["years"][0][name]).replace("None", "") for name in rows[0]
                    }


def request_field(document, name):
    return document["components"]["schemas"]["RiskSharing"]["properties"][name]


CHANGES = {
    "is gone": lambda d: d["paths"].pop("/v1/valuations/risk-sharing"),
    "maturity is gone": lambda d: d["components"]["schemas"]["RiskSharing"]["properties"].pop("maturity"),
    "now requires": lambda d: d["components"]["schemas"]["RiskSharing"]["required"].append("unit"),
    "changed its default": lambda d: request_field(d, "maturity").update(default=2),
    "tighter maximum": lambda d: request_field(d, "volatility").update(maximum=1),
    "changed its type": lambda d: request_field(d, "volatility").update(type="number"),
    "fewer values": lambda d: d["components"]["schemas"]["Demand"]["properties"]["sampler"]["enum"].pop(),
    "net_value is gone": lambda d: d["components"]["schemas"]["RiskSharingYear"]["properties"].pop(
        "net_value"
    ),
    "limit is gone": lambda d: d["paths"]["/v1/cases"]["get"]["parameters"].pop(3),
}


@pytest.mark.parametrize("words", CHANGES)
def test_the_comparison_notices_each_sort_of_break(words):
    old = json.loads(read(RELEASES[0] / "openapi.json.xz"))
    new = copy.deepcopy(old)
    CHANGES[words](new)
    assert any(words in found for found in breaks(old, new))


@pytest.mark.parametrize(
    ("model", "name", "is_a_break"),
    [("Terms", "private_investment", False), ("RiskSharingYear", "year", True)],
)
def test_a_required_field_may_become_optional_in_a_request_but_not_in_a_result(model, name, is_a_break):
    old = json.loads(read(RELEASES[0] / "openapi.json.xz"))
    new = copy.deepcopy(old)
    shape = new["components"]["schemas"][model]
    shape["required"].remove(name)
    shape["properties"][name] = {"anyOf": [shape["properties"][name], {"type": "null"}], "default": None}
    assert bool(breaks(old, new)) == is_a_break
