"""Reads the clusters and the weights of a sample's rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._files.grid import Grid, named_column
from .._files.labels import listing, loosely
from .._files.text import header_key

# With weights and no clusters, each observation is resampled on its own.
_MAX_OBSERVATIONS = 10_000_000


@dataclass(frozen=True)
class Design:
    """The rows of a table below its header, and which of its columns describe the sampling."""

    body: Grid
    cluster: int | None
    weight: int | None

    @property
    def is_simple(self) -> bool:
        return self.cluster is None and self.weight is None

    def data(
        self,
        rows: NDArray[np.int64],
        positions: NDArray[np.intp],
        counts: NDArray[np.int64],
        size: int,
    ) -> dl.Data:
        """`counts` observations of the label at `positions`, on each of the file's `rows`."""
        body = self.body.rows(np.isin(self.body.row_numbers, rows))
        if len(body.cells) < len(rows):
            raise dl.InputError(
                f"{body.name}, row {rows[0]} is the header, but has a label or a number too. "
                "Give each column a name that is neither."
            )
        weights = np.ones(len(rows)) if self.weight is None else _weights(body, self.weight)
        if not weights @ counts > 0:
            raise dl.InputError(f"{body.name}: every weight is zero. Check --weight-column.")
        if self.cluster is None:
            if len(set(positions.tolist())) == len(positions) == size and counts.max() == 1:
                raise dl.InputError(
                    f"{body.name} has one weighted total for each label, which says nothing of its "
                    "error. Give a row for each observation, or totals by --cluster-column."
                )
            if counts.sum() > _MAX_OBSERVATIONS:
                raise dl.InputError(
                    f"{body.name} has over {_MAX_OBSERVATIONS:,} weighted observations. "
                    "Give totals by --cluster-column."
                )
            positions, weights = np.repeat(positions, counts), np.repeat(weights, counts)
            clusters = np.zeros(len(positions), dtype=np.intp)
        else:
            clusters, weights = _clusters(body, self.cluster), weights * counts
        # Sorted, so that a seed gives one result however the file is ordered.
        order = np.lexsort((weights, positions, clusters))
        return dl.Clusters.from_observations(
            positions[order],
            clusters=None if self.cluster is None else clusters[order],
            weights=weights[order],
            labels=range(size),
        )


def take_designs(
    grids: Sequence[Grid], cluster: str | None, weight: str | None, notes: list[str]
) -> tuple[list[Design], list[Grid]]:
    """Each table's design, as far as it has those columns, and the tables without them."""
    clusters = _in_each(grids, cluster, "--cluster-column", "are taken as independent", notes)
    weights = _in_each(grids, weight, "--weight-column", "have equal weights", notes)
    designs, rests = [], []
    for grid, *columns in zip(grids, clusters, weights, strict=True):
        rest = [column for column in range(grid.cells.shape[1]) if column not in columns]
        if not rest or columns[0] == columns[1] is not None:
            raise dl.InputError(
                f"{grid.name} needs a column each for labels, clusters and weights."
            )
        designs.append(Design(grid.rows(slice(1, None)), *columns))
        rests.append(replace(grid, cells=grid.cells[:, rest]))
    names = [set(d.body.cells[:, d.cluster]) for d in designs if d.cluster is not None]
    if len(names) == 2 and (shared := names[0] & names[1]):
        notes.append(
            f"Both samples have the clusters {listing(sorted(shared), 3)}. The intervals take the "
            "two samples as independent of each other."
        )
    return designs, rests


def _in_each(
    grids: Sequence[Grid], name: str | None, flag: str, otherwise: str, notes: list[str]
) -> list[int | None]:
    """The column of that name in each table. One may lack it, as a census beside a survey does."""
    if name is None:
        return [None] * len(grids)
    having = [header_key(name) in map(header_key, grid.cells[0]) for grid in grids]
    columns: list[int | None] = []
    for grid, has in zip(grids, having, strict=True):
        if has or not any(having):
            columns.append(named_column(list(grid.cells[0]), name, flag, grid.name))
        else:
            notes.append(f"{grid.name} has no column {name!r}, so its observations {otherwise}.")
            columns.append(None)
    return columns


def _weights(body: Grid, column: int) -> NDArray[np.float64]:
    weights = body.numbers(body.cells[:, column], body.where, "Write the row's weight.")
    if len(wrong := np.flatnonzero(~((weights >= 0) & (weights < 1e100)))):
        cell = body.cells[wrong[0], column]
        raise dl.InputError(f"{body.where(wrong[0])}: {cell!r} is no weight. Give 0 or more.")
    return weights


def _clusters(body: Grid, column: int) -> NDArray[np.intp]:
    cells = body.cells[:, column]
    if "" in cells:
        row = int(np.argmax(cells == ""))
        raise dl.InputError(f"{body.where(row)} has no cluster. Write it on every row.")
    names, clusters = np.unique(cells, return_inverse=True)
    spellings: dict[str, str] = {}
    for name in names:
        if (other := spellings.setdefault(loosely(name), name)) != name:
            raise dl.InputError(
                f"{body.name}: the clusters {other!r} and {name!r} differ only in spelling. "
                "Spell them alike if they are one, or else rename one."
            )
    if len(names) < 2:
        raise dl.InputError(
            f"{body.name} has the one cluster {names[0]!r}. The intervals come from how clusters "
            "differ, so it needs at least 2."
        )
    return clusters
