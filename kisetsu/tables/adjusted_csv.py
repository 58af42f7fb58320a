"""Read adjusted series: the CSV file that `adjust` writes, or else a wide one."""

from __future__ import annotations

import csv
import io

from kisetsu.errors import InputError
from kisetsu.files import PathLike, read_text
from kisetsu.tables.table import Table
from kisetsu.tables.wide_csv import parse_wide_csv

_HEADER = "series,period,original,adjusted,"


def read_adjusted(path: PathLike) -> Table:
    text = read_text(path)
    try:
        return parse_wide_csv(_as_wide(text) if text.startswith(_HEADER) else text)
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None


def _as_wide(text: str) -> str:
    _, *rows = (row for row in csv.reader(io.StringIO(text, newline="")) if row)
    periods: dict[str, dict[str, str]] = {}
    for row in rows:
        if len(row) < len(_HEADER.split(",")) or row[0] in periods.setdefault(row[1], {}):
            raise InputError(f"the row that begins {','.join(row[:2])!r} is repeated or cut short")
        periods[row[1]][row[0]] = row[3]
    names, wide = list(dict.fromkeys(row[0] for row in rows)), io.StringIO()
    body = ([period, *(cells.get(name, "") for name in names)] for period, cells in periods.items())
    csv.writer(wide, quoting=csv.QUOTE_ALL).writerows([["period", *names], *body])
    return wide.getvalue()
