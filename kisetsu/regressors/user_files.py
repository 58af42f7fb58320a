"""Regressors and lists of dates from a user's files, and from pandas."""

from __future__ import annotations

import datetime
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, get_args

import numpy as np

from kisetsu.errors import InputError, unknown_name
from kisetsu.files import PathLike, read_text
from kisetsu.periods import Span, parse_period
from kisetsu.regressors.definition import Effect, Values
from kisetsu.regressors.terms import DateWindow, Named, Supplied, Term
from kisetsu.tables import x12_data
from kisetsu.tables.table import Table
from kisetsu.tables.wide_csv import parse_wide_csv

if TYPE_CHECKING:
    import pandas as pd

_X12_USERTYPES = {
    "td": "trading-day",
    "ao": "outlier",
    "tc": "outlier",
    "ls": "level-shift",
    "user": "other",
}
# Read from the right, since a Windows path has a colon of its own.
_FILE = re.compile(r"file:(.+?):([a-z-]+)(?::(\d{4}[^:]+)(?::(\d{1,4}))?)?", re.ASCII)
_DATES = re.compile(r"dates:(.+):([-+]?\d{1,4}):([-+]?\d{1,4})", re.ASCII)


def terms_from_text(text: str) -> list[Term]:
    """A name as the user typed it, which may point to a file."""
    if match := _FILE.fullmatch(text):
        effect = cast("Effect", _X12_USERTYPES.get(match[2], match[2]))
        columns = int(match[4]) if match[4] else None
        return list(read_file(match[1], effect, start=match[3], columns=columns))
    if match := _DATES.fullmatch(text):
        return [_read_dates(match[1], int(match[2]), int(match[3]))]
    if text.startswith("file:"):
        raise InputError(
            f"{text!r} needs the file's effect type: write file:PATH:EFFECT, "
            f"where EFFECT is one of {', '.join(get_args(Effect))}"
        )
    if text.startswith("dates:"):
        raise InputError(f"{text!r} needs its window's first and last day, as in dates:PATH:-7:-1")
    return [Named(name=text)]


def read_file(
    path: PathLike, effect: Effect, *, start: str | None = None, columns: int | None = None
) -> list[Supplied]:
    """Regressors from a wide CSV file or a datevalue file; or, given `start`, from free format."""
    if effect not in get_args(Effect):
        raise unknown_name("effect", effect, get_args(Effect))
    text = read_text(path)
    try:
        if start is not None:
            frequency, first = parse_period(start)
            values = x12_data.parse_free_format(text, frequency, columns)
            table = _named_after(path, Span(frequency, first, first + len(values) - 1), values)
        elif columns is not None:
            raise InputError("columns is for a free-format file, which needs start too")
        elif re.match(r"\s*[-+.\d]+(\s+[-+.\d]|\s*$)", text):
            table = _named_after(path, *x12_data.parse_datevalue(text))
        else:
            table = parse_wide_csv(text)
        return _supplied(table, effect)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def from_pandas(data: pd.Series[Any] | pd.DataFrame, effect: Effect) -> list[Supplied]:
    """Regressors from a Series, or from each column of a DataFrame."""
    import pandas as pd

    from kisetsu.tables.frames import table_from_frame

    if isinstance(data, pd.Series):
        data = data.to_frame("user" if data.name is None else data.name)
    return _supplied(table_from_frame(data)[0], effect)


def _named_after(path: PathLike, span: Span, values: Values) -> Table:
    stem, count = Path(path).stem, values.shape[1]
    names = (stem,) if count == 1 else tuple(f"{stem}.{i + 1}" for i in range(count))
    return Table(span, names, np.ascontiguousarray(values.T))


def _supplied(table: Table, effect: Effect) -> list[Supplied]:
    terms = []
    for row, name in enumerate(table.names):
        try:
            span, values = table.observed(row, table.span)
        except InputError as error:
            raise InputError(f"regressor {name!r}: {error}") from None
        terms.append(
            Supplied(name=name, effect=effect, start=span.label(0), values=values.tolist())
        )
    return terms


def _read_dates(path: str, first: int, last: int) -> DateWindow:
    """One date a line. Blank lines, and anything after `#`, are left out."""
    dates = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if text := line.partition("#")[0].strip():
            try:
                dates.append(datetime.datetime.strptime(text.replace("/", "-"), "%Y-%m-%d").date())
            except ValueError:
                raise InputError(
                    f"{path}: line {number}: {text[:40]!r} is not a date. "
                    "Write one date a line, as 2020-07-24"
                ) from None
    try:
        name = f"{Path(path).stem}:{first}:{last}"
        return DateWindow(name=name, dates=tuple(dates), first=first, last=last)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
