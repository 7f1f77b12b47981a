"""One value for a cell: from parameters, from a stored case, or as a what-if."""

import json
from urllib.parse import urlencode

import pytest

from app.catalog import examples, kinds
from app.schema.fields.limits import Limits
from app.schema.words.refusals import join_path
from app.sheets.downloads.templates import flattened
from app.sheets.query.cell_value import fresh_value, stored_value
from app.sheets.query.options import Query, query_of
from app.sheets.query.parameters import with_parameters
from tests.support.sheets import shared_client
from tests.support.valuing import example, valued

CASHFLOW = "/v1/valuations/cashflow?"
NPV = -100 + 60 / 1.045 + 60 / 1.045**2
VALUED = [name for name, own in examples().items() if own.kind.value]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with shared_client(tmp_path_factory.mktemp("service")) as shared:
        yield shared


def leaves(data, keys=()):
    """Each single value of a result; of a list, only those of its last item."""
    if isinstance(data, dict):
        for key, part in data.items():
            yield from leaves(part, (*keys, key))
    elif isinstance(data, list):
        yield from leaves(data[-1], (*keys, len(data) - 1)) if data else ()
    else:
        yield join_path(keys), data


@pytest.mark.parametrize(
    "query",
    [
        "flows=-100,60,60&rate=0.045&field=npv",
        "flows=-100,60,60&rate=4.5%&field=npv",
        "field=npv&flows=-100;60;60&rate=4.5%",
        "flows=-100%2C+60%2C+60&rate=4.5%25&field=npv",
        "flows=-1E+02,+60,6e1&rate=+4.5%&field=npv",
        "flows.2=60&flows.0=-100&flows.1=60&rate.0.rate=4.5%&field=npv",
        "flows.1=60&flows=-100,0,60&rate=0.045&field=npv&",
        "flows=-100,0;60;60&rate=4,5%&decimal=comma&field=npv",
    ],
)
def test_a_cell_gets_a_bare_number_however_the_url_was_typed(client, query):
    stored = client.get("/v1/cases").json()
    answer = client.get(CASHFLOW + query)
    assert answer.headers["content-type"].startswith("text/plain")
    assert ("," in answer.text) == ("decimal=comma" in query)
    assert float(answer.text.replace(",", ".")) == pytest.approx(NPV, rel=1e-14)
    assert client.get("/v1/cases").json() == stored


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("flows=-1,000,600&rate=0", 'flows.1 is "000"'),
        ("flows=-1,200;600&rate=0", "no thousands separator"),
        ("flows=-1.200;600&rate=0&decimal=comma", "with no point"),
        ("flows=-100,60,60&rate=0&decimal=comma", "put ; between items"),
        ("flows=-100,,60&rate=0", "flows.1 is empty"),
        ("flows=-100,60,&rate=0", "flows.2 is empty"),
        ("flows=-100,6+0&rate=0", 'flows.1 is "6 0"'),
        ("flows=-100,60%&rate=0", "without %"),
        ("flows=1&rate=0,045", "add decimal=comma"),
        ("flows=1&rate=", "rate is empty"),
        ("flows=1&rate=4.5", 'send 0.045 or "4.5%"'),
        ("flows=1&flows=2&rate=0", "flows is given twice"),
        ("flows.1=2&rate=0", "before flows.0"),
        ("flow=1&rate=0", "Did you mean flows?"),
        ("flows=1&rate=0&name=%B5%B5", "ENCODEURL"),
        ("flows=1&rate=0&decimal=dot", "point or comma"),
    ],
)
def test_a_url_that_could_be_misread_is_refused(client, query, words):
    answer = client.get(f"{CASHFLOW}{query}&field=npv")
    assert answer.status_code == 422
    assert words in answer.json()["detail"]


@pytest.mark.parametrize(
    ("field", "words"),
    [("irr", "there is no IRR"), ("periods", "periods.0"), ("nvp", "Did you mean npv?"), ("", "is required")],
)
def test_what_is_no_single_value_is_an_error_and_never_a_blank(client, field, words):
    answer = client.get(f"{CASHFLOW}flows=1,2&rate=0&field={field}&on_error=text")
    assert answer.status_code == 200
    assert answer.text.startswith("#ERROR: ")
    assert words in answer.text


def test_a_cell_may_ask_for_the_warnings_in_its_language(client):
    url = f"{CASHFLOW}flows=-100,230,-132&rate=0.1&field=warnings"
    assert "zero at 2 rates" in client.get(url).text
    assert "2개" in client.get(f"{url}&lang=ko").text


