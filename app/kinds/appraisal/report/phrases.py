"""Chances, years and lists as an appraisal's sentences and tables give them."""

from collections.abc import Sequence
from math import floor, log10

from app.kinds.appraisal.report.candidates import Candidate
from app.kinds.shared.project_view import year_in_words
from app.schema.words.text import Text, percent

_MOST_LISTED = 3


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
