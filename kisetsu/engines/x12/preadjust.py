"""The regARIMA part: estimate the regression effects, and extend the series without them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from kisetsu.engines.x12.design import CALENDAR, Design, arrange, component_of
from kisetsu.engines.x12.jit import Matrix, Vector
from kisetsu.engines.x12.model_options import DEFAULT_MAXITER
from kisetsu.engines.x12.options import X12Options
from kisetsu.engines.x12.orders import AIRLINE, Orders, coefficient_names
from kisetsu.engines.x12.regarima.fit import Fit, Regression, fit
from kisetsu.engines.x12.regarima.forecast import forecast
from kisetsu.engines.x12.regarima.outlier_search import search
from kisetsu.plugins import Coefficient, InputError, Model, Outlier, Request, Span

_STARTING_VALUE = 0.1
# X-12 takes logs unless the AICC is at least this much lower without them.
_AICC_MARGIN_FOR_LOGS = 2.0


@dataclass(eq=False, slots=True)
class Preadjustment:
    """Arrays cover backcasts, observations and forecasts, on the series' own scale."""

    span: Span
    observed: slice
    multiplicative: bool
    series: Vector  # the original, with any gaps filled
    b1: Vector  # the same without the effects
    effects: Matrix  # a row for each component in `design`: factors, or differences
    fit: Fit | None
    model: Model | None
    diagnostics: dict[str, Any]
    chosen_options: dict[str, Any]
    found: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()


def preadjust(request: Request[X12Options]) -> Preadjustment:
    design, orders = _design(request), request.options.orders
    transform = (
        choose_transform(request, design) if request.transform == "auto" else request.transform
    )
    if orders is not None:
        return _modelled(request, design, orders, transform == "log")
    effects, b1 = design.effects(np.empty(0)), request.values.copy()
    if transform == "log":
        effects = np.exp(effects)
        b1 /= effects[CALENDAR]
    return Preadjustment(
        request.span,
        design.observed,
        transform == "log",
        request.values,
        b1,
        effects,
        None,
        None,
        {},
        {},
        (),
        design.warnings,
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


def choose_transform(request: Request[X12Options], design: Design) -> Literal["log", "none"]:
    """Compare the model's AICC with and without logs; X-11 alone borrows the airline model."""
    if request.values.min() <= 0:
        return "none"
    orders = request.options.orders or AIRLINE
    logged, jacobian = _first_fit(request, design, orders, take_logs=True)
    plain, _ = _first_fit(request, design, orders, take_logs=False)
    # Both have the same number of parameters, so their AICCs differ as their likelihoods do.
    advantage = 2 * (plain.log_likelihood - logged.log_likelihood - jacobian)
    return "none" if advantage > _AICC_MARGIN_FOR_LOGS else "log"


def _modelled(
    request: Request[X12Options], design: Design, orders: Orders, take_logs: bool
) -> Preadjustment:
    options, span = request.options, request.span
    backcasts, forecasts = design.observed.start, design.rows.shape[1] - design.observed.stop
    fitted, jacobian = _first_fit(request, design, orders, take_logs)
    found: tuple[Outlier, ...] = ()
    diagnostics, warnings = {}, []
    chosen: dict[str, Any] = {"maxlead": forecasts}
    if options.outlier_types:
        result = search(fitted, options.outlier_types, options.critical, _maxiter(options))
        warnings += [
            f"the outlier {taken.name} was taken, but {rival.name} fits just as well and gives "
            "another adjusted series. Give the right one as a regressor"
            for taken, rival in result.ties
        ]
        chosen |= {"outliers": (), "critical": None}
        if result.fit is not fitted:
            # The search moved from fit to fit: only a start at its end is sure to end there.
            ar, ma = np.split(result.fit.arma, [orders.ar_count])
            chosen |= {"ar": ar.tolist(), "ma": ma.tolist()}
        fitted, found = result.fit, result.found
        diagnostics = {
            "critical_t": result.critical,
            "next_outlier": result.runner_up.name,
            "next_outlier_t": result.runner_up_t,
        }

    if fitted.has_ar_unit_root:
        warnings.append(
            f"an AR root of {orders} is on the unit circle, so its estimates and forecasts are "
            "unstable. Choose a model with fewer AR terms or more differences"
        )

    given = len(design.names)
    effects = design.effects(fitted.beta[:given])
    for outlier, size in zip(found, fitted.beta[given:], strict=True):
        effects[component_of(outlier)] += size * outlier.values(span.widened(backcasts, forecasts))
    outliers = [column.outlier for column in design.columns if column.outlier] + list(found)
    model = _describe(fitted, jacobian, [o.name for o in sorted(outliers, key=lambda o: o.first)])
    b1 = _extend(fitted, backcasts, forecasts)
    series = b1 + effects.sum(axis=0)
    if take_logs:
        series, b1, effects = np.exp(series), np.exp(b1), np.exp(effects)
    series[design.observed] = request.values
    return Preadjustment(
        span.widened(backcasts, forecasts),
        design.observed,
        take_logs,
        series,
        b1,
        effects,
        fitted,
        model,
        diagnostics,
        chosen,
        tuple(outlier.name for outlier in found),
        design.warnings + tuple(warnings),
    )


def _maxiter(options: X12Options) -> int:
    return options.maxiter or DEFAULT_MAXITER


def _first_fit(
    request: Request[X12Options], design: Design, orders: Orders, take_logs: bool
) -> tuple[Fit, float]:
    """The fit before any outlier search, and the log Jacobian of the transform."""
    options, span = request.options, request.span
    data = np.empty((len(design.names) + 1, len(span)))
    data[:-1] = design.rows[:, design.observed]
    data[-1] = np.log(request.values) if take_logs else request.values
    jacobian = -float(data[-1, orders.lost(span.frequency) :].sum()) if take_logs else 0.0
    if design.log_prior is not None:
        data[-1] -= design.log_prior[design.observed]
    ar = options.ar or (_STARTING_VALUE,) * orders.ar_count
    ma = options.ma or (_STARTING_VALUE,) * orders.ma_count
    regression = Regression(span, design.names, data, orders)
    origin: Literal["given", "default"] = "given" if options.ar or options.ma else "default"
    return fit(regression, np.array(ar + ma), _maxiter(options), origin), jacobian


def _extend(fitted: Fit, backcasts: int, forecasts: int) -> Vector:
    errors, orders = fitted.errors, fitted.regression.kernel_orders
    parts = [errors]
    if backcasts:
        parts.insert(0, forecast(errors[::-1].copy(), orders, fitted.arma, backcasts)[::-1])
    if forecasts:
        parts.append(forecast(errors, orders, fitted.arma, forecasts))
    return np.concatenate(parts)


def _describe(fitted: Fit, jacobian: float, outliers: list[str]) -> Model:
    regression = fitted.regression
    rows = zip(
        regression.names + coefficient_names(regression.orders),
        fitted.beta.tolist() + fitted.arma.tolist(),
        fitted.beta_se.tolist() + fitted.arma_se.tolist(),
        strict=True,
    )
    return Model.from_likelihood(
        description=str(regression.orders),
        coefficients=tuple(Coefficient(name, value, se, value / se) for name, value, se in rows),
        outliers=tuple(outliers),
        variance=fitted.variance,
        log_likelihood=fitted.log_likelihood + jacobian,
        observations=regression.observations,
        parameters=regression.parameters,
    )
