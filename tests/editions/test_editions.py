import json
from datetime import date

import pytest

import kisetsu
from kisetsu import Calendar, InputError, editions
from tests.support import data
from tests.support.lists import HEADER, official_list, store_list, store_old_2021

WHOLE = official_list()


def holiday_counts(**how):
    built = kisetsu.regressors.build("jp-holiday", "2021-07:2021-10", center="none", **how)
    return built.values.ravel().tolist()


def test_reading_does_not_create_a_store(home):
    assert (Calendar.current(), editions.stored(), kisetsu.sets.versions()) == (Calendar(), [], [])
    assert not home.exists()


def test_an_edition_overrides_the_rules_in_its_years_only(tmp_path):
    changes = store_old_2021(tmp_path).changes
    assert [(str(day)[5:], change) for day, change, _ in changes] == [
        ("07-19", "added"),
        ("07-22", "removed"),
        ("07-23", "removed"),
        ("08-08", "removed"),
        ("08-09", "removed"),
        ("08-11", "added"),
        ("10-11", "added"),
    ]
    assert holiday_counts() == [1, 1, 2, 1]
    assert holiday_counts(calendar=Calendar.current("rules")) == [2, 1, 2, 0]
    assert Calendar.current().holidays(2022, 2099) == Calendar().holidays(2022, 2099)
    assert Calendar.current().holidays(2021)[-7].name_en == "Marine Day"


def test_any_stored_edition_can_be_chosen(tmp_path):
    store_old_2021(tmp_path)
    assert store_list(tmp_path, WHOLE).edition.number == 2
    assert holiday_counts() == [2, 1, 2, 0]
    assert holiday_counts(calendar=Calendar.current(1)) == [1, 1, 2, 1]
    editions.use(1)
    assert holiday_counts() == [1, 1, 2, 1]
    again = store_list(tmp_path, WHOLE.decode("cp932").replace("\r", "").encode("utf-8-sig"))
    assert (again.edition.number, again.is_new) == (2, False)
    assert [entry.current for entry in editions.stored()] == [False, True]
    editions.use("rules")
    assert Calendar.current() == Calendar()
    with pytest.raises(kisetsu.NotFoundError, match="no edition 3"):
        editions.use(3)


def test_the_real_editions(shared):
    assert editions.update(file=shared / "holidays/syukujitsu.csv").changes == []
    assert Calendar.current().holidays(1949, 2099) == Calendar().holidays(1949, 2099)
    assert all(row.known for row in editions.verify())
    assert len(editions.update(file=shared / "holidays/syukujitsu_2020-04.csv").changes) == 7
    assert holiday_counts() == [1, 1, 2, 1]


def test_a_new_year_confirms_its_equinoxes_and_may_bring_new_days(tmp_path):
    new = {date(2028, 6, 5): "架空の日", date(2028, 6, 7): "休日", date(2028, 6, 6): "休日"}
    changes = store_list(tmp_path, official_list(last=2028, changes=new)).changes
    assert [change for _, change, _ in changes] == ["confirmed", *["added"] * 3, "confirmed"]
    assert not any(day.projected for day in Calendar.current().holidays(2028))
    assert not Calendar.current().is_bank_day(date(2028, 6, 7))


def test_a_users_changes_go_on_top_of_the_edition(tmp_path):
    store_old_2021(tmp_path)
    assert holiday_counts(calendar=Calendar.load(data.FIXTURES / "calendar_v1.toml")) == [
        1,
        2,
        2,
        1,
    ]


def test_a_result_keeps_its_edition_when_the_store_moves_on(tmp_path):
    series = data.synthetic(start="2016-01")
    store_old_2021(tmp_path)
    then = kisetsu.adjust(series, preset="meti")
    then.spec.save(tmp_path / "spec.toml")
    store_list(tmp_path, WHOLE)
    assert not kisetsu.adjust(series, preset="meti").adjusted.equals(then.adjusted)
    assert kisetsu.adjust(series, spec=tmp_path / "spec.toml").adjusted.equals(then.adjusted)


def test_every_truncation_of_a_stored_list_is_refused(tmp_path):
    whole = official_list(2025, 2027)
    store_list(tmp_path, whole)
    for length in range(len(whole) - 2):
        with pytest.raises(InputError, match=r"list\.csv"):
            store_list(tmp_path, whole[:length])
    assert len(editions.stored()) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<!DOCTYPE html><title>404</title>", "a web page"),
        (b"", "not the list's header"),
        (HEADER.encode("cp932"), "cut short after its header"),
        ("平成28年（2016年）,,平成29年（2017年）,\n名称,月日,名称,月日".encode("cp932"), "header"),
        (WHOLE.replace(b"2020/1/1,", b"R2.1.1,"), "in another layout"),
        (WHOLE.replace(b"2020/1/1,", b"2020/2/30,"), "in another layout"),
        (WHOLE.replace(b"2020/1/1,", b"2019/1/1,"), "repeats 2019-01-01"),
        (WHOLE.replace(b"2020/1/1,", b"1900/1/1,"), "not 1900"),
        (WHOLE[: WHOLE.index(b"2027/11/23")], "to 2027-11-03, not whole years"),
        (WHOLE[: WHOLE.index(b"2020/")] + WHOLE[WHOLE.index(b"2021/") :], "2020 has 0 named"),
        (official_list(changes={date(2026, 5, 6): None}), "lacks .* 2026-05-06"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_list_is_refused_and_the_last_good_one_stays(tmp_path, content, message):
    good = store_old_2021(tmp_path).edition
    with pytest.raises(InputError, match=f"{message}.*stays as it was"):
        store_list(tmp_path, content)
    assert Calendar.current().edition == good


def test_force_and_dry_run(tmp_path, home):
    odd = official_list(changes={date(2026, 5, 6): None})
    assert len(store_list(tmp_path, odd, force=True, dry_run=True).changes) == 1
    assert not home.exists()
    store_list(tmp_path, odd, force=True)
    assert not Calendar.current().is_holiday(date(2026, 5, 6))


def test_the_commands(cli, tmp_path):
    assert "Known differences: 32. New differences: 0." in cli("calendar", "verify").stderr
    store_old_2021(tmp_path)
    rows = json.loads(cli("calendar", "verify", "--format", "json", code=1).stdout)
    assert sum(row["status"] == "new" for row in rows) == 7
    assert rows[-1] == {
        "date": "2021-10-11",
        "edition": True,
        "holidays": False,
        "jpholiday": False,
        "status": "new",
        "reason": "",
    }

    (tmp_path / "new.csv").write_bytes(WHOLE)
    done = cli("calendar", "update", "--file", "new.csv")
    assert "2021-07-22  added    海の日" in done.stdout
    assert "Edition 2 is new" in done.stderr
    assert "2021-10-11" not in cli("holidays", 2021).stdout
    assert "2021-10-11" in cli("holidays", 2021, "--edition", 1).stdout
    cli("calendar", "use", 1)
    listed = json.loads(cli("calendar", "list", "--format", "json").stdout)
    assert [(e["last_year"], e["source"], e["current"]) for e in listed] == [
        (2021, "list.csv", True),
        (2027, "new.csv", False),
    ]
    assert (
        "for a download"
        in cli("calendar", "update", "--file", "new.csv", "--timeout", 3, code=2).stderr
    )
