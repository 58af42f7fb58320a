"""One X-12 adjustment: pre-adjust, run X-11, and put each effect back where it belongs."""

from __future__ import annotations

import numpy as np

from kisetsu.engines.x12.design import CALENDAR, IRREGULAR, SEASONAL, TREND, Design, arrange
from kisetsu.engines.x12.options import X12Options
from kisetsu.engines.x12.preadjust import Preadjustment, choose_transform, preadjust
from kisetsu.engines.x12.x11.decompose import X11, decompose
from kisetsu.plugins import Decomposition, InputError, Request


def adjust(request: Request[X12Options]) -> Decomposition:
    options, span, orders = request.options, request.span, request.options.orders
    design = _design(request)
    transform = (
        choose_transform(request, design) if request.transform == "auto" else request.transform
    )
    take_logs = transform == "log"

    if orders is None:
        prior = Preadjustment(request.values, design.effects(np.empty(0)), None, {}, {}, ())
        effects = np.exp(prior.effects) if take_logs else prior.effects
        b1 = request.values / effects[CALENDAR] if take_logs else request.values.copy()
    else:
        prior = preadjust(request, design, orders, take_logs)
        effects = np.exp(prior.effects) if take_logs else prior.effects
        b1 = np.exp(prior.linearised) if take_logs else prior.linearised
    observed = design.observed
    x11 = decompose(b1, span, observed.start, take_logs, options)

    combine, remove = (np.multiply, np.divide) if take_logs else (np.add, np.subtract)
    extended = combine(b1, combine.reduce(effects))
    effects = effects[:, observed]
    calendar = effects[CALENDAR].copy()
    seasonal = combine(x11.table("d10"), effects[SEASONAL])
    combined = combine(seasonal, calendar)
    final = {
        "d10": seasonal,
        "d11": remove(request.values, combined),
        "d12": combine(x11.table("d12"), effects[TREND]),
        "d13": combine(x11.table("d13"), effects[IRREGULAR]),
        "d16": combined,
        "d18": calendar,
    }
    return Decomposition(
        transform=transform,
        adjusted=final["d11"],
        trend=final["d12"],
        seasonal=seasonal,
        calendar=calendar,
        irregular=final["d13"],
        model=prior.model,
        forecasts=extended[observed.stop :].copy(),
        backcasts=extended[: observed.start].copy(),
        tables={name: final[name] if name in final else x11.table(name) for name in options.save},
        diagnostics={
            "seasonal_filter": x11.seasonal_filter,
            "henderson_terms": x11.henderson_terms,
            "ic_ratio": x11.ic_ratio,
            "msr": x11.msr,
            **prior.diagnostics,
        },
        warnings=design.warnings + prior.warnings + _x11_warnings(x11, options),
        chosen_options=prior.chosen_options,
        found_regressors=prior.found,
    )


def _design(request: Request[X12Options]) -> Design:
    options = request.options
    if options.orders is not None:
        forecasts = request.span.frequency if options.maxlead is None else options.maxlead
        return arrange(request.regressors, options.maxback or 0, forecasts)
    design = arrange(request.regressors, 0, 0)
    if design.names:
        raise InputError(
            f"the regressors ({', '.join(design.names)}) need a regARIMA model, and this is X-11 "
            'alone. Drop them, or give a model such as arima "(0 1 1)(0 1 1)"'
        )
    return design


def _x11_warnings(x11: X11, options: X12Options) -> tuple[str, ...]:
    warnings = []
    if x11.negative_trend_values:
        warnings.append(
            "a trend estimate fell below zero and was replaced by its neighbours, as X-12 does. "
            "Model the extreme values as outliers, or use the transform none"
        )
    if x11.seasonal_filter == "stable":
        warnings.append(
            f"under five years is too short for seasonalma {options.seasonalma}, "
            "so the seasonal factors are the same in every year, as in X-12"
        )
    return tuple(warnings)
