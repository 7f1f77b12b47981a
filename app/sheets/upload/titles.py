"""What the words around a table say about its units."""

from app.sheets.files.grid import Sheet, is_number, text_of
from app.sheets.notation.numbers import read_number
from app.sheets.notation.units import PERCENT, Unit, read_unit, split_header, stated_units
from app.sheets.upload.layout import Layout
from app.sheets.upload.targets import squeezed

_NEAR = 40  # lines, and cells of each
_FRENCH_TITLE, _FRENCH_FACTORS = "This file was created", ("mktrf", "smb", "hml", "rmw", "cma", "mom", "rf")
_KOSIS_METADATA = "메타정보"


def _rows(sheet: Sheet, rows: range) -> list[list[str]]:
    return [
        [text_of(cell) for cell in cells[:_NEAR]]
        for row in rows[:_NEAR]
        for cells in sheet.lines[row : row + 1]
    ]


def title_units(
    sheets: list[Sheet], layout: Layout, lines: list[int], places: list[int], period: int | None
) -> list[Unit]:
    """The statement nearest above the table; else one below it; else that of KOSIS's sheet of metadata."""
    sheet = next(sheet for sheet in sheets if sheet.name == layout.sheet.name)
    rows = (
        [*places, *([] if period is None else [period])]
        if layout.sheet.turned
        else [max(0, layout.line), *lines]
    )
    corner = [] if period is None else split_header(layout.header(period))[1]
    if units := [unit for text in corner if (unit := read_unit(text))]:
        return units
    title = True
    for distance, cells in enumerate(_rows(sheet, range(min(rows), -1, -1))):
        # Past a line of numbers, a bracket belongs to some other table's header.
        title = title and not (distance and any(map(is_number, cells)))
        if units := stated_units(
            cells if distance else [c for c in cells if ":" in c and c[:1] in "([단U"],
            title=title and distance > 0,
        ):
            return units
    notes = _rows(sheet, range(max(rows) + 1, min(max(rows) + 4, len(sheet.lines))))
    for other in sheets:
        notes += _rows(other, range(len(other.lines))) if other.name == _KOSIS_METADATA else []
    return next(filter(None, (stated_units(cells, title=False) for cells in notes)), [])


def french_units(layout: Layout) -> dict[int, Unit]:
    """Kenneth French's files are in percent, and say so nowhere. Someone may have converted one since."""
    names = {place: squeezed(label) for place, (label, _) in layout.labels.items()}
    titles = _rows(layout.sheet, range(max(0, layout.line)))
    if "mktrf" in names.values():
        places = [place for place, name in names.items() if name in _FRENCH_FACTORS]
    else:
        places = (
            layout.figures
            if any(cells[:1] and cells[0].startswith(_FRENCH_TITLE) for cells in titles)
            else []
        )
    sample = (
        text_of(layout.sheet.at(layout.line + 1 + at, place))
        for at in range(5 * _NEAR)
        for place in places[:_NEAR]
    )
    large = any(
        (number := read_number(text, ".") or read_number(text, ",")) and abs(number.value) > 1
        for text in sample
    )
    return dict.fromkeys(places if large else (), Unit(PERCENT, PERCENT))