def test_zero_and_one_stay_numbers_in_a_list_that_also_takes_flags():
    data = with_parameters(kinds()["sweep"].request, {}, query_of([("vary.0.values", "0,1,0.5,true,mrg")]))
    assert json.dumps(data["vary"][0]["values"]) == '[0, 1, 0.5, true, "mrg"]'


def test_head_and_options_are_answered(client):
    url = f"{CASHFLOW}flows=-100,60,60&rate=4.5%&field=npv"
    assert client.head(url).status_code == 200
    assert {"GET", "HEAD"} <= set(client.options(url).headers["allow"].split(", "))


def test_a_simulation_or_an_unknown_kind_has_no_cell(client):
    assert "/v1/simulations/demand" in client.get("/v1/valuations/demand?field=x").json()["detail"]
    assert "Did you mean cashflow?" in client.get("/v1/valuations/cashflw?field=x").json()["detail"]


@pytest.mark.parametrize("name", examples())
def test_every_example_can_be_written_as_parameters(name):
    kind, request = examples()[name].kind, examples()[name].request
    data = with_parameters(kind.request, {}, query_of(flattened(request)))
    assert kind.parse(data).request.model_dump() == kind.parse(request).request.model_dump()


@pytest.mark.parametrize("name", {examples()[name].kind.name: name for name in VALUED[::-1]}.values())
def test_every_valuation_answers_a_cell_with_the_number_it_would_store(client, name):
    kind, request = examples()[name].kind, examples()[name].request
    path, value = next(leaf for leaf in leaves(valued(kind.name, request).result) if type(leaf[1]) is float)
    answer = client.get(f"/v1/valuations/{kind.name}?{urlencode([*flattened(request), ('field', path)])}")
    assert float(answer.text) == value


@pytest.mark.parametrize("name", [name for name in VALUED if examples()[name].kind.measure])
def test_the_short_cut_of_computing_one_field_changes_no_digit(name):
    kind = examples()[name].kind
    parsed = kind.admit(examples()[name].request, Limits(), "valuation")
    result = json.loads(kind.run(parsed).result)
    for path in [path for path, value in leaves(result) if value is not None]:
        query = Query(options={"field": path})
        assert fresh_value(kind, parsed, query) == stored_value({}, result, [], query), path


@pytest.fixture
def highway(client):
    return client.post("/v1/valuations/risk-sharing", json=example("highway")).json()


def test_a_stored_value_is_read_by_its_path(client, highway):
    def cell(field):
        return client.get(f"{highway['url']}/value?field={field}").text

    assert float(cell("guarantee_value")) == highway["result"]["guarantee_value"]
    assert [cell(f) for f in ("years.2.year", "input.unit", "status", "progress")] == [
        "2027",
        "억원",
        "succeeded",
        "1",
    ]


@pytest.mark.parametrize(
    ("query", "changes"),
    [
        ("volatility=30%", {"volatility": 0.3}),
        ("risk_free_rate=0.04", {"risk_free_rate": 0.04}),  # the discount rate follows it
        ("lead_years=2&revenue.3=100", {"lead_years": 2, "revenue__3": 100}),
        ("scheme.floor=0.9&scheme.type=mrg", {"scheme": {"type": "mrg", "floor": 0.9}}),
    ],
)
def test_a_what_if_equals_a_fresh_request_and_changes_nothing(client, highway, query, changes):
    answer = client.get(f"{highway['url']}/value?field=guarantee_value&{query}")
    assert float(answer.text) == valued("risk-sharing", example("highway", **changes))["guarantee_value"]
    assert client.get(highway["url"]).json() == highway


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("scheme.type=mrg&scheme.floor=0,9", "one number or two"),
        ("scheme.type=mrg&scheme.floor=0.9&scheme.government_share=0.3", "government_share is not a field"),
        ("scheme=mrg", "such as scheme.type"),
    ],
)
def test_a_what_if_drops_no_change_in_silence(client, highway, query, words):
    assert words in client.get(f"{highway['url']}/value?field=net_value&{query}").json()["detail"]


def test_a_simulation_gives_its_status_but_no_value_yet_and_never_a_what_if(client):
    url = (
        client.post("/v1/simulations/demand", json=example("highway-demand")).json()["url"] + "/value?field="
    )
    assert client.get(url + "status").text == "queued"
    assert client.get(url + "outputs.net_value.mean").status_code == 409
    assert client.get(url + "outputs.net_value.mean&draws=10").status_code == 422


def test_an_output_named_by_a_path_is_found_by_its_whole_path():
    result = {"outputs": {"years.3.net_value": {"mean": 1e-7}, "years": {"mean": 2.0}}}
    assert stored_value({}, result, [], Query(options={"field": "outputs.years.3.net_value.mean"})) == "1E-07"
