"""Kisetsu (季節): a Japanese calendar, calendar regressors, and seasonal adjustment."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from kisetsu._version import __version__ as __version__
from kisetsu.errors import (
    InputError,
    KisetsuError,
    NetworkError,
    NotFoundError,
    SeriesError,
    StoreError,
)

if TYPE_CHECKING:
    from kisetsu import (
        calendars,
        diagnostics,
        editions,
        plugins,
        regressors,
        reports,
        sets,
        specfiles,
        studies,
    )
    from kisetsu.adjustment import Batch, Result, Spec, adjust, adjust_many
    from kisetsu.calendars import Calendar
    from kisetsu.client import Client

__all__ = [
    "Batch",
    "Calendar",
    "Client",
    "InputError",
    "KisetsuError",
    "NetworkError",
    "NotFoundError",
    "Result",
    "SeriesError",
    "Spec",
    "StoreError",
    "adjust",
    "adjust_many",
    "calendars",
    "diagnostics",
    "editions",
    "plugins",
    "regressors",
    "reports",
    "sets",
    "specfiles",
    "studies",
]
_MODULES = {name for name in __all__ if name.islower()} - {"adjust", "adjust_many"}


def __getattr__(name: str) -> object:
    """Import each part on first use, so that a command pays only for what it needs."""
    if name in _MODULES:
        return importlib.import_module(f"kisetsu.{name}")
    if name in __all__:
        home = {"Calendar": "calendars", "Client": "client"}.get(name, "adjustment")
        return getattr(importlib.import_module(f"kisetsu.{home}"), name)
    raise AttributeError(f"module 'kisetsu' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
