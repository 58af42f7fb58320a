"""How the calendar and the regressors find what plugins add to them."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

Kind: TypeAlias = Literal["engines", "regressors", "calendars"]


def offered(kind: Kind) -> Mapping[str, Any]:
    """The one call up the layers. It loads the plugins, so built-in names do without it."""
    found: Mapping[str, Any] = importlib.import_module("kisetsu.plugins.registry").offered(kind)
    return found
