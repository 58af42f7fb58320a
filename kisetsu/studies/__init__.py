"""Studies over adjusted series."""

from kisetsu.studies.comparison import Comparison, EngineSummary, compare
from kisetsu.studies.diffusion import diffusion_index
from kisetsu.studies.revisions import Stability, StabilityRow, stability

__all__ = [
    "Comparison",
    "EngineSummary",
    "Stability",
    "StabilityRow",
    "compare",
    "diffusion_index",
    "stability",
]
