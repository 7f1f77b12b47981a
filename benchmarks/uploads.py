"""Reading a bidder's workbook, at a usual size and at ten times that."""

import io
import random
import tracemalloc
from collections.abc import Iterator

import openpyxl

from benchmarks.timing import Row, Timed, race
from tests.support.sheets import as_xlsx, read

_BUILDING, _RUNNING = 5, 30


def _workbook(items: int) -> bytes:
    """A statement whose operating cost has this many parts, and six sheets of workings as large."""
    dice, years = random.Random(1), range(2027, 2027 + _BUILDING + _RUNNING)
    rows = [
        ["구분", *years],
        ["총사업비", *[9_000] * _BUILDING, *[0] * _RUNNING],
        ["운영수입", *[0] * _BUILDING, *(dice.randint(1, 10**7) for _ in range(_RUNNING))],
    ]
    for group in range(items // 20):
        parts = [[0] * _BUILDING + [dice.randint(1, 999) for _ in range(_RUNNING)] for _ in range(20)]
        rows += [[f"  세목 {group}-{at}", *part] for at, part in enumerate(parts)]
        rows.append([f"운영비({group + 1}공구) ", *map(sum, zip(*parts, strict=True))])
    rows.append(["운영비 합계", *map(sum, zip(*(row[1:] for row in rows[23::21]), strict=True))])
    workings = [rows[0], *([f"산출 {at}", *row[1:]] for at, row in enumerate(rows[1:]))]
    return as_xlsx(rows, **{f"산출근거 {at}": workings for at in range(6)})


def _peak_megabytes(file: bytes) -> float:
    tracemalloc.start()
    try:
        read("project", file)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _values_alone(file: bytes) -> int:
    book = openpyxl.load_workbook(io.BytesIO(file), read_only=True, data_only=True)
    return sum(len(row) for sheet in book for row in sheet.iter_rows(values_only=True))


def workbooks() -> Iterator[Row]:
    usual, large = _workbook(60), _workbook(600)
    # Ten readings of the usual one take as long as one of the large, so the machine's noise falls on both alike.
    ten, big, peer = race(
        lambda: [read("project", usual).size for _ in range(10)],
        lambda: read("project", large),
        lambda: _values_alone(large),
        rounds=3,
    )
    small = Timed(ten.seconds / 10, None)
    assert len(big.answer.data["operating_cost"]) == _RUNNING
    work = f"Seven sheets of {peer.answer:,} cells to a request"
    yield Row(f"{work}, against a tenth of them", str(big), str(small), big.seconds / small.seconds, most=12)
    least, most = _peak_megabytes(usual), _peak_megabytes(large)
    yield Row("The peak memory of the same", f"{most:.3g} MB", f"{least:.3g} MB", most / least, most=12)
    yield Row(
        "The larger, against openpyxl only listing its values",
        str(big),
        str(peer),
        big.seconds / peer.seconds,
    )


BENCHMARKS = [workbooks]
