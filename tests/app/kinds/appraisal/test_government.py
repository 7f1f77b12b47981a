"""An appraisal's termination payments and accounts are those of the kinds that give them alone."""

import pytest

from app.reports.content.brief import brief
from app.reports.content.document import Document
from app.reports.content.full_report import full_report
from tests.support.documents import case_of, texts_in
from tests.support.report_faults import faults_in
from tests.support.valuing import example, refused, valued

TERMS = {"asset_life": 40, "gdp": 26_000_000, "gdp_growth": 0.035}
ROAD = example("expressway-appraisal", draws=64, alternatives=[])
BOTH_PAY = ROAD | {"project": ROAD["project"] | {"availability_payment": [100] * 30}, "insolvency": None}


def words(case, layout=full_report):
    return " ".join(texts_in(layout(Document(case, "en")).parts, "en"))


def test_the_full_report_holds_both_and_the_brief_neither():
    case = case_of("appraisal", ROAD | {"accounts": TERMS})
    project, rule = ROAD["project"], ROAD["insolvency"]["termination"]
    (cause,) = valued("termination", {"project": project, "causes": [rule | {"name": "default"}]})["causes"]
    assert case["result"]["termination"].items() <= cause.items()
    assert case["result"]["accounts"] == valued("public-accounts", {"project": project} | TERMS).result
    for phrase in ("80% of private spending, written off evenly", "of GDP) at their peak"):
        assert phrase in words(case)
        assert phrase not in words(case, brief)
    assert list(faults_in(case)) == []


def test_what_needs_more_input_is_left_out_with_a_note():
    case = case_of("appraisal", BOTH_PAY)
    assert (case["result"]["termination"], case["result"]["accounts"]) == (None, None)
    assert "Termination payments by year are left out" in words(case)
    assert "The public accounts are left out" in words(case)
    assert list(faults_in(case)) == []


def test_accounts_that_are_asked_for_must_have_their_shares():
    assert list(refused("appraisal", BOTH_PAY | {"accounts": TERMS})) == ["#/accounts/paid_share"]
    found = valued("appraisal", BOTH_PAY | {"accounts": {"paid_share": 0.9, "service_share": 0}})
    assert found["accounts"]["implicit_rate"] < 0
    assert "odd_implicit_rate" in found.warnings


@pytest.mark.parametrize("source", ["project", "appraisal"])
@pytest.mark.parametrize(
    ("kind", "rest"),
    [("termination", {"causes": [{"name": "lenders", "senior_debt_share": 1}]}), ("public-accounts", TERMS)],
)
def test_a_stored_case_stands_for_the_project_which_the_live_model_then_finds(client, source, kind, rest):
    project = ROAD["project"] | {"unit": "억원"}
    route = "/v1/valuations/project" if source == "project" else "/v1/simulations/appraisal"
    stored = {"case": client.post(route, json=project if source == "project" else ROAD).json()["id"]}
    for request in ({"project": stored} | rest, stored | {"changes": rest}):
        case = client.post(f"/v1/valuations/{kind}", json=request).json()
        assert case["result"] == valued(kind, {"project": project} | rest).result
        assert (case["input"]["unit"], case["based_on"]) == ("억원", [stored["case"]])
    assert client.get(f"/v1/cases/{case['id']}/model.xlsx").status_code == 200


def test_a_stored_appraisal_brings_its_rule_and_its_terms(client):
    request = ROAD | {"accounts": TERMS}
    stored = {"case": client.post("/v1/simulations/appraisal", json=request).json()["id"]}
    own = valued("appraisal", request)
    ended, booked = (
        client.post(f"/v1/valuations/{kind}", json=stored).json()["result"]
        for kind in ("termination", "public-accounts")
    )
    assert (ended["causes"][0]["years"], booked) == (own["termination"]["years"], own["accounts"])
