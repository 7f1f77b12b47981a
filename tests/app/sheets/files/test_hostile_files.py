"""No file or query raises anything but InputError, and none is read past a limit."""

import io
import tracemalloc
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.catalog import examples, kinds
from app.schema.declaring.stored import compact
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.downloads.templates import flattened
from app.sheets.notation.numbers import bare_number, read_number
from app.sheets.query.options import read_query
from app.sheets.query.parameters import with_parameters
from tests.support.sheets import across, as_csv, as_xlsx, read, refusal

SHEET = "xl/worksheets/sheet1.xml"
TABLE = [["year", "flows", "note"], [2025, -9.5, "a"], [2026, 12, "=B2"]]
WORKBOOK = as_xlsx(TABLE, lambda sheet: sheet.merge_cells("C1:D1"))
with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as _archive:
    PARTS = {name: _archive.read(name) for name in _archive.namelist() if "theme" not in name}


def rezipped(changes):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (PARTS | changes).items():
            archive.writestr(name, content)
    return file.getvalue()


def in_sheet(old, new):
    assert old in PARTS[SHEET]
    return rezipped({SHEET: PARTS[SHEET].replace(old, new)})


@pytest.mark.parametrize(
    ("make", "limits", "words"),
    [
        (lambda: rezipped({"xl/pad": bytes(2**24)}), Limits(max_unzipped_bytes=2**20), "MAX_UNZIPPED_BYTES"),
        (lambda: in_sheet(b'r="C2"', b'r="XFD1048576"'), Limits(), "reaches cell XFD1048576"),
        (lambda: b"," * 9_000_000, Limits(), "MAX_REGRESSION_ROWS"),
        (lambda: b"flows" + b"\n1" * 300, Limits(max_regression_rows=100), "200 rows or columns"),
        (lambda: b"," * 9_000 + b"\n1" * 9_000, Limits(), "1,000,000 cells"),
        (
            lambda: in_sheet(b"</row>", b"<c/>" * 9_000 + b"</row>"),
            Limits(max_regression_rows=100),
            "1,000 cells",
        ),
        (lambda: in_sheet(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), Limits(), "damaged"),
        (lambda: in_sheet(b"</row>", b"<a>" * 99 + b"</a>" * 99 + b"</row>"), Limits(), "damaged"),
    ],
    ids=["unzipped", "far cell", "commas", "rows", "wide and long", "empty cells", "entities", "nesting"],
)
def test_a_file_past_a_limit_is_refused_before_the_memory_is_spent(make, limits, words):
    file = make()
    tracemalloc.start()
    try:
        message, (_, peak) = refusal("cashflow", file, limits=limits), tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert words in message
    assert peak < 30e6


def test_a_range_that_a_sheet_only_claims_costs_nothing():
    assert read("cashflow", in_sheet(b'ref="A1:D3"', b'ref="A1:XFD1048576"')).data["flows"] == [-9.5, 12]


def test_a_million_rows_of_bare_separators_below_the_table_do_not_count():
    assert read("cashflow", as_csv(TABLE) + b",,\r\n" * 1_048_000).data["flows"] == [-9.5, 12]


def reads_or_refuses(kind, file, query="", request=None):
    with suppress(InputError):
        upload = read(kind, file, query, request)
        compact(upload.log.as_json()).encode()
        try:
            kinds()[kind].parse(upload.data, Limits())
        except InputError as error:
            upload.located(error)


