"""Optimal transport."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats
from ._errors import InputError
from ._labels import read
from ._naming import naming_values
from ._placement import Piece, Place, Stretch, place
from ._problem import Problem


class Transport(Problem):
    """Optimal transport from p sources to q targets.

    b is the pair `(source, target)` of masses, or their concatenation.

    Parameters
    ----------
    cost : array_like, shape (p, q)
        The cost of moving one unit. An entry of +inf forbids that pair. The index and the columns
        of a DataFrame label the sources and the targets.
    surplus : {None, "source", "target"}
        The side that may keep some of its mass. Its entries of b are then upper limits. By
        default both sides must have the same mass.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> dl.solve(problem, ([7, 3], [4, 6])).x
    array([[4., 3.],
           [0., 3.]])
    >>> stocked = dl.Transport([[0, 1], [2, 0]], surplus="source")
    >>> dl.solve(stocked, ([7, 9], [4, 6])).x
    array([[4., 0.],
           [0., 6.]])
    """

    surplus: str | None = None

    def __init__(self, cost: ArrayLike, *, surplus: str | None = None) -> None:
        if not (surplus is None or (isinstance(surplus, str) and surplus in ("source", "target"))):
            raise InputError(f"surplus is {surplus!r}. Choose from 'source', 'target' and None.")
        table = read(cost, "cost", (2,))
        rows, columns = table.axes
        with naming_values(cost=table):
            self._build(
                cost=table.values,
                surplus=surplus,
                n_constraints=sum(table.values.shape),
                _axes=(("source", rows), ("target", columns)),
                _row_labels=(rows, columns),
            )

    def _to_core(self) -> _core.Problem:
        sources, targets = self.shape
        return _core.transport(self.cost, sources, targets, self.surplus).with_sense(self.maximize)

    def _stretches(self) -> list[Stretch]:
        return list(map(Stretch, self.shape, self._row_labels))

    def _place(self, pieces: Sequence[Piece], name: str) -> list[Place] | None:
        places = place(self._stretches(), pieces, name, marginals=True)
        if places is None or len(pieces) != 2 or not any(p.absent_is_zero for p in pieces):
            return places
        # Frequencies that straddle the two marginals would be normalized together.
        return places if self._are_sides(places) else None

    def _takes_in_turn(self, sizes: list[int]) -> bool:
        return tuple(sizes) == self.cost.shape

    def _are_sides(self, places: list[Place]) -> bool:
        sources = self.shape[0]
        return any(len(rows) == sources and rows[-1] == sources - 1 for rows, _ in places)

    def _rhs(self, b: Any, name: str = "b") -> Floats:
        is_pair = isinstance(b, tuple | list) and len(b) == 2 and hasattr(b[0], "__len__")
        if not (is_pair or (isinstance(b, np.ndarray) and b.ndim == 2 and len(b) == 2)):
            return super()._rhs(b, name)
        sides = [read(b[i], f"{name}[{i}]") for i in range(2)]
        source, target = sides
        is_plain = all(len(side.axes) == 1 and side.axes[0] is None for side in sides)
        if is_plain and (source.values.size, target.values.size) == self.shape:
            return np.concatenate([source.values, target.values])
        places = None
        if all(side.values.ndim == 1 for side in sides):
            places = self._place([Piece(len(values), axes[0]) for values, axes in sides], name)
        if places is None or not self._are_sides(places):
            raise InputError(
                f"{name} has marginals of shapes {source.values.shape} and "
                f"{target.values.shape}, but cost has shape {self.shape}. Pass one value for "
                "each row, then one for each column."
            )
        vector = np.empty(self.n_constraints)
        for side, (rows, positions) in zip(sides, places, strict=True):
            vector[rows] = side.values[positions]
        return vector
