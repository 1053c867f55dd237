"""The arcs of a sparse network, and the names of its nodes."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arguments import Floats, Indices, check_size, floats, indices, refuse_masks
from ._errors import InputError
from ._labels import keys, listing
from ._pickling import Versioned


@dataclass(frozen=True, eq=False)
class Arcs(Versioned):
    """A sequence of (tail, head) pairs, under the names of the nodes if they have any."""

    tail: Indices
    head: Indices
    nodes: tuple[Any, ...] | None

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, arc: int) -> tuple[Any, Any]:
        tail, head = int(self.tail[arc]), int(self.head[arc])
        return (tail, head) if self.nodes is None else (self.nodes[tail], self.nodes[head])

    def tolist(self) -> list[tuple[Any, Any]]:
        return [self[arc] for arc in range(len(self))]


def _names(value: Any, name: str) -> list[Hashable]:
    refuse_masks(value, name)
    found = None
    if not isinstance(value, str | bytes | set) and getattr(value, "ndim", 1) == 1:
        with suppress(TypeError):
            found = keys(list(value.values()) if isinstance(value, Mapping) else value)
            missing = any(key is None or key != key for key in set(found))
            if not missing:
                return found
    raise InputError(f"{name} is not a list of nodes, or one is missing. Pass a name for each.")


def _holds_names(value: Any) -> bool:
    if getattr(getattr(value, "dtype", None), "kind", "O") not in "OUST":
        return False
    items = value.values() if isinstance(value, Mapping) else value
    with suppress(TypeError):
        kinds = set(map(type, items))
        return any(not issubclass(kind, numbers.Number | np.bool_) for kind in kinds)
    return False


def number_nodes(tail: Any, head: Any, nodes: Any) -> tuple[Arcs, bool]:
    """The arcs, and whether the nodes' order is in doubt: sorted, but first met in another."""
    if nodes is None and not (_holds_names(tail) or _holds_names(head)):
        return Arcs(indices(tail, "tail"), indices(head, "head"), None), False
    ends = _names(tail, "tail"), _names(head, "head")
    met = list(dict.fromkeys(name for pair in zip(*ends, strict=False) for name in pair))
    order = list(dict.fromkeys([*met, *ends[0], *ends[1]]))
    if nodes is None:
        with suppress(TypeError):
            order = sorted(order)  # type: ignore[type-var]
    else:
        used, order = order, _names(nodes, "nodes")
        if len(set(order)) < len(order):
            raise InputError("nodes repeats a name. Pass each node once.")
        if unknown := set(used) - set(order):
            raise InputError(
                f"tail and head name {listing(name for name in used if name in unknown)}, which "
                "nodes lacks. Pass every node in nodes, with the same spelling."
            )
    number = {name: index for index, name in enumerate(order)}
    tails, heads = (np.array([number[name] for name in end], dtype=np.int32) for end in ends)
    return Arcs(tails, heads, tuple(order)), nodes is None and order != met


def stored_arcs(matrix: Any) -> tuple[Arcs, Floats]:
    """The entries that a sparse matrix stores off its diagonal, row by row, and their values."""
    check_size(max(matrix.nnz, matrix.shape[0]), "cost")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    if matrix.format == "bsr":  # Its zeros only pad the blocks.
        rows.eliminate_zeros()
    entries = rows.tocoo()
    is_arc = entries.row != entries.col
    tail, head = (end[is_arc].astype(np.int32) for end in (entries.row, entries.col))
    return Arcs(tail, head, None), floats(entries.data[is_arc], "cost")
