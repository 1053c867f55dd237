"""What `compare` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, positive_integer
from ._export import entry_frame, json_ready
from ._fit import (
    SUMMARY_ROWS,
    Finding,
    Fit,
    FunctionalFit,
    Interval,
    PlugIn,
    detail_blocks,
    entry_columns,
    value_row,
    value_text,
)
from ._pickling import Versioned
from ._report import Block, Summary

if TYPE_CHECKING:
    import pandas as pd

# An interval that misses zero by under this share of the largest entry does so by rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Versioned):
    """The first group minus the second. The attributes are named as in a Fit.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> other = [dl.Counts([500, 500]), dl.Counts([400, 600])]
    >>> round(dl.compare(problem, data, other, rng=0).plug_in.value, 6)
    0.2
    """

    x: Floats
    standard_error: Floats | None
    confidence_interval: Interval | None
    """This and `standard_error` are None with `entrywise=False`."""
    value: float
    value_standard_error: float
    value_interval: Interval
    plug_in: PlugIn
    functionals: FunctionalFit | None
    first: Fit
    second: Fit
    findings: tuple[Finding, ...]
    confidence_level: float
    n_resamples: int
    seed: int
    """`rng=seed` gives this comparison again."""

    @property
    def unidentified(self) -> NDArray[np.bool_]:
        """The entries of x that differ between the optimal solutions of either group."""
        return self.first.diagnostics.unidentified | self.second.diagnostics.unidentified

    @property
    def differs(self) -> NDArray[np.bool_] | None:
        """The identified entries whose own interval excludes zero; None without intervals."""
        if self.confidence_interval is None:
            return None
        low, high = self.confidence_interval
        margin = _ROUNDING * np.abs(self.first.x).max(initial=0)
        mask: NDArray[np.bool_] = ((low > margin) | (high < -margin)) & ~self.unidentified
        return mask

    def summary(self, max_rows: int = SUMMARY_ROWS) -> str:
        """A table of the two costs, the largest differences and the findings."""
        return self._summary(positive_integer(max_rows, "max_rows")).text()

    def to_frame(self) -> pd.DataFrame:
        """One row an entry of x, under the labels of the cost. Needs pandas."""
        columns = entry_columns(self)
        if self.confidence_interval is not None:
            columns["differs"] = self.differs
        columns |= {"plug_in": self.plug_in.x, "first": self.first.x, "second": self.second.x}
        return entry_frame(columns | {"identified": ~self.unidentified}, self.first.axes)

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, ready for JSON. A number that is not finite is None."""
        fields: dict[str, Any] = json_ready(self)
        fields |= {"first": self.first.to_dict(), "second": self.second.to_dict()}
        return fields | {"differs": json_ready(self.differs)}

    def _summary(self, max_rows: int) -> Summary:
        name = self.first._objective
        rows = [
            value_row(f"{name}, first", self.first),
            value_row(f"{name}, second", self.second),
            value_row(f"{name}, difference", self),
        ]
        blocks = [Block(rows), *detail_blocks(self, self.first.axes, self.unidentified, max_rows)]
        remarks = [finding._remark() for finding in self.findings]
        settings = self.first._shared_settings()
        return Summary("First Minus Second", settings, self.confidence_level, blocks, remarks)

    def _repr_html_(self) -> str:
        return self._summary(SUMMARY_ROWS).html()

    def __repr__(self) -> str:
        return f"<Comparison of {self.first.kind} {self.x.shape}: difference {value_text(self)}>"
