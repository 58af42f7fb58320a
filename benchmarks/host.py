"""What the host adds to each series of a batch, with an engine that does nothing.

python -m benchmarks.host
"""

import timeit

import numpy as np

import kisetsu
from benchmarks.measure import machine
from benchmarks.speed import MONTHS, SERIES, batch, simulated
from kisetsu.plugins import Capabilities, Decomposition, EngineOptions

ONES = np.ones(MONTHS)


class Idle:
    name, description, options = "idle", "Returns the series as it is", EngineOptions
    capabilities = Capabilities()

    def adjust(self, request):
        same = request.values
        return Decomposition(
            transform="log", adjusted=same, trend=same, seasonal=ONES, calendar=ONES, irregular=ONES
        )


def main():
    kisetsu.plugins.register(Idle())
    frame = batch(simulated(MONTHS), SERIES)
    print(machine(), "\n\n| `adjust_many` | Milliseconds a series |\n|---|---:|")
    for label, settings in (
        ("The host alone", {"engine": "idle"}),
        (
            "The host, pre-adjusting for `td2` and `jp-holiday`",
            {"engine": "idle", "preset": "meti"},
        ),
        ("`x12` with the `meti` preset, for scale", {"preset": "meti"}),
    ):

        def run(settings=settings):
            assert len(kisetsu.adjust_many(frame, **settings)) == SERIES

        print(f"| {label} | {1000 * min(timeit.repeat(run, number=1, repeat=3)) / SERIES:.2f} |")


if __name__ == "__main__":
    main()
