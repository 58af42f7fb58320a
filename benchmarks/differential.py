"""Random spec files through Kisetsu and the Census program, with every miss listed.

python -m benchmarks.differential [--cases N] [FAMILY ...]
python -m benchmarks.differential FAMILY --seed N --keep FOLDER    one case, with all its files
"""

import argparse
import logging
import sys
from pathlib import Path

import numpy as np

from benchmarks.measure import scratch_folder
from tests.support import data
from tests.support.differential import TARGETS, judge
from tests.support.spec_draws import FAMILIES


def report(question, cases):
    """Returns whether the target is met."""
    judged = [verdict for _, verdict in cases if verdict.agrees is not None]
    agreed = sum(verdict.agrees for verdict in judged)
    gaps = [verdict.gap for verdict in judged if verdict.gap is not None]
    print(
        f"{question}: {agreed} of {len(judged)}, {agreed / max(len(judged), 1):.1%} "
        f"(target {TARGETS[question]:.0%})"
        + (f"; median {np.median(gaps):.0e}, largest {max(gaps):.0e}" if gaps else "")
        + (f"; Census refuses {len(cases) - len(judged)} more" if len(cases) > len(judged) else "")
    )
    for case, verdict in cases:
        if verdict.agrees is not None and not verdict.agrees:
            print(f"    {case}: {verdict.detail}")
    return agreed >= TARGETS[question] * len(judged)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--cases", type=int, default=500, help="in each family")
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    parser.add_argument("--keep", type=Path, help="run one case, in this new folder")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"there is no family {unknown.pop()}")
    logging.disable(logging.WARNING)
    families, real = arguments.families or FAMILIES, data.SHARED.is_dir()
    print("Real series" if real else f"Synthetic series, since there is no {data.SHARED}")
    if arguments.keep:
        if arguments.keep.exists():
            parser.error(f"{arguments.keep} exists: name a new folder")
        print(*judge(families[0], arguments.seed, arguments.keep, real), sep="\n")
        return

    by_question = {question: [] for question in TARGETS}
    with scratch_folder() as folder:
        for family in families:
            for seed in range(arguments.seed, arguments.seed + arguments.cases):
                for verdict in judge(family, seed, Path(folder), real):
                    by_question[verdict.question].append((f"{family} --seed {seed}", verdict))
    met = [report(question, cases) for question, cases in by_question.items() if cases]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
