"""The three kinds of program: min c·x subject to Ax = b, for a b given later."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import (
    Floats,
    Indices,
    Sparse,
    boolean,
    floats,
    indices,
    labels,
    positive_integer,
    sparse,
)
from ._errors import InputError
from ._immutable import Immutable


class Problem(Immutable):
    """Immutable, picklable and safe to share between threads. x has the shape of `cost`."""

    cost: Floats
    n_constraints: int
    maximize: bool = False
    # For each axis of x, its name and pandas labels; for each stretch of b, its labels.
    _axes: tuple[tuple[str, Any], ...]
    _row_labels: tuple[Any, ...] = ()

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cost.shape

    def __repr__(self) -> str:
        return f"{type(self).__name__}(shape={self.shape}, n_constraints={self.n_constraints})"

    def _with_sense(self, maximize: bool) -> Problem:
        return self if maximize == self.maximize else self._replace(maximize=maximize)

    def _rhs(self, b: Any, name: str = "b") -> Floats:
        vector = floats(b, name)
        if vector.shape != (self.n_constraints,):
            raise InputError(
                f"{name} has shape {vector.shape}, but a problem with a cost of shape "
                f"{self.shape} needs ({self.n_constraints},). Pass one value for each constraint."
            )
        self._check_order(labels(b), 0, name)
        return vector

    def _check_order(self, given: Any, offset: int, name: str) -> None:
        """Values match by position, which is surely wrong if the labels are only shuffled."""
        if given is None:
            return
        start = 0
        for own in self._row_labels:
            if own is None:
                return
            if start == offset and not own.equals(given) and set(own) == set(given):
                raise InputError(
                    f"{name} has the problem's labels in another order, and values are matched by "
                    "position. Reorder it with .reindex(), or pass .to_numpy()."
                )
            start += len(own)


class Transport(Problem):
    """Optimal transport for a p×q cost, in which +inf forbids a pair.

    b is `(source, target)` or their concatenation.
    """

    def __init__(self, cost: ArrayLike) -> None:
        matrix = floats(cost, "cost", (2,))
        rows, columns = labels(cost), labels(cost, "columns")
        self._build(
            cost=matrix,
            n_constraints=sum(matrix.shape),
            _axes=(("source", rows), ("target", columns)),
            _row_labels=(rows, columns),
        )

    def _to_core(self) -> _core.Problem:
        return _core.transport(self.cost, self.shape[0], self.shape[1]).with_sense(self.maximize)

    def _rhs(self, b: Any, name: str = "b") -> Floats:
        is_pair = isinstance(b, tuple | list) and len(b) == 2 and hasattr(b[0], "__len__")
        if not (is_pair or (isinstance(b, np.ndarray) and b.ndim == 2 and len(b) == 2)):
            return super()._rhs(b, name)
        source, target = floats(b[0], f"{name}[0]"), floats(b[1], f"{name}[1]")
        if (source.shape, target.shape) != (self.shape[:1], self.shape[1:]):
            raise InputError(
                f"{name} has marginals of shapes {source.shape} and {target.shape}, but cost has "
                f"shape {self.shape}. Pass one value for each row, then one for each column."
            )
        self._check_order(labels(b[0]), 0, f"{name}[0]")
        self._check_order(labels(b[1]), len(source), f"{name}[1]")
        return np.concatenate([source, target])


class Flow(Problem):
    """Min-cost flow for an N×N cost. The diagonal is ignored, and +inf means no arc.

    b is each node's outflow minus its inflow.
    """

    # A list of arcs has these, and a matrix does not.
    _tail: Indices
    _head: Indices
    _capacity: Floats

    def __init__(self, cost: ArrayLike) -> None:
        matrix = floats(cost, "cost", (2,))
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(
                f"cost has shape {matrix.shape}. Pass a square matrix, of shape "
                f"({len(matrix)}, {len(matrix)}), or use Transport."
            )
        rows = labels(cost)
        self._build(
            cost=matrix,
            n_constraints=len(matrix),
            _axes=(("tail", rows), ("head", labels(cost, "columns"))),
            _row_labels=(rows,),
        )
        self._check_order(labels(cost, "columns"), 0, "cost.columns")

    def _to_core(self) -> _core.Problem:
        nodes = self.n_constraints
        if self.cost.ndim == 2:
            return _core.flow(self.cost, nodes).with_sense(self.maximize)
        return _core.flow_from_arcs(
            self._tail, self._head, self.cost, self._capacity, nodes
        ).with_sense(self.maximize)

    @classmethod
    def from_arcs(
        cls,
        tail: ArrayLike,
        head: ArrayLike,
        cost: ArrayLike,
        capacity: ArrayLike | None = None,
        *,
        n_nodes: int | None = None,
    ) -> Flow:
        """A sparse network with one variable an arc.

        Nodes are numbered from 0. Give `n_nodes` if the last ones have no arcs.
        """
        costs = floats(cost, "cost", (1,))
        tails, heads = indices(tail, "tail"), indices(head, "head")
        limits = floats(np.inf if capacity is None else capacity, "capacity", (0, 1))
        if limits.ndim == 0:
            limits = np.full(costs.shape, limits)
        for name, array in (("tail", tails), ("head", heads), ("capacity", limits)):
            if array.shape != costs.shape:
                raise InputError(
                    f"{name} has shape {array.shape}, but cost has shape {costs.shape}. Pass one "
                    "value for each arc."
                )
        if n_nodes is None:
            nodes = int(max(tails.max(initial=0), heads.max(initial=0))) + 1
        else:
            nodes = positive_integer(n_nodes, "n_nodes")
        flow = cls.__new__(cls)
        flow._build(
            _tail=tails,
            _head=heads,
            _capacity=limits,
            cost=costs,
            n_constraints=nodes,
            _axes=(("arc", labels(cost)),),
        )
        return flow


class LinearProgram(Problem):
    """Ax = b, x ≥ 0, for a dense or scipy.sparse A, whose rows may be dependent."""

    _matrix: Sparse
    _inequalities: int
    _lower: Floats
    _upper: Floats

    def __init__(self, c: ArrayLike, A: Any) -> None:
        costs = floats(c, "c", (1,))
        self._set_up(c, costs, A, sparse(A, "A", len(costs)), 0, _bounds(None, len(costs)))

    @classmethod
    def from_linprog(
        cls,
        c: ArrayLike,
        A_ub: Any = None,
        A_eq: Any = None,
        bounds: Any = (0, None),
        *,
        maximize: bool = False,
    ) -> LinearProgram:
        """A_ub x ≤ b_ub, A_eq x = b_eq and bounds, as in `scipy.optimize.linprog`.

        b is the concatenation of b_ub and b_eq, and x is in the caller's own variables.
        """
        costs = floats(c, "c", (1,))
        upper, equal = sparse(A_ub, "A_ub", len(costs)), sparse(A_eq, "A_eq", len(costs))
        stacked = Sparse(
            upper.rows + equal.rows,
            len(costs),
            np.concatenate([upper.row, equal.row + np.int32(upper.rows)]),
            np.concatenate([upper.column, equal.column]),
            np.concatenate([upper.value, equal.value]),
        )
        program = cls.__new__(cls)
        labelled = A_eq if A_ub is None else A_ub
        program._set_up(
            c,
            costs,
            labelled,
            stacked,
            upper.rows,
            _bounds(bounds, len(costs)),
            boolean(maximize, "maximize"),
        )
        return program

    def _set_up(
        self,
        c: Any,
        costs: Floats,
        given: Any,
        matrix: Sparse,
        inequalities: int,
        bounds: Floats,
        maximize: bool = False,
    ) -> None:
        names = labels(c)
        self._build(
            maximize=maximize,
            _matrix=matrix,
            _inequalities=inequalities,
            _lower=bounds[0],
            _upper=bounds[1],
            cost=costs,
            n_constraints=matrix.rows,
            _axes=(("variable", labels(given, "columns") if names is None else names),),
            _row_labels=(labels(given),),
        )

    def _to_core(self) -> _core.Problem:
        matrix = self._matrix.to_core()
        return _core.linear_program(
            self.cost, matrix, self._inequalities, self._lower, self._upper, self.maximize
        )


def _bounds(bounds: Any, size: int) -> Floats:
    """Lower and upper bounds as two rows."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs = np.array((0, None) if bounds is None else bounds, dtype=object)
    except ValueError:
        pairs = np.empty(0, dtype=object)
    if pairs.shape not in ((2,), (1, 2), (size, 2)):
        raise InputError(
            f"bounds has shape {pairs.shape}. Pass one (lower, upper) pair, or shape ({size}, 2)."
        )
    missing = np.array([item is None for item in pairs.flat]).reshape(pairs.shape)
    numbers = floats(np.where(missing, [-np.inf, np.inf], pairs), "bounds", (), 2 * size)
    return np.ascontiguousarray(np.broadcast_to(numbers, (size, 2)).T)


def check_problem(problem: Any) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem is a {type(problem).__name__}. Pass a Transport, a Flow or a LinearProgram."
        )
