"""The options of the x12 engine, under the Census program's names."""

from kisetsu.engines.x12.diagnostics.options import DiagnosticOptions
from kisetsu.engines.x12.model_options import ModelOptions
from kisetsu.engines.x12.x11_options import X11Options


class X12Options(DiagnosticOptions, X11Options, ModelOptions):
    pass
