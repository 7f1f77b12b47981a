"""A list of dated series loads from one sheet, with a row for each item and a column for each year."""

from dataclasses import replace

import pytest

from app.catalog import kinds
from app.schema.fields.limits import Limits
from app.schema.fields.model import Model, Request
from app.schema.fields.types import Items, Label, NonNegative, Series
from app.schema.words.refusals import InputError
from app.sheets.query.options import Query
from app.sheets.upload.request import read_upload
from tests.support.sheets import as_csv, as_xlsx


class Commitment(Model):
    name: Label
    first_year: int
    payments: Series[NonNegative]
    group: Label | None = None
    ministry: Label | None = None


class Commitments(Request):
    commitments: Items[Commitment]


KIND = replace(kinds()["portfolio"], request=Commitments)
ROWS = [
    ["BTL 정부지급금 (단위: 억원)"],
    ["연번", "사업명", "시설유형", "주무관청", "합계", "2026년", "2027년", "2028년"],
    [1, "가온초", "학교", "교육부", 30, 10, 10, 10],
    [2, "누리중", "학교", "교육부", 60, 20, 20, 20],
    [3, "다솜고", "학교", "교육부", 90, 30, 30, 30],  # the sum of the two above, by chance
    [None, None, "소계", None, 180, 60, 60, 60],
    [4, "하수관로", "환경", None, 15, None, 7, 8],
    [5, "병영", None, "국방부", 4, 4, None, None],
    [None, "합계", None, None, 199, 64, 67, 68],
]


def read(file):
    return read_upload(KIND, file, {}, Query(), Limits())


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_each_row_is_an_item_from_its_first_year_and_no_total_is(save):
    upload, school = read(save(ROWS)), {"group": "학교", "ministry": "교육부", "first_year": 2026}
    assert upload.data["commitments"] == [
        {"name": "가온초", "payments": [10] * 3} | school,
        {"name": "누리중", "payments": [20] * 3} | school,
        {"name": "다솜고", "payments": [30] * 3} | school,
        {"name": "하수관로", "group": "환경", "first_year": 2027, "payments": [7, 8]},
        {"name": "병영", "ministry": "국방부", "first_year": 2026, "payments": [4]},
    ]
    assert (upload.data["unit"], upload.log.warnings) == ("억원", [])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([6, None, None, None, 3, 1, 1, 1], "B10 is empty"),
        ([6, "철도", None, None, 2, 1, None, 1], "G10 has no value"),
    ],
)
def test_a_row_with_no_name_or_with_a_hole_is_refused(row, words):
    with pytest.raises(InputError, match=words):
        read(as_csv([*ROWS, row]))


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_projects_cost_rate_and_dates_are_no_payments(save):
    rows = [
        ["사업명", "총사업비", "수익률", "운영개시연도", "2027", "2028", "임대기간"],
        ["가온초", 500, "5.1%", 2012, 1, 2, 20],
        ["누리중", 700, "4.8%", 2019, 4, 7, 20],
    ]
    assert read(save(rows)).data["commitments"] == [
        {"name": "가온초", "first_year": 2027, "payments": [1, 2]},
        {"name": "누리중", "first_year": 2027, "payments": [4, 7]},
    ]


def test_names_to_the_right_of_the_years_are_refused_with_the_mend():
    with pytest.raises(InputError, match="C1 heads the projects' names"):
        read(as_csv([["2027", "2028", "사업명"], [1, 2, "가온초"]]))
