"""A valuation that is not stored."""

from tests.support.valuing import example


def test_a_trial_gives_what_the_case_would_and_stores_nothing(client):
    request = example("road") | {"demand_ratio": 0.5}
    trial = client.post("/v1/valuations/project/trial", json=request).json()
    assert client.get("/v1/cases").json()["items"] == []
    case = client.post("/v1/valuations/project", json=request).json()
    assert trial == {name: case[name] for name in ("input", "result", "warnings")}
    assert trial["warnings"]


def test_a_trial_is_refused_as_the_valuation_is(client):
    request = {"flows": [-100, 60], "rate": 4.5}
    trial, real = (client.post(f"/v1/valuations/cashflow{end}", json=request) for end in ("/trial", ""))
    assert (trial.status_code, trial.json()["errors"]) == (422, real.json()["errors"])
    assert client.post("/v1/valuations/demand/trial", json={}).status_code == 404
