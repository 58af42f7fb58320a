"""`engines`."""

from __future__ import annotations

import typer

from kisetsu.cli.common import Format, Output, emit_rows

app = typer.Typer(help="The adjustment engines.", no_args_is_help=True, rich_markup_mode=None)


@app.command("list")
def list_engines(format: Format = None, output: Output = None) -> None:
    """List the installed engines and their options."""
    from kisetsu.adjustment.installed import EngineInfo, describe_engines

    emit_rows(EngineInfo._fields, describe_engines(), format, output)
