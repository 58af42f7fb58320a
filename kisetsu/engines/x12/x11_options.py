"""The options of X-11, under the Census program's names."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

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


def _checked_tables(names: tuple[str, ...]) -> tuple[str, ...]:
    if names == ("all",):
        return TABLE_NAMES
    for name in names:
        if name not in TABLE_NAMES:
            raise InputError(f"there is no table {name!r}. Choose all, or {', '.join(TABLE_NAMES)}")
    return names


class X11Options(EngineOptions):
    seasonalma: Literal["msr", "x11default", "s3x3", "s3x5", "s3x9"] = "msr"
    sigmalim: Annotated[tuple[float, float], CommaList] = (1.5, 2.5)
    save: Annotated[tuple[str, ...], CommaList, AfterValidator(_checked_tables)] = ()

    @model_validator(mode="after")
    def _check_sigma_limits(self) -> Self:
        if not 0 < self.sigmalim[0] < self.sigmalim[1]:
            raise InputError("sigmalim needs a lower and a higher limit above 0, as in 1.5,2.5")
        return self
