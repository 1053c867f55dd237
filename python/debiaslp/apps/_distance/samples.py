"""Reads two samples: from two files, from two columns, or from two groups of rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files.grid import Grid
from .._files.labels import SUMMARY_LABELS, LabelIndex, listing, loosely
from .._files.text import header_key
from .._tables.counts import whole_numbers
from .columns import Columns

_MISSING = ("", "na", "n/a", "nan", "#n/a", "null", ".")
_MAX_OBSERVATIONS = 30_000_000


@dataclass(frozen=True)
class Side:
    """Where one sample stands in its table."""

    name: str
    table: Columns
    columns: list[int]
    counts: int | None

    def rows(self, which: NDArray[Any]) -> Side:
        return replace(self, table=replace(self.table, body=self.table.body.rows(which)))

    @property
    def cells(self) -> NDArray[np.object_]:
        return self.table.body.cells[:, self.columns]

    @property
    def headers(self) -> list[str]:
        return [self.table.header[column] for column in self.columns]

    def missing(self, labels: LabelIndex | None) -> NDArray[np.bool_]:
        """The rows that lack a value."""
        marks = [
            cell
            for cell in set(self.cells.ravel())
            if cell.casefold() in _MISSING and not (labels and labels.has(cell))
        ]
        return np.asarray(np.isin(self.cells, marks).any(axis=1))

    def observations(self, labels: LabelIndex | None) -> NDArray[Any]:
        """Numbers as observations × columns, or labels in the cost table's spelling."""
        body, cells = self.table.body, self.cells

        def where(row: int, column: int) -> str:
            return f"{body.where(row)}, column {self.headers[column]!r}"

        values: NDArray[Any]
        if labels is None:
            values = body.numbers(cells, where, "Correct the cell. Labels need --cost.")
            if len(infinite := np.argwhere(np.isinf(values))):
                raise InputError(f"{where(*infinite[0])} is infinite. Correct it.")
        else:
            found = {label: labels.find(label) for label in dict.fromkeys(cells[:, 0])}
            if unknown := [label for label, at in found.items() if at is None]:
                raise InputError(
                    f"{where(int(np.argmax(cells[:, 0] == unknown[0])), 0)}: the cost table lacks "
                    f"{listing(unknown)}.{labels.suggestion(unknown[0]) or ' Add its distances.'}"
                )
            positions = np.array([found[cell] for cell in cells[:, 0]], dtype=np.intp)
            values = np.array(labels.labels, dtype=object)[positions]
        if self.counts is not None and len(values):
            counts = whole_numbers(body, self.counts)
            if counts.sum() > _MAX_OBSERVATIONS:
                raise InputError(
                    f"{body.name}: the counts add up to more than {_MAX_OBSERVATIONS:,}. "
                    "For labels, debiaslp transport takes larger counts."
                )
            values = np.repeat(values, counts, axis=0)
        if len(values) < 2:
            raise InputError(f"{self.name} has {len(values)} of the 2 observations that it needs.")
        return values


