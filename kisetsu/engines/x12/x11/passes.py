"""The three passes of X-11. `table[7]` is B7, C7 or D7, as the Census program numbers them."""

from __future__ import annotations

import numpy as np

from kisetsu.engines.x12.jit import Matrix, Vector, kernel, step
from kisetsu.engines.x12.x11.basics import Layout, centred_annual_average, remove
from kisetsu.engines.x12.x11.extremes import extreme_part, extreme_weights, replace_extremes
from kisetsu.engines.x12.x11.seasonal import (
    choose_seasonal_filter,
    moving_seasonality_ratio,
    seasonal_factors,
)
from kisetsu.engines.x12.x11.trend import (
    choose_henderson,
    henderson_trend,
    irregular_to_trend_ratio,
    repair_negative_trend,
)

B, C, D = 0, 1, 2
TABLES_PER_PASS = 21


@step
def _seasonal_from_si(
    layout: Layout,
    table: Matrix,
    number: int,
    margin: int,
    kind: int,
    screen: bool,
    sigmalim: tuple[float, float],
) -> int:
    """From the SI ratios in table `number`, the modified ratios and the factors in the next two.

    `margin` values at each end have no ratio, and take the factor of the nearest year. Only
    pass B has to `screen` the ratios: later passes start from a series without extremes.
    """
    length, period = table.shape[1], layout.period
    si = table[number][margin : length - margin]
    modified = table[number + 1][margin : length - margin]
    factors = table[number + 2]
    inner = factors[margin : length - margin]
    weights = np.ones(len(si))
    if screen:
        seasonal_factors(layout, si, kind, inner)
        remove(layout, si, inner, modified)
        extreme_weights(layout, modified, margin, sigmalim[0], sigmalim[1], weights)
    replace_extremes(si, weights, period, modified)
    used = seasonal_factors(layout, modified, kind, inner)
    for t in range(margin):
        factors[t] = factors[t + period]
        factors[length - 1 - t] = factors[length - 1 - t - period]
    return used


@step
def _trend(
    layout: Layout, adjusted: Vector, allow_longest: bool, end_ratio: float, out: Vector
) -> tuple[int, float, float, int]:
    ic_ratio = irregular_to_trend_ratio(layout, adjusted)
    terms, end_ratio = choose_henderson(layout.period, ic_ratio, allow_longest, end_ratio)
    henderson_trend(adjusted, terms, end_ratio, out)
    repaired = repair_negative_trend(layout, out) if layout.multiplicative else 0
    return terms, ic_ratio, end_ratio, repaired


@kernel
def run_passes(
    b1: Vector,
    period: int,
    first_season: int,
    backcasts: int,
    forecasts: int,
    multiplicative: bool,
    first_filter: int,
    second_filter: int,
    choose_final_filter: bool,
    lower_sigma: float,
    upper_sigma: float,
) -> tuple[Matrix, int, int, float, float, int]:
    """Returns the tables by pass and number, the final seasonal filter, the final Henderson
    length, the I/C ratio, the MSR, and how many negative trend values were replaced."""
    length = len(b1)
    layout = Layout(period, first_season, backcasts, length - forecasts, multiplicative)
    sigmalim = (lower_sigma, upper_sigma)
    tables = np.empty((3, TABLES_PER_PASS, length))
    end_ratio = 3.5 if period == 12 else 0.001
    repairs = kind = 0
    for t in range(length):
        tables[B, 1, t] = b1[t]

    for part in range(3):
        table, screen = tables[part], part == B
        centred_annual_average(table[1], period, table[2])
        remove(layout, table[1], table[2], table[3])
        _seasonal_from_si(layout, table, 3, period // 2, first_filter, screen, sigmalim)
        remove(layout, table[1], table[5], table[6])
        _, _, end_ratio, repaired = _trend(layout, table[6], part != B, end_ratio, table[7])
        repairs += repaired
        remove(layout, table[1], table[7], table[8])
        kind = second_filter
        if part == D and choose_final_filter:
            kind = choose_seasonal_filter(layout, table[8])
        kind = _seasonal_from_si(layout, table, 8, 0, kind, screen, sigmalim)
        remove(layout, b1, table[10], table[11])
        if part != D:
            remove(layout, table[11], table[7], table[13])
            extreme_weights(layout, table[13], 0, lower_sigma, upper_sigma, table[17])
            extreme_part(layout, table[13], table[17], table[20])
            remove(layout, b1, table[20], tables[part + 1, 1])

    final, modified_adjusted = tables[D], np.empty(length)
    remove(layout, b1, final[7], final[8])  # D8, unlike D9, shows the extremes
    remove(layout, final[1], final[10], modified_adjusted)
    terms, ic_ratio, _, repaired = _trend(layout, modified_adjusted, True, end_ratio, final[12])
    remove(layout, final[11], final[12], final[13])
    msr = moving_seasonality_ratio(layout, final[9][: layout.observed_stop])
    return tables, kind, terms, ic_ratio, msr, repairs + repaired
