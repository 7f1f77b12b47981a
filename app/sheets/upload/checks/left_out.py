"""Warns of amounts that were not read, unless the file's own sums show that the reading is whole without them."""

import re
from collections.abc import Iterator

import numpy as np

from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Percentage, is_figure, is_number, loose_number, quoted
from app.sheets.notation.units import split_header
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import is_deduction, is_total, name_of, names_a_statistic, speaks_of_ratio
from app.sheets.tables.lines import Line, agrees
from app.sheets.tables.log import UploadLog
from app.sheets.tables.rows import Rows
from app.sheets.tables.ties import made_of
from app.sheets.tables.timeline import Timeline
from app.sheets.upload.draft import Draft
from app.sheets.upload.headers import Headers
from app.sheets.upload.statement_lines import FIELDS_WITHIN, NET, SIDES, is_net_cash_flow, resembles, sort_of
from app.sheets.upload.terms import Term

_LINES = Text(
    "The amounts under {names} were not counted, and no sum in the file shows that they may be left out. "
    "If they belong, add them, as in sum.{path}={keys}.",
    "{names}의 금액은 반영하지 않았으며, 빼도 되는지 파일의 합계로는 확인되지 않습니다. "
    '반영해야 한다면 "sum.{path}={keys}"처럼 더하십시오.',
)
_ROWS = Text(
    "The amounts at {labels}, from {cell}, were not counted, and are no sum of the periods that were. "
    "If they belong, give them periods of the same length as the others.",
    "{cell} 셀 등 {labels}의 금액은 반영하지 않았으며, 읽은 기간의 합계도 아닙니다. "
    "반영해야 한다면 다른 기간과 같은 주기로 기간을 적으십시오.",
)
_ELSEWHERE = Text(
    "{header}, in {cell}, is outside the table that was read, so {path} was left empty. "
    "If it belongs, copy it into that table.",
    "{cell}의 {header}은(는) 읽은 표 밖에 있어 {path}에 넣지 않았습니다. 반영해야 한다면 그 표로 옮기십시오.",
)
_LEASE = Text(
    "{header} was not counted. The model computes a lease from its terms, and the request gives none in {path}.",
    "{header}은(는) 반영하지 않았습니다. 임대료는 모형이 {path} 조건으로 계산하는데 그 조건이 입력되지 않았습니다.",
)
_QUANTITY = re.compile(
    r"%|.*/.+|[천만]? ?(대|명|인|톤|건|회|배|일|년|개월|m3)|(\S+ )?(veh\w*|pax|trips|tonnes|km|[kmg]wh|m3|days|years|x|no\.?)",
    re.IGNORECASE,
)
_RATE = re.compile(r"([율률]|index|ratio|rate|factor)$")
_NEGLIGIBLE = 0.002  # of the largest line read
_MOST_LINES, _MOST_ROWS, _NEAR = 30, 40, 300


def warn_of_lines(strangers: list[Line], terms: list[Term], headers: Headers, log: UploadLog) -> None:
    """`strangers` are lines of numbers that were not understood."""
    amounts = [term for term in terms if term.target.is_flow]
    owners = {line: own for line in strangers if (own := _may_join(line, amounts, headers))}
    least = _NEGLIGIBLE * max((_size(term.line) for term in amounts), default=0)
    suspects = [line for line in owners if _holds_amounts(line) and _size(line) > least]
    tied = _tied(suspects[:_MOST_LINES], [term.line for term in amounts]) if suspects else set()
    if left := [line for line in suspects if line not in tied]:
        target = owners[left[0]].target
        keys = ["-" * term.negative + term.line.key for term in amounts if term.target is target]
        names = quoted([line.name for line in left])
        log.warn(
            "amounts_left_out", _LINES, names=names, path=target.path, keys=";".join([*keys, left[0].key])
        )


def _size(line: Line) -> float:
    return sum(map(abs, line.numbers.tolist()), 0.0)


def _may_join(line: Line, amounts: list[Term], headers: Headers) -> Term | None:
    """In a project or a cash flow every amount counts. Elsewhere only what may be more of a field that was read."""
    like, fellows = resembles(line.header), []
    for term in [term for term in amounts if not term.chosen]:
        target = term.target
        takes_all = target.name in (NET, *SIDES, "cost") or headers.is_statement
        if target.name == NET and is_net_cash_flow(term.line.header) and line.column < term.line.column:
            continue  # what stands before a flow that is called net is its workings
        is_open = headers.meaning(term.line.heading).is_part and not like and not sort_of(line.header)
        if takes_all or is_open or like == target.name:
            fellows.append(term)
    return min(fellows, key=lambda term: abs(term.line.column - line.column), default=None)


