"""Applies a table's units: percentages are divided by 100, and amounts must share one unit."""

import re

import numpy as np

from app.schema.fields.paths import in_range
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text
from app.sheets.notation.numbers import hundredth
from app.sheets.notation.units import (
    PERCENT,
    Unit,
    agree,
    looks_like_money,
    percent_in,
    read_unit,
    split_header,
)
from app.sheets.query.declared import is_numeric
from app.sheets.tables.log import UploadLog, listed
from app.sheets.upload.cell_units import check_cell_units
from app.sheets.upload.values import MIXED_UNITS, Series

_TWO_UNITS = Refusal(
    "two_units_stated",
    "{cell} is said to be in both {first} and {second}. Keep one.",
    "{cell}의 단위가 {first}, {second} 두 가지로 적혀 있습니다. 하나만 남기십시오.",
)
_WRONG_UNIT = Refusal(
    "unit_of_another_sort",
    "{cell} is in {unit}, but this field is {sort}. Check the header.",
    "{cell}의 단위는 {unit}인데 이 항목은 {sort}입니다. 머리글을 확인하십시오.",
)
_PERCENT_OR_FRACTION = Refusal(
    "percent_or_fraction",
    "{cell} could be a fraction, or a percentage like other columns. Put (%) or (fraction) after its "
    "header, or send column.{path}={header}(%).",
    '{cell}의 값이 소수인지 다른 열처럼 백분율인지 알 수 없습니다. 머리글 뒤에 (%)나 (소수)를 적거나 "column.{path}={header}(%)"로 지정하십시오.',
)
_MISSING_CODE = Refusal(
    "missing_value_code",
    "{cell} is {value:g}, the code for a missing value. Leave those periods out.",
    "{cell}의 {value:g}은(는) 결측값을 뜻하는 코드입니다. 그 기간을 빼고 올리십시오.",
)
_AS_PERCENT = Text(
    "{names}: read as percentages, from {evidence}. To settle it, put (%) or (fraction) after each header.",
    "{names}: {evidence}에 따라 백분율로 읽었습니다. 머리글 뒤에 (%) 또는 (소수)를 적으면 확실해집니다.",
)
_SEVERAL = Text(
    "The title names several units ({names}). Every amount was read as it stands: check that they share one.",
    "표 제목에 여러 단위({names})가 있습니다. 금액은 환산하지 않고 읽었으니 단위가 같은지 확인하십시오.",
)
_RATE = re.compile(r"((증가|증감|상승|성장|수익|변동|등락|이자)[율률]|금리|\b(growth|yield))$", re.IGNORECASE)
_MISSING_CODES = (-99.99, -999.0)  # in French's data library


def apply_units(table: list[Series], own: dict[int, Unit], titled: list[Unit], log: UploadLog) -> Unit | None:
    """Gives the unit of the amounts. `own` are units by column, and `titled` those of the whole table."""
    numeric = [series for series in table if is_numeric(series.target.item)]
    check_cell_units(numeric)
    for series in numeric:
        series.unit = _stated(series, own.get(series.column), log)
    unstated = [s for s in numeric if s.unit is None and s.bare and not s.target.is_money]
    fractions = [series for series in unstated if series.target.is_fraction]
    if any(unit.meaning == PERCENT for unit in titled):
        # The title can mean nothing else, unless a header has a unit of its own, as 교통량(대) does.
        has_own = any(
            split_header(series.header)[1] and max(map(abs, filter(None, series.values)), default=0) > 1000
            for series in unstated
        )
        plain = len(titled) == 1 and len(unstated) == len(numeric) and not has_own
        rates = [series for series in unstated if series in fractions or _RATE.search(series.header)]
        assumed, evidence = unstated if plain else rates, Text("the table's title", "표 제목의 단위")
    else:
        beside = any(series.bare and series.unit and series.unit.meaning == PERCENT for series in numeric)
        plain, evidence = False, Text("the size of the numbers", "값의 크기")
        assumed = _percent_by_size(fractions, beside)
    if assumed and not plain:
        log.warn(
            "read_as_percent", _AS_PERCENT, names=listed([s.target.path for s in assumed]), evidence=evidence
        )
    for series in assumed:
        series.unit = Unit(PERCENT, PERCENT)
    for series in numeric:
        if series.bare and series.unit and series.unit.meaning == PERCENT:
            _divide(series, series.unit, log)
        elif not series.target.is_money:
            _check_codes(series)
    return _money([series for series in numeric if not series.target.is_fraction], titled, log)


