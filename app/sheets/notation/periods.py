"""The labels of a timeline: 2025년, 2025.10, 1999Q1, a date, or a plain count."""

import re
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from app.schema.words.text import Text
from app.sheets.notation.dates import MONTH_NAME, full_year, iso_date, month_number, read_date, read_dates
from app.sheets.notation.numbers import bare_number, read_number

DAYS = 0  # in place of a frequency, for dates with no regular step
WEEKS = 52
FREQUENCIES = {
    1: Text("years", "연간"),
    2: Text("half-years", "반기"),
    4: Text("quarters", "분기"),
    12: Text("months", "월간"),
    WEEKS: Text("weeks", "주간"),
    DAYS: Text("dates", "일자별"),
}
_YEAR = r"(?P<year>(?:1[89]|2[0-2])[0-9]{2})"
_SHORT = r"['’]?(?P<short>[0-9]{2})"
_ANY_YEAR = rf"(?:[fc]y ?)?(?:{_YEAR}|{_SHORT})"
_REMARK = re.compile(
    r" ?(\(?[pefr]\)|(?<=.)[(\[][^()\[\]]*[)\]]|(?<=[0-9])[aefp]|\*+| ?(?:예상|추정|계획|실적))$"
)
_VARIANTS = str.maketrans("年月日度上下‘`", "년월일도상하''")
_ROMAN = ("i", "ii", "iii", "iv")
_START = re.compile(r"[tynm]|initial|now|today|초기|현재|기준 ?[연년]도", re.IGNORECASE)
_YEAR_IN_BRACKETS = re.compile(rf".+\({_YEAR}년?\)")
_GROUPED_YEAR = re.compile(r"[12][,. ][0-9]{3}")  # a year in a column formatted for amounts
_QUARTER = r"(?:q(?P<part>[1-4])|(?P<late>[1-4])(?:/4 ?(?:분기)?| ?사?분기|q))"
_HALF = r"(?:[hs](?P<part>[12])|(?P<late>[12])(?:/2|h| ?반기)|(?P<half>[상하])(?:반기)?)"
_FORMS = [
    (frequency, re.compile(pattern))
    for frequency, pattern in (
        (1, rf"(?:[fc]y ?|year )?{_YEAR}(?:[.,]0+| ?년도?|\.| ?회계연도)?"),
        (1, r"(?:[fc]y ?['’]?|['’])(?P<short>[0-9]{2})(?:년도?)?"),
        (4, rf"(?:[fc]y ?)?{_YEAR}년?[ ./:-]*{_QUARTER}"),
        (4, rf"(?:[fc]y ?)?{_SHORT}년?[ .-]*(?:q(?P<part>[1-4])|(?P<late>[1-4])(?:/4 ?분기| ?분기|q))"),
        (4, rf"(?:q(?P<part>[1-4])|(?P<late>[1-4])q)[ ./-]*{_ANY_YEAR}"),
        (4, r"['’](?P<short>[0-9]{2})\. ?(?P<part>[1-4])/4"),
        (4, rf"{_YEAR}년?[ ./-]*(?P<roman>i{{1,3}}|iv)"),
        (2, rf"(?:[fc]y ?)?{_YEAR}년?[ ./-]*{_HALF}"),
        (2, rf"{_SHORT}년?[ .]*(?P<half>[상하])(?:반기)?"),
        (2, rf"(?:h(?P<part>[12])|(?P<late>[12])h)[ ./-]*{_ANY_YEAR}"),
        (12, rf"{_YEAR}(?:(?:[.,/-]| ?m|-m|년) ?(?P<part>[0-9]{{1,2}})|(?P<late>[0-9]{{2}})) ?[월.]?"),
        (12, rf"{_SHORT}(?:년|\.) ?(?P<part>[0-9]{{1,2}}) ?월"),
        (12, r"['’](?P<short>[0-9]{2})\. ?(?P<part>[0-9]{1,2})\.?"),
        (12, rf"(?P<part>[0-9]{{1,2}})[/-]{_YEAR}"),
        (12, rf"{MONTH_NAME}[ .,/-]*{_ANY_YEAR}"),
        (12, rf"{_YEAR}[ ./-]*{MONTH_NAME}"),
    )
]
_FISCAL = re.compile(rf"(?:fy ?)?{_YEAR} ?[/–-] ?(?:[0-9]{{2}})?(?P<next>[0-9]{{2}})")
_MONTH_SPAN = re.compile(r"([a-z]{3,9})(?: ([0-9]{4}))?(?: to | ?[–-] ?)([a-z]{3,9} [0-9]{4})")
_ISO_WEEK = re.compile(
    rf"{_YEAR}(?:[ -]?w(?:eek|k)? ?(?P<week>[0-9]{{1,2}})|년 ?(?P<korean>[0-9]{{1,2}}) ?주차?)"
)
_COUNTS = [
    (frequency, re.compile(pattern))
    for frequency, pattern in (
        (
            1,
            r"(?:(?:year|yr|period|y|t|제|건설|운영) ?[+=]?)?(-?[0-9]{1,6})(?:[.,]0+| ?(?:년 ?차|차 ?년도|차 ?연도|년|기|차))?",
        ),
        (
            4,
            r"q(?:uarter|tr\.?)? ?([0-9]{1,3})|([0-9]{1,3})(?:st|nd|rd|th)? ?(?:/4 ?분기|사?분기|q|quarter|qtr)",
        ),
        (4, r"([1-4])/4"),
        (2, r"h(?:alf)? ?([0-9]{1,3})|([0-9]{1,3}) ?반기"),
        (WEEKS, r"w(?:eek)? ?([0-9]{1,3})|([0-9]{1,3}) ?주차?"),
        (12, r"m(?:onth|th)? ?\+?([0-9]{1,4})|([0-9]{1,4})(?:st|nd|rd|th)? ?(?:월차?|개월 ?차?|차월|month)"),
    )
]
_HALVES = {"상반기": 1, "하반기": 2}


