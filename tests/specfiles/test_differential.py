"""The first cases of benchmarks/differential.py."""

import pytest

from tests.support import data
from tests.support.differential import TARGETS, judge
from tests.support.spec_draws import FAMILIES

CASES = {"x11": 15, "regarima": 15, "outliers": 12, "automdl": 8, "aictest": 6}


@pytest.mark.parametrize("family", FAMILIES)
def test_drawn_specs_agree_as_often_as_they_must(family, census_folder):
    count, real = CASES[family], data.SHARED.is_dir()
    verdicts = [
        (seed, verdict)
        for seed in range(count)
        for verdict in judge(family, seed, census_folder, real)
        if verdict.agrees is not None
    ]
    assert len({seed for seed, _ in verdicts}) >= 0.7 * count
    for question, target in TARGETS.items():
        asked = [(seed, verdict) for seed, verdict in verdicts if verdict.question == question]
        misses = [(seed, verdict.detail) for seed, verdict in asked if not verdict.agrees]
        assert len(misses) <= round((1 - target) * len(asked)), (question, misses)
