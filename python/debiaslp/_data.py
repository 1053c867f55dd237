"""The kinds of data behind an estimate of b."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, Indices, positive_integer
from ._errors import InputError
from ._immutable import Immutable
from ._labels import Labels, Positions, Table, aligned_square, is_default, permuted, read
from ._naming import naming_values
from ._placement import Piece, Place
from ._problems import Problem


class Data(Immutable):
    """The base of the kinds of data. Each is one independent part of b.

    Pass `infer` one part, or a list of parts. Labelled parts are aligned with the problem's
    labels. The others concatenate to b in their order.

    Attributes
    ----------
    size : int
        The number of entries of b that this part gives.

    Examples
    --------
    >>> part = dl.Counts([30, 70])
    >>> isinstance(part, dl.Data), part.size
    (True, 2)
    """

    size: int
    _labels: Labels
    _values: Floats
    # The entries of b that it gives, where they are not simply the next ones.
    _rows: Indices | None = None

    # The arrays whose last axis runs over the entries.
    _per_entry: ClassVar[tuple[str, ...]] = ("_values",)
    _absent_is_zero: ClassVar[bool] = False

    @property
    def estimate(self) -> Floats:
        """This part of b."""
        values: Floats = self._native.estimate
        return values

    def __repr__(self) -> str:
        return f"{type(self).__name__}(size={self.size})"

    def _observed(self) -> _core.Data:
        """The core's part, before it is given its rows."""
        raise NotImplementedError

    def _to_core(self) -> _core.Data:
        part = self._observed()
        return part if self._rows is None else part.at(self._rows)

    def _selected(self, positions: Positions) -> dict[str, Any]:
        """The attributes of the part that has these entries. Position −1 is an absent one."""
        return {
            name: np.where(positions < 0, 0.0, getattr(self, name)[..., positions])
            for name in self._per_entry
        }

    def _at(self, place: Place, is_next: bool) -> Data:
        in_order = np.array_equal(place.positions, np.arange(self.size))
        if in_order and is_next:
            return self
        changes = {} if in_order else self._selected(place.positions)
        rows = None if is_next else place.rows.astype(np.int32)
        return self._replace(**changes, size=len(place.rows), _labels=None, _rows=rows)


class Counts(Data):
    """One multinomial sample. Its part of b is the frequencies.

    Parameters
    ----------
    counts : array_like, Series or dict
        The number of observations in each cell. Their total sets the width of the intervals. With
        labels, the problem's other cells count as zero.

    See Also
    --------
    Clusters : For observations from several donors or sampling units, or with weights.
    Replicates : For a survey's replicate weights, or your own draws.

    Examples
    --------
    >>> dl.Counts([30, 50, 20]).estimate
    array([0.3, 0.5, 0.2])
    """

    _absent_is_zero = True

    def __init__(self, counts: ArrayLike) -> None:
        table = read(counts, "counts")
        if table.values.ndim != 1:
            raise InputError(
                f"counts has shape {table.values.shape}. Pass a 1-dimensional array. For a table "
                "with one row a donor or sampling unit, pass Clusters(counts): its pooled sums "
                "would give intervals that are too narrow."
            )
        try:
            self._build(_values=table.values, size=len(table.values), _labels=table.axes[0])
        except InputError:
            with naming_values(counts=table):  # Entered only now, since small fits feel its cost.
                raise

    def _observed(self) -> _core.Data:
        return _core.counts(self._values)


class Samples(Data):
    """Repeated observations of a vector. Its part of b is their mean.

    Parameters
    ----------
    rows : array_like, shape (n, k)
        One observation in each row. A DataFrame's columns are the labels.
    block_length : int
        For observations that depend on their neighbours, the number of consecutive rows that are
        resampled together.

    Examples
    --------
    >>> dl.Samples([[3, -3], [1, -1], [2, -2]]).estimate
    array([ 2., -2.])
    """

    _block_length: int

    def __init__(self, rows: ArrayLike, block_length: int = 1) -> None:
        table = read(rows, "rows", (2,), _core.STORAGE_LIMIT)
        with naming_values(rows=table):
            self._build(
                _values=table.values,
                _block_length=positive_integer(block_length, "block_length"),
                size=table.values.shape[1],
                _labels=table.axes[1],
            )

    def _observed(self) -> _core.Data:
        return _core.samples(self._values, self.size, self._block_length)


