"""All that an adjustment engine needs. The built-in engines use nothing else."""

from kisetsu.errors import InputError
from kisetsu.periods import Span
from kisetsu.plugins.hookspecs import hookimpl
from kisetsu.plugins.interface import (
    Coefficient,
    Decomposition,
    Engine,
    EngineOptions,
    Model,
    Request,
    Transform,
)
from kisetsu.regressors import Column, Effect, Outlier, Regressors

__all__ = [
    "Coefficient",
    "Column",
    "Decomposition",
    "Effect",
    "Engine",
    "EngineOptions",
    "InputError",
    "Model",
    "Outlier",
    "Regressors",
    "Request",
    "Span",
    "Transform",
    "hookimpl",
]
