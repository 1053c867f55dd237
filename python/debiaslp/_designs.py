"""Data from clustered samples, surveys and the user's own resampling."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, Indices, Sparse, floats, sparse
from ._data import Data
from ._errors import InputError
from ._labels import Positions, first_labelled, read
from ._observations import as_labels, label_positions


class Clusters(Data):
    """Counts or weighted totals of several donors or sampling units; b is their pooled shares.

    Whole clusters are resampled. Few clusters widen the intervals, by Student's factor.

    Parameters
    ----------
    totals
        One row a cluster and one column a category, dense or sparse. A DataFrame's columns name
        the categories.

    Examples
    --------
    >>> import debiaslp as dl
    >>> dl.Clusters([[30, 10], [25, 35], [20, 80]]).estimate
    array([0.375, 0.625])
    """

    _totals: Sparse
    _absent_is_zero = True

    def __init__(self, totals: Any) -> None:
        table, axes = (totals, (None, None)) if hasattr(totals, "tocoo") else read(totals, "totals")
        if len(table.shape) != 2:
            raise InputError(
                f"totals has shape {table.shape}. Pass a table with one row for each of at least "
                "2 clusters, and one column a category."
            )
        matrix = sparse(table, "totals", table.shape[1])
        self._build(_totals=matrix, size=matrix.columns, _labels=axes[1])

    @classmethod
    def from_observations(
        cls,
        categories: Any,
        clusters: Any = None,
        weights: ArrayLike | None = None,
        labels: Sequence[Any] | None = None,
    ) -> Clusters:
        """Add up a table that has one row an observation.

        Parameters
        ----------
        categories
            Each observation's category.
        clusters
            Each observation's cluster. By default each is a cluster of its own.
        weights
            Each observation's sampling weight; by default 1.
        labels
            The categories in the order of b. By default, those of a pandas Categorical, or else
            those that occur, sorted.

        Returns
        -------
        Clusters
            With the weighted total of each cluster in each category.

        Examples
        --------
        >>> import debiaslp as dl
        >>> dl.Clusters.from_observations(["a", "b", "a"], weights=[1, 4, 3]).estimate
        array([0.5, 0.5])
        """
        names = _categories_of(categories) if labels is None else as_labels(labels, "labels")
        if len(set(names)) < len(names):
            raise InputError("labels repeats a category. List each one once.")
        column = label_positions(categories, names, "categories", "labels")
        row = np.arange(len(column), dtype=np.int32) if clusters is None else _numbered(clusters)
        value = np.ones(len(column)) if weights is None else floats(weights, "weights", (1,))
        for name, array in (("clusters", row), ("weights", value)):
            if len(array) != len(column):
                raise InputError(
                    f"{name} has {len(array)} values, but categories has {len(column)}. Pass one "
                    "for each observation."
                )
        if (bad := np.flatnonzero(~np.isfinite(value) | (value < 0))).size:
            raise InputError(
                f"weights holds {value[bad[0]]} at position {bad[0]}. Pass finite weights of at "
                "least 0."
            )
        totals = Sparse(int(row.max(initial=-1)) + 1, len(names), row, column, value)
        result = cls.__new__(cls)
        result._build(_totals=totals, size=len(names), _labels=tuple(names))
        return result

    def _observed(self) -> _core.Data:
        return _core.clusters(self._totals.to_core())

    def _selected(self, positions: Positions) -> dict[str, Any]:
        moved = np.full(self.size, -1, dtype=np.int32)
        moved[positions[positions >= 0]] = np.flatnonzero(positions >= 0)
        column = moved[self._totals.column]
        return {"_totals": self._totals._replace(columns=len(positions), column=column)}


def _categories_of(categories: Any) -> list[Any]:
    declared = getattr(getattr(categories, "dtype", None), "categories", None)
    if declared is not None:
        return list(declared)
    try:
        return sorted(set(as_labels(categories, "categories")))
    except TypeError:
        raise InputError("categories mixes text and numbers. Pass their order as labels.") from None


def _numbered(clusters: Any) -> Indices:
    seen: dict[Any, int] = {}
    numbers = [seen.setdefault(name, len(seen)) for name in as_labels(clusters, "clusters")]
    return np.array(numbers, dtype=np.int32)


class Replicates(Data):
    """An estimate of b with your own replicates of it.

    Parameters
    ----------
    estimate
        This part of b.
    replicates
        One replicate a row. Without `scale` they are bootstrap or posterior draws: each row is
        used once, as it is, and `n_resamples` has no effect.
    scale
        For jackknife or balanced repeated replicates, whose covariance is
        Σ scale · (row − estimate)². For R rows it is (R − 1) / R or 1 / R. It may also be one
        number a row. Few rows widen the intervals, by Student's factor.

    Examples
    --------
    >>> import debiaslp as dl
    >>> left_out = [[0.32, 0.68], [0.27, 0.73], [0.31, 0.69]]
    >>> dl.Replicates([0.3, 0.7], left_out, scale=2 / 3)
    Replicates(size=2)
    """

    _replicates: Floats
    _scale: Floats
    _per_entry = ("_values", "_replicates")

    def __init__(
        self, estimate: ArrayLike, replicates: ArrayLike, scale: ArrayLike | None = None
    ) -> None:
        values, (names,) = read(estimate, "estimate", (1,))
        table = read(replicates, "replicates", (2,), _core.STORAGE_LIMIT)
        rows = table.aligned(1, names, "replicates").values
        if rows.shape[1] != len(values):
            raise InputError(
                f"replicates has rows of length {rows.shape[1]}, but estimate has {len(values)} "
                "values. Pass one replicate a row, each as long as estimate"
                + (", as in replicates.T." if len(rows) == len(values) else ".")
            )
        factors = np.zeros(0) if scale is None else floats(scale, "scale", (0, 1)).ravel()
        if scale is not None and not factors.size:
            raise InputError("scale is empty. Pass one number, or one for each row.")
        self._build(
            _values=values,
            _replicates=rows,
            _scale=factors,
            size=len(values),
            _labels=first_labelled(names, table.axes[1]),
        )

    def _observed(self) -> _core.Data:
        return _core.replicates(self._values, self._replicates, self._scale)
