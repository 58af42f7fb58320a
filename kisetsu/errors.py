"""The errors that Kisetsu raises on purpose."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class KisetsuError(Exception):
    """A fault whose message is written for the user."""


class InputError(KisetsuError, ValueError):
    """A file, setting or series that cannot be used as given."""


class NotFoundError(InputError):
    """A set, version or edition that the store does not have."""


class StoreError(KisetsuError):
    """The store cannot be read or written."""


class NetworkError(KisetsuError):
    """A server did not answer, or not as it should."""


class SeriesError(InputError):
    """One series could not be adjusted."""

    def __init__(self, series: str, reason: str) -> None:
        super().__init__(series, reason)
        self.series = series
        self.reason = reason

    def __str__(self) -> str:
        return f"series {self.series!r}: {self.reason}"


def failure_of(series: str, error: KisetsuError) -> SeriesError:
    """To keep or send on: it has no traceback, which would hold the series' arrays."""
    return SeriesError(series, error.reason if isinstance(error, SeriesError) else str(error))


def unknown_name(what: str, name: str, known: Iterable[str], more: str = "") -> InputError:
    """An error that offers the nearest known name, and the list when it is short."""
    names = list(known)
    nearest = difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listing = ", ".join(names[:20]) + (f" and {len(names) - 20} more" if len(names) > 20 else "")
    choices = f"Choose from {listing}" if names else "There are none"
    return InputError(f"unknown {what} {name!r}.{hint} {choices}.{more}".rstrip("."))
