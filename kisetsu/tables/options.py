"""What a user says to settle a file that can be read in more than one way."""

from __future__ import annotations

import codecs
from typing import Literal

from pydantic import field_validator

from kisetsu.models import Value


class ReadOptions(Value):
    """Each is None until it is needed: a file that is ambiguous says which one to give."""

    sheet: str | None = None
    input_encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    frequency: Literal["monthly", "quarterly"] | None = None
    layout: Literal["columns", "rows", "long", "grid"] | None = None
    year_type: Literal["calendar", "fiscal"] | None = None
    date_order: Literal["ymd", "mdy", "dmy"] | None = None

    @field_validator("input_encoding")
    @classmethod
    def _check_encoding(cls, name: str | None) -> str | None:
        if name is not None:
            try:
                "a".encode(codecs.lookup(name).name)
            except (LookupError, ValueError):
                raise ValueError(
                    f"{name!r} is not an encoding: give one such as utf-8, cp932 or euc-jp"
                ) from None
        return name
