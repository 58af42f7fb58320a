"""Compute the diagnostics that the options ask for."""

from __future__ import annotations

from typing import Any

from kisetsu.engines.x12.run import Run


def diagnose(run: Run) -> dict[str, Any]:
    return {}
