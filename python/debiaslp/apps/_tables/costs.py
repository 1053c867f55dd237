"""Reads a table of costs: a labelled matrix, or one pair a row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError
from .._files.grid import Grid
from .._files.labels import COUNT_HEADERS, LabelIndex, listing
from .._files.numbers import is_number
from .._files.text import header_key
from .cost_layout import IF_PAIRS, pair_columns
from .cost_size import MAX_PAIRS, too_many_pairs
from .spellings import one_spelling

# A column with more distinct cells is one of ids or measurements.
_MOST_LABELS = 200_000
_REMEDY = "Write a cost, or inf to forbid the pair."


@dataclass(frozen=True, eq=False)
class Costs:
    """Sorted by label, so that a seed gives one result however the file is ordered."""

    file: str
    sources: tuple[str, ...]
    targets: tuple[str, ...]
    matrix: NDArray[np.float64]
    #: The positions of the sources and of the targets, in the order in which the file has them.
    file_order: tuple[NDArray[np.intp], NDArray[np.intp]]


def read_costs(
    grid: Grid, samples: Sequence[Grid], columns: Sequence[str] | None, notes: list[str]
) -> Costs:
    """`columns` are the headers of a list of pairs. The `samples` show which cells are labels."""
    if min(grid.cells.shape) < 2:
        raise InputError(
            f"{grid.name} is not a table of costs. It needs target labels in its first row and "
            "source labels in its first column, or the columns source, target and cost."
        )
    sampled = LabelIndex([cell for sample in samples for cell in _possible_labels(sample)])
    if layout := pair_columns(grid, columns, sampled, notes):
        chosen, has_header = layout
        costs = _from_pairs(grid.rows(slice(int(has_header), None)), chosen, sampled, notes)
    else:
        costs = _from_matrix(grid, notes)
    if np.isneginf(costs.matrix).any():
        raise InputError(f"{grid.name} has a cost of minus infinity. {_REMEDY}")
    return costs


def _possible_labels(sample: Grid) -> Iterator[str]:
    """A sample's cells, but for columns that are plainly counts, ids or measurements."""
    for cells in sample.cells.T:
        distinct = set(cells) - {""}
        is_counts = header_key(cells[0]) in COUNT_HEADERS and len(sample.cells.T) > 1
        if not is_counts and len(distinct) <= _MOST_LABELS:
            yield from distinct


def _sorted(labels: Iterable[str]) -> tuple[tuple[str, ...], NDArray[np.intp], NDArray[np.intp]]:
    """The distinct labels, each given one's position among them, and the order of first uses."""
    codes, distinct = pd.factorize(np.array(list(labels), dtype=object))
    positions = np.argsort(np.argsort(distinct))
    return tuple(sorted(distinct)), positions[codes], positions


def _from_pairs(body: Grid, columns: list[int], sampled: LabelIndex, notes: list[str]) -> Costs:
    source, target, cost = body.cells[:, columns].T
    unlabelled = np.flatnonzero((source == "") | (target == ""))
    if len(unlabelled):
        raise InputError(f"{body.where(unlabelled[0])} lacks a source or a target. Fill it in.")
    source = one_spelling(body, source, target, sampled, notes)
    target = one_spelling(body, target, source, sampled, notes)
    (sources, rows, row_order), (targets, cols, column_order) = _sorted(source), _sorted(target)
    if len(sources) * len(targets) > MAX_PAIRS:
        raise too_many_pairs(body.name, f"{len(sources):,}", len(targets))
    again = np.flatnonzero(pd.Index(rows * len(targets) + cols).duplicated())
    if len(again):
        pairs = listing(dict.fromkeys(f"{source[row]} to {target[row]}" for row in again))
        raise InputError(
            f"{body.name} has more than one cost for {pairs} (first in row "
            f"{body.row_numbers[again[0]]}). Keep one of each."
        )
    matrix = np.full((len(sources), len(targets)), np.inf)
    matrix[rows, cols] = body.numbers(cost, body.where, _REMEDY)
    if matrix.size > len(cost):
        notes.append(f"{body.name}: {matrix.size - len(cost):,} unlisted pairs are forbidden.")
    return Costs(body.name, sources, targets, matrix, (row_order, column_order))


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
    if len(sources) * len(targets) > MAX_PAIRS:
        raise too_many_pairs(grid.name, f"{len(sources):,}", len(targets))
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
                f"{grid.name} has the {role} {listing(twice)} twice. Give each its own label. "
                + IF_PAIRS
            )
    matrix = grid.numbers(
        body.cells[:, columns],
        lambda row, column: f"{body.where(row)} ({sources[row]!r} to {targets[column]!r})",
        remedy=_REMEDY,
    )
    (sources, rows, _), (targets, cols, _) = _sorted(sources), _sorted(targets)
    matrix = matrix[np.ix_(np.argsort(rows), np.argsort(cols))]
    return Costs(grid.name, sources, targets, matrix, (rows, cols))