class Gaussian(Data):
    """An estimate with normal errors.

    Where b must balance, as in transport and flows, the measurements need not. The mean and its
    draws are conditioned on the balance, so the least certain entries give way most.

    Parameters
    ----------
    mean : array_like, shape (k,)
        The estimate.
    cov : array_like, shape (k, k) or (k,)
        The covariance of the estimate itself, or its variances. It may be singular or rounded.

    Examples
    --------
    >>> measured = dl.Gaussian([50.8, -50.1], [1, 0.01])
    >>> fit = dl.infer(dl.Flow([[0, 1], [1, 0]]), measured, rng=0)
    >>> round(fit.plug_in.value, 3)
    50.107
    """

    _cov: Floats
    _has_labels_of_cov: bool = False

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        means = read(mean, "mean", (1,))
        matrix = covariance(cov, len(means.values), means.axes[0])
        borrows = is_default(means.axes[0]) and not is_default(matrix.axes[0])
        with naming_values(mean=means, cov=matrix):
            self._build(
                _values=means.values,
                _cov=matrix.values,
                size=len(means.values),
                _labels=(matrix if borrows else means).axes[0],
                _has_labels_of_cov=borrows,
            )

    def _observed(self) -> _core.Data:
        return _core.gaussian(self._values, self._cov)

    def _selected(self, positions: Positions) -> dict[str, Any]:
        if self._has_labels_of_cov:
            raise InputError(
                "cov has the problem's labels in another order, and mean has none, so its own "
                "order is unknown. Pass mean with its labels too."
            )
        return super()._selected(positions) | {"_cov": permuted(self._cov, positions)}


class Fixed(Data):
    """Entries of b that are known exactly.

    Parameters
    ----------
    values : array_like, Series or dict
        The entries.

    Examples
    --------
    >>> dl.Fixed([4, 12]).estimate
    array([ 4., 12.])
    """

    def __init__(self, values: ArrayLike) -> None:
        table = read(values, "values", (1,))
        with naming_values(values=table):
            self._build(_values=table.values, size=len(table.values), _labels=table.axes[0])

    def _observed(self) -> _core.Data:
        return _core.fixed(self._values)


def covariance(cov: ArrayLike, size: int, own: Labels = None) -> Table:
    table = read(cov, "cov")
    if table.values.shape not in ((size,), (size, size)):
        raise InputError(
            f"cov has shape {table.values.shape}, but describes a vector of shape ({size},). Pass "
            f"a ({size}, {size}) matrix, or {size} variances."
        )
    return aligned_square(table, own, "cov")


def as_parts(problem: Problem, data: Any, name: str = "data") -> list[Data]:
    """The parts of one data set, in the problem's order, so that no order changes a fit."""
    parts = list(data) if isinstance(data, list | tuple) else [data]
    plain_sizes = [part.size for part in parts if isinstance(part, Data) and part._labels is None]
    if len(plain_sizes) == len(parts) and problem._takes_in_turn(plain_sizes):
        return parts
    for part in parts:
        if not isinstance(part, Data):
            raise InputError(
                f"{name} holds a {type(part).__name__}. Say how it was observed, by wrapping it in "
                "Counts, Samples, Gaussian, Clusters, Replicates or Fixed."
            )
    places = problem._place([Piece(p.size, p._labels, p._absent_is_zero) for p in parts], name)
    if places is None:
        raise InputError(
            f"{name} has parts of sizes {tuple(part.size for part in parts)}, but the problem has "
            f"a cost of shape {problem.shape} and {problem.n_constraints} constraints. Pass parts "
            "that concatenate to b: for transport, the source and then the target."
        )
    if all(part._labels is None for part in parts):
        return parts
    placed, start = [], 0
    for part, place in sorted(zip(parts, places, strict=True), key=lambda p: p[1].rows[:1].sum()):
        end = start + len(place.rows)
        placed.append(part._at(place, np.array_equal(place.rows, np.arange(start, end))))
        start = end
    return placed
