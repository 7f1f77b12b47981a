"""Decides which periods each series covers. No series has a hole, and a project has two phases."""

from collections.abc import Callable

from app.schema.words.refusals import Keys, show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet
from app.sheets.upload.log import UploadLog
from app.sheets.upload.values import Series

CONSTRUCTION = "construction_cost"  # a request with this series has construction years, then operating years
BOTH_PHASES = "inflation"


def spans_of(
    sheet: Sheet,
    table: list[Series],
    lines: list[int],
    log: UploadLog,
    anchor: Callable[[Series], Keys | None],
    may_start_late: bool,
) -> list[range]:
    """For each series, its positions in `lines`. Those with one `anchor`, a first_year, start together."""
    building = next((series for series in table if series.column.target.keys[-1] == CONSTRUCTION), None)
    operating = [s for s in table if s is not building and s.column.target.keys[-1] != BOTH_PHASES]
    starts: dict[Keys | None, int] = {}
    for series in table:
        starts[anchor(series)] = min(starts.get(anchor(series), len(lines)), _filled(series)[0])
    if building or not may_start_late:
        starts = dict.fromkeys(starts, 0)
    spans = [range(starts[anchor(series)], _filled(series)[-1] + 1) for series in table]
    if building:
        opening = _opening(sheet, building, operating, lines, log)
        for at, series in enumerate(table):
            if series is building:
                spans[at] = range(spans[at].start, opening)
            elif series in operating:
                spans[at] = range(opening, spans[at].stop)
    for series, span in zip(table, spans, strict=True):
        for at in span:
            if series.values[at] is None:
                mend = (
                    "Type the value, or 0 for none." if series.column.target.is_money else "Type the value."
                )
                raise sheet.refusal(
                    series.column.target.path, lines[at], series.column.place, f"has no value. {mend}"
                )
    return spans


def _filled(series: Series) -> list[int]:
    return [at for at, value in enumerate(series.values) if value is not None]


def _opening(
    sheet: Sheet, building: Series, operating: list[Series], lines: list[int], log: UploadLog
) -> int:
    """The first operating year. Out of its phase, a series may be empty or 0."""
    built = max(
        (at + 1 for at, value in enumerate(building.values) if value), default=_filled(building)[0] + 1
    )
    amounts = [series for series in operating if series.column.target.is_money]
    if not amounts:
        return _filled(building)[-1] + 1
    for series in amounts:
        if early := [at for at in range(built) if series.values[at]]:
            cause = (
                f"has an amount while {show(building.column.header)} still runs, to {sheet.cell(lines[built - 1], building.column.place)}. "
                "Construction years come first, then operating years: move later investment into an operating cost."
            )
            raise sheet.refusal(series.column.target.path, lines[early[0]], series.column.place, cause)
    opening = built
    while (
        opening < len(lines)
        and building.values[opening] is not None
        and not any(s.values[opening] for s in amounts)
    ):
        opening += 1
    if opening > built:
        words = Text(
            "{count} years from {cell} have neither spending nor revenue, and were read as construction years. Empty their construction cost to make them operating years.",
            "{cell}부터 {count}개 연도는 지출과 수입이 모두 없어 건설기간으로 읽었습니다. 운영기간이라면 해당 공사비 칸을 비우십시오.",
        )
        log.warn(
            "idle_years", words, count=opening - built, cell=sheet.cell(lines[built], building.column.place)
        )
    return opening
