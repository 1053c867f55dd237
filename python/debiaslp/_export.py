"""Results as pandas frames and as JSON."""

from __future__ import annotations

import dataclasses
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arcs import Arcs
from ._errors import Error
from ._report import Axes

if TYPE_CHECKING:
    import pandas as pd


def _pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise Error("to_frame needs pandas. Install it with: pip install pandas") from None
    return pandas


def frame(columns: dict[str, Any], index: Any) -> pd.DataFrame:
    table: pd.DataFrame = _pandas().DataFrame(columns, index=index)
    return table


def entry_frame(columns: dict[str, Any], axes: Axes) -> pd.DataFrame:
    """One row an entry of x. Each column has the shape of x."""
    pandas = _pandas()
    if isinstance(arcs := axes[0][1], Arcs):
        return frame(columns, pandas.MultiIndex.from_tuples(arcs.tolist(), names=["tail", "head"]))
    levels = []
    for size, (name, own) in zip(columns["estimate"].shape, axes, strict=True):
        level = pandas.RangeIndex(size) if own is None else pandas.Index(own).to_flat_index()
        levels.append(level.rename(name) if level.name is None else level)
    index = levels[0] if len(levels) == 1 else pandas.MultiIndex.from_product(levels)
    return frame({name: values.ravel() for name, values in columns.items()}, index)


def json_ready(value: Any) -> Any:
    """Dictionaries, lists, text and finite numbers. Any other number becomes None."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "tolist"):
        return json_ready(value.tolist())
    if dataclasses.is_dataclass(value):
        return {f.name: json_ready(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if hasattr(value, "_asdict"):
        return {name: json_ready(item) for name, item in value._asdict().items()}
    if isinstance(value, tuple | list):
        return [json_ready(item) for item in value]
    return str(value)
