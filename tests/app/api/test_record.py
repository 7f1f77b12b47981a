"""Authors, lineage, labels, locks, events and differences."""

from concurrent.futures import ThreadPoolExecutor
from unicodedata import normalize
from urllib.parse import quote

import pytest

from app.api.routes import record
from app.store import events
from tests.support.valuing import example

VALUE, SIMULATE = "/v1/valuations/cashflow", "/v1/simulations/demand"
FLOWS = {"flows": [-100, 121], "rate": 0.1}


def made(client, headers=None, **more):
    return client.post(VALUE, json=FLOWS | more, headers=headers).raise_for_status().json()


def by(author):
    return {"X-Author": quote(author)}


def actions(client, case):
    return [event["action"] for event in client.get(case["url"] + "/events").json()["items"]]


@pytest.mark.parametrize(
    ("header", "author"),
    [
        (quote("김 민수"), "김 민수"),
        (quote(normalize("NFD", "김민수")), "김민수"),
        ("김민수".encode(), "김민수"),
        ("kim+ppp@portal.example", "kim+ppp@portal.example"),
        ("%20", None),
    ],
)
def test_the_author_is_kept(client, header, author):
    case = made(client, {"X-Author": header})
    assert case["author"] == client.get(case["url"]).json()["author"] == author


@pytest.mark.parametrize("header", ["%B1%E8", "a%00", "a%0Ab", "a" * 201])
def test_an_author_that_is_no_plain_name_is_refused(client, header):
    assert client.post(VALUE, json=FLOWS, headers={"X-Author": header}).json()["code"] == "invalid_author"
    assert client.get("/v1/cases").json()["items"] == []


@pytest.mark.database
def test_lineage_holds_the_cases_copied_and_those_named(client):
    first, second = made(client)["id"], made(client)["id"]
    case = client.post(VALUE, json={"case": first, "based_on": [second, first]}).json()
    assert client.get(case["url"]).json()["based_on"] == case["based_on"] == [first, second]
    assert "based_on" not in case["input"]
    parts = {
        "file": "year,flows\n2026,-100\n2027,121\n",
        "request": f'{{"rate": 0, "based_on": ["{first}"]}}',
    }
    assert client.post(VALUE + "/table", files=parts).json()["based_on"] == [first]
    assert made(client, based_on=None)["based_on"] == []
    client.delete(f"/v1/cases/{first}")
    assert client.get(case["url"]).json()["based_on"] == [first, second]


def test_lineage_names_only_the_callers_own_cases(client_with, key_for):
    mine, theirs = ({"Authorization": f"Bearer {key_for(owner)}"} for owner in ("rail", "roads"))
    client = client_with()
    own, foreign = made(client, mine)["id"], made(client, theirs)["id"]
    for based_on, pointer in [([own, foreign], "#/based_on/1"), (own, "#/based_on"), ([7], "#/based_on/0")]:
        (error,) = client.post(VALUE, json=FLOWS | {"based_on": based_on}, headers=mine).json()["errors"]
        assert error["pointer"] == pointer
        assert "바탕이 된 분석" in error["detail_ko"]


@pytest.mark.database
@pytest.mark.parametrize("first", [{}, {"name": "first", "reference": "R1"}])
def test_only_the_name_and_reference_change(client, first):
    case = made(client, **first)
    assert client.patch(case["url"], json={"name": "둘째"}).json() == case | {"name": "둘째"}
    assert len(client.get("/v1/cases?q=둘").json()["items"]) == 1
    assert client.get("/v1/cases?q=first").json()["items"] == []
    assert client.patch(case["url"], json={"name": None, "reference": "R2"}).status_code == 200
    assert client.patch(case["url"], json={"rate": 0.2}).json()["code"] == "unknown_field"
    assert client.patch(case["url"], json={"reference": "R2"}).json() == case | {
        "name": None,
        "reference": "R2",
    }
    assert actions(client, case) == ["created", "changed", "changed"]


@pytest.mark.database
def test_a_locked_case_cannot_be_changed_or_deleted(client):
    case = made(client)
    locked = client.post(case["url"] + "/lock").json()
    assert (case["locked"], locked["locked"]) == (False, True)
    for reply in (client.patch(case["url"], json={"name": "x"}), client.delete(case["url"])):
        assert (reply.status_code, reply.json()["code"]) == (409, "case_locked")
    assert client.post(case["url"] + "/lock").json() == client.get(case["url"]).json() == locked
    assert client.post(case["url"] + "/links").status_code == 201
    assert actions(client, case) == ["created", "locked", "linked"]
    queued = client.post(SIMULATE, json=example("highway-demand")).json()
    assert client.post(queued["url"] + "/lock").json()["code"] == "case_unfinished"


