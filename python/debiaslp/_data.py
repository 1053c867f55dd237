"""The kinds of data behind an estimate of b."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, floats, labels, positive_integer
from ._errors import InputError
from ._immutable import Immutable
from ._problems import Problem, Transport


class Data(Immutable):
    """One independent part of b. Pass `infer` one part, or a list that concatenates to b."""

    size: int
    _labels: Any
    _values: Floats

    @property
    def estimate(self) -> Floats:
        """This part of b."""
        values: Floats = self._native.estimate
        return values

    def __repr__(self) -> str:
        return f"{type(self).__name__}(size={self.size})"


class Counts(Data):
    """One multinomial sample; b is its frequencies."""

    def __init__(self, counts: ArrayLike) -> None:
        values = floats(counts, "counts", (1,))
        self._build(_values=values, size=len(values), _labels=labels(counts))

    def _to_core(self) -> _core.Data:
        return _core.counts(self._values)


class Samples(Data):
    """n×k observations; b is their mean.

    For serial dependence, `block_length` resamples circular blocks of consecutive rows.
    """

    _block_length: int

    def __init__(self, rows: ArrayLike, block_length: int = 1) -> None:
        values = floats(rows, "rows", (2,), _core.STORAGE_LIMIT)
        self._build(
            _values=values,
            _block_length=positive_integer(block_length, "block_length"),
            size=values.shape[1],
            _labels=labels(rows, "columns"),
        )

    def _to_core(self) -> _core.Data:
        return _core.samples(self._values, self.size, self._block_length)


class Gaussian(Data):
    """An estimate with its own covariance: a matrix, or a vector of variances.

    Where b must balance, the draws are conditioned on the balance.
    """

    _cov: Floats

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        values = floats(mean, "mean", (1,))
        matrix = covariance(cov, len(values))
        self._build(_values=values, _cov=matrix, size=len(values), _labels=labels(mean))

    def _to_core(self) -> _core.Data:
        return _core.gaussian(self._values, self._cov)


class Fixed(Data):
    """Values known exactly."""

    def __init__(self, values: ArrayLike) -> None:
        array = floats(values, "values", (1,))
        self._build(_values=array, size=len(array), _labels=labels(values))

    def _to_core(self) -> _core.Data:
        return _core.fixed(self._values)


def covariance(cov: ArrayLike, size: int) -> Floats:
    array = floats(cov, "cov")
    if array.shape not in ((size,), (size, size)):
        raise InputError(
            f"cov has shape {array.shape}, but describes a vector of shape ({size},). Pass a "
            f"({size}, {size}) matrix, or {size} variances."
        )
    return array


def as_parts(problem: Problem, data: Any) -> list[Data]:
    """The parts of one data set, checked against the problem."""
    parts = list(data) if isinstance(data, list | tuple) else [data]
    sizes: list[int] = []
    for part in parts:
        if not isinstance(part, Data):
            raise InputError(
                f"data holds a {type(part).__name__}. Say how it was observed, by wrapping it in "
                "Counts, Samples, Gaussian or Fixed."
            )
        problem._check_order(part._labels, sum(sizes), "data")
        sizes.append(part.size)
    counts_straddle = (
        isinstance(problem, Transport)
        and len(parts) == 2
        and tuple(sizes) != problem.shape
        and Counts in map(type, parts)
    )
    if sum(sizes) != problem.n_constraints or counts_straddle:
        raise InputError(
            f"data has parts of sizes {tuple(sizes)}, but the problem has a cost of shape "
            f"{problem.shape} and {problem.n_constraints} constraints. Pass parts that "
            "concatenate to b: for transport, the source and then the target."
        )
    return parts
