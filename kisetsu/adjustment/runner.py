"""Adjust the series of a table, one result or one failure for each."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from kisetsu.adjustment.installed import find_engine
from kisetsu.adjustment.result import Result
from kisetsu.adjustment.spec import Spec
from kisetsu.errors import InputError, KisetsuError, SeriesError
from kisetsu.periods import Span
from kisetsu.plugins import Decomposition, Regressors, Request
from kisetsu.plugins.interface import Values
from kisetsu.regressors.value import assemble
from kisetsu.tables.table import Table

Outcome: TypeAlias = Result | SeriesError

_RECOMBINATION_TOLERANCE = 1e-8


class Runner:
    """Faults of the whole request are raised at once; those of one series become its outcome."""

    def __init__(self, table: Table, spec: Spec) -> None:
        self.table, self.spec, self._engine = table, spec, find_engine(spec.engine)
        self._asked = Span.parse(spec.span) if spec.span else None
        within = table.span.overlap(self._asked or table.span)
        if within is None:
            raise InputError(f"the data cover {table.span}, so the span {spec.span} holds none")
        self._within = within
        for term in spec.regressors:
            term._define(within.frequency)
        self._regressors = lru_cache(maxsize=256)(self._build_regressors)

    def adjust(self, row: int) -> Result:
        name = self.table.names[row]
        try:
            return self._adjust(name, *self.table.observed(row, self._within))
        except KisetsuError as error:
            raise SeriesError(name, str(error)) from None

    def outcome(self, row: int) -> Outcome:
        try:
            return self.adjust(row)
        except SeriesError as error:
            return SeriesError(error.series, error.reason)  # without the traceback and its arrays
        except Exception as error:  # an engine's bug on one series must not lose the others
            reason = f"the engine {self.spec.engine} failed: {type(error).__name__}: {error}"
            return SeriesError(self.table.names[row], reason)

    def _build_regressors(self, span: Span) -> Regressors:
        return assemble(self.spec.regressors, span, self.spec.calendar)

    def _adjust(self, name: str, span: Span, values: Values) -> Result:
        spec = self.spec
        values = values.copy()
        values.flags.writeable = False
        if spec.transform == "log" and values.min() <= 0:
            first = int(np.argmax(values <= 0))
            raise InputError(
                f"{span.label(first)} is {values[first]:g}, and logs need values above 0. Use the "
                "transform none for an additive adjustment, or a span without it"
            )
        request = Request(
            values=values,
            span=span,
            transform=spec.transform,
            regressors=self._regressors(span),
            options=spec.options,
        )
        with np.errstate(all="ignore"):  # what matters of it is caught, by period, below
            decomposition = self._engine.adjust(request)
            components = self._checked_components(span, values, decomposition)
        notes: tuple[str, ...] = ()
        if self._asked not in (None, span):
            notes = (f"the data cover only {span} of the span {self._asked}",)
        return Result(name, span, components, decomposition, spec, notes)

    def _checked_components(self, span: Span, values: Values, parts: Decomposition) -> Values:
        """A row for each of `COMPONENTS`. Nothing that fails to add up reaches the user."""
        engine, is_log = self.spec.engine, parts.transform == "log"
        rows = (
            values,
            parts.adjusted,
            parts.trend,
            parts.seasonal,
            parts.calendar,
            parts.irregular,
        )
        if any(np.shape(row) != values.shape for row in rows):
            raise InputError(f"the engine {engine} returned components that do not cover {span}")
        components = np.array(rows, dtype=np.float64)
        lowest, highest = float(components.min()), float(components.max())
        if not (0 if is_log else -math.inf) < lowest <= highest < math.inf:
            sound = np.isfinite(components) & ((components > 0) | (not is_log))
            raise InputError(
                f"the engine {engine} has no {'positive' if is_log else 'finite'} components for "
                f"{span.label(int(np.argmin(sound.all(axis=0))))}. Look for extreme values near it"
            )
        adjusted, seasonal, calendar = components[1], components[3], components[4]
        if is_log:
            error = np.abs(adjusted * seasonal * calendar / values - 1)
        else:
            error = np.abs(adjusted + seasonal + calendar - values) / max(-lowest, highest)
        if error.max() > _RECOMBINATION_TOLERANCE:
            raise InputError(
                f"the components from the engine {engine} do not recombine to the series in "
                f"{span.label(int(error.argmax()))}. Report this to the engine's authors"
            )
        components.flags.writeable = False
        return components
