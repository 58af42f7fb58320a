"""Run X-11 on the pre-adjusted series, and put each effect back where it belongs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from kisetsu.engines.x12.design import CALENDAR, IRREGULAR, PERMANENT, SEASONAL, TEMPORARY, TREND
from kisetsu.engines.x12.jit import Vector
from kisetsu.engines.x12.options import X12Options
from kisetsu.engines.x12.preadjust import Preadjustment
from kisetsu.engines.x12.x11.decompose import X11, decompose
from kisetsu.plugins import Request


@dataclass(eq=False, slots=True)
class FinalTables:
    x11: X11
    components: dict[str, Vector]  # the five of a `Decomposition`
    final: dict[str, Vector]
    saved: tuple[str, ...]
    diagnostics: dict[str, Any]
    warnings: tuple[str, ...]

    def table(self, name: str) -> Vector:
        return self.final[name] if name in self.final else self.x11.table(name)


def finish(request: Request[X12Options], prior: Preadjustment) -> FinalTables:
    options, observed = request.options, prior.observed
    x11 = decompose(prior.b1, request.span, observed.start, prior.multiplicative, options)
    combine, remove = (np.multiply, np.divide) if prior.multiplicative else (np.add, np.subtract)
    effects = prior.effects[:, observed]
    seasonal = combine(x11.table("d10"), effects[SEASONAL])
    combined = combine(seasonal, effects[CALENDAR])
    final = {
        "d10": seasonal,
        "d11": remove(prior.series[observed], combine(combined, effects[PERMANENT])),
        "d12": combine(x11.table("d12"), effects[TREND]),
        "d13": combine(x11.table("d13"), combine(effects[IRREGULAR], effects[TEMPORARY])),
        "d16": combined,
        "d18": effects[CALENDAR].copy(),
    }
    components = {
        "adjusted": final["d11"],
        "trend": final["d12"],
        "seasonal": seasonal,
        "calendar": combine(final["d18"], effects[PERMANENT]),
        "irregular": final["d13"],
    }
    diagnostics = {
        "seasonal_filter": x11.seasonal_filter,
        "henderson_terms": x11.henderson_terms,
        "ic_ratio": x11.ic_ratio,
        "msr": x11.msr,
    }
    return FinalTables(
        x11, components, final, options.save, diagnostics, _x11_warnings(x11, options)
    )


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
