"""Small files as people save them, and what an upload makes of them."""

import csv
import io
from contextlib import contextmanager

import openpyxl
import pytest
import xlwt
from starlette.testclient import TestClient

from app.api.app import create_app
from app.cases import Cases
from app.catalog import kinds
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError
from app.settings import Settings
from app.sheets.query.options import read_query
from app.sheets.upload.request import read_upload
from app.store.database import Database
from app.store.migrate import migrate

BTO_A = "scheme.type=bto_a&risk_free_rate=1.52%&volatility=0.34"


def as_csv(rows, separator=",", encoding="utf-8"):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows)
    return file.getvalue().encode(encoding)


def as_xlsx(rows, edit=None, **other_sheets):
    """Written by openpyxl. Other sheets come first, and `edit` may change the table's."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in (other_sheets | {"Data": rows}).items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(list(line))
    if edit:
        edit(sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def as_xls(rows, merges=(), formats=None):
    """Written by xlwt. `merges` are (top, left, bottom, right) from 0, and `formats` are by column."""
    book, file = xlwt.Workbook("utf-8"), io.BytesIO()
    sheet = book.add_sheet("Data")
    styles = {column: xlwt.easyxf(num_format_str=code) for column, code in (formats or {}).items()}
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell not in (None, ""):
                sheet.write(row, column, cell, styles.get(column, xlwt.Style.default_style))
    for top, left, bottom, right in merges:
        sheet.merged_ranges.append((top, bottom, left, right))
    book.save(file)
    return file.getvalue()


def across(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def read(kind, file, query="", given=None, limits=None):
    raw = file.encode() if isinstance(file, str) else file
    return read_upload(kinds()[kind], raw, given or {}, read_query(query.encode()), limits or Limits())


def codes(upload):
    return {warning.code for warning in upload.log.warnings}


def refusal(*arguments, **more):
    with pytest.raises(InputError) as caught:
        read(*arguments, **more)
    return str(caught.value)


@contextmanager
def shared_client(folder):
    """One application for a whole module of tests, which costs less than one for each."""
    database = Database(f"sqlite:///{folder / 'pppval.db'}")
    migrate(database)
    app = create_app(Cases(Settings(), database))
    with TestClient(app, "http://127.0.0.1:8000", client=("127.0.0.1", 50000)) as client:
        yield client
    database.engine.dispose()
