"""What a worker process does for one request."""

from __future__ import annotations

from typing import NamedTuple

from kisetsu.adjustment import Batch, output, workers
from kisetsu.adjustment.runner import Runner
from kisetsu.adjustment.settings import resolve
from kisetsu.service.bodies import Adjustment
from kisetsu.service.replies import Content, content
from kisetsu.tables.table import Table


class Answer(NamedTuple):
    """`content` is None where the failures are the whole answer."""

    content: Content | None
    failures: list[dict[str, str]]


def adjust_table(table: Table, body: Adjustment) -> Answer:
    batch = Batch(workers.outcomes(Runner(table, resolve(body.settings())), jobs=1))
    failures = list(batch.failures.values())
    if not batch or (failures and body.format == "csv" and not body.skip_failures):
        return Answer(None, output.failure_records(failures))
    if body.format == "csv":
        pieces = output.csv_pieces(batch.values())
    else:
        pieces = output.json_pieces(batch.values(), failures)
    return Answer(content("".join(pieces), body.format, "adjusted"), [])
