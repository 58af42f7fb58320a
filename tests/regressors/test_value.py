import csv
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from kisetsu import Calendar, InputError
from kisetsu.regressors import Named, build
from tests.support import census, data

NAMES = ["jp-holiday", "td3", "month-end:2001:1.3"]


@given(st.sampled_from("MQ"), st.integers(0, 60), st.integers(12, 60), st.integers(0, 60))
def test_centring_on_any_window(unit, window_start, window_length, span_start):
    index = pd.period_range("2000-01", periods=150, freq=unit)
    raw = build(NAMES, f"{index[0]}:{index[-1]}", center="none").to_frame()
    window, part = raw[window_start : window_start + window_length], raw[span_start:]
    spans = census.span_of(part), census.span_of(window)
    by_season = window.groupby(window.index.month).mean().loc[part.index.month].to_numpy()
    assert_allclose(build(NAMES, *spans, "season").values, part - by_season, atol=1e-12)
    assert_allclose(build(NAMES, *spans, "mean").values, part - window.mean(), atol=1e-12)


def test_regressors_know_themselves_and_keep_their_centring_when_extended():
    built = build([*NAMES, "LS2012.Apr"], "2010-01:2017-12")
    assert [(c.effect, c.center, c.window and str(c.window)) for c in built.columns] == [
        ("holiday", "season", "2010-01:2017-12"),
        ("trading-day", "none", None),
        ("trading-day", "none", None),
        ("holiday", "none", None),
        ("level-shift", "none", None),
    ]
    direct = build([*NAMES, "LS2012.Apr"], "2008-03:2020-12", window="2010-01:2017-12")
    extended = pickle.loads(pickle.dumps(built)).over("2008-03:2020-12")
    assert_array_equal(extended.values, direct.values)
    assert not extended.values.flags.writeable


def test_a_changed_calendar_reaches_the_regressors():
    obon = Calendar(add=[{"name": "お盆", "date": "08-13", "through": "08-15"}])
    built = build("jp-holiday", "2025-08:2025-08", center="none", calendar=obon)
    assert built.values.item() == 4
    assert built.over("2026-08:2026-08").values.item() == 3  # the 15th is a Saturday


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"window": "2010-01:2010-11"}, "lacks some months"),
        ({"window": "2010Q1:2012Q4"}, "is in quarters"),
        ({"window": "1940-01:2010-12"}, "not 1940"),
        ({"center": "median"}, "center: .*'median'"),
    ],
)
def test_a_bad_centring_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        build("jp-holiday", "2010-01:2012-12", **settings)


def test_prior_factors_cannot_be_centred():
    with pytest.raises(InputError, match="cannot be centred"):
        Named(name="leap-year-prior", center="mean")


def test_a_window_that_centres_nothing_is_pointed_out(caplog):
    build("td2", "2010-01:2012-12", window="2010-01:2010-12")
    assert "window has no effect" in caplog.text


def test_every_format_holds_the_exact_values():
    built = build(NAMES, "1990-11:1997-02")
    as_csv = pd.DataFrame(csv.DictReader(io.StringIO(built.to_text("csv"))))
    for frame in (as_csv, pd.DataFrame(json.loads(built.to_text("json")))):
        assert list(frame) == ["period", *built.names]
        assert frame["period"][0] == "1990-11"
        assert_array_equal(frame.iloc[:, 1:].map(float), built.values)
    assert_array_equal(np.loadtxt(io.StringIO(built.to_text("dat"))), built.values)
    dated = np.loadtxt(io.StringIO(built.to_text("datevalue")))
    assert dated[[0, 2], :2].tolist() == [[1990, 11], [1991, 1]]
    assert_array_equal(dated[:, 2:], built.values)


@pytest.mark.parametrize("start", ["1994-04", "1994Q2"])
@pytest.mark.parametrize("format", ["dat", "datevalue"])
@pytest.mark.parametrize(
    "names", [["jp-holiday"], ["td7-holiday", "leap-year", "month-end:2001:1.3"]]
)
def test_the_census_program_reads_our_files(run_census, start, format, names):
    series = data.synthetic(80, start)
    built = build(names, census.span_of(series, after=12), center="mean")
    how = f"start={census.date(series.index[0])}" if format == "dat" else 'format="datevalue"'
    columns = " ".join(f"u{i}" for i in range(len(built.names)))
    output = run_census(
        series,
        f'regression{{user=({columns}) file="{{user}}" {how} save=rmx}}\n'
        f"arima{{model={census.AIRLINE}}} forecast{{maxlead=12}}",
        files={"user": built.to_text(format)},
    )
    read = [output.table("rmx", column + 1) for column in range(len(built.names))]
    assert_allclose(np.transpose(read), built.values, rtol=1e-13)


@pytest.mark.parametrize("start", ["1994-04", "1994Q2"])
@pytest.mark.parametrize(
    ("theirs", "ours"),
    [("tdnolpyear lpyear", ["td7", "leap-year"]), ("td1nolpyear", ["td2"])],
)
def test_built_in_regressors_equal_the_census_programs(run_census, start, theirs, ours):
    series = data.synthetic(80, start)
    built = build(ours, census.span_of(series))
    specs = f"regression{{variables=({theirs}) save=rmx}} arima{{model={census.AIRLINE}}}"
    output = run_census(series, specs)
    read = [output.table("rmx", column + 1)[:80] for column in range(len(built.names))]
    assert_array_equal(np.transpose(read), built.values)
