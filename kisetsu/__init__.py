"""Kisetsu (季節): a Japanese calendar, calendar regressors, and seasonal adjustment."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from kisetsu.errors import InputError, KisetsuError, SeriesError

if TYPE_CHECKING:
    from kisetsu import calendars, plugins, regressors
    from kisetsu.adjustment import Batch, Result, Spec, adjust, adjust_many
    from kisetsu.calendars import Calendar

__version__ = "0.1.0"
__all__ = [
    "Batch",
    "Calendar",
    "InputError",
    "KisetsuError",
    "Result",
    "SeriesError",
    "Spec",
    "adjust",
    "adjust_many",
    "calendars",
    "plugins",
    "regressors",
]


def __getattr__(name: str) -> object:
    """Import each part on first use, so that a command pays only for what it needs."""
    if name in ("calendars", "plugins", "regressors"):
        return importlib.import_module(f"kisetsu.{name}")
    if name in __all__:
        home = "calendars" if name == "Calendar" else "adjustment"
        return getattr(importlib.import_module(f"kisetsu.{home}"), name)
    raise AttributeError(f"module 'kisetsu' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
