"""How an appraisal writes its amounts and prices, in its warnings and its report alike."""

import re
from dataclasses import dataclass
from math import floor, log10

from app.schema.declaring.report import Number
from app.schema.words.text import Text, digits, same, shown

_TO_AN_EOK = {"원": 1e8, "천원": 1e5, "만원": 1e4}
_CURRENCY_CODE = re.compile("[A-Z]{3}")
_TOO_LONG = 1e6  # a project's cost from which a sentence would be all digits, and the last of them noise


@dataclass(frozen=True)
class Amounts:
    """All have the same decimals, so that a sentence and a table agree. One `unit` is `factor` of the case's own."""

    unit: Text | None
    factor: float
    decimals: int

    @staticmethod
    def of(size: float, given: str | None) -> "Amounts":
        """For a project that costs `size`, in the unit that was `given`."""
        unit, factor = (same(given) if given else None), 1.0
        if given and size >= _TOO_LONG:
            if in_eok := _TO_AN_EOK.get(given.replace(" ", "")):
                unit, factor = same("억원"), in_eok
            elif _CURRENCY_CODE.fullmatch(given):
                unit, factor = Text(f"million {given}", f"백만 {given}"), 1e6
        return Amounts(unit, factor, min(6, max(0, 3 - floor(log10(size / factor or 1)))))

    def __call__(self, value: float) -> Text:
        """One that would round to zero keeps two digits."""
        written = f"{value / self.factor:z,.{self._decimals_of(value)}f}".replace("-", "−")
        if not self.unit:
            return same(written)
        return Text(f"{written} {self.unit.en}", f"{written}{' ' * self.unit.ko.isascii()}{self.unit.ko}")

    def shown(self, value: float | None, form: str | None) -> Text:
        """A number in the format that its field declares."""
        return self(value) if form == "money" and value is not None else shown(value, form, None)

    def cell(self, value: float | None, mark: str = "") -> Number:
        return Number(value and value / self.factor, "money", self.decimals, mark, self.unit)

    def fine_cell(self, value: float | None, mark: str = "") -> Number:
        return Number(value and value / self.factor, "money", self._decimals_of(value or 0), mark, self.unit)

    def _decimals_of(self, value: float) -> int:
        size = abs(value) / self.factor
        if not size or size * 10**self.decimals >= 1:
            return self.decimals
        return min(self.decimals + 4, 1 - floor(log10(size)))

    @property
    def in_won(self) -> bool:
        """A tariff has no unit of its own. Beside amounts in 억원 or 백만원, it is in won."""
        return self.unit is not None and self.unit.ko.endswith("원")

    def price(self, tariff: float) -> Text:
        decimals = price_decimals(tariff)
        written = digits(tariff) if decimals is None else f"{tariff:,.{decimals}f}"
        return Text(f"{written} won", f"{written}원") if self.in_won else same(written)


def price_decimals(tariff: float) -> int | None:
    """A toll of 2.5 is 2.50, since 2.500 would be taken for thousands. One under 1 keeps its digits."""
    return 0 if tariff >= 100 else 2 if tariff >= 1 else None
