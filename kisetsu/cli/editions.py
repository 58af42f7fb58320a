"""`calendar`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import kisetsu
from kisetsu.cli.common import (
    SOME_FAILED,
    EditionChoice,
    Encoding,
    Format,
    Output,
    destination,
    emit_rows,
    tell,
)

app = typer.Typer(
    help="Editions of the Cabinet Office's holiday list.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@app.command()
def update(
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="[default: the Cabinet Office's]")
    ] = None,
    file: Annotated[
        Path | None, typer.Option("--file", metavar="FILE", help="A copy, for closed networks.")
    ] = None,
    proxy: Annotated[
        str | None, typer.Option(metavar="URL", help="[default: HTTPS_PROXY or HTTP_PROXY]")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For each of three tries. [default: 30]")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Accept a list that looks incomplete.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the changes, and store nothing.")
    ] = False,
    format: Format = None,
    output: Output = None,
    encoding: Encoding = None,
) -> None:
    """Get the official list, show what it changes, and make it the current edition."""
    out = destination(format, output, encoding)  # before anything is stored
    edition, is_new, changes = kisetsu.editions.update(
        url=url, file=file, proxy=proxy, timeout=timeout, force=force, dry_run=dry_run
    )
    out.rows(kisetsu.editions.HolidayChange._fields, changes)
    tell(f"The list covers {edition.years[0]} to {edition.years[-1]}. Changes: {len(changes)}.")
    if dry_run:
        tell("Nothing was stored.")
    else:
        origin = "is new, and" if is_new else "has the same days, and"
        advice = " Run `kisetsu sets check`." if changes else ""
        tell(f"Edition {edition.number} {origin} is the current one.{advice}")


@app.command("list")
def list_editions(format: Format = None, output: Output = None, encoding: Encoding = None) -> None:
    """List the stored editions."""
    header = ("edition", "first_year", "last_year", "source", "stored_at", "current")
    rows = [(e.number, e.years[0], e.years[-1], *rest) for e, *rest in kisetsu.editions.stored()]
    emit_rows(header, rows, format, output, encoding)


@app.command()
def use(
    edition: Annotated[str, typer.Argument(metavar="EDITION", help="A number, or rules.")],
) -> None:
    """Make a stored edition the current one, or go back to the rules alone."""
    kisetsu.editions.use(edition)
    tell(f"The current edition is now {edition}.")


@app.command()
def verify(
    edition: EditionChoice = None,
    format: Format = None,
    output: Output = None,
    encoding: Encoding = None,
) -> None:
    """Compare the edition, `holidays` and `jpholiday`. Exits 1 on a difference that is new."""
    found = kisetsu.editions.verify(edition)
    header = (*kisetsu.editions.Disagreement._fields[:-1], "status", "reason")
    rows = [(*row[:-1], "known" if row.known else "new", row.known) for row in found]
    emit_rows(header, rows, format, output, encoding)
    new = sum(not row.known for row in found)
    tell(f"Known differences: {len(found) - new}. New differences: {new}.")
    if new:
        raise typer.Exit(SOME_FAILED)
