"""Files over HTTP and on the command line, and every kind's template."""

import json
from urllib.parse import urlencode

import pytest
from typer.testing import CliRunner

from app.catalog import kinds, route_of
from app.cli import app
from app.schema.fields.paths import changed
from app.sheets.downloads.templates import takes_series, template_of
from app.sheets.upload.targets import held_at, targets_of
from tests.support.sheets import BTO_A, as_csv, as_xlsx, read, shared_client
from tests.support.valuing import example, valued

ROAD = example("highway")
ROWS = [
    ["연도", "운영수입", "투자위험분담기준금"],
    *zip(range(2025, 2055), ROAD["revenue"], ROAD["scheme"]["guarantee_threshold"], strict=True),
]
FILE = as_csv(ROWS, encoding="cp949")
TABLE = "/v1/valuations/risk-sharing/table"
READING_CODES = {
    "columns_skipped",
    "columns_inferred",
    "periods_skipped",
    "read_as_percent",
    "possible_total",
}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with shared_client(tmp_path_factory.mktemp("service")) as shared:
        yield shared


@pytest.mark.parametrize("file", [FILE, as_xlsx(ROWS)], ids=["csv", "xlsx"])
@pytest.mark.parametrize("multipart", [False, True])
def test_a_file_gives_the_result_of_the_same_request_as_json(client, file, multipart):
    body = {"files": {"file": ("any.name", file)}} if multipart else {"content": file}
    answer = client.post(f"{TABLE}?{BTO_A}", **body)
    assert answer.status_code == 201
    case = client.get(answer.headers["location"]).json()
    assert case["result"] == valued("risk-sharing", ROAD).result
    assert (case["upload"]["sheet"], case["upload"]["encoding"]) == (
        (None, "cp949") if file == FILE else ("Data", None)
    )
    assert case["upload"]["columns"][0]["cells"] == "B2:B31"


@pytest.mark.parametrize("as_file", [False, True])
def test_a_request_part_gives_the_other_fields_under_the_parameters(client, as_file):
    request = json.dumps(ROAD | {"name": "국도", "revenue": [1], "volatility": 0.1}, ensure_ascii=False)
    parts = {"file": ("a.csv", FILE), "request": ("r.json" if as_file else None, request)}
    case = client.post(f"{TABLE}?volatility=0.34", files=parts).json()
    assert (case["name"], case["result"]) == ("국도", valued("risk-sharing", ROAD).result)


def test_a_file_starts_a_simulation_once_for_one_idempotency_key(client):
    url = "/v1/simulations/demand/table?scheme.type=bto_a&discount_rate=1.52%"
    first, again = (client.post(url, content=FILE, headers={"Idempotency-Key": "a"}) for _ in range(2))
    assert (first.status_code, first.json()["input"]["revenue"]) == (202, ROAD["revenue"])
    assert again.json()["id"] == first.json()["id"]


def test_what_reading_assumed_is_among_the_cases_warnings(client):
    case = client.post("/v1/valuations/cashflow/table?rate=0", content="period,flows\n1,-9\n2,12\n").json()
    assert "first_period_assumed" in [warning["code"] for warning in case["warnings"]]


@pytest.mark.parametrize(
    ("file", "pointer", "words"),
    [
        (FILE.replace(b"208.3", b"-208.3"), "#/revenue/2", "See cell B4."),
        (FILE.replace(b",185.2", b","), "#/scheme/guarantee_threshold", "read from cells C2:C30."),
        (
            as_csv([row[:2] for row in ROWS]),
            "#/scheme/guarantee_threshold",
            "no values headed guarantee_threshold",
        ),
    ],
    ids=["value", "length", "column"],
)
def test_the_kinds_own_refusal_points_back_at_the_file(client, file, pointer, words):
    (error,) = client.post(f"{TABLE}?{BTO_A}", content=file).json()["errors"]
    assert error["pointer"] == pointer
    assert words in error["detail"]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([("table", FILE)], "table is a part too many"),
        ([("file", FILE), ("file", FILE)], "file is a part too many"),
        ([("request", b"{}")], "file is required"),
        ([("file", FILE), ("request", b"[]")], "Send a JSON object"),
    ],
)
def test_parts_that_would_be_ignored_are_refused(client, parts, words):
    assert words in client.post(TABLE, files=parts).json()["detail"]


@pytest.mark.parametrize("body", [b"", b"--a\r\nno headers", b"--a\r\n\xff: \r\n\r\n--a--", b"--b\r\n"])
@pytest.mark.parametrize("media_type", ["multipart/form-data", "multipart/form-data; boundary=a"])
def test_a_broken_multipart_body_is_the_callers_fault(client, body, media_type):
    assert client.post(TABLE, content=body, headers={"Content-Type": media_type}).status_code in (400, 422)


@pytest.mark.parametrize("name", kinds())
def test_every_kind_with_series_has_templates_that_upload_as_its_example(client, name):
    kind = kinds()[name]
    route = route_of(kind, kind.modes[-1])  # as a job where it can be one, so that nothing long is run
    if not takes_series(kind):
        assert not targets_of(kind.request, {})
        assert client.get(f"{route}/template.csv").status_code == 404
        return
    template = template_of(kind)
    if template.is_blank:  # no example of the kind has series, so the test fills some in
        head, *rows = client.get(f"{route}/template.csv").text.splitlines()
        file = "\n".join([head, *(row.replace(",", ",0.5") for row in rows)])
        data = read(name, file).data
        assert [held_at(data, target.keys) for target in template.targets] == [[0.5] * 10] * len(
            template.targets
        )
        return
    # A template writes out one amount that stands for every year.
    repeated = {t.path: values for t, values in template.filled if len(set(values)) == 1 and not t.is_record}
    expected = kind.parse(changed(template.example.request, repeated)).request.model_dump(mode="json")
    for file in ("csv?lang=en", "csv?lang=ko", "xlsx?lang=en", "xlsx?lang=ko"):
        content = client.get(f"{route}/template.{file}").content
        case = client.post(f"{route}/table?{urlencode(template.parameters())}", content=content).json()
        assert case.get("input") == expected, case
        assert not READING_CODES & {warning["code"] for warning in case["warnings"]}


def run(*arguments, **more):
    return CliRunner().invoke(app, ["value", "risk-sharing", *map(str, arguments)], **more)


SETTINGS = [part for setting in BTO_A.split("&") for part in ("--set", setting)]


def test_the_command_values_a_table_and_says_how_it_read_it(tmp_path):
    (tmp_path / "road.xlsx").write_bytes(as_xlsx(ROWS))
    case = json.loads(run(tmp_path / "road.xlsx", *SETTINGS, "--json").stdout)
    assert (case["result"], case["upload"]["sheet"]) == (valued("risk-sharing", ROAD).result, "Data")
    assert "Read revenue from B2:B31" in run("-", *SETTINGS, input=FILE).stdout


def test_the_command_takes_the_other_fields_as_json_and_changes_json_too(tmp_path):
    request = tmp_path / "road.json"
    request.write_text(json.dumps(ROAD))
    expected = valued("risk-sharing", ROAD | {"volatility": 0.3}).result
    for source in ([request], ["-", "--request", request]):
        assert (
            json.loads(run(*source, "--set", "volatility=30%", "--json", input=FILE).stdout)["result"]
            == expected
        )


def test_the_command_refuses_a_table_with_the_cell():
    refused = run("-", *SETTINGS, input=FILE.replace(b"208.3", b"-208.3"))
    assert refused.exit_code != 0
    assert "B4" in refused.output
