"""Days as people and programs write them, with or without a time."""

import re
from datetime import date
from itertools import pairwise

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ENDINGS = "uary|ruary|ch|il|e|y|ust|t|tember|ober|ember"
MONTH_NAME = rf"(?P<name>{'|'.join(_MONTHS)})(?:{_ENDINGS})?\.?"
_TIME = r"(?:[ t,]+(?:오[전후] )?[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]m)? ?(?:z|utc|[+-][0-9:]{2,5})?)?"
_DAY, _YEAR = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<year>[0-9]{4}|[0-9]{2})"
_WEEKDAY = r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?[., ]+)?"
_CLEAR = [
    re.compile(_WEEKDAY + pattern + _TIME)
    for pattern in (
        rf"(?P<year>[0-9]{{4}})(?:[./-]|년) ?(?P<month>[0-9]{{1,2}})(?:[./-]|월) ?{_DAY}[.일]?",
        r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
        rf"{_DAY}[ ./-]*{MONTH_NAME}[ ,./-]*{_YEAR}",
        rf"{MONTH_NAME}[ -]+{_DAY}[ ,-]+{_YEAR}",
    )
]
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})[./-]([0-9]{{1,2}})(?:[./-]([0-9]{{4}})|/([0-9]{{2}})){_TIME}")


def month_number(name: str) -> int:
    return _MONTHS.index(name) + 1


def full_year(digits: str) -> int:
    """Two digits stand for 1969 to 2068, as POSIX has it."""
    return int(digits) if len(digits) > 2 else 1969 + (int(digits) - 69) % 100


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def iso_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


def read_date(text: str) -> date | None:
    """Year first, or with the month's name. 01/02/2024 is two different days on two sides of the Atlantic."""
    for form in _CLEAR if 6 < len(text) < 40 else ():
        if match := form.fullmatch(text.lower()):
            parts = match.groupdict()
            month = month_number(parts["name"]) if "name" in parts else int(parts["month"])
            return _day(full_year(parts["year"]), month, int(parts["day"]))
    return None


def is_year_last(text: str) -> bool:
    return len(text) < 40 and bool(_YEAR_LAST.fullmatch(text.lower()))


def _are_months_over_years(days: tuple[date | None, ...]) -> bool:
    """The first of each month, past a new year. Read the other way, they would be a few days of each January."""
    months = [12 * day.year + day.month - 1 for day in days if day and day.day == 1]
    steps = {later - earlier for earlier, later in pairwise(months)}
    return len(months) == len(days) > 2 and steps in ({1}, {-1}) and months[0] // 12 != months[-1] // 12


def read_dates(texts: list[str]) -> list[date | None]:
    """Those with the year last are read too, if only one order of day and month makes dates of them all, or months."""
    dates = [read_date(text) for text in texts]
    found = {
        at: match
        for at, text in enumerate(texts)
        if len(text) < 40 and (match := _YEAR_LAST.fullmatch(text.lower()))
    }
    orders = [
        [_day(full_year(m[3] or m[4]), int(m[month]), int(m[3 - month])) for m in found.values()]
        for month in (1, 2)
    ]
    possible = {tuple(days) for days in orders if all(days)}
    if not any(match[3] for match in found.values()):  # 24/03/15 may also have its year first
        first = [_day(full_year(m[1].zfill(2)), int(m[2]), int(m[4])) for m in found.values()]
        possible |= {tuple(first)} if all(first) and all(len(m[1]) == 2 for m in found.values()) else set()
    possible = set(filter(_are_months_over_years, possible)) or possible
    for at, day in zip(found, possible.pop(), strict=True) if len(possible) == 1 else ():
        dates[at] = day
    return dates
