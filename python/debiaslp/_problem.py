"""What the kinds of program share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arcs import Arcs
from ._arguments import Floats
from ._errors import Error, InputError
from ._immutable import Immutable
from ._labels import Labels, Positions, is_default, keys, read
from ._naming import with_names
from ._placement import Piece, Place, Stretch, place


class Problem(Immutable):
    """The base of `Transport`, `Flow` and `LinearProgram`: a program whose b is given later.

    A problem is immutable. It pickles, and is safe to share between threads.

    Attributes
    ----------
    cost : ndarray
        The vector or matrix c. The solution x has the same shape.
    n_constraints : int
        The length of b.
    maximize : bool
        True if c·x is a profit to be maximized.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1, 4], [2, 0, 1]])
    >>> isinstance(problem, dl.Problem), problem.shape, problem.n_constraints
    (True, (2, 3), 5)
    """

    cost: Floats
    n_constraints: int
    maximize: bool = False
    # For each axis of x, its name and labels; for each stretch of b, its labels.
    _axes: tuple[tuple[str, Labels], ...]
    _row_labels: tuple[Labels, ...] = ()
    # The order of b was chosen for the user, who may expect another.
    _order_is_in_doubt: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of x."""
        return self.cost.shape

    @property
    def row_labels(self) -> tuple[Any, ...] | None:
        """The label of each entry of b, or None without labels. An unlabelled row has its index."""
        if all(map(is_default, self._row_labels)):
            return None
        found: list[Any] = []
        for size, own, _ in self._stretches():
            found += range(len(found), len(found) + size) if is_default(own) else keys(own)
        return tuple(found)

    @property
    def _entry_labels(self) -> list[Labels]:
        return [own for _, own in self._axes]

    @property
    def arcs(self) -> Arcs | None:
        """For a sparse network, the (tail, head) of each entry of x. Otherwise None."""
        return None

    def __repr__(self) -> str:
        return f"{type(self).__name__}(shape={self.shape}, n_constraints={self.n_constraints})"

    def _with_sense(self, maximize: bool) -> Problem:
        return self if maximize == self.maximize else self._replace(maximize=maximize)

    def _stretches(self) -> list[Stretch]:
        return [Stretch(self.n_constraints, self._row_labels[0] if self._row_labels else None)]

    def _place(self, pieces: Sequence[Piece], name: str) -> list[Place] | None:
        return place(self._stretches(), pieces, name)

    def _takes_in_turn(self, sizes: list[int]) -> bool:
        """True if unlabelled parts of these sizes clearly make up b, with nothing to warn of."""
        return sum(sizes) == self.n_constraints and not self._order_is_in_doubt

    def _row_order(self, given: Labels, name: str) -> Positions:
        """For each entry of b, its position in a vector of b's length with these labels."""
        places = self._place([Piece(self.n_constraints, given)], name)
        assert places is not None
        return places[0].positions

    def _rhs(self, b: Any, name: str = "b") -> Floats:
        vector, axes = read(b, name)
        if (
            vector.shape == (self.n_constraints,)
            and axes[0] is None
            and not self._order_is_in_doubt
        ):
            return vector
        places = self._place([Piece(len(vector), axes[0])], name) if vector.ndim == 1 else None
        if places is None:
            raise InputError(
                f"{name} has shape {vector.shape}, but a problem with a cost of shape "
                f"{self.shape} needs ({self.n_constraints},). Pass one value for each constraint."
            )
        return np.take(vector, places[0].positions)

    def _named(self, error: Error) -> Error:
        if not (error.rows or error.variables):
            return error
        return with_names(error, self.row_labels, self._entry_labels, self.shape)

    @contextmanager
    def _naming(self) -> Iterator[None]:
        """Adds labels to an error of the core."""
        try:
            yield
        except Error as error:
            self._named(error)
            raise


def check_problem(problem: Any) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem is a {type(problem).__name__}. Pass a Transport, a Flow or a LinearProgram."
        )
