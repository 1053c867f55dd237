"""The result of solving a model file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._files import output
from .._report import Report, percent, text_table, tie_marks, value_line
from .model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOTTED = 30
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelReport(Report):
    """`x` and `values` are in the model's own terms; `fit` minimizes, and has ranges' slacks."""

    model: Model
    x: NDArray[np.float64]
    #: The objective as `value`; with intervals also `value_low`, `value_high`, `plug_in_value`.
    values: Mapping[str, float]
    uncertain_rows: tuple[str, ...]

    @property
    def value(self) -> float:
        return self.values["value"]

    def table(self) -> output.Columns:
        """Every variable, in the model's order."""
        table: dict[str, Any] = {"variable": self.model.variables, "estimate": self.x.tolist()}
        if self.fit is None:
            return table
        fit = self.fit
        assert fit.confidence_interval is not None and fit.standard_error is not None
        columns = {
            "low": fit.confidence_interval.low,
            "high": fit.confidence_interval.high,
            "standard_error": fit.standard_error,
            "plug_in": fit.plug_in.x,
            "identified": ~fit.diagnostics.unidentified,
        }
        return table | {key: cells[: len(self.x)].tolist() for key, cells in columns.items()}

    def _results(self) -> dict[str, Any]:
        return {
            "sense": "maximize" if self.model.maximize else "minimize",
            **self.values,
            "constraints": len(self.model.rows),
            "uncertain_rows": self.uncertain_rows,
            "variables": output.records(self.table()),
        }

    def _largest(self) -> NDArray[np.intp]:
        """The variables that the solution uses, largest first."""
        size = np.abs(self.x if self.fit is None else self.fit.plug_in.x[: len(self.x)])
        order = np.argsort(-size, kind="stable")
        return order[size[order] > _NEGLIGIBLE * max(size.max(), 1)]

    def _summary_lines(self) -> list[str]:
        model, used, table = self.model, self._largest(), self.table()
        goal = "Maximum" if model.maximize else "Minimum"
        size = model._size_line(len(self.uncertain_rows))
        count = f"{len(used):,} of {len(self.x):,}"
        shown = {key: [cells[index] for index in used] for key, cells in table.items()}
        if self.fit is None:
            if self.settings["r"]:
                goal = f"Objective at the penalized solution (r = {self.settings['r']:g})"
            lines = [
                size,
                "",
                f"{goal}: {self.value:.10g}",
                "",
                f"Non-zero variables: {count}",
            ]
            shown["value"] = shown.pop("estimate")
        else:
            level = self.fit.confidence_level
            lines = [
                size,
                "",
                value_line(goal, self.values, level),
                "",
                f"Variables used by the plug-in solution ({count}), {percent(level)} intervals:",
            ]
            shown |= tie_marks(shown.pop("identified"))
        return lines + (text_table(shown, ".6g") if len(used) else [])

    def _draw(self, figure: Figure) -> None:
        from ... import plot

        used = self._largest()
        shown = used[:_PLOTTED] if len(used) else np.arange(min(len(self.x), _PLOTTED))
        names = [self.model.variables[index] for index in shown]
        figure.set_size_inches(7.5, 2.2 + 0.24 * len(shown))
        axes = figure.subplots()
        if self.fit is None:
            axes.barh(range(len(shown)), self.x[shown])
            axes.set_yticks(range(len(shown)), names, parse_math=False)
            axes.invert_yaxis()
        else:
            plot.intervals(self.fit, entries=shown, labels=names, ax=axes)
        axes.set_xlabel("Value, in each variable's own unit")
        axes.set_title(f"The {len(shown)} largest of {len(self.x):,} variables")
