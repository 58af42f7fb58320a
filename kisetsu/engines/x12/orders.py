"""The orders of a seasonal ARIMA model."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from kisetsu.plugins import InputError

_TRIPLE = r"\(\s*(\d{1,3})[\s,]+(\d{1,3})[\s,]+(\d{1,3})\s*\)"
_MODEL = re.compile(rf"\s*{_TRIPLE}\s*(?:{_TRIPLE})?\s*", re.ASCII)


class Orders(NamedTuple):
    p: int
    d: int
    q: int
    seasonal_p: int = 0
    seasonal_d: int = 0
    seasonal_q: int = 0

    def __str__(self) -> str:
        return "({} {} {})({} {} {})".format(*self)

    @property
    def ar_count(self) -> int:
        return self.p + self.seasonal_p

    @property
    def ma_count(self) -> int:
        return self.q + self.seasonal_q

    @property
    def can_cancel(self) -> bool:
        """Whether it has AR and MA terms at the same lags."""
        return bool((self.p and self.q) or (self.seasonal_p and self.seasonal_q))

    def lost(self, period: int) -> int:
        """How many observations differencing takes."""
        return self.d + self.seasonal_d * period


@lru_cache(maxsize=1024)
def parse_orders(text: str) -> Orders:
    # The agencies' papers also write (011)(011).
    match = _MODEL.fullmatch(re.sub(r"\((\d)(\d)(\d)\)", r"(\1 \2 \3)", text))
    if match is None:
        raise InputError(f'{text!r} is not a model: write (p d q)(P D Q), as in "(0 1 1)(0 1 1)"')
    return Orders(*(int(order) for order in match.groups() if order is not None))


@lru_cache(maxsize=1024)
def coefficient_names(orders: Orders) -> tuple[str, ...]:
    counts = {"ar": orders.p, "sar": orders.seasonal_p, "ma": orders.q, "sma": orders.seasonal_q}
    return tuple(f"{kind}{lag + 1}" for kind, count in counts.items() for lag in range(count))


AIRLINE = Orders(0, 1, 1, 0, 1, 1)
