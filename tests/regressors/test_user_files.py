import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from kisetsu import InputError
from kisetsu.regressors import build, from_pandas, read_file


@pytest.mark.parametrize("span", ["2010-03:2013-12", "2010Q2:2013Q4"])
@pytest.mark.parametrize("format", ["csv", "datevalue", "dat"])
def test_our_own_files_read_back(tmp_path, span, format):
    built = build(["jp-holiday", "td3", "month-end:2010:1.3"], span)
    path = tmp_path / f"休日 1.{format}"
    built.save(path)
    layout = f":{span.split(':')[0]}:4" if format == "dat" else ""
    again = build(f"file:{path}:holiday{layout}", span)
    assert_array_equal(again.values, built.values)
    assert {column.effect for column in again.columns} == {"holiday"}


def test_a_year_a_line_is_one_regressor(tmp_path):
    lines = ["\t".join(str(12 * year + month) for month in range(12)) for year in range(2)]
    (tmp_path / "holi.dat").write_text("\r\n".join(lines), encoding="ascii")
    built = build(read_file(tmp_path / "holi.dat", "holiday", start="2004-01"), "2004-12:2005-02")
    assert (built.names, built.values.ravel().tolist()) == (("holi",), [11, 12, 13])


def test_names_are_kept_as_they_are_and_values_can_be_centred():
    frame = pd.DataFrame({"AO2020.Jan": [1, 3.0], " 気温 (℃)": [5, 9.0]}, ["2020-01", "2020-02"])
    built = build(from_pandas(frame, "other"), "2020-01:2020-02", center="mean")
    assert built.names == tuple(frame)
    assert built.columns[0].outlier is None
    assert built.values.tolist() == [[-1, -2], [1, 2]]


def test_a_regressor_that_is_too_short_names_what_it_lacks():
    series = pd.Series(1.0, pd.period_range("2010-01", "2012-12", freq="M"), name="mine")
    built = build(from_pandas(series, "holiday"), "2010-01:2012-12")
    with pytest.raises(InputError, match=r"'mine' .* lacks 2009-11:2009-12 and 2013-01:2013-12"):
        built.over("2009-11:2013-12")
    with pytest.raises(InputError, match="'mine' is by month"):
        build(built.terms, "2010Q1:2010Q4", center="none")


def test_windows_around_dates_from_a_file(tmp_path):
    path = tmp_path / "sales.txt"
    path.write_text("# synthetic\n2020/12/30\n\n2021-02-10  # winter\n", encoding="utf-8")
    built = build(f"dates:{path}:0:4", "2020-12:2021-02")
    assert built.names == ("sales:0:4",)
    assert_allclose(built.values.ravel(), [0.4, 0.6, 1])


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("1\n2\n", "file:{}", "needs the file's effect type"),
        ("1\n2\n", "file:{}:holidy:2020-01", "Did you mean 'holiday'"),
        ("1\n2\n", "file:{}:holiday", "needs its first period"),
        ("1 2 3\n4 5 6\n", "file:{}:holiday:2020-01", "Say how many regressors"),
        ("1 2 3 4\n4 5 6 7\n", "file:{}:holiday:2020Q1", "Say how many regressors"),
        ("1 2 3\n", "file:{}:holiday:2020-01:2", "do not fill 2 columns"),
        ("1\nx\n", "file:{}:holiday:2020-01", "line 2: 'x' is not a number"),
        ("", "file:{}:holiday:2020-01", "no values"),
        ("1\n0\n", "file:{}:prior:2020-01", "above 0, but .* 2020-02"),
        ("2020 5 1\n2020 5 2\n", "file:{}:td", "2020-05 is repeated"),
        ("2020 5 1\n2020 7 2\n", "file:{}:td", "2020-06 is missing"),
        ("p,a\n2020-01,1\n2020-02,\n2020-03,1\n", "file:{}:td", "'a': .*no value for 2020-02"),
        ("2020-01-32\n", "dates:{}:0:1", "line 1: '2020-01-32' is not a date"),
        ("2020-01-02\n2020-01-02\n", "dates:{}:0:1", "listed 2 times"),
        ("2020-01-02\n", "dates:{}", "first and last day"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, text, name, message):
    (tmp_path / "mine.txt").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        build(name.format(tmp_path / "mine.txt"), "2020-01:2020-02")
