"""Resolve a spec, build its regressors, and call its engine."""

from kisetsu.adjustment.api import adjust, adjust_many
from kisetsu.adjustment.batch import Batch
from kisetsu.adjustment.result import Result
from kisetsu.adjustment.spec import Spec

__all__ = ["Batch", "Result", "Spec", "adjust", "adjust_many"]
