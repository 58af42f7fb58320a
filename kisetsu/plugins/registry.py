"""Collect engines from plugins, so that one broken plugin leaves the others working."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib import metadata

import pluggy

from kisetsu.plugins import hookspecs
from kisetsu.plugins.interface import Engine, EngineOptions

_log = logging.getLogger("kisetsu")


def installed_plugins() -> Iterator[tuple[str, Callable[[], object]]]:
    """The name of each entry point, and the function that loads it."""
    for entry in sorted(metadata.entry_points(group=hookspecs.PROJECT), key=lambda e: e.name):
        yield entry.name, entry.load


def collect_engines(plugins: Iterable[tuple[str, Callable[[], object]]]) -> dict[str, Engine]:
    """The engines by name. The first to claim a name keeps it."""
    engines: dict[str, Engine] = {}
    for name, load in plugins:
        try:
            engines |= _engines_of(load(), engines)
        except Exception as error:  # anyone's code, so anything may be raised
            _log.warning("The plugin %r is left out: %s: %s", name, type(error).__name__, error)
    return engines


def _engines_of(plugin: object, taken: Mapping[str, Engine]) -> dict[str, Engine]:
    manager = pluggy.PluginManager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    manager.register(plugin)
    manager.check_pending()
    engines: dict[str, Engine] = {}
    for offered in manager.hook.kisetsu_engines():
        for engine in offered:
            if engine.name in taken or engine.name in engines:
                raise ValueError(f"another engine is already named {engine.name!r}")
            if not issubclass(engine.options, EngineOptions):
                raise TypeError(f"the options of {engine.name!r} must subclass EngineOptions")
            engines[engine.name] = engine
    return engines
