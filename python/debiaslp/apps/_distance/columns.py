"""Finds the header of a table of observations, and the columns that hold them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files.grid import Grid, named_column
from .._files.labels import COUNT_HEADERS, INDEX_HEADERS, LabelIndex, listing
from .._files.numbers import is_number
from .._files.table import Table
from .._files.text import header_key

_COORDINATES = {"x", "y", "z"}
# The other count headers, such as `total` and `number`, are as often a measurement.
_SURELY_COUNTS = ("count", "counts", "freq", "frequency")
_WHOLE_AND_FRACTION = re.compile(r"[-+]?[0-9.]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
_FIRST_ROWS = 200


def settle_commas(table: Table, decimal: str | None) -> Table:
    """One column of numbers such as 1,5 looks like two columns of whole numbers."""
    rows = [row for row in table.head if "".join(row).strip()]
    split = [row for row in rows if len(row) > 1]
    fits = (len(row) == 2 and _WHOLE_AND_FRACTION.fullmatch(",".join(row)) for row in split)
    if table.separator != "," or not split or not all(fits):
        return table
    # A header of one cell, or a whole number, shows that there is one column.
    if decimal == "," or len(split) < len(rows):
        return table.with_separator(";")
    raise InputError(
        f"{table.name}: {','.join(split[0])!r} could be one number or two. "
        "Pass --decimal , for one, or add a header with two names."
    )


def _one_column(grid: Grid, is_value: Callable[[str], bool], notes: list[str]) -> Grid:
    """Here a title is as wide as the header, and a missing value looks like an empty row."""
    start = int(np.argmax([is_value(cell) for cell in grid.cells[:_FIRST_ROWS, 0]]))
    header = start - 1
    if header > 0 and (grid.follows_gap(header) or grid.cells[header - 1, 0].startswith("#")):
        notes.append(f"{grid.name}: the table starts at row {grid.row_numbers[header]}.")
        grid = grid.rows(slice(header, None))
    if empty := int(np.ptp(grid.row_numbers)) + 1 - len(grid.cells):
        notes.append(f"{grid.name}: empty rows are not observations, and it has {empty:,}.")
    return grid


@dataclass(frozen=True)
class Columns:
    """A table cut into its header and its data."""

    header: list[str]
    body: Grid
    has_header: bool

    @classmethod
    def of(cls, grid: Grid, labels: LabelIndex | None, notes: list[str], *, named: bool) -> Columns:
        """`labels` are those of the cost table. `named` says that an option names a header."""
        is_value = is_number if labels is None else labels.has
        if grid.cells.shape[1] == 1:
            grid = _one_column(grid, is_value, notes)
        first = list(grid.cells[0])
        # Over a column of values, a header is the one cell that is not a value.
        tops = [top for top, *below in grid.cells[:_FIRST_ROWS].T if any(map(is_value, below))]
        if named or not all(map(is_value, tops or first)):
            if len(grid.cells) == 1:
                raise InputError(f"{grid.name} has a header and no data. Export it again.")
            return cls(first, grid.rows(slice(1, None)), True)
        return cls([f"column {number + 1}" for number in range(len(first))], grid, False)

    def named(self, name: str, flag: str) -> int:
        return named_column(self.header, name, flag, self.body.name)

    def cells(self, column: int) -> NDArray[np.object_]:
        return self.body.cells[:, column]

    def counts_column(self, name: str | None, taken: Sequence[int]) -> int | None:
        """The column that says how many observations a row stands for, if there is one."""
        if name is not None:
            return None if name.lower() == "none" else self.named(name, "--counts")
        keys = {c: header_key(cell) for c, cell in enumerate(self.header) if c not in taken}
        sure = [column for column, key in keys.items() if key in _SURELY_COUNTS]
        return sure[0] if len(sure) == 1 else None

    def holding(self, labels: LabelIndex | None, taken: Sequence[int]) -> list[int]:
        """The other columns that have some of those labels or, with none, some number."""
        is_value = is_number if labels is None else labels.has
        return [
            column
            for column, name in enumerate(self.header)
            if column not in taken
            and header_key(name) not in INDEX_HEADERS
            and any(map(is_value, self.cells(column)[:_FIRST_ROWS]))
        ]

    def values(self, labels: LabelIndex | None, taken: Sequence[int], wanted: int) -> list[int]:
        """The `wanted` columns of observations, or a point's coordinates, if not in doubt."""
        found = [0] if len(self.header) == 1 and not taken else self.holding(labels, taken)
        names = [self.header[column] for column in found]
        are_coordinates = not self.has_header or set(map(header_key, names)) <= _COORDINATES
        if len(found) == wanted or (found and wanted == 1 and labels is None and are_coordinates):
            return found
        file = self.body.name
        if wanted == 2:
            raise InputError(
                f"{file} must hold both samples, and has the columns {listing(self.header, 20)}. "
                "Pass --column VALUES --group GROUPS, or --column FIRST SECOND, or a second file."
            )
        if found:
            raise InputError(
                f"{file}: {listing(names, 20)} could each hold the observations. Name one with "
                "--column" + (", or all the coordinates of a point." if labels is None else ".")
            )
        raise InputError(
            f"{file} has no column of {'numbers' if labels is None else 'known labels'} among "
            f"{listing(self.header, 20)}. Name it with --column. Labels need --cost, a table of "
            "the distances between them."
        )

    def refuse_possible_counts(self, taken: Sequence[int]) -> None:
        """Numbers beside labels may be counts: by their header, or because no row repeats."""
        others = self.holding(None, taken)
        counted = [c for c in others if header_key(self.header[c]) in COUNT_HEADERS]
        rows = self.body.cells[:, list(taken)]
        if counted or (others and len(set(map(tuple, rows))) == len(rows)):
            raise InputError(
                f"{self.body.name}: it is unclear whether {self.header[(counted or others)[0]]!r} "
                "holds counts. Name it with --counts, or pass --counts none."
            )
