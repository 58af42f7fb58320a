"""The files that `run` finds, writes and leaves alone."""

import pytest
from numpy.testing import assert_allclose

from kisetsu import specfiles
from kisetsu.specfiles import SpecFileError
from kisetsu.specfiles.running import run_metafile
from tests.support.spec_cases import FILES, MODEL, MONTHS, QUARTERS, lines, monthly
from tests.support.spec_runs import saved, split, write_files

SAVING = "x11{save=(d10 d11)}\n"


@pytest.fixture
def folder(tmp_path):
    return write_files(tmp_path / "specs", FILES | {"a.spc": monthly() + SAVING})


def put(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.encode("cp932"))
    return path


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_the_out_file_has_the_model_the_chosen_tables_and_the_diagnostics(folder):
    spec = monthly("title='鉱工業　生産' decimals=1") + MODEL + "outlier{} check{savelog=nrm}\n"
    done = specfiles.run(put(folder / "b.spc", spec + "x11{print=(none + d10 +d11 -d10 +b7)}"))
    assert [file.name for file in done.files] == ["b.out", "b.err"]
    out = text_of(folder / "b.out")
    for part in (
        "鉱工業　生産",
        "(0 1 1)(0 1 1)",
        "AO2013.May",
        "Forecasts",
        "B 7",
        "M7",
        "Ljung-Box",
    ):
        assert part in out
    assert "D 10" not in out
    row = next(line for line in out.partition("D 11")[2].splitlines() if line.startswith("2009"))
    assert_allclose(list(map(float, row.split()[1:])), done.result.adjusted["2009"], atol=0.05)
    assert "line 5, column 17: check{savelog}" in text_of(folder / "b.err")


@pytest.mark.parametrize(
    "written", ["DATA\\生産.DAT", ".\\data\\..\\Data/生産.dat", "..\\SPECS\\data\\生産.dat"]
)
def test_windows_paths_in_any_letter_case(folder, written):
    put(folder / "Data" / "生産.dat", lines(MONTHS) + "\x1a")
    done = specfiles.run(put(folder / "b.spc", f'series{{file="{written}" start=2008.2}} x11{{}}'))
    assert done.result.original.tolist() == MONTHS.tolist()
    assert done.notes == ()


def test_the_specs_folder_comes_before_the_working_folder(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put(tmp_path / "m.dat", lines(2 * MONTHS))
    assert specfiles.run("specs/a").result.original.iloc[0] == MONTHS.iloc[0]
    (folder / "m.dat").unlink()
    assert specfiles.run("specs\\A.SPC").result.original.iloc[0] == 2 * MONTHS.iloc[0]


def test_another_machines_path_falls_back_to_the_file_beside_the_spec(folder):
    spec = put(folder / "b.spc", 'series{file="Q:\\x12a\\M.DAT" start=2008.2} x11{}')
    assert "m.dat is read in its place" in specfiles.run(spec).notes[0].lower()
    (folder / "m.dat").unlink()
    with pytest.raises(SpecFileError, match=r"line 1, column 13: there is no file Q:\\x12a"):
        specfiles.run(spec)


@pytest.mark.parametrize("fault", ["x11{", MODEL + "estimate{maxiter=1}" + SAVING])
def test_a_failed_run_sets_the_earlier_tables_aside(folder, fault):
    specfiles.run(folder / "a")
    before, own = saved(folder / "a"), put(folder / "a.hol", "1\t2\n3\t4\n")
    with pytest.raises(SpecFileError) as caught:
        specfiles.run(put(folder / "a.spc", monthly() + fault))
    assert saved(folder / "a") == {"hol": text_of(own)}
    assert text_of(folder / "a.d11.old") == before["d11"]
    assert f"ERROR: {caught.value}" in text_of(folder / "a.err")
    assert text_of(folder / "a.out") == text_of(folder / "a.err")


def test_a_table_that_this_run_lacks_is_noted_and_not_left_over(folder):
    spec = monthly() + MODEL + SAVING + "regression{save=td %s}"
    specfiles.run(put(folder / "a.spc", spec % "variables=td"))
    assert "no table td" in specfiles.run(put(folder / "a.spc", spec % "")).notes[0]
    assert saved(folder / "a").keys() == {"d10", "d11"}


@pytest.mark.parametrize("extension", ["d11", "out", "err"])
def test_an_input_is_never_written_over(folder, extension):
    specfiles.run(folder / "a")
    table = saved(folder / "a")["d11"]
    source = put(folder / f"b.{extension}", table)
    spec = put(folder / "b.spc", f'series{{file="B.{extension}" format=x12save}}' + SAVING)
    with pytest.raises(SpecFileError, match="is an input, and would be lost"):
        specfiles.run(spec)
    assert text_of(source) == table
    done = specfiles.run(spec, output=folder / "c")
    assert done.result.original.tolist() == split(table)[1].tolist()


def test_a_metafile_goes_on_after_a_failure(folder, cli):
    put(folder / "bad.spc", monthly() + "x11{shrink=global}")
    put(folder / "sub dir" / "q.spc", 'series{file="../q.dat" start=2004.3 period=4}' + SAVING)
    put(
        folder / "all.mta",
        'a\r\nbad\r\n\r\nnone\r\n"sub dir\\q" "sub dir\\四半期"\r\nA.spc\r\n\x1a',
    )
    said = cli("run", "-m", "specs/all", code=1).stderr
    assert "bad.spc, line 3, column 5: the argument shrink of x11 is not supported" in said
    assert "all.mta, line 4, column 1: there is no file none.spc" in said
    assert "all.mta, line 6, column 1: line 1 writes" in said
    assert "Ran 2 of 5" in said
    assert len(split(text_of(folder / "sub dir" / "四半期.d11"))[1]) == len(QUARTERS)
    assert "shrink" in text_of(folder / "bad.err")


def test_a_data_metafile_runs_one_spec_on_each_file(folder):
    put(folder / "double.dat", lines(2 * MONTHS))
    spec = put(folder / "b.spc", "series{start=2008.2}" + SAVING)
    first, second = run_metafile(put(folder / "all.dta", "m.dat\ndouble.dat twice\n"), spec)
    assert (first.files[0].name, second.files[0].name) == ("m.d10", "twice.d10")
    assert_allclose(second.result.adjusted, 2 * first.result.adjusted)


def test_the_command_exits_with_2_on_a_bad_spec(folder, cli):
    put(folder / "a.spc", monthly() + "x11{mode=\x1b}")
    assert "a.spc, line 3, column 10: '\\x1b'" in cli("run", folder / "a", code=2).stderr
