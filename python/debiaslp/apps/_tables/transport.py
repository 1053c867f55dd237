"""The optimal plan between two labelled samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._extras import needs
from .._files import output
from .._files.sources import StrPath
from .._files.table import open_tables
from .._inference import Inference
from .._labels import Labels
from .._report import Report, percent, text_table, tie_marks, value_line, value_results
from .cost_size import check_size

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class TransportReport(Report):
    """`fit.x[i, j]` is the share of all mass that goes from `sources[i]` to `targets[j]`."""

    fit: dl.Fit
    sources: Sequence[str]
    targets: Sequence[str]
    cost: NDArray[np.float64]
    sample_sizes: tuple[int, int]
    #: Positions in `sources` and `targets`, in the cost file's order, which the figure keeps.
    file_order: tuple[NDArray[np.intp], NDArray[np.intp]] | None = None

    def table(self) -> output.Columns:
        """Every pair that is not forbidden, by source and then by target."""
        fit = self.fit
        assert fit.confidence_interval is not None and fit.standard_error is not None
        low, high = fit.confidence_interval
        pairs = np.nonzero(np.isfinite(self.cost))
        return {
            "source": [self.sources[index] for index in pairs[0].tolist()],
            "target": [self.targets[index] for index in pairs[1].tolist()],
            "estimate": fit.x[pairs].tolist(),
            "low": low[pairs].tolist(),
            "high": high[pairs].tolist(),
            "standard_error": fit.standard_error[pairs].tolist(),
            "plug_in": fit.plug_in.x[pairs].tolist(),
            "identified": (~fit.diagnostics.unidentified[pairs]).tolist(),
            "cost": self.cost[pairs].tolist(),
            "significant": (low[pairs] > 0).tolist(),
        }

    def _values(self) -> dict[str, float]:
        return value_results(self.fit.value, self.fit.value_interval, self.fit.plug_in.value)

    def _results(self) -> dict[str, Any]:
        return {
            "sources": self.sources,
            "targets": self.targets,
            "sample_sizes": self.sample_sizes,
            **self._values(),
            "plan": output.records(self.table()),
        }

    def _summary_lines(self) -> list[str]:
        table, level = self.table(), self.fit.confidence_level
        rows = [row for row, significant in enumerate(table["significant"]) if significant]
        rows.sort(key=lambda row: -table["estimate"][row])
        lines = [
            f"{len(self.sources):,} sources ({self.sample_sizes[0]:,} observations) and "
            f"{len(self.targets):,} targets ({self.sample_sizes[1]:,} observations).",
            "",
            value_line("Cost per unit moved", self._values(), level),
            "",
            f"Pairs whose share of the mass has a {percent(level)} interval that excludes zero: "
            f"{len(rows):,} of {len(table['source']):,}",
        ]
        if rows:
            shown = ("source", "target", "estimate", "low", "high", "plug_in")
            columns = {key: [table[key][row] for row in rows] for key in (*shown, "identified")}
            marks = tie_marks(columns.pop("identified"))
            lines += text_table(columns | marks, ".4f")
        return lines

    def _draw(self, figure: Figure) -> None:
        from ... import plot

        figure.set_size_inches(
            np.clip(3.5 + 0.4 * len(self.targets), 6.5, 12),
            np.clip(2.5 + 0.35 * len(self.sources), 4.5, 10),
        )
        plot.plan_heatmap(
            self.fit,
            sources=self.sources,
            targets=self.targets,
            order=self.file_order,
            ax=figure.subplots(),
        ).set_title("Estimated transport plan")


def transport(
    cost: StrPath,
    source: StrPath,
    target: StrPath,
    *,
    cost_columns: Sequence[str] | None = None,
    source_column: str | None = None,
    target_column: str | None = None,
    source_counts: str | None = None,
    target_counts: str | None = None,
    cluster_column: str | None = None,
    weight_column: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    **options: Any,
) -> TransportReport:
    """Intervals for the optimal plan between two samples, matched to their costs by label.

    Parameters
    ----------
    cost : path-like
        A matrix with sources down its first column and targets along its first row, or a table
        with the columns source, target and cost. `inf` forbids a pair.
    source, target : path-like
        A label and a count on each row, or one observed label on each row.
    cost_columns : three str, optional
        The headers of the source, the target and the cost, in a table with a row for each pair.
    source_column, target_column : str, optional
        The header of the labels, where several columns could be.
    source_counts, target_counts : str, optional
        The header of the counts, or "none" for observations.
    cluster_column, weight_column : str, optional
        The headers of each row's donor or sampling unit, and of its weight. Each applies to the
        samples that have it.
    decimal, encoding, sheet : str, optional
        For tables whose decimal mark, encoding or sheet is in doubt.
    **options
        For `debiaslp.infer`.

    Returns
    -------
    TransportReport
        The plan and its cost, with intervals.

    Examples
    --------
    >>> from pathlib import Path
    >>> from debiaslp import apps
    >>> _ = Path("km.csv").write_text("km,Airport,Market\\nNorth,2,9\\nHarbour,11,3")
    >>> _ = Path("depots.csv").write_text("North,600\\nHarbour,400")
    >>> _ = Path("shops.csv").write_text("Airport,500\\nMarket,500")
    >>> round(apps.transport("km.csv", "depots.csv", "shops.csv", rng=0).fit.plug_in.value, 2)
    3.1
    """
    inference = Inference(options)
    notes: list[str] = []
    tables = open_tables((cost, source, target), encoding, sheet, notes)
    if cost_columns is None:
        check_size(tables[0])
    with needs("tables"):
        from .._files.grid import read_grid
        from .costs import read_costs
        from .counts import read_sample
        from .design import take_designs

    grid, *samples = (read_grid(table, decimal, notes) for table in tables)
    designs, samples = take_designs(samples, cluster_column, weight_column, notes)
    costs = read_costs(grid, samples, cost_columns, notes)
    roles = (("source", source_column, source_counts), ("target", target_column, target_counts))
    sides = [
        read_sample(
            sample, design, role, costs, label_column=labels, count_column=counted, notes=notes
        )
        for sample, design, (role, labels, counted) in zip(samples, designs, roles, strict=True)
    ]
    settings = inference.settings(
        cost=cost,
        source=source,
        target=target,
        cost_columns=cost_columns,
        source_column=source_column,
        target_column=target_column,
        source_counts=source_counts,
        target_counts=target_counts,
        cluster_column=cluster_column,
        weight_column=weight_column,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    report = fit_transport(
        costs.matrix, costs.sources, costs.targets, sides, inference, settings, notes
    )
    return replace(report, file_order=costs.file_order)


def fit_transport(
    cost: NDArray[np.float64],
    sources: Sequence[str],
    targets: Sequence[str],
    sides: Sequence[tuple[dl.Data, int]],
    inference: Inference,
    settings: dict[str, Any],
    notes: Sequence[str],
) -> TransportReport:
    """`sides` has the data and the sample's size, of the sources and then of the targets."""
    labels = Labels([*sources, *targets], (sources, targets))
    with labels.in_errors():
        fit = inference.run(dl.Transport(cost), [data for data, _ in sides])
    return TransportReport(
        settings=settings,
        notes=tuple(dict.fromkeys(notes)),
        fit=fit,
        labels=labels,
        sources=sources,
        targets=targets,
        cost=cost,
        sample_sizes=(sides[0][1], sides[1][1]),
    )
