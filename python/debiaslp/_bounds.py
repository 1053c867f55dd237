"""The least and the greatest value that the constraints allow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core
from ._control import Control, Progress
from ._data import Data, as_parts
from ._executor import check_executor
from ._export import json_ready
from ._fit import Finding, Fit, Interval, value_row, warn_of
from ._pairs import finish_pair, pair_findings
from ._penalty import DEFAULT_PENALTY, PenaltyLike
from ._pickling import Versioned
from ._problems import Problem
from ._report import Block, Summary
from ._request import DEFAULTS, Request

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Versioned):
    """What `bounds` returns.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> found = dl.bounds(problem, data, rng=0)
    >>> round(found.lower.plug_in.value, 6), round(found.upper.plug_in.value, 6)
    (0.3, 1.2)
    """

    lower: Fit
    """The fit of the least c·x. The bound at the data as observed is `lower.plug_in.value`."""
    upper: Fit
    confidence_interval: Interval
    """Holds the whole range from the least to the greatest c·x, at the confidence level."""
    findings: tuple[Finding, ...]
    confidence_level: float
    n_resamples: int
    seed: int
    """`rng=seed` gives these bounds again."""

    def summary(self) -> str:
        """A table of the two bounds, the interval of their range and the findings."""
        return self._summary().text()

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, ready for JSON. A number that is not finite is None."""
        fields: dict[str, Any] = json_ready(self)
        return fields | {"lower": self.lower.to_dict(), "upper": self.upper.to_dict()}

    def _interval_text(self) -> str:
        low, high = self.confidence_interval
        return f"{100 * self.confidence_level:g}% interval [{low:.5g}, {high:.5g}]"

    def _summary(self) -> Summary:
        rows = [value_row("lower bound", self.lower), value_row("upper bound", self.upper)]
        block = Block(rows, [f"The whole range lies in the {self._interval_text()}."])
        remarks = [finding._remark() for finding in self.findings]
        settings = self.lower._shared_settings()
        return Summary("Bounds", settings, self.confidence_level, [block], remarks)

    def _repr_html_(self) -> str:
        return self._summary().html()

    def __repr__(self) -> str:
        least, greatest = self.lower.plug_in.value, self.upper.plug_in.value
        return f"<Bounds {least:.5g} to {greatest:.5g}, {self._interval_text()}>"


def bounds(
    problem: Problem,
    data: Data | Sequence[Data],
    *,
    penalty: PenaltyLike = DEFAULT_PENALTY,
    r: float | None = None,
    cost_scale: float | None = None,
    method: str = DEFAULTS.method,
    confidence_level: float = DEFAULTS.confidence_level,
    n_resamples: int = DEFAULTS.n_resamples,
    rng: Any = None,
    functionals: Any = None,
    entrywise: bool = DEFAULTS.entrywise,
    infeasible: str | None = DEFAULTS.infeasible,
    workers: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
    progress: bool | Progress | None = None,
) -> Bounds:
    """Estimate the least and the greatest c·x, with one interval for the whole range.

    The options are those of `infer`.

    Parameters
    ----------
    problem
        A Transport, a Flow or a LinearProgram. Whether it minimizes or maximizes does not matter.
    data
        As for `infer`.

    Returns
    -------
    Bounds
        The fits of the minimum and of the maximum, and the interval that holds both.

    Examples
    --------
    The share who changed their answer between two polls of different people:

    >>> import debiaslp as dl
    >>> changed = dl.Transport([[0, 1], [1, 0]])
    >>> result = dl.bounds(changed, [dl.Counts([800, 200]), dl.Counts([700, 300])], rng=0)
    >>> round(result.lower.plug_in.value, 3), round(result.upper.plug_in.value, 3)
    (0.1, 0.5)
    """
    with Control(workers, timeout, progress) as control:
        request = Request.checked(problem, locals())
        check_executor(executor)
        parts = as_parts(problem, data)
        least, greatest = (request._replace(problem=problem._with_sense(m)) for m in (False, True))

        def build(fields: dict[str, Any]) -> Bounds:
            lower, upper = least.fit(fields["lower"]), greatest.fit(fields["upper"])
            return Bounds(
                lower=lower,
                upper=upper,
                confidence_interval=Interval(*fields["confidence_interval"]),
                findings=pair_findings(fields, lower=lower, upper=upper),
                confidence_level=lower.confidence_level,
                n_resamples=min(lower.n_resamples, upper.n_resamples),
                seed=request.seed,
            )

        native = [part._native for part in parts]
        with problem._naming():
            pair = _core.BoundsAnalysis(
                problem._native, native, request.options(), control.limits()
            )
        result = finish_pair(pair, [(least, parts), (greatest, parts)], build, executor, control)
    warn_of(result.findings)
    return result
