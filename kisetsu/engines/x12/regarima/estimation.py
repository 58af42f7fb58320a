"""Estimates and standard errors for one model."""

from __future__ import annotations

import math

import numpy as np

from kisetsu.engines.x12.jit import Integers, Matrix, Vector, kernel, step
from kisetsu.engines.x12.regarima.approach import approach
from kisetsu.engines.x12.regarima.likelihood import regression_coefficients, regression_errors
from kisetsu.engines.x12.regarima.linear import (
    copy_into,
    inverse_diagonal,
    orthonormalise,
)
from kisetsu.engines.x12.regarima.optimiser import maximise
from kisetsu.engines.x12.regarima.polynomials import differenced
from kisetsu.engines.x12.regarima.residuals import scaled_residual_slopes, scaled_residuals
from kisetsu.engines.x12.regarima.roots import draw_back_ma_roots, reflect_ma_roots

# A reflection can bring two roots together, and open a way up that was closed before.
_MOST_REFLECTIONS = 4


@step
def _standard_errors(triangle: Matrix, count: int, variance: float) -> Vector:
    errors = np.empty(count)
    inverse_diagonal(triangle, np.empty(count), errors)
    for i in range(count):
        errors[i] = math.sqrt(variance * errors[i])
    return errors


@step
def _arma_standard_errors(
    arma: Vector, orders: Integers, errors: Vector, variance: float
) -> Vector:
    """From the Jacobian of the residuals; NaN where it is singular."""
    count = len(arma)
    slopes = scaled_residual_slopes(arma, orders, errors, scaled_residuals(arma, orders, errors))
    jacobian, triangle = np.zeros((count + 1, slopes.shape[1])), np.zeros((count + 1, count + 1))
    for i in range(count):
        copy_into(slopes[i], jacobian[i])
    regular = orthonormalise(jacobian, triangle) < 0
    return _standard_errors(triangle, count, variance if regular else math.nan)


@kernel
def estimate(
    data: Matrix, orders: Integers, start: Vector, is_refit: bool, as_x12: bool, maxiter: int
) -> tuple[Vector, Vector, Vector, Vector, Vector, float, float, bool, int]:
    """Returns the ARMA and the regression coefficients, each with standard errors, then the
    regression errors, the shocks' variance, the log likelihood, whether the search
    converged, and the first dependent regressor or −1."""
    stationary = differenced(data, orders)
    length, regressors = stationary.shape[1], len(data) - 1
    arma = np.empty(len(start))
    copy_into(start, arma)
    if is_refit:
        draw_back_ma_roots(arma, orders)
    if as_x12:
        approach(arma, orders, stationary)
    for _ in range(_MOST_REFLECTIONS):
        gls, converged = maximise(arma, orders, stationary, maxiter)
        if not reflect_ma_roots(arma, orders):
            break
    beta = regression_coefficients(gls)
    root = gls.triangle[regressors, regressors]
    variance = math.nan if math.isnan(gls.factor.log_determinant) else root * root / length
    return (
        arma,
        _arma_standard_errors(arma, orders, regression_errors(stationary, beta), variance),
        beta,
        _standard_errors(gls.triangle, regressors, variance),
        regression_errors(data, beta),
        variance,
        -length / 2 * (math.log(2 * math.pi * gls.deviance / length) + 1),
        converged,
        gls.dependent,
    )
