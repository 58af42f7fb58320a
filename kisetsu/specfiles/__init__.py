"""X-12's spec files: run them on the native engine, read them, and write them."""

from kisetsu.specfiles.api import export, read, run
from kisetsu.specfiles.places import SpecFileError
from kisetsu.specfiles.running import SpecRun

__all__ = ["SpecFileError", "SpecRun", "export", "read", "run"]
