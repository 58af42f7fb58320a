"""The settled adjustment again, over parts of its span, as sliding spans and history need it."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from kisetsu.engines.x12.diagnostics.check import differenced
from kisetsu.engines.x12.diagnostics.options import RegressorGroup
from kisetsu.engines.x12.model_options import OutlierOptions
from kisetsu.engines.x12.modelling import STARTING_VALUE
from kisetsu.engines.x12.options import X12Options
from kisetsu.engines.x12.preadjust import Preadjustment, preadjust
from kisetsu.engines.x12.run import Run
from kisetsu.plugins import Column, InputError, Outlier, Regressors, Request, Span

Starts = Literal["previous", "whole", "default"]

_FILTERS_BY_LENGTH = ("stable", "s3x1", "s3x3", "s3x5", "s3x9", "s3x15")
# In the last period these cannot be told apart, and X-12 keeps the first that it has.
_PREFERENCE = ("AO", "TC", "SO", "LS")


def longest_filter(done: Run) -> str:
    """Stable only where every season's is."""
    return max(done.final.x11.seasonal_filters, key=_FILTERS_BY_LENGTH.index)


@dataclass(frozen=True, eq=False, repr=False)
class _Excerpt(Regressors):
    """Some columns of regressors that are already built, so that no rerun builds them again."""

    source: Regressors
    chosen: list[int]

    @classmethod
    def of(cls, source: Regressors, chosen: list[int], span: Span) -> _Excerpt:
        columns = tuple(source.columns[index] for index in chosen)
        values = source.values[source.span.positions(span), chosen]
        return cls(span, columns, values, source.terms, source.calendar, source, chosen)

    def over(self, span: str | Span) -> Regressors:
        return self.of(self.source, self.chosen, Span.parse(span))


