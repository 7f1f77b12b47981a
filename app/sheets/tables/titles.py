"""What the words around a table say about its units and its prices."""

import re
from itertools import takewhile
from typing import Literal, NamedTuple

from app.sheets.files.grid import Sheet, is_number, text_of
from app.sheets.notation.numbers import read_number
from app.sheets.notation.units import PERCENT, Unit, is_unit_label, read_unit, split_header, stated_units
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import squeezed
from app.sheets.tables.timeline import Timeline

_NEAR, _WIDEST = 40, 200  # rows, and cells of each: a unit often stands over the last year
_FRENCH_TITLE, _FRENCH_FACTORS = "This file was created", ("mktrf", "smb", "hml", "rmw", "cma", "mom", "rf")
_NOTE_MARK = re.compile(r"\W*(?:주|notes?)|[※*(]", re.IGNORECASE)
_SENTENCE = re.compile(r" .*(?:[a-z가-힣]\.|[임함음됨다])$")
_KOSIS_METADATA = "메타정보"

Basis = Literal["constant", "nominal"]
# 경상 and 실질 also begin 경상수지 and 실질할인율, and real also begins real estate.
_STATEMENT = (
    r"(?:{korean}) ?(?:가격|가|금액|현금흐름|기준|(?![가-힣]| ?(?:할인|수익|금리|이자|GDP)))(?![가-힣]* ?기준일)|"
    r"\b(?:{english})(?: \d\d\d\d)?(?: (?:prices?|terms|dollars|won|krw|usd|gbp|eur|aud|cad|nzd|cash flows?)\b|,? ?(?:[a-z]{{1,2}})?[$€£₩]|\s*(?:$|[),;]))|"
    r"\b{phrase} prices"
)
_BASES: dict[Basis, re.Pattern[str]] = {
    "constant": re.compile(
        _STATEMENT.format(korean="불변|실질", english="constant|real", phrase=r"(?:in|at) \d{4}"),
        re.IGNORECASE,
    ),
    "nominal": re.compile(
        _STATEMENT.format(korean="경상|명목", english="nominal|outturn|then-year", phrase="current")
        + r"|\bmoney.of.the.day\b|\bin cash terms\b",
        re.IGNORECASE,
    ),
}


class StatedBasis(NamedTuple):
    basis: Basis
    words: str


def bases_in(texts: list[str]) -> list[StatedBasis]:
    """The first of the texts to state each basis."""
    found = ((basis, next(filter(pattern.search, texts), None)) for basis, pattern in _BASES.items())
    return [StatedBasis(basis, text) for basis, text in found if text]


def _rows(sheet: Sheet, rows: range) -> list[list[str]]:
    return [
        [text_of(cell) for cell in cells[:_WIDEST]]
        for row in rows[:_NEAR]
        for cells in sheet.rows[row : row + 1]
    ]


def _extent(table: Table, timeline: Timeline, columns: list[int]) -> tuple[int, int]:
    """The file's first and last row of the table."""
    if table.sheet.turned:
        rows = [*columns, *([] if timeline.column is None else [timeline.column])]
    else:
        rows = [max(0, table.header_row), *timeline.rows]
    return min(rows), max(rows)


def titles_over(sheet: Sheet, table: Table, timeline: Timeline, columns: list[int]) -> list[str]:
    """The words above the table, and in its corner."""
    top, _ = _extent(table, timeline, columns)
    above = takewhile(lambda cells: not any(map(is_number, cells)), _rows(sheet, range(top - 1, -1, -1)))
    corner = [] if timeline.column is None else [table.header(timeline.column)]
    # Over a table that runs down, the row above the headers may speak of single columns.
    titles = [text for cells in above if table.sheet.turned or len(set(cells) - {""}) < 3 for text in cells]
    return [*filter(None, titles), *corner]


def title_bases(sheet: Sheet, table: Table, timeline: Timeline, columns: list[int]) -> list[StatedBasis]:
    """From the titles; else from the sheet's name; else from notes below."""
    place = sheet, table, timeline, columns
    notes = list(filter(_NOTE_MARK.match, notes_under(*place)))
    return bases_in(titles_over(*place)) or bases_in([sheet.name or ""]) or bases_in(notes)


def notes_under(sheet: Sheet, table: Table, timeline: Timeline, columns: list[int]) -> list[str]:
    """Words that are alone in their rows below the table, and are marked as notes or end as sentences do."""
    _, bottom = _extent(table, timeline, columns)
    below = [
        cells for cells in _rows(sheet, range(bottom + 1, len(sheet.rows))) if len(set(cells) - {""}) == 1
    ]
    return [
        text
        for cells in below
        for text in dict.fromkeys(cells)
        if _NOTE_MARK.match(text) or _SENTENCE.search(text)
    ]


def title_units(
    sheets: list[Sheet], sheet: Sheet, table: Table, timeline: Timeline, columns: list[int]
) -> list[Unit]:
    """The statement nearest above the table; else one below it; else that of KOSIS's sheet of metadata."""
    top, bottom = _extent(table, timeline, columns)
    corner = [] if timeline.column is None else split_header(table.header(timeline.column))[1]
    if units := [unit for text in corner if (unit := read_unit(text))]:
        return units
    title = True
    for distance, cells in enumerate(_rows(sheet, range(top, -1, -1))):
        # Past a row of numbers, a bracket belongs to some other table's header.
        title = title and not (distance and any(map(is_number, cells)))
        if units := stated_units(
            cells if distance else [c for c in cells if ":" in c and c[:1] in "([단U"],
            title=title and distance > 0,
        ):
            return units
    notes = _rows(sheet, range(bottom + 1, min(bottom + 4, len(sheet.rows))))
    for other in sheets:
        notes += _rows(other, range(len(other.rows))) if other.name == _KOSIS_METADATA else []
    return next(filter(None, (stated_units(cells, title=False) for cells in notes)), [])


def percent_beside(table: Table, timeline: Timeline) -> Unit | None:
    """From a column headed 단위 that gives every row as a percentage, as a download with a row for each value does."""
    for column in [column for column, heading in table.headings.items() if is_unit_label(heading.text)][:1]:
        units = list(map(read_unit, dict.fromkeys(table.sheet.text(row, column) for row in timeline.rows)))
        if units and all(unit and unit.meaning == PERCENT for unit in units):
            return units[0]
    return None


def french_units(table: Table) -> dict[int, Unit]:
    """Kenneth French's files are in percent, and say so nowhere. Someone may have converted one since."""
    names = {column: squeezed(label) for column, (label, _) in table.headings.items()}
    titles = _rows(table.sheet, range(max(0, table.header_row)))
    if "mktrf" in names.values():
        columns = [column for column, name in names.items() if name in _FRENCH_FACTORS]
    else:
        columns = (
            table.figures if any(cells[:1] and cells[0].startswith(_FRENCH_TITLE) for cells in titles) else []
        )
    sample = (
        text_of(table.sheet.at(table.header_row + 1 + at, column))
        for at in range(5 * _NEAR)
        for column in columns[:_NEAR]
    )
    large = any(
        (number := read_number(text, ".") or read_number(text, ",")) and abs(number.value) > 1
        for text in sample
    )
    return dict.fromkeys(columns if large else (), Unit(PERCENT, PERCENT))
