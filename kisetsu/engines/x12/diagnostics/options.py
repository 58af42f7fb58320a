"""Which diagnostics to compute."""

from kisetsu.plugins import EngineOptions


class DiagnosticOptions(EngineOptions):
    pass