def _holds_amounts(line: Line) -> bool:
    """Not a rate, a flag, a count of periods or a quantity."""
    numbers = line.numbers
    cells = [line.sheet.at(row, line.column) for row in line.rows]
    is_rate = any(isinstance(cell, Percentage) or str(cell).endswith("%") for cell in cells)
    counted = numbers[numbers != 0]
    is_count = len(counted) > 2 and bool((np.diff(counted) == 1).all()) and not 9 < counted[0] < 1900
    is_quantity = any(map(_QUANTITY.fullmatch, [*split_header(line.header)[1], *line.remarks]))
    is_flag = set(numbers.tolist()) <= {0, 1}
    is_rate |= bool(_RATE.search(name_of(line.header)))
    is_code = name_of(line.header).endswith(("code", "코드", "번호"))
    return not (is_rate or is_count or is_quantity or is_flag or is_code or sort_of(line.header) == "measure")


def _tied(suspects: list[Line], read: list[Line]) -> set[Line]:
    """The workings of a line that was read, and what is worked out from such lines."""
    tied = dict.fromkeys(read)
    for line in read[:_MOST_LINES]:
        others = [other for other in read if other is not line]
        workings = made_of(line.numbers, line.rounding, suspects) or []
        if not workings and sort_of(line.header) == "balance":
            workings = made_of(line.numbers, line.rounding, others + suspects) or []
        tied |= dict.fromkeys(workings if len(workings) > 1 else ())
    for line in suspects:
        if line not in tied and (
            any(whole in tied for whole in line.wholes())
            or len(made_of(line.numbers, line.rounding, list(tied)) or ()) > 1
            or _is_running_total(line, list(tied))
        ):
            tied[line] = None
    return set(tied)


def _is_running_total(line: Line, others: list[Line]) -> bool:
    steps = np.diff(line.numbers, prepend=0)
    return bool(np.count_nonzero(steps) > 1 and made_of(steps, 2 * line.rounding, others))


def warn_of_rows(table: Table, rows: Rows, timeline: Timeline, terms: list[Term], log: UploadLog) -> None:
    """Periods of another length, rows apart from the table, and summaries of more than the periods shown."""
    lines = [term.line for term in terms if term.target.is_flow][:_MOST_LINES]
    sheet, kept = table.sheet, set(timeline.rows)
    dropped = [
        (row, period) for row, period in zip(rows.values, rows.periods, strict=True) if row not in kept
    ]
    years = {period.year for period in timeline.periods} - {None}
    unread = [row for row, period in dropped if not period or period.year not in years] + rows.apart
    left = [row for row in unread if any(loose_number(sheet.at(row, line.column)) for line in lines)]
    # A lone total has a check of its own, and brackets may put one at other prices.
    totals = [label for label in rows.summaries.values() if is_total(label)]
    for row, label in list(rows.summaries.items())[:_MOST_ROWS]:
        is_sum = (
            len(totals) > 1 and not split_header(label)[1]
            if label in totals
            else not names_a_statistic(label)
        )
        if is_sum and not all(_summarises(row, label, lines)):
            left.append(row)
    if left:
        column = timeline.column or 0
        labels = quoted([rows.summaries.get(row) or sheet.text(row, column) for row in sorted(left)])
        log.warn("amounts_left_out", _ROWS, labels=labels, cell=sheet.cell(min(left), column))


