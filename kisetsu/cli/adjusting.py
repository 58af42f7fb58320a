"""The arguments of the commands that adjust series."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kisetsu.errors import InputError

if TYPE_CHECKING:
    from kisetsu.tables.table import Table


def flag(name: str, metavar: str, help: str, *short: str) -> Any:
    return typer.Option(f"--{name}", *short, metavar=metavar, help=help, show_default=False)


DataFile = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="A CSV file: periods first, then a column per series."),
]
Preset = Annotated[str | None, flag("preset", "NAME", "meti, household, tokyo or x11.")]
SeriesNames = Annotated[list[str] | None, flag("series", "NAME", "Only this column. Repeatable.")]
SpanLimit = Annotated[str | None, flag("span", "FIRST:LAST", "Only these periods.")]
Transform = Annotated[
    str | None,
    flag("transform", "log|none|auto", "Multiplicative, additive, or the engine's choice."),
]
Arima = Annotated[str | None, flag("arima", "MODEL", '"(0 1 1)(0 1 1)", or none for X-11 alone.')]
Regressors = Annotated[
    list[str] | None,
    flag(
        "regressor",
        "NAME",
        "A name from `regressors --help`, set:NAME@N, or none. Repeatable; replaces the preset's.",
        "-r",
    ),
]
Outliers = Annotated[str | None, flag("outliers", "ao,ls,tc|none", "The types to search for.")]
Scheduler = Annotated[
    str | None, flag("scheduler", "ADDRESS", "Run on this Dask cluster, as tcp://HOST:8786.")
]


def key_values(pairs: list[str] | None) -> dict[str, str]:
    options: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or key in options:
            raise InputError(f"--option {pair}: write KEY=VALUE, and each key once")
        options[key] = value
    return options


def protect_input(file: Path, output: Path | None) -> None:
    if output and output.exists() and file.exists() and output.samefile(file):
        raise InputError(f"{output} is the input file, and would be lost: choose another name")


def read_table(file: Path, names: list[str] | None) -> Table:
    from kisetsu.tables.wide_csv import read_wide_csv

    table = read_wide_csv(file)
    try:
        return table.select(names) if names else table
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
