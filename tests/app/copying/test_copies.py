import json

import pytest

from app.catalog import examples, kinds
from app.copying.copies import with_copies
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.store import keys
from tests.support.valuing import example

PORTFOLIO = {"correlation": 0.5, "discount_rate": 0.03}


def post(client, kind, request, **options):
    return client.post(f"/v1/{kinds()[kind].modes[0]}s/{kind}", json=request, **options).json()


def faults(problem):
    return [(error["pointer"], error["code"]) for error in problem["errors"]]


def messages(case, code):
    return [warning["message"] for warning in case["warnings"] if warning["code"] == code]


def test_a_whole_request_is_a_stored_one_with_only_the_named_paths_changed(client):
    first = post(client, "project", example("road"))
    second = post(
        client, "project", {"case": first["id"], "changes": {"debt.0.rate": 0.05}, "name": "Cheaper"}
    )
    fresh = post(client, "project", example("road", debt__0__rate=0.05, name="Cheaper"))
    assert (second["input"], second["result"]) == (fresh["input"], fresh["result"])
    assert second["result"] != first["result"]


def test_a_project_is_found_inside_an_analysis_and_fills_any_field_that_holds_one(client):
    tornado = post(client, "tornado", example("road-tornado"))
    reference, project = {"case": tornado["id"]}, tornado["input"]["input"]
    assert post(client, "solve", example("road-toll", input=reference))["input"]["input"] == project
    assert post(client, "project", reference)["input"] == project
    structure = post(client, "capital-structure", example("road-equity-ratio", project=reference))
    assert structure["input"]["project"] == project


def test_a_copy_takes_the_name_and_reference_that_its_source_has_now(client):
    sent = example("highway-demand", name="오타", reference="2026-001", draws=64)
    source = client.post("/v1/simulations/demand", json=sent).json()
    client.patch(source["url"], json={"name": "서해 고속도로", "reference": None})
    copy = client.post("/v1/simulations/demand", json={"case": source["id"]}).json()
    assert (copy["name"], copy["reference"]) == ("서해 고속도로", None)
    request = {"contracts": [{"case": source["id"]}], "discount_rate": 0.03}
    (contract,) = client.post("/v1/simulations/portfolio", json=request).json()["input"]["contracts"]
    assert contract["name"] == "서해 고속도로"
    assert client.get(source["url"]).json()["input"] == source["input"]


def test_a_cell_may_name_a_case(client):
    case = post(client, "project", example("road"))
    cell = client.get("/v1/valuations/project", params={"case": case["id"], "field": "equity_irr"})
    assert float(cell.text) == pytest.approx(case["result"]["equity_irr"])


@pytest.mark.parametrize(("kind", "within"), [("project", ""), ("public-accounts", "project.")])
def test_parameters_change_the_copy(client, kind, within):
    case = post(client, "project", example("road"))

    def cell(path):
        query = {f"{within}case": case["id"], f"{within}changes.{path}": "6.5%"}
        return client.get(f"/v1/valuations/{kind}", params=query | {"field": f"input.{within}debt.0.rate"})

    assert cell("debt.0.rate").text == "0.065"
    assert cell("debt.0.rat").json()["detail"].endswith("Did you mean rate?")


@pytest.mark.parametrize(
    "change", [{"demand": {"forecast_error": 0.1}}, {"changes": {"demand.forecast_error": 0.1}}]
)
def test_a_change_to_one_part_of_the_demand_keeps_its_bias(client, change):
    source = post(client, "demand", example("highway-demand"))
    case = post(client, "portfolio", PORTFOLIO | {"contracts": [{"case": source["id"]} | change]})
    (contract,) = case["input"]["contracts"]
    assert contract["demand"] == source["input"]["demand"] | {"forecast_error": 0.1}
    assert contract["demand"]["bias"] == 0.77
    assert contract["source_case"] == source["id"]


def test_what_has_no_place_in_the_copy_is_named_in_a_warning(client):
    source = post(client, "risk-sharing", example("highway", lead_years=5, discount_rate=0.03))
    contract = {"case": source["id"], "demand": {"forecast_error": 0.2}, "first_year": 2030}
    (message,) = messages(
        post(client, "portfolio", PORTFOLIO | {"contracts": [contract] * 2}), "not_carried_over"
    )
    assert "risk_free_rate, volatility, lead_years." in message
    assert "5 years before" in message

    demand = post(client, "demand", {"case": source["id"], "changes": {"demand.bias": 0.8}})
    assert demand["input"]["lead_years"] == 5
    assert "lead_years" not in messages(demand, "not_carried_over")[0]


def test_the_warning_calls_its_source_by_its_present_name_or_else_by_its_id(client):
    source = post(client, "risk-sharing", example("highway", discount_rate=0.03))
    for name in ("서해 고속도로", None):
        client.patch(source["url"], json={"name": name})
        copy = post(client, "demand", {"case": source["id"], "changes": {"demand.bias": 0.8}})
        (warning,) = (own for own in copy["warnings"] if own["code"] == "not_carried_over")
        assert all(f'"{name or source["id"]}"' in warning[words] for words in ("message", "message_ko"))


