"""The labels of a timeline: 2025년, 2025.10, 1999Q1, a date, or a plain count."""

import re
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from app.schema.words.text import Text
from app.sheets.notation.numbers import bare_number, read_number

DAYS = 0  # in place of a frequency, for dates with no regular step
FREQUENCIES = {
    1: Text("years", "연간"),
    2: Text("half-years", "반기"),
    4: Text("quarters", "분기"),
    12: Text("months", "월간"),
    DAYS: Text("dates", "일자별"),
}
_YEAR = r"(?P<year>(?:1[89]|2[0-2])[0-9]{2})"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_PROVISIONAL = re.compile(r" ?(\(?[pef]\)|\((?:잠정|예상|추정|계획|실적)\)|(?<=[0-9])[aef]|\*)$")
_GROUPED_YEAR = re.compile(r"[12][,. ][0-9]{3}")  # a year in a column formatted for amounts
_FORMS = [
    (frequency, re.compile(pattern))
    for frequency, pattern in (
        (1, rf"(?:fy ?)?{_YEAR}(?:[.,]0| ?년도?|\.)?"),
        (4, rf"{_YEAR}년?[ ./-]*(?:q(?P<part>[1-4])|(?P<late>[1-4])(?:/4 ?(?:분기)?| ?분기|q))"),
        (4, rf"q(?P<part>[1-4])[ /-]*{_YEAR}"),
        (2, rf"{_YEAR}[ ./-]*(?:[hs](?P<part>[12])|(?P<late>[12])/2)"),
        (12, rf"{_YEAR}(?:(?:[.,/m-]|년) ?(?P<part>[0-9]{{1,2}}) ?[월.]?|(?P<late>[0-9]{{2}}))"),
        (12, rf"(?P<part>[0-9]{{1,2}})/{_YEAR}"),
        (12, rf"{_NAMED}[ .-]+(?:{_YEAR}|(?P<short>[0-9]{{2}}))"),
    )
]
_COUNT = re.compile(
    r"(?:(?:year|period|y|t|제) ?)?(-?[0-9]{1,6})(?:[.,]0| ?(?:년 ?차|차 ?년도|차 ?연도|년|기|차))?"
)
_DATE = re.compile(
    r"([0-9]{4})(?:(?:[./-]|년) ?([0-9]{1,2})(?:[./-]|월) ?([0-9]{1,2})[.일]?|([0-9]{2})([0-9]{2}))"
    r"(?:[ tT]00:00(?::00)?)?"
)


class Period(NamedTuple):
    frequency: int  # in a year
    index: int  # type: ignore[assignment]  # one more for the next period
    calendar: bool = True


def read_date(text: str) -> date | None:
    """Year first. 01/02/2024 is not read, for it is two different days on two sides of the Atlantic."""
    if match := _DATE.fullmatch(text):
        with suppress(ValueError):
            return date(*(int(part) for part in match.groups() if part))
    return None


def read_period(text: str) -> Period | None:
    if not 0 < len(text) < 30:
        return None
    text = _PROVISIONAL.sub("", text.lower())
    if _GROUPED_YEAR.fullmatch(text):
        text = text[0] + text[2:]
    elif "e+" in text and (number := read_number(text, ".")):
        text = bare_number(number.value)
    for frequency, form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            year = int(parts["year"] or 1969 + (int(parts["short"]) - 69) % 100)
            name = parts.get("name")
            part = _MONTHS.index(name) + 1 if name else int(parts.get("part") or parts.get("late") or 1)
            if 1 <= part <= frequency:
                return Period(frequency, year * frequency + part - 1)
    if day := read_date(text):
        return Period(DAYS, day.toordinal())
    return Period(1, int(match[1]), calendar=False) if (match := _COUNT.fullmatch(text)) else None


def read_periods(labels: list[str]) -> list[Period | None]:
    """Labels that are only clear among their neighbours are settled here."""
    periods = [read_period(label) for label in labels]
    for at, (label, period) in enumerate(zip(labels, periods, strict=True)):
        if period and period.frequency == 12 and label[4:] in (".1", ",1"):
            # A spreadsheet saves October, 2025.10, as the number 2025.1.
            near = {other.index - period.index for other in periods[max(0, at - 1) : at + 2] if other}
            if near & {8, 10}:
                periods[at] = Period(12, period.index + 9)
    days = [date.fromordinal(period.index) for period in periods if period and period.frequency == DAYS]
    months = [12 * day.year + day.month - 1 for day in days]
    step = min((abs(later - earlier) for earlier, later in pairwise(months)), default=0)
    if step not in (1, 3, 6, 12) or any((month - months[0]) % step for month in months):
        return periods
    regular = (Period(12 // step, month // step) for month in months)
    return [next(regular) if period and period.frequency == DAYS else period for period in periods]
