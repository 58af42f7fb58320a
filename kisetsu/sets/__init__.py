"""Named regressor sets in the local store, as immutable, numbered versions."""

from kisetsu.sets.changes import Change, Stale, check, diff
from kisetsu.sets.storage import get, publish, versions
from kisetsu.sets.version import SetInfo, SetVersion

__all__ = [
    "Change",
    "SetInfo",
    "SetVersion",
    "Stale",
    "check",
    "diff",
    "get",
    "publish",
    "versions",
]