def test_a_reference_that_cannot_be_followed_is_refused_at_its_field(client):
    road, option = (
        post(client, "project", example("road")),
        post(client, "option", example("defer-investment")),
    )
    for reference, fault in [
        ({"case": "nothing"}, ("#/input/case", "unknown_source_case")),
        ({"case": 5}, ("#/input/case", "wrong_type")),
        ({"case": option["id"]}, ("#/input/case", "case_lacks_part")),
        ({"case": road["id"], "tax_rate": 0.1}, ("#/input/tax_rate", "beside_case")),
        ({"case": road["id"], "changes": {"debt.7.rate": 0.1}}, ("#/input/changes/debt/7/rate", "bad_path")),
        ({"case": road["id"], "changes": {"case": road["id"]}}, ("#/input/changes/case", "unknown_field")),
        ({"case": road["id"], "changes": {"tax_rat": 0.1}}, ("#/input/tax_rat", "unknown_field")),
    ]:
        assert faults(post(client, "solve", example("road-toll", input=reference))) == [fault]


def test_neither_another_owner_nor_a_link_reaches_a_case(client_with, database):
    with database.write() as connection:
        mine, theirs = (
            {"Authorization": f"Bearer {keys.create(connection, owner, read_only=False)}"} for owner in "ab"
        )
    client = client_with()
    shared, private = (post(client, "solve", example("road-toll"), headers=mine) for _ in range(2))
    problem = post(client, "project", {"case": private["id"]}, headers=theirs)
    assert faults(problem) == [("#/case", "unknown_source_case")]

    link = client.post(shared["url"] + "/links", headers=mine).text.split("link=")[1][:64]
    for path in ("case", "input.case"):
        reply = client.get(
            shared["url"] + "/value", params={"link": link, "field": "warnings", path: private["id"]}
        )
        assert [code for _, code in faults(reply.json())] == ["cannot_read_cases"]


def test_each_source_is_read_once_and_copying_stops_at_the_limit():
    text, reads = json.dumps(example("highway-demand")), []

    def read(case_id):
        reads.append(case_id)
        return "demand", text

    twice = PORTFOLIO | {"contracts": [{"case": name} for name in "aba"]}
    assert with_copies(kinds()["portfolio"], twice, read, Limits()).case_ids == reads == ["a", "b"]

    many = PORTFOLIO | {"contracts": [{"case": str(number)} for number in range(1000)]}
    with pytest.raises(InputError, match="PPPVAL_MAX_CASE_BYTES"):
        with_copies(kinds()["portfolio"], many, read, Limits(max_case_bytes=10 * len(text)))
    assert len(reads) < 30


def test_openapi_offers_the_reference_wherever_it_is_taken(client):
    document = client.get("/openapi.json").json()
    schemas = document["components"]["schemas"]
    body = document["paths"]["/v1/valuations/project"]["post"]["requestBody"]["content"]["application/json"]
    for shape, name in [
        (body["schema"], "CaseReference"),
        (schemas["CapitalStructureInput"]["properties"]["project"], "CaseReference"),
        (schemas["PortfolioInput"]["properties"]["contracts"]["items"], "StoredContract"),
    ]:
        assert {"$ref": f"#/components/schemas/{name}"} in shape["anyOf"]
    assert set(schemas["StoredContract"]["properties"]) == {
        "case",
        "changes",
        "name",
        "first_year",
        "demand",
        "group",
        "ministry",
    }


def relabellings(case):
    return [warning for warning in case["warnings"] if warning["code"] == "unit_relabelled"]


@pytest.mark.parametrize(
    ("source", "kind", "made_from"),
    [
        ("highway", "risk-sharing", lambda case: {"case": case, "unit": "백만원"}),
        ("highway", "risk-sharing", lambda case: {"case": case, "changes": {"unit": "백만원"}}),
        ("road-toll", "project", lambda case: {"case": case, "unit": "백만원"}),
        (
            "road-toll",
            "solve",
            lambda case: {"case": case, "changes": {"unit": None, "input.unit": "백만원"}},
        ),
        (
            "road",
            "solve",
            lambda case: example("road-toll", unit=None, input={"case": case, "unit": "백만원"}),
        ),
        (
            "highway-demand",
            "portfolio",
            lambda case: PORTFOLIO | {"contracts": [{"case": case, "changes": {"unit": "백만원"}}] * 2},
        ),
        (
            "highway-demand",
            "portfolio",
            lambda case: (
                PORTFOLIO | {"unit": "백만원", "contracts": [{"case": case, "changes": {"unit": None}}]}
            ),
        ),
    ],
)
def test_a_copy_in_another_unit_is_warned_that_nothing_is_converted(client, source, kind, made_from):
    stored = post(client, examples()[source].kind.name, example(source))
    (warning,) = relabellings(post(client, kind, made_from(stored["id"])))
    assert warning["level"] == "decision"
    assert '"억원", and are now labelled "백만원"' in warning["message"]
    assert '"억원"인데 "백만원"으로' in warning["message_ko"]


@pytest.mark.parametrize(("before", "after"), [("억원", "억 원"), ("억원", None), (None, "억원")])
def test_a_unit_that_is_respelt_cleared_or_first_given_is_no_relabelling(client, before, after):
    stored = post(client, "risk-sharing", example("highway", unit=before))
    assert not relabellings(post(client, "risk-sharing", {"case": stored["id"], "changes": {"unit": after}}))
