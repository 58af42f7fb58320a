"""Residuals as X-12 defines them.

Any vector whose squares sum to w' Σ⁻¹ w serves the likelihood. But X-12's forecasts, its robust
scale for outliers and its ARMA standard errors depend on which vector it is, so they use this
one: the shocks expected given the AR-filtered series, led by the
first p observations standardised given that series.
"""

from __future__ import annotations

import math

import numpy as np

from kisetsu.engines.x12.jit import Integers, Matrix, Vector, step
from kisetsu.engines.x12.regarima.covariance import (
    Factor,
    autocovariances,
    factorise,
    precision_times,
    whiten,
)
from kisetsu.engines.x12.regarima.linear import (
    add_multiple,
    as_row,
    cholesky,
    dot,
    scale,
    solve_lower,
)
from kisetsu.engines.x12.regarima.polynomials import (
    FREE,
    apply_transposed,
    arma_polynomials,
    filtered,
)
from kisetsu.engines.x12.regarima.trust_region import nudged


@step
def _condition_first_values(
    ar: Vector, ma: Vector, series: Vector, factor: Factor, whitened: Vector, out: Vector
) -> float:
    """Standardise the first p values given the AR-filtered rest; returns their log determinant."""
    p, q, length = len(ar) - 1, len(ma) - 1, len(whitened)
    gamma = autocovariances(ar, ma, p + q)
    links, link, conditional = np.empty((p, length)), np.zeros(length), np.empty((p, p))
    for i in range(p):
        for t in range(min(q, length)):
            gap, total = p + t - i, 0.0
            if gap <= q:
                for j in range(p + 1):
                    total += ar[j] * gamma[abs(gap - j)]
            link[t] = total
        whiten(factor, link, links[i])
        out[i] = series[i] - dot(links[i], whitened)
        for j in range(i + 1):
            conditional[i, j] = gamma[i - j] - dot(links[i], links[j])
    if not cholesky(conditional):
        return math.nan
    solve_lower(conditional, out)
    log_determinant = 0.0
    for i in range(p):
        log_determinant += 2 * math.log(conditional[i, i])
    return log_determinant


@step
def x12_residuals(arma: Vector, orders: Integers, series: Vector) -> tuple[Vector, float]:
    """The n + q residuals of a differenced series without regression effects, and log |Σ|."""
    ar, ma = arma_polynomials(arma, orders)
    p = len(ar) - 1
    whitened = np.empty(len(series) - p)
    factor = factorise(ar[:1], ma, as_row(filtered(ar, series)), as_row(whitened))
    residuals = np.zeros(len(series) + len(ma) - 1)
    apply_transposed(ma, precision_times(factor, whitened), residuals[p:])
    log_determinant = _condition_first_values(ar, ma, series, factor, whitened, residuals[:p])
    return residuals, log_determinant + factor.log_determinant


@step
def scaled_residuals(arma: Vector, orders: Integers, series: Vector) -> Vector:
    """Scaled by |Σ|^(1/2n), so that their squares sum to the deviance."""
    residuals, log_determinant = x12_residuals(arma, orders, series)
    scale(residuals, math.exp(log_determinant / (2 * len(series))))
    return residuals


@step
def scaled_residual_slopes(
    arma: Vector, orders: Integers, series: Vector, residuals: Vector
) -> Matrix:
    """The derivative of the scaled residuals by each free coefficient, one a row."""
    slopes = np.zeros((len(orders) - FREE, len(residuals)))
    for i in range(len(slopes)):
        moved, change = nudged(arma, orders[FREE + i])
        add_multiple(slopes[i], 1.0, scaled_residuals(moved, orders, series))
        add_multiple(slopes[i], -1.0, residuals)
        scale(slopes[i], 1 / change)
    return slopes
