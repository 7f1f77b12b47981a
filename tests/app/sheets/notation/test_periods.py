"""Labels give their frequency and their order. Expected values are read off a calendar."""

import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.sheets.notation.dates import read_date, read_dates
from app.sheets.notation.periods import DAYS, Period, read_period, read_periods

SPELLINGS = {
    (
        1,
        1,
    ): "2025|2025년|FY25|FY 2025|'25년|2025(E)|2025년(1년차)|2025 [YR2025]|2025/26|2025-2026|2025年|2025년말",
    (2, 2): "2025 H2|2H25|2025년 하반기|2025.2/2|2025S2|2025.하|'25년 하반기",
    (4, 3): "2025Q3|3Q25|Q3 2025|Q3-25|25.3Q|2025년 3분기|2025.3/4|2025-Q3|2025 III|2025년 3분기말",
    (
        12,
        3,
    ): "2025-03|202503월|2025M03|2025 MAR|March 2025|Mar-25|25년 3월|03/2025|2025.03 p)|2025年3月|2025년 3월말",
}


@pytest.mark.parametrize(
    ("label", "frequency", "part"),
    [(label, *meaning) for meaning, labels in SPELLINGS.items() for label in labels.split("|")],
)
def test_a_label_gives_its_period(label, frequency, part):
    assert read_period(label) == Period(frequency, 2025 * frequency + part - 1)


@pytest.mark.parametrize("label", ["2O25", "market 25", "2025~2030", "NPV", "2025-13", "Q5 2025"])
def test_what_is_no_period_is_not_guessed(label):
    assert read_period(label) is None


@pytest.mark.parametrize(
    ("labels", "frequency"),
    [
        (["2010/11", "2011/12", "2012/13"], 1),
        (["2011/11", "2011/12", "2012/01"], 12),
        (["11월", "12월", "1월"], 12),
        (["Q3", "Q4", "Q1"], 4),
        (["T", "T+1", "T+2"], 1),
        (["Initial", "Year 1", "Year 2"], 1),
        (["건설 1년차", "건설 2년차", "운영 1년차"], 1),
        (["01/31/2024", "02/29/2024", "03/28/2024"], 12),
    ],
)
def test_neighbours_settle_a_label(labels, frequency):
    first, *_ = periods = read_periods(labels)
    assert [(p.frequency, p.index - first.index) for p in periods] == [(frequency, at) for at in range(3)]


def test_a_date_with_its_year_last_is_read_only_where_one_order_fits_all():
    assert read_dates(["01/02/2024", "13/02/2024"])[0] == datetime.date(2024, 2, 1)
    assert read_dates(["01/02/2024", "01/13/2024"])[0] == datetime.date(2024, 1, 2)
    assert read_dates(["01/02/2024", "03/04/2024"]) == [None, None]
    assert read_dates(["13/02/2024", "02/13/2024"]) == [None, None]


@given(
    st.dates(datetime.date(1970, 1, 1), datetime.date(2068, 12, 31)),
    st.sampled_from(
        ["%Y-%m-%d", "%Y. %m. %d.", "%Y%m%d", "%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%Y-%m-%dT09:30:00+09:00"]
    ),
)
def test_a_date_reads_back_as_itself(day, form):
    assert read_date(day.strftime(form)) == day


PIECES = [
    "2025",
    "25",
    "1",
    "13",
    "0",
    "q",
    "h",
    "fy",
    "mar",
    "년",
    "월",
    "분기",
    "/",
    "-",
    ".",
    " ",
    "(",
    ")",
    "٣",
    "²",
]


@settings(max_examples=500)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), max_size=4))
def test_any_labels_give_one_period_or_none_each(labels):
    periods = read_periods(labels)
    assert len(periods) == len(labels)
    assert all(period is None or period.frequency in (DAYS, 1, 2, 4, 12, 52) for period in periods)
