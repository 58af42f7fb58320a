"""The command, its audit trail, and running on many workers."""

import csv
import io
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import kisetsu
from kisetsu.selection import searching
from tests.support import census, data

SMALL = "(0-1 1 0-1)(0 1 1)"
NAMES = ["=1+1", "生産<b>", "Cars", "cars"]


def frame_of(names, length=72):
    return pd.DataFrame(
        {name: data.synthetic(length, seed=seed) for seed, name in enumerate(names)}
    )


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_command_writes_winners_trails_and_specs(cli, tmp_path, home):
    frame = frame_of(NAMES).assign(empty=float("nan"))
    frame.to_csv(tmp_path / "data.csv")
    trails = [
        word for kind in ("csv", "xlsx", "html") for word in ("--candidates", f"trail.{kind}")
    ]
    done = cli(
        *("select", "data.csv", "--procedure", "meti", "--orders", SMALL, "--stock", "cars"),
        *(*trails, "--specs", "specs", "--format", "csv", "--jobs", 2),
        code=1,
    )
    assert "Failed: data.csv: series 'empty'" in done.stderr
    expected = kisetsu.select_many(
        frame, "meti", orders=SMALL, exclude={"cars": "calendar"}, jobs=1
    )
    winners = rows_of(done.stdout)
    assert [row["series"] for row in winners] == ["'=1+1", *NAMES[1:]]
    assert [float(row["bic"]) for row in winners] == [each.winner.bic for each in expected.values()]

    trail = rows_of((tmp_path / "trail.csv").read_text(encoding="utf-8-sig"))
    assert list(trail[0])[:8] == "series step arima regressors outliers aic bic converged".split()
    assert [float(row["aic"]) for row in trail] == expected.candidates()["aic"].tolist()
    assert [row["note"] for row in trail].count("winner") == 4
    assert float(trail[0]["t:td2"]) == expected[NAMES[0]].candidates[0].t_values["td2"]

    book = CalamineWorkbook.from_path(tmp_path / "trail.xlsx")
    assert [row[0] for row in book.get_sheet_by_name("winners").to_python()] == ["series", *NAMES]
    assert len(book.get_sheet_by_name("candidates").to_python()) == len(trail) + 1
    page = (tmp_path / "trail.html").read_text(encoding="utf-8")
    assert "生産&lt;b&gt;" in page
    assert page.count("<tr class=") == len(trail)

    index = rows_of((tmp_path / "specs" / "index.csv").read_text(encoding="utf-8-sig"))
    assert len({row["spec"].lower() for row in index}) == 4
    for name, row in zip(NAMES, index, strict=True):
        assert kisetsu.Spec.load(tmp_path / "specs" / row["spec"]) == expected[name].spec
        assert (tmp_path / "specs" / row["spec"]).with_suffix(".spc").exists()
    assert not list((home / "searches").iterdir())


def test_the_census_program_confirms_a_saved_winner(census_folder):
    from kisetsu.adjustment.api import read_frame
    from kisetsu.selection.saving import save_specs

    frame = frame_of(["cars"], 96)
    found = kisetsu.select_many(frame, "household", orders=SMALL)
    assert save_specs(found.values(), read_frame(frame)[0], census_folder) == []
    subprocess.run(
        [census.binary(), "cars", "-s", "-n"], cwd=census_folder, capture_output=True, check=True
    )
    aic = census.Output(census_folder / "cars").number("aic")
    assert aic == pytest.approx(found["cars"].winner.aic, abs=0.01)


def test_only_series_whose_data_or_settings_changed_are_searched_again(tmp_path, monkeypatch):
    searched, search = [], searching.search
    monkeypatch.setattr(
        searching, "search", lambda t, plan: searched.append(t.names[0]) or search(t, plan)
    )
    frame, settings = frame_of("abc"), {"orders": SMALL, "jobs": 1, "resume": tmp_path / "progress"}
    first = kisetsu.select_many(frame, "meti", **settings)
    frame.loc[frame.index[5], "b"] *= 1.1
    second = kisetsu.select_many(frame, "meti", **settings)
    assert searched == list("abcb")
    assert second["a"] == first["a"]
    for path in (tmp_path / "progress").iterdir():
        path.write_bytes(path.read_bytes()[:100])
    kisetsu.select_many(frame[["a"]], "meti", **settings)
    kisetsu.select_many(frame[["a"]], "meti", criterion="aic", **settings)
    assert searched == list("abcbaa")


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C is sent as a POSIX signal")
def test_ctrl_c_stops_cleanly_and_the_same_command_goes_on(cli, tmp_path, home):
    frame_of([f"s{i}" for i in range(8)], 96).to_csv(tmp_path / "data.csv")
    arguments = "select data.csv --procedure grid --jobs 2 -o winners.csv".split()
    process = subprocess.Popen(
        [sys.executable, "-m", "kisetsu", *arguments],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    wait_for(lambda: list(home.glob("searches/*.json")))
    os.killpg(process.pid, signal.SIGINT)
    said = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert said.startswith("Stopped, with ")
    assert len(said.splitlines()) == 1
    assert not (tmp_path / "winners.csv").exists()
    assert "Resuming: " in cli(*arguments).stderr
    assert len(rows_of((tmp_path / "winners.csv").read_text(encoding="utf-8-sig"))) == 8


def wait_for(condition, seconds=200):
    for _ in range(50 * seconds):
        if condition():
            return
        time.sleep(0.02)
    raise TimeoutError


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += "--host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard".split()
        workers = [subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in "ab"]
        try:
            wait_for(lambda: len(local.scheduler.workers) == 2)
            yield local, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(cluster, cli, tmp_path, home):
    local, workers = cluster
    frame = frame_of([f"s{i}" for i in range(12)], 96)
    frame.to_csv(tmp_path / "data.csv")
    arguments = ["data.csv", "--scheduler", local.scheduler_address]
    process = subprocess.Popen(
        [
            sys.executable,
            "-m",
            "kisetsu",
            "select",
            *arguments,
            "--procedure",
            "meti",
            "--candidates",
            "trail.csv",
        ],
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
    )
    wait_for(lambda: list(home.glob("searches/*.json")))
    assert all(state.processing for state in local.scheduler.workers.values())
    workers[0].kill()
    assert process.wait(timeout=200) == 0
    trail = rows_of((tmp_path / "trail.csv").read_text(encoding="utf-8-sig"))
    alone = kisetsu.select_many(frame, "meti", jobs=1)
    assert [float(row["aic"]) for row in trail] == alone.candidates()["aic"].tolist()

    adjusted = rows_of(cli("adjust", *arguments, "--preset", "tokyo", "--format", "csv").stdout)
    expected = kisetsu.adjust_many(frame, preset="tokyo").to_frame()
    assert [float(row["adjusted"]) for row in adjusted] == expected["adjusted"].tolist()


def test_a_cluster_that_is_absent_or_has_no_workers_is_reported(monkeypatch):
    distributed = pytest.importorskip("distributed")
    from kisetsu.adjustment import executors

    monkeypatch.setattr(executors, "_WITHOUT_WORKERS_SECONDS", 0.1)
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 1)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local:
        address = local.scheduler_address
        with pytest.raises(kisetsu.NetworkError, match="has had no worker"):
            kisetsu.select_many(frame_of("a"), "grid", scheduler=address)
    with pytest.raises(kisetsu.NetworkError, match="no Dask scheduler answers"):
        kisetsu.adjust_many(frame_of("a"), scheduler=address)
    with pytest.raises(kisetsu.InputError, match="a cluster has its own workers"):
        kisetsu.adjust_many(frame_of("a"), scheduler=address, jobs=2)
