"""The least and the greatest value of a model's objective."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._files import output
from .._labels import with_flags
from .._report import Report, method_text, percent
from .model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class BoundsReport(Report):
    """`lower` and `upper` have the keys of `ModelReport.values`. `fit` is None."""

    model: Model
    #: The whole result of `debiaslp.bounds`, without the objective's constant; None with no data.
    bounds: dl.Bounds | None
    lower: Mapping[str, float]
    upper: Mapping[str, float]
    #: A solution at each bound.
    solutions: tuple[NDArray[np.float64], NDArray[np.float64]]
    uncertain_rows: tuple[str, ...]

    @property
    def range(self) -> tuple[float, float]:
        """The two bounds, at the right-hand sides as observed."""
        least, greatest = (
            end.get("plug_in_value", end["value"]) for end in (self.lower, self.upper)
        )
        return least, greatest

    @property
    def interval(self) -> tuple[float, float] | None:
        """Holds the whole true range, at the confidence level."""
        if self.bounds is None:
            return None
        low, high = self.bounds.confidence_interval
        return low + self.model.constant, high + self.model.constant

    def table(self) -> output.Columns:
        """Every variable, at the least and at the greatest objective."""
        at_lower, at_upper = (x[: len(self.model.variables)].tolist() for x in self.solutions)
        return {"variable": self.model.variables, "at_lower": at_lower, "at_upper": at_upper}

    def _results(self) -> dict[str, Any]:
        return {
            "lower": self.lower,
            "upper": self.upper,
            **dict(zip(("value_low", "value_high"), self.interval or (), strict=False)),
            "constraints": len(self.model.rows),
            "uncertain_rows": self.uncertain_rows,
            "variables": output.records(self.table()),
        }

    def _findings(self) -> Sequence[dl.Finding] | None:
        return None if self.bounds is None else self.bounds.findings

    def _method_line(self) -> str:
        assert self.bounds is not None
        return f"{method_text(self.bounds.lower)}, seed {self.seed}."

    def _explain(self, finding: dl.Finding) -> str:
        assert self.bounds is not None and self.labels is not None
        return with_flags(self.labels.explain(finding, self.bounds.lower.diagnostics))

    def _summary_lines(self) -> list[str]:
        least, greatest = self.range
        lines = [
            self.model._size_line(len(self.uncertain_rows)),
            "",
            f"The objective lies from {least:.6g} to {greatest:.6g}.",
        ]
        if self.bounds and self.interval:
            level, (low, high) = percent(self.bounds.confidence_level), self.interval
            lines.append(f"{level} interval for the whole range: {low:.6g} to {high:.6g}")
        return lines

    def _draw(self, figure: Figure) -> None:
        from ...plot._style import BLUE, legend_below

        figure.set_size_inches(7, 2.4)
        axes = figure.subplots()
        bars = axes.plot(self.range, [0, 0], "|-", lw=8, ms=16, color=BLUE, solid_capstyle="butt")
        bars[0].set_label("Range at the data")
        if self.bounds and self.interval:
            label = f"{percent(self.bounds.confidence_level)} interval for the whole range"
            if np.isfinite(self.interval).all():
                bars += axes.plot(self.interval, [0, 0], "|-", ms=12, color="black", zorder=1)
                bars[-1].set_label(label)
            else:
                bars[0].set_label(f"Range at the data (the {label} is unbounded)")
        axes.set(yticks=[], xlabel="Objective", title="The least and the greatest objective")
        legend_below(axes, bars)
