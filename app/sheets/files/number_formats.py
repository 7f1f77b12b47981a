"""What a workbook's number format makes of a number: a date, a percentage, an amount, or a figure in thousands."""

import re
from datetime import date, timedelta
from typing import Literal

from app.schema.words.refusals import Refusal
from app.sheets.files.grid import Amount, Broken, Cell, Percentage
from app.sheets.notation.numbers import hundredth
from app.sheets.notation.units import Unit, read_unit

Meaning = Literal["plain", "percent", "percent sign", "date", "thousands"] | Unit

_DATES = (14, 15, 16, 17, 22, *range(27, 37), *range(50, 59))  # from 27 on, those of East Asia
BUILT_IN: dict[int, Meaning] = {9: "percent", 10: "percent", **dict.fromkeys(_DATES, "date")}
EPOCH = date(1899, 12, 30)
_LAST_DAY = 2_900_000
_SCALED = Refusal(
    "scaled_by_format",
    "{cell} is formatted to show thousands or millions, so it holds another number than it shows. "
    "Remove the format and state the true unit, or divide the values.",
    "{cell}은 천·백만 단위로 줄여 보이는 서식이어서 보이는 값과 실제 값이 다릅니다. "
    "서식을 지우고 실제 단위를 적거나 값을 나누어 입력하십시오.",
)


def meaning_of(code: str) -> Meaning:
    acting = re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General', "", code, flags=re.IGNORECASE)
    if "%" in acting:
        return "percent"
    if "%" in code.replace("_%", ""):  # in quotes: 4.5 is shown as 4.5%
        return "percent sign"
    if re.search("[yd]", acting.lower()):
        return "date"
    if re.search(r"[0#?],(?![0#?])", acting):
        return "thousands"
    # A bare currency is often left on a column that its title says is in millions.
    unit = read_unit("".join(re.findall(r"[가-힣]", code.partition(";")[0])))
    return unit if unit and unit.is_scaled else "plain"


def shown_as(number: float, meaning: Meaning, epoch: date) -> Cell:
    if isinstance(meaning, Unit):
        amount = Amount(number)
        amount.unit = meaning
        return amount
    if meaning == "date" and 0 < number < _LAST_DAY:
        return (epoch + timedelta(days=int(number))).isoformat()
    if meaning in ("percent", "percent sign"):
        return Percentage(number if meaning == "percent" else hundredth(number))
    return Broken(_SCALED) if meaning == "thousands" and number else number
