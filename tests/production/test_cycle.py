"""The agencies' annual cycles, beside the same cycles done with the Census program."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import kisetsu
from kisetsu.regressors import Named, build
from tests.support import census, data
from tests.support.projects import edit, frame_of, project_in, released

FACTORS = ["seasonal", "calendar"]


def census_factors(run_census, series, preset, held):
    """D16 over the window and the provisional periods, and the outliers in the model."""
    job = census.preset_job(series, preset, outliers=held)
    specs = job.specs.replace("x11{", "x11{appendfcst=yes ").replace("d18)", "d16 d18)")
    output = run_census(series, specs, files=job.files)
    seasonal, calendar = output.table("d10"), output.table("d18")[: len(series)]
    count = {"meti": 14, "tokyo": 25, "household": 12}[preset]
    ahead = census.span_of(series, -len(series), count)
    if preset == "tokyo":
        return output.table("d16"), output.outliers
    if preset == "meti":
        seasonal = np.r_[
            seasonal[: len(series)], np.resize(seasonal[len(series) - 12 : len(series)], 14)
        ]
        names, theirs = ["td2", "jp-holiday"], ["Weekday", "user0"]
    else:
        names = ["td7", "leap-year", Named(name="jp-holiday", center="mean"), "month-end:2001:1.3"]
        theirs = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Leap Year", "user0", "user1"]
    sizes = [output.regressor(name)[0] for name in theirs]
    future = np.exp(build(names, ahead, census.span_of(series)).values @ sizes)
    return seasonal * np.r_[calendar, future], output.outliers


def check_three_revisions(tmp_path, run_census, series, preset, years):
    project = project_in(tmp_path, series.to_frame(), preset)
    expected, held, before = pd.Series(dtype=float), None, None
    for year in years:
        assert project.revise(year).is_new
        window = (
            series[: f"{year}-12"] if preset == "household" else series[f"{year - 7}" : f"{year}"]
        )
        factors, found = census_factors(run_census, window, preset, held)
        index = pd.period_range(window.index[0], periods=len(factors), freq="M").astype(str)
        first = "" if before is None else f"{year - 2 if preset == 'household' else year}-01"
        new = pd.Series(factors, index)
        expected = pd.concat([expected[expected.index.astype(str) < first], new[index >= first]])
        if preset == "household" and held is None:
            held = sorted(found)

        now = released(project, min(index[-1], str(series.index[-1])), series.name)
        assert_allclose(now["seasonal"] * now["calendar"], expected[now.index], rtol=1e-4)
        assert_allclose(
            now["adjusted"], now["original"] / expected[now.index], rtol=1e-4, atol=0.05
        )
        assert now["provisional"].tolist() == [period > f"{year}-12" for period in now.index]
        if before is not None:
            pd.testing.assert_frame_equal(
                now[now.index < first], before[before.index < first], check_exact=True
            )
            assert (now.loc[first, FACTORS] != before.loc[first, FACTORS]).any()
        before = now
    assert all(verdict.holds for verdict in project.verify())


@pytest.mark.parametrize("preset", ["meti", "tokyo", "household"])
def test_three_revisions_freeze_the_past_and_match_the_census_program(tmp_path, run_census, preset):
    series = frame_of()["cars"]
    series.iloc[40] *= 1.3
    check_three_revisions(tmp_path, run_census, series, preset, (2016, 2017, 2018))


@pytest.mark.parametrize(
    ("preset", "name"), [("meti", "k011"), ("tokyo", "k012"), ("household", "k103")]
)
def test_the_same_on_real_data(shared, tmp_path, run_census, preset, name):
    series = data.read_real("series/kakei.csv")[name]
    check_three_revisions(tmp_path, run_census, series, preset, (2008, 2009, 2010))


@pytest.mark.parametrize("preset", ["meti", "tokyo", "household", "x11"])
def test_the_first_revision_is_adjust_with_the_preset(tmp_path, preset):
    frame, project = frame_of(), project_in(tmp_path, preset=preset)
    vintage = project.revise(2015).vintage
    result = kisetsu.adjust(frame["food"], preset=preset, span="2008-01:2015-12")
    again = kisetsu.adjust(frame["food"], spec=vintage.spec("food"))
    for name in FACTORS:
        assert released(project, "2015-12", "food")[name].tolist() == getattr(result, name).tolist()
        assert_allclose(getattr(again, name), getattr(result, name), rtol=1e-9)


def test_x12s_td_is_carried_forward_as_the_census_program_forecasts_it(tmp_path, run_census):
    project = project_in(tmp_path, regressors=["td", "easter[8]"])
    project.revise(2015)
    output = run_census(
        frame_of()["cars"][:96],
        f"transform{{function=log}} arima{{model=(1 1 0)(0 1 1)}} {census.CONVERGED}\n"
        "regression{variables=(td easter[8])} forecast{maxlead=14} x11{appendfcst=yes save=d18}",
    )
    assert_allclose(
        released(project, "2017-02", "cars")["calendar"], output.table("d18"), rtol=1e-6
    )


def test_quarterly_additive_series_and_other_engines(tmp_path):
    frame = frame_of(length=46, start="2008Q1") - 100
    project = project_in(tmp_path, frame, more='[series.food]\nengine = "stl"\n')
    edit(project, 'preset = "meti"', 'preset = "meti"\ntransform = "none"')
    project.revise(2017)
    for name, engine in (("cars", "x12"), ("food", "stl")):
        result = kisetsu.adjust(
            frame[name], preset="meti", transform="none", engine=engine, span="2010Q1:2017Q4"
        )
        found = released(project, "2019Q1", name)
        assert found["seasonal"].tolist() == [
            *result.seasonal,
            *result.seasonal[-4:],
            result.seasonal.iloc[-4],
        ]
        assert_allclose(
            found["adjusted"],
            found["original"] - found["seasonal"] - found["calendar"],
            atol=0.0501,
        )
    with pytest.raises(kisetsu.InputError, match="the factors end in 2019Q1, before 2019Q2"):
        project.release()


def test_a_year_left_out_is_made_final_and_a_base_revision_sets_all(tmp_path):
    frame, project = frame_of(), project_in(tmp_path)
    project.revise(2015)
    assert project.revise(2018).rows[0].revised == "2016-01:2018-12"
    with pytest.raises(kisetsu.InputError, match="2018 has been revised, so 2016 is frozen"):
        project.revise(2016)
    assert project.revise(2018, base=True).rows[0].revised == "2011-01:2018-12"
    result = kisetsu.adjust(frame["cars"], preset="meti", span="2011-01:2018-12")
    assert released(project, "2018-12", "cars")["seasonal"].tolist() == result.seasonal.tolist()
    assert [(each.year, each.kind) for each in project.log()] == [
        (2015, "base"),
        (2018, "annual"),
        (2018, "base"),
    ]


def test_concurrent_adjustment_estimates_only_the_periods_after_the_final_ones(tmp_path):
    frame, project = frame_of(), project_in(tmp_path, concurrent=True)
    project.revise(2016)
    final, found = released(project, "2016-12", "cars"), released(project, "2018-07", "cars")
    pd.testing.assert_frame_equal(found[:96], final, check_exact=True)
    result = kisetsu.adjust(
        frame["cars"], preset="meti", span="2009-01:2018-07", window="2009-01:2016-12"
    )
    assert_allclose(found["seasonal"][96:], result.seasonal[96:], rtol=1e-9)
    assert_allclose(found["trend"][96:], result.trend[96:], atol=0.0501)
    assert found["provisional"][96:].all()


def test_outliers_are_listed_and_enter_the_model_only_when_accepted(tmp_path, run_census):
    frame = frame_of()
    frame.iloc[100:, 0] *= 0.7
    project = project_in(tmp_path, frame)
    project.revise(2015)
    row = project.revise(2016).rows[0]
    window = frame["cars"]["2009":"2016"]
    job = census.preset_job(window, "meti")
    output = run_census(window, job.specs + "outlier{}", files=job.files)
    listed = dict(pair.split("=") for pair in row.new_outliers.split())
    assert (set(listed), row.outliers) == (output.outliers, "")
    assert float(listed["LS2016.May"]) == pytest.approx(output.regressor("LS2016.May")[2], abs=0.1)

    with pytest.raises(kisetsu.InputError, match="reason"):
        project.accept("cars", "LS2016.5", " ")
    project.accept("cars", "ls2016.5", 'A plant closed: "工場閉鎖"')
    assert "# a moving window" in (project.folder / "project.toml").read_text(encoding="utf-8")
    revision = project.revise(2016)
    assert (revision.rows[0].outliers, revision.rows[0].revised) == (
        "LS2016.May",
        "2016-01:2016-12",
    )
    assert "LS2016.May" not in revision.rows[0].new_outliers
    assert "'cars' gains LS2016.May: A plant closed: \"工場閉鎖\"" in project.diff().changes
    result = kisetsu.adjust(window, preset="meti", regressors=["td2", "jp-holiday", "LS2016.May"])
    assert (
        released(project, "2016-12", "cars")["seasonal"][-12:].tolist()
        == result.seasonal[-12:].tolist()
    )


def test_nearly_significant_outliers_are_the_census_programs_almost_outliers(tmp_path, run_census):
    frame = frame_of()[["cars"]][:96]
    job = census.preset_job(frame["cars"], "meti")
    output = run_census(frame["cars"], job.specs + "outlier{critical=9 save=fts}", files=job.files)
    t_values = np.abs([output.table("fts", 1), output.table("fts", 2)])
    critical = t_values.max() + 0.05
    project = project_in(tmp_path, frame)
    edit(
        project,
        'preset = "meti"',
        f'preset = "meti"\noutliers = "ao,ls"\noptions.critical = {critical}',
    )
    (row,) = project.revise(2015).rows
    near = sorted(abs(float(pair.split("=")[1])) for pair in row.near_outliers.split())
    strongest = t_values.max(axis=0)
    assert near == pytest.approx(sorted(strongest[strongest > critical - 0.5]), abs=0.02)
    assert row.new_outliers == row.outliers == ""


def test_held_outliers_change_only_at_a_review(tmp_path):
    frame = frame_of()
    frame.iloc[[40, 100], 0] *= 1.4
    project = project_in(tmp_path, frame, "household")
    assert project.revise(2015).rows[0].outliers == "AO2011.May"
    held = project.revise(2016).rows[0]
    assert (held.outliers, held.new_outliers[:11]) == ("AO2011.May", "AO2016.May=")
    assert project.revise(2016, review=True).rows[0].outliers == "AO2011.May AO2016.May"
    assert project.revise(2017).rows[0].outliers == "AO2011.May AO2016.May"
    assert all(verdict.holds for verdict in project.verify())
