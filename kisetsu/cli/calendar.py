"""`holidays` and `days`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import kisetsu
from kisetsu.cli.common import CalendarFile, Format, Output, RequiredSpan, emit_rows


def holidays(
    first_year: Annotated[int, typer.Argument(metavar="FIRST_YEAR", help="1949 to 2099.")],
    last_year: Annotated[
        int | None, typer.Argument(metavar="[LAST_YEAR]", help="[default: the first year]")
    ] = None,
    calendar: CalendarFile = None,
    format: Format = None,
    output: Output = None,
) -> None:
    """List Japan's holidays."""
    rows = [
        (day.date.isoformat(), day.name, day.name_en, day.kind, day.projected)
        for day in _load(calendar).holidays(first_year, last_year)
    ]
    emit_rows(("date", "name", "name_en", "kind", "projected"), rows, format, output)


def days(
    span: RequiredSpan, calendar: CalendarFile = None, format: Format = None, output: Output = None
) -> None:
    """Count weekdays, holidays and bank days by month or quarter."""
    from kisetsu.periods import Span

    counts = _load(calendar).day_counts(span)
    columns = (Span.parse(span).labels(), *(count.tolist() for count in counts.values()))
    emit_rows(("period", *counts), list(zip(*columns, strict=True)), format, output)


def _load(path: Path | None) -> kisetsu.Calendar:
    return kisetsu.Calendar.load(path) if path else kisetsu.Calendar()
