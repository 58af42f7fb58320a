import csv
from datetime import date, datetime, timedelta, timezone

import holidays
import jpholiday
import pytest

from kisetsu import Calendar, InputError

ALL = {holiday.date: holiday for holiday in Calendar().holidays(1949, 2099)}


def test_the_cabinet_office_list_is_matched_on_every_date(shared):
    rows = (shared / "holidays/syukujitsu.csv").read_text(encoding="cp932").splitlines()[1:]
    official = {date(*map(int, day.split("/"))): name for day, name in csv.reader(rows)}
    assert len(official) == 1067
    assert {day for day in ALL if 1955 <= day.year <= 2027} == set(official)
    for day, name in official.items():
        assert (ALL[day].kind in ("substitute", "citizens")) == (name == "休日"), day
        if ALL[day].kind == "national":
            assert ALL[day].name in name


def test_jpholiday_differs_only_by_its_known_false_days():
    theirs = {day for year in range(1949, 2100) for day, _ in jpholiday.year_holidays(year)}
    assert set(ALL) <= theirs
    extra = theirs - set(ALL) - {date(1973, 2, 12)}
    assert len(extra) == 31
    assert all((day.month, day.day) == (5, 4) and day.year < 1986 for day in extra)


def test_our_derived_days_equal_those_of_the_holidays_package():
    theirs = holidays.country_holidays("JP", years=range(1949, 2100), language="ja")
    assert {day: holiday.name for day, holiday in ALL.items()} == dict(theirs)


@pytest.mark.parametrize(
    "day",
    [
        "1971-10-11",
        "1973-02-12",
        "1992-05-06",
        "1998-05-06",
        "2003-05-04",
        "2019-12-23",
        "2021-07-19",
        "2021-10-11",
    ],
)
def test_days_that_only_look_like_holidays(day):
    assert not Calendar().is_holiday(date.fromisoformat(day))


@pytest.mark.parametrize(
    ("day", "kind"),
    [
        ("1959-04-10", "one-off"),
        ("1973-04-30", "substitute"),
        ("1987-05-04", "substitute"),
        ("1988-05-04", "citizens"),
        ("1989-02-24", "one-off"),
        ("2008-05-06", "substitute"),
        ("2019-04-30", "citizens"),
        ("2019-05-01", "one-off"),
        ("2019-05-02", "citizens"),
        ("2019-10-22", "one-off"),
        ("2021-08-08", "national"),
        ("2021-08-09", "substitute"),
        ("2026-09-22", "citizens"),
    ],
)
def test_kinds(day, kind):
    assert ALL[date.fromisoformat(day)].kind == kind


def test_every_holiday_has_a_japanese_and_an_english_name():
    assert (ALL[date(2026, 1, 1)].name, ALL[date(2026, 1, 1)].name_en) == ("元日", "New Year's Day")
    assert all(day.name_en[0].isascii() and not day.name.isascii() for day in ALL.values())


def test_only_unannounced_equinoxes_and_what_follows_from_them_are_projected():
    projected = {day for day, holiday in ALL.items() if holiday.projected}
    assert min(projected) == date(2028, 3, 20)
    assert {day for day in projected if day.year == 2032} == {
        date(2032, 3, 20),
        date(2032, 9, 21),
        date(2032, 9, 22),
    }
    assert date(2033, 3, 21) in projected  # the substitute for a Sunday equinox


@pytest.mark.parametrize("years", [(1948,), (2100,), (2000, 2100), (1948, 1950)])
def test_years_out_of_range_raise(years):
    with pytest.raises(InputError, match="covers 1949 to 2099"):
        Calendar().holidays(*years)
    with pytest.raises(InputError, match="covers 1949 to 2099"):
        Calendar().day_counts(f"{years[0]}-01:{years[-1]}-12")


def test_a_timestamp_counts_by_its_own_clock():
    tokyo = timezone(timedelta(hours=9))
    assert Calendar().is_holiday(datetime(2026, 2, 11, 0, 30, tzinfo=tokyo))
    assert not Calendar().is_holiday(datetime(2026, 2, 12, 0, 30, tzinfo=tokyo))
