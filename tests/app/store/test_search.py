from dataclasses import replace
from datetime import datetime, timedelta
from unicodedata import normalize
from urllib.parse import quote

import pytest
from sqlalchemy import event

from app.store import cases
from app.store.search import Filters, newest


def made(client, author="", **labels):
    request, headers = {"flows": [1], "rate": 0, **labels}, {"X-Author": quote(author)}
    return client.post("/v1/valuations/cashflow", json=request, headers=headers).raise_for_status().json()


def listed(client, **query):
    """The names on every page."""
    page = client.get("/v1/cases", params={"limit": 2, **query}).raise_for_status().json()
    rest = listed(client, **query | {"cursor": page["next_cursor"]}) if page["next_cursor"] else []
    return [item["name"] for item in page["items"]] + rest


@pytest.mark.database
def test_search_takes_its_text_literally_in_any_case_and_normal_form(client):
    from_a_mac = normalize("NFD", "서해안 고속도로")
    names = [from_a_mac, "서해선 BTO-a", "50% off", "a_b", "a\\b", "ÉCOLE Straße", "ＧＴＸ－Ｃ", 'it\'s "x"']
    for name in names:
        made(client, name=name)
    made(client, name="end", reference="2026-Rail")
    made(client)
    expected = {
        "서해": ["서해선 BTO-a", from_a_mac],
        "안 고속": [from_a_mac],
        normalize("NFD", "서해선"): ["서해선 BTO-a"],
        "서해아": [],  # though its letters begin those of 서해안
        "bto-A": ["서해선 BTO-a"],
        "%": ["50% off"],
        "_": ["a_b"],
        "\\": ["a\\b"],
        "école STRASSE": ["ÉCOLE Straße"],
        "gtx-c": ["ＧＴＸ－Ｃ"],
        "'s \"": ['it\'s "x"'],
        "6-rail": ["end"],
        "end2026": [],
    }
    assert {text: listed(client, q=text) for text in expected} == expected
    assert len(listed(client, q="")) == 10


@pytest.mark.database
def test_filters_combine_across_pages(client):
    stored = [
        made(client, "김" if n % 2 else "김민수", name=f"n{n}", reference=f"R{n % 3}") for n in range(8)
    ]
    assert listed(client, author=normalize("NFD", "김")) == ["n7", "n5", "n3", "n1"]
    assert listed(client, author="김", reference="R1", kind="cashflow", q="N") == ["n7", "n1"]
    between = {"created_after": stored[1]["created_at"], "created_before": stored[5]["created_at"]}
    assert listed(client, **between) == listed(client, q="n", **between) == ["n4", "n3", "n2"]


@pytest.mark.database
def test_a_time_with_no_offset_is_in_the_services_zone(client_with):
    client = client_with(time_zone="Asia/Seoul")
    in_seoul = datetime.fromisoformat(made(client, name="n")["created_at"]) + timedelta(hours=9)
    just_before, just_after = (f"{in_seoul + timedelta(seconds=s):%Y-%m-%dT%H:%M:%S}" for s in (-1, 1))
    for offset in ("", "+09:00", " 09:00"):
        assert listed(client, created_after=just_before + offset, created_before=just_after + offset) == ["n"]
    assert listed(client, created_after=just_before + "Z") == []
    assert listed(client, created_after=f"{in_seoul:%Y-%m-%d}") == ["n"]
    assert listed(client, created_before=f"{in_seoul:%Y-%m-%d}") == []


@pytest.mark.parametrize(
    "query", ["q=%00", "author=%1F", "created_after=2026", "created_before=0001-01-01T00:00%2B09:00"]
)
def test_a_bad_filter_is_named(client, query):
    assert client.get(f"/v1/cases?{query}").json()["errors"][0]["pointer"] == "#/" + query.split("=")[0]


def test_an_unknown_filter_is_reported_in_a_header(client):
    reply = client.get("/v1/cases", params={"auther": "x", '이름"\r\n': "y", "q": "z"})
    assert reply.status_code == 200
    assert reply.headers["warning"].startswith('299 pppval "Unknown filters were ignored: auther, %EC%9D%B4')
    assert "warning" not in client.get("/v1/cases?q=z&lang=ko").headers


@pytest.mark.parametrize(
    ("query", "index"),
    [
        ("reference=R", "cases_by_reference (owner=? AND reference=?"),
        ("reference=R&cursor=1.a", "cases_by_reference (owner=? AND reference=?"),
        ("author=kim", "records_by_author (owner=? AND author=?"),
        ("q=rail", "records_newest"),
    ],
)
def test_sqlite_answers_a_filter_from_its_index_and_sorts_nothing(client, database, query, index):
    asked = []
    event.listen(database.engine, "before_cursor_execute", lambda *call: asked.append(call[2:4]))
    client.get(f"/v1/cases?{query}")
    statement, parameters = asked[-1]
    with database.read() as connection:
        plan = [
            step.detail for step in connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {statement}", parameters)
        ]
    assert index in plan[0]
    assert all(step.startswith("SEARCH") for step in plan), plan


@pytest.mark.database
@pytest.mark.parametrize("table", ["cases", "records"])
def test_a_case_stored_during_an_adoption_is_found_by_its_owner_alone(client, database, table):
    first, arrivals = made(client, name="n")["id"], ["late"]
    with database.write() as connection:
        case = cases.find(connection, cases.NO_OWNER, first)

        @event.listens_for(connection, "after_cursor_execute")
        def arrive(_, cursor, statement, *rest):
            if statement.startswith(f"UPDATE {table} SET owner") and arrivals:
                cases.add(connection, replace(case, id=arrivals.pop()))

        cases.adopt(connection, "rail")
        assert not arrivals
        for owner in ("rail", cases.NO_OWNER):
            every, found = (
                newest(connection, owner, Filters(text=text), limit=9, before=None) for text in (None, "n")
            )
            assert found == every
