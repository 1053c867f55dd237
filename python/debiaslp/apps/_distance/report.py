"""The distance between two samples, as text, a table and a figure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

import debiaslp as dl

from .._files import output
from .._report import Report, percent

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class DistanceReport(Report):
    """`result` is what `debiaslp.wasserstein` gave for `samples`. `fit` is None."""

    result: dl.Distance
    #: The files, columns or groups that were compared.
    names: tuple[str, str]
    #: The headers of the observations.
    columns: tuple[str, ...]
    samples: tuple[NDArray[Any], NDArray[Any]]

    def table(self) -> output.Columns:
        """One row, so that the tables of several runs can be joined."""
        result = self.result
        row = {
            "first": self.names[0],
            "second": self.names[1],
            "first_size": result.sizes[0],
            "second_size": result.sizes[1],
            "p": result.p,
            "statistic": result.statistic,
            "low": result.confidence_interval.low,
            "high": result.confidence_interval.high,
            "pvalue": result.pvalue,
        }
        return {key: [value] for key, value in row.items()}

    def _results(self) -> dict[str, Any]:
        return output.records(self.table())[0] | {
            "paired": self.result.paired,
            "dimension": self.result.dimension,
            "columns": self.columns,
        }

    def _findings(self) -> Sequence[dl.Finding]:
        return self.result.findings

    def _method_line(self) -> str:
        return f"{self.result.n_resamples:,} resamples and permutations, seed {self.seed}."

    def _summary_lines(self) -> list[str]:
        result = self.result
        kind = {None: "labels", 1: "numbers"}.get(result.dimension, "points")
        first, second = (
            f"{name} ({n:,} {kind})" for name, n in zip(self.names, result.sizes, strict=True)
        )
        of = f", by {', '.join(self.columns)}" if self.columns not in ((), self.names) else ""
        low, high = result.confidence_interval
        is_least = result.pvalue * (result.n_resamples + 1) < 1.5
        return [
            f"{first} against {second}{of}{', in pairs' if result.paired else ''}.",
            "",
            f"Wasserstein distance of order {result.p:g}: {result.statistic:.4g}  "
            f"({percent(result.confidence_level)} interval {low:.4g} to {high:.4g})",
            f"p-value for the same distribution: {result.pvalue:.3g}"
            + ("  (the least that these resamples can show)" if is_least else ""),
        ]

    def _draw(self, figure: Figure) -> None:
        from ... import plot

        figure.set_size_inches(11, 4.4)
        plot.distance(self.result, *self.samples, names=self.names, figure=figure)
        axes = figure.axes[0]
        if len(self.columns) == self.result.dimension in (1, 2):
            for axis, name in zip((axes.xaxis, axes.yaxis), self.columns, strict=False):
                axis.set_label_text(name, parse_math=False)
