"""Min-cost flow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arcs import Arcs, number_nodes, stored_arcs
from ._arguments import Floats, Indices, labels, positive_integer
from ._errors import InputError, warn
from ._labels import Labels, Table, first_labelled, is_default, keys, listing, locate, match, read
from ._naming import naming_values
from ._placement import Piece, Place
from ._problem import Problem


class Flow(Problem):
    """Min-cost flow between N nodes.

    b is each node's outflow minus its inflow.

    Parameters
    ----------
    cost : array_like or sparse matrix, shape (N, N)
        The cost of one unit from the row's node to the column's. The diagonal is ignored. In a
        dense matrix, +inf means no arc, and x is N×N. In a sparse matrix, an absent entry means no
        arc, and a stored zero is a free one. Then x has one entry an arc, in the order of `arcs`.

    Examples
    --------
    >>> roads = dl.Flow([[0, 2, 9], [2, 0, 3], [9, 3, 0]])
    >>> round(dl.solve(roads, [10, 0, -10]).value, 6)
    50.0
    """

    # A list of arcs has these, and a dense matrix does not.
    _tail: Indices
    _head: Indices
    _capacity: Floats

    def __init__(self, cost: Any) -> None:
        table = None if hasattr(cost, "tocoo") else read(cost, "cost", (2,))
        shape = cost.shape if table is None else table.values.shape
        if shape != (shape[0], shape[0]):
            raise InputError(
                f"cost has shape {shape}. Pass a square matrix, of shape ({shape[0]}, {shape[0]}), "
                "with inf where there is no arc."
            )
        if table is None:
            arcs, costs = stored_arcs(cost)
            self._build_arcs(arcs, Table(costs, (arcs,)), np.full(len(arcs), np.inf), shape[0])
            return
        table = table.aligned(1, table.axes[0], "cost.columns", refuse=True)
        with naming_values(cost=table):
            self._build(
                cost=table.values,
                n_constraints=shape[0],
                _axes=tuple(zip(("tail", "head"), table.axes, strict=True)),
                _row_labels=(first_labelled(*table.axes),),
            )

    @classmethod
    def from_arcs(
        cls,
        tail: ArrayLike,
        head: ArrayLike,
        cost: ArrayLike,
        capacity: ArrayLike | None = None,
        *,
        n_nodes: int | None = None,
        nodes: Sequence[Any] | None = None,
    ) -> Flow:
        """A sparse network, with one entry of x for each arc.

        Parameters
        ----------
        tail, head : array_like
            Where each arc starts and ends. Nodes are names, or numbers that count from 0.
        cost : array_like
            The cost of one unit on each arc.
        capacity : float or array_like, optional
            The most that an arc carries. The default, inf, is no limit.
        n_nodes : int, optional
            The number of numbered nodes. It is needed only if the last ones have no arcs.
        nodes : sequence, optional
            The names of all the nodes, in the order of b. With it, numbers are names too. By
            default the names are sorted.

        Returns
        -------
        Flow

        Examples
        --------
        >>> roads = dl.Flow.from_arcs(
        ...     ["Mill", "Ford", "Mill"], ["Ford", "Town", "Town"], [1, 1, 5], capacity=[2, 9, 9]
        ... )
        >>> roads.row_labels
        ('Ford', 'Mill', 'Town')
        >>> dl.solve(roads, {"Mill": 3, "Ford": 0, "Town": -3}).x
        array([2., 2., 1.])
        """
        costs = read(cost, "cost", (1,))
        limits = read(np.inf if capacity is None else capacity, "capacity", (0, 1))
        if limits.values.ndim == 0:
            limits = Table(np.broadcast_to(limits.values, costs.values.shape), (None,))
        own = first_labelled(*costs.axes, labels(tail), labels(head), *limits.axes)
        costs, limits = costs.aligned(0, own, "cost"), limits.aligned(0, own, "capacity")
        arcs, in_doubt = number_nodes(tail, head, nodes)
        tails, heads = (
            _in_order(ends, match(own, labels(given), name))
            for ends, given, name in ((arcs.tail, tail, "tail"), (arcs.head, head, "head"))
        )
        for name, array in (("tail", tails), ("head", heads), ("capacity", limits.values)):
            if array.shape != costs.values.shape:
                raise InputError(
                    f"{name} has shape {array.shape}, but cost has shape {costs.values.shape}. "
                    "Pass one value for each arc."
                )
        arcs = Arcs(tails, heads, arcs.nodes)
        if arcs.nodes is None:
            own = costs.axes[0]
        elif is_default(own) or all(isinstance(key, int) for key in keys(own)):
            own = arcs
        flow = cls.__new__(cls)
        count = _node_count(arcs, n_nodes)
        flow._build_arcs(arcs, Table(costs.values, (own,)), limits.values, count, in_doubt)
        return flow

    def _build_arcs(
        self, arcs: Arcs, costs: Table, capacity: Floats, nodes: int, in_doubt: bool = False
    ) -> None:
        with naming_values(cost=costs), self._naming():
            self._build(
                cost=costs.values,
                n_constraints=nodes,
                _tail=arcs.tail,
                _head=arcs.head,
                _capacity=capacity,
                _axes=(("arc", costs.axes[0]),),
                _row_labels=(arcs.nodes,),
                _order_is_in_doubt=in_doubt,
            )

    @property
    def arcs(self) -> Arcs | None:
        if self.cost.ndim == 2:
            return None
        return Arcs(self._tail, self._head, self.row_labels)

    def _to_core(self) -> _core.Problem:
        nodes = self.n_constraints
        if self.cost.ndim == 2:
            native = _core.flow(self.cost, nodes)
        else:
            native = _core.flow_from_arcs(self._tail, self._head, self.cost, self._capacity, nodes)
        return native.with_sense(self.maximize)

    def _place(self, pieces: Sequence[Piece], name: str) -> list[Place] | None:
        places = super()._place(pieces, name)
        nodes = self._row_labels[0] if self._order_is_in_doubt and places else None
        if nodes and sum(_is_unrelated(piece.labels, nodes) * piece.size for piece in pieces) > 1:
            warn(
                f"{name} does not name the nodes, so it is taken in their sorted order: "
                f"{listing(nodes)}. Label it, or pass the order as nodes= to from_arcs."
            )
        return places


def _is_unrelated(given: Labels, nodes: Labels) -> bool:
    return is_default(given) or locate(keys(given), nodes) is None


def _in_order(ends: Indices, positions: Any) -> Indices:
    return ends if positions is None else ends[positions]


def _node_count(arcs: Arcs, n_nodes: int | None) -> int:
    count = None if n_nodes is None else positive_integer(n_nodes, "n_nodes")
    if arcs.nodes is None:
        return count or int(max(arcs.tail.max(initial=0), arcs.head.max(initial=0))) + 1
    if count not in (None, len(arcs.nodes)):
        raise InputError(
            f"n_nodes is {count}, but {len(arcs.nodes)} nodes are named. Pass all their names as "
            "nodes, in place of n_nodes."
        )
    return len(arcs.nodes)
