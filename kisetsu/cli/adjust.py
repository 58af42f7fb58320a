"""`adjust`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from kisetsu.cli import adjusting
from kisetsu.cli.adjusting import flag
from kisetsu.cli.common import (
    SOME_FAILED,
    CalendarFile,
    Center,
    EditionChoice,
    Format,
    Output,
    Server,
    Window,
    chosen_calendar,
    emit,
    sets_at,
    tell,
)
from kisetsu.errors import InputError, SeriesError

if TYPE_CHECKING:
    from kisetsu.adjustment import Result, Spec
    from kisetsu.adjustment.batch import Account

OPTIONS_HELP = """\b
Options of the x12 engine, for --option:
  maxlead=12  maxback=0      forecasts and backcasts
  critical=3.5               the outlier search's critical t
  maxiter=1500               the limit on iterations
  ar=0.1  ma=0.1,0.1         starting values, regular then seasonal
  seasonalma=msr             or x11default, s3x3, s3x5, s3x9
  sigmalim=1.5,2.5           X-11's limits for extreme values
  save=c17,d8                more of X-11's tables as columns, or all"""


def adjust(
    file: adjusting.DataFile,
    preset: adjusting.Preset = None,
    spec: Annotated[
        Path | None, flag("spec", "FILE", "A saved spec, in place of a preset.")
    ] = None,
    series: adjusting.SeriesNames = None,
    span: adjusting.SpanLimit = None,
    engine: Annotated[
        str | None, flag("engine", "NAME", "From `engines list`. [default: x12]")
    ] = None,
    transform: adjusting.Transform = None,
    arima: adjusting.Arima = None,
    regressor: adjusting.Regressors = None,
    outliers: adjusting.Outliers = None,
    window: Window = None,
    center: Center = None,
    calendar: CalendarFile = None,
    edition: EditionChoice = None,
    server: Server = None,
    option: Annotated[
        list[str] | None, flag("option", "KEY=VALUE", "An engine's own option. Repeatable.")
    ] = None,
    jobs: Annotated[
        int,
        flag("jobs", "N", "Worker processes, for a batch of over three seconds. [default: 1]"),
    ] = 1,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="No progress bar or summary.")
    ] = False,
    format: Format = None,
    output: Output = None,
) -> None:
    """Seasonally adjust the series in a file."""
    from kisetsu.adjustment.output import FORMATS
    from kisetsu.adjustment.settings import resolve
    from kisetsu.tables.text import choose_format

    format = choose_format(format, output, FORMATS)
    adjusting.protect_input(file, output)
    with sets_at(server) as sets:
        resolved = resolve(
            {
                "preset": preset,
                "spec": spec,
                "engine": engine,
                "span": span,
                "transform": cast("Any", transform),
                "arima": arima,
                "outliers": outliers,
                "regressors": regressor or None,
                "center": cast("Any", center),
                "window": window,
                "calendar": chosen_calendar(calendar, edition),
                "sets": sets if server else None,
                "options": adjusting.key_values(option),
            }
        )
    # A bar would tear the data where both go to the terminal.
    show_bar = not quiet and sys.stderr.isatty() and not (output is None and sys.stdout.isatty())
    account = _write(_outcomes(file, series, resolved, jobs, show_bar), file, format, output)

    if not quiet and (format != "table" or output):
        tell(account.first_results[0].summary() if account.adjusted == 1 else account.overview())
    for line in account.warnings():
        tell(line)
    _tell_failures(account, file)
    if not quiet:
        tell(account.totals() + (f" Wrote {output}." if output else ""))
    if account.failures:
        raise typer.Exit(SOME_FAILED)


def _outcomes(
    file: Path, names: list[str] | None, spec: Spec, jobs: int, show_bar: bool
) -> Iterable[Result | SeriesError]:
    from kisetsu.adjustment import workers
    from kisetsu.adjustment.progress import with_progress
    from kisetsu.adjustment.runner import Runner

    table = adjusting.read_table(file, names)
    try:
        runner = Runner(table, spec)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    outcomes = workers.outcomes(runner, jobs)
    return with_progress(outcomes, len(table.names)) if show_bar else outcomes


def _write(
    outcomes: Iterable[Result | SeriesError], file: Path, format: str, output: Path | None
) -> Account:
    from kisetsu.adjustment.batch import Account
    from kisetsu.adjustment.output import csv_pieces, json_pieces, table_pieces

    account = Account()

    def results() -> Iterator[Result]:
        for outcome in outcomes:
            account.add(outcome)
            if not isinstance(outcome, SeriesError):
                yield outcome
        if not account.adjusted:  # raised before the output is in place, so an older one stays
            if len(account.failures) == 1:
                raise InputError(f"{file}: {account.failures[0]}")
            _tell_failures(account, file)
            raise InputError(f"{file}: no series could be adjusted, so nothing was written")

    if format == "json":
        emit(json_pieces(results(), account.failures), output)
    else:
        emit((csv_pieces if format == "csv" else table_pieces)(results()), output)
    return account


def _tell_failures(account: Account, file: Path) -> None:
    """Series that fail for the same reason share a line."""
    names: dict[str, list[str]] = {}
    for error in account.failures:
        names.setdefault(error.reason, []).append(repr(error.series))
    for reason, failed in names.items():
        tell(f"Failed: {file}: series {', '.join(failed)}: {reason}.")
