"""Puts a table's lines in order of time, at one frequency and with no period missing."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from app.schema.words.refusals import InputError, show
from app.schema.words.text import Text
from app.sheets.files.grid import Broken, Sheet, text_of
from app.sheets.notation.periods import DAYS, FREQUENCIES, Period
from app.sheets.upload.body import Body, skip_lines
from app.sheets.upload.log import UploadLog


@dataclass(frozen=True)
class Timeline:
    lines: list[int]
    periods: list[Period]  # one for each line, or none
    newest_first: bool = False


def timeline_of(
    sheet: Sheet,
    body: Body,
    place: int | None,
    log: UploadLog,
    *,
    ordered: bool,
    wanted: object,
    yearly: bool,
) -> Timeline:
    """`ordered` series follow time; others are samples. `wanted` is the request's periods_per_year."""
    counts = Counter(period.frequency for period in body.periods if period)
    if place is not None and ordered:
        for line, period in zip(body.lines, body.periods, strict=True):
            if period is None:
                raise _no_period(sheet, line, place)
    if place is None or not counts:
        _check_one_table(sheet, body, body.lines)
        if ordered and (
            holes := [line for line in body.empty if body.lines and body.lines[0] < line < body.lines[-1]]
        ):
            words = Text(
                "The table is empty at {cell}, and has no column of years to show whether a period is missing there. Check it.",
                "표의 {cell} 위치가 비어 있으나 연도 열이 없어 빠진 기간인지 알 수 없습니다. 확인하십시오.",
            )
            log.warn("possible_gap", words, cell=sheet.cell(holes[0], 0))
        return Timeline(body.lines, [])
    frequency = next((f for f in counts if f == (1 if yearly else wanted)), counts.most_common(1)[0][0])
    others = {
        line: Text("In {other}; the {kept} were read.", "{other} 자료입니다. {kept} 자료만 읽었습니다.").fill(
            other=FREQUENCIES[period.frequency], kept=FREQUENCIES[frequency]
        )
        for line, period in zip(body.lines, body.periods, strict=True)
        if period and period.frequency != frequency
    }
    skip_lines(sheet, others, log)
    lines = [line for line in body.lines if line not in others]
    if not ordered:
        _check_one_table(sheet, body, lines)
        return Timeline(lines, [])
    periods = [period for period in body.periods if period and period.frequency == frequency]
    if yearly and frequency != 1:
        cause = f"starts a table of {FREQUENCIES[frequency].en}, but this kind takes one value a year. Send yearly figures."
        raise sheet.refusal("file", lines[0], place, cause)
    newest_first = 2 * sum(b.index < a.index for a, b in pairwise(periods)) >= len(periods)
    if newest_first:
        lines, periods = lines[::-1], periods[::-1]
    for (before, earlier), (line, later) in pairwise(zip(lines, periods, strict=True)):
        step = later.index - earlier.index
        if step < 1 or (step > 1 and frequency != DAYS):
            mend = (
                "Add the missing periods."
                if step > 1
                else "Give each period once, in order; of two tables, choose one with a range, as in sheet=!A1:C31."
            )
            given, previous = (show(text_of(sheet.at(at, place))) for at in (line, before))
            raise sheet.refusal("file", line, place, f"is {given}, which does not follow {previous}. {mend}")
    if others and yearly:  # a year's own line may be a subtotal, or the others may be mistyped years
        words = Text(
            "Only the yearly figures were read. {count} other periods, the first at {cell}, were left out.",
            "연간 자료만 읽었습니다. {cell} 등 다른 주기의 기간 {count}개는 제외했습니다.",
        )
        log.warn("periods_skipped", words, count=len(others), cell=sheet.cell(min(others), place))
    return Timeline(lines, periods, newest_first)


def _no_period(sheet: Sheet, line: int, place: int) -> InputError:
    cell = sheet.at(line, place)
    given = f"is {show(text_of(cell))}, which is no period" if cell != "" else "is empty beside values"
    mend = "Write it as 2025, 2025-03, 2025Q1 or 2025-03-31, or label a total as total or 합계."
    return sheet.refusal("file", line, place, cell.cause if isinstance(cell, Broken) else f"{given}. {mend}")


def _check_one_table(sheet: Sheet, body: Body, lines: list[int]) -> None:
    for line in body.repeats:
        if lines and lines[0] < line < lines[-1]:
            cause = "starts a second table under the same headers. Remove that line, or choose one table with a range, as in sheet=!A1:C31."
            raise sheet.refusal("file", line, 0, cause)
