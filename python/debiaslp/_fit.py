"""What `infer` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats
from ._report import entry_frame, functional_frame, summarize

if TYPE_CHECKING:
    import pandas as pd


class Interval(NamedTuple):
    """Two numbers, or two arrays."""

    low: Any
    high: Any


class PlugIn(NamedTuple):
    """The plain program's solution at the estimated b: feasible, and within its bounds."""

    x: Floats
    value: float


class Finding(NamedTuple):
    code: str
    message: str
    actionable: bool
    """If so, it was also raised as an AssumptionWarning."""


@dataclass(frozen=True, eq=False)
class Diagnostics:
    findings: tuple[Finding, ...]
    unidentified: NDArray[np.bool_] = field(repr=False)
    """The entries of x that differ between optimal solutions."""
    forced: tuple[int, ...] = field(repr=False)
    """Flat indices of the entries that the constraints hold at a bound."""
    thin_cells: tuple[int, ...] = field(repr=False)
    """Indices of the entries of b that rest on too few observations."""
    infeasible_replicates: int
    negative_mass: float
    """How far the estimate lies outside its bounds, as a share of the plug-in's total."""
    iterations: int
    """Newton steps over all the replicates."""

    @property
    def non_unique(self) -> bool:
        return bool(self.unidentified.any())


@dataclass(frozen=True, eq=False)
class FunctionalFit:
    estimate: Floats
    plug_in: Floats
    standard_error: Floats
    confidence_interval: Interval
    band: Interval
    """Holds all the functionals at once, at the confidence level."""
    bootstrap_distribution: Floats | None = field(repr=False)
    """Replicates on the last axis, +inf where infeasible. None for the normal method."""
    labels: Any = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """One row a functional. Needs pandas."""
        return functional_frame(self)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    x: Floats
    """The debiased estimate. It meets the constraints, and may have negative entries."""
    standard_error: Floats | None
    confidence_interval: Interval | None
    """This and `standard_error` are None with `entrywise=False`."""
    value: float
    value_standard_error: float
    value_interval: Interval
    plug_in: PlugIn
    functionals: FunctionalFit | None
    r: float
    cost_scale: float
    column_scale: Floats | None
    row_scale: Floats | None
    """The units that the default r chose for a general program's variables and rows."""
    diagnostics: Diagnostics
    kind: str
    method: str
    penalty: str
    confidence_level: float
    n_resamples: int
    seed: int
    """`rng=seed` gives this fit again."""
    axes: tuple[tuple[str, Any], ...]
    """For each axis of x, its name and its pandas labels or None."""

    def summary(self, max_rows: int = 15) -> str:
        """A table of the cost, the largest entries, the functionals and the diagnostics."""
        return summarize(self, max_rows)

    def to_frame(self) -> pd.DataFrame:
        """One row an entry of x, under the labels of the cost. Needs pandas."""
        return entry_frame(self)

    def __repr__(self) -> str:
        low, high = self.value_interval
        return (
            f"<Fit of {self.kind} {self.x.shape}: cost {self.value:.6g}, "
            f"{100 * self.confidence_level:g}% interval [{low:.6g}, {high:.6g}]>"
        )
