"""The options of the x12 engine, under the Census program's names."""

from typing import Literal

from kisetsu.engines.x12.diagnostics.options import DiagnosticOptions
from kisetsu.engines.x12.model_options import ModelOptions
from kisetsu.engines.x12.x11_options import X11Options


class X12Options(DiagnosticOptions, X11Options, ModelOptions):
    @property
    def outlier_types(self) -> tuple[Literal["ao", "ls", "tc"], ...]:
        """The pseudo-additive mode cannot remove outliers, so it looks for none unasked."""
        if self.mode == "pseudoadd" and self.outliers is None:
            return ()
        return super().outlier_types
