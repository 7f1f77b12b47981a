import pytest

from app.catalog import kinds
from app.kinds.appraisal.request import project_of
from app.schema.words.refusals import InputError
from tests.support.valuing import example, refused, valued

ROUTE = "/v1/simulations/appraisal"


def expressway(**fields):
    return example("expressway-appraisal", draws=64, **fields)


def with_alternative(changes):
    return expressway(alternatives=[{"name": "Fine", "changes": {}}, {"name": "장기안", "changes": changes}])


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        ("project.debt.0.tenor", 45, None),
        ("project.debt.5.rate", 0.05, "bad_path"),
        ("project.tax_rat", 0.1, "unknown_field"),
        ("project.demand_ratio", 0.8, "demand_ratio_not_one"),
        ("project.unit", "원", "units_differ"),
        ("demand.ramp_up", [1] * 31, "length_mismatch"),
        ("insolvency.termination.future_cash_share", 1, "unknown_field"),
        ("insolvency.termination.equity_share", [1, 1], "length_mismatch"),
        ("discount_rate", 0.05, "not_changeable"),
    ],
)
def test_an_alternative_that_cannot_be_valued_is_refused_by_its_name_and_field(path, value, code):
    with pytest.raises(InputError) as caught:
        kinds()["appraisal"].parse(with_alternative({path: value}))
    (fault,) = caught.value.faults
    assert fault.pointer == f"#/alternatives/1/changes/{path}"
    assert code in (None, fault.code)
    assert "장기안" in fault.detail
    assert "장기안" in fault.detail_ko


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"project__demand_ratio": 0.8}, "#/project/demand_ratio"),
        ({"project__inflation": 0}, "#/discount_rate"),
        ({"project__unit": "원"}, "#/unit"),
        ({"alternatives__1__name": "BTO-a"}, "#/alternatives/1/name"),
        ({"alternatives": [{"name": str(number), "changes": {}} for number in range(21)]}, "#/alternatives"),
        ({"rules": "uk"}, "#/rules"),
    ],
)
def test_a_request_that_cannot_be_is_refused_at_its_field(fields, pointer):
    assert list(refused("appraisal", expressway(**fields))) == [pointer]


def test_a_whole_is_changed_before_its_parts_and_each_project_can_be_had():
    changes = {"project.lease.rate": 0.05, "project.lease": {"share": 0.3, "rate": 0.01}}
    stored = valued("appraisal", with_alternative(changes)).input
    assert project_of(stored, 0).lease is None
    assert project_of(stored, 2).lease.model_dump() == {"share": 0.3, "rate": 0.05}
    assert project_of(stored, 2).unit == "억원"
    with pytest.raises(IndexError):
        project_of(stored, 3)


def test_it_is_built_on_stored_projects_and_others_are_built_on_it(client):
    bids = [
        client.post("/v1/valuations/project", json=example(name)).json() for name in ("expressway", "road")
    ]
    rival = {"name": "Rival", "changes": {"project": {"case": bids[1]["id"]}}}
    request = {"project": {"case": bids[0]["id"]}, "alternatives": [rival], "discount_rate": 0.05}
    case = client.post(ROUTE, json=request | {"rules": "kr-basic-plan-2026"}).json()
    assert sorted(case["based_on"]) == sorted(bid["id"] for bid in bids)
    assert case["name"] == bids[0]["name"]
    assert project_of(case["input"], 1).model_dump(mode="json") == bids[1]["input"]

    assert client.post(ROUTE, json={"case": case["id"]}).json()["input"] == case["input"]
    assert (
        client.post("/v1/valuations/project", json={"case": case["id"]}).json()["result"] == bids[0]["result"]
    )
    around = client.post(ROUTE, json={"case": bids[0]["id"], "changes": {"discount_rate": 0.05}}).json()
    assert around["input"]["project"] == bids[0]["input"]


def test_a_contract_taken_from_an_appraisal_pays_what_the_appraisal_does(client):
    terms = {"type": "bto_a", "clawback_ratio": 0.7, "terms": {"covered_share": 0.7, "treasury_yield": 0.03}}
    request = expressway(project__scheme=terms, alternatives=[], insolvency=None, discount_rate=0.05)
    source = client.post(ROUTE, json=request).json()
    copy = client.post(
        "/v1/simulations/demand", json={"case": source["id"], "changes": {"draws": 64, "seed": 1}}
    ).json()
    own, taken = (
        valued("appraisal", request)["alternatives"][0]["outputs"],
        valued("demand", copy["input"])["outputs"],
    )
    for name in ("guarantee_value", "clawback_value"):
        assert taken[name]["mean"] == pytest.approx(own[name]["mean"], rel=1e-9)


def test_a_bidders_table_fills_the_project_and_parameters_fill_the_alternatives(client):
    table = "연도,건설비,운영수입,운영비\n2030,1000,,\n2031,,600,50\n2032,,700,50\n"
    fields = {
        "project.equity_ratio": "1",
        "discount_rate": "5%",
        "alternatives.0.name": "보조금",
        "alternatives.0.changes.project.subsidy_ratio": "30%",
    }
    given = client.post(f"{ROUTE}/table", params=fields, content=table.encode()).json()["input"]
    assert (given["project"]["first_year"], given["project"]["revenue"]) == (2031, [600, 700])
    assert project_of(given, 1).subsidy_ratio == 0.3


def test_cells_and_exports_reach_every_alternative(client, stored):
    path = stored("appraisal", expressway())
    cost = client.get(path).json()["result"]["alternatives"][2]["outputs"]["government_cost"]["mean"]
    field = "alternatives.2.outputs.government_cost.mean"
    assert float(client.get(f"{path}/value", params={"field": field}).text) == cost
    years = client.get(f"{path}/tables/alternatives.2.years.csv").text.splitlines()
    assert (len(years), years[1].split(",")[0]) == (36, "2027")
    outputs = client.get(f"{path}/tables/alternatives.2.outputs.csv").text
    assert all(text in outputs for text in (repr(cost), "lender_loss"))