class Period(NamedTuple):
    frequency: int  # in a year
    index: int  # type: ignore[assignment]  # one more for the next period
    calendar: bool = True

    @property
    def year(self) -> int | None:
        if not self.calendar:
            return None
        if self.frequency in (DAYS, WEEKS):  # a week is of the year that its Thursday is in
            return date.fromordinal(self.index if self.frequency == DAYS else 7 * self.index + 4).year
        return self.index // self.frequency


def read_period(text: str) -> Period | None:
    if not 0 < len(text) < 40:
        return None
    if text[4:5] == text[7:8] == "-" and (day := iso_date(text)):  # the label of the longest tables
        return Period(DAYS, day.toordinal())
    text = _REMARK.sub("", text.lower()).translate(_VARIANTS)
    if text.endswith("말"):  # a period's end is of that period
        text = text[:-1].rstrip()
    if _GROUPED_YEAR.fullmatch(text):
        text = text[0] + text[2:]
    elif "e+" in text and (number := read_number(text, ".")):
        text = bare_number(number.value)
    for frequency, form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            year, part = full_year(parts.get("year") or parts["short"]), _part(parts)
            if 1 <= part <= frequency:
                return Period(frequency, year * frequency + part - 1)
    if day := read_date(text):
        return Period(DAYS, day.toordinal())
    return _fiscal_year(text) or _iso_week(text) or _count(text) or _span_of_months(text)


def _part(parts: dict[str, str]) -> int:
    if parts.get("name"):
        return month_number(parts["name"])
    if parts.get("roman"):
        return 1 + _ROMAN.index(parts["roman"])
    return (
        1 + (parts["half"] == "하") if parts.get("half") else int(parts.get("part") or parts.get("late") or 1)
    )


def _fiscal_year(text: str) -> Period | None:
    """2024/25 is known by the year that it starts in."""
    match = _FISCAL.fullmatch(text.lower())
    is_fiscal = match and (int(match["year"]) + 1) % 100 == int(match["next"])
    return Period(1, int(match["year"])) if match and is_fiscal else None


