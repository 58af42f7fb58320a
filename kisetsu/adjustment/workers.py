"""Spread a batch over worker processes."""

from __future__ import annotations

import itertools
import logging
import signal
import time
from collections import deque
from collections.abc import Iterator
from typing import Any

from kisetsu.adjustment.runner import Outcome, Runner
from kisetsu.adjustment.spec import Spec
from kisetsu.errors import InputError, KisetsuError
from kisetsu.plugins import registry
from kisetsu.tables.table import Table

_TRIAL_SECONDS = 0.05
_CHUNK_SECONDS = 0.1
# A worker takes about a second to start, so a shorter batch is done sooner without any.
_WORTH_WORKERS_SECONDS = 3.0


def outcomes(runner: Runner, jobs: int) -> Iterator[Outcome]:
    """One outcome for each series, in the table's order, and the same for any number of jobs."""
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of 1 or more, not {jobs!r}")
    rows = range(len(runner.table.names))
    return map(runner.outcome, rows) if jobs == 1 else _trial_then_workers(runner, rows, jobs)


def _trial_then_workers(runner: Runner, rows: range, jobs: int) -> Iterator[Outcome]:
    """The first series run here: that compiles the kernels once, and shows what a series costs."""
    done, seconds, timed = 0, 0.0, -1
    for row in rows:
        started = time.perf_counter()
        outcome = runner.outcome(row)
        done += 1
        if not isinstance(outcome, KisetsuError):
            timed += 1
            seconds += time.perf_counter() - started if timed else 0.0  # the first one loads code
        yield outcome
        if seconds > _TRIAL_SECONDS:
            break
    rest, each = rows[done:], seconds / max(timed, 1)
    if len(rest) * each <= _WORTH_WORKERS_SECONDS:
        yield from map(runner.outcome, rest)
    else:
        size = max(1, min(int(_CHUNK_SECONDS / each), len(rest) // jobs))
        yield from _on_workers(runner, rest, size, min(jobs, len(rest)))


def _on_workers(runner: Runner, rows: range, size: int, jobs: int) -> Iterator[Outcome]:
    """Only a few chunks run ahead of the caller, which bounds the memory."""
    import loky

    pool = new_pool(jobs)
    parts = (runner.table.part(slice(start, start + size)) for start in rows[::size])
    chunks = (pool.submit(_adjust_all, part, runner.spec) for part in parts)
    try:
        running = deque(itertools.islice(chunks, 2 * jobs))
        while running:
            running.extend(itertools.islice(chunks, 1))
            yield from running.popleft().result()
    except loky.BrokenProcessPool:
        raise KisetsuError(
            "a worker process died, perhaps for lack of memory. Run again with fewer jobs"
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def new_pool(jobs: int, idle_seconds: float | None = None) -> Any:
    """Unlike the standard library's, loky's processes do not run the user's script again."""
    import loky

    return loky.ProcessPoolExecutor(
        jobs, timeout=idle_seconds, initializer=_prepare, initargs=(registry.in_process(),)
    )


def _prepare(plugins: dict[str, object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # interrupts are the caller's to handle
    logging.getLogger("kisetsu").setLevel(logging.ERROR)  # and it has named the broken plugins
    for name, plugin in plugins.items():
        registry.register(plugin, name)


def _adjust_all(table: Table, spec: Spec) -> list[Outcome]:
    return list(outcomes(Runner(table, spec), jobs=1))
