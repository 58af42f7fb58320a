"""Keep the calendar up to date with the Cabinet Office's list, and cross-check it."""

from kisetsu.editions.catalogue import StoredEdition, stored, use
from kisetsu.editions.cross_check import Disagreement, verify
from kisetsu.editions.upkeep import HolidayChange, Update, update

__all__ = [
    "Disagreement",
    "HolidayChange",
    "StoredEdition",
    "Update",
    "stored",
    "update",
    "use",
    "verify",
]
