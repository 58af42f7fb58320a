"""Agreement with the Census program on every real series, with the cause of each miss.

python -m benchmarks.accuracy [--misses]
"""

import logging
import sys
from collections import Counter

import numpy as np

import kisetsu
from benchmarks.measure import scratch_folder
from tests.support import agreement, census, data

# The preset, and how many of each series' last periods up to 2025 it is given.
RUNS = (("meti", 96), ("meti", None), ("tokyo", 96), ("household", 105))


def x11_alone(everything, folder):
    for transform in ("log", "none"):
        usable = [series for series in everything if transform == "none" or series.min() > 0]
        gaps = [
            agreement.largest_gap(
                kisetsu.adjust(series, preset="x11", transform=transform),
                census.run([census.preset_job(series, "x11", transform)], folder)[0],
            )
            for series in usable
        ]
        print(f"x11, transform {transform}: {len(gaps)} series, largest gap {max(gaps):.1e}")


def with_model(everything, preset, length, folder, list_misses):
    cut = (series.loc[:"2025-12"][-length:] if length else series for series in everything)
    results = [agreement.compare(series, preset, folder) for series in cut if series.min() > 0]
    gaps = np.array([result.gap for result in results if result.gap is not None])
    print(
        f"{preset}, {f'last {length} periods' if length else 'whole series'}: "
        f"{len(gaps)} compared, {np.mean(gaps <= 1e-4):.1%} within 1e-4, "
        f"{np.mean(gaps <= 1e-3):.1%} within 1e-3, median {np.median(gaps):.0e}, "
        f"largest {gaps.max():.1e}"
    )
    for cause, count in Counter(result.cause for result in results if result.cause).most_common():
        print(f"  {count:3}  {cause}", flush=True)
    for result in results:
        if list_misses and result.cause:
            size = "" if result.gap is None else f"{result.gap:.1e}, AIC {result.aic_change:+.4f}, "
            print(f"       {result.name}: {size}{result.cause}")


def main():
    if not data.SHARED.is_dir():
        sys.exit(f"This needs the real series in {data.SHARED}")
    logging.disable(logging.WARNING)
    everything = list(data.real_series())
    with scratch_folder() as folder:
        x11_alone(everything, folder)
        for preset, length in RUNS:
            with_model(everything, preset, length, folder, "--misses" in sys.argv)


if __name__ == "__main__":
    main()