WORDS = [
    *(
        "year",
        "연도",
        "date",
        "구분",
        "단위",
        "가중치",
        "합계",
        "revenue",
        "수입(억원)",
        "floor (%)",
        "flows",
        "inflows",
    ),
    *(
        "공사비",
        "운영비",
        "inflation",
        "returns",
        "Mkt-RF",
        "RF",
        "factors.a",
        "factors.1",
        "samples",
        "prices",
    ),
    *(
        "name",
        "amount",
        "type",
        "outflows",
        "public",
        "contracts.0.revenue",
        "(단위: %)",
        "억원",
        "%",
        "주: 1",
    ),
    *(
        "",
        "",
        "",
        "-",
        "n/a",
        "#REF!",
        "0",
        "1",
        "2",
        "3",
        "-5",
        "1,234",
        "1,5",
        "1.234",
        "90",
        "4.5%",
        "△1",
        "1e308",
    ),
    *(
        "2025",
        "2026",
        "2027",
        "2025.1",
        "2025.09",
        "202501",
        "202502",
        "2025Q1",
        "2025-01-31",
        "2025-02-28",
        "1년차",
    ),
]
CELLS = st.sampled_from(WORDS) | st.sampled_from(WORDS[29:]) | st.text(max_size=4)
OPTIONS = ["", "", "decimal=comma", "column.year=A", "column.revenue=B", "column.samples=2", "sheet=!B2:D9"]


@st.composite
def tables(draw):
    """Mostly headers over years and numbers, with a few cells changed: pure noise is refused at once."""
    width, length = draw(st.integers(1, 4)), draw(st.integers(0, 6))
    rows = [["year", *draw(st.lists(st.sampled_from(WORDS[:29]), min_size=width, max_size=width))]]
    rows += [[2025 + at, *[at + 1.5] * width] for at in range(length)]
    for _ in range(draw(st.integers(0, 8))):
        rows[draw(st.integers(0, length))][draw(st.integers(0, width))] = draw(CELLS)
    rows = [row[1:] for row in rows] if draw(st.booleans()) else rows
    rows = across(rows) if draw(st.booleans()) else rows
    for _ in range(draw(st.integers(0, 2))):
        rows.insert(draw(st.integers(0, len(rows))), draw(st.lists(CELLS, max_size=5)))
    return rows


@settings(max_examples=300)
@given(
    st.sampled_from(sorted(examples())),
    tables(),
    st.sampled_from(",;\t"),
    st.sampled_from(OPTIONS),
    st.booleans(),
)
def test_any_table_is_read_or_refused(name, rows, separator, query, with_request):
    example = examples()[name]
    reads_or_refuses(
        example.kind.name, as_csv(rows, separator), query, example.request if with_request else None
    )


@given(st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"flows\n"]), st.binary(max_size=80))
def test_any_bytes_are_read_or_refused(start, rest):
    reads_or_refuses("cashflow", start + rest)


@settings(max_examples=150)
@given(st.data())
def test_a_workbook_with_any_fault_is_read_or_refused(data):
    name = data.draw(st.sampled_from([SHEET, SHEET, "zip", *PARTS]))
    whole = PARTS.get(name, WORKBOOK)
    at = data.draw(st.integers(0, len(whole)))
    patch = data.draw(st.sampled_from([b"", b"-1", b"9" * 30, b"nan", b"s", b"e", b"A", b"\xff"]))
    damaged = whole[:at] + patch + whole[at + data.draw(st.integers(0, 3)) :]
    reads_or_refuses("cashflow", damaged if name == "zip" else rezipped({name: damaged}))


@settings(max_examples=300)
@given(st.sampled_from(sorted(examples())), st.data())
def test_any_query_is_read_or_refused(name, data):
    example = examples()[name]
    paths = st.sampled_from([path for path, _ in flattened(example.request)] + ["decimal", "input", "kind"])
    names = st.tuples(paths, st.sampled_from(["", "", "", ".0", ".1.a", ".*", ".", ".99"])).map("".join)
    pieces = st.sampled_from([*"0159,;.%+-eE ", "%2", "%ff", "%00", "null", "mrg", "comma", "cashflow"])
    texts = st.lists(pieces, max_size=6).map("".join)
    pairs = data.draw(st.lists(st.tuples(names | st.text(max_size=5), texts), max_size=4))
    with suppress(InputError):
        query = read_query("&".join(map("=".join, pairs)).encode())
        given = example.request if data.draw(st.booleans()) else {}
        example.kind.parse(with_parameters(example.kind.request, given, query), Limits())


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_bare_number_reads_back_as_itself(value, mark):
    assert read_number(bare_number(value, mark), mark).value == value
