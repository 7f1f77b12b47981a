"""Warns of an initial investment that the file gives as a single figure, outside the cash flow that was read."""

import re
from collections.abc import Iterator

import numpy as np

from app.schema.words.refusals import show
from app.schema.words.text import Text, number
from app.sheets.files.grid import Percentage, Sheet, is_number, loose_number, text_of
from app.sheets.tables.labels import name_of
from app.sheets.tables.lines import Line, agrees
from app.sheets.tables.log import UploadLog
from app.sheets.tables.timeline import Timeline
from app.sheets.upload.statement_lines import NET, SIDES
from app.sheets.upload.terms import Term
from engine.arrays import Floats

_LEFT_OUT = Text(
    "{label} is {amount} in {cell}, but the cash flow read does not start with that outflow. "
    "If it belongs, add it to the table as the first period.",
    "{cell}에 {label} 금액이 {amount}(으)로 적혀 있으나 읽은 현금흐름의 첫머리에는 그 유출이 없습니다. "
    "반영해야 한다면 표의 첫 기간으로 추가하십시오.",
)
_OUTLAY = re.compile(
    r"(total|initial|upfront|original|capital|project)*(investment|outlay|capex)(costs?|amount|required)?|"
    r"(total)?(initial|upfront|capital|project|construction|equipment|purchase|acquisition|installation)+"
    r"(costs?|expenditures?|price|capital|(cash)?outflow|payment)|costof(the)?(investment|project|equipment|machine|asset)|"
    r"(총|초기|최초)*(시설|설비|민간)?((투자|사업|공사|건설|구입|취득|설치)(비용?|금액?|액|원?가|원금)|투자)|(초기|최초)(비용|지출)"
)
_NEAR, _MOST_SHEETS = 100, 20
_REACH = 3  # cells to the right of a label, since it may be merged or have its unit beside it


def warn_of_outlay(
    sheets: list[Sheet], timeline: Timeline, lines: list[Line], terms: list[Term], log: UploadLog
) -> None:
    """Other sheets count only where the flows start with no outflow at all."""
    flows = [term for term in terms if term.target.name in (NET, *SIDES)]
    if not flows:
        return
    own, spent = flows[0].line.sheet, _first_outflows(flows)
    in_table = [line for line in lines if line.role != "note"]
    headers = {line.header for line in in_table}  # such a line is accounted for like any other
    rounding = sum(term.line.rounding for term in flows) * len(spent) + 0.5
    stated = [abs(line.total) for line in in_table if _OUTLAY.fullmatch(name_of(line.header))]
    # A count from 1 leaves room for an outlay before it. Otherwise the first outflows may hold more than that.
    has_room = bool(timeline.periods) and timeline.periods[0][1:] == (1, False)
    for sheet in sheets[:_MOST_SHEETS]:
        is_own = sheet.name == own.name
        for label, row, column, amount in (
            _outlays(sheet) if is_own or not (len(spent) or sheet.hidden) else ()
        ):
            is_counted = any(agrees(amount, total, rounding) for total in (*spent, *stated))
            is_within = not has_room and amount <= spent.max(initial=0)
            if not (is_counted or is_within or (is_own and label in headers)):
                cell = sheet.where(sheet.cell(row, column))
                log.warn("amounts_left_out", _LEFT_OUT, label=show(label), amount=number(amount), cell=cell)
                return


def _first_outflows(flows: list[Term]) -> Floats:
    """What has been spent by each period, until the first that brings in more than it takes."""
    sides = {name: np.zeros(len(flows[0].line.rows)) for name in (NET, *SIDES)}
    with np.errstate(all="ignore"):
        for term in flows:
            sides[term.target.name] += -term.line.numbers if term.negative else term.line.numbers
        inflows, outflows = (np.abs(sides[side]) for side in SIDES)
        is_early = np.logical_and.accumulate(sides[NET] + inflows - outflows <= 0)
        spent = np.cumsum((outflows - sides[NET])[is_early])
    return spent[spent > 0]


def _outlays(sheet: Sheet) -> Iterator[tuple[str, int, int, float]]:
    """Each label of an outlay, with the place and size of the figure after its colon, beside it or under it."""
    for row, cells in enumerate(sheet.rows[:_NEAR]):
        for column, cell in enumerate(cells[:_NEAR]):
            label, _, rest = text_of(cell[:200]).partition(":") if isinstance(cell, str) else ("", "", "")
            if not _OUTLAY.fullmatch(name_of(label)[:40]):
                continue
            beside = [(row, column + step) for step in range(1, _REACH + 1)]
            figures = [((row, column), rest.strip()), *((at, sheet.at(*at)) for at in beside)]
            figures.insert(2, ((row + 1, column), sheet.at(row + 1, column)))
            at, figure = next((pair for pair in figures if is_number(pair[1])), ((row, column), ""))
            is_share = isinstance(figure, Percentage) or str(figure).endswith("%")
            if not is_share and (amount := abs(loose_number(figure))):
                yield label.strip(), *at, amount
