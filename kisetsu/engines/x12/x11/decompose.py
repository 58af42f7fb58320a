"""Run X-11 on a prior-adjusted series, and find its tables by name."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kisetsu.engines.x12.jit import Matrix, Vector
from kisetsu.engines.x12.options import X12Options
from kisetsu.engines.x12.x11.passes import run_passes
from kisetsu.engines.x12.x11.seasonal import FILTER_NAMES, S3X3, S3X5, S3X9
from kisetsu.plugins import Span

# The filter for the first and the second seasonal estimate of each pass.
_FILTERS = {
    "msr": (S3X3, S3X5),
    "x11default": (S3X3, S3X5),
    "s3x3": (S3X3, S3X3),
    "s3x5": (S3X5, S3X5),
    "s3x9": (S3X9, S3X9),
}
# These rest on the centred annual average, which has no value for half a year at each end.
_WITHOUT_ENDS = (2, 3, 4)


@dataclass(eq=False, slots=True)
class X11:
    tables: Matrix  # by pass and number, over backcasts, observations and forecasts
    observed: slice
    period: int
    seasonal_filter: str
    henderson_terms: int
    ic_ratio: float
    msr: float
    negative_trend_values: int

    def table(self, name: str) -> Vector:
        """A table such as `c17`, over the observed periods."""
        number = int(name[1:])
        values: Vector = self.tables["bcd".index(name[0]), number]
        if number in _WITHOUT_ENDS:
            values = values.copy()
            values[: self.period // 2] = values[-(self.period // 2) :] = np.nan
        return values[self.observed].copy()


def decompose(
    b1: Vector, span: Span, backcasts: int, multiplicative: bool, options: X12Options
) -> X11:
    """`b1` covers the backcasts, then `span`, then the forecasts."""
    tables, kind, terms, ic_ratio, msr, repairs = run_passes(
        b1,
        span.frequency,
        (span.first - backcasts) % span.frequency,
        backcasts,
        len(b1) - len(span) - backcasts,
        multiplicative,
        *_FILTERS[options.seasonalma],
        options.seasonalma == "msr",
        *options.sigmalim,
    )
    observed = slice(backcasts, backcasts + len(span))
    return X11(tables, observed, span.frequency, FILTER_NAMES[kind], terms, ic_ratio, msr, repairs)
