"""A formula as the sheets state it, and as Excel reads it.

It is written as a Python expression of Excel's functions and the names of rows. A row's name means its cell in the
same column, or its single value. Other cells of a row are reached by:

    previous(x), following(x)   the column before, or after. Outside the row's span the cell is empty
    first(x), last(x)           the ends of its span
    whole(x), whole(x, y)       all of its span, or all of y's
    to_date(x), from_now(x)     from its start to this column, or from this column to its end
    down(x, y)                  the single values from x down to y

A name in capitals is one of `WORDS`.
"""

import ast
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from app.reports.formats.live_model.rows import Heading, Line, Row, Sheet
from app.reports.formats.live_model.words import WORDS
from app.schema.words.text import Language

SINGLE_COLUMN = 2
FIRST_STEP_COLUMN = 4  # the column before it stays empty, for previous()
TOP_LINES = 3
_OPERATORS: dict[type, tuple[str, int]] = {
    ast.Eq: ("=", 1),
    ast.NotEq: ("<>", 1),
    ast.Lt: ("<", 1),
    ast.LtE: ("<=", 1),
    ast.Gt: (">", 1),
    ast.GtE: (">=", 1),
    ast.BitAnd: ("&", 2),
    ast.Add: ("+", 3),
    ast.Sub: ("-", 3),
    ast.Mult: ("*", 4),
    ast.Div: ("/", 4),
    ast.Pow: ("^", 5),
}


@dataclass(frozen=True)
class End:
    """A step of a row, or with `relative` so many steps from the formula's own."""

    step: int
    relative: bool = False


@dataclass(frozen=True)
class Cells:
    """Of one row: its single value, one cell, or from one end to another. With `below`, single values in a column."""

    row: Row
    ends: tuple[End, ...] = ()
    below: Row | None = None


@dataclass(frozen=True)
class Call:
    """Of a function, or of an operator as Excel writes it. `rank` is how tightly an operator binds."""

    name: str
    arguments: Sequence["Term"]
    rank: int = 0


Term = Call | Cells | float | str


@dataclass(frozen=True)
class Address:
    sheet: str
    line: int
    column: int


class Layout:
    """Gives each row its place, and reads formulas against those places."""

    def __init__(self, sheets: Sequence[Sheet], language: Language) -> None:
        self.sheets, self.language = sheets, language
        self.rows: dict[str, Row] = {}
        self.addresses: dict[Row, Address] = {}
        for sheet in sheets:
            for number, line in numbered_lines(sheet):
                for row in line if isinstance(line, list) else ():
                    if self.rows.setdefault(row.name, row) is not row:
                        raise ValueError(f"two rows are named {row.name}")
                    column = SINGLE_COLUMN if row.step is None else FIRST_STEP_COLUMN + row.step
                    self.addresses[row] = Address(sheet.title[language], number, column)
        self.terms: Mapping[Row, Term] = {
            row: self._term(ast.parse(row.formula, mode="eval").body, row)
            for row in self.rows.values()
            if row.formula
        }

    def _term(self, node: ast.expr, holder: Row) -> Term:
        match node:
            case ast.Constant(value=str(text)):
                return text
            case ast.Constant(value=int(number) | float(number)):
                return float(number)
            case ast.Name(id=word) if word.isupper():
                return WORDS[word][self.language]
            case ast.UnaryOp(op=ast.USub()):
                return Call("-", [self._term(node.operand, holder)], 3)
            case ast.BinOp(left=left, op=sign, right=right):
                return self._operation(type(sign), left, right, holder)
            case ast.Compare(left=left, ops=[comparison], comparators=[right]):
                return self._operation(type(comparison), left, right, holder)
            case ast.Call(func=ast.Name(id=name)) if name.isupper():
                return Call(name, [self._term(argument, holder) for argument in node.args])
            case ast.Call(func=ast.Name(id=way)):
                return self._cells(way, [self.rows[ast.unparse(name)] for name in node.args], holder)
            case ast.Name(id=name):
                return self._cells("here", [self.rows[name]], holder)
        raise ValueError(f"{holder.name}: Excel has nothing like {ast.unparse(node)}")

    def _operation(self, sign: type, left: ast.expr, right: ast.expr, holder: Row) -> Call:
        symbol, rank = _OPERATORS[sign]
        return Call(symbol, [self._term(left, holder), self._term(right, holder)], rank)

    @staticmethod
    def _cells(way: str, rows: list[Row], holder: Row) -> Cells:
        span = rows[-1].span
        if span is None:
            return Cells(rows[0], below=rows[-1] if way == "down" else None)
        start, here, end = End(span[0]), End(0, relative=True), End(span[-1])
        ends = {
            "here": (here,),
            "previous": (End(-1, relative=True),),
            "following": (End(1, relative=True),),
            "first": (start,),
            "last": (end,),
            "whole": (start, end),
            "to_date": (start, here),
            "from_now": (here, end),
        }[way]
        if holder.span is None and any(one.relative for one in ends):
            raise ValueError(f"{holder.name} is a single value, so it has no column of {rows[0].name}")
        return Cells(rows[0], ends)

    def template(self, row: Row) -> str:
        """Its formula for Excel, in which {0}, {1} and {2} stand for the column before, its own and the one after."""
        return "=" + self._written(self.terms[row], self.addresses[row].sheet)

    def _written(self, term: Term, sheet: str, least_rank: int = 0) -> str:
        if isinstance(term, Cells):
            return self.reference(term, sheet)
        if isinstance(term, str):
            return f'"{term}"'
        if not isinstance(term, Call):
            return f"{term:.15G}"
        if not term.rank:
            return f"{term.name}({','.join(self._written(one, sheet) for one in term.arguments)})"
        *left, right = term.arguments
        # Excel's minus sign binds tighter than its power, so what follows one is always bracketed.
        text = "".join(self._written(one, sheet, term.rank) for one in left) + term.name
        text += self._written(right, sheet, term.rank + 1 if left else 6)
        return f"({text})" if term.rank < least_rank else text

    def reference(self, cells: Cells, seen_from: str = "") -> str:
        place = self.addresses[cells.row]
        line = place.line + 1
        if cells.ends:
            corners = [
                f"{{{end.step + 1}}}{line}"
                if end.relative
                else f"${xl_col_to_name(FIRST_STEP_COLUMN + end.step)}${line}"
                for end in cells.ends
            ]
        else:
            places = [place, self.addresses[cells.below]] if cells.below else [place]
            corners = [f"${xl_col_to_name(one.column)}${one.line + 1}" for one in places]
        return ("" if place.sheet == seen_from else f"{quote_sheetname(place.sheet)}!") + ":".join(corners)


def numbered_lines(sheet: Sheet) -> Iterator[tuple[int, Line]]:
    """From 0. An empty line comes before each heading."""
    yield from ((number, [row]) for number, row in sheet.top.items())
    number = TOP_LINES - 1
    for line in sheet.lines:
        number += 2 if isinstance(line, Heading) else 1
        yield number, line