class Reruns:
    """The transform, the orders and the regressors stay as they were chosen for the whole series.

    Each estimation `starts` from the previous one's estimates, from those of the whole series,
    or from the default values. `changes` are to the options.
    """

    def __init__(
        self,
        done: Run,
        fix_model: bool,
        fixreg: Collection[RegressorGroup],
        starts: Starts,
        **changes: Any,
    ) -> None:
        prior, trial = done.prior, done.prior.trial
        self._done, self._fixreg, self._fix_model = done, fixreg, fix_model
        self._request = prior.settled(done.request)
        self._source = self._request.regressors.over(prior.span)
        self._follows = starts == "previous" and not fix_model
        self._sizes = _coefficients(prior)
        self._dropped: set[Outlier] = set()
        self._on_trial: tuple[Outlier, ...] = ()  # from the last search, for the next to judge
        self._adopted: set[Outlier] = set()
        self.outliers = [column.outlier for column in self._source.columns if column.outlier]
        self.found = trial.found if trial else ()
        self._arma = {
            name: tuple(_start(value, fix_model, starts == "default") for value in values) or None
            for name, values in prior.estimates().items()
            if values is not None
        }
        self._options = self._request.options.model_copy(
            update={"save": (), "appendfcst": None, "appendbcst": None, **changes}
        )
        self._note_where_columns_vary()

    def estimates(self, group: RegressorGroup) -> bool:
        """Whether any regressor of this group is estimated afresh."""
        columns = self._done.prior.design.columns
        return any(group in _groups(column) and not self._is_fixed(column) for column in columns)

    def drop(self, outliers: Iterable[Outlier]) -> None:
        self._dropped.update(outliers)

    def adopt(self, prior: Preadjustment, until: int) -> None:
        """Keep, for the later reruns, the outliers that this one found up to a period."""
        kept = [o for o in prior.trial.found if o.first <= until] if prior.trial else []
        if kept:
            self._dropped.difference_update(kept)
            new = [outlier.name for outlier in kept if outlier.name not in self._source.names]
            self._source = self._source.changed(add=new)
            sizes = _coefficients(prior)
            self._sizes |= {outlier.name: sizes[outlier.name] for outlier in kept}
            self._adopted.update(kept)
            self._on_trial = ()
            self._note_where_columns_vary()

    def preadjust(
        self, span: Span, modelspan: Span | None, search: Span | None, known_until: int
    ) -> tuple[Request[X12Options], Preadjustment]:
        """With the outliers that are over by `known_until`, and any that turn up in `search`."""
        chosen = self._columns_within(modelspan or span, known_until)
        request = dataclasses.replace(
            self._request,
            values=self._request.values[self._request.span.positions(span)],
            span=span,
            regressors=_Excerpt.of(self._source, chosen, span),
            options=self._options_for(chosen, modelspan or span, search),
        )
        inherited = tuple(one for one in self._on_trial if one.falls_in(modelspan or span))
        try:
            prior = preadjust(request, inherited)
        except InputError as error:
            raise InputError(f"over {span}, {error}") from None
        self._on_trial = prior.trial.found if prior.trial else ()
        if self._follows:
            self._arma = prior.estimates()
        return request, prior

    def _columns_within(self, span: Span, known_until: int) -> list[int]:
        chosen, latest = [], []
        for index, column in enumerate(self._source.columns):
            outlier = column.outlier
            if outlier is None:
                chosen.append(index)
            elif (
                span.first <= outlier.first
                and outlier.last <= min(span.last, known_until)
                and outlier not in self._dropped
                and outlier.falls_in(span)
            ):
                if outlier.first == span.last:
                    latest.append((_PREFERENCE.index(outlier.kind), index))
                else:
                    chosen.append(index)
        return [*chosen, min(latest)[1]] if latest else chosen

    def _options_for(self, chosen: list[int], modelspan: Span, search: Span | None) -> X12Options:
        trial, given = self._done.prior.trial, self._done.request.options
        if trial is None:
            return self._options
        lost, within = (
            trial.orders.lost(modelspan.frequency),
            self._source.span.positions(modelspan),
        )
        varies = self._varies[:, within.start : within.stop - lost].any(axis=1)
        columns = ((self._source.columns[index], varies[index]) for index in chosen)
        fixed = {
            column.name: self._sizes[column.name]
            for column, can_be_estimated in columns
            if column.name in self._sizes and (self._is_fixed(column) or not can_be_estimated)
        }
        changes: dict[str, Any] = {**self._arma, "b": fixed or None}
        if given.modelspan:
            changes["modelspan"] = str(modelspan)
        if search is not None and search.overlap(modelspan):
            method = given.outlier.method if given.outlier else "addone"
            changes |= {
                "outliers": given.outlier_types or None,
                "critical": given.critical or self._done.prior.diagnostics.get("critical_t"),
                "outlier": OutlierOptions.model_construct(span=str(search), method=method),
            }
        return self._options.model_copy(update=changes)

    def _is_fixed(self, column: Column) -> bool:
        is_given = column.name in (self._options.b or ())
        is_settled = self._fix_model and column.outlier not in self._adopted
        return is_settled or is_given or not _groups(column).isdisjoint(self._fixreg)

    def _note_where_columns_vary(self) -> None:
        """One that a span's differences turn to zero keeps its coefficient, as in X-12."""
        if trial := self._done.prior.trial:
            orders, period = trial.orders, self._source.span.frequency
            rows = differenced(self._source.values.T, orders.d, orders.seasonal_d, period)
            self._varies = np.abs(rows) > 1e-12 * np.abs(rows).max(axis=1, keepdims=True)
            self._varies[[column.x12_name == "const" for column in self._source.columns]] = True


def _coefficients(prior: Preadjustment) -> dict[str, float]:
    """Of the regression, by name. The ARMA coefficients follow them in the model."""
    if prior.model is None or prior.trial is None:
        return {}
    count = len(prior.design.names) + len(prior.trial.found)
    return {row.name: row.estimate for row in prior.model.coefficients[:count]}


def _start(value: float | str, fix: bool, clear: bool) -> float | str:
    if isinstance(value, str):
        return value
    return f"{value!r}f" if fix else STARTING_VALUE if clear else value


def _groups(column: Column) -> set[str]:
    """To X-12, all that it has no name for is a user's variable."""
    if column.outlier:
        return {"outlier"}
    by_effect = {"trading-day": "td", "holiday": "holiday"}.get(column.effect, "")
    return {by_effect, "" if column.x12_name else "user"}