def _summarises(row: int, label: str, lines: list[Line]) -> Iterator[bool]:
    """For each line with a number there: whether that is a ratio, or the sum or the mean of a run of its periods."""
    for line in lines:
        cell = line.sheet.at(row, line.column)
        stated = loose_number(cell, line.mark)
        if not stated or isinstance(cell, Percentage) or (speaks_of_ratio(label) and abs(stated) <= 100):
            continue
        sums, filled = np.cumsum([0, *line.numbers]), line.numbers.nonzero()[0]
        ends = {0, len(line.rows), sum(own < row for own in line.rows), *filled[:1], *(filled[-1:] + 1)}
        with np.errstate(all="ignore"):
            counts = np.concatenate([np.arange(len(sums)) - end for end in ends])
            runs = np.concatenate([sums - sums[end] for end in ends])[counts != 0]
            means = runs / counts[counts != 0]
            found = np.concatenate([means * np.abs(counts[counts != 0]), means])
            nearest = found[np.abs(found - stated).argmin()] if len(found) else 0.0
        yield agrees(stated, nearest, max(line.rounding * (len(line.rows) + 1), 0.5))


def warn_of_other_tables(
    table: Table, tables: list[Table], terms: list[Term], headers: Headers, draft: Draft
) -> None:
    """An optional series, such as lifecycle cost, that has a table of its own above this one or on another sheet."""
    filled = {term.target.name for term in terms}
    if not any(term.target.is_money for term in terms):
        return
    others = [other for other in tables if other.sheet.name != table.sheet.name and other.is_series]
    for other in others + _tables_above(table, headers):
        named = {
            target.name: (target, column)
            for column in other.known
            for target in headers.meaning(other.headings[column]).targets[:1]
        }
        # A table that has the whole too only breaks it down.
        within = {name for whole in named.keys() & filled for name in FIELDS_WITHIN.get(whole, ())}
        for name, (target, column) in named.items():
            is_lacking = target.is_money and target.wanted and not target.required
            if is_lacking and name not in {*filled, *within, NET, *SIDES} and draft.held(target.keys) is None:
                cell = other.sheet.where(other.sheet.cell(other.header_row, column))
                header = show(other.header(column))
                draft.log.warn("amounts_left_out", _ELSEWHERE, header=header, cell=cell, path=target.path)
                filled.add(name)


def _tables_above(table: Table, headers: Headers) -> list[Table]:
    sheet, found = table.sheet, []
    for row in range(min(table.header_row - 2, _NEAR)):
        known = tuple(
            column
            for column, cell in enumerate(sheet.rows[row][:_NEAR])
            if isinstance(cell, str)
            and not is_number(cell)
            and all(is_figure(sheet.at(row + down, column)) for down in (1, 2))
            and headers.knows(Heading(sheet.text(row, column)))
        )
        found += [Table(sheet, row, known)] if known else []
    return found


def warn_of_lease(lines: list[Line], terms: list[Term], draft: Draft) -> None:
    counted = {term.line for term in terms if not term.negative}
    for line in lines:
        if sort_of(line.header) == "lease" and line not in counted and line.numbers.any():
            keys = draft.beside(terms[0].target, "lease")
            if keys and draft.held(keys) is None:
                draft.log.warn("amounts_left_out", _LEASE, header=show(line.header), path=draft.path(keys))
            return


def warn_of_deductions(terms: list[Term], log: UploadLog) -> None:
    """An indent alone does not say whether a line is before or after what is taken off under it."""
    used = {term.line for term in terms}
    for term in [term for term in terms if not term.chosen and not term.negative and not term.line.is_proved]:
        for part in term.line.parts:
            if part not in used and (is_deduction(part.header) or part.total * term.line.total < 0):
                names, keys = (
                    show(part.name),
                    f"{term.line.key};{'-' * (part.total * term.line.total > 0)}{part.key}",
                )
                log.warn("amounts_left_out", _LINES, names=names, path=term.target.path, keys=keys)


def warn_of_equal_parts(unread: list[Line], terms: list[Term], headers: Headers, log: UploadLog) -> None:
    """Two parts with the same amounts were taken for one line given twice. Under two names, they may be two."""
    parts = {
        np.abs(term.line.numbers).tobytes(): term
        for term in terms
        if headers.meaning(term.line.heading).is_part
    }
    for line in unread if parts else ():
        twin = parts.get(np.abs(line.numbers).tobytes()) if headers.meaning(line.heading).is_part else None
        is_apart = twin and line not in twin.line.wholes() and twin.line not in line.wholes()
        if twin and is_apart and not twin.chosen and name_of(line.header) != name_of(twin.line.header):
            keys = [term.line.key for term in terms if term.target is twin.target]
            path, names = twin.target.path, show(line.name)
            log.warn("amounts_left_out", _LINES, names=names, path=path, keys=";".join([*keys, line.key]))
