"""Requests at each limit, and past it."""

import io
import json
import struct
import zipfile

import numpy as np
from openpyxl.utils import get_column_letter
from xlrd.compdoc import CompDoc
from xlwt.CompoundDoc import XlsDoc

from tests.support.sheets import as_xls, as_xlsx
from tests.support.valuing import example

CASHFLOW, REGRESSION = "/v1/valuations/cashflow", "/v1/valuations/factor-regression"
FACTORS = ("Mkt-RF", "SMB", "HML", "RMW", "CMA", "Momentum", "유동성 요인", "저변동성 요인")


def regression(rows=100_000, names=FACTORS, **more):
    """By default the most rows and factors, in just under the largest body."""
    returns, *factors = np.random.default_rng(1).normal(0, 0.04, (1 + len(names), rows)).round(6).tolist()
    return {"returns": returns, "factors": dict(zip(names, factors, strict=True))} | more


def widest_sweep(cells=100_000):
    """By default the most cells, and the two million values that a result may hold."""
    years = [f"years.{year}.guarantee_value" for year in range(18)]
    vary = [
        {"path": "volatility", "values": np.linspace(0.2, 0.4, 100).tolist()},
        {"path": "risk_free_rate", "values": np.linspace(0.01, 0.03, cells // 100).tolist()},
    ]
    return {"kind": "risk-sharing", "input": example("highway"), "vary": vary, "outputs": years}


def heavy_sweep(points):
    """Each point is a lattice of 2,000 steps. 500 of them are near the most that a valuation may take."""
    option = example("defer-investment", steps=2_000, style="american")
    spots = np.linspace(0.5, 1.5, points) * option["spot"]
    return {
        "kind": "option",
        "input": option,
        "vary": [{"path": "spot", "values": spots.tolist()}],
        "outputs": ["value"],
    }


def swelling_workbook():
    """About 1 MB that unzips to 1 GB."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(1000):
                sheet.write(b" " * 1_000_000)
    return file.getvalue()


def long_xlsx(rows, columns):
    """A row of headers over this many numbers. Writing them through a library would take a minute."""
    headers = ["returns", *(f"f{at}" for at in range(1, columns))]
    row = "".join(f'<c r="{get_column_letter(at + 1)}#"><v>0.0{at}</v></c>' for at in range(columns))
    body = "".join(f'<row r="#">{row}</row>'.replace("#", str(at + 2)) for at in range(rows)).encode()
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx([headers]))) as short,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in short.namelist():
            archive.writestr(name, short.read(name).replace(b"</sheetData>", body + b"</sheetData>"))
    return file.getvalue()


def long_xls(rows, columns):
    """The same in the old format, with one MULRK for each row."""
    short = CompDoc(as_xls([["flows"]]), logfile=io.StringIO()).get_named_stream("Workbook")
    end, cells = short.rindex(b"\x0a\x00\x00\x00"), struct.pack("<Hi", 15, 1 << 2 | 2) * columns
    heads = (struct.pack("<4H", 0xBD, 6 + len(cells), row + 1, 0) for row in range(rows))
    body = b"".join(head + cells + struct.pack("<H", columns - 1) for head in heads)
    file = io.BytesIO()
    XlsDoc().save(file, short[:end] + body + short[end : end + 4])
    return file.getvalue()


def oversized():
    """The setting that refuses it, the route and the body."""
    for name, route, body in _oversized():
        yield (
            f"PPPVAL_{name}",
            route,
            json.dumps(body, separators=(",", ":")) if isinstance(body, dict) else body,
        )


def _oversized():
    contract = {name: example("highway")[name] for name in ("first_year", "revenue", "scheme")}
    portfolio = {"correlation": 0, "discount_rate": 0}
    axis = {"path": "rate", "values": [number / 1000 for number in range(300)]}
    axes = [axis | {"path": path} for path in ("rate", "flows.0", "flows.1")]
    yield "MAX_BODY_BYTES", CASHFLOW, b" " * 11_000_000
    yield "MAX_BODY_BYTES", CASHFLOW, (b" " * 1_000_000 for _ in range(30))
    yield "MAX_BODY_BYTES", CASHFLOW + "/table", (b"1\n" * 500_000 for _ in range(30))
    yield "MAX_JSON_DEPTH", CASHFLOW, b"[" * 9_000_000
    yield "MAX_UNZIPPED_BYTES", CASHFLOW + "/table?rate=0.05", swelling_workbook()
    yield "MAX_PERIODS", CASHFLOW, {"flows": [1] * 3_000_000, "rate": 0}
    yield (
        "MAX_REGRESSION_ROWS",
        "/v1/valuations/factor-regression",
        {"returns": [0] * 200_000, "factors": {"m": [0]}},
    )
    yield "MAX_LATTICE_STEPS", "/v1/valuations/option", example("defer-investment", steps=10**9)
    yield (
        "MAX_SWEEP_CELLS",
        "/v1/simulations/sweep",
        {"kind": "cashflow", "input": {"flows": [1, 2], "rate": 0}, "vary": axes, "outputs": ["npv"]},
    )
    yield "MAX_DRAWS", "/v1/simulations/demand", example("highway-demand", draws=10**12)
    yield "MAX_CONTRACTS", "/v1/simulations/portfolio", portfolio | {"contracts": [contract] * 1001}
    yield (
        "MAX_SIMULATION_WORK",
        "/v1/simulations/portfolio",
        portfolio | {"contracts": [contract] * 999, "draws": 10**8},
    )
    lattice = {"kind": "option", "input": example("defer-investment", steps=20_000), "outputs": ["value"]}
    yield (
        "MAX_VALUATION_WORK",
        "/v1/valuations/sweep",
        lattice | {"vary": [{"path": "spot", "values": list(range(1, 1000))}]},
    )
    long_names = [f"{number}{'가' * 199}" for number in range(8)]
    yield "MAX_CASE_BYTES", REGRESSION, regression(names=long_names, window=20)
    rows = b"".join(b"0.%d,0.%d\n" % (row % 7, row % 11) for row in range(150_000))
    yield "MAX_REGRESSION_ROWS", REGRESSION + "/table", b"returns,market\n" + rows
    yield "MAX_PERIODS", CASHFLOW + "/table?rate=0.05", b"flows\n" + b"1\n" * 90_000
    yield "MAX_REGRESSION_ROWS", REGRESSION + "/table", long_xlsx(100_001, 9)
    yield "MAX_REGRESSION_ROWS", REGRESSION + "/table", long_xlsx(100_001, 20)
    yield "MAX_REGRESSION_ROWS", REGRESSION + "/table", long_xls(65_000, 24)
    yield "MAX_PERIODS", CASHFLOW + "/table?rate=0.05", long_xls(65_000, 9)

    largest = {"kind": "factor-regression", "input": regression(window=60)}
    swings = [{"path": f"returns.{at}", "low": -0.1, "high": 0.1} for at in range(30)]
    yield "MAX_VALUATION_WORK", "/v1/valuations/tornado", largest | {"vary": swings, "output": "alpha"}
    swept = {"vary": [{"path": "returns.0", "values": axis["values"]}], "outputs": ["alpha"]}
    yield "MAX_VALUATION_WORK", "/v1/valuations/sweep", largest | swept
    yield "MAX_SIMULATION_WORK", "/v1/simulations/sweep", largest | swept
    yield (
        "MAX_VALUATION_WORK",
        "/v1/valuations/solve",
        largest | {"path": "returns.0", "between": [-1, 1], "output": "alpha", "target": 0},
    )
