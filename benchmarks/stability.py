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
from pathlib import Path

import kisetsu
from benchmarks.measure import machine, scratch_folder
from tests.support import census, data
from tests.support.diagnostic_draws import Case, misses

REPEATS, SERIES, TARGET = 5, 5, 5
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
    long = [series.iloc[-months:] for series in real if len(series) >= months]
    return long[:: len(long) // SERIES][:SERIES]


def least_seconds(action, clock):
    times = []
    for _ in range(REPEATS):
        start = clock()
        action()
        times.append(clock() - start)
    return min(times)


def children_time():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_census(case, folder):
    """Also gives its output, from a run with the diagnostics file, which is not timed."""
    (output,) = census.run([case.job()], folder)
    command = [census.binary(), output.stem.name, "-n", "-q"]
    return output, least_seconds(
        lambda: subprocess.run(command, cwd=folder, capture_output=True, check=True), children_time
    )


def time_kisetsu(case):
    settings = case.settings()
    result = kisetsu.adjust(case.series, **settings)
    return result, least_seconds(lambda: kisetsu.adjust(case.series, **settings), time.process_time)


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
                theirs, ours, agreeing = 0.0, [0.0, 0.0], 0
                for series in all_series:
                    case = Case(series, asked, tol=1e-5, **settings)
                    output, seconds = time_census(case, Path(name))
                    theirs += seconds
                    result, seconds = time_kisetsu(case)
                    ours[0] += seconds
                    ours[1] += time_kisetsu(case._replace(tol=None))[1]
                    agreeing += not misses(result, output)
                lowest = min(lowest, theirs / max(ours))
                cells = " | ".join(f"{1e3 * t / SERIES:.1f} ({theirs / t:.1f}×)" for t in ours)
                print(
                    f"| {analysis} | {model} | {1e3 * theirs / SERIES:.1f} | {cells} "
                    f"| {agreeing} of {SERIES} |"
                )
    print(f"\nThe least gain is {lowest:.1f}×, against a target of {TARGET}×.")
    return int(lowest < TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
