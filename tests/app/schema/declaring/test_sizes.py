"""A case's size is known before the work, and no case is stored that is over the limit."""

import pytest

from app.catalog import examples, kinds
from app.jobs.queue import Queue
from app.jobs.runner import Runner
from app.schema.declaring.kind import Kind
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from tests.support.large import regression, widest_sweep
from tests.support.valuing import example

LONG_NAMES = [f"{number}{'가' * 199}" for number in range(8)]
NAMED_LOANS = {
    "kind": "project",
    "input": example("road", debt__0__name=LONG_NAMES[0]),
    "vary": [{"path": "name", "values": LONG_NAMES[:3]}],
    "outputs": ["loans.0.loan", "equity_irr"],
}
FEW_DRAWS = {
    found.kind.name: found.request | {"draws": 512}
    if "draws" in found.kind.request.model_fields
    else found.request
    for found in reversed(examples().values())
    if found.kind.job
}


@pytest.mark.parametrize(
    ("name", "given"),
    [
        *FEW_DRAWS.items(),
        ("factor-regression", regression(300, window=20)),
        ("factor-regression", regression(300, LONG_NAMES, window=20)),
        ("sweep", widest_sweep(300)),
        ("sweep", NAMED_LOANS),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_the_estimate_is_near_the_result_s_true_size(name, given):
    """It may be far over where many values turn out null or zero, but never far under."""
    kind = kinds()[name]
    parsed = kind.parse(given)
    assert 0.9 < kind.work(parsed.request).result_bytes / len(kind.run(parsed).result.encode()) < 3


def test_the_largest_regression_and_sweep_of_the_first_release_fit():
    assert kinds()["factor-regression"].admit(regression(window=20), Limits(), "valuation")
    assert kinds()["sweep"].admit(widest_sweep(), Limits(), "simulation")


@pytest.mark.parametrize(
    ("name", "given", "limit"),
    [
        ("factor-regression", regression(2000, LONG_NAMES, window=20), 5_000_000),
        ("sweep", widest_sweep(2000), 1_000_000),
        ("demand", example("highway-demand"), 10_000),
    ],
    ids=["regression", "sweep", "demand"],
)
def test_a_case_over_the_limit_is_refused_before_any_work(client_with, monkeypatch, name, given, limit):
    monkeypatch.setattr(Kind, "run", lambda *_: pytest.fail("the work was begun"))
    client = client_with(max_case_bytes=limit)
    for mode in kinds()[name].modes:
        refusal = client.post(f"/v1/{mode}s/{name}", json=given).json()
        assert refusal["code"] == "case_too_large"
        assert all("PPPVAL_MAX_CASE_BYTES" in refusal[text] for text in ("detail", "detail_ko"))
    assert client.get("/v1/cases").json()["items"] == []


def test_a_tornado_over_the_limit_on_work_is_refused_before_its_probes(monkeypatch):
    monkeypatch.setattr("app.analyses.tornado.Experiment", lambda *_, **__: pytest.fail("it was probed"))
    swings = [{"path": f"returns.{at}", "low": -0.1, "high": 0.1} for at in range(30)]
    given = {"kind": "factor-regression", "input": regression(2000), "vary": swings, "output": "alpha"}
    with pytest.raises(InputError, match=r"^vary takes .*PPPVAL_MAX_VALUATION_WORK"):
        kinds()["tornado"].admit(given, Limits(), "valuation")


def test_a_result_that_outgrows_its_estimate_is_not_stored(client_with, database):
    limit = {"max_case_bytes": 5_000}
    client = client_with(**limit)
    assert (
        client.post("/v1/valuations/risk-sharing", json=example("highway")).json()["code"] == "case_too_large"
    )

    case = client_with().post("/v1/simulations/demand", json=example("highway-demand", draws=512)).json()
    Runner(database, Queue(database), Limits(**limit)).run(case["id"], 0)
    (failed,) = client.get("/v1/cases").json()["items"]
    assert (failed["status"], "PPPVAL_MAX_CASE_BYTES" in failed["error"]["message"]) == ("failed", True)
