"""What `infer` returns."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arcs import Arcs
from ._arguments import Floats, positive_integer
from ._certificate import Certificate
from ._errors import AssumptionWarning
from ._export import entry_frame, frame, json_ready
from ._pickling import Versioned
from ._report import Axes, Block, Row, Summary, entry_block, functional_block

if TYPE_CHECKING:
    import pandas as pd

SUMMARY_ROWS = 15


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

    def _remark(self) -> str:
        return f"{'Warning' if self.actionable else 'Note'}: {self.message}"


def as_findings(found: Iterable[dict[str, Any]]) -> tuple[Finding, ...]:
    return tuple(Finding(**finding) for finding in found)


def value_row(name: str, result: Any) -> Row:
    """The value of a fit or of a comparison, for a summary."""
    cells = result.value, result.value_standard_error, *result.value_interval, result.plug_in.value
    return Row(name, cells)


def warn_of(findings: Iterable[Finding]) -> None:
    """Warns the caller of a public function of the findings that ask for action."""
    for finding in findings:
        if finding.actionable:
            warnings.warn(finding.message, AssumptionWarning, stacklevel=3)


@dataclass(frozen=True, eq=False)
class Diagnostics(Versioned):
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
    certificate: Certificate | None = None
    """Over the estimate and all the replicates. None in a result that version 0.1 stored."""

    @property
    def non_unique(self) -> bool:
        return bool(self.unidentified.any())


@dataclass(frozen=True, eq=False)
class FunctionalFit(Versioned):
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
        columns = {
            "estimate": self.estimate,
            "standard_error": self.standard_error,
            **self.confidence_interval._asdict(),
            "band_low": self.band.low,
            "band_high": self.band.high,
            "plug_in": self.plug_in,
        }
        return frame(columns, self.labels)

    def _block(self, max_rows: int) -> Block:
        columns = (self.estimate, self.standard_error, *self.confidence_interval, self.plug_in)
        return functional_block(columns, self.labels, max_rows)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Versioned):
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
    axes: Axes
    """For each axis of x, its name and its pandas labels or None."""
    shadow_prices: Floats | None = None
    """The change in the plug-in's value for one more unit of each entry of b."""
    maximize: bool = False
    row_labels: tuple[Any, ...] | None = None
    arcs: Arcs | None = None

    @property
    def _objective(self) -> str:
        return "profit" if self.maximize else "cost"

    def summary(self, max_rows: int = SUMMARY_ROWS) -> str:
        """A table of the cost, the largest entries, the functionals and the diagnostics."""
        return self._summary(positive_integer(max_rows, "max_rows")).text()

    def to_frame(self) -> pd.DataFrame:
        """One row an entry of x, under the labels of the cost. Needs pandas."""
        columns: dict[str, Any] = {"estimate": self.x}
        if self.confidence_interval is not None:
            columns |= {"standard_error": self.standard_error, **self.confidence_interval._asdict()}
        columns |= {"plug_in": self.plug_in.x, "identified": ~self.diagnostics.unidentified}
        return entry_frame(columns, self.axes)

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, ready for JSON. A number that is not finite is None."""
        fields: dict[str, Any] = json_ready(self)
        fields["diagnostics"]["non_unique"] = self.diagnostics.non_unique
        fields["axes"] = [{"name": name, "labels": labels} for name, labels in fields["axes"]]
        return fields

    def _shared_settings(self) -> list[tuple[str, str]]:
        """Those that the two fits of a comparison or of bounds have in common."""
        return [
            ("Problem", f"{self.kind} {' x '.join(map(str, self.x.shape))}"),
            ("Method", self.method),
            ("Penalty", self.penalty),
            ("Confidence level", f"{100 * self.confidence_level:g}%"),
            ("Replicates", str(self.n_resamples)),
            ("Seed", str(self.seed)),
        ]

    def _summary(self, max_rows: int) -> Summary:
        *settings, replicates, seed = self._shared_settings()
        settings += [("r", f"{self.r:.4g}"), replicates]
        settings += [(f"{self._objective.title()} scale", f"{self.cost_scale:.4g}"), seed]
        blocks = [Block([value_row(self._objective, self)])]
        if self.confidence_interval is not None and self.standard_error is not None:
            columns = (self.x, self.standard_error, *self.confidence_interval, self.plug_in.x)
            blocks.append(entry_block(columns, self.axes, self.diagnostics.unidentified, max_rows))
        if self.functionals is not None:
            blocks.append(self.functionals._block(max_rows))
        remarks = [finding._remark() for finding in self.diagnostics.findings]
        return Summary("Debiased Estimate", settings, self.confidence_level, blocks, remarks)

    def _repr_html_(self) -> str:
        return self._summary(SUMMARY_ROWS).html()

    def __repr__(self) -> str:
        low, high = self.value_interval
        return (
            f"<Fit of {self.kind} {self.x.shape}: {self._objective} {self.value:.6g}, "
            f"{100 * self.confidence_level:g}% interval [{low:.6g}, {high:.6g}]>"
        )
