"""Confidence intervals for transport plans, min-cost flows and linear programs."""

import importlib
from types import ModuleType

from ._bounds import Bounds, bounds
from ._build_info import build_info
from ._certificate import Certificate
from ._compare import compare
from ._comparison import Comparison
from ._data import Counts, Data, Fixed, Gaussian, Samples
from ._designs import Clusters, Replicates
from ._errors import (
    AssumptionError,
    AssumptionWarning,
    ConvergenceError,
    Error,
    InfeasibleError,
    InputError,
    OutOfMemoryError,
    UnboundedError,
)
from ._fit import Diagnostics, Finding, Fit, FunctionalFit, Interval, PlugIn
from ._functionals import MassWithin
from ._infer import infer, infer_many
from ._limit_law import LimitLaw, limit_law
from ._penalty import Inverse
from ._problems import Flow, LinearProgram, Problem, Transport
from ._solve import Debiased, Solution, debias, solve
from ._timeout import TimeoutError as TimeoutError
from ._wasserstein import Distance, wasserstein

__version__: str = build_info()["version"]

# TimeoutError is left out, so that `import *` does not hide the built-in.
__all__ = [
    "AssumptionError",
    "AssumptionWarning",
    "Bounds",
    "Certificate",
    "Clusters",
    "Comparison",
    "ConvergenceError",
    "Counts",
    "Data",
    "Debiased",
    "Diagnostics",
    "Distance",
    "Error",
    "Finding",
    "Fit",
    "Fixed",
    "Flow",
    "FunctionalFit",
    "Gaussian",
    "InfeasibleError",
    "InputError",
    "Interval",
    "Inverse",
    "LimitLaw",
    "LinearProgram",
    "MassWithin",
    "OutOfMemoryError",
    "PlugIn",
    "Problem",
    "Replicates",
    "Samples",
    "Solution",
    "Transport",
    "UnboundedError",
    "bounds",
    "build_info",
    "compare",
    "debias",
    "infer",
    "infer_many",
    "limit_law",
    "solve",
    "wasserstein",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("apps", "plot"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
