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
    """The two ends of a confidence interval, as a named pair.

    Attributes
    ----------
    low, high : float or ndarray
        An unbounded end is infinite.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> low, high = dl.infer(problem, data, rng=0).value_interval
    >>> low < 0.3 < high
    True
    """

    low: Any
    high: Any


class PlugIn(NamedTuple):
    """The plain program's solution at the estimated b, as a named pair.

    Attributes
    ----------
    x : ndarray
        It is feasible and within its bounds, so it can be carried out.
    value : float
        Its cost c·x.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> dl.infer(problem, data, rng=0).plug_in.x.round(2)
    array([[0.4, 0.3],
           [0. , 0.3]])
    """

    x: Floats
    value: float


class Finding(NamedTuple):
    """One thing that the diagnostics noticed.

    Attributes
    ----------
    code : str
        A stable identifier, such as "non_unique".
    message : str
        What it means, and what to do.
    actionable : bool
        True if it was also raised as an `AssumptionWarning`.

    Examples
    --------
    >>> tied = dl.Transport([[1, 1], [1, 1]])
    >>> fit = dl.infer(tied, [dl.Counts([700, 300])] * 2, entrywise=False, rng=0)
    >>> fit.diagnostics.findings[0].code
    'non_unique'
    """

    code: str
    message: str
    actionable: bool

    def _remark(self) -> str:
        return f"{'Warning' if self.actionable else 'Note'}: {self.message}"


def as_findings(found: Iterable[dict[str, Any]]) -> tuple[Finding, ...]:
    return tuple(Finding(**finding) for finding in found)


def value_row(name: str, result: Any) -> Row:
    """The value of a fit or of a comparison, for a summary."""
    cells = result.value, result.value_standard_error, *result.value_interval, result.plug_in.value
    return Row(name, cells)


def detail_blocks(
    result: Any, axes: Axes, unidentified: NDArray[np.bool_], rows: int
) -> list[Block]:
    """The entries and the functionals of a fit or of a comparison, for a summary."""
    blocks = []
    if result.confidence_interval is not None:
        columns = (result.x, result.standard_error, *result.confidence_interval, result.plug_in.x)
        blocks.append(entry_block(columns, axes, unidentified, rows))
    if result.functionals is not None:
        blocks.append(result.functionals._block(rows))
    return blocks


def entry_columns(result: Any) -> dict[str, Any]:
    """The first columns of the frame of a fit or of a comparison."""
    if result.confidence_interval is None:
        return {"estimate": result.x}
    errors = {"standard_error": result.standard_error, **result.confidence_interval._asdict()}
    return {"estimate": result.x, **errors}


def value_text(result: Any) -> str:
    """The value of a fit or of a comparison, for its repr."""
    low, high = result.value_interval
    return (
        f"{result.value:.6g}, {100 * result.confidence_level:g}% interval [{low:.6g}, {high:.6g}]"
    )


def warn_of(findings: Iterable[Finding]) -> None:
    """Warns the caller of a public function of the findings that ask for action."""
    for finding in findings:
        if finding.actionable:
            warnings.warn(finding.message, AssumptionWarning, stacklevel=3)


@dataclass(frozen=True, eq=False)
class Diagnostics(Versioned):
    """What bears on how far a fit can be trusted.

    Attributes
    ----------
    findings : tuple of Finding
        Everything that was noticed, in words.
    unidentified : ndarray of bool
        Marks the entries of x that differ between optimal solutions.
    forced : tuple of int
        The flat indices of the entries that the constraints hold at a bound.
    thin_cells : tuple of int
        The entries of b that rest on too few observations.
    infeasible_replicates : int
        How many replicates had no feasible point.
    negative_mass : float
        How far the estimate lies outside its bounds, as a share of the plug-in's total.
    iterations : int
        Newton steps over all the replicates.
    certificate : Certificate or None
        The checks of the estimate and all the replicates. None in a fit that version 0.1 stored.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> found = dl.infer(problem, data, rng=0).diagnostics
    >>> found.non_unique, found.infeasible_replicates
    (False, 0)
    """

    findings: tuple[Finding, ...]
    unidentified: NDArray[np.bool_] = field(repr=False)
    forced: tuple[int, ...] = field(repr=False)
    thin_cells: tuple[int, ...] = field(repr=False)
    infeasible_replicates: int
    negative_mass: float
    iterations: int
    certificate: Certificate | None = None

    @property
    def non_unique(self) -> bool:
        """True if several solutions are optimal."""

        return bool(self.unidentified.any())


