"""Compute the diagnostics that the options ask for."""

from __future__ import annotations

from typing import Any, NamedTuple

from kisetsu.engines.x12.diagnostics.options import WITH_ARGUMENTS, UnavailableError, expand
from kisetsu.engines.x12.run import Run
from kisetsu.plugins import InputError


class Diagnosis(NamedTuple):
    values: dict[str, Any]
    warnings: tuple[str, ...]


def diagnosis(run: Run) -> Diagnosis:
    """What this series cannot have is left out, with a warning if it was asked for by name."""
    asked = run.request.options.named_diagnostics
    if not asked:
        return Diagnosis({}, ())
    # A plain adjustment should not pay for loading these.
    from kisetsu.engines.x12.diagnostics.catalogue import COMPUTE
    from kisetsu.engines.x12.diagnostics.idle import idle_arguments

    values, warnings = {}, []
    for name in expand(asked):
        try:
            values[name] = COMPUTE[name](run)
        except InputError as error:
            if name in (*WITH_ARGUMENTS, "qs") and not isinstance(error, UnavailableError):
                raise InputError(f"{name}: {error}") from None
            warnings += [f"{name} is left out: {error}"] * (name in asked or "all" in asked)
        else:
            warnings += [*getattr(values[name], "warnings", ()), *idle_arguments(name, run)]
    return Diagnosis(values, tuple(warnings))
