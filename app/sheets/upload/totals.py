"""Of the lines that name one field, picks those that make it up, so that nothing counts twice or not at all."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.schema.words.refusals import InputError, show
from app.sheets.files.grid import NO_NUMBER, Broken, is_number
from app.sheets.notation.numbers import is_dash
from app.sheets.notation.units import split_header
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import is_total, name_of
from app.sheets.tables.lines import Line, agrees, may_hold
from app.sheets.tables.titles import Basis
from app.sheets.upload.headers import Headers, headed_twice
from app.sheets.upload.statement_lines import FIELDS_WITHIN, SORTS_WITHIN, is_other_revenue, sort_of
from app.sheets.upload.targets import Target

_MOST = 20  # lines of one field that another is compared with


@dataclass(frozen=True)
class Totals:
    table: Table
    headers: Headers
    basis: Basis  # to prefer, where a line is given at both

    def lines_for(self, target: Target, named: list[Line]) -> list[Line]:
        """One line, or several to add."""
        named = [line for line in named if line.role != "summary"] or named
        if target.is_money:
            named = self._outermost(target, self._at_one_basis(named))
        if len(named) > 1 and not (target.is_money and (share_a_total(named) or self._are_parts(named))):
            _check_cells(target, named)
            raise InputError(
                target.path, headed_twice(self.table, target.path, [line.column for line in named])
            )
        return named

    def _is_part(self, line: Line) -> bool:
        return (
            self.headers.meaning(line.heading).is_part
            or sort_of(line.header) == "escalation"
            or is_other_revenue(line.header)
        )

    def _at_one_basis(self, lines: list[Line]) -> list[Line]:
        """A part that is given only at the other basis stays, and the mixture is then refused."""
        own = [line for line in lines if self.basis in (dict(line.bases) or (self.basis,))]
        if not own or not all(map(self._is_part, own)):
            return own or lines
        names = {name_of(line.header) for line in own}
        return [
            line
            for line in lines
            if line in own or (self._is_part(line) and name_of(line.header) not in names)
        ]

    def _outermost(self, target: Target, named: list[Line]) -> list[Line]:
        own = dict.fromkeys(named)
        for line in named:  # a part leads to the bare total that it stands in
            for whole in line.wholes() if self._is_part(line) else ():
                if not (
                    is_total(whole.header)
                    and not sort_of(whole.heading.group)
                    and all(self._may_be_in(target, part, own) for part in whole.parts)
                ):
                    break
                own[whole] = None
        lines = [
            line
            for line in own
            if not any(whole in own and self._may_hold(whole, line) for whole in line.wholes())
        ]
        lines = sorted(
            [line for line in lines if line.numbers.any()] or lines[:1], key=lambda line: line.column
        )
        if share_a_total(lines):
            return lines
        kept = self._without_repeats(lines)
        return [line for line in kept if not any(self._restates(line, other) for other in kept[:_MOST])]

    def _restates(self, line: Line, other: Line) -> bool:
        """As `(보상비)` does a part of the line above it, and a box's one figure the sum of its years."""
        if self._is_part(other):
            return False
        if self._is_part(line):
            is_bracketed = line.header.startswith("(") and line.header.find(")") == len(line.header) - 1
            return is_bracketed and other.column < line.column and may_hold(other, line)
        is_one_figure = np.count_nonzero(line.numbers) == 1 < np.count_nonzero(other.numbers)
        return bool(is_one_figure) and agrees(line.total, other.total, other.rounding * len(other.rows))

    def _may_hold(self, whole: Line, line: Line) -> bool:
        """Tolls with VAT are revenue plus VAT, and yet no total of revenue."""
        return self._is_part(line) or not self._is_part(whole)

    def _may_be_in(self, target: Target, part: Line, own: dict[Line, None]) -> bool:
        within = (target.name, *FIELDS_WITHIN.get(target.name, ()))
        if part in own or is_total(part.header):
            return all(self._may_be_in(target, inner, own) for inner in part.parts) or part in own
        if targets := self.headers.meaning(part.heading).targets:
            return all(other.name in within for other in targets)
        return sort_of(part.header) in (None, *SORTS_WITHIN.get(target.name, ()))

    def _without_repeats(self, lines: list[Line]) -> list[Line]:
        """Two statements on a sheet give a line twice. Two level costs may merely be equal, and so may sections."""
        marked = [line for line in lines if self._is_part(line) and split_header(line.header)[1]]
        names = Counter(name_of(line.header) for line in marked)
        sections = {
            line for line in marked if names[name_of(line.header)] > 1
        }  # 공사비(1공구), 공사비(2공구)
        kept: dict[tuple[bytes, str], Line] = {}
        for line in lines:
            amounts = np.abs(line.numbers)
            is_level = len(set(amounts.tolist()) - {0}) < 2
            name = line.header if line in sections else name_of(line.header) if is_level else ""
            kept.setdefault((amounts.tobytes(), name), line)
        return list(kept.values())

    def _are_parts(self, lines: list[Line]) -> bool:
        names = {name_of(line.heading.group if is_total(line.header) else line.header) for line in lines}
        return all(map(self._is_part, lines)) and len(names) == len(lines)

    def to_take_off(self, target: Target, line: Line, read_as: dict[Line, str]) -> Iterator[Line]:
        """The parts of a total that another field holds, or that the model computes."""
        waiting, sorts = line.parts[::-1], SORTS_WITHIN.get(target.name, ())
        if self.basis == "constant" and target.phase == "construction":
            sorts += ("escalation",)
        while waiting:
            part = waiting.pop()
            if read_as.get(part) in FIELDS_WITHIN.get(target.name, ()) or (
                part not in read_as and sort_of(part.header) in sorts
            ):
                yield part
            else:
                waiting += part.parts[::-1]


def _check_cells(target: Target, lines: list[Line]) -> None:
    """A cell that holds no number breaks a sum, and is then the cause to name."""
    for line in lines if target.is_money else ():
        for row in line.rows:
            if isinstance(cell := line.sheet.at(row, line.column), Broken):
                raise line.sheet.refusal(target.path, row, line.column, cell.refusal, detail=cell.detail)
            if isinstance(cell, str) and cell and not is_number(cell) and not is_dash(cell):
                raise line.sheet.refusal(target.path, row, line.column, NO_NUMBER, text=show(cell))


def share_a_total(lines: list[Line]) -> bool:
    """Lines that add up to one total, with or without others, do not overlap."""
    tops = {next((whole for whole in reversed(list(line.wholes()))), None) for line in lines}
    return len(tops) == 1 and None not in tops and all(line.whole and line.whole.is_proved for line in lines)
