"""Holds the units that cells themselves show to one: £2.4M is not to be added to £900,000, nor $5 to €5."""

from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Amount, Cell, text_of
from app.sheets.notation.units import currency_sign, split_unit
from app.sheets.upload.values import MIXED_UNITS, Series

_FAR_LARGER = 1000


def check_cell_units(table: list[Series]) -> None:
    first: tuple[str, str] | None = None  # a sign, and the cell that shows it
    for series in [series for series in table if series.target.is_money]:
        line = series.terms[0].line
        cells = {at: line.sheet.at(line.rows[at], line.column) for at in series.bare if series.values[at]}
        for at, cell in cells.items():
            if isinstance(cell, str) and (sign := currency_sign(cell)):
                first = first or (sign, cell)
                if sign != first[0]:
                    raise series.refusal(
                        at, MIXED_UNITS, unit=sign, other=show(first[1]), other_unit=first[0]
                    )
        if series.unit and series.unit.is_scaled:
            _check_plain_cells(series, cells, series.unit.text)


def _check_plain_cells(series: Series, cells: dict[int, Cell], unit: str) -> None:
    """A unit is often typed in the first cell alone. A plain number of quite another size is not in it."""
    scaled = {at for at, cell in cells.items() if isinstance(cell, Amount) or split_unit(text_of(cell))[1]}
    if not scaled:
        return
    largest = max(abs(series.values[at]) for at in scaled)
    for at, cell in cells.items():
        sign = currency_sign(text_of(cell))
        if at not in scaled and (sign or abs(series.values[at]) > _FAR_LARGER * largest):
            own, other = sign or Text("another unit", "다른 단위"), show(text_of(cells[min(scaled)]))
            raise series.refusal(at, MIXED_UNITS, unit=own, other=other, other_unit=unit)
