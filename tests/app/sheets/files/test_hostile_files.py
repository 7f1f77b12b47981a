"""No file or query raises anything but InputError, and none is read past a limit."""

import csv
import io
import random
import tracemalloc
import zipfile
from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.catalog import examples, kinds
from app.schema.declaring.stored import compact
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.sheets.downloads.templates import flattened, takes_series, template_csv, template_of
from app.sheets.notation.numbers import bare_number, read_number
from app.sheets.query.options import read_query
from app.sheets.query.parameters import with_parameters
from app.sheets.upload.preview import preview_of
from app.sheets.upload.request import prepare_upload
from tests.support.dressing import dressed
from tests.support.sheets import across, as_csv, as_xls, as_xlsx, codes, read, refusal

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


def test_a_long_chain_of_running_totals_is_followed_only_so_far_and_warns_of_the_rest():
    rows = [["", 2025, 2026], ["공사비", 1_000, 3_000]]
    for at in range(2, 1_000):
        rows += [[f"x{at}", 1_000, 3_000], ["소계", 1_000 * at, 3_000 * at]]
    assert "columns_skipped" in codes(read("project", as_csv(rows)))


def outcome(kind, file, query="", request=None):
    """How far a file gets. It is previewed too, and anything raised but an InputError fails the test."""
    try:
        upload = prepare_upload(kinds()[kind], request or {}, read_query(query.encode()), Limits())
    except InputError:
        return "refused"
    try:
        upload.read(file)
    except InputError as error:
        assert not {"unconverted"} & {fault.code for fault in error.faults}
        return "refused"
    finally:
        with suppress(InputError):
            preview_of(upload.reading, file).model_dump_json()
    compact(upload.log.as_json()).encode()
    try:
        kinds()[kind].parse(upload.data, Limits())
    except InputError as error:
        upload.located(error)
        return "read"
    return "valid"


def fuzzed(*runs):
    """A short run for every day, and a long one for CI."""
    return pytest.mark.parametrize("runs", [runs[0], pytest.param(runs[1], marks=pytest.mark.system)])


def assert_share(outcomes, least, *wanted):
    """A reader that refused everything would pass a fuzz test too."""
    counts = Counter(outcomes)
    assert sum(counts[name] for name in wanted or ("read", "valid")) >= least * counts.total(), counts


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
HEADERS, VALUES = WORDS[:29], WORDS[29:]
OPTIONS = [
    *[""] * 8,
    "decimal=comma",
    "column.year=A",
    "column.revenue=B",
    "column.{own}=2",
    "sheet=!B2:D9",
    "sum.{own}=@B;-@C",
    "sum.{own}=@2;@3&only=named",
]
WITH_SERIES = sorted(name for name, example in examples().items() if takes_series(example.kind))


def any_cell(dice):
    return dice.choice(
        [dice.choice(WORDS), dice.choice(VALUES), chr(dice.choice([dice.randrange(1, 0x2500), 0xAC00]))]
    )


def any_table(dice, template):
    """The kind's template, or one of its headers over years and numbers, with a few cells changed."""
    headers, length = (
        [dice.choice(template.targets).name, *dice.sample(HEADERS, dice.randint(0, 2))],
        dice.randint(0, 8),
    )
    rows = [["year", *headers], *([2025 + at, *[at / 16 + 0.25] * len(headers)] for at in range(length))]
    if dice.random() < 0.4:
        rows = list(csv.reader(template_csv(template, dice.choice(["en", "ko"])).decode().splitlines()))
    for _ in range(dice.choice([0, 0, 1, 2, 6])):
        dice.choice(rows)[dice.randrange(len(rows[0]))] = any_cell(dice)
    rows = [row[1:] for row in rows] if dice.random() < 0.3 else rows
    rows = across(rows) if dice.random() < 0.5 else rows
    for _ in range(dice.choice([0, 0, 1, 2])):
        rows.insert(dice.randint(0, len(rows)), [any_cell(dice) for _ in range(dice.randint(0, 5))])
    return rows


