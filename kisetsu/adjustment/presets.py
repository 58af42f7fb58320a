"""The agencies' published settings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from kisetsu.regressors import Centring


class Preset(NamedTuple):
    """`holiday_centring` holds for every regressor that counts holidays, a user's choice too."""

    regressors: tuple[str, ...]
    options: Mapping[str, Any]
    holiday_centring: Centring | None = None


# All of them take logs.
PRESETS = {
    "meti": Preset(
        ("td2", "jp-holiday"),
        {"arima": "(1 1 0)(0 1 1)", "outliers": (), "maxlead": 12, "seasonalma": "x11default"},
    ),
    "household": Preset(
        ("td7", "leap-year", "jp-holiday", "month-end:2001:1.3"),
        {"arima": "(2 1 1)(0 1 1)", "outliers": ("ao", "ls"), "maxlead": 0, "sigmalim": (1.5, 3)},
        holiday_centring="mean",
    ),
    "tokyo": Preset(
        ("td2", "leap-year", "jp-holiday"),
        {
            "arima": "(0 1 1)(0 1 1)",
            "outliers": ("ao", "ls", "tc"),
            "maxlead": 25,
            "seasonalma": "x11default",
        },
    ),
    "x11": Preset((), {"arima": "none", "seasonalma": "x11default"}),
}
