"""Which cases have a live model, and who may have it."""

import io

import openpyxl
import pytest

from app.catalog import examples, kinds
from app.store import keys
from tests.support.live_models import named_values
from tests.support.valuing import example, valued

ROAD = example("expressway")


def posted(client, kind, request, **more):
    answer = client.post(f"/v1/{kinds()[kind].modes[0]}s/{kind}", json=request, **more)
    assert answer.is_success, answer.text
    return f"/v1/cases/{answer.json()['id']}"


def test_a_project_downloads_in_either_language(client):
    url = posted(client, "project", ROAD | {"name": "민자 도로"}) + "/model.xlsx"
    english, korean = client.get(url + "?lang=en"), client.get(url, headers={"Accept-Language": "ko"})
    assert english.headers["content-disposition"].endswith("-model.xlsx")
    assert openpyxl.load_workbook(io.BytesIO(english.content)).sheetnames[:10] == [
        *("Inputs", "Timeline", "Funding", "Debt", "Operations"),
        *("Tax", "Waterfall", "Statements", "Returns", "Checks"),
    ]
    assert named_values(english.content)["check_stored"] == "OK"
    assert named_values(korean.content)["check_all"] == "정상"


def holds_one_project(one):
    held = one.request.get("input", one.request)
    return "project" in (one.kind.name, one.request.get("kind")) or "project" in held


@pytest.mark.parametrize(
    "name", {one.kind.name: name for name, one in examples().items() if holds_one_project(one)}.values()
)
def test_every_kind_that_holds_a_project_gives_its_model_even_before_it_has_run(client, name):
    kind, request = examples()[name].kind.name, examples()[name].request
    held = request.get("input", request)
    answer = client.get(posted(client, kind, request) + "/model.xlsx?lang=en")
    found = named_values(answer.content)
    assert found["check_all"] == "OK"
    assert found["result_equity_irr"] == pytest.approx(
        valued("project", held.get("project", held))["equity_irr"]
    )


def test_an_appraisal_gives_the_alternative_asked_for(client):
    alternatives = [{"name": "Taxed", "changes": {"project.tax_rate": 0.31}}]
    url = posted(client, "appraisal", example("expressway-appraisal", alternatives=alternatives))
    rates = [
        named_values(client.get(f"{url}/model.xlsx{query}").content)["input_tax_rate"]
        for query in ("", "?alternative=0", "?alternative=1")
    ]
    assert rates == [*[example("expressway-appraisal")["project"]["tax_rate"]] * 2, 0.31]
    beyond = client.get(f"{url}/model.xlsx?alternative=2")
    assert (beyond.status_code, beyond.json()["code"]) == (422, "unknown_alternative")
    assert "up to 1" in beyond.json()["detail"]
    assert client.get(f"{url}/model.xlsx?alternative=-1").status_code == 422


def test_only_an_appraisal_has_alternatives(client):
    answer = client.get(posted(client, "project", ROAD) + "/model.xlsx?alternative=1")
    assert (answer.status_code, answer.json()["code"]) == (422, "unknown_alternative")


def test_a_case_with_no_project_is_refused(client):
    answer = client.get(posted(client, "risk-sharing", example("highway")) + "/model.xlsx")
    assert (answer.status_code, answer.json()["code"]) == (422, "no_project_in_case")
    assert "workbook.xlsx" in answer.json()["detail_ko"]


def test_only_the_owner_and_a_full_link_may_have_it(client, database):
    with database.write() as connection:
        own, other = (
            {"Authorization": f"Bearer {keys.create(connection, name, read_only=False)}"}
            for name in ("own", "other")
        )
    url, second = (posted(client, "project", ROAD, headers=own) for _ in range(2))

    def link(**options):
        return client.post(url + "/links", json=options, headers=own).json()["url"].partition("?")[2]

    assert client.get(url + "/model.xlsx", headers=own).status_code == 200
    assert client.get(url + "/model.xlsx", headers=other).status_code == 404
    assert client.get(url + "/model.xlsx").status_code == 401
    assert client.get(f"{url}/model.xlsx?{link()}").status_code == 200
    assert client.get(f"{url}/model.xlsx?{link(scope='report')}").status_code == 403
    assert client.get(f"{second}/model.xlsx?{link()}").is_client_error
