"""The request's regressors, arranged once for all the series that share them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kisetsu.engines.x12.jit import Matrix, Vector
from kisetsu.plugins import Column, Outlier, Regressors

# CALENDAR has the leap-year and length-of-month priors. The last two are the option `prior`.
CALENDAR, SEASONAL, TREND, IRREGULAR, OTHER, PERMANENT, TEMPORARY = range(7)
_COMPONENT_OF_EFFECT = {
    "trading-day": CALENDAR,
    "holiday": CALENDAR,
    "seasonal": SEASONAL,
    "level-shift": TREND,
    "outlier": IRREGULAR,
    "other": OTHER,
}


@dataclass(frozen=True, eq=False)
class Design:
    """Regressors as rows, over backcasts, observations and forecasts."""

    columns: tuple[Column, ...]
    names: tuple[str, ...]
    rows: Matrix
    membership: Matrix  # 1 where a component (row) takes a regressor's (column) effect
    log_prior: Vector | None
    observed: slice
    warnings: tuple[str, ...]

    def effects(self, beta: Vector) -> Matrix:
        """Xβ for each component, with the prior factors in the calendar's."""
        effects = (self.membership * beta) @ self.rows
        if self.log_prior is not None:
            effects[CALENDAR] += self.log_prior
        return effects


def component_of(regressor: Column | Outlier) -> int:
    return _COMPONENT_OF_EFFECT[regressor.effect]


@lru_cache(maxsize=256)
def arrange(regressors: Regressors, backcasts: int, forecasts: int) -> Design:
    span = regressors.span
    extended = regressors.over(span.widened(backcasts, forecasts))
    estimated: list[int] = []
    priors: list[int] = []
    warnings = []
    for index, column in enumerate(extended.columns):
        if column.outlier and not column.outlier.falls_in(span):
            warnings.append(f"{column.name} is left out, since it does not happen within {span}")
        else:
            (priors if column.effect == "prior" else estimated).append(index)
    columns = tuple(extended.columns[index] for index in estimated)
    membership = np.zeros((TEMPORARY + 1, len(columns)))
    for index, column in enumerate(columns):
        membership[component_of(column), index] = 1
    return Design(
        columns,
        tuple(column.name for column in columns),
        np.ascontiguousarray(extended.values[:, estimated].T),
        membership,
        np.log(extended.values[:, priors]).sum(axis=1) if priors else None,
        extended.span.positions(span),
        tuple(warnings),
    )
