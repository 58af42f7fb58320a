"""Model searches: the agencies' procedures, and the joint search of regressors and orders."""

from kisetsu.selection.api import select, select_many
from kisetsu.selection.values import Candidate, Selection, Selections

__all__ = ["Candidate", "Selection", "Selections", "select", "select_many"]
