"""A what-if on a stored case equals a fresh request, though the case holds an official rate as its number."""

import pytest

from tests.support.valuing import example, valued

STEPPED = {"flows": [-1000] + [60] * 50, "prices": "constant", "rate": "kr-feasibility-2022-rail-water@3"}


def what_if(client, kind, request, **parameters):
    case = client.post(f"/v1/valuations/{kind}", json=request).json()
    return client.get(f"/v1/cases/{case['id']}/value", params=parameters)


def test_the_step_of_an_official_rate_follows_the_periods(client):
    expected = valued("cashflow", STEPPED | {"periods_per_year": 2})["npv"]
    assert float(what_if(client, "cashflow", STEPPED, field="npv", periods_per_year=2).text) == pytest.approx(
        expected
    )
    sweep = {
        "kind": "cashflow",
        "input": STEPPED,
        "vary": [{"path": "flows.0", "values": [-1000]}],
        "outputs": ["npv"],
    }
    reply = what_if(client, "sweep", sweep, field="rows.0.outputs.npv", **{"input.periods_per_year": 2})
    assert float(reply.text) == pytest.approx(expected)


def test_a_real_rate_is_refused_at_nominal_prices_unless_it_is_typed_as_a_number(client):
    request = STEPPED | {"rate": "kr-feasibility-2022"}
    assert what_if(client, "cashflow", request, field="npv", prices="nominal").status_code == 422
    assert what_if(client, "cashflow", request, field="npv", prices="nominal", rate=0.045).status_code == 200


def test_a_what_if_that_sculpts_a_loan_again_says_so(client):
    reply = what_if(client, "project", example("road-sculpted"), field="warnings", **{"revenue.2": 500})
    assert "fitted afresh" in reply.text


def test_a_changed_copy_reads_the_official_rate_afresh(client):
    stored = client.post("/v1/valuations/cashflow", json=STEPPED).json()["id"]
    copy = client.post("/v1/valuations/cashflow", json={"case": stored, "changes": {"periods_per_year": 2}})
    assert copy.json()["result"] == valued("cashflow", STEPPED | {"periods_per_year": 2}).result
