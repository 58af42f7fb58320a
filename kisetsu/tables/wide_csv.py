"""Read a clean CSV file: a header row, periods in the first column, a series in each other."""

from __future__ import annotations

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kisetsu.errors import InputError
from kisetsu.tables.numbers import plain_numbers
from kisetsu.tables.table import Table, is_period, order_periods, parse_numbers

_LAYOUT = (
    "The file needs one header row, periods such as 2010-01 in the first column, "
    "and a series in each other column, separated by commas or tabs"
)


def parse_wide_csv(text: str) -> Table:
    rows = _rows(text)
    place, header = next(rows, ("line 1", []))
    if len(header) < 2 or is_period(header[0]):
        raise InputError(f"{place} does not name any series. {_LAYOUT}")
    names = [name.strip() for name in header[1:]]
    labels, places, numbers, faults = [], [], [], []
    for place, cells in rows:
        if len(cells) < len(header) or any(cell.strip() for cell in cells[len(header) :]):
            raise InputError(
                f"{place} has {len(cells)} cells, but the header has {len(header)}. {_LAYOUT}"
            )
        values, row_faults = _numbers(cells[1 : len(header)])
        labels.append(cells[0])
        places.append(place)
        numbers.append(values)
        faults.append(row_faults)

    span, order = order_periods(labels, places)
    values = np.stack([numbers[row] for row in order], axis=1)
    unreadable: dict[str, dict[int, str]] = defaultdict(dict)
    for ordinal, row in enumerate(order, span.first):
        for column, cell in faults[row].items():
            unreadable[names[column]][ordinal] = cell
    named = [column for column, name in enumerate(names) if name.strip()]
    for column in sorted(set(range(len(names))) - set(named)):
        if names[column] in unreadable or not np.isnan(values[column]).all():
            raise InputError(f"column {column + 2} has values but no name: name it in the header")
    if not named:
        raise InputError(f"the header does not name any series. {_LAYOUT}")
    return Table(span, tuple(names[column] for column in named), values[named], dict(unreadable))


def _rows(text: str) -> Iterator[tuple[str, list[str]]]:
    """The rows that hold anything, each with its place in the file."""
    is_tabbed = re.match(r"[\r\n]*[^\r\n\t]*\t", text) is not None
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter="\t" if is_tabbed else ",", skipinitialspace=True)
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield f"line {reader.line_num}", cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. Check the quotes") from None


def _numbers(cells: list[str]) -> tuple[NDArray[np.float64], dict[int, str]]:
    if (values := plain_numbers(cells)) is not None:
        return values, {}
    values = np.empty(len(cells))
    return values, parse_numbers(cells, values)
