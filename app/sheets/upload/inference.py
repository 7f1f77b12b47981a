"""Fills the fields that no header names: a kind's only series, and series that go by other names."""

import re
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from app.schema.words.text import Text
from app.sheets.notation.units import split_header
from app.sheets.tables.finding import Table
from app.sheets.tables.labels import is_derived, is_total, name_of
from app.sheets.tables.lines import Line
from app.sheets.tables.log import UploadLog, listed
from app.sheets.tables.ties import made_of
from app.sheets.upload.checks import topics
from app.sheets.upload.headers import Headers
from app.sheets.upload.statement_lines import (
    NET,
    SIDES,
    are_capital_and_running_cost,
    is_free_cash_flow,
    is_revenue,
    may_stand_for,
    names_takings,
    resembles,
    side_of,
    sort_of,
)
from app.sheets.upload.targets import Target
from app.sheets.upload.terms import Matching, Term
from app.sheets.upload.totals import Totals

_INFERRED = Text(
    "Every other column of numbers was taken as one of {path}: {names}. To choose, send column.{path}.NAME=Header.",
    '나머지 숫자 열을 모두 {path} 항목으로 읽었습니다: {names}. 직접 고르려면 "column.{path}.이름=머리글"을 지정하십시오.',
)
_ONLY_SERIES = Text(
    "Taken because it is the only series in the file.", "파일에 있는 유일한 자료여서 사용했습니다."
)
_BY_OTHER_NAME = Text(
    "Taken because no other line gives this field.", "이 항목에 해당하는 다른 줄이 없어 사용했습니다."
)
_LEVEL = re.compile(r"(price|close|volume|주가|종가|가격|거래량)$")
_SAMPLE = 60  # periods that show what a column is
_COSTS = {"construction_cost", "operating_cost"}


def _is_signed_amount(line: Line) -> bool:
    """A ledger's one column, whose signs say which way each amount goes."""
    is_plain = name_of(line.header) in ("amount", "금액") and line.role == "unknown"
    return is_plain and bool((line.numbers < 0).any() and (line.numbers > 0).any())


