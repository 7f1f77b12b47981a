"""Adds up the lines of each field, and turns outflows that a statement writes as negatives."""

from decimal import Decimal

from app.schema.words.text import Text
from app.sheets.tables.log import UploadLog
from app.sheets.upload.statement_lines import is_outflow
from app.sheets.upload.values import Series

_TURNED = Text(
    "Written as negatives, so the sign was turned.", "지출이 음수로 적혀 있어 부호를 바꾸었습니다."
)


def added_up(lines: list[Series], log: UploadLog) -> list[Series]:
    """One series for each field. A part may be empty in a period where another is not."""
    by_field: dict[str, list[Series]] = {}
    for series in lines:
        by_field.setdefault(series.target.path, []).append(series)
    return [_upright(_sum(parts), log) for parts in by_field.values()]


def _sum(parts: list[Series]) -> Series:
    first = parts[0]
    if len(parts) == 1 and not first.terms[0].negative:
        return first
    signs = [-1 if part.terms[0].negative else 1 for part in parts]
    if not first.terms[0].chosen and is_outflow(first.target.name):
        # Beside a total of outflows in one sign, a statement may show a part of it in the other.
        signs = [
            -sign if sign < 0 and _is_negative(part) != _is_negative(first) and _has_one_sign(part) else sign
            for sign, part in zip(signs, parts, strict=True)
        ]
    values = []
    for cells in zip(*(part.values for part in parts), strict=True):
        # In decimal, so that 0.1 + 0.2 is the 0.3 that the sheet shows.
        amounts = [
            sign * Decimal(repr(cell)) for sign, cell in zip(signs, cells, strict=True) if cell is not None
        ]
        values.append(float(sum(amounts)) + 0.0 if amounts else None)
    return Series([part.terms[0] for part in parts], values, unit=first.unit)


def _is_negative(series: Series) -> bool:
    amounts = [value for value in series.values if value]
    return bool(amounts) and max(amounts) < 0


def _has_one_sign(series: Series) -> bool:
    return len({value > 0 for value in series.values if value}) == 1


def _upright(series: Series, log: UploadLog) -> Series:
    target = series.target
    if target.is_money and is_outflow(target.name) and _is_negative(series):
        series.values = [value and -value for value in series.values]
        log.note(target.path, _TURNED)
    return series
