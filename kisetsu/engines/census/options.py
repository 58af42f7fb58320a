"""The census engine's options. The program's path is not one: a spec must not name code."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from kisetsu.engines.x12.options import X12Options
from kisetsu.plugins import InputError


class CensusOptions(X12Options):
    method: Literal["x11", "seats"] = "x11"
    tol: float | None = Field(default=None, gt=0, lt=1)
    timeout: float = Field(default=60, gt=0, le=86_400)

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if self.orders is None and (self.method == "seats" or self.tol):
            raise InputError("method=seats and tol need a regARIMA model: give one with arima")
        for name in ("seasonalma", "sigmalim", "save") if self.method == "seats" else ():
            default = type(self).model_fields[name].default
            if getattr(self, name) != default:
                usual = (
                    default if isinstance(default, str) else ",".join(map(str, default)) or "none"
                )
                raise InputError(f"{name} is for X-11, not for SEATS: leave it at {name}={usual}")
        return self
