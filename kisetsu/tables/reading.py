"""The one reader of users' data files."""

from __future__ import annotations

from kisetsu.files import PathLike
from kisetsu.tables.options import ReadOptions
from kisetsu.tables.table import Table
from kisetsu.tables.wide_csv import read_wide_csv

__all__ = ["ReadOptions", "read_table"]


def read_table(path: PathLike, options: ReadOptions | None = None) -> Table:
    return read_wide_csv(path)
