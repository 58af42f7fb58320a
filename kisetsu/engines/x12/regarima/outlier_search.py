"""Automatic outlier detection: add the most significant one at a time, then delete the weak."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from kisetsu.engines.x12.jit import Matrix
from kisetsu.engines.x12.regarima.fit import Fit, Regression, fit
from kisetsu.engines.x12.regarima.outlier_scan import scan_outliers
from kisetsu.plugins import InputError, Outlier, Span

_KINDS: tuple[Literal["AO", "LS", "TC"], ...] = ("AO", "LS", "TC")
_ALPHA = 0.05
_MEDIAN_ABSOLUTE_NORMAL = 0.6745
# Candidates that make the same model differ only by rounding; the earliest is taken.
_TIE = 1e-9
# Where most values repeat, each outlier shrinks the robust scale and calls up the next. X-12
# stops at 80 regressors; a long series may have more.
_MOST_OUTLIERS, _MOST_OUTLIERS_PER_OBSERVATION = 80, 0.1
_MOST_RESTARTS = 50


class Search(NamedTuple):
    fit: Fit
    found: tuple[Outlier, ...]  # the last regressors of the fit, in time order
    critical: float
    runner_up: Outlier  # the strongest candidate when the additions stopped
    runner_up_t: float
    ties: tuple[tuple[Outlier, Outlier], ...]  # a found outlier, and a distant one as good


@lru_cache(maxsize=1024)
def critical_value(length: int) -> float:
    """X-12's default: Ljung's extreme-value form, refitted to be exact at two values."""

    def terms(n: int) -> tuple[float, float, float]:
        a = math.sqrt(2 * math.log(n))
        return 1.0, a, (math.log(math.log(n)) + math.log(4 * math.pi)) / (2 * a)

    def asymptotic(n: int) -> float:
        _, a, b = terms(n)
        return a - b - math.log(-0.5 * math.log(2 - math.sqrt(1 + _ALPHA))) / a

    exact_for_two = NormalDist().inv_cdf((1 + math.sqrt(1 - _ALPHA)) / 2)
    anchors = {2: exact_for_two, 100: asymptotic(100), 200: asymptotic(200)}
    weights = np.linalg.solve([terms(n) for n in anchors], list(anchors.values()))
    return float(weights @ terms(length))


def search(first_fit: Fit, types: Sequence[str], critical: float | None, maxiter: int) -> Search:
    base, current = first_fit.regression, first_fit
    span = base.span
    critical = critical or critical_value(len(span))
    kinds = [kind for kind in _KINDS if kind.lower() in types]
    most = min(
        max(_MOST_OUTLIERS, int(_MOST_OUTLIERS_PER_OBSERVATION * len(span))),
        base.observations - base.parameters - 2,
    )
    found: list[Outlier] = []
    rivals: dict[Outlier, Outlier] = {}

    while True:
        t_values = _candidate_t_values(current, kinds)
        sizes = np.abs(t_values.T)
        positions, rows = np.nonzero(sizes >= sizes.max() * (1 - _TIE))
        best, rival = (_candidate(kinds[rows[i]], span, int(positions[i])) for i in (0, -1))
        best_t = float(t_values[rows[0], positions[0]])
        if abs(best_t) <= critical:
            break
        if rival.first > best.first + 1:
            rivals[best] = rival
        if len(found) >= most:
            raise InputError(
                f"the search found over {most} outliers in {span}, so the model does not describe "
                "the series. Turn the search off with outliers none, or raise the option critical"
            )
        found = sorted([*found, best], key=lambda outlier: (outlier.first, outlier.kind))
        current = fit(_with_outliers(base, found), current.arma, maxiter, "refit")

    while found:
        strengths = np.abs(current.beta / current.beta_se)[len(base.names) :]
        if strengths.min() >= critical:
            break
        del found[int(strengths.argmin())]
        current = fit(_with_outliers(base, found), current.arma, maxiter, "refit")
    if current is not first_fit:
        current = _settled(current, maxiter)
    ties = tuple((outlier, rivals[outlier]) for outlier in found if outlier in rivals)
    return Search(current, tuple(found), critical, best, best_t, ties)


def _candidate(kind: Literal["AO", "LS", "TC"], span: Span, position: int) -> Outlier:
    return Outlier(kind, span.frequency, span.first + position, span.first + position)


def _settled(current: Fit, maxiter: int) -> Fit:
    """Restart from the estimates until they stay put, so that they reproduce as starting values."""
    for _ in range(_MOST_RESTARTS):
        previous, current = current, fit(current.regression, current.arma, maxiter, "given")
        if np.array_equal(previous.arma, current.arma):
            break
    return current


def _candidate_t_values(current: Fit, kinds: Sequence[Literal["AO", "LS", "TC"]]) -> Matrix:
    """A row for each kind. The scale is robust, so that outliers do not hide one another."""
    regression = current.regression
    span = regression.span
    rates = np.array([_candidate(kind, span, 0).decay for kind in kinds])
    scaled, residuals = scan_outliers(
        regression.data, regression.kernel_orders, current.arma, rates
    )
    sizes = np.sort(np.abs(residuals[-regression.observations :]))
    median = (sizes[len(sizes) // 2] + sizes[(len(sizes) - 1) // 2]) / 2
    if not median > 1e-9 * sizes[-1]:
        raise InputError(
            f"over half of the model's residuals in {span} are zero, so outliers have no scale to "
            "be judged by. Turn the search off with outliers none"
        )
    if "AO" in kinds:  # at the ends, these are an AO by another name
        for kind, positions in (("LS", [1, -1]), ("TC", [-1])):
            if kind in kinds:
                scaled[kinds.index(kind), positions] = 0
    t_values: Matrix = scaled * (_MEDIAN_ABSOLUTE_NORMAL / median)
    return t_values


def _with_outliers(base: Regression, outliers: Sequence[Outlier]) -> Regression:
    rows = [outlier.values(base.span) for outlier in outliers]
    data = np.vstack([base.data[:-1], *rows, base.data[-1]])
    names = base.names + tuple(outlier.name for outlier in outliers)
    return Regression(base.span, names, data, base.orders)
