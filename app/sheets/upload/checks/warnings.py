"""Warnings about values that were read without fault, but may not be what their field means."""

from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet
from app.sheets.tables.labels import included_in, is_derived, name_of, says_discounted
from app.sheets.tables.lines import Line
from app.sheets.tables.log import UploadLog, listed
from app.sheets.tables.ties import made_of
from app.sheets.tables.timeline import Timeline
from app.sheets.upload.statement_lines import (
    is_book_cost,
    is_investment,
    is_net_cash_flow,
    may_hold_depreciation,
    sort_of,
)
from app.sheets.upload.terms import Term
from app.sheets.upload.values import Series

_DERIVED = Text(
    "The column read as {path} is marked {mark}. It was taken as each period's own amount, undiscounted.",
    "{path} 항목으로 읽은 열에 {mark} 표시가 있습니다. 기간별 할인 전 금액으로 보고 계산했습니다.",
)
_DEPRECIATION = Text(
    "{header} was read into {path}. If it holds depreciation, take that off: the model computes it.",
    "{header}을(를) {path}(으)로 읽었습니다. 상각비가 들어 있다면 빼십시오. 상각비는 모형이 직접 계산합니다.",
)
_INCLUDED = Text(
    "{header} was read whole into {path}. Take off {part}: the model computes it, so it counts twice.",
    "{header}을(를) 그대로 {path}(으)로 읽었습니다. {part}은(는) 모형이 직접 계산하여 두 번 반영되므로 빼고 올리십시오.",
)
_BOOK_COST = Text(
    "{header} was read into {path}. Check that it is before the subsidy, and holds no interest during construction.",
    "{header}을(를) {path}(으)로 읽었습니다. 건설보조금을 빼기 전 금액인지, 건설이자가 들어 있지 않은지 확인하십시오.",
)
_INVESTMENT = Text(
    "{header} was read into {path}. Take off any interest during construction, and at constant prices the rise in prices: the model computes them.",
    "{header}을(를) {path}(으)로 읽었습니다. 건설이자가 들어 있다면 빼고, 불변가격 분석이라면 물가변동비도 빼십시오. 모형이 직접 계산합니다.",
)
_SUPPORT = Text(
    "{header} was not counted as revenue. The model computes such payments from the scheme, so check that one is given.",
    "{header}은(는) 운영수입에 넣지 않았습니다. 이 금액은 모형이 위험분담 방식에 따라 계산하므로 방식을 입력했는지 확인하십시오.",
)
_DISCOUNTED = Text(
    "The title says {title}, but the amounts were taken as undiscounted. Present values would be discounted twice.",
    "표 제목에 {title}(이)라고 적혀 있으나 할인 전 금액으로 보았습니다. 현재가치라면 두 번 할인됩니다.",
)
_YEARLY_RATE = Text(
    "{path} is stated in {unit}, but was read as the return of each period. Convert it first.",
    "{path}의 단위는 {unit}이지만 기간별 수익률로 읽었습니다. 기간 수익률로 환산해 올리십시오.",
)
_HIDDEN = Text(
    "Hidden or filtered rows or columns were read like the others, at {cells}. Delete any that should not count.",
    "숨기거나 필터로 가린 행·열도 함께 읽었습니다({cells}). 빼야 할 자료라면 삭제하십시오.",
)


def warn_of_headers(terms: list[Term], lines: list[Line], log: UploadLog) -> None:
    """A header is matched without its brackets, and they may say `cumulative`."""
    for term in terms:
        line, path = term.line, term.target.path
        for mark in filter(is_derived, line.qualifiers):
            log.warn("header_qualified", _DERIVED, path=path, mark=show(mark))
        if may_hold_depreciation(line.header) and not (
            line.is_proved or term.chosen or _is_cash(line, terms, lines)
        ):
            log.warn("lines_added", _DEPRECIATION, path=path, header=show(line.header))
        if is_book_cost(line.header) and not line.is_proved and not term.chosen:
            log.warn("lines_added", _BOOK_COST, path=path, header=show(line.header))
        if is_investment(line.header) and not term.chosen:
            log.warn("lines_added", _INVESTMENT, path=path, header=show(line.header))
        if term.target.is_money and not term.chosen and not line.parts:
            for part in [name for name in included_in(line.header) if sort_of(name) == "computed"]:
                log.warn("lines_added", _INCLUDED, path=path, header=show(line.header), part=show(part))


def _is_cash(cost: Line, terms: list[Term], lines: list[Line]) -> bool:
    """An EBITDA or a net cash flow that takes the whole cost off, and adds nothing back, shows it to be cash."""
    read = [term.line for term in terms]
    results = [line for line in lines if name_of(line.header) == "ebitda" or is_net_cash_flow(line.header)]
    return any(cost in (made_of(line.numbers, line.rounding, read) or ()) for line in results[:5])


def warn_of_titles(titles: list[str], terms: list[Term], log: UploadLog) -> None:
    if (title := next(filter(says_discounted, titles), None)) and any(term.target.is_money for term in terms):
        log.warn("price_basis", _DISCOUNTED, title=show(title))


def warn_of_support(lines: list[Line], terms: list[Term], log: UploadLog) -> None:
    counted = {term.line for term in terms if term.chosen or not term.negative}
    if any(term.target.name == "revenue" and not term.chosen for term in terms):
        for line in lines:
            if sort_of(line.header) == "support" and line not in counted and line.numbers.any():
                log.warn("columns_skipped", _SUPPORT, header=show(line.header))


def warn_of_yearly_returns(table: list[Series], timeline: Timeline, log: UploadLog) -> None:
    """ECOS gives a month's interest rate as a yearly one, and a return is of its own period."""
    for series in table if timeline.periods and timeline.periods[0].frequency != 1 else ():
        if series.unit and series.unit.is_yearly and series.target.name.endswith("returns"):
            log.warn("yearly_rate_per_period", _YEARLY_RATE, path=series.target.path, unit=series.unit.text)


def warn_of_hidden(sheet: Sheet, rows: list[int], columns: list[int], log: UploadLog) -> None:
    hidden = [sheet.cell(row, columns[0]) for row in rows if row in sheet.hidden_rows]
    hidden += [sheet.cell(rows[0], column) for column in columns if column in sheet.hidden_columns]
    if hidden:
        log.warn("hidden_cells", _HIDDEN, cells=listed(hidden))