@dataclass(frozen=True)
class Layout:
    """The options that say where the samples stand."""

    columns: Sequence[str]
    group: str | None
    groups: Sequence[str] | None
    pair_column: str | None
    counts: str | None

    def sides(
        self, grids: Sequence[Grid], labels: LabelIndex | None, notes: list[str]
    ) -> list[Side]:
        if len(grids) == 2 and self.group is not None:
            raise InputError("--group splits one file in two. Give one file, or leave it out.")
        if self.groups is not None and self.group is None:
            raise InputError("--groups needs --group, the header of the column that has them.")
        side_by_side = len(grids) == 1 and self.group is None
        sides = [self._side(grid, labels, 2 if side_by_side else 1, notes) for grid in grids]
        if side_by_side:
            both = sides[0]
            return [replace(both, name=both.table.header[c], columns=[c]) for c in both.columns]
        if self.group is not None:
            return self._split(sides[0], sides[0].table.named(self.group, "--group"), notes)
        return [sides[0], _in_order_of(sides[0], sides[1])]

    def _side(self, grid: Grid, labels: LabelIndex | None, wanted: int, notes: list[str]) -> Side:
        keys = {"--group": self.group, "--pair-column": self.pair_column}
        counts_named = self.counts is not None and self.counts.lower() != "none"
        table = Columns.of(
            grid, labels, notes, named=bool(self.columns or any(keys.values()) or counts_named)
        )
        taken = [table.named(name, flag) for flag, name in keys.items() if name is not None]
        columns = [table.named(name, "--column") for name in self.columns]
        if len(set(taken + columns)) < len(taken + columns):
            raise InputError("the options name one column twice. Give each column one role.")
        if columns and len(columns) != wanted and (wanted == 2 or labels is not None):
            raise InputError(
                "with one file, pass --column VALUES --group GROUPS, or --column FIRST SECOND."
                if wanted == 2
                else "with --cost, a sample is one column of labels. Name one with --column."
            )
        counts = table.counts_column(self.counts, taken + columns)
        counted = [] if counts is None else [counts]
        if counts is not None and not columns and not table.holding(labels, taken + counted):
            counts, counted = None, []  # The counts are themselves the observations.
        columns = columns or table.values(labels, taken + counted, wanted)
        if counts is not None:
            notes.append(f"{grid.name}: each row counts as often as {table.header[counts]!r} says.")
        elif labels is not None and self.counts is None:
            table.refuse_possible_counts([*columns, *taken[: self.group is not None]])
        if labels is not None and table.has_header and len(table.header) == 1 and not self.columns:
            notes.append(f"{grid.where(0)}: {table.header[0]!r} was taken as the header.")
        _refuse_totals(table, [c for c in range(len(table.header)) if c not in columns + taken])
        return Side(grid.name, table, columns, counts)

    def _split(self, side: Side, column: int, notes: list[str]) -> list[Side]:
        cells, body = side.table.cells(column), side.table.body
        if "" in cells:
            raise InputError(f"{body.where(int(np.argmax(cells == '')))} has no group. Fill it in.")
        spellings = list(dict.fromkeys(cells))
        # Letter case tells the groups apart only where nothing else does.
        key = loosely if len(set(map(loosely, spellings))) > 1 else str
        groups: dict[str, list[str]] = {}
        for spelling in spellings:
            groups.setdefault(key(spelling), []).append(spelling)
        names = [group[0] for group in groups.values()]
        chosen = list(groups) if self.groups is None else [key(name) for name in self.groups]
        if len(set(chosen)) != 2 or len(chosen) != 2 or not set(chosen) <= groups.keys():
            raise InputError(
                f"{body.name}: the column {side.table.header[column]!r} has the groups "
                f"{listing(names)}. A distance is between two: name them with --groups."
            )
        if merged := [" = ".join(groups[name]) for name in chosen if len(groups[name]) > 1]:
            notes.append(f"{body.name}: groups matched despite spelling: {listing(merged)}.")
        members = [np.isin(cells, groups[name]) for name in chosen]
        if others := int((~members[0] & ~members[1]).sum()):
            notes.append(f"{body.name}: {others:,} rows of other groups are not used.")
        return [
            replace(side.rows(rows), name=groups[name][0])
            for name, rows in zip(chosen, members, strict=True)
        ]


def _in_order_of(first: Side, second: Side) -> Side:
    """The second file's coordinates, matched to the first's by header."""
    wanted, given = (list(map(header_key, side.headers)) for side in (first, second))
    if sorted(wanted) == sorted(given) and len(set(given)) == len(given):
        return replace(second, columns=[second.columns[given.index(key)] for key in wanted])
    by_position = len(wanted) == 1 or not (first.table.has_header and second.table.has_header)
    if len(wanted) != len(given) or not by_position:
        raise InputError(
            f"{first.name} has the coordinates {listing(first.headers)}, and {second.name} has "
            f"{listing(second.headers)}. Name those to compare with --column."
        )
    return second


def _refuse_totals(table: Columns, columns: Sequence[int]) -> None:
    for cells in map(table.cells, columns):
        last = cells[-1].casefold().rstrip(":")
        if last in SUMMARY_LABELS and (cells == cells[-1]).sum() == 1:
            raise InputError(f"{table.body.where(-1)} is a {last}, not an observation. Delete it.")
