from datetime import date

import holidays
import pandas as pd
import pytest

from kisetsu import Calendar, InputError
from kisetsu.calendars import feasts


@pytest.mark.parametrize(
    ("day", "is_open"),
    [
        ("1983-07-09", True),  # the last second Saturday of business
        ("1983-08-13", False),
        ("1983-08-20", True),
        ("1986-07-19", True),  # the last third Saturday of business
        ("1986-08-16", False),
        ("1986-08-23", True),
        ("1989-01-28", True),  # the last Saturday of business
        ("1989-02-04", False),
        ("1989-02-25", False),
        ("1960-06-05", False),  # a Sunday
        ("2025-12-30", True),
        ("2025-12-31", False),
        ("2025-01-03", False),
        ("2024-01-04", True),
        ("2026-05-06", False),  # a substitute holiday
    ],
)
def test_bank_days(day, is_open):
    assert Calendar().is_bank_day(date.fromisoformat(day)) == is_open


def test_a_bank_day_out_of_range_raises():
    with pytest.raises(InputError, match="not 2100"):
        Calendar().is_bank_day(date(2100, 1, 4))


@pytest.mark.parametrize(("span", "unit"), [("1990-01:2099-12", "M"), ("1990Q1:2099Q4", "Q")])
def test_day_counts_equal_a_count_of_every_day(span, unit):
    days = pd.date_range("1990-01-01", "2099-12-31")
    years = range(1990, 2100)
    public = days.isin(pd.to_datetime(list(holidays.JP(years=years))))
    bank = days.isin(pd.to_datetime(list(holidays.JP(years=years, categories=("bank",)))))
    weekday = days.day_of_week < 5
    marks = {
        "days": True,
        **{
            name: days.day_name().str.lower().str[:3] == name
            for name in ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
        },
        "holidays": public & weekday,
        "working_days": ~public & weekday,
        "bank_days": ~public & ~bank & weekday,
    }
    expected = pd.DataFrame(marks).groupby(days.to_period(unit)).sum()
    counts = Calendar().day_counts(span)
    assert {name: count.tolist() for name, count in counts.items()} == expected.to_dict("list")


def test_feasts_fall_on_their_published_dates():
    lunar = "1949-01-29 1985-02-20 2004-01-22 2020-01-25 2024-02-10 2026-02-17 2034-02-19"
    assert set(map(date.fromisoformat, lunar.split())) <= set(feasts.lunar_new_years())
    assert [day.year for day in feasts.lunar_new_years()] == list(range(1948, 2101))
    assert {date(2008, 3, 23), date(2024, 3, 31), date(2038, 4, 25)} <= set(feasts.easter_sundays())
