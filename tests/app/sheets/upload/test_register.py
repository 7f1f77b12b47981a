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


YEARS = ["2027", "2028"]
LABELLED = ["부처", "시설유형", "사업명", *YEARS]


def listed(file, *fields):
    return [tuple(own.get(name) for name in fields) for own in read(file).data["commitments"]]


def warned(file):
    return {warning.code for warning in read(file).log.warnings}


def test_a_label_written_once_holds_until_one_to_its_left_changes():
    file = as_csv(
        [
            LABELLED,
            ["교육부", "학교", "가온초", 1, 2],
            [None, None, "누리중", 4, 9],
            [None, "소계", None, 5, 11],
            ["〃", "기숙사", "생활관", 7, 1],
            ["국방부", None, "병영", 3, 3],
            ["-", "철도", "중부선", 2, 8],
        ]
    )
    assert listed(file, "ministry", "group") == [
        *[("교육부", "학교")] * 2,
        ("교육부", "기숙사"),
        ("국방부", None),
        (None, "철도"),
    ]
    assert warned(file) == {"labels_filled"}


def merged(sheet):
    for cells in ("A2:A4", "A5:A7", "A8:A9"):
        sheet.merge_cells(cells)


IN_PARTS = [
    ["사업명", "구분", *YEARS],
    ["합계", "계", 35, 39],
    [None, "임대료", 30, 30],
    [None, "운영비", 5, 9],
    ["가온초", "임대료", 10, 10],
    [None, "운영비", 1, 2],
    [None, "계", 11, 12],
    ["누리중", "임대료", 20, 20],
    [None, "운영비", 4, 7],
]
UNDER_NAMES = [
    ["사업명", *YEARS],
    ["가온초", 11, 12],
    ["- 임대료", 10, 10],
    ["- 운영비", 1, 2],
    ["누리중"],
    ["임대료", 20, 20],
    ["운영비", 4, 7],
]


@pytest.mark.parametrize(
    "file", [as_csv(IN_PARTS), as_xlsx(IN_PARTS, merged), as_csv(UNDER_NAMES)], ids=range(3)
)
def test_a_projects_lease_and_operating_cost_are_added_and_counted_once(file):
    assert listed(file, "name", "payments") == [("가온초", [11, 12]), ("누리중", [24, 27])]
    assert not warned(file)


@pytest.mark.parametrize(("part", "words"), [("계", "do not add up"), ("국고", "may overlap")])
def test_parts_that_miss_their_total_or_may_overlap_are_refused(part, words):
    with pytest.raises(InputError, match=f"A8 starts several rows .* {words}"):
        read(as_csv([*IN_PARTS, [None, part, 90, 90]]))


SCHOOLS = [LABELLED, ["교육부", "학교", "가온초", 1, 2], ["교육부", "학교", "월계", 4, 9]]


@pytest.mark.parametrize(
    "name", ["교육부 계", "교육부계", "교육부", "학교 (2건)", "2개 사업", "전체", "<소 계>"]
)
def test_a_subtotal_is_no_project_however_it_is_named(name):
    assert listed(as_csv([*SCHOOLS, ["교육부", None, name, 5, 11]]), "name") == [("가온초",), ("월계",)]


def test_a_sum_under_any_other_name_is_read_with_a_warning():
    assert warned(as_csv([*SCHOOLS, ["교육부", "학교", "경기권", 5, 11]])) == {"possible_total"}


def test_a_ministry_that_heads_rows_is_theirs_and_no_project():
    rows = [["교육부", 5, 5], ["가온초", 1, 1], ["누리중", 4, 4], ["국방부"], ["병영", 2, 3]]
    assert listed(as_csv([["사업명", *YEARS], *rows]), "name", "ministry") == [
        ("가온초", "교육부"),
        ("누리중", "교육부"),
        ("병영", "국방부"),
    ]


def test_a_name_like_a_total_that_is_no_sum_is_warned_of():
    rows = [["사업명", *YEARS], ["가온초", 1, 2], ["누리중", 3, 5]]
    assert warned(as_csv([*rows, ["Total Care Hospital", 7, 9]])) == {"possible_total"}
    assert not warned(as_csv([*rows, ["Total schools", 4, 7]]))


def test_ministries_with_equal_payments_are_not_each_others_totals():
    assert len(listed(as_csv([["사업명", *YEARS], ["교육부", 5, 5], ["국방부", 5, 5]]), "name")) == 2


@pytest.mark.parametrize(
    "headers",
    [
        [["사업명", *YEARS, "2029 이후"]],
        [["사업명", *YEARS, "2029(이후)"]],
        [["사업명", *YEARS, "2029~2045"]],
        [["사업명", "2026년까지", *YEARS]],
        [["사업명", *YEARS, "2029"], [None, None, None, "이후"]],
    ],
)
def test_a_column_of_several_years_is_never_one_years(headers):
    with pytest.raises(InputError, match="holds several years"):
        read(as_csv([*headers, ["가온초", 1, 2, 50]]))


def test_a_total_column_that_differs_is_warned_of():
    assert warned(as_csv([["사업명", *YEARS, "합계"], ["가온초", 1, 2, 50]])) == {"total_differs"}


@pytest.mark.parametrize("rows", [[], [["교육부", "학교", "가온초"]], [["합계", None, None, 1, 2]]])
def test_a_register_with_no_payments_says_what_to_add(rows):
    with pytest.raises(InputError, match="C1 heads a register in which no project has amounts"):
        read(as_csv([LABELLED, *rows]))


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_the_years_of_repeated_headers_are_no_payments(save):
    more = ["국방부", "관사", "병영", 3, 3]
    assert listed(save([*SCHOOLS, [], LABELLED, more]), "name") == [("가온초",), ("월계",), ("병영",)]
    with pytest.raises(InputError, match=r"C4 .*starts a second table"):
        read(save([*SCHOOLS, [*LABELLED[:3], 2029, 2030], more]))


def test_the_unit_in_the_years_headers_is_read_and_must_be_one():
    assert read(as_csv([["사업명", "2027 (억원)", "2028 (억원)"], ["가온초", 1, 2]])).data["unit"] == "억원"
    with pytest.raises(InputError, match="C1 is in 백만원, but B1 is in 억원"):
        read(as_csv([["사업명", "2027 (억원)", "2028 (백만원)"], ["가온초", 1, 200]]))


@pytest.mark.parametrize(
    "years",
    ["Unitary charge payment 2027-28,Unitary charge payment 2028-29", "2027년 정부지급금,2028년 정부지급금"],
)
def test_each_years_header_may_name_the_payment(years):
    file = f"Project name,Department,Capital value,{years}\nSchools,DfE,50,4,5\nRoad,DfT,70,6,8\n"
    assert read(file.encode()).data["commitments"] == [
        {"name": "Schools", "ministry": "DfE", "first_year": 2027, "payments": [4, 5]},
        {"name": "Road", "ministry": "DfT", "first_year": 2027, "payments": [6, 8]},
    ]