def _iso_week(text: str) -> Period | None:
    """Weeks are counted on through the years, since some years have 53."""
    if not (match := _ISO_WEEK.fullmatch(text)):
        return None
    try:
        monday = date.fromisocalendar(int(match["year"]), int(match["week"] or match["korean"]), 1)
    except ValueError:
        return None
    return Period(WEEKS, monday.toordinal() // 7)


def _span_of_months(text: str) -> Period | None:
    """`Jan to Mar 2025` is a quarter, and `Apr 2024 to Mar 2025` the year that it starts in."""
    if not (match := _MONTH_SPAN.fullmatch(text)):
        return None
    first, last = read_period(f"{match[1]} {match[2] or match[3][-4:]}"), read_period(match[3])
    if not first or not last or not first.frequency == last.frequency == 12:
        return None
    months = 1 + (last.index - first.index if match[2] else (last.index - first.index) % 12)
    return Period(12 // months, (last.index + 1 - months) // months) if months in (3, 6, 12) else None


def _count(text: str) -> Period | None:
    """A period of no stated year: 3년차, Q2, March."""
    for frequency, form in _COUNTS:
        if match := form.fullmatch(text):
            return Period(frequency, int(next(filter(None, match.groups()))), calendar=False)
    if match := re.fullmatch(MONTH_NAME, text):
        return Period(12, month_number(match["name"]), calendar=False)
    return Period(2, _HALVES[text], calendar=False) if text in _HALVES else None


def read_periods(labels: list[str]) -> list[Period | None]:
    """Labels that are only clear among their neighbours are settled here."""
    periods = [read_period(label) for label in labels]
    if None in periods:
        dates = read_dates(
            [label if period is None else "" for label, period in zip(labels, periods, strict=True)]
        )
        periods = [
            Period(DAYS, day.toordinal()) if day else own for day, own in zip(dates, periods, strict=True)
        ]
    dated = [label for label, period in zip(labels, periods, strict=True) if period]
    if len(dated) > 1 and all(map(_fiscal_year, dated)):  # among these, 2011/12 is no December
        return [_fiscal_year(label) for label in labels]
    for at, (label, period) in enumerate(zip(labels, periods, strict=True)):
        if period and period.frequency == 12 and label[4:] in (".1", ",1"):
            # A spreadsheet saves October, 2025.10, as the number 2025.1.
            near = {other.index - period.index for other in periods[max(0, at - 1) : at + 2] if other}
            if near & {8, 10}:
                periods[at] = Period(12, period.index + 9)
    counted = [
        label for label, period in zip(labels, periods, strict=True) if period and period.frequency == 1
    ]
    if (
        counted
        and all(map(_YEAR_IN_BRACKETS.fullmatch, counted))
        and not any(p and p.calendar for p in periods)
    ):
        years = map(_YEAR_IN_BRACKETS.fullmatch, labels)  # 제1기(2028)
        return [
            Period(1, int(year["year"])) if year and own else own
            for year, own in zip(years, periods, strict=True)
        ]
    return _at_regular_steps(_months_apart(_counted_on(labels, _in_the_year_before(periods))))


def _in_the_year_before(periods: list[Period | None]) -> list[Period | None]:
    """A year is often written once: 2024년 1월, 2월, 3월."""
    for at in range(1, len(periods)):
        known, own = periods[at - 1], periods[at]
        if (
            known
            and own
            and known.calendar
            and not own.calendar
            and WEEKS > known.frequency == own.frequency > 1
        ):
            for index in (known.index + 1, known.index - 1):
                if index % own.frequency + 1 == own.index:
                    periods[at] = known._replace(index=index)
                    break
    return periods


def _counted_on(labels: list[str], periods: list[Period | None]) -> list[Period | None]:
    """A count starts again after December or the fourth quarter, and where 운영 follows 건설."""
    for at, following in enumerate(periods[1:]):  # T stands before T+1
        if following and following[1:] == (1, False) and not periods[at] and _START.fullmatch(labels[at]):
            periods[at] = following._replace(index=0)
    counts = [(at, period) for at, period in enumerate(periods) if period and not period.calendar]
    passed = 0
    for (before, earlier), (at, later) in pairwise(counts):
        new_year = earlier.index == earlier.frequency == later.frequency > 1
        if later.index == 1 and (new_year or (labels[before][:2], labels[at][:2]) == ("건설", "운영")):
            passed += earlier.index
        elif earlier.index == 1 and later.index == later.frequency == earlier.frequency > 2:  # newest first
            passed -= later.frequency
        if passed:
            periods[at] = Period(later.frequency, later.index + passed, calendar=False)
    return periods


def _months_apart(periods: list[Period | None]) -> list[Period | None]:
    """Mar-25, Jun-25, Sep-25 are quarters, each named by its last month. Two months may merely have a gap."""
    months = [period for period in periods if period]
    if len(months) < 3 or not all(period.calendar and period.frequency == 12 for period in months):
        return periods
    steps = {abs(later.index - earlier.index) for earlier, later in pairwise(months)}
    if len(steps) > 1 or (step := steps.pop()) not in (3, 6, 12):
        return periods
    return [period and Period(12 // step, period.index // step) for period in periods]


def _at_regular_steps(periods: list[Period | None]) -> list[Period | None]:
    """Dates a month, a quarter or a year apart are those periods."""
    days = [date.fromordinal(period.index) for period in periods if period and period.frequency == DAYS]
    months = [12 * day.year + day.month - 1 for day in days]
    step = min((abs(later - earlier) for earlier, later in pairwise(months)), default=0)
    if step not in (1, 3, 6, 12) or any((month - months[0]) % step for month in months):
        return periods
    regular = (Period(12 // step, month // step) for month in months)
    return [next(regular) if period and period.frequency == DAYS else period for period in periods]