def _stated(series: Series, in_row: Unit | None, log: UploadLog) -> Unit | None:
    term, target = series.terms[0], series.target
    in_header = [read_unit(text) for text in split_header(series.header)[1]]
    found = [term.unit] if term.unit else [unit for unit in (*in_header, in_row, series.unit) if unit]
    if not found and not target.is_money:
        found = list(filter(None, map(percent_in, split_header(series.header)[1])))[:1]
    elif not found:
        above = (read_unit(text) for text in split_header(term.line.heading.group)[1])
        found = [unit for unit in (*above, term.line.titled_unit) if unit and unit.is_money][:1]
    for unit in found:
        if unit.meaning != found[0].meaning and not (found[0].is_money and agree(unit, found[0])):
            raise series.refusal(0, _TWO_UNITS, first=found[0].text, second=unit.text)
        if target.is_fraction if unit.is_money else target.is_money:
            sort = Text("an amount", "금액") if target.is_money else Text("a rate or share", "비율")
            raise series.refusal(0, _WRONG_UNIT, unit=unit.text, sort=sort)
    if found and found[0].is_money:
        log.note(target.path, Text("In {unit}.", "단위는 {unit}입니다."), unit=found[0].text)
    return found[0] if found else None


def _percent_by_size(unstated: list[Series], beside: bool) -> list[Series]:
    """Large numbers are percentages if they cannot be fractions, or stand `beside` stated percentages."""
    large: list[Series] = []
    small: list[Series] = []
    settled = beside
    for series in unstated:
        numbers, item = np.array([series.values[at] for at in series.bare]), series.target.item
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
        raise series.refusal(
            series.bare[0], _PERCENT_OR_FRACTION, path=series.target.path, header=series.header[:60]
        )
    return large


def _divide(series: Series, unit: Unit, log: UploadLog) -> None:
    for at in series.bare:
        if series.values[at] in _MISSING_CODES:
            raise series.refusal(at, _MISSING_CODE, value=series.values[at])
        series.values[at] = hundredth(series.values[at])
    words = Text("In {unit}, so divided by 100.", "단위가 {unit}이므로 100으로 나누었습니다.")
    log.note(series.target.path, words, unit=unit.text)


def _check_codes(series: Series) -> None:
    """In no known unit, -999 is a code only where it lies far below every other value."""
    numbers = np.array([series.values[at] for at in series.bare])
    coded = np.isin(numbers, (*_MISSING_CODES, -99.9, -999.9, -9999.0))
    if coded.any() and not coded.all() and numbers[~coded].min() > numbers[coded].max() / 3:
        at = series.bare[int(coded.argmax())]
        raise series.refusal(at, _MISSING_CODE, value=series.values[at])


def _unknown_unit(series: Series) -> Unit | None:
    """It agrees only with itself."""
    text = next(filter(looks_like_money, split_header(series.header)[1]), None)
    return Unit(text, f"{text}:{text}") if text else None


def _money(table: list[Series], titled: list[Unit], log: UploadLog) -> Unit | None:
    in_title = list({unit.meaning: unit for unit in titled if unit.is_money}.values())
    of_all = in_title[0] if len(in_title) == 1 else None
    units = [(s, s.unit or (_unknown_unit(s) or of_all if s.target.is_money else None)) for s in table]
    amounts = [(series, unit) for series, unit in units if series.target.is_money]
    # A tariff in won may stand beside costs in millions.
    stated = [(series, unit) for series, unit in amounts or units if unit and unit.is_money]
    for series, unit in stated:
        if not agree(unit, stated[0][1]):
            other, other_unit = show(stated[0][0].header), stated[0][1].text
            raise series.refusal(0, MIXED_UNITS, unit=unit.text, other=other, other_unit=other_unit)
    if len(in_title) > 1 and any(unit is None for _, unit in amounts):
        log.warn("several_units", _SEVERAL, names=listed([unit.text for unit in in_title]))
    return stated[0][1] if stated and amounts else None
