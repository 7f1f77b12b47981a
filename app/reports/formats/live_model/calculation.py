"""Gives every formula its value, from the workbook's inputs alone. The engine takes no part."""

import math
from collections.abc import Callable
from typing import Any

from app.reports.formats.live_model.formulas import Call, Cells, Layout, Term
from app.reports.formats.live_model.functions import EMPTY, FUNCTIONS
from app.reports.formats.live_model.rows import Row, Value

ERROR = "#NUM!"
_Reader = Callable[[int], Any]
_Cell = tuple[Row, int]


class _WaitingError(Exception):
    """The formula reads cells that have no value yet."""

    def __init__(self, cells: list[_Cell]) -> None:
        self.cells = cells


class Calculation:
    """A single value is kept as step 0. Each row ends in spare empty cells, so step −1 is empty too."""

    def __init__(self, layout: Layout) -> None:
        self._layout, rows = layout, layout.rows.values()
        width = max(row.span.stop for row in rows if row.span) + 1
        self._values: dict[Row, list[Any]] = {row: [EMPTY] * (width if row.span else 1) for row in rows}
        for row in rows:
            if row.formula:
                for step in _steps(row):
                    self._values[row][step] = None
            for step, given in zip(_steps(row), row.given, strict=False):
                if given is not None:
                    self._values[row][step] = given if isinstance(given, str) else float(given)
        self._readers = {row: self._reader(term) for row, term in layout.terms.items()}
        # A year at a time, most cells find what they read already there.
        cells = [(row, step) for row in layout.terms for step in _steps(row)]
        for cell in sorted(cells, key=lambda cell: cell[1] if cell[0].span else width):
            self._settle(cell)

    def value(self, row: Row, step: int = 0) -> Value | None:
        found: Value = self._values[row][step]
        return None if found is EMPTY else found

    def _settle(self, cell: _Cell) -> None:
        """With a stack of its own: a chain of cells may be far deeper than Python lets calls go."""
        stack, waiting = [cell], set()
        while stack:
            row, step = stack[-1]
            if self._values[row][step] is None:
                try:
                    found = self._readers[row](step)
                    if not isinstance(found, str):
                        found = float(found) if math.isfinite(found) else ERROR
                except _WaitingError as error:
                    waiting.add((row, step))
                    if any(other in waiting for other in error.cells):
                        raise ValueError(f"{row.name} is part of a circular reference") from None
                    stack += reversed(error.cells)
                    continue
                except (ArithmeticError, ValueError):
                    found = ERROR
                self._values[row][step] = found
            stack.pop()

    def _reader(self, term: Term) -> _Reader:
        if isinstance(term, Cells):
            return self._range(term) if term.below or len(term.ends) == 2 else self._cell(term)
        if not isinstance(term, Call):
            return lambda _: term
        parts = [self._reader(argument) for argument in term.arguments]
        if term.name == "IF":
            condition, then, otherwise = parts
            return lambda step: then(step) if condition(step) else otherwise(step)
        if term.name == "IFERROR":
            return _unless_error(*parts)
        if term.name == "-" and len(parts) == 1:
            return lambda step: 0.0 - parts[0](step)
        function = FUNCTIONS[term.name]
        if len(parts) == 2:
            left, right = parts
            return lambda step: function(left(step), right(step))
        return lambda step: function(*[part(step) for part in parts])

    def _cell(self, cells: Cells) -> _Reader:
        values = self._values[cells.row]
        offset, moves = (cells.ends[0].step, cells.ends[0].relative) if cells.ends else (0, False)

        def read(step: int) -> Any:
            found = values[offset + step * moves]
            if found is None:
                raise _WaitingError([(cells.row, offset + step * moves)])
            if found is ERROR:
                raise ArithmeticError
            return found

        return read

    def _range(self, cells: Cells) -> _Reader:
        column = self._column(cells.row, cells.below) if cells.below else []

        def read(step: int) -> list[Any]:
            if column:
                found = [self._values[row][0] for row in column]
                places = ((row, 0) for row in column)
            else:
                start, end = (end.step + step * end.relative for end in cells.ends)
                found = self._values[cells.row][start : end + 1]
                places = ((cells.row, at) for at in range(start, end + 1))
            if None in found:
                raise _WaitingError([place for place, one in zip(places, found, strict=True) if one is None])
            if ERROR in found:
                raise ArithmeticError
            return found

        return read

    def _column(self, top: Row, bottom: Row) -> list[Row]:
        addresses = self._layout.addresses
        start, end = addresses[top], addresses[bottom]
        return [
            row
            for row, place in addresses.items()
            if (place.sheet, place.column) == (start.sheet, start.column)
            and start.line <= place.line <= end.line
        ]


def _steps(row: Row) -> range:
    return row.span or range(1)


def _unless_error(attempt: _Reader, otherwise: _Reader) -> _Reader:
    def read(step: int) -> Any:
        try:
            return attempt(step)
        except (ArithmeticError, ValueError):
            return otherwise(step)

    return read
