"""`engines` and `plugins`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import kisetsu
from kisetsu.cli.common import SOME_FAILED, Encoding, Format, Output, emit_rows, tell

app = typer.Typer(help="The adjustment engines.", no_args_is_help=True, rich_markup_mode=None)
plugins_app = typer.Typer(
    help="Installed plugins, and new ones.", no_args_is_help=True, rich_markup_mode=None
)


@app.command("list")
def list_engines(format: Format = None, output: Output = None, encoding: Encoding = None) -> None:
    """List the installed engines, their capabilities and their options."""
    from kisetsu.adjustment.installed import EngineInfo, describe_engines

    emit_rows(EngineInfo._fields, describe_engines(), format, output, encoding)


@app.command()
def check(
    name: Annotated[str, typer.Argument(metavar="NAME", help="An engine.")],
    format: Format = None,
    output: Output = None,
    encoding: Encoding = None,
) -> None:
    """Run the conformance checks on an engine. Exits 1 if any fails."""
    from kisetsu.conformance import Verdict, check_engine

    verdicts = check_engine(name)
    emit_rows(Verdict._fields, verdicts, format, output, encoding)
    passed = sum(verdict.passed for verdict in verdicts)
    tell(f"{name} passes {passed} of {len(verdicts)} checks.")
    if passed < len(verdicts):
        raise typer.Exit(SOME_FAILED)


@plugins_app.command("list")
def list_plugins(format: Format = None, output: Output = None, encoding: Encoding = None) -> None:
    """List the plugins, and why any failed. KISETSU_BLOCK_PLUGINS=a,b leaves some out."""
    emit_rows(
        kisetsu.plugins.PluginInfo._fields, kisetsu.plugins.installed(), format, output, encoding
    )


@plugins_app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The engine's, and the folder's.")],
) -> None:
    """Write a package with a working engine and its tests."""
    from kisetsu.plugins.scaffold import write_plugin

    folder = write_plugin(name, Path())
    tell(f"Wrote {folder}. Next: pip install -e ./{folder} && kisetsu engines check {name}")
