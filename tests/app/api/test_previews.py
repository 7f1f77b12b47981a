"""A preview shows what an upload would do, and stores nothing."""

import pytest

from app.api.routes.previews import Preview
from tests.support.sheets import as_xlsx, shared_client

PREVIEW, TABLE = "/v1/uploads/project/preview", "/v1/valuations/project/table"
TERMS = {"equity_ratio": "1", "inflation": "2%"}
YEARS = ["구분", 2027, 2028, 2029]
COSTS = [["인건비", 0, 6, 7], ["변동비", 0, 2, 4], ["운영비 합계", 0, 8, 11]]
STATEMENT = [["(단위: 억원)"], YEARS, ["총사업비", 90, 0, 0], ["운영수입", 0, 60, 70], *COSTS]
BOOK = as_xlsx(
    STATEMENT, 표지=[["제안서"]], 가정=[["법인세율", 0.2], ["자기자본비율", 0.15]], 비용=[YEARS, *COSTS]
)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with shared_client(tmp_path_factory.mktemp("service")) as shared:
        yield shared


def preview(client, file, **parameters):
    reply = client.post(PREVIEW, content=file, params=parameters)
    assert reply.status_code == 200, reply.text
    assert Preview.model_validate(reply.json()).model_dump() == reply.json()
    return reply.json()


def test_with_no_terms_it_shows_the_sheets_the_lines_and_the_request_so_far(client):
    stored = client.get("/v1/cases").json()
    shown = preview(client, BOOK)
    assert [(s["name"], s["has_table"]) for s in shown["sheets"]] == [
        ("표지", False),
        ("가정", False),
        ("비용", True),
        ("Data", True),
    ]
    assert (shown["sheet"], shown["periods"], shown["sheets"][1]["corner"][0]) == (
        "Data",
        ["2027", "2028", "2029"],
        ["법인세율", 0.2],
    )
    lines = {line["key"]: line for line in shown["lines"]}
    assert (lines["@4"]["field"], lines["@4"]["values"], lines["@4"]["total"]) == (
        "revenue",
        [0, 60, 70],
        130,
    )
    assert lines["@6"]["uses"] == [
        {"field": "variable_cost", "negative": False},
        {"field": "operating_cost", "negative": True},
    ]
    assert (lines["@5"]["field"], lines["@5"]["role"]) == (None, "part")
    assert "포함되어 있습니다" in lines["@5"]["reason_ko"]
    assert (shown["request"]["operating_cost"], shown["request"]["unit"]) == ([6, 7], "억원")
    assert {(error["code"], error["about"]) for error in shown["errors"]} == {("required", "request")}
    assert client.get("/v1/cases").json() == stored


def test_it_agrees_with_the_upload(client):
    shown, case = preview(client, BOOK, **TERMS), client.post(TABLE, content=BOOK, params=TERMS).json()
    assert (shown["errors"], shown["upload"]) == ([], case["upload"])
    assert client.post("/v1/valuations/project", json=shown["request"]).json()["result"] == case["result"]


@pytest.mark.parametrize(
    ("rows", "parameters"),
    [
        ([*STATEMENT, ["환경관리비", 0, 1, 3]], {}),
        ([["구분", 2027, 2029, 2030], *STATEMENT[2:]], {}),
        ([YEARS, ["갑", 1, 5, 2], ["을", 4, 4, 9]], {}),
        (STATEMENT, {"column.revenue": "없는 줄"}),
    ],
    ids=["a line not understood", "a gap", "no known header", "no such line"],
)
def test_a_file_that_would_be_refused_still_shows_its_lines_and_the_same_errors(client, rows, parameters):
    shown = preview(client, as_xlsx(rows), **parameters)
    refused = client.post(TABLE, content=as_xlsx(rows), params=parameters).json()
    assert [error | {"about": "file"} for error in refused["errors"]] == shown["errors"]
    assert [line["header"] for line in shown["lines"]] == [
        row[0] for row in rows if row[0] != "구분" and row[1:]
    ]


def test_a_key_names_one_of_two_lines_with_one_awkward_header(client):
    file = as_xlsx([YEARS, ["-a;b", 1, 5, 2], ["-a;b", 4, 4, 9]])
    keys = [line["key"] for line in preview(client, file)["lines"]]
    assert preview(client, file, **{"sum.revenue": f"{keys[1]};-{keys[0]}"})["request"]["revenue"] == [
        3,
        -1,
        7,
    ]


@pytest.mark.parametrize(("sheet", "chosen"), [("비용", "비용"), ("없음", None), ("표지", None)])
def test_every_sheet_is_listed_whichever_is_named(client, sheet, chosen):
    shown = preview(client, BOOK, sheet=sheet)
    assert (len(shown["sheets"]), shown["sheet"]) == (4, chosen)


def test_a_file_that_does_not_open_and_an_unknown_kind_are_refused(client):
    assert client.post(PREVIEW, content=BOOK[:500]).json()["code"] == "damaged_workbook"
    assert client.post("/v1/uploads/projct/preview", content=BOOK).status_code == 404
