"""The options and the printing that the commands share."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from kisetsu.files import write_atomically

SOME_FAILED, BAD_INPUT = 1, 2

Format = Annotated[
    str | None,
    typer.Option("--format", metavar="FORMAT", help="table, csv or json. [default: table]"),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write here. The extension sets the format."
    ),
]
CalendarFile = Annotated[
    Path | None,
    typer.Option(
        "--calendar", metavar="FILE.toml", help="Days to add to or remove from the calendar."
    ),
]
RequiredSpan = Annotated[
    str, typer.Option("--span", metavar="FIRST:LAST", help="2018-01:2026-12, or 2018Q1:2026Q4.")
]
Window = Annotated[
    str | None,
    typer.Option(
        "--window", metavar="FIRST:LAST", help="The periods to centre on. [default: the span]"
    ),
]
Center = Annotated[
    str | None,
    typer.Option(
        "--center",
        metavar="season|mean|none",
        help="Subtract each calendar month's mean, the one mean, or nothing. "
        "[default: season for jp-holiday, else none]",
    ),
]


def tell(message: str) -> None:
    """Say something to the user, away from the data."""
    print(message, file=sys.stderr)


def emit(pieces: Iterable[str], output: Path | None) -> None:
    if output is None:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    else:
        write_atomically(output, pieces)


def emit_rows(
    header: Sequence[str], rows: Sequence[Sequence[object]], format: str | None, output: Path | None
) -> None:
    from kisetsu.tables.text import choose_format, rows_text

    emit([rows_text(header, rows, choose_format(format, output, ("csv", "json", "table")))], output)
