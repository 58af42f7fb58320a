from datetime import date

import pytest

from kisetsu import Calendar, InputError
from tests.support.data import FIXTURES

LAW = Calendar()


def changes(calendar, year):
    before, after = (
        {str(day.date)[5:]: day.kind for day in c.holidays(year)} for c in (LAW, calendar)
    )
    return {day: after[day] for day in after.keys() - before}, sorted(before.keys() - after)


def test_a_version_1_file_opens():
    calendar = Calendar.load(FIXTURES / "calendar_v1.toml")
    obon = dict.fromkeys(["08-13", "08-14", "08-15"], "custom")
    december = dict.fromkeys(["12-29", "12-30", "12-31"], "custom")
    january = dict.fromkeys(["01-02", "01-03"], "custom")
    assert changes(calendar, 2025) == (obon | december, ["11-03"])
    assert changes(calendar, 2030) == (
        obon | december | january | {"06-10": "national"},
        ["08-11", "08-12", "11-03"],
    )
    assert calendar.fingerprint != LAW.fingerprint


def test_a_custom_day_brings_no_substitute_and_leaves_the_banks_open():
    calendar = Calendar(add=[{"name": "都民の日", "date": "10-01"}])
    assert changes(calendar, 2028) == ({"10-01": "custom"}, [])  # a Sunday
    assert calendar.is_bank_day(date(2026, 10, 1))
    assert calendar.day_counts("2026-10:2026-10")["holidays"].tolist() == [2]


def test_a_change_in_the_law_brings_its_derived_days_and_closes_the_banks():
    calendar = Calendar(add=[{"name": "架空の日", "date": "05-01", "kind": "national"}])
    added = {"04-30": "citizens", "05-01": "national", "05-02": "citizens"}
    assert changes(calendar, 2025) == (added, [])
    assert changes(calendar, 2033)[0]["05-02"] == "substitute"
    assert not calendar.is_bank_day(date(2025, 4, 30))


def test_a_holiday_can_move():
    calendar = Calendar(
        remove=[{"name": "海の日", "first_year": 2030}],
        add=[{"name": "海の日", "date": "07-20", "kind": "national", "first_year": 2030}],
    )
    assert changes(calendar, 2029) == ({}, [])
    assert changes(calendar, 2031) == ({"07-20": "national"}, [])  # its substitute is the old day
    assert changes(calendar, 2032) == ({"07-20": "national"}, ["07-19"])


def test_a_worked_holiday_stays_in_law():
    calendar = Calendar(remove=[{"date": "02-11", "worked": True}])
    assert changes(calendar, 2024) == ({}, ["02-11"])
    assert not calendar.is_bank_day(date(2025, 2, 11))


def test_a_derived_day_can_be_removed():
    assert changes(Calendar(remove=[{"date": "2026-05-06"}]), 2026) == ({}, ["05-06"])


def test_a_yearly_run_over_new_year_reaches_the_first_january():
    calendar = Calendar(add=[{"name": "年末年始", "date": "12-29", "through": "01-03"}])
    assert calendar.is_holiday(date(1949, 1, 3))
    assert calendar.holidays(2099)[-1].date == date(2099, 12, 31)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[add]]\nname='a'\ndate='08-15'", "add version = 1"),
        ("version=2", "not 2. Upgrade"),
        ("version=1\n[[add]\n", "not valid TOML"),
        ("version=1\n[[adds]]\nname='a'", "Did you mean 'add'"),
        ("version=1\n[[add]]\nname='a'\ndate='02-30'", "add no. 1: date: '02-30' is not a day"),
        ("version=1\n[[add]]\ndate='02-03'", "name: a value is required"),
        ("version=1\n[[add]]\nname='a'\ndate=2100-01-04", "not 2100"),
        ("version=1\n[[add]]\nname='a'\ndate='08-15'\nthrough='08-13'", "must end after"),
        ("version=1\n[[add]]\nname='a'\ndate=2020-08-15\nthrough=2020-07-13", "must end after"),
        ("version=1\n[[add]]\nname='a'\ndate=2020-08-15\nthrough='08-16'", "both must have"),
        ("version=1\n[[add]]\nname='a'\ndate=2020-08-15\nfirst_year=2000", "days that repeat"),
        ("version=1\n[[remove]]\ndate=2026-06-10", "2026-06-10 matches no statutory holiday"),
        ("version=1\n[[remove]]\nname='Boxing Day'", "Boxing Day matches no"),
        ("version=1\n[[remove]]\nworked=true", "give the date or the name"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "ours.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"ours\.toml: .*{message}"):
        Calendar.load(tmp_path / "ours.toml")
