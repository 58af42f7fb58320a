"""Time and memory of whole commands, file to file, beside the Census program.

    python -m benchmarks.speed

The batch is synthetic: real production indices with 1% of noise added where they are at hand,
else simulated series. Its longer forms are always simulated.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import kisetsu
from benchmarks.measure import KISETSU, Cost, machine, measure, scratch_folder
from tests.support import census, data

SERIES, MONTHS = 5000, 96
METAFILE_LIMIT = 500  # the most specs that the Census program takes in one metafile
CENSUS_SPEC = """series{{file="{name}.dat" start=2018.1}}
transform{{function=log}}
arima{{model=(1 1 0)(0 1 1)}}
regression{{variables=(td1nolpyear) user=(holiday) usertype=holiday
  start=2018.1 file="holi.dat"}}
forecast{{maxlead=12}}
estimate{{maxiter=500}}
x11{{seasonalma=x11default save=(d10 d11 d12 d13 d18)}}
"""


def simulated(months):
    first = "2018-01" if months == MONTHS else "1950-01"
    return pd.concat([data.synthetic(months, first, seed) for seed in range(150)], axis=1)


def batch(patterns, count):
    columns = patterns.to_numpy()[:, np.arange(count) % patterns.shape[1]]
    noisy = columns * np.exp(np.random.default_rng(0).normal(0, 0.01, columns.shape))
    return pd.DataFrame(noisy, index=patterns.index).add_prefix("s").rename_axis("period")


def time_kisetsu(frame, folder, preset="meti", jobs=1, **how):
    frame.to_csv(folder / "in.csv", float_format="%.5g")
    command = [*KISETSU, "adjust", "in.csv", "--preset", preset, "--jobs", jobs, "-o", "out.csv"]
    cost = measure(command, folder, cores=jobs, **how)
    with (folder / "out.csv").open("rb") as written:
        assert sum(1 for _ in written) == frame.size + 1
    return cost


def write_census_files(frame, folder):
    holidays = kisetsu.regressors.build("jp-holiday", "2018-01:2026-12", "2018-01:2025-12")
    holidays.save(folder / "holi.dat")
    for name, series in frame.items():
        (folder / f"{name}.dat").write_text("".join(f"{v:.5g}\n" for v in series), encoding="ascii")
        (folder / f"{name}.spc").write_text(CENSUS_SPEC.format(name=name), encoding="ascii")
    for first in range(0, frame.shape[1], METAFILE_LIMIT):
        names = frame.columns[first : first + METAFILE_LIMIT]
        (folder / f"from{first}.mta").write_text("\n".join(names) + "\n", encoding="ascii")


def time_census(folder):
    """At its default tolerance, and with its printed tables off (-n)."""
    commands = ([census.binary(), "-m", path.stem, "-n", "-q"] for path in folder.glob("*.mta"))
    costs = [measure(command, folder, repeats=1) for command in commands]
    assert len(list(folder.glob("*.d11"))) >= 0.99 * SERIES
    return Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def in_turns(*runs, rounds):
    """The fastest of each. Taking turns shares out the machine's slow spells."""
    return map(min, zip(*([run() for run in runs] for _ in range(rounds)), strict=True))


def report(label, cost, note=""):
    print(f"| {label} | {cost.seconds:.2f} | {cost.megabytes:.0f} | {note} |", flush=True)


def main(folder):
    print(machine(), "\n\n| Run | Seconds | MB | |\n|---|---:|---:|---|")
    if data.SHARED.is_dir():
        patterns = data.read_real("series/iip2020_production.csv")[:MONTHS]
    else:
        patterns = simulated(MONTHS)
    one, many = batch(patterns, 1), batch(patterns, SERIES)

    empty_cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
    report(
        "First run, which compiles", time_kisetsu(one, folder, repeats=1, environment=empty_cache)
    )
    pandas, single = in_turns(
        lambda: measure([sys.executable, "-c", "import pandas"], folder, repeats=1),
        lambda: time_kisetsu(one, folder, repeats=1),
        rounds=7,
    )
    report("`import pandas`", pandas)
    report("One series", single, f"{single.seconds / pandas.seconds:.1f} times `import pandas`")

    write_census_files(many, folder)
    theirs, ours = in_turns(
        lambda: time_census(folder), lambda: time_kisetsu(many, folder, repeats=1), rounds=5
    )
    report("Census program, 5,000 series", theirs)
    report("5,000 series", ours, f"{theirs.seconds / ours.seconds:.1f} times as fast")
    alone, both = in_turns(
        lambda: time_kisetsu(many, folder, "tokyo", repeats=1),
        lambda: time_kisetsu(many, folder, "tokyo", jobs=2, repeats=1),
        rounds=2,
    )
    report("5,000 series, `tokyo`", alone)
    report("The same with `--jobs 2`", both, f"{alone.seconds / both.seconds:.1f} times one core")

    for label, small, large in (
        ("50,000 series", many, batch(patterns, 10 * SERIES)),
        (
            "5,000 series of 960 months",
            *(batch(simulated(n), SERIES) for n in (MONTHS, 10 * MONTHS)),
        ),
    ):
        runs = (partial(time_kisetsu, frame, folder, repeats=1) for frame in (large, small))
        large_cost, small_cost = in_turns(*runs, rounds=2)
        report(label, large_cost, growth(large_cost, small_cost, single))


def growth(large, small, start_up):
    seconds, memory = ((a - c) / (b - c) for a, b, c in zip(large, small, start_up, strict=True))
    return f"beyond start-up, {seconds:.1f} times the time and {memory:.1f} times the memory"


if __name__ == "__main__":
    with scratch_folder() as scratch:
        main(Path(scratch))
