"""The one adjustment interface: a request goes into an engine, and a decomposition comes out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from kisetsu.models import Value
from kisetsu.periods import Span
from kisetsu.regressors import Regressors

Values: TypeAlias = NDArray[np.float64]
Transform: TypeAlias = Literal["log", "none", "auto"]


class EngineOptions(Value):
    """Subclass this with an engine's options, as pydantic fields with defaults."""


_Options = TypeVar("_Options", bound=EngineOptions)


@dataclass(frozen=True, eq=False, kw_only=True)
class Request(Generic[_Options]):
    """One series to adjust.

    `values` is read-only, finite, and positive when `transform` is `log`, which asks for a
    multiplicative decomposition; `none` asks for an additive one, and `auto` leaves it to the
    engine. `regressors` covers `span`, and `regressors.over` reaches beyond it.
    """

    values: Values
    span: Span
    transform: Transform
    regressors: Regressors
    options: _Options


class Coefficient(NamedTuple):
    """`se` and `t` are NaN where the data cannot tell the coefficient from another."""

    name: str
    estimate: float
    se: float
    t: float


@dataclass(frozen=True, kw_only=True)
class Model:
    """A fitted model. The criteria and `log_likelihood` refer to the untransformed series."""

    description: str
    coefficients: tuple[Coefficient, ...]
    outliers: tuple[str, ...]
    variance: float
    log_likelihood: float
    aic: float
    aicc: float
    bic: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Decomposition:
    """Components over the request's span: ratios around 1 under `log`, else differences.

    The series is `adjusted` combined with `seasonal` and `calendar`. `chosen_options` and
    `found_regressors` are what to put into the request so that nothing is searched for again.
    """

    transform: Literal["log", "none"]
    adjusted: Values
    trend: Values
    seasonal: Values
    calendar: Values
    irregular: Values
    model: Model | None = None
    forecasts: Values | None = None
    backcasts: Values | None = None
    tables: Mapping[str, Values] = field(default_factory=dict)
    diagnostics: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    chosen_options: Mapping[str, Any] = field(default_factory=dict)
    found_regressors: tuple[str, ...] = ()


class Engine(Protocol):
    """A method of seasonal adjustment. It keeps no state from one series to the next."""

    @property
    def name(self) -> str: ...

    @property
    def description(self) -> str: ...

    @property
    def options(self) -> type[EngineOptions]: ...

    def adjust(self, request: Request[Any]) -> Decomposition:
        """Raise `InputError`, with the period and the remedy, for a series that will not do."""
        ...
