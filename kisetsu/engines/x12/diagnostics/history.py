"""Revision history: adjust the series as it stood at each date, and see what changed later."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from kisetsu.engines.x12.diagnostics import revisions
from kisetsu.engines.x12.diagnostics.components import ordinal_within
from kisetsu.engines.x12.diagnostics.correlation import numbers
from kisetsu.engines.x12.diagnostics.options import HistoryOptions, UnavailableError
from kisetsu.engines.x12.diagnostics.reruns import Reruns, Starts, longest_filter
from kisetsu.engines.x12.diagnostics.values import History, LikelihoodHistory
from kisetsu.engines.x12.final_tables import FinalTables, finish
from kisetsu.engines.x12.jit import Vector
from kisetsu.engines.x12.options import X12Options
from kisetsu.engines.x12.preadjust import Preadjustment
from kisetsu.engines.x12.run import Run
from kisetsu.engines.x12.scale import Priors, transformed
from kisetsu.plugins import InputError, Request, Span

_OF_THE_MODEL = {"aic", "fcst"}
_YEARS_BY_FILTER = {"s3x1": 6, "s3x3": 6, "s3x5": 8, "s3x9": 12, "s3x15": 18, "stable": 6}
_YEARS_FOR_A_MODEL = {12: 8, 4: 10}
_FEWEST_YEARS = 5
_FEWEST_TO_ESTIMATE = 60


def history(done: Run, options: HistoryOptions) -> History:
    data, asked = done.request.span, options.wanted
    period, adjusts = data.frequency, bool(asked - _OF_THE_MODEL)
    _require_a_model(done, options)
    start, must_fix, warnings = _start(done, options)
    ends, leads = Span(period, start, data.last), _leads(done, options, data.last - start)
    last_row = data.last - 1
    if options.endtable:
        last_row = min(last_row, ordinal_within(data, options.endtable, "history endtable"))
    if last_row < start:
        raise UnavailableError(
            f"its endtable is {options.endtable}, before the start {ends.label(0)}"
        )
    rows = Span(period, start, last_row)

    # A row for each end of the data. Changes need a column before the first end.
    adjusted, trend, seasonal = np.full((3, len(ends), len(ends) + 1), np.nan)
    projected = np.full(len(ends) + 2 * period, np.nan)  # from the year before `start`
    criteria, forecasts = np.empty((2, len(ends))), np.empty((len(ends), len(leads)))
    latest_used = min(data.last - 1, last_row + max((0, *options.sadjlags, *options.trendlags)))
    for request, prior in _vintages(done, options, ends, must_fix):
        end = request.span.last
        row = end - start
        if row >= 0 and prior.model:
            criteria[:, row] = prior.model.log_likelihood, prior.model.aicc
            forecasts[row] = [prior.series[prior.observed.stop + lead - 1] for lead in leads]
        if not adjusts or latest_used < end < data.last:
            continue
        final = finish(request, prior)
        if "seasonal" in asked and end % period == period - 1:
            projected[row + period + 1 :][:period] = _next_factors(prior, final, period)
        if row >= 0:
            latest = slice(-row - 2, None)
            adjusted[row, : row + 2] = final.published[latest]
            trend[row, : row + 2] = final.table("d12")[latest]
            seasonal[row, : row + 2] = final.table("d10")[latest]

    found: dict[str, Any] = {}
    if adjusts:
        compare = revisions.Comparer(rows, options, done.final.in_ratios)
        found |= compare.levels_and_changes("sadj", adjusted, options.sadjlags)
        found |= compare.levels_and_changes("trend", trend, options.trendlags)
        # Census lets this table run on to the last lagged estimate.
        compare = dataclasses.replace(compare, rows=Span(period, start, latest_used))
        found["seasonal"] = compare.seasonal(seasonal, projected[period:])
    if "aic" in asked:
        found["aic"] = LikelihoodHistory(str(ends), *map(numbers, criteria))
    if "fcst" in asked:
        actual = done.prior.series[done.prior.observed][data.positions(ends)]
        if options.transformfcst:
            power = done.prior.modeller.power
            actual, forecasts = (transformed(each, Priors(), power) for each in (actual, forecasts))
        found["fcst"] = revisions.forecast_history(ends, leads, actual, forecasts)
    return History(**{name: found[name] for name in asked}, warnings=warnings)


def _require_a_model(done: Run, options: HistoryOptions) -> None:
    needing = sorted(_OF_THE_MODEL.intersection(options.estimates))
    if needing and done.prior.fit is None:
        raise InputError(
            f"the history of {needing[0]} needs a regARIMA model: give one, or drop it"
        )


def _start(done: Run, options: HistoryOptions) -> tuple[int, bool, tuple[str, ...]]:
    """The first end of the data, and whether the model must be fixed for want of data."""
    data, fit, asked = done.request.span, done.prior.fit, options.wanted
    period, adjusts = data.frequency, bool(asked - _OF_THE_MODEL)
    if options.start:
        start = ordinal_within(data, options.start, "history start")
    else:
        for_filter = _YEARS_BY_FILTER[longest_filter(done)] if adjusts else 0
        for_model = _YEARS_FOR_A_MODEL[period] if asked & _OF_THE_MODEL else 0
        start = data.first + period * max(for_filter, for_model)
    given, must_fix, warnings = start, False, []
    if fit and not options.fixmdl and start < fit.regression.span.first + _FEWEST_TO_ESTIMATE - 1:
        enough = fit.regression.span.first + _FEWEST_TO_ESTIMATE
        start, must_fix = (enough, False) if enough < data.last else (start, True)
    if adjusts and start < data.first + _FEWEST_YEARS * period - 1:
        start = data.first + _FEWEST_YEARS * period
    first = data.label(start - data.first)
    if start >= data.last:
        raise UnavailableError(
            f"it would start in {first}, and the data end too soon for a revision"
        )
    if must_fix:
        warnings.append(
            f"the history keeps the model's coefficients fixed, as X-12 does where it would have "
            f"under {_FEWEST_TO_ESTIMATE} {data.unit}s to estimate them from"
        )
    if options.start and start != given:
        warnings.append(f"the history starts in {first}: {options.start} leaves too little data")
    return start, must_fix, tuple(warnings)


def _leads(done: Run, options: HistoryOptions, available: int) -> tuple[int, ...]:
    horizon, period = len(done.prior.series) - done.prior.observed.stop, done.request.span.frequency
    if "seasonal" in options.estimates and 0 < horizon < period:
        raise InputError("the history of seasonal needs a year of forecasts, or none: set maxlead")
    if "fcst" not in options.estimates:
        return ()
    leads = options.fstep or tuple(sorted({1, max(1, min(horizon, period))}))
    if leads[-1] > horizon:
        raise InputError(f"the history of fcst needs a maxlead of at least {leads[-1]}")
    if leads[0] > available:
        raise UnavailableError(
            f"no forecast {leads[0]} ahead can be checked. Give an earlier start"
        )
    return tuple(lead for lead in leads if lead <= available)


def _vintages(
    done: Run, options: HistoryOptions, ends: Span, must_fix: bool
) -> Iterator[tuple[Request[X12Options], Preadjustment]]:
    """Each end of the data, with its model."""
    data, period = done.request.span, ends.frequency
    december = [ends.first - ends.first % period - 1] if "seasonal" in options.estimates else []
    dates = [*december, *range(ends.first, ends.last + 1)]
    window = period if options.outlierwin is None else options.outlierwin
    starts: Starts = "whole" if options.refresh else "previous"
    reruns = Reruns(done, options.fixmdl or must_fix, options.fixreg, starts)
    if options.outlier == "remove":  # also the given ones that were not yet known
        reruns.drop([*reruns.found, *(one for one in reruns.outliers if one.last > dates[0])])
    elif options.outlier == "auto":
        reruns.drop([outlier for outlier in reruns.found if outlier.first > dates[0] - window])
    for end in dates:
        search = Span(period, max(data.first, end - window), end)
        span = Span(period, data.first, end)
        request, prior = reruns.preadjust(
            span,
            span.overlap(done.prior.modeller.span),
            search=search if options.outlier == "auto" else None,
            known_until=dates[0] if end == ends.first else end,
        )
        if options.outlier == "auto":
            reruns.adopt(prior, until=end - window)
        yield request, prior


def _next_factors(prior: Preadjustment, final: FinalTables, period: int) -> Vector:
    """From the forecasts. Without any, half of the last year's change is carried on."""
    factors = final.whole("d10")
    if len(prior.series) > prior.observed.stop:
        return factors[prior.observed.stop :][:period]
    factors = factors[: prior.observed.stop]
    return 1.5 * factors[-period:] - 0.5 * factors[-2 * period : -period]
