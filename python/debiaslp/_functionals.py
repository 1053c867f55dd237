"""Linear functions of x that get their own intervals and a joint band."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, Sparse, floats, sparse
from ._errors import InputError
from ._immutable import Immutable
from ._labels import Labels, Table, aligned_entries, aligned_matrix, read
from ._problems import Problem


class MassWithin(Immutable):
    """For each threshold, the sum of the entries of x whose distance is at most that threshold.

    Pass it to `infer` as `functionals`.

    Parameters
    ----------
    distance : array_like
        One distance for each entry of x, in the shape of the cost. Labels are aligned. For a
        sparse network it may also be the N×N distances between the nodes.
    thresholds : float or array_like
        Where the curve is evaluated.

    Examples
    --------
    >>> km = [[0, 1], [2, 0]]
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> fit = dl.infer(dl.Transport(km), data, functionals=dl.MassWithin(km, [0.5, 1]), rng=0)
    >>> fit.functionals.plug_in.round(2)
    array([0.7, 1. ])
    """

    distance: Floats
    thresholds: Floats
    _axes: tuple[Labels, ...] | None = None

    def __init__(self, distance: ArrayLike, thresholds: ArrayLike) -> None:
        table = read(distance, "distance")
        cuts = floats(thresholds, "thresholds", (0, 1)).reshape(-1)
        self._build(distance=table.values, thresholds=cuts, _axes=table.axes)

    def _to_core(self) -> _core.Functionals:
        return _core.mass_within(self.distance, self.thresholds)

    def _for(self, problem: Problem) -> MassWithin:
        given = Table(self.distance, self._axes or (None,) * self.distance.ndim)
        distance = _over_entries(given, problem, "distance")
        if distance is None:
            raise InputError(
                f"distance has shape {self.distance.shape}, but cost has shape {problem.shape}. "
                "Pass one distance for each entry of the cost."
            )
        return self if distance is self.distance else self._replace(distance=distance, _axes=None)


class Weights(Immutable):
    """One row of weights a functional, over x in C order."""

    labels: Labels
    _matrix: Sparse

    def __init__(self, weights: Any, problem: Problem) -> None:
        names = None
        if not hasattr(weights, "tocoo"):
            weights, names = _weight_rows(read(weights, "functionals"), problem)
        self._build(_matrix=sparse(weights, "functionals", problem.cost.size), labels=names)

    def _to_core(self) -> _core.Functionals:
        return _core.weights(self._matrix.to_core())


def _over_entries(table: Table, problem: Problem, name: str) -> Floats | None:
    """One value for each entry of x, in their order. None if the table has another shape."""
    shape, arcs = table.values.shape, problem.arcs
    if shape == (problem.cost.size,):
        return aligned_entries(table, problem._entry_labels, name)
    if len(shape) != 2:
        return None
    if arcs is not None and shape == (problem.n_constraints,) * 2:
        return aligned_matrix(table, [arcs.nodes] * 2, name).values[arcs.tail, arcs.head]
    if len(problem.shape) == 2:
        table = aligned_matrix(table, problem._entry_labels, name)
    return table.values if table.values.shape == problem.shape else None


def _weight_rows(table: Table, problem: Problem) -> tuple[Floats, Labels]:
    name, shape, size = "functionals", table.values.shape, problem.cost.size
    if len(shape) == 2 and shape[1] == size and shape != problem.shape:
        return aligned_entries(table, problem._entry_labels, name), table.axes[0]
    if len(shape) == 3 and len(problem.shape) == 2:
        values = aligned_matrix(table, problem._entry_labels, name).values
        fits = values.shape[1:] == problem.shape
        return values.reshape(len(values), size) if fits else values, None
    single = _over_entries(table, problem, name)
    return table.values if single is None else single.reshape(1, -1), None


def as_functionals(functionals: Any, problem: Problem) -> MassWithin | Weights | None:
    if functionals is None:
        return None
    if isinstance(functionals, MassWithin):
        return functionals._for(problem)
    return Weights(functionals, problem)
