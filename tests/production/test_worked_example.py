"""From METI's workbook to a published table, as in the manual."""

import pandas as pd
import pytest

from kisetsu.production import Project
from tests.support.projects import frame_of, project_in, released


def total_production(shared, folder, **settings):
    workbook = shared / "agency-files" / "meti_b2020_gom1j_vintage2026-03.xlsx"
    project = Project.init(folder, workbook, "meti", series=["鉱工業"], sheet="生産", **settings)
    assert project.revise(2025, dry_run=True).rows[0].new_outliers.startswith("LS2020.Apr=")
    project.accept("鉱工業", "LS2020.Apr", "The first state of emergency")
    project.revise(2025)
    return released(project, series="1000000000")


def column(shared, folder):
    frame = pd.read_csv(shared / folder / "iip2020_production.csv", index_col=0)
    return frame["p1000000000"][:"2026-01"].to_numpy()


def test_total_production_is_close_to_the_published_index(shared, tmp_path):
    ours, published = total_production(shared, tmp_path / "a"), column(shared, "published")
    gap = (ours["adjusted"] - published).abs()
    assert (gap.mean(), gap.max()) == pytest.approx((0.69, 3.2), abs=0.005)
    assert list(ours.index[ours["provisional"]].astype(str)) == ["2026-01"]

    on_revised_data = column(shared, "series") / ours["seasonal"] / ours["calendar"]
    assert gap["2025-01":].mean() == pytest.approx(1.16, abs=0.005)
    assert (on_revised_data - published)["2025-01":].abs().mean() == pytest.approx(0.23, abs=0.005)

    regressors = ["td2", "leap-year-prior", "jp-holiday"]
    ours = total_production(shared, tmp_path / "b", regressors=regressors)
    gap = (ours["adjusted"] - published).abs()
    assert gap.mean() == pytest.approx(0.62, abs=0.005)
    assert max(gap["2020-02"], gap["2024-02"]) < 0.45


def test_a_revision_tells_how_the_file_was_read_and_warns_of_preliminary_data(tmp_path, cli):
    project = project_in(tmp_path, frame_of()[:"2018-12"])
    file = tmp_path / "data.csv"
    marked = file.read_text(encoding="utf-8").replace("2018-12", "p 2018-12")
    file.write_text(f"Synthetic indices\n{marked}", encoding="utf-8")
    assert not project.revise(2017).warnings
    revision = project.revise(2018)
    assert revision.warnings == ("2018-12 gets final factors from data marked as preliminary",)
    assert revision.notes[0] == "left out as titles or notes: line 1"
    assert "data.csv: left out as titles" in cli("project", "release", project.folder).stderr
