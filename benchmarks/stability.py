"""Sliding spans and revision history beside the Census program, warm, on one core.

    python -m benchmarks.stability

Each side adjusts a series and computes one analysis. The Census program is timed as one process,
which prints nothing but that analysis; Kisetsu as a call of `adjust`, after a first one. Times are
the least CPU time of several runs. The series are real where they are at hand, else synthetic.
"""

import logging
import os
import resource
import subprocess
import time
from functools import partial
from pathlib import Path

import numpy as np

import kisetsu
from benchmarks.measure import machine, scratch_folder
from tests.support import census, data
from tests.support.diagnostic_draws import Case, misses

REPEATS, SERIES, TARGET = 4, 5, 5
ANALYSES = {
    "slidingspans": {"slidingspans": {}},
    "slidingspans, fixmdl=no": {"slidingspans": {"fixmdl": "no"}},
    "history": {"history": {}},
    "history, fixmdl=yes": {"history": {"fixmdl": True}},
    "history, 5 estimates": {
        "history": {"estimates": ("sadj", "trend", "seasonal", "aic", "fcst")}
    },
}
MODELS = {
    "airline": {},
    "(2 1 0)(0 1 1), td, outliers": {
        "arima": "(2 1 0)(0 1 1)",
        "variables": ("td",),
        "outliers": ("ao", "ls"),
    },
}


def monthly_series(months=180):
    if not data.SHARED.is_dir():
        return [data.synthetic(months, seed=seed) for seed in range(SERIES)]
    real = [s for s in data.real_series() if census.frequency(s.index) == 12 and s.min() > 0]
    # From a January: after another start, the Census program's history misdates outliers.
    whole_years = (series.iloc[: len(series) - series.index[-1].month % 12] for series in real)
    long = [series.iloc[-months:] for series in whole_years if len(series) >= months]
    return long[:: len(long) // SERIES][:SERIES]


def cpu_seconds(action):
    """Of the process that it starts, if any, else of this one."""

    def of_children():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return children.ru_utime + children.ru_stime

    before, start = of_children(), time.process_time()
    action()
    return of_children() - before or time.process_time() - start


def race(case, folder):
    """Seconds for Census, for us with its `tol` and for us without, and whether we agree with it.

    The three take turns, so that a busy moment does not fall on one alone, and each runs twice in
    its turn, so that the processor's caches are warm.
    """
    (output,) = census.run([case.job()], folder)  # not timed: it writes the diagnostics file too
    agrees = not misses(case.adjust(), output)
    command = [census.binary(), output.stem.name, "-n", "-q"]
    actions = [
        partial(subprocess.run, command, cwd=folder, capture_output=True, check=True),
        partial(kisetsu.adjust, case.series, **case.settings()),
        partial(kisetsu.adjust, case.series, **case._replace(tol=None).settings()),
    ]
    times = [[min(map(cpu_seconds, [action] * 2)) for action in actions] for _ in range(REPEATS)]
    return np.min(times, axis=0), agrees


def main():
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:1])
    logging.disable(logging.WARNING)
    all_series, lowest = monthly_series(), float("inf")
    print(f"{machine()}. Milliseconds a series, over {SERIES} series of 180 months.\n")
    print("| Analysis | Model | Census | Kisetsu, `tol=1e-5` | No `tol` | Tables agree |")
    print("|---|---|---|---|---|---|")
    with scratch_folder() as name:
        for analysis, asked in ANALYSES.items():
            for model, settings in MODELS.items():
                cases = (Case(series, asked, tol=1e-5, **settings) for series in all_series)
                times, agreeing = zip(*(race(case, Path(name)) for case in cases), strict=True)
                theirs, *ours = np.sum(times, axis=0)
                lowest = min(lowest, theirs / max(ours))
                cells = " | ".join(f"{1e3 * t / SERIES:.1f} ({theirs / t:.1f}×)" for t in ours)
                print(
                    f"| {analysis} | {model} | {1e3 * theirs / SERIES:.1f} | {cells} "
                    f"| {sum(agreeing)} of {SERIES} |"
                )
    print(f"\nThe least gain is {lowest:.1f}×, against a target of {TARGET}×.")
    return int(lowest < TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
