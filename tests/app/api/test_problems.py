import re

from sqlalchemy.exc import OperationalError
from starlette.requests import ClientDisconnect, Request

from app.cases import Cases
from tests.support.valuing import example

VALUE, SIMULATE = "/v1/valuations/risk-sharing", "/v1/simulations/demand"


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


def check(reply, status, code):
    problem = reply.json()
    assert (reply.status_code, problem["status"], problem["code"]) == (status, status, code)
    assert reply.headers["content-type"] == "application/problem+json"
    assert re.search(r"[가-힣]+(니다|십시오)", problem["detail_ko"]), problem
    assert not re.search(r"[{}]|은\(는\)|이\(가\)|을\(를\)", problem["detail"] + problem["detail_ko"]), (
        problem
    )


def test_each_refusal_of_access_has_a_code_and_korean(client, client_with, key_for):
    check(client_with("192.0.2.7").get("/v1/cases"), 401, "no_key_exists")
    check(client_with(require_key=True).get("/v1/cases"), 401, "no_key_exists")
    check(client.post(VALUE, headers={"Origin": "https://other.example"}), 403, "foreign_origin")
    case = client.post(VALUE, json=example("highway")).json()
    link = {"link": client.post(case["url"] + "/links", json={"scope": "report"}).json()["url"][-64:]}
    check(client.get(case["url"], params=link), 403, "beyond_link_scope")
    check(client.get("/v1/cases", params=link), 403, "beyond_link")
    check(client.get(case["url"], params={"link": "x"}), 401, "link_ended")

    writer, reader, keyed = key_for("rail"), key_for("rail", read_only=True), client_with()
    check(keyed.get("/v1/cases"), 401, "key_required")
    check(keyed.get("/v1/cases?key=x"), 401, "unknown_key")
    check(keyed.get(f"/v1/cases?key={writer}"), 403, "key_in_url")
    check(keyed.post(f"{VALUE}?key={reader}"), 403, "read_only_key")


def test_each_other_status_has_a_code_and_korean(client_with, monkeypatch):
    client, once = client_with(max_unfinished_jobs=1, max_body_bytes=5000), {"Idempotency-Key": "once"}
    url = client.post(VALUE, json=example("highway"), headers=once).json()["url"]
    job = client.post(SIMULATE, json=example("highway-demand")).json()["url"]
    check(
        client.post(VALUE + "/table", headers={"Content-Type": "multipart/form-data"}),
        400,
        "unreadable_request",
    )
    check(client.get("/v1/nothing"), 404, "route_not_found")
    check(client.get("/v1/cases/none"), 404, "case_not_found")
    check(client.get("/v1/examples/none"), 404, "example_not_found")
    check(client.delete(url + "/links/none"), 404, "link_not_found")
    check(client.post("/v1/valuations/demand"), 404, "wrong_route_for_kind")
    check(client.post("/v1/valuations/none"), 404, "unknown_kind")
    check(client.put("/v1/cases"), 405, "method_not_allowed")
    check(client.post(url + "/cancel"), 409, "case_finished")
    check(client.post(job + "/lock"), 409, "case_unfinished")
    check(client.post(VALUE, content=b" " * 5001), 413, "body_too_large")
    check(client.post(VALUE, json={}, headers=once), 422, "idempotency_key_reused")
    check(client.post(VALUE, json={}, headers={"Idempotency-Key": "k" * 201}), 422, "invalid_idempotency_key")
    check(client.post(url + "/links", json={"expires_in": 10**8}), 422, "over_limit")
    check(client.post(url + "/links", json={"scope": "all"}), 422, "unknown_choice")
    check(client.get("/v1/cases?cursor=x"), 422, "wrong_type")
    check(client.post(SIMULATE, json=example("highway-demand")), 429, "too_many_jobs")
    client.post(job + "/cancel")
    check(client.get(job + "/tables/years.csv"), 409, "case_without_result")
    client.post(url + "/lock")
    check(client.delete(url), 409, "case_locked")

    monkeypatch.setattr(Cases, "delete", raising(RuntimeError()))
    check(client.delete(url), 500, "service_failed")
    monkeypatch.setattr(Cases, "delete", raising(OperationalError("", None, OSError())))
    check(client.delete(url), 503, "database_unavailable")
    monkeypatch.setattr(Request, "body", raising(ClientDisconnect()))
    check(client.post(VALUE), 400, "body_cut_short")