@dataclass(frozen=True, eq=False)
class FunctionalFit(Versioned):
    """The estimates of the functionals. Each array has one entry for each functional.

    Attributes
    ----------
    estimate, plug_in : ndarray
        The functionals of the debiased estimate, and of the plug-in solution.
    standard_error : ndarray
        That of each estimate.
    confidence_interval : Interval
        Each holds for its own functional.
    band : Interval
        It holds for all the functionals at once.
    bootstrap_distribution : ndarray or None
        The replicates, on the last axis. One that counts as extreme is +inf. None for the normal
        method.
    labels : Index, ndarray or None
        The index of the weights, or the thresholds of a `MassWithin`.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> stays = dl.infer(problem, data, functionals=np.eye(2), rng=0).functionals
    >>> stays.plug_in.round(2)
    array([0.7])
    """

    estimate: Floats
    plug_in: Floats
    standard_error: Floats
    confidence_interval: Interval
    band: Interval
    bootstrap_distribution: Floats | None = field(repr=False)
    labels: Any = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """The functionals as a table. It needs pandas.

        Returns
        -------
        DataFrame
            One row for each functional.

        Examples
        --------
        >>> problem = dl.Transport([[0, 1], [2, 0]])
        >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
        >>> fit = dl.infer(problem, data, functionals=np.eye(2), rng=0)
        >>> list(fit.functionals.to_frame())
        ['estimate', 'standard_error', 'low', 'high', 'band_low', 'band_high', 'plug_in']
        """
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
    """The result of `infer`. A notebook shows it as a table.

    Attributes
    ----------
    x : ndarray
        The debiased estimate. It meets the constraints, and may lie outside the bounds.
    standard_error : ndarray or None
        That of each entry of x. None with `entrywise=False`.
    confidence_interval : Interval or None
        Each holds for its own entry of x. None with `entrywise=False`.
    value, value_standard_error : float
        The debiased c·x, and its standard error.
    value_interval : Interval
        The confidence interval of the optimal c·x.
    plug_in : PlugIn
        The plain program's solution at the estimated b.
    functionals : FunctionalFit or None
        The estimates of the functionals, if any were given.
    r, cost_scale : float
        As given or as chosen. r is 0 if there was nothing to smooth.
    column_scale, row_scale : ndarray or None
        The units that the default r chose for a general program's variables and rows.
    diagnostics : Diagnostics
        What bears on how far the fit can be trusted.
    kind, method, penalty : str
        The class of the problem, and the options of those names.
    confidence_level : float
        As given.
    n_resamples : int
        The replicates behind the intervals.
    seed : int
        `rng=fit.seed` gives this fit again.
    axes : tuple
        For each axis of x, its name and its labels or None.
    shadow_prices : ndarray or None
        The plug-in's dual: the change in c·x for one more unit of each entry of b. Where b must
        balance, only changes that keep the balance have a price. None in a fit that version 0.1
        stored.
    maximize : bool
        True if c·x is a profit.
    row_labels : tuple or None
        The labels of b, and so of `shadow_prices`.
    arcs : sequence or None
        For a sparse network, the (tail, head) of each entry of x.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> fit = dl.infer(problem, data, rng=0)
    >>> fit.x.round(1) + 0
    array([[0.4, 0.3],
           [0. , 0.3]])
    """

    x: Floats
    standard_error: Floats | None
    confidence_interval: Interval | None
    value: float
    value_standard_error: float
    value_interval: Interval
    plug_in: PlugIn
    functionals: FunctionalFit | None
    r: float
    cost_scale: float
    column_scale: Floats | None
    row_scale: Floats | None
    diagnostics: Diagnostics
    kind: str
    method: str
    penalty: str
    confidence_level: float
    n_resamples: int
    seed: int
    axes: Axes
    shadow_prices: Floats | None = None
    maximize: bool = False
    row_labels: tuple[Any, ...] | None = None
    arcs: Arcs | None = None

    @property
    def _objective(self) -> str:
        return "profit" if self.maximize else "cost"

    def summary(self, max_rows: int = SUMMARY_ROWS) -> str:
        """A table of the cost, the largest entries, the functionals and the findings.

        Parameters
        ----------
        max_rows : int
            The most entries, and the most functionals, that are shown.

        Returns
        -------
        str

        Examples
        --------
        >>> problem = dl.Transport([[0, 1], [2, 0]])
        >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
        >>> "x[0, 1]" in dl.infer(problem, data, rng=0).summary()
        True
        """
        return self._summary(positive_integer(max_rows, "max_rows")).text()

    def to_frame(self) -> pd.DataFrame:
        """The entries of x as a table. It needs pandas.

        Returns
        -------
        DataFrame
            One row for each entry, under the problem's labels.

        Examples
        --------
        >>> problem = dl.Transport([[0, 1], [2, 0]])
        >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
        >>> list(dl.infer(problem, data, rng=0).to_frame())
        ['estimate', 'standard_error', 'low', 'high', 'plug_in', 'identified']
        """
        columns = entry_columns(self)
        columns |= {"plug_in": self.plug_in.x, "identified": ~self.diagnostics.unidentified}
        return entry_frame(columns, self.axes)

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, ready for `json.dumps`.

        Returns
        -------
        dict
            Arrays become lists, and named pairs become dictionaries. A number that is not finite
            becomes None.

        Examples
        --------
        >>> problem = dl.Transport([[0, 1], [2, 0]])
        >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
        >>> list(dl.infer(problem, data, rng=0).to_dict()["value_interval"])
        ['low', 'high']
        """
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
        blocks += detail_blocks(self, self.axes, self.diagnostics.unidentified, max_rows)
        remarks = [finding._remark() for finding in self.diagnostics.findings]
        return Summary("Debiased Estimate", settings, self.confidence_level, blocks, remarks)

    def _repr_html_(self) -> str:
        return self._summary(SUMMARY_ROWS).html()

    def __repr__(self) -> str:
        return f"<Fit of {self.kind} {self.x.shape}: {self._objective} {value_text(self)}>"
