"""One table of a result as CSV."""

import csv
import io
import re
from typing import Any

from app.reports.content.document import Document
from app.reports.content.tables import Table, list_table
from app.reports.formats.released_columns import RELEASED_COLUMNS
from app.schema.fields.paths import PathError, value_at
from app.schema.words.refusals import split_path
from app.schema.words.text import Language

# A spreadsheet runs a cell that starts so. East Asian ones take the full-width signs too, and some
# European ones start a new cell at each semicolon.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=[\t\r\n]|\s*[=+\-@＝＋－＠])")


def table_named(document: Document, name: str) -> Table | None:
    """One of the report's tables, or else any list or object of the result."""
    outline = document.results
    if found := next((table for table in outline.tables if name and table.path == name), None):
        return found
    try:
        value, keys = value_at(document.case["result"], name), split_path(name)
    except PathError:
        return None
    return (
        list_table(outline.naming, keys, value, outline.naming.title(keys))
        if keys and isinstance(value, list | dict)
        else None
    )


def _written(value: Any) -> Any:
    if isinstance(value, bool):
        return "true" if value else "false"
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def _order(kind: str, table: Table) -> list[int]:
    """The positions of the table's columns, the released ones first."""
    names = list(table.columns)
    first = [names.index(name) for name in RELEASED_COLUMNS.get((kind, table.path), ()) if name in names]
    return first + [position for position in range(len(names)) if position not in first]


def csv_file(kind: str, table: Table, language: Language | None) -> bytes:
    """With no language, columns go by their field names. The BOM tells Excel that the text is UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file)
    headers = [title[language] if language else name for name, title in table.columns.items()]
    order = _order(kind, table)
    writer.writerow(_written(headers[position]) for position in order)
    writer.writerows([_written(row[position].value) for position in order] for row in table.rows())
    return file.getvalue().encode("utf-8-sig", "replace")
