"""Linear functions of x that get their own intervals and a joint band."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, Sparse, floats, labels, sparse
from ._errors import InputError
from ._immutable import Immutable
from ._problems import Problem


class MassWithin(Immutable):
    """For each threshold, the sum of the entries of x whose distance is at most that threshold.

    `distance` has the shape of the cost.
    """

    distance: Floats
    thresholds: Floats

    def __init__(self, distance: ArrayLike, thresholds: ArrayLike) -> None:
        distances = floats(distance, "distance")
        cuts = floats(thresholds, "thresholds", (0, 1)).reshape(-1)
        self._build(distance=distances, thresholds=cuts)

    def _to_core(self) -> _core.Functionals:
        return _core.mass_within(self.distance, self.thresholds)


class Weights(Immutable):
    """One row of weights a functional, over x in C order."""

    labels: Any
    _matrix: Sparse

    def __init__(self, weights: Any, problem: Problem) -> None:
        names = labels(weights)
        if not hasattr(weights, "tocoo"):
            weights = floats(weights, "functionals")
            if weights.shape in (problem.shape, (problem.cost.size,)):
                weights, names = weights.reshape(1, -1), None
            elif weights.shape[1:] == problem.shape:
                weights = weights.reshape(len(weights), problem.cost.size)
        self._build(_matrix=sparse(weights, "functionals", problem.cost.size), labels=names)

    def _to_core(self) -> _core.Functionals:
        return _core.weights(self._matrix.to_core())


def as_functionals(functionals: Any, problem: Problem) -> MassWithin | Weights | None:
    if functionals is None:
        return None
    if not isinstance(functionals, MassWithin):
        return Weights(functionals, problem)
    if functionals.distance.shape not in (problem.shape, (problem.cost.size,)):
        raise InputError(
            f"distance has shape {functionals.distance.shape}, but cost has shape "
            f"{problem.shape}. Pass one distance for each entry of the cost."
        )
    return functionals
