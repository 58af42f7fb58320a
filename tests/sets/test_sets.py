import hashlib
import json

import pytest
from numpy.testing import assert_array_equal

import kisetsu
from kisetsu import Calendar, InputError, NotFoundError, SeriesError, sets
from kisetsu.calendars import calendar, law
from tests.support import data
from tests.support.lists import official_list, store_list, store_old_2021

NAMES, SPAN, WINDOW = ["td2", "jp-holiday"], "2018-01:2026-12", "2018-01:2025-12"
SERIES = data.synthetic(96, "2018-01")


def test_versions_count_from_one_and_equal_content_makes_none():
    spans = [SPAN, SPAN, "2018-01:2027-12", SPAN]
    assert [sets.publish("iip", NAMES, span, WINDOW).info.version for span in spans] == [1, 1, 2, 3]
    assert sets.publish("iip", ["td1nolpyear", "jap-hol"], SPAN, WINDOW).reference == "iip@3"
    assert sets.publish("other", NAMES, SPAN, WINDOW, note="年間補正").reference == "other@1"
    assert [info[:2] for info in sets.versions()] == [
        ("iip", 1),
        ("iip", 2),
        ("iip", 3),
        ("other", 1),
    ]
    assert sets.versions("other") == [sets.get("other").info]
    assert sets.get("iip").reference == "iip@3"


def test_a_version_holds_the_values_their_definition_and_their_hash():
    built = kisetsu.regressors.build(NAMES, SPAN, WINDOW)
    published = sets.publish("iip", NAMES, SPAN, WINDOW)
    assert published.regressors.to_frame().equals(built.to_frame())
    assert published.regressors.columns == built.columns
    assert published.info.calendar_fingerprint == Calendar().fingerprint
    content = {key: published._document[key] for key in ("columns", "span", "values")}
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    assert published.info.content_hash == hashlib.sha256(text.encode()).hexdigest()


def test_stored_values_outlive_a_change_in_the_holidays_package(monkeypatch):
    before = sets.publish("iip", NAMES, SPAN, WINDOW).regressors.values
    repealed = {day: h for day, h in law.named_days().items() if str(day) != "2026-11-03"}
    monkeypatch.setattr(law, "named_days", lambda: repealed)
    calendar._resolve.cache_clear()
    try:
        assert_array_equal(sets.get("iip@1").regressors.values, before)
        assert sets.check() == [("iip", 1, ("2026-11",), "2026-11-03 文化の日 removed")]
    finally:
        calendar._resolve.cache_clear()


def test_adjusting_with_a_set_records_it():
    published = sets.publish("iip", NAMES, SPAN, WINDOW)
    result = kisetsu.adjust(SERIES, preset="meti", regressors="set:iip")
    assert result.to_frame().equals(kisetsu.adjust(SERIES, preset="meti").to_frame())
    origins = {(term.source, term.source_hash) for term in result.spec.regressors}
    assert origins == {("set:iip@1", published.info.content_hash)}
    assert "jp-holiday of set:iip@1" in result.summary()


def test_a_set_too_short_for_the_forecasts_names_the_missing_months():
    sets.publish("iip", NAMES, SPAN, WINDOW)
    with pytest.raises(SeriesError, match=r"set:iip@1 .* lacks 2027-01:2028-01"):
        kisetsu.adjust(SERIES, preset="tokyo", regressors="set:iip@1")


def test_a_difference_is_traced_to_its_holiday(tmp_path):
    definition = ("iip", ["jp-holiday", "td2", "month-end"], "2020-01:2022-12", "2020-01:2021-12")
    store_old_2021(tmp_path)
    sets.publish(*definition)
    sets.publish("plain", "td7", SPAN)
    assert sets.check() == []
    store_list(tmp_path, official_list())
    (stale,) = sets.check()
    assert stale.periods == tuple(f"{y}-{m}" for y in (2020, 2021, 2022) for m in ("07", "10"))

    sets.publish(*definition)
    assert sets.check() == []
    changes = {change.period: change[1:] for change in sets.diff("iip@1", "iip@2")}
    assert tuple(changes) == stale.periods
    assert changes["2021-10"] == ("jp-holiday", 0.5, 0, "2021-10-11 スポーツの日 removed")
    assert changes["2022-10"] == ("jp-holiday", 0.5, 1, "centring: 2021-10-11 スポーツの日 removed")
    assert changes["2021-07"][3].count("2021-07-") == 3
    assert sets.diff("iip") == sets.diff("iip@1", "iip@2")


def test_a_closed_month_end_explains_two_months():
    sets.publish("pay", "month-end", "2026-01:2026-12")
    closed = Calendar(add=[{"name": "架空の日", "date": "2026-06-30", "kind": "one-off"}])
    sets.publish("pay", "month-end", "2026-01:2026-12", calendar=closed)
    causes = [(change.period, change.cause) for change in sets.diff("pay")]
    assert causes == [(month, "2026-06-30 架空の日 added") for month in ("2026-06", "2026-07")]
    assert sets.check() == []  # the set's own days stay with it


def test_other_causes_of_a_difference():
    sets.publish("iip", ["jp-holiday", "td2"], "2020-01:2021-12")
    sets.publish("iip", ["jp-holiday", "td3"], "2021-01:2022-12")
    assert {change.cause for change in sets.diff("iip")} == {
        "column added",
        "column removed",
        "period added",
        "period removed",
        "window 2020-01:2021-12 became 2021-01:2022-12",
    }


@pytest.mark.parametrize(
    ("reference", "error", "message"),
    [
        ("iip@2", NotFoundError, "versions 1 to 1"),
        ("ipp", NotFoundError, "Did you mean 'iip'"),
        ("iip@0", InputError, "counting from 1"),
        ("iip@1 OR 1=1", InputError, "not a version"),
        ("..", InputError, "cannot name a set"),
        ("a\nb", InputError, "cannot name a set"),
        ("a" * 101, InputError, "at most 100"),
    ],
)
def test_a_bad_reference_is_refused(reference, error, message):
    sets.publish("iip", NAMES, SPAN)
    with pytest.raises(error, match=message):
        sets.get(reference)


def test_the_commands(cli, tmp_path):
    definition = [*NAMES, "--span", SPAN, "--window", WINDOW]
    store_old_2021(tmp_path)
    assert cli("sets", "publish", "iip", *definition).stdout == "iip@1\n"
    assert "no new one" in cli("sets", "publish", "iip", *definition).stderr
    for format in ("csv", "dat", "json"):
        exported = cli("sets", "export", "iip@1", "--format", format).stdout
        assert exported == cli("regressors", *definition, "--format", format).stdout
    cli("calendar", "use", "rules")
    assert "2021-10-11" in cli("sets", "check", code=1).stdout
    assert cli("sets", "publish", "iip", *definition).stdout == "iip@2\n"
    cli("sets", "check")
    assert "2021-10-11 スポーツの日 removed" in cli("sets", "diff", "iip@1", "iip@2").stdout
    assert cli("sets", "list", "--format", "csv").stdout.count("td2 jp-holiday") == 2

    SERIES.to_csv(tmp_path / "in.csv")
    printed = cli("adjust", "in.csv", "--preset", "meti", "-r", "set:iip@1", "--format", "json")
    assert json.loads(printed.stdout)["series"][0]["spec"]["regressors"][0]["source"] == "set:iip@1"
