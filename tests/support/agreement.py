"""Compare a preset with the Census program on one series, and trace a difference to its cause."""

from typing import NamedTuple

import numpy as np

import kisetsu
from tests.support import census

COMPONENTS = {"d10": "seasonal", "d11": "adjusted", "d12": "trend", "d13": "irregular"}
CLOSE = 1e-4

STOPPED_SHORT = "Census stopped short at an MA unit root"
LOWER_PEAK = "Census is on a lower or equal likelihood"
HIGHER_PEAK = "Census is on a higher likelihood"
OTHER_OUTLIERS = "other outliers"
TIED_OUTLIERS = "other outliers that fit equally well"
AR_UNIT_ROOT = "an AR unit root, of which we warn"
UNEXPLAINED = "unexplained"


def largest_gap(result, output):
    """Over D10 to D13: ratios as they are, and the rest as a share of the series' level."""
    level, is_log = result.original.abs().mean(), result.spec.transform == "log"
    return max(
        np.abs(getattr(result, name).to_numpy() - output.table(table)).max()
        / (1 if is_log and table in ("d10", "d13") else level)
        for table, name in COMPONENTS.items()
    )


class Comparison(NamedTuple):
    """`gap` is None where either program gives no adjustment."""

    name: str
    gap: float | None
    cause: str = ""
    aic_change: float = 0.0


def compare(series, preset, folder) -> Comparison:
    (output,) = census.run([census.preset_job(series, preset)], folder)
    try:
        result = kisetsu.adjust(series, preset=preset)
    except kisetsu.SeriesError:
        return Comparison(series.name, None, "we refuse" if output.has("d11") else "both refuse")
    if not output.has("d11"):
        return Comparison(series.name, None, "Census fails")
    gap = census.gap(result.adjusted, output.table("d11"))
    aic_change = result.model.aic - output.number("aic")
    if output.outliers != set(result.model.outliers):
        is_tie = len(output.outliers) == len(result.model.outliers) and abs(aic_change) < 0.05
        return Comparison(series.name, gap, TIED_OUTLIERS if is_tie else OTHER_OUTLIERS, aic_change)
    if gap <= CLOSE:
        return Comparison(series.name, gap)
    return Comparison(series.name, gap, _cause(series, preset, result, output, folder), aic_change)


def _cause(series, preset, result, output, folder):
    """Give the Census program our coefficients, fixed. If its D11 is then ours, only the
    optimiser differs, and its own likelihood says which of the two points is the better."""
    if any("unit circle" in warning for warning in result.warnings):
        return AR_UNIT_ROOT
    their_likelihood, their_arma = output.number("loglikelihood"), output.arma[:, 0]
    rows = result.model.coefficients[-len(their_arma) :]
    fixed = "\n".join(
        f"{kind}=({' '.join(f'{c.estimate * (1 - 1e-9):.12f}f' for c in rows if kind in c.name)})"
        for kind in ("ar", "ma")
        if any(kind in c.name for c in rows)
    )
    job = census.preset_job(series, preset, arima=fixed, outliers=result.model.outliers)
    (at_ours,) = census.run([job], folder)
    if not at_ours.has("d11") or census.gap(result.adjusted, at_ours.table("d11")) > 1e-6:
        return UNEXPLAINED
    if at_ours.number("loglikelihood") < their_likelihood - 1e-6:
        return HIGHER_PEAK
    is_ma = np.array(["ma" in c.name for c in rows])
    is_near = np.abs(their_arma - [c.estimate for c in rows]).max() < 0.1
    return STOPPED_SHORT if is_near and np.abs(their_arma[is_ma]).max() > 0.999 else LOWER_PEAK
