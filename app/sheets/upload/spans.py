"""Decides which periods each series covers. No series has a hole, and a project has two phases."""

from collections.abc import Callable

from app.schema.words.refusals import Keys, Refusal, show
from app.schema.words.text import Text
from app.sheets.tables.log import UploadLog
from app.sheets.upload.statement_lines import OCCASIONAL, SIDES
from app.sheets.upload.values import Series

_EMPTY = Refusal("empty_cell", "{cell} has no value. {mend}", "{cell}에 값이 없습니다. {mend}")
_OVERLAP = Refusal(
    "phases_overlap",
    "{cell} has an amount while {header} still runs, to {last}. "
    "Construction years come first, then operating years: move later investment into an operating cost.",
    "{cell}에 금액이 있는데 {header}은(는) {last} 셀까지 이어집니다. "
    "건설기간이 끝난 뒤에 운영기간이 시작되어야 합니다. 운영 중의 투자는 대수선비나 운영비로 옮기십시오.",
)
_NO_OPERATION = Refusal(
    "no_operating_year",
    "{cell} ends the table before any operating year. Add those years.",
    "{cell}에서 표가 끝나 운영기간이 없습니다. 운영 연도를 추가하십시오.",
)
_TYPE_IT = Text("Type the value.", "값을 입력하십시오.")
_TYPE_IT_OR_ZERO = Text("Type the value, or 0 for none.", "값을 입력하고, 없으면 0을 입력하십시오.")
_AS_ZERO = Text("Empty cells were read as 0.", "빈 셀은 0으로 읽었습니다.")
_ENDS = Text(
    "{header} is empty from {cell} to the end, and was read as 0 there. Type 0 if that is meant.",
    "{header}은(는) {cell} 셀부터 끝까지 비어 있어 0으로 읽었습니다. 맞다면 0을 입력하십시오.",
)
_IDLE = Text(
    "{count} years from {cell} have neither spending nor revenue, and were read as construction years. Empty their construction cost to make them operating years.",
    "{cell}부터 {count}개 연도는 지출과 수입이 모두 없어 건설기간으로 읽었습니다. 운영기간이라면 해당 공사비 칸을 비우십시오.",
)
_IDLE_END = Text(
    "{count} years from {cell} have neither revenue nor cost, and were read as operating years. If the concession has ended by then, empty their cells.",
    "{cell}부터 {count}개 연도는 수입과 비용이 모두 0이지만 운영기간으로 읽었습니다. 운영이 끝난 뒤라면 해당 칸을 비우십시오.",
)


def spans_of(
    table: list[Series], log: UploadLog, anchor: Callable[[Series], Keys | None], may_start_late: bool
) -> list[range]:
    """For each series, its positions among the rows. Those with one `anchor`, a first_year, start together."""
    _fill_idle_sides(table, log)
    building = next((series for series in table if series.target.phase == "construction"), None)
    operating = [series for series in table if series.target.phase == "operation"]
    starts: dict[Keys | None, int] = {}
    for series in table:
        starts[anchor(series)] = min(starts.get(anchor(series), len(series.values)), series.filled[0])
    if building or not may_start_late:
        starts = dict.fromkeys(starts, 0)
    spans = {series: range(starts[anchor(series)], series.filled[-1] + 1) for series in table}
    if building:
        opening = _opening(building, operating, log)
        spans[building] = range(opening)
        spans |= {series: range(opening, spans[series].stop) for series in operating}
    end = max((spans[series].stop for series in operating if series.target.is_money), default=0)
    if building:
        _warn_of_idle_end([series for series in operating if series.target.is_money], end, log)
    for series, span in spans.items():
        if series.target.name in OCCASIONAL:
            spans[series] = span = range(span.start, end if len(operating) > 1 else len(series.values))
            _fill_with_zeros(series, span, log)
        if not span:
            raise series.refusal(-1, _NO_OPERATION)
        if (hole := next((at for at in span if series.values[at] is None), None)) is not None:
            raise series.refusal(hole, _EMPTY, mend=_TYPE_IT_OR_ZERO if series.target.is_money else _TYPE_IT)
    return list(spans.values())


def _warn_of_idle_end(amounts: list[Series], end: int, log: UploadLog) -> None:
    """A model's timeline often runs on in zeros after the concession ends."""
    last = max((at + 1 for series in amounts for at, value in enumerate(series.values) if value), default=end)
    if last < end:
        line = amounts[0].terms[0].line
        log.warn(
            "idle_years", _IDLE_END, count=end - last, cell=line.sheet.cell(line.rows[last], line.column)
        )


def _fill_with_zeros(series: Series, span: range, log: UploadLog) -> None:
    for at in [at for at in span if series.values[at] is None]:
        series.values[at] = 0.0
        log.note(series.target.path, _AS_ZERO)


def _fill_idle_sides(table: list[Series], log: UploadLog) -> None:
    """There are no benefits while building, and may be no costs after. Each side has the other's periods."""
    sides = [series for series in table if series.target.name in SIDES]
    for series in sides:
        fellows = [other.filled for other in sides if other.target.keys[:-1] == series.target.keys[:-1]]
        own = series.filled
        _fill_with_zeros(series, range(min(filled[0] for filled in fellows), own[0]), log)
        if after := range(own[-1] + 1, max(filled[-1] for filled in fellows) + 1):
            _fill_with_zeros(series, after, log)
            line = series.terms[0].line
            log.warn(
                "empty_as_zero",
                _ENDS,
                header=show(line.name),
                cell=line.sheet.cell(line.rows[after[0]], line.column),
            )


def _opening(building: Series, operating: list[Series], log: UploadLog) -> int:
    """The first operating year. Out of its phase, a series may be empty or 0."""
    line = building.terms[0].line
    built = max((at + 1 for at, value in enumerate(building.values) if value), default=building.filled[0] + 1)
    amounts = [series for series in operating if series.target.is_money]
    if not amounts:
        return building.filled[-1] + 1
    for series in amounts:
        if early := [at for at in range(built) if series.values[at]]:
            last = line.sheet.cell(line.rows[built - 1], line.column)
            raise series.refusal(early[0], _OVERLAP, header=show(line.name), last=last)
    opening = built
    while (
        opening < len(line.rows)
        and building.values[opening] is not None
        and not any(series.values[opening] for series in amounts)
    ):
        opening += 1
    if opening > built:
        log.warn(
            "idle_years", _IDLE, count=opening - built, cell=line.sheet.cell(line.rows[built], line.column)
        )
    return opening
