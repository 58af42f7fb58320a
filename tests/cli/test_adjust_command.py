import io
import json

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import kisetsu
from tests.support import data

FRAME = pd.concat(
    [
        data.synthetic(120, "2005-01", 1, name="0101"),
        data.synthetic(70, "2008-02", 2, name="鉱工業, 計"),
        data.synthetic(120, "2005-01", 3, name="=cmd()"),
    ],
    axis=1,
).round(1)
FRAME.iloc[30, 0] *= 2


@pytest.fixture(autouse=True)
def input_file(tmp_path):
    FRAME.to_csv(tmp_path / "in.csv", encoding="cp932")


def test_the_file_holds_pythons_numbers(cli, tmp_path):
    done = cli(*"adjust in.csv --preset meti --span 2006-01:2013-11 --jobs 2 -o out.csv".split())
    written = pd.read_csv(tmp_path / "out.csv", dtype={"series": str})
    expected = kisetsu.adjust_many(FRAME, preset="meti", span="2006-01:2013-11").to_frame()
    assert list(written) == list(expected)
    assert list(written["series"].unique()) == ["0101", "鉱工業, 計", "'=cmd()"]
    assert list(written["period"]) == list(expected["period"].astype(str))
    assert_allclose(written.iloc[:, 2:], expected.iloc[:, 2:], rtol=1e-14)
    assert done.stdout == ""
    assert "'鉱工業, 計': the data cover only 2008-02:2013-11" in done.stderr
    assert "Adjusted 3 of 3 series. Wrote out.csv." in done.stderr


def test_json_holds_the_model_and_a_spec_that_runs_again(cli, tmp_path):
    arguments = ["adjust", "in.csv", "--series", "0101", "--format", "json"]
    flags = ["--preset", "household", "--arima", "(0 1 1)(0 1 1)", "-r", "td2", "--outliers", "ao"]
    (first,) = json.loads(cli(*arguments, *flags, "--option", "maxlead=2").stdout)["series"]
    assert {"name", "spec", "model", "diagnostics", "components"} <= set(first)
    assert first["model"]["outliers"] == ["AO2007.Jul"]
    assert [row["name"] for row in first["model"]["coefficients"]] == [
        "td2",
        "AO2007.Jul",
        "ma1",
        "sma1",
    ]
    assert list(first["model"]["coefficients"][0]) == ["name", "estimate", "se", "t"]
    assert list(first["forecasts"]) == ["2015-01", "2015-02"]

    (tmp_path / "spec.json").write_text(json.dumps(first["spec"]), encoding="utf-8")
    (second,) = json.loads(cli(*arguments, "--spec", "spec.json").stdout)["series"]
    assert (second["model"], second["components"]) == (first["model"], first["components"])


def test_the_table_for_people(cli):
    printed = cli("adjust", "in.csv", "--preset", "x11", "--series", "0101").stdout
    assert printed.startswith("0101: 2005-01:2014-12, 120 months")
    last = printed.split()[-6:]
    expected = kisetsu.adjust(FRAME["0101"], preset="x11").to_frame().iloc[-1]
    assert_allclose([float(word) for word in last], expected, rtol=1e-9)


def test_saved_tables_become_columns(cli):
    done = cli(*"adjust in.csv --preset x11 --option save=c17,b2 --format csv -q".split())
    table = pd.read_csv(io.StringIO(done.stdout))
    assert (table["c17"][30], table["b2"][:12].isna().sum(), done.stderr) == (0, 6, "")


def test_a_failing_series_is_named_and_the_others_are_written(cli, tmp_path):
    FRAME.assign(zero=FRAME["0101"] * 0, marked="secret").to_csv(tmp_path / "in.csv")
    done = cli("adjust", "in.csv", "--preset", "meti", "-o", "out.csv", code=1)
    assert "in.csv: series 'zero': 2005-01 is 0" in done.stderr
    assert "in.csv: series 'marked': 2005-01 holds 'secret'" in done.stderr
    assert pd.read_csv(tmp_path / "out.csv")["series"].nunique() == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.csv", "absent.csv: cannot be read"),
        ("in.csv --series 101", "in.csv: unknown series '101'. Did you mean '0101'"),
        ("in.csv --span 2010-01:2011-12", "no series could be adjusted"),
        ("in.csv --span 2010-01:2011-12 --series 0101", "in.csv: series '0101': 2010-01:2011-12"),
        ("in.csv --option maxlead", "write KEY=VALUE"),
        ("in.csv --jobs 0", "jobs must be"),
        ("in.csv --preset x11 --outliers ao", "outliers needs a regARIMA model"),
        ("out.csv", "is the input file"),
    ],
)
def test_bad_input_exits_2_and_leaves_the_old_output(cli, tmp_path, arguments, message):
    (tmp_path / "out.csv").write_bytes(b"published")
    assert message in cli("adjust", *arguments.split(), "-o", "out.csv", code=2).stderr
    assert (tmp_path / "out.csv").read_bytes() == b"published"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]


def test_metis_production_indices(shared, cli, tmp_path):
    source = shared / "series/iip2020_production.csv"
    cli("adjust", source, "--preset", "meti", "--span", "2018-01:2025-12", "-o", "adjusted.csv")
    table = pd.read_csv(tmp_path / "adjusted.csv")
    assert len(table) == 150 * 96
    # METI's own figures are spliced from yearly runs with outliers, so they are only close.
    published = data.read_real("published/iip2020_production.csv")["p1000000000"][:96]
    assert (table["adjusted"][:96] / published.to_numpy() - 1).abs().mean() < 0.01
