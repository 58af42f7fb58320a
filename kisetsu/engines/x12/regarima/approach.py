"""Come near the optimum that X-12 would find, where a model has several.

AR and MA terms at the same lags can nearly cancel, and the likelihood then has more than one
peak. Which of them a search climbs is decided by its first steps. So these models start as in
X-12: least squares on X-12's residuals, alternating with GLS for the regression, by
Levenberg-Marquardt with Moré's scaling and radius rules, inside the invertible
region. `optimiser` then finishes the climb.
"""

from __future__ import annotations

import math

import numpy as np

from kisetsu.engines.x12.jit import Integers, Matrix, Vector, step
from kisetsu.engines.x12.regarima.likelihood import (
    regression_coefficients,
    regression_errors,
    solve_gls,
)
from kisetsu.engines.x12.regarima.linear import copy_into, dot
from kisetsu.engines.x12.regarima.polynomials import is_invertible
from kisetsu.engines.x12.regarima.residuals import scaled_residual_slopes, scaled_residuals
from kisetsu.engines.x12.regarima.trust_region import bounded_step

_TOLERANCE = 1e-4  # on the log likelihood
_MOST_ROUNDS = 50
_MOST_STEPS = 40
_MOST_TRIALS = 200


@step
def _scaled_model(slopes: Matrix, residuals: Vector, scales: Vector) -> tuple[Vector, Matrix]:
    """Gradient and Hessian in units of `scales`, which keeps each slope's greatest length."""
    count, squares = len(scales), dot(residuals, residuals)
    gradient, hessian = np.empty(count), np.empty((count, count))
    for i in range(count):
        scales[i] = max(scales[i], math.sqrt(dot(slopes[i], slopes[i]) / squares))
        gradient[i] = dot(slopes[i], residuals) / (squares * scales[i])
        for j in range(i + 1):
            product = dot(slopes[i], slopes[j]) / (squares * scales[i] * scales[j])
            hessian[i, j] = hessian[j, i] = product
    return gradient, hessian


@step
def _descend(arma: Vector, orders: Integers, errors: Vector, tolerance: float) -> None:
    """Lower the deviance of fixed regression errors until a step gains less than `tolerance`."""
    count = len(arma)
    scales, trial = np.zeros(count), np.empty(count)
    residuals = scaled_residuals(arma, orders, errors)
    slopes = scaled_residual_slopes(arma, orders, errors, residuals)
    gradient, hessian = _scaled_model(slopes, residuals, scales)
    for i in range(count):
        trial[i] = scales[i] * arma[i]
    radius, steps = 100 * math.sqrt(dot(trial, trial)), 0

    for _ in range(_MOST_TRIALS):
        move, expected, is_newton = bounded_step(gradient, hessian, radius)
        size, slope = math.sqrt(dot(move, move)), dot(gradient, move)
        if steps == 0:
            radius = min(radius, size)
        for i in range(count):
            trial[i] = arma[i] + move[i] / scales[i]
        gain, candidate = -math.inf, residuals
        if is_invertible(trial, orders):
            candidate = scaled_residuals(trial, orders, errors)
            gain = 1 - dot(candidate, candidate) / dot(residuals, residuals)

        if not gain > 0.25 * expected:
            # After a loss, shrink to the minimum of a parabola along the step.
            shrink = 0.5 if gain >= 0 else max(0.1, slope / (2 * slope + gain))
            radius = shrink * min(radius, 10 * size)
        elif is_newton or gain >= 0.75 * expected:
            radius = 2 * size
        accepted = gain >= 1e-4 * expected
        if accepted:
            copy_into(trial, arma)
            residuals, steps = candidate, steps + 1
        settled = abs(gain) <= min(tolerance, 2 * expected) and expected <= tolerance
        if settled or steps == _MOST_STEPS or not radius > 1e-12:
            return
        if accepted:
            slopes = scaled_residual_slopes(arma, orders, errors, residuals)
            gradient, hessian = _scaled_model(slopes, residuals, scales)


@step
def approach(arma: Vector, orders: Integers, data: Matrix) -> None:
    """Move `arma`. `data` is already differenced."""
    tolerance, previous = 2 * _TOLERANCE / data.shape[1], math.inf
    for _ in range(_MOST_ROUNDS):
        gls = solve_gls(arma, orders, data)
        if not 0 < gls.deviance < previous * (1 - tolerance):
            return
        previous = gls.deviance
        _descend(arma, orders, regression_errors(data, regression_coefficients(gls)), tolerance)
