"""The hooks that a plugin may implement."""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from kisetsu.plugins.interface import Engine

PROJECT = "kisetsu"  # also the entry-point group

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def kisetsu_engines() -> Iterable[Engine]:
    """Return the plugin's engines. Leave heavy imports to `Engine.adjust`."""
    raise NotImplementedError
