"""Small synthetic tables, in the layouts of the agencies."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from kisetsu import InputError
from kisetsu.tables.options import Ambiguous
from kisetsu.tables.reading import ReadOptions, read_content
from tests.support.layouts import draw

MONTHS = ",".join(f"{month}月" for month in range(1, 13))
FISCAL_MONTHS = ",".join(f"{month % 12 + 1}月" for month in range(3, 15))


def read(text, **options):
    """Lines are parted by ` / `."""
    return read_content(text.replace(" / ", "\n").encode(), ReadOptions(**options))


def run(first, count=12):
    return ",".join(map(str, range(first, first + count)))


@pytest.mark.parametrize("seeds", [range(n, n + 100) for n in range(0, 300, 100)], ids=str)
def test_a_random_layout_reads_back(seeds):
    for seed in seeds:
        drawn = draw(seed)
        table = read_content(drawn.content)
        assert table.span == drawn.span, seed
        assert drawn.keys in (None, list(table.names)), seed
        assert_array_equal(table.values, drawn.values, err_msg=str(seed))


@pytest.mark.parametrize(
    "text",
    [
        "年,月,a / 2019,11,1 / ,12,2 / ,1,3 / ,2,4",
        "年,月,a / ,11月,1 / ,12月,2 / 令和2年,1月,3 / 2020,2月,4",
        "month,year,a / 2,2020,4 / 1,2020,3 / 12,2019,2 / 11,2019,1",
        "元号,年,月,a / 令和,元,11,1 / ,,12,2 / ,2,1,3 / ,,2,4",
        "年度,月,a / 2019,11,1 / 2019,12,2 / 2019,1,3 / 2019,2,4",
        "月,a / 2019年, / 11月,1 / 12月,2 / 2020年, / 1月,3 / 2月,4",
        "年月,a / 2019/11,1 / 12,2 / 2020/ 1,3 / 2,4",
        "年月,a / 平成29年,9 / 30,9 / 令和元年11月,1 / 12,2 / 2年1月,3 / 2,4 / 前年比,9",
        "p,a / 43770,1 / 43800,2 / 43831,3 / 43862,4",
        "p,a / 01/11/2019,1 / 01/12/2019,2 / 01/01/2020,3 / 01/02/2020,4",
        "p  a / 2019-11  1 / 2019-12  2 / 2020-01  3 / 2020-02  4",
        "sep=; / p;a / 2019-11;1,0 / 2019-12;2 / 2020-01;3 / 2020-02;4",
        ",a,p / 0,1,2019-11 / 1,2,2019-12 / 2,3,2020-01 / 3,4,2020-02",
        "2024/05/16 15:00 / p,a / 2019-11,1 / 2019-12,2 / p,a / 2020-01,3 / 2020-02,4 / 2024/5/1",
        "期,月,a / 2019Q4,2019-11,1 / 2019Q4,2019-12,2 / 2020Q1,2020-01,3 / 2020Q1,2020-02,4",
        ",2019年,,2020年, / 名称,11月,12月,1月,2月 / a,1,2,3,4",
        "series,period,value / a,2019-11,1 / a,2019-12,2 / a,2020-01,3 / a,2020-02,4",
    ],
)
def test_four_months(text):
    table = read(text)
    assert (str(table.span), table.names) == ("2019-11:2020-02", ("a",))
    assert table.values.tolist() == [[1, 2, 3, 4]]


@pytest.mark.parametrize(
    "text",
    [
        ",a / 2019/ 7- 9.,1 / 10-12.,2 / 2020/ 1- 3.,3",
        ",令和元年,令和元年,令和2年 / 項目,７－９．,１０－１２．,１－３． / a,1,2,3",
        "年度,期,a / 2019,Q2,1 / ,Q3,2 / ,Q4,3",
        ",,,01 / ,,,a / 20193,,2019年7 - 9 月,1 / 20194,,2019年10-12月,2 / 20201,,2020年1-3月,3",
    ],
)
def test_three_quarters(text):
    table = read(text)
    assert (str(table.span), table.values[table.find("a")].tolist()) == ("2019Q3:2020Q1", [1, 2, 3])


def test_october_is_told_from_january_by_its_neighbours():
    table = read("p,a / 2019.9,9 / 2019.1,10 / 2019.11,11 / 2019.12,12 / 2020.1,1 / 2020.2,2")
    assert (str(table.span), table.values.tolist()) == ("2019-09:2020-02", [[9, 10, 11, 12, 1, 2]])


def test_rows_with_codes_weights_and_a_preliminary_month():
    table = read(
        "指数（2020＝100） / 品目番号,品目名称,ウエイト,202511,202512,2025年,p 202601"
        " / 0010,鉱工業,10000,1,2,9,3 / 0020,その他,12.5,X,***,9,▲4 / 0030,その他,1,1,1,9,1"
    )
    assert table.names == ("0010", "0020", "0030")
    assert table.weights == {"0010": 10000, "0020": 12.5, "0030": 1}
    assert_array_equal(table.values[:2], [[1, 2, 3], [np.nan, np.nan, -4]])
    assert table.preliminary == {2026 * 12}
    assert "not months: column 6 ('2025年')" in table.notes[0]
    assert table.select(["鉱工業", "0030", "００１０"]).labels == {
        "0010": "鉱工業",
        "0030": "その他",
    }
    with pytest.raises(
        InputError, match="2 series are called 'その他': pick one of '0020', '0030'"
    ):
        table.find("その他")


def test_figures_with_no_period_are_named_in_a_note():
    table = read("名称,接続係数,2020-01,2020-02 / a,1.5,1,2 / b,2.5,3,4")
    assert table.notes == ("left out, as figures with no period: column 2 ('接続係数')",)


def test_a_heading_over_several_columns():
    table = read(
        "表1,,(万人) / ,,就業者,,失業者, / ,,Employed,,Unemployed, / ,,男,女,男,女"
        " / ,,Male,Female,Male,Female / 令和2年,1月,1,2,3,4 / 2020,2月,1,2,3,…"
    )
    assert table.names == ("就業者 男", "就業者 女", "失業者 男", "失業者 女")
    assert table.find("Unemployed Female") == 3


def test_names_that_repeat_are_all_numbered():
    table = read("p,a,b,a / 2020-01,1,2,3")
    assert (table.names, table.values.tolist()) == (("a (1)", "b", "a (2)"), [[1], [2], [3]])
    with pytest.raises(InputError, match="2 series are called 'a'"):
        table.find("a")


def test_categories_and_columns_together():
    rows = [
        f"1,金額,{code},{area},20200{time},,{n},{n + 1}"
        for code, area, n in (("01000", "北海道", 1), ("13000", "東京都", 5))
        for time in ("00101", "00202", "00303", "00000")
    ]
    head = (
        "統計名：,試験 / ,,,,,,010,020 / 表章項目 コード,表章項目,地域 コード,地域,時間軸 コード,"
        "/品目,1.1 米【円】,1.2 パン【円】"
    )
    table = read(" / ".join([head, *rows]))
    assert table.names == ("01000_010", "01000_020", "13000_010", "13000_020")
    assert table.values.tolist() == [[n] * 3 for n in (1, 2, 5, 6)]
    assert (table.find("東京都 1.1 米【円】"), table.units["13000_010"]) == (2, "円")


@pytest.mark.parametrize(
    "lines",
    [
        ["月,2019年,2020年,比", *(f"{m}月,{m},{m + 12},0.5" for m in range(1, 13)), "計,1,2,3"],
        [
            "年," + MONTHS.replace(",", ",比,"),
            *(f"{y}," + run(n).replace(",", ",0.5,") for y, n in ((2019, 1), (2020, 13))),
        ],
        [
            f"時間軸 コード,時間軸,総数,{MONTHS}",
            f"2020000000,2020年,9,{run(13)}",
            f"2019000000,2019年,8,{run(1)}",
        ],
        [
            "月 コード,月,時間軸 コード,時間軸,value",
            *(
                f"{m}00,{m}月,{y}000000,{y}年,{m + 12 * (y - 2019)}"
                for m in range(1, 13)
                for y in (2020, 2019)
            ),
        ],
    ],
)
def test_two_years_among_other_figures(lines):
    table = read(" / ".join(lines))
    assert (str(table.span), table.values.tolist()) == ("2019-01:2020-12", [list(range(1, 25))])


def test_a_renamed_series_stays_one():
    table = read("code,name,p,value / 1,旧,2020-01,1 / 1,新,2020-02,2 / 2,b,2020-01,3")
    assert (table.names, table.labels["1"], table.values[0].tolist()) == (("1", "2"), "新", [1, 2])


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            f"地域,年,{MONTHS} / 東,2019,{run(1)} / ,2020,{run(13)} / 西,2019,{run(51)}",
            ("東", "西"),
        ),
        (
            f"実数 / 年,{MONTHS} / 2019,{run(1)} / 2020,{run(13)}"
            f" / 季調 / 年,{MONTHS} / 2019,{run(51)}",
            ("実数", "季調"),
        ),
        (
            f"実数{',' * 13}季調{',' * 12} / 西暦,{MONTHS},西暦,{MONTHS}"
            f" / 19年,{run(1)},19年,{run(51)} / 20年,{run(13)},20年,{run(63)}",
            ("実数", "季調"),
        ),
    ],
    ids=["category", "stacked", "side by side"],
)
def test_several_grids(text, names):
    table = read(text)
    assert (str(table.span), table.names) == ("2019-01:2020-12", names)
    assert (table.values[0].tolist(), table.values[1, 11]) == (list(range(1, 25)), 62)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234,567.5", 1234567.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("△ １，２３４．５", -1234.5),
        ("−1.5", -1.5),
        ("1.5-", -1.5),
        ("p 12.5", 12.5),
        ("<6,287>", 6287),
        *((mark, np.nan) for mark in ("-", "－", "…", "***", "X", "ｘ", "#N/A")),
    ],
)
def test_values(cell, value):
    table = read(f'p,a / 2020-01,"{cell}"')
    assert_array_equal(table.values, [[value]])
    assert not table.unreadable


@pytest.mark.parametrize("cell", ["(12)", "<5", "1,23,4", "1_0", "12a", "#DIV/0!", "1.5.2", "-1-"])
def test_a_cell_in_doubt_fails_its_own_series(cell):
    table = read(f'p,a,b / 2020-01,"{cell}",1.5 / 2020-02,5,2')
    assert table.unreadable == {"a": {2020 * 12: cell}}


@pytest.mark.parametrize(
    ("text", "option", "outcomes"),
    [
        ("p;a / 2020-01;1,234", "decimal", {"point": 1234, "comma": 1.234}),
        ("p;a / 2020-01;1.234", "decimal", {"point": 1.234, "comma": 1234}),
        ("p,a / 01/02/2020,1", "date_order", {"mdy": "2020-01", "dmy": "2020-02"}),
        (
            "p,a / 201903,1 / 201904,2 / 202001,3 / 202002,4",
            "frequency",
            {"quarterly": "2019Q3", "monthly": "2019-03"},
        ),
        ("p,a / 2020-01,1 / 2020-02,1 / 2020-04,2", "frequency", {"monthly": "2020-01"}),
        (
            f"年,{FISCAL_MONTHS} / 2019,{run(1)} / 2020,{run(13)}",
            "year_type",
            {"fiscal": "2019-04", "calendar": "2019-01"},
        ),
        (
            f"年度,{MONTHS} / 2019,{run(1)} / 2020,{run(13)}",
            "year_type",
            {"fiscal": "2019-04", "calendar": "2019-01"},
        ),
        ("題 / 年度,a / 2019Q1,1", "year_type", {"fiscal": "2019Q2", "calendar": "2019Q1"}),
        (
            "v;2021-01;2021-02;2021-03 / 2020-01;1.5;2;3 / 2020-02;4.5;5;6 / 2020-03;7.5;8;9",
            "layout",
            {"columns": "2020-01", "rows": "2021-01"},
        ),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(text, option, outcomes):
    with pytest.raises(Ambiguous, match=f"--{option.replace('_', '-')} ") as caught:
        read(text)
    assert set(caught.value.choices) == set(outcomes)
    for choice, expected in outcomes.items():
        table = read(text, **{option: choice})
        assert expected in (table.span.label(0), table.values[0, 0])


def test_quarters_among_months_can_be_read_instead():
    text = "p,a / 2020年1月,1 / 2020年2月,2 / 2020年3月,3 / 2020年1-3月,6"
    assert read(text).values.tolist() == [[1, 2, 3]]
    assert read(text, frequency="quarterly").values.tolist() == [[6]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a,b / c,d", "no periods"),
        ("月,a / 1月,1 / 2月,2 / 3月,3", "with their years"),
        ("2020-01,1.5 / 2020-02,2.5", "line 1 does not name any series"),
        ("p,a / 2020-0l,1 / 2020-02,2 / 2020-03,3", "line 2: '2020-0l' is not a period"),
        ("p,a / Jan-20,1 / Feb-20,2 / Mrz-20,3", "line 4: 'Mrz-20' is not a period"),
        ("p,a / ,1.5 / 2020-02,2 / 2020-03,3", "line 2: '' is not a period"),
        ("p,a / 2020-01-01,1 / 2020-01-02,1", "2020-01 is repeated, in line 2 and line 3"),
        ("p,a / 2020-01,1,234 / 2020-02,5", "line 2 has 3 cells"),
        ("p,a,b / 2020-01,1,2 / 2020-02,1", "line 3 has 2 cells"),
        ("p,a, / 2020-01,1,2.5", "column 3 has values but no name"),
        ('p,a / 2020-01,1 / 2020-02,"2 / 2020-03,3', "line 3 opens a quote"),
        ("p,a,b / 2020-01,1,2 / p,b,a / 2020-02,2,1", "a second table.* line 3"),
        ("p,a,p,b / 2020-01,1,2021-01,2 / 2020-02,1,2021-02,2", "line 2 has two periods"),
        ("月,a / 11月,1 / 12月,2 / 2019年計,3 / 1月,4 / 2月,5", "line 2 does not tell its year"),
        ("西暦,和暦,月,a / 2020年,令和3年,1月,1 / ,,2月,2", "two years, 2020 and 2021"),
        ("s,p,unit,value / a,2020-01,円,1 / a,2020-02,千円,2", "the unit changes"),
        ("<html><table>", "a web page"),
    ],
)
def test_what_cannot_be_read_is_refused_by_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "options",
    [
        {"sheet": "a"},
        {"frequency": "monthly"},
        {"layout": "grid"},
        {"decimal": "."},
        {"date_order": "dmy"},
    ],
)
def test_an_option_that_does_not_fit_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options)).replace("_", "-")):
        read("p,a / 2020Q1,1 / 2020Q2,2", **options)