@dataclass
class Inference:
    table: Table
    lines: list[Line]
    headers: Headers
    totals: Totals
    given: set[str]  # the paths that parameters set
    held: set[str]  # the paths that the request has
    found: Matching  # by the headers, and added to here
    log: UploadLog

    def infer(self) -> None:
        terms, headers = self.found.terms, self.headers
        taken, figures = {term.line for term in terms}, set(self.table.figures)
        unknown = [
            line
            for line in self.lines
            if line.column in figures
            and line.role != "note"
            and line not in taken
            and not headers.meaning(line.heading).targets
        ]
        unknown = [line for line in unknown if not is_total(line.header)] or unknown
        if self._infer_by_other_name(unknown):
            unknown.remove(terms[-1].line)
        if named := headers.named:
            paths = [term.target.path for term in terms] + list(self.given)
            is_history = not any(term.target.is_money for term in terms)
            if is_history and not any(path.startswith(f"{named.path}.") for path in paths):
                self._name_after_headers(
                    named, [line for line in unknown if self._may_be_factor(line)] or unknown
                )
            return
        self._infer_flows(unknown)
        self._infer_revenue(unknown)
        series = [target for target in headers.targets if not target.is_date]
        if [target.name for target in series] == ["prices"]:  # levels, beside their rates of change
            unknown = [line for line in unknown if not topics.CHANGE.search(line.header)] or unknown
        if (
            len(series) == len(unknown) == 1
            and series[0].required
            and not self.found.of(series[0].path)
            and not self.found.problems
        ):
            self.log.note(series[0].path, _ONLY_SERIES)
            terms.append(Term(series[0], unknown[0]))

    def _infer_by_other_name(self, unknown: list[Line]) -> bool:
        """A required series that nothing else gives, from the one line that has a looser name for it."""
        for target in self.headers.targets if not self.found.problems else ():
            if not target.required or target.path in self.given | self.held or self.found.of(target.path):
                continue
            own = [line for line in unknown if may_stand_for(target.name, line.header)]
            if len(own) == 1 and own[0].role in ("unknown", "part"):
                self.log.note(target.path, _BY_OTHER_NAME)
                self.found.terms.append(Term(target, own[0]))
                return True
        return False

    def _may_be_factor(self, line: Line) -> bool:
        """Not the prices that returns were worked out from, nor those returns less the risk-free ones."""
        lines = (line, *(term.line for term in self.found.terms))
        line, *read = (replace(own, rows=own.rows[:_SAMPLE]) for own in lines)
        if line.numbers.min(initial=np.inf) > (1 if _LEVEL.search(name_of(line.header)) else 100):
            return False
        return len(read) != 2 or len(made_of(line.numbers, line.rounding, read) or ()) < 2

    def _infer_flows(self, unknown: list[Line]) -> None:
        """A cash flow under a statement's names. Its sides are taken only where they leave no line over."""
        targets = {
            t.name: t for t in self.headers.targets if t.name in (NET, *SIDES) and t.path not in self.given
        }
        if self.found.problems or not targets.keys() >= set(SIDES):
            return
        inflows, outflows = SIDES
        found = {term.target.name for term in self.found.terms}
        net = [
            line
            for line in unknown
            if is_free_cash_flow(line.header) and not any(map(is_derived, line.qualifiers))
        ]
        if len(unknown) == 1 and _is_signed_amount(unknown[0]):
            net = unknown
        if not found and len(net) == 1 and NET in targets:
            self.found.terms.append(Term(targets[NET], net[0]))
            return
        named = {side: self._lines_of_side(side) for side in SIDES if side not in found}
        if NET not in found and all(len(own) == 1 for own in named.values()):
            self.found.terms += [Term(targets[side], own[0]) for side, own in named.items()]
            return
        lines = [line for line in unknown if line.role != "summary"]
        revenue = [line for line in lines if is_revenue(line.header) and inflows not in found][:1]
        costs = [line for line in lines if line not in revenue]
        sides = {side: own for side, own in ((inflows, revenue), (outflows, costs)) if own}
        if (
            sorted([*found, *sides]) != sorted(SIDES)
            or any(line.whole or line.parts for line in lines)
            or (costs and not are_capital_and_running_cost([line.header for line in costs]))
            or any(line.total * other.total < 0 for line, other in combinations(costs, 2))
        ):
            return
        for side, own in sides.items():
            terms = [Term(targets[side], line) for line in own]
            self.found.terms += terms
            if len(terms) > 1:
                self.found.doubt(terms)

    def _infer_revenue(self, unknown: list[Line]) -> None:
        """A project's only income, under a name of its own, beside both of its costs."""
        found = {term.target.name for term in self.found.terms}
        revenue = [t for t in self.headers.targets if t.name == "revenue" and t.path not in self.given]
        if not revenue or found & {"revenue", "availability_payment"} or not found >= _COSTS:
            return
        incomes = [
            line for line in unknown if resembles(line.header) == "revenue" and not sort_of(line.header)
        ]
        incomes = [line for line in incomes if line.role != "summary" and line.numbers.any()]
        if len(incomes) == 1 and names_takings(incomes[0].header) and not incomes[0].parts:
            self.found.terms.append(term := Term(revenue[0], incomes[0]))
            self.found.doubt([term])

    def _lines_of_side(self, side: str) -> list[Line]:
        """Headed as a cash book heads it. Beside the field's own header, such a line may be only a part."""
        taken = {term.line for term in self.found.terms}
        own = [
            line
            for line in self.lines
            if side_of(line.heading.group if is_total(line.header) else line.header) == side
            and line.role not in ("note", "summary")
            and line not in taken
        ]
        return [line for line in own if not any(whole in own for whole in line.wholes())]

    def _name_after_headers(self, named: Target, lines: list[Line]) -> None:
        if not lines or not all(line.header for line in lines):
            return
        by_name: dict[str, list[Line]] = {}
        for line in lines:
            name = split_header(line.header)[0] if line.header.endswith(("%", "%)")) else line.header
            by_name.setdefault(name, []).append(line)
        self.log.warn("columns_inferred", _INFERRED, path=named.path, names=listed(list(by_name)))
        for name, own in by_name.items():
            self.found.terms.append(
                Term(named.member(name), self.totals.lines_for(named.member(name), own)[0])
            )
