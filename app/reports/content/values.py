"""One value of a case, and how it is written for a reader."""

from collections.abc import Iterable
from math import floor, log10
from typing import Any, NamedTuple

from app.schema.words import glossary
from app.schema.words.text import DUST, Language, Text

YES, NO = glossary.YES, glossary.NO
MISSING = "–"
_MOST_DECIMALS = 6


class Cell(NamedTuple):
    """`words` stand for a value that is a code, a path or a field's name."""

    value: Any
    format: str | None = None
    words: Text | None = None

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float) and not isinstance(self.value, bool)

    @property
    def size(self) -> float:
        """Of the number that is written."""
        return abs(float(self.value)) * (100 if self.format == "percent" else 1)

    def text(self, language: Language, decimals: int = 0) -> str:
        if self.words:
            return self.words[language]
        if self.value is None:
            return MISSING
        if isinstance(self.value, bool):
            return (YES if self.value else NO)[language]
        if not self.is_number:
            return str(self.value)
        if self.format == "year" or (self.format is None and isinstance(self.value, int)):
            return f"{self.value:.10g}"
        if self.is_extreme(decimals):
            written = f"{self.value * 100:.4g}%" if self.format == "percent" else f"{self.value:.4g}"
        else:
            written = f"{self.value:z,.{decimals}{'%' if self.format == 'percent' else 'f'}}"
        return written.replace("-", "−")

    def is_extreme(self, decimals: int) -> bool:
        """Too large to write out, or so small that even the most decimals would show a zero."""
        return self.size >= 1e21 or (decimals == _MOST_DECIMALS and 0 < self.size < 10**-_MOST_DECIMALS)


def decimals_for(cells: Iterable[Cell], *, exact: bool = False) -> int:
    """One count for cells of one format, so that they line up. `exact` keeps the digits that were typed."""
    numbers = [cell for cell in cells if cell.is_number]
    sizes = [cell.size for cell in numbers]
    largest, form = max(sizes, default=0), numbers[0].format if numbers else None
    if not largest or (form == "money" and largest < DUST and not exact):
        return 0
    whole_digits = floor(log10(min(largest, 1e300))) + 1
    if form == "percent":
        enough = 2 if largest >= 0.1 else 3 - whole_digits
    else:
        enough = 0 if whole_digits > 4 else max(1, 4 - whole_digits)
    if exact:
        enough = max(enough, 8 - whole_digits)
    enough = min(enough, _MOST_DECIMALS)
    if form in ("percent", "money") and not exact:
        return 0 if form == "money" and all(size % 1 == 0 for size in sizes) else enough
    fewer = (n for n in range(enough) if all(abs(round(size, n) - size) <= 1e-12 * size for size in sizes))
    return next(fewer, enough)


def table_decimals(columns: list[list[Cell]], *, exact: bool = False) -> list[list[int]]:
    """For each cell of each column. Amounts share their decimals, except in a column of far smaller ones."""
    own = [column_decimals(cells, exact=exact) for cells in columns]
    sizes = {
        index: max((cell.size for cell in cells if cell.is_number), default=0)
        for index, cells in enumerate(columns)
        if not exact and all(cell.format == "money" for cell in cells)
    }
    shared = decimals_for(cell for index in sizes for cell in columns[index])
    for index, size in sizes.items():
        if size * 10**shared >= 10 or size <= DUST * max(sizes.values()):
            own[index] = [shared] * len(columns[index])
    return own


def column_decimals(cells: list[Cell], *, exact: bool = False) -> list[int]:
    """For each cell of a column. Where formats are mixed the rows are different things, and none is lost."""
    forms = {cell.format for cell in cells if cell.is_number}
    if len(forms) < 2:
        return [decimals_for(cells, exact=exact)] * len(cells)
    shared = {
        form: decimals_for((cell for cell in cells if cell.format == form), exact=exact) for form in forms
    }
    return [
        shared[cell.format]
        if cell.is_number and not exact and not 0 < cell.size * 10 ** shared[cell.format] < 10
        else decimals_for([cell], exact=exact)
        for cell in cells
    ]