@pytest.mark.database
def test_of_a_lock_and_a_deletion_at_once_only_one_succeeds(client):
    urls = [made(client)["url"] for _ in range(20)]
    with ThreadPoolExecutor(2) as pool:
        for url in urls:
            replies = pool.submit(client.post, url + "/lock"), pool.submit(client.delete, url)
            statuses = [reply.result().status_code for reply in replies]
            assert [*statuses, client.get(url).status_code] in ([200, 409, 200], [404, 204, 404])


@pytest.mark.database
def test_events_say_who_did_what_and_outlive_their_case(client_with, key_for, database):
    key = key_for("rail")
    client = client_with()
    client.headers["Authorization"] = f"Bearer {key}"
    once = by("김") | {"Idempotency-Key": "once"}
    for _ in range(2):
        case = client.post(SIMULATE, json=example("highway-demand", name="secret"), headers=once).json()
    for _ in range(2):
        client.post(case["url"] + "/cancel", headers=by("이"))
    client.patch(case["url"], json={"name": "secret too"}, headers=by("박"))
    link = client.post(case["url"] + "/links", json={"scope": "report"}).json()
    client.delete(f"{case['url']}/links/{link['id']}", headers=by("최"))
    items = client.get(case["url"] + "/events").json()["items"]
    assert [(item["action"], item["author"], item["details"]) for item in items] == [
        ("created", "김", {}),
        ("cancelled", "이", {}),
        ("changed", "박", {"fields": ["name"]}),
        ("linked", None, {"link_id": link["id"], "scope": "report", "expires_in": 3600}),
        ("link_revoked", "최", {"link_id": link["id"]}),
    ]
    assert {item["key_id"] for item in items} == {key.split("_")[1]}
    assert items[0]["at"] == case["created_at"]
    client.delete(case["url"])
    kept = list(events.every(database))
    assert [event.action for event in kept] == [*(item["action"] for item in items), "deleted"]
    assert "secret" not in str(kept)


@pytest.mark.database
def test_valuations_that_share_a_commit_each_have_their_own_event(client):
    with ThreadPoolExecutor(8) as pool:
        cases = list(pool.map(lambda number: made(client, by(str(number))), range(24)))
    for number, case in enumerate(cases):
        (event,) = client.get(case["url"] + "/events").json()["items"]
        assert (event["action"], event["author"]) == ("created", str(number))


@pytest.mark.database
def test_nothing_is_done_if_its_event_cannot_be_written(client, monkeypatch):
    case, job = made(client), client.post(SIMULATE, json=example("highway-demand")).json()
    link = client.post(case["url"] + "/links").json()

    def state():
        return client.get("/v1/cases").json(), client.get(case["url"] + "/links").json()

    before = state()
    monkeypatch.setattr(events, "add", lambda *arguments: 1 / 0)
    replies = [
        client.post(VALUE, json=FLOWS),
        client.post(VALUE, json=FLOWS, headers={"Idempotency-Key": "alone"}),
        client.post(SIMULATE, json=example("highway-demand")),
        client.post(job["url"] + "/cancel"),
        client.patch(case["url"], json={"name": "x"}),
        client.post(case["url"] + "/lock"),
        client.post(case["url"] + "/links"),
        client.delete(f"{case['url']}/links/{link['id']}"),
        client.delete(case["url"]),
    ]
    assert {reply.status_code for reply in replies} == {500}
    assert state() == before


def test_differences_name_each_input_and_result_that_differs(client, monkeypatch):
    earlier, case = made(client), made(client, flows=[-100, 121, 12.1])
    url = f"{case['url']}/differences?from={earlier['id']}"
    found = client.get(url).json()
    assert (found["inputs"], found["complete"]) == (
        [{"path": "flows.2", "before": None, "after": 12.1}],
        True,
    )
    (npv,) = (item for item in found["results"] if item["path"] == "npv")
    assert (npv["before"], npv["after"]) == pytest.approx((121 / 1.1 - 100, 10 + 12.1 / 1.1**2))
    itself = client.get(f"{case['url']}/differences?from={case['id']}").json()
    assert itself == {"inputs": [], "results": [], "complete": True}
    monkeypatch.setattr(record, "_MOST_DIFFERENCES", 1)
    assert client.get(url).json() == found | {"results": found["results"][:1], "complete": False}


def test_differences_need_two_results_of_one_kind_and_owner(client_with, key_for):
    mine, theirs = ({"Authorization": f"Bearer {key_for(owner)}"} for owner in ("rail", "roads"))
    client = client_with()
    client.headers.update(mine)
    url = made(client)["url"] + "/differences"
    others = {
        "case_not_found": made(client, theirs),
        "different_kinds": client.post("/v1/valuations/risk-sharing", json=example("highway")).json(),
        "case_unfinished": client.post(SIMULATE, json=example("highway-demand")).json(),
    }
    for code, other in others.items():
        assert client.get(url, params={"from": other["id"]}).json()["code"] == code
    assert client.get(url).json()["errors"][0]["pointer"] == "#/from"
