"""Confidence intervals for transport plans, min-cost flows and linear programs."""

from ._errors import (
    AssumptionError,
    AssumptionWarning,
    ConvergenceError,
    Error,
    InfeasibleError,
    InputError,
    UnboundedError,
)
