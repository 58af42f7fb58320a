"""The built-in engines. This module is a plugin like any other."""

from __future__ import annotations

from kisetsu.engines.x12 import X12Engine
from kisetsu.plugins import Engine, hookimpl


@hookimpl
def kisetsu_engines() -> list[Engine]:
    return [X12Engine()]
