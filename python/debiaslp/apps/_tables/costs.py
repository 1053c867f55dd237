"""Reads a table of costs: a labelled matrix, or one pair a row."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files.grid import Grid
from .._files.labels import listing
from .._files.numbers import is_number
from .._files.text import header_key

_MAX_PAIRS = 25_000_000
_REMEDY = "Write a cost, or inf to forbid the pair."
_PAIR_HEADERS = (
    ("source", "from", "origin"),
    ("target", "to", "destination"),
    ("cost", "distance", "price"),
)


@dataclass(frozen=True, eq=False)
class Costs:
    file: str
    sources: tuple[str, ...]
    targets: tuple[str, ...]
    matrix: NDArray[np.float64]


def read_costs(grid: Grid, notes: list[str]) -> Costs:
    if min(grid.cells.shape) < 2:
        raise InputError(
            f"{grid.name} is not a table of costs. It needs target labels in its first row and "
            "source labels in its first column, or the columns source, target and cost."
        )
    columns = _pair_columns(grid)
    costs = _from_pairs(grid, columns, notes) if columns else _from_matrix(grid, notes)
    if np.isneginf(costs.matrix).any():
        raise InputError(f"{grid.name} has a cost of minus infinity. {_REMEDY}")
    return costs


def _pair_columns(grid: Grid) -> list[int] | None:
    """The source, target and cost columns, if the table has a row for each pair."""
    keys = [header_key(cell) for cell in grid.cells[0]]
    named = [next((keys.index(n) for n in names if n in keys), -1) for names in _PAIR_HEADERS]
    if min(named) >= 0:
        return named
    second_is_text = not any(is_number(cell) or not cell for cell in grid.cells[1:, 1])
    if len(keys) == 3 and (second_is_text or named[:2] == [0, 1]):
        return [0, 1, 2]
    return None


def _from_pairs(grid: Grid, columns: list[int], notes: list[str]) -> Costs:
    body = grid if is_number(grid.cells[0, columns[2]]) else grid.rows(slice(1, None))
    source, target, cost = body.cells[:, columns].T
    unlabelled = np.flatnonzero((source == "") | (target == ""))
    if len(unlabelled):
        raise InputError(f"{body.where(unlabelled[0])} lacks a source or a target. Fill it in.")
    twice = [pair for pair, count in Counter(zip(source, target, strict=True)).items() if count > 1]
    if twice:
        pairs = listing(" to ".join(pair) for pair in twice)
        raise InputError(f"{grid.name} has more than one cost for {pairs}. Keep one of each.")
    (sources, rows), (targets, cols) = (np.unique(c, return_inverse=True) for c in (source, target))
    if len(sources) * len(targets) > _MAX_PAIRS:
        raise InputError(
            f"{grid.name} has {len(sources):,} sources and {len(targets):,} targets, and the limit "
            f"is {_MAX_PAIRS:,} pairs. For a sparse network, use debiaslp.Flow.from_arcs."
        )
    matrix = np.full((len(sources), len(targets)), np.inf)
    matrix[rows, cols] = grid.numbers(cost, body.where, remedy=_REMEDY)
    if matrix.size > len(cost):
        notes.append(f"{grid.name}: {matrix.size - len(cost):,} unlisted pairs are forbidden.")
    return Costs(grid.name, tuple(sources), tuple(targets), matrix)


def _from_matrix(grid: Grid, notes: list[str]) -> Costs:
    header, body = grid.cells[0], grid.rows(slice(1, None))
    worded = [c for c, cells in enumerate(body.cells.T) if not any(map(is_number, cells))]
    last = len(header) - 1
    labelled = last if worded == [last] and len(set(body.cells[:, last])) == len(body.cells) else 0
    if labelled == 0 and header[0] and not header[-1] and last not in worded:
        header = np.roll(header, 1)  # R writes no cell above the row labels.
    remarks = [c for c in worded if c != labelled] if len(body.cells) > 1 else []
    if remarks:
        notes.append(f"{grid.name}: columns without costs: {listing(header[remarks])}.")
    columns = [c for c in range(len(header)) if c != labelled and c not in remarks]
    if not columns:
        raise InputError(f"{grid.name} has no column of costs. Check that COST comes first.")
    sources, targets = tuple(body.cells[:, labelled]), tuple(header[columns])
    for role, labels in (("source", sources), ("target", targets)):
        if "" in labels:
            place = body.where(sources.index("")) if role == "source" else grid.where(0)
            raise InputError(
                f"{place}: a {role} has no label. The header is one row, with a label for every "
                "target, and each row below it starts with its source."
            )
        twice = [label for label, count in Counter(labels).items() if count > 1]
        if twice:
            raise InputError(
                f"{grid.name} has the {role} {listing(twice)} twice. Give each its own label."
            )
    matrix = grid.numbers(
        body.cells[:, columns],
        lambda row, column: f"{body.where(row)} ({sources[row]!r} to {targets[column]!r})",
        remedy=_REMEDY,
    )
    # Sorted, so that a seed gives one result however the file is ordered.
    order = np.ix_(*(np.argsort(np.array(labels, dtype=object)) for labels in (sources, targets)))
    return Costs(grid.name, tuple(sorted(sources)), tuple(sorted(targets)), matrix[order])
