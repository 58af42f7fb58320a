"""The options and the printing that the commands share."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

import kisetsu
from kisetsu.files import write_atomically

if TYPE_CHECKING:
    from kisetsu.client.sets import RemoteSets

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
        "--calendar",
        metavar="FILE.toml|NAME",
        help="Days to add or remove, or a plugin's calendar.",
    ),
]
EditionChoice = Annotated[
    str | None,
    typer.Option(
        "--edition",
        metavar="N|rules",
        help="A stored edition of the official list, or none. [default: the current one]",
    ),
]
Server = Annotated[
    str | None,
    typer.Option("--server", metavar="URL", help="Use this server's sets, not the local store's."),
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


def table_format(format: str | None, output: Path | None) -> str:
    from kisetsu.tables.text import choose_format

    return choose_format(format, output, ("csv", "json", "table"))


def emit_rows(
    header: Sequence[str], rows: Sequence[Sequence[object]], format: str | None, output: Path | None
) -> None:
    from kisetsu.tables.text import rows_text

    emit([rows_text(header, rows, table_format(format, output))], output)


def chosen_calendar(path: Path | None, edition: str | None) -> kisetsu.Calendar | None:
    """None where the user chose nothing, and the default holds."""
    if path:
        return kisetsu.Calendar.load(path, edition)
    return None if edition is None else kisetsu.Calendar.current(edition)


@contextmanager
def sets_at(server: str | None) -> Iterator[RemoteSets]:
    """The server's sets, or the local ones, which have the same calls."""
    if server is None:
        yield cast("RemoteSets", kisetsu.sets)
    else:
        with kisetsu.Client(server, token=os.environ.get("KISETSU_TOKEN")) as client:
            yield client.sets
