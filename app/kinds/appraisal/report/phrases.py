"""Amounts, chances, prices and lists as an appraisal's sentences and tables give them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, log10

from app.kinds.appraisal.report.candidates import Candidate
from app.kinds.shared.project_view import year_in_words
from app.schema.declaring.report import Number
from app.schema.words.text import Text, digits, percent, same

_MOST_LISTED = 3


@dataclass(frozen=True)
class Amounts:
    """All of one report's amounts have the same decimals, so that a sentence and a table agree."""

    unit: str | None
    decimals: int

    @staticmethod
    def of(candidates: Sequence[Candidate]) -> "Amounts":
        forecast = candidates[0].result["forecast"]
        size = forecast["total_project_cost"] + forecast["subsidy"] or 1
        return Amounts(candidates[0].given["unit"], min(6, max(0, 3 - floor(log10(size)))))

    def __call__(self, value: float) -> Text:
        """One that would round to zero keeps two digits."""
        written = f"{value:z,.{self._decimals_of(value)}f}".replace("-", "−")
        if not self.unit:
            return same(written)
        return Text(f"{written} {self.unit}", f"{written}{' ' * self.unit.isascii()}{self.unit}")

    def cell(self, value: float | None, mark: str = "") -> Number:
        return Number(value, "money", self.decimals, mark)

    def fine_cell(self, value: float | None, mark: str = "") -> Number:
        return Number(value, "money", self._decimals_of(value or 0.0), mark)

    def _decimals_of(self, value: float) -> int:
        if not value or abs(value) * 10**self.decimals >= 1:
            return self.decimals
        return min(self.decimals + 4, 1 - floor(log10(abs(value))))

    @property
    def in_won(self) -> bool:
        """A tariff has no unit of its own. Beside amounts in 억원 or 백만원, it is in won."""
        return (self.unit or "").endswith("원")

    def price(self, tariff: float) -> Text:
        written = f"{tariff:,.0f}" if tariff >= 100 else digits(tariff)
        return Text(f"{written} won", f"{written}원") if self.in_won else same(written)


def chance_decimals(share: float) -> int:
    """Enough that neither a small chance reads as 0%, nor a large one as 100%."""
    nearest = min(share, 1 - share)
    return 1 if nearest <= 0 or nearest >= 0.001 else min(6, -2 - floor(log10(nearest)))


def chance(share: float) -> Text:
    return percent(share, 0 if share in (0, 1) else chance_decimals(share))


def listed(items: Sequence[Text]) -> Text:
    *first, last = items
    english = f"{', '.join(item.en for item in first)} and {last.en}" if first else last.en
    return Text(english, ", ".join(item.ko for item in items))


def named(candidates: Sequence[Candidate]) -> Text:
    if len(candidates) <= _MOST_LISTED:
        return listed([one.mention for one in candidates])
    words = Text("{count} options (such as {first})", "{first} 등 {count}건")
    return words.fill(first=candidates[0].mention, count=len(candidates))


def paragraph(sentences: Sequence[Text]) -> Text:
    """Each English sentence gets its capital, since it may open with a name such as "the proposal"."""
    return Text(
        " ".join(one.en[:1].upper() + one.en[1:] for one in sentences), " ".join(one.ko for one in sentences)
    )


def year_of(candidate: Candidate, year: int) -> Text:
    return year_in_words(candidate.given["project"], year)
