import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import kisetsu
from tests.support import agreement, census, data

# The Census program saves no B4, B9 or C9, and only the replaced values of D9.
WHOLE_TABLES = (
    "b1 b2 b3 b5 b6 b7 b8 b10 b11 b13 b17 b20 c1 c2 c4 c5 c6 c7 c10 c11 c13 c17 c20 "
    "d1 d2 d4 d5 d6 d7 d8 d10 d11 d12 d13"
)


def x11_pair(run_census, series, transform, seasonalma="msr", sigmalim=(1.5, 2.5)):
    options = {"seasonalma": seasonalma, "sigmalim": sigmalim}
    ours = kisetsu.adjust(series, preset="x11", transform=transform, options=options)
    theirs = run_census(
        series,
        f"x11{{mode={'mult' if transform == 'log' else 'add'} seasonalma={seasonalma} "
        f"sigmalim=({sigmalim[0]} {sigmalim[1]}) save=(d10 d11 d12 d13)}}",
    )
    return ours, theirs


@pytest.mark.parametrize("start", ["2001-05", "2001Q3"])
@pytest.mark.parametrize(("transform", "mode"), [("log", "mult"), ("none", "add")])
def test_every_table_equals_the_census_programs(run_census, start, transform, mode):
    series = data.synthetic(130, start)
    names = WHOLE_TABLES.split()
    saved = "\n".join(names[1:])
    output = run_census(series, f"x11{{mode={mode} save=({saved} d9)}}")
    ours = kisetsu.adjust(series, arima="none", transform=transform, options={"save": "all"})
    tables = ours.to_frame()
    assert_allclose(tables["b1"], series)
    for name in names[1:]:
        assert_allclose(tables[name].dropna(), output.table(name), atol=1e-10, err_msg=name)
    replaced = output.table("d9") > -999
    assert replaced.any()
    assert_allclose(tables["d9"][replaced], output.table("d9")[replaced], atol=1e-10)


def test_drawn_lengths_starts_filters_and_limits(run_census):
    random, seen = np.random.default_rng(1), set()
    for seed in range(300):
        period = int(random.choice([12, 4]))
        length = int(random.integers(3 * period, random.choice([7, 13, 30]) * period))
        start = f"1990{'-' if period == 12 else 'Q'}{random.integers(1, period + 1)}"
        noise, drift = random.choice([0.001, 0.01, 0.08]), random.choice([0, 0.05, 0.3])
        ours, theirs = x11_pair(
            run_census,
            data.synthetic(length, start, seed, noise, drift),
            str(random.choice(["log", "none"])),
            str(random.choice(["msr", "msr", "x11default", "s3x3", "s3x5", "s3x9"])),
            [(1.5, 2.5), (1.5, 3), (0.5, 1.2), (2.2, 9)][random.integers(4)],
        )
        assert agreement.largest_gap(ours, theirs) < 1e-9, ours.spec
        found = ours.diagnostics
        assert found["ic_ratio"] == pytest.approx(theirs.number("f2.ic"), abs=0.0051)
        assert found["msr"] == pytest.approx(theirs.number("f2.is"), abs=0.0051)
        seen |= {found["henderson_terms"], (ours.spec.options.seasonalma, found["seasonal_filter"])}
    assert {
        5,
        7,
        9,
        13,
        23,
        *(("msr", kind) for kind in ("s3x3", "s3x5", "s3x9", "stable")),
    } <= seen


@pytest.mark.parametrize("transform", ["log", "none"])
def test_every_real_series(shared, run_census, transform):
    usable = [s for s in data.real_series() if transform == "none" or s.min() > 0]
    assert len(usable) > 600
    for series in usable:
        ours, theirs = x11_pair(run_census, series, transform, "x11default")
        assert agreement.largest_gap(ours, theirs) < 1e-9, series.name


def test_a_trend_below_zero_is_repaired_as_in_x12(run_census):
    series = data.synthetic(96)
    series.iloc[[40, 41, 93]] *= 400
    ours, theirs = x11_pair(run_census, series, "log")
    assert "trend estimate fell below zero" in ours.warnings[0]
    assert agreement.largest_gap(ours, theirs) < 1e-9


@pytest.mark.parametrize(("transform", "neutral"), [("log", 1), ("none", 0)])
@pytest.mark.parametrize("level", [100, 0.1])
def test_a_constant_series_is_its_own_adjustment(transform, neutral, level):
    series = pd.Series(level, pd.period_range("2010-01", periods=96, freq="M"))
    result = kisetsu.adjust(series, preset="x11", transform=transform)
    assert_allclose(result.adjusted, level)
    assert_allclose(result.seasonal, neutral, atol=1e-12)


def test_a_known_pattern_is_recovered_from_two_hundred_years():
    index = pd.period_range("1900-01", periods=2400, freq="M")
    pattern = 5 * np.sin(2 * np.pi * index.month.to_numpy() / 12)
    series = pd.Series(100 + 0.01 * np.arange(2400) + pattern, index)
    result = kisetsu.adjust(series, preset="x11", transform="none")
    assert_allclose(result.seasonal[120:-120], pattern[120:-120], atol=1e-4)
    assert census.span_of(result.adjusted) == "1900-01:2099-12"
