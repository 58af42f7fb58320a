"""Tell the columns of values from those that describe the rows, and group the rows by series."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from kisetsu.errors import InputError
from kisetsu.tables import words
from kisetsu.tables.assembly import Identity
from kisetsu.tables.body import Body
from kisetsu.tables.numbers import is_missing, is_number, plain_numbers

BLOCK = -1  # stands for a column, where headings among the rows name their series


@dataclass
class Roles:
    cells: dict[int, Sequence[str]]  # of the rows that have a period
    values: list[int] = field(default_factory=list)
    categories: list[int] = field(default_factory=list)
    marks: list[int] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)
    unit: int | None = None
    weight: int | None = None

    def keys(self, count: int) -> list[tuple[str, ...]]:
        return list(zip(*(self.cells[c] for c in self.categories), strict=True)) or [()] * count


def find_roles(body: Body, is_long: bool) -> Roles:
    grid, rows, time_columns = body.grid, body.rows, set(body.time_columns)
    ordinals = list(body.time.ordinals.values())
    repeats = len(set(ordinals)) < len(ordinals)
    columns = enumerate(zip(*(grid.rows[row] for row in rows), strict=True))
    time_columns |= _time_codes(body)
    roles = Roles({column: cells for column, cells in columns if column not in time_columns})
    has_value = any(body.heading(column) in words.VALUE for column in roles.cells)
    is_long = is_long or repeats or has_value
    for column, cells in roles.cells.items():
        heading, distinct = body.heading(column), set(cells) - {""}
        is_stub = column < body.lines[0].column
        if not distinct:
            is_named = body.is_plain and heading and not heading.startswith("/")
            if is_named and heading not in words.REMARK:
                roles.values.append(column)
            elif heading and heading not in words.UNIT and heading not in words.REMARK:
                roles.unused.append(column)
        elif (not heading or heading in words.REMARK) and all(c in words.MARK for c in distinct):
            roles.marks.append(column)
        elif not body.is_plain and (
            heading in words.UPDATE or (heading in words.DAY and column - 1 in time_columns)
        ):
            roles.unused.append(column)
        elif heading in words.WEIGHT and has_value and not body.is_plain:
            roles.weight = column
        elif _holds_values(cells) and not (is_long and heading in words.NAME and not body.is_plain):
            is_code = heading in words.CODE or heading in words.SERIAL
            is_twinned = len(distinct) == 1 and not _holds_values(roles.cells.get(column + 1, ()))
            is_index = not heading or (
                _is_counter(cells) and not grid.rows[body.header[-1]][column]
            )
            if is_stub and is_index and not (is_code and is_long):
                roles.unused.append(column)
            elif is_code and (
                is_twinned if body.is_plain else is_stub or _recurs(cells, roles, repeats)
            ):
                roles.categories.append(column)
            else:
                roles.values.append(column)
        elif heading in words.UNIT:
            roles.unit = column
        elif heading in words.REMARK or all(cell in words.MARK for cell in distinct):
            roles.marks.append(column)
        elif (
            is_long
            and (is_stub or len(distinct) * 2 <= len(cells) or not _is_spoilt(cells, roles))
            and heading not in words.VALUE
        ) or any(heading in kind for kind in words.DESCRIBING):
            roles.categories.append(column)
        elif (
            (body.is_plain and heading)
            or heading in words.VALUE
            or (not is_stub and _is_spoilt(cells, roles))
        ):
            roles.values.append(column)  # it fails, by name, when it is used
        else:
            roles.unused.append(column)
    for column in list(roles.categories):
        cells = roles.cells[column]
        pairs, kinds = len(set(zip(ordinals, cells, strict=True))), len(set(cells))
        is_time = pairs == len(set(ordinals)) and kinds * 2 > pairs > 1
        if is_time or (not repeats and kinds > 1 and "" in cells and not cells[0]):
            roles.categories.remove(column)
            roles.unused.append(column)
    return roles


def _time_codes(body: Body) -> set[int]:
    """e-Stat puts `月 コード` before `月`."""
    return {
        column
        for time in body.time_columns
        for column in range(max(time - 2, 0), time)
        if body.heading(column) in words.CODE
        and body.heading(column).startswith(f"{body.heading(time)} ")
    }


def _holds_values(cells: Sequence[str]) -> bool:
    if plain_numbers(cells) is not None:
        return True
    counts = Counter(cells)
    numbers = sum(counts[cell] for cell in counts if is_number(cell))
    missing = sum(counts[cell] for cell in counts if is_missing(cell))
    return numbers >= len(cells) - counts[""] - missing - numbers


def _is_spoilt(cells: Sequence[str], roles: Roles) -> bool:
    """Values with something added, such as (12) or 3.5B; or a few among remarks."""
    figures = sum(re.match(r"\W{0,2}\d", cell) is not None for cell in cells)
    return figures * 2 > len(cells) or (bool(roles.values) and any(map(is_number, cells)))


def _is_counter(cells: Sequence[str]) -> bool:
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 12 for cell in cells):
        return False
    steps = [abs(int(b) - int(a)) for a, b in itertools.pairwise(cells)]
    return min(map(int, cells)) <= 1 and steps.count(1) >= 0.9 * len(steps)


def _recurs(cells: Sequence[str], roles: Roles, repeats: bool) -> bool:
    distinct = len(set(cells))
    return distinct == 1 or (repeats and (not roles.values or distinct * 2 <= len(cells)))


def group_rows(body: Body, roles: Roles, texts: Sequence[int], notes: list[str]) -> None:
    """Complete the categories, until no series has a period twice."""
    ordinals = list(body.time.ordinals.values())

    def clash() -> tuple[int, int] | None:
        seen: dict[object, int] = {}
        for position, key in enumerate(zip(roles.keys(len(ordinals)), ordinals, strict=True)):
            if seen.setdefault(key, position) != position:
                return seen[key], position
        return None

    for code, column in itertools.pairwise(roles.categories):
        if body.heading(code) in words.CODE and body.heading(column) not in words.CODE:
            # A series keeps its code when it is renamed, and goes by its last name.
            own, names = (
                roles.cells[column],
                dict(zip(roles.cells[code], roles.cells[column], strict=True)),
            )
            if (
                column == code + 1
                and "" not in own
                and not _determines(roles.cells[code], own)
                and _determines(own, roles.cells[code])
            ):
                roles.cells[column] = [names[cell] for cell in roles.cells[code]]
                if clash():
                    roles.cells[column] = own
    if (first := clash()) is None:
        return
    for column in roles.categories:  # a category may be written only where it changes
        if roles.cells[column][0]:
            roles.cells[column] = _filled(roles.cells[column])
    most = max(Counter(ordinals).values())
    if len(set(ordinals)) <= 0.7 * len(ordinals):
        for column in roles.values[:-1]:
            distinct = set(roles.cells[column])
            series = set(zip(roles.keys(len(ordinals)), roles.cells[column], strict=True))
            is_few = len(distinct) > 1 and len(series) <= min(1.5 * most, len(ordinals) / 3)
            if is_few and not any("." in cell or not cell for cell in distinct) and clash():
                roles.values.remove(column)
                roles.categories.append(column)
                notes.append(f"{body.heading(column)!r} is read as naming series, not as values")
        if clash() and (blocks := _blocks(body, texts, roles)):
            roles.cells[BLOCK] = blocks
            roles.categories.insert(0, BLOCK)
    if (found := clash()) is not None:
        earlier, later = found if BLOCK not in roles.cells else first
        places = (body.grid.row_place(body.rows[position]) for position in (earlier, later))
        raise InputError(
            f"{body.period(ordinals[later])} is repeated, in {' and '.join(places)}. "
            "Keep one value for each month or quarter of a series"
        )


def _filled(cells: Sequence[str]) -> list[str]:
    last = ""
    return [last := cell or last for cell in cells]


def _blocks(body: Body, texts: Sequence[int], roles: Roles) -> list[str] | None:
    """For each row, the heading that stands alone in a row above it."""
    headings = {}
    for row in (*body.header, *texts):
        if len(filled := [cell for cell in body.grid.rows[row] if cell]) == 1:
            headings[row] = filled[0]
    blocks, heading = [], ""
    for row in range(body.rows[-1] + 1):
        heading = headings.get(row, heading)
        if row in body.time.ordinals:
            blocks.append(heading)
    return blocks if all(blocks) else None


def group_identities(body: Body, roles: Roles, keys: Sequence[tuple[str, ...]]) -> list[Identity]:
    """Codes make a series' name, with the words that no code stands for."""
    if not roles.categories:
        return [Identity("", "")]
    parts = dict(zip(roles.categories, zip(*keys, strict=True), strict=True))
    headings = {column: "" if column == BLOCK else body.heading(column) for column in parts}
    codes = [c for c in parts if headings[c] in words.CODE or headings[c] in words.SERIAL]
    shown = [column for column in parts if len(set(parts[column])) > 1]
    if not shown:
        shown = _most_telling(headings, [column for column in parts if parts[column][0]], codes)
    naming: list[int] = []
    for column in sorted(shown, key=lambda column: column not in codes):
        if not any(_determines(parts[other], parts[column]) for other in naming):
            naming.append(column)
    return [
        Identity(
            "_".join(filter(None, (parts[column][i] for column in sorted(naming)))),
            " ".join(filter(None, (parts[c][i] for c in shown if c not in codes))),
            aliases=tuple(parts[column][i] for column in (shown if len(keys) > 1 else parts)),
        )
        for i in range(len(keys))
    ]


def _most_telling(headings: dict[int, str], columns: list[int], codes: list[int]) -> list[int]:
    """Of a lone series: e-Stat's measure and area say less than its other categories."""
    general = re.compile("表章|地域|^(tab|area)")
    telling = [column for column in columns if not general.search(headings[column])] or columns
    return [c for c in telling if c in codes][:1] + [c for c in telling if c not in codes]


def _determines(codes: Sequence[str], texts: Sequence[str]) -> bool:
    return len(set(zip(codes, texts, strict=True))) == len(set(codes))