@fuzzed(600, 5_000)
def test_any_table_is_read_or_refused(runs):
    outcomes = []
    for dice in map(random.Random, range(runs)):
        example = examples()[dice.choice(WITH_SERIES)]
        template = template_of(example.kind)
        file = as_csv(any_table(dice, template), dice.choice(",;\t"))
        request = example.request if dice.random() < 0.8 else None
        # An option that names no series of the kind is refused before the file is opened.
        query = dice.choice(OPTIONS).format(own=template.targets[0].path)
        outcomes.append(outcome(example.kind.name, file, query, request))
    assert_share(outcomes, 0.2)
    assert_share(outcomes, 0.05, "valid")


@fuzzed(100, 1_500)
def test_a_statement_with_any_cells_changed_is_read_or_refused(runs):
    outcomes = []
    for seed in range(runs):
        dice, case = random.Random(seed), dressed(seed)
        for row in dice.choices([row for row in case.rows if row], k=dice.randint(1, 3)):
            row[dice.randrange(len(row))] = any_cell(dice)
        outcomes.append(outcome(case.kind, as_csv(case.rows)))
    assert_share(outcomes, 0.2)


def damaged(dice, whole):
    at, patch = (
        dice.randint(0, len(whole)),
        dice.choice([b"", b"-1", b"9" * 30, b"nan", b"s", b"e", b"A", b"\xff"]),
    )
    return whole[:at] + patch + whole[at + dice.randint(0, 3) :]


def overwritten(dice, whole, end=None):
    """Of the same length, for a binary file is read by offsets."""
    changed = bytearray(whole)
    for _ in range(dice.randint(1, 3)):
        changed[dice.randrange(end or len(whole))] = dice.choice([0, 1, 0x7F, 0xFF, dice.randrange(256)])
    return bytes(changed)


@fuzzed(500, 5_000)
def test_any_bytes_are_read_or_refused(runs):
    files = [as_csv(TABLE, encoding=name) for name in ("utf-8", "utf-16", "cp949")]
    outcomes = []
    for dice in map(random.Random, range(runs)):
        noise = dice.choice([b"", b"PK\x03\x04", b"\xff\xfe", b"flows\n"]) + dice.randbytes(
            dice.randrange(80)
        )
        outcomes.append(outcome("cashflow", dice.choice([noise, damaged(dice, dice.choice(files))])))
    assert_share(outcomes, 0.1)


@fuzzed(300, 3_000)
def test_a_workbook_with_any_fault_is_read_or_refused(runs):
    outcomes = []
    for dice in map(random.Random, range(runs)):
        name = dice.choice([SHEET, SHEET, "zip", *PARTS])
        part = damaged(dice, PARTS.get(name, WORKBOOK))
        outcomes.append(outcome("cashflow", part if name == "zip" else rezipped({name: part})))
    assert_share(outcomes, 0.2)


@fuzzed(300, 3_000)
def test_an_old_workbook_with_any_fault_is_read_or_refused(runs):
    whole = as_xls(TABLE, [(0, 2, 0, 3)])
    files = (overwritten(dice, whole, dice.choice([2_000, None])) for dice in map(random.Random, range(runs)))
    assert_share([outcome("cashflow", file) for file in files], 0.2)


@fuzzed(1_000, 5_000)
def test_any_query_is_read_or_refused(runs):
    pieces, outcomes = [*"0159,;.%+-eE ", "%2", "%ff", "%00", "null", "mrg", "comma", "cashflow", "0.0"], []
    for dice in map(random.Random, range(runs)):
        example = examples()[dice.choice(sorted(examples()))]
        own = [
            *flattened(example.request),
            ("decimal", "point"),
            ("input", ""),
            ("kind", "option"),
            (any_cell(dice), ""),
        ]
        pairs = [
            (
                path + dice.choice([*[""] * 12, ".0", ".1.a", ".*", ".", ".99"]),
                dice.choice([text, "".join(dice.choices(pieces, k=dice.randint(0, 6)))]),
            )
            for path, text in dice.sample(own, dice.randint(1, 2))
        ]
        try:
            query = read_query("&".join(map("=".join, pairs)).encode())
            request = example.request if dice.random() < 0.8 else {}
            example.kind.parse(with_parameters(example.kind.request, request, query), Limits())
        except InputError:
            outcomes.append("refused")
        else:
            outcomes.append("valid")
    assert_share(outcomes, 0.1)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_bare_number_reads_back_as_itself(value, mark):
    assert read_number(bare_number(value, mark), mark).value == value
