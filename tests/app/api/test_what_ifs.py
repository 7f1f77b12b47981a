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


def codes(reply):
    return [warning["code"] for warning in reply.json()["warnings"]]


def test_a_changed_copy_that_sculpts_a_loan_again_says_so(client):
    stored = client.post("/v1/valuations/project", json=example("road-sculpted", demand_ratio=1)).json()["id"]
    for changes, warned in (({"operating_cost.2": 500}, True), ({"subsidy_ratio": 0.2}, False)):
        copy = client.post("/v1/valuations/project", json={"case": stored, "changes": changes})
        assert ("resculpted" in codes(copy)) == warned


def test_an_official_rate_stays_dated_in_copies_and_what_ifs_until_it_is_replaced(client):
    request = example("highway", discount_rate="kr-kdi-2009-btl")
    first = case = client.post("/v1/valuations/risk-sharing", json=request).json()
    for _ in range(2):
        case = client.post("/v1/valuations/risk-sharing", json={"case": case["id"]}).json()
        assert case["warnings"] == first["warnings"] != []
    replaced = {"case": first["id"], "changes": {"discount_rate": 0.05}}
    assert "dated_rate" not in codes(client.post("/v1/valuations/risk-sharing", json=replaced))
    assert "kr-kdi-2009" in what_if(client, "risk-sharing", request, field="warnings", volatility=0.3).text
    assert "kr-kdi" not in what_if(client, "risk-sharing", request, field="warnings", discount_rate=0.05).text


def test_a_refused_parameter_is_named_by_its_title_in_korean(client):
    reply = what_if(client, "project", example("road"), field="equity_irr", revenue="1,000;2")
    assert reply.json()["errors"][0]["detail_ko"].startswith("운영수입의 1번째 값에")


def test_a_what_if_in_another_unit_says_that_nothing_is_converted(client):
    for unit, warned in (("백만원", True), ("억원", False)):
        reply = what_if(client, "risk-sharing", example("highway"), field="warnings", unit=unit)
        assert ("never converted" in reply.text) == warned


def test_a_what_if_words_and_orders_its_warnings_as_the_case_does(client):
    request = {"flows": [-100, 60, 60], "rate": 0.5}
    stored, fresh = (
        what_if(client, "cashflow", request, field="warnings", lang="ko", **change).text
        for change in ({}, {"rate": 0.5})
    )
    assert fresh == stored
    assert fresh.startswith("할인율 값 0.5는")
