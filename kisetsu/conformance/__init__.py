"""The conformance kit: small named checks that every engine should pass."""

from __future__ import annotations

from typing import Any, NamedTuple

from kisetsu.adjustment.installed import find_engine
from kisetsu.conformance.checks import Check, checks_for
from kisetsu.plugins import Engine


class Verdict(NamedTuple):
    check: str
    passed: bool
    detail: str


def check_engine(engine: Engine | str) -> list[Verdict]:
    """Run the checks that an engine's capabilities call for. It need not be registered."""
    engine = find_engine(engine) if isinstance(engine, str) else engine
    return [_verdict(check, engine) for check in checks_for(engine)]


def parametrize_with_checks(*engines: Engine | str) -> Any:
    """Decorate a pytest function of `engine` and `check`, which calls `check(engine)`."""
    import pytest

    found = [find_engine(engine) if isinstance(engine, str) else engine for engine in engines]
    cases = [
        pytest.param(engine, check, id=f"{engine.name}-{check.__name__}")
        for engine in found
        for check in checks_for(engine)
    ]
    return pytest.mark.parametrize(("engine", "check"), cases)


def _verdict(check: Check, engine: Engine) -> Verdict:
    try:
        check(engine)
    except Exception as error:  # anyone's code, so anything may be raised
        kind = "" if isinstance(error, AssertionError) else f"{type(error).__name__}: "
        return Verdict(check.__name__, False, f"{kind}{error}")
    return Verdict(check.__name__, True, "")
