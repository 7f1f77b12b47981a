"""Warnings about values that were read without fault, but may not be what their field means."""

import re

from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet
from app.sheets.notation.units import split_header
from app.sheets.upload.layout import Layout
from app.sheets.upload.log import UploadLog, listed
from app.sheets.upload.timeline import Timeline
from app.sheets.upload.values import Series

_DERIVED = re.compile(
    r"누[계적]|현재 ?가치|현가|할인 ?후|cumul|running|present value|\bpv\b|\bdiscounted", re.IGNORECASE
)
_BASIS = re.compile(r"경상|불변|명목|실질|\b(nominal|real|constant)\b", re.IGNORECASE)


def warn_of_qualifiers(layout: Layout, table: list[Series], log: UploadLog) -> None:
    """A header is matched without its brackets, and they may say `cumulative` or `at constant prices`."""
    for series in table:
        column, path = series.column, series.column.target.path
        group = layout.labels.get(column.place, ("", ""))[1]
        for qualifier in split_header(column.header)[1] + [group] * (len(group) < 12):
            if _DERIVED.search(qualifier):
                words = Text(
                    "The column read as {path} is marked {mark}. It was taken as each period's own amount, undiscounted.",
                    "{path} 항목으로 읽은 열에 {mark} 표시가 있습니다. 기간별 할인 전 금액으로 보고 계산했습니다.",
                )
            elif _BASIS.search(qualifier) and column.target.is_money:
                words = Text(
                    "The column read as {path} is marked {mark}, and was not converted. Check it against the prices that the method takes.",
                    "{path} 항목으로 읽은 열에 {mark} 표시가 있으며 환산하지 않았습니다. 분석 방법의 가격 기준과 맞는지 확인하십시오.",
                )
            else:
                continue
            log.warn("header_qualified", words, path=path, mark=show(qualifier))


def warn_of_yearly_returns(table: list[Series], timeline: Timeline, log: UploadLog) -> None:
    """ECOS gives a month's interest rate as a yearly one, and a return is of its own period."""
    for series in table if timeline.periods[0].frequency != 1 else ():
        target = series.column.target
        if series.unit and series.unit.is_yearly and str(target.keys[-1]).endswith("returns"):
            words = Text(
                "{path} is stated in {unit}, but was read as the return of each period. Convert it first.",
                "{path}의 단위는 {unit}이지만 기간별 수익률로 읽었습니다. 기간 수익률로 환산해 올리십시오.",
            )
            log.warn("yearly_rate_per_period", words, path=target.path, unit=series.unit.text)


def warn_of_hidden(sheet: Sheet, lines: list[int], places: list[int], log: UploadLog) -> None:
    hidden = [sheet.cell(line, places[0]) for line in lines if line in sheet.hidden_lines]
    hidden += [sheet.cell(lines[0], place) for place in places if place in sheet.hidden_places]
    if hidden:
        words = Text(
            "Hidden or filtered rows or columns were read like the others, at {cells}. Delete any that should not count.",
            "숨기거나 필터로 가린 행·열도 함께 읽었습니다({cells}). 빼야 할 자료라면 삭제하십시오.",
        )
        log.warn("hidden_cells", words, cells=listed(hidden))
