"""The presets against the Census program, and the household paper's figures."""

import numpy as np
import pytest

import kisetsu
from tests.support import agreement, data

HOUSEHOLD_SPAN = "2000-01:2008-09"


@pytest.mark.parametrize("preset", ["meti", "tokyo", "household"])
@pytest.mark.parametrize("start", ["2005-01", "2003-08", "1990Q2"])
def test_presets_on_synthetic_series(census_folder, preset, start):
    series = data.synthetic(120, start, seed=4, drift=0.3)
    comparison = agreement.compare(series, preset, census_folder)
    assert comparison.gap < 1e-5
    assert comparison.cause == ""


def test_metis_spec_on_every_real_series(shared, census_folder):
    recent = (series.loc[:"2025-12"][-96:] for series in data.real_series())
    results = [agreement.compare(s, "meti", census_folder) for s in recent if s.min() > 0]
    gaps = np.array([result.gap for result in results if result.gap is not None])
    assert len(gaps) > 600
    assert np.mean(gaps <= 1e-4) >= 0.95
    assert np.mean(gaps <= 1e-3) >= 0.99
    assert {result.cause for result in results} <= {"", agreement.STOPPED_SHORT, "Census fails"}


def core_consumption(month_end, arima="(0 1 1)(0 1 1)", outliers="none"):
    series = data.read_real("printed-tables/household_core_consumption.csv")["real"]
    return kisetsu.adjust(
        series,
        span=HOUSEHOLD_SPAN,
        transform="log",
        arima=arima,
        outliers=outliers,
        regressors=["td7", "leap-year", month_end],
    )


@pytest.mark.parametrize(
    ("month_end", "arima", "aic"),
    [
        ("month-end:2000:1.2", "(0 1 1)(0 1 1)", 1784.81),
        ("month-end:2000:1.0", "(0 1 1)(0 1 1)", 1785.05),
        ("month-end:2000:0.8", "(0 1 1)(0 1 1)", 1785.53),
        ("month-end", "(0 1 1)(0 1 1)", 1786.95),
        ("month-end:2000:1.3", "(2 1 1)(1 1 0)", 1778.59),
    ],
)
def test_household_table_1(shared, month_end, arima, aic):
    assert round(core_consumption(month_end, arima).model.aic, 2) == aic


def test_the_household_series_has_no_outlier(shared):
    result = core_consumption("month-end:2000:1.3", outliers="ao,ls")
    found = result.diagnostics
    assert result.model.outliers == ()
    assert (round(found["critical_t"], 2), found["next_outlier"]) == (3.82, "AO2000.Dec")
    assert round(abs(found["next_outlier_t"]), 2) == 3.03


def test_household_table_8_education(shared):
    result = kisetsu.adjust(
        data.read_real("series/kakei.csv")["k103"],
        preset="household",
        span=HOUSEHOLD_SPAN,
        arima="(0 1 2)(1 1 1)",
        regressors=["td7", "month-end:2001:1.3"],
    )
    assert result.model.outliers == ("LS2001.Apr", "AO2007.Apr")


def test_the_papers_eight_best_of_242_regressor_sets(shared):
    series = data.read_real("printed-tables/household_core_consumption.csv")["real"]
    plain = [[], ["td2"], ["td3"], ["td7"]]
    days = [*plain, *([*s, "jp-holiday"] for s in plain), *([f"td{n}-holiday"] for n in (2, 3, 7))]
    curves = [[f"month-end:{y}:{k}"] for y in (2000, 2002, 2004) for k in (0.8, 1.0, 1.2)]
    sets = [
        a + b + c for a in ([], ["leap-year"]) for b in days for c in [[], ["month-end"], *curves]
    ]
    settings = {"span": HOUSEHOLD_SPAN, "arima": "(0 1 1)(0 1 1)", "outliers": "none"}
    ranked = sorted(
        sets,
        key=lambda s: (
            kisetsu.adjust(series, preset="household", regressors=s, **settings).model.aic
        ),
    )
    assert len(sets) == 242
    best = [("td7", 1.2), ("td7", 1.0), ("td7 jp-holiday", 1.2), ("td7 jp-holiday", 1.0)]
    best += [("td7", 0.8), ("td7 jp-holiday", 0.8), ("td3", 1.2), ("td3", 1.0)]
    assert ranked[:8] == [["leap-year", *d.split(), f"month-end:2000:{k}"] for d, k in best]
