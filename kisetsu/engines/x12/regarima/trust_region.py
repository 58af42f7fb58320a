"""What both searches share: finite differences, and the step within a trust region."""

from __future__ import annotations

import math

import numpy as np

from kisetsu.engines.x12.jit import Matrix, Vector, step
from kisetsu.engines.x12.regarima.linear import (
    cholesky,
    copy_into,
    dot,
    solve_lower,
    solve_transposed,
)

_DIFFERENCE_STEP = 1e-8
_MOST_DAMPING_TRIALS = 30


@step
def nudged(arma: Vector, index: int) -> tuple[Vector, float]:
    """A finite-difference step towards zero, which is away from the edge of stationarity."""
    change = -_DIFFERENCE_STEP if arma[index] > 0 else _DIFFERENCE_STEP
    moved = np.empty(len(arma))
    copy_into(arma, moved)
    moved[index] += change
    return moved, change


@step
def bounded_step(gradient: Vector, hessian: Matrix, radius: float) -> tuple[Vector, float, bool]:
    """The best step within about `radius`, the gain that the quadratic model expects of it, and
    whether it is the full Newton step. The damping is found by Hebden's iteration."""
    count = len(gradient)
    move, work, triangle = np.zeros(count), np.empty(count), np.empty((count, count))
    damping = 0.0
    for _ in range(_MOST_DAMPING_TRIALS):
        for i in range(count):
            copy_into(hessian[i], triangle[i])
            triangle[i, i] += damping + 1e-14
        if not cholesky(triangle):
            damping = 10 * damping + 1e-12
            continue
        for i in range(count):
            move[i] = -gradient[i]
        solve_lower(triangle, move)
        solve_transposed(triangle, move)
        size = math.sqrt(dot(move, move))
        if size <= 1.1 * radius:
            break
        copy_into(move, work)
        solve_lower(triangle, work)
        damping += (size / radius - 1) * size * size / dot(work, work)
    gain = -2 * dot(gradient, move)
    for i in range(count):
        gain -= move[i] * dot(hessian[i], move)
    return move, gain, damping == 0
