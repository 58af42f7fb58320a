"""A spec file as a `Spec` and its data, with the Census program's defaults."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from kisetsu.adjustment import Spec
from kisetsu.calendars import Calendar
from kisetsu.engines.x12.options import X12Options
from kisetsu.errors import InputError
from kisetsu.files import decode
from kisetsu.regressors import Named
from kisetsu.regressors.terms import Term
from kisetsu.specfiles import values
from kisetsu.specfiles.arguments import ARGUMENTS, check_names
from kisetsu.specfiles.arima import WHITE_NOISE, read_arima
from kisetsu.specfiles.idle import idle_options
from kisetsu.specfiles.paths import Inputs, read_bytes
from kisetsu.specfiles.places import Place
from kisetsu.specfiles.reading import Given
from kisetsu.specfiles.regression import read_regression, tests_beside_users
from kisetsu.specfiles.series import Series, read_series
from kisetsu.specfiles.syntax import Block, Document, Word, parse
from kisetsu.specfiles.table_names import tables_to_print, tables_to_save
from kisetsu.specfiles.transform import PRIOR_OF_ADJUST, Scale, read_priors, read_scale

CENSUS_TOLERANCE = 1e-5
OUTLIER_TYPES = ("ao", "ls", "tc")
_MODELLING_SPECS = ("regression", "estimate", "outlier", "check", "forecast", "identify")
_DIAGNOSTIC_SPECS = ("check", "identify", "spectrum", "slidingspans", "history")
_MISSING_VALUE = 1e9


@dataclass(frozen=True)
class Job:
    """All that a spec file asks for. Without `adjusts` it is the model alone, with no X-11."""

    series: Series
    spec: Spec
    adjusts: bool
    name: str | None
    title: str | None
    save: dict[str, Place]
    printed: list[str]
    decimals: int
    saved_digits: int
    notes: list[str]
    places: dict[str, Place]  # of each option, by its dotted path, and of series{} under ""

    def place_of(self, error: InputError) -> Place:
        return _place_of(error, self.places)


def read_document(path: Path) -> Document:
    with Place(str(path)).blamed():
        return parse(decode(read_bytes(path)), str(path))


def translate(document: Document, file: str, inputs: Inputs, data_file: Word | None = None) -> Job:
    if "series" not in document:
        check_names(document)
        raise Place(file).error("there is no series{}: begin with one that gives the data")
    return _Translation(document, inputs, data_file).job()


class _Translation:
    def __init__(self, document: Document, inputs: Inputs, data_file: Word | None) -> None:
        self.document, self.inputs = dict(document), inputs
        self.notes = check_names(document)
        self.options: dict[str, Any] = {}
        self.places = {"": document["series"].place}
        self.series = read_series(self.given("series"), inputs, data_file)
        self.frequency = self.series.span.frequency

    def given(self, spec: str) -> Given:
        return Given(self.document.get(spec) or Block(spec, {}, self.places[""]))

    def set(self, path: str, value: object, place: Place) -> None:
        outer, _, name = path.rpartition(".")
        (self.options.setdefault(outer, {}) if outer else self.options)[name] = value
        self.places[path] = place
        self.places.setdefault(outer, place)

    def job(self) -> Job:
        series, fix = self.given("series"), self._add_model_file()
        self._copy_plain_arguments()
        adjusts, scale = self._adjusts(), read_scale(self.given("transform"), self.given("x11"))
        self._model(fix, adjusts)
        self._outlier_search()
        terms = self._regressors(scale, fix) + self._priors(scale)
        if not adjusts and scale.mode and scale.power and not self._has_factors():
            scale = scale._replace(mode="add")
        self._scale(scale)
        decimals = series.whole("decimals", 0, 5, 0)
        if self.options.get("force", {}).get("round"):
            self.set("force.decimals", decimals, series.place("decimals"))
        self._drop_idle(terms, scale, adjusts)
        if adjusts:
            self.options["diagnostics"] = ("basic",)
        printed, unprinted = tables_to_print(self.document)
        return Job(
            series=self.series,
            spec=self._spec(scale, terms),
            adjusts=adjusts,
            name=series.text("name", None),
            title=series.text("title", None),
            save=tables_to_save(self.document),
            printed=printed,
            decimals=decimals,
            saved_digits=series.whole("saveprecision", 1, 15, 15),
            notes=self.inputs.notes + self.notes + unprinted,
            places=self.places,
        )

    def _add_model_file(self) -> str:
        """Take regression{} and arima{} from a saved .mdl. Returns what to fix of them."""
        estimate = self.given("estimate")
        if "file" not in estimate:
            estimate.require_none_of("fix", "is for a model file: add file, or drop it")
            return "nochange"
        with estimate.place("file").blamed():
            model = read_document(self.inputs.find(estimate.text("file", "")))
        for spec in ("regression", "arima", "automdl"):
            if spec in self.document:
                raise self.document[spec].place.error(
                    f"the model file takes the place of {spec}{{}}"
                )
        for block in model.values():
            if block.name not in ("regression", "arima"):
                raise block.place.error("a model file holds only regression{} and arima{}")
        self.notes += check_names(model)
        self.document |= model
        return estimate.choice("fix", ("nochange", "none", "arma", "reg", "all"), "nochange")

    def _copy_plain_arguments(self) -> None:
        for spec, block in self.document.items():
            if spec in (*_DIAGNOSTIC_SPECS, "automdl", "force"):
                self.options.setdefault(spec, {})
                self.places[spec] = block.place
            for name, argument in block.arguments.items():
                rule = ARGUMENTS[spec][name]
                if rule.read:
                    if name == "tcrate" and name in self.options:
                        raise argument.place.error("give tcrate in regression or outlier, not both")
                    self.set(rule.option, rule.read(argument, self.frequency), argument.place)

    def _adjusts(self) -> bool:
        """Sliding spans imply X-11, and so does the history of anything but the model."""
        history = self.options.get("history", {"estimates": ()}).get("estimates", ("sadj",))
        return bool(
            {"x11", "slidingspans"} & self.document.keys() or set(history) - {"aic", "fcst"}
        )

    def _model(self, fix: str, adjusts: bool) -> None:
        arima, series = self.given("arima"), self.given("series")
        needing = [self.document[spec] for spec in _MODELLING_SPECS if spec in self.document]
        if "automdl" in self.document:
            if "arima" in self.document:
                raise arima.block.place.error("arima and automdl both give the model: drop one")
            self.set("arima", "auto", self.places["automdl"])
        elif "arima" in self.document:
            for name, value in read_arima(arima, self.frequency, _fixes(fix, "arma")).items():
                self.set(name, value, arima.place("model" if name == "arima" else name))
        elif needing:
            self.set("arima", WHITE_NOISE, needing[0].place)
            if "identify" not in self.document or adjusts:
                self.notes.append(
                    f"{needing[0].place}: {needing[0].name} needs a model, and there is no arima "
                    f"or automdl. Kisetsu uses white noise, {WHITE_NOISE}, which seldom fits"
                )
        else:
            self.options["arima"] = "none"
        if self.series.modelspan != self.series.span:
            self.set("modelspan", str(self.series.modelspan), series.place("modelspan"))
        if np.isnan(self.series.values).any():
            self._missing_values()
        if self.options["arima"] != "none":
            self.options.setdefault("tol", CENSUS_TOLERANCE)
            forecasts = adjusts or "forecast" in self.document
            self.options.setdefault("maxlead", self.frequency if forecasts else 0)

    def _missing_values(self) -> None:
        series = self.given("series")
        place = series.place("missingcode")
        if self.options["arima"] == "none":
            gap = self.series.span.label(int(np.argmax(np.isnan(self.series.values))))
            raise place.error(f"{gap} is missing, and only a model can fill it: add arima{{}}")
        self.set("missing", "estimate", place)
        placeholder = series.one("missingval", values.number, _MISSING_VALUE)
        self.set("missingval", placeholder, series.place("missingval"))

    def _outlier_search(self) -> None:
        outlier = self.given("outlier")
        if "outlier" not in self.document:
            self.options["outliers"] = ()
            return
        asked = [
            values.choice(word, "types", (*OUTLIER_TYPES, "all", "none"))
            for word in outlier.words("types")
        ] or ["ao", "ls"]
        types = tuple(kind for kind in OUTLIER_TYPES if kind in asked or "all" in asked)
        if types and "none" in asked:
            raise outlier.place("types").error("types has none beside other types: drop one")
        self.set("outliers", types, outlier.place("types"))
        if "critical" in outlier:
            found = [word and values.number(word) for word in values.slots(outlier["critical"])]
            critical = found[0] if len(found) == 1 else found + [None] * (3 - len(found))
            self.set("critical", critical, outlier.place("critical"))
        if "span" in outlier:
            span = outlier.span("span", self.series.modelspan)
            self.set("outlier.span", str(span), outlier.place("span"))

    def _regressors(self, scale: Scale, fix: str) -> list[Term]:
        given, series = self.given("regression"), self.given("series")
        found = read_regression(
            given, self.series, scale.power in (1, None), _fixes(fix, "reg"), self.inputs
        )
        self.notes += found.notes
        self.places |= dict.fromkeys(("regressor", "regressors", "column"), given.block.place)
        if found.fixed:
            self.set("b", found.fixed, given.place("b"))
        tests = self.options.get("aictest", ())
        if "calendar" in tests:
            raise given.place("aictest").error(
                "a spec file cannot test calendar: write td and user"
            )
        if (made := tests_beside_users(given, tests)) != tests:
            self.options["aictest"] = made
            self.notes.append(
                f"{given.place('aictest')}: a user variable has the type of a tested effect, so "
                f"as in X-12 the tests are ({' '.join(made)})"
            )
        is_stock = series.choice("type", ("flow", "stock"), "flow") == "stock"
        if is_stock and set(self.options.get("aictest", ())) - {"tdstock", "tdstock1coef", "user"}:
            raise given.place("aictest").error("a stock series can test only tdstock and user")
        return found.terms

    def _priors(self, scale: Scale) -> list[Term]:
        given = self.given("transform")
        if priors := read_priors(given, self.series, scale, self.inputs):
            self.set("prior", priors, given.place("data" if "data" in given else "file"))
        adjust = given.choice("adjust", (*PRIOR_OF_ADJUST, "none"), "none")
        if adjust != "none" and (scale.power != 0 or scale.transform != "log"):
            raise given.place("adjust").error(
                f"adjust={adjust} needs function=log and a multiplicative or log-additive mode"
            )
        return [] if adjust == "none" else [Named(name=PRIOR_OF_ADJUST[adjust], center="none")]

    def _has_factors(self) -> bool:
        return any(prior["mode"] == "ratio" for prior in self.options.get("prior", ()))

    def _scale(self, scale: Scale) -> None:
        given = self.given("transform")
        self.places["transform"] = self.places["logs"] = given.place("function")
        if "aicdiff" in given:
            self.set(
                "transform_aicdiff", given.one("aicdiff", values.number, 0), given.place("aicdiff")
            )
        if scale.mode in ("logadd", "pseudoadd"):
            self.set("mode", scale.mode, self.given("x11").place("mode"))
        if scale.unimplied_power is not None and self.options["arima"] != "none":
            self.set("power", scale.power, given.place("power" if "power" in given else "function"))

    def _drop_idle(self, terms: list[Term], scale: Scale, adjusts: bool) -> None:
        for path, need in idle_options(self.options, terms, scale.mode is None, adjusts):
            outer, _, name = path.rpartition(".")
            holder = self.options.get(outer, {}) if outer else self.options
            if holder.pop(name, False) is not False:
                self.notes.append(f"{self.places[path]}: {name} has no effect without {need}")

    def _spec(self, scale: Scale, terms: list[Term]) -> Spec:
        try:
            return Spec(
                span=str(self.series.span),
                transform=scale.transform,
                regressors=tuple(terms),
                calendar=Calendar(),
                options=X12Options(**self.options),
            )
        except InputError as error:
            raise _place_of(error, self.places).error(str(error)) from None


def _fixes(fix: str, part: str) -> bool | None:
    return None if fix == "nochange" else fix in (part, "all")


def _place_of(error: InputError, places: dict[str, Place]) -> Place:
    """Of the option that the engine's message names first, or of the one within it."""
    named = re.findall(r"\w+", str(error))
    outer = next((word for word in named if word in places), "")
    inner = next((f"{outer}.{word}" for word in named if f"{outer}.{word}" in places), outer)
    return places[inner]
