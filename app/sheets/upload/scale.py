"""Applies a table's units: percentages are divided by 100, and amounts must share one unit."""

import numpy as np

from app.schema.fields.paths import in_range
from app.schema.words.refusals import show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet
from app.sheets.notation.numbers import hundredth
from app.sheets.notation.units import PERCENT, Unit, agree, read_unit, split_header
from app.sheets.query.declared import is_numeric
from app.sheets.upload.log import UploadLog, listed
from app.sheets.upload.values import Series

_MISSING_CODES = (-99.99, -999.0)  # in French's data library


def apply_units(
    sheet: Sheet,
    table: list[Series],
    lines: list[int],
    own: dict[int, Unit],
    titled: list[Unit],
    log: UploadLog,
) -> Unit | None:
    """Gives the unit of the amounts. `own` are units by place, and `titled` those of the whole table."""
    numeric = [series for series in table if is_numeric(series.column.target.item)]
    for series in numeric:
        series.unit = _stated(sheet, series, own.get(series.column.place), lines, log)
    unstated = [s for s in numeric if s.unit is None and s.bare and not s.column.target.is_money]
    fractions = [series for series in unstated if series.column.target.is_fraction]
    if any(unit.meaning == PERCENT for unit in titled):
        plain = len(titled) == 1 and len(unstated) == len(numeric)  # the title can mean nothing else
        assumed, evidence = unstated if plain else fractions, Text("the table's title", "표 제목의 단위")
    else:
        beside = any(series.bare and series.unit and series.unit.meaning == PERCENT for series in numeric)
        plain, evidence = False, Text("the size of the numbers", "값의 크기")
        assumed = _percent_by_size(sheet, fractions, lines, beside)
    if assumed and not plain:
        words = Text(
            "{names}: read as percentages, from {evidence}. To settle it, put (%) or (fraction) after each header.",
            "{names}: {evidence}에 따라 백분율로 읽었습니다. 머리글 뒤에 (%) 또는 (소수)를 적으면 확실해집니다.",
        )
        names = listed([series.column.target.path for series in assumed])
        log.warn("read_as_percent", words, names=names, evidence=evidence)
    for series in assumed:
        series.unit = Unit(PERCENT, PERCENT)
    for series in numeric:
        if series.bare and series.unit and series.unit.meaning == PERCENT:
            _divide(sheet, series, series.unit, lines, log)
    return _money(sheet, [s for s in numeric if not s.column.target.is_fraction], titled, lines, log)


def _stated(
    sheet: Sheet, series: Series, in_line: Unit | None, lines: list[int], log: UploadLog
) -> Unit | None:
    column, target = series.column, series.column.target
    qualifiers = [(text, read_unit(text)) for text in split_header(column.header)[1]]
    found = (
        [column.unit]
        if column.unit
        else [u for u in (*(unit for _, unit in qualifiers), in_line, series.unit) if u]
    )
    for unit in found:
        if unit.meaning != found[0].meaning and not (found[0].is_money and agree(unit, found[0])):
            cause = f"is said to be in both {found[0].text} and {unit.text}. Keep one."
        elif target.is_fraction if unit.is_money else target.is_money:
            cause = f"is in {unit.text}, but this field is {'an amount' if target.is_money else 'a rate or share'}. Check the header."
        else:
            continue
        raise sheet.refusal(target.path, lines[0], column.place, cause)
    if found and found[0].is_money:
        log.note(target.path, Text("In {unit}.", "단위는 {unit}입니다."), unit=found[0].text)
    return found[0] if found else None


def _percent_by_size(sheet: Sheet, unstated: list[Series], lines: list[int], beside: bool) -> list[Series]:
    """Large numbers are percentages if they cannot be fractions, or stand `beside` stated percentages."""
    large: list[Series] = []
    small: list[Series] = []
    settled = beside
    for series in unstated:
        numbers, item = np.array([series.values[at] for at in series.bare]), series.column.target.item
        if len(numbers) > 1 and np.mean(np.abs(numbers) > 1) > 0.25 and in_range(item, numbers / 100).all():
            impossible = (numbers < -1).any() or not in_range(item, numbers).all()
            settled |= bool(impossible)
            (large if impossible or np.abs(numbers).max() > 3 else small).append(series)
        else:
            small.append(series)
    if not settled:
        return []
    # Small numbers in a table of percentages may be either: 0.4 is a monthly rate of 0.4%, or a share of 40%.
    for series in small:
        column, path = series.column, series.column.target.path
        cause = (
            "could be a fraction, or a percentage like other columns. Put (%) or (fraction) after its "
            f"header, or send column.{path}={column.header[:60]}(%)."
        )
        raise sheet.refusal(path, lines[series.bare[0]], column.place, cause)
    return large


def _divide(sheet: Sheet, series: Series, unit: Unit, lines: list[int], log: UploadLog) -> None:
    path = series.column.target.path
    for at in series.bare:
        if series.values[at] in _MISSING_CODES:
            cause = f"is {series.values[at]:g}, the code for a missing value. Leave those periods out."
            raise sheet.refusal(path, lines[at], series.column.place, cause)
        series.values[at] = hundredth(series.values[at])
    words = Text("In {unit}, so divided by 100.", "단위가 {unit}이므로 100으로 나누었습니다.")
    log.note(path, words, unit=unit.text)


def _money(
    sheet: Sheet, table: list[Series], titled: list[Unit], lines: list[int], log: UploadLog
) -> Unit | None:
    in_title = list({unit.meaning: unit for unit in titled if unit.is_money}.values())
    units = [
        (s, s.unit or (in_title[0] if len(in_title) == 1 and s.column.target.is_money else None))
        for s in table
    ]
    amounts = [(series, unit) for series, unit in units if series.column.target.is_money]
    # A tariff in won may stand beside costs in millions.
    stated = [(series, unit) for series, unit in amounts or units if unit and unit.is_money]
    for series, unit in stated:
        if not agree(unit, stated[0][1]):
            cause = f"is in {unit.text}, but {show(stated[0][0].column.header)} is in {stated[0][1].text}. Convert them to one unit."
            raise sheet.refusal(series.column.target.path, lines[0], series.column.place, cause)
    if len(in_title) > 1 and any(unit is None for _, unit in amounts):
        words = Text(
            "The title names several units ({names}). Every amount was read as it stands: check that they share one.",
            "표 제목에 여러 단위({names})가 있습니다. 금액은 환산하지 않고 읽었으니 단위가 같은지 확인하십시오.",
        )
        log.warn("several_units", words, names=listed([unit.text for unit in in_title]))
    return stated[0][1] if stated and amounts else None
