"""The engines that this installation has."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from kisetsu import engines
from kisetsu.errors import unknown_name
from kisetsu.plugins import Engine
from kisetsu.plugins.registry import collect_engines, installed_plugins


@cache
def installed_engines() -> Mapping[str, Engine]:
    return collect_engines([("built-in", lambda: engines), *installed_plugins()])


class EngineInfo(NamedTuple):
    name: str
    description: str
    options: tuple[str, ...]


def describe_engines() -> list[EngineInfo]:
    return [
        EngineInfo(name, engine.description, tuple(engine.options.model_fields))
        for name, engine in installed_engines().items()
    ]


def find_engine(name: str) -> Engine:
    if name not in installed_engines():
        raise unknown_name("engine", name, installed_engines())
    return installed_engines()[name]
