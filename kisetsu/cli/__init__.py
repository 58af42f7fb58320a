"""The command line. Each command parses, calls and prints, and imports its layers only when run."""

from __future__ import annotations

import gc
import io
import os
import sys
from typing import Annotated

import typer

import kisetsu
from kisetsu.cli import (
    adjust,
    calendar,
    editions,
    engines,
    fetch,
    project,
    read,
    regressors,
    select,
    serve,
    sets,
    specfiles,
    stability,
    studies,
)
from kisetsu.cli.common import BAD_INPUT, tell
from kisetsu.errors import KisetsuError

app = typer.Typer(
    help="Japanese holidays, calendar regressors and seasonal adjustment.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(calendar.holidays)
app.command()(calendar.days)
app.command(epilog=regressors.NAMES_HELP)(regressors.regressors)
app.command()(read.read)
app.command(epilog=adjust.OPTIONS_HELP)(adjust.adjust)
app.command()(specfiles.run)
app.command()(specfiles.export)
app.command(epilog=select.PROCEDURES_HELP)(select.select)
app.command()(stability.stability)
app.command()(studies.compare)
app.command()(studies.diffusion)
app.command()(serve.serve)
app.add_typer(project.app, name="project")
app.add_typer(fetch.app, name="fetch")
app.add_typer(sets.app, name="sets")
app.add_typer(editions.app, name="calendar")
app.add_typer(engines.app, name="engines")
app.add_typer(engines.plugins_app, name="plugins")


def _list_commands_in_full(group: typer.Typer) -> None:
    """Left alone, a list of commands cuts each one's first sentence to a line."""
    for command in group.registered_commands:
        command.short_help = (command.callback.__doc__ or "").partition(". ")[0].rstrip(".") + "."
    for info in group.registered_groups:
        assert info.typer_instance is not None
        info.short_help = info.typer_instance.info.help
        _list_commands_in_full(info.typer_instance)


_list_commands_in_full(app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"kisetsu {kisetsu.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # Our matrices are tiny, and a BLAS thread for each core would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Piped data is the same bytes as a file, whatever the locale or the system.
        if sys.stdout.isatty():
            sys.stdout.reconfigure(errors="backslashreplace")
        else:
            sys.stdout.reconfigure(encoding="utf-8", newline="")
    # Imports make most of our objects, and none of them is garbage: look for it seldom.
    gc.set_threshold(200_000)
    try:
        app(prog_name="kisetsu")
    except KisetsuError as error:
        tell(f"Error: {error}.")
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # or the exit would walk through them all once more
