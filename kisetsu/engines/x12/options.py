"""The options of the x12 engine, under the Census program's names."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from kisetsu.engines.x12.orders import AIRLINE, Orders, parse_orders
from kisetsu.plugins import CommaList, EngineOptions, InputError

TABLE_NAMES = tuple(
    f"{part}{number}"
    for part, numbers in (
        ("b", (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 17, 20)),
        ("c", (1, 2, 4, 5, 6, 7, 9, 10, 11, 13, 17, 20)),
        ("d", (1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16, 18)),
    )
    for number in numbers
)
DEFAULT_MAXITER = 1500
_LONGEST_EXTENSION = 1200


def _checked_model(text: str) -> str:
    return "none" if text.lower() == "none" else str(parse_orders(text))


def _checked_tables(names: tuple[str, ...]) -> tuple[str, ...]:
    if names == ("all",):
        return TABLE_NAMES
    for name in names:
        if name not in TABLE_NAMES:
            raise InputError(f"there is no table {name!r}. Choose all, or {', '.join(TABLE_NAMES)}")
    return names


class X12Options(EngineOptions):
    """None leaves an option at X-12's default: an AO and LS search, a critical value that follows
    the series' length, a year of forecasts, 1500 iterations, and starting values of 0.1."""

    arima: Annotated[str, AfterValidator(_checked_model)] = str(AIRLINE)
    outliers: Annotated[tuple[Literal["ao", "ls", "tc"], ...] | None, CommaList] = None
    critical: float | None = Field(default=None, gt=0)
    maxlead: int | None = Field(default=None, ge=0, le=_LONGEST_EXTENSION)
    maxback: int | None = Field(default=None, ge=0, le=_LONGEST_EXTENSION)
    maxiter: int | None = Field(default=None, ge=1, le=1_000_000)
    ar: Annotated[tuple[float, ...] | None, CommaList] = None
    ma: Annotated[tuple[float, ...] | None, CommaList] = None
    seasonalma: Literal["msr", "x11default", "s3x3", "s3x5", "s3x9"] = "msr"
    sigmalim: Annotated[tuple[float, float], CommaList] = (1.5, 2.5)
    save: Annotated[tuple[str, ...], CommaList, AfterValidator(_checked_tables)] = ()

    @property
    def orders(self) -> Orders | None:
        return None if self.arima == "none" else parse_orders(self.arima)

    @property
    def outlier_types(self) -> tuple[Literal["ao", "ls", "tc"], ...]:
        return ("ao", "ls") if self.outliers is None else self.outliers

    @model_validator(mode="after")
    def _check_that_each_option_acts(self) -> Self:
        if not 0 < self.sigmalim[0] < self.sigmalim[1]:
            raise InputError("sigmalim needs a lower and a higher limit above 0, as in 1.5,2.5")
        orders = self.orders
        if orders is None:
            for name in ("outliers", "critical", "maxlead", "maxback", "maxiter", "ar", "ma"):
                if getattr(self, name):
                    raise InputError(
                        f"{name} needs a regARIMA model, and this is X-11 alone. "
                        f'Drop it, or give a model such as arima "{AIRLINE}"'
                    )
            return self
        if self.critical is not None and not self.outlier_types:
            raise InputError("critical is for the outlier search, which is off: set outliers too")
        for name, values, count in (
            ("ar", self.ar, orders.ar_count),
            ("ma", self.ma, orders.ma_count),
        ):
            if values and len(values) != count:
                raise InputError(
                    f"{name} has {len(values)} starting values, but {orders} takes {count}. "
                    "Give the regular ones and then the seasonal ones, or set the option to none"
                )
        return self
