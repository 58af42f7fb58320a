"""An example plugin with all three hooks. Install it with `pip install ./examples/plugin`."""

import numpy as np
from pydantic import Field

from kisetsu.plugins import (
    Calendar,
    Capabilities,
    EngineOptions,
    RegressorDefinition,
    decomposition,
    hookimpl,
)

kisetsu_sdk = 1


class Options(EngineOptions):
    degree: int = Field(default=3, ge=0, le=6)


class Harmonics:
    name = "harmonics"
    description = "A polynomial trend and sine waves, by least squares"
    capabilities = Capabilities(min_years=3)
    options = Options

    def adjust(self, request):
        span, is_log = request.span, request.transform == "log"
        cycles = np.outer(span.seasons(), np.arange(1, span.frequency // 2 + 1)) / span.frequency
        waves = np.hstack([np.cos(2 * np.pi * cycles), np.sin(2 * np.pi * cycles[:, :-1])])
        powers = np.vander(np.linspace(-1, 1, len(span)), request.options.degree + 1)
        y = np.log(request.values) if is_log else request.values
        fitted = np.linalg.lstsq(np.hstack([waves, powers]), y)[0]
        parts = powers @ fitted[waves.shape[1] :], waves @ fitted[: waves.shape[1]]
        trend, seasonal = np.exp(parts) if is_log else parts
        return decomposition(request, trend=trend, seasonal=seasonal)


def count_working_days(span, calendar):
    return calendar.day_counts(span)["working_days"]


@hookimpl
def kisetsu_engines():
    return [Harmonics()]


@hookimpl
def kisetsu_regressors():
    return [RegressorDefinition("working-days", "trading-day", count_working_days, center="season")]


@hookimpl
def kisetsu_calendars():
    obon = {"name": "お盆", "name_en": "Obon", "date": "08-13", "through": "08-16"}
    return {"obon": Calendar(add=[obon])}
