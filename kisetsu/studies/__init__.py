"""Studies over adjusted series."""

from kisetsu.studies.comparison import Comparison, EngineSummary, compare
from kisetsu.studies.diffusion import diffusion_index

__all__ = ["Comparison", "EngineSummary", "compare", "diffusion_index"]
