"""Holds a whole table as cleaned text, without what stands around it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError
from .labels import listing
from .numbers import is_number, to_numbers
from .table import Table
from .text import clean_label, header_key

_MAX_CELLS = 30_000_000
# Excel's separator hint, and the fence around a table copied from a chat.
_DECORATION = re.compile(r"sep=.?|```\w*", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """A whole table as cleaned text, without its empty rows and columns."""

    name: str
    separator: str
    cells: NDArray[np.object_]
    row_numbers: NDArray[np.int64]
    #: None if the numbers themselves must show it.
    decimal: str | None = None

    def rows(self, which: slice | NDArray[Any]) -> Grid:
        return replace(self, cells=self.cells[which], row_numbers=self.row_numbers[which])

    def numbers(
        self,
        cells: NDArray[np.object_],
        where: Callable[..., str],
        remedy: str = "Correct the cell.",
    ) -> NDArray[np.float64]:
        """Some of the cells as numbers. `where(*index)` names one of them in messages."""
        return to_numbers(
            cells, where, separator=self.separator, decimal=self.decimal, remedy=remedy
        )

    def where(self, row: int) -> str:
        return f"{self.name}, row {self.row_numbers[row]}"

    def follows_gap(self, row: int) -> bool:
        return bool(self.row_numbers[row] - self.row_numbers[row - 1] > 1)

    def without_title(self, notes: list[str]) -> Grid:
        """Drop leading rows that are too short to be the header or the data."""
        filled = (self.cells != "").sum(axis=1)
        usual = int(np.median(filled[len(filled) // 2 :]))
        # A matrix's header has no corner: its first cell is empty or, from R, its last.
        full = (filled >= usual) | (self.cells[:, 1:] != "").all(axis=1) & (usual > 1)
        full[0] |= (
            usual > 2 and filled[0] == usual - 1 and any(map(is_number, self.cells[:2].ravel()))
        )
        first = int(np.argmax(full))
        # A title can be as wide as a narrow table; then an empty row parts it from the header.
        with_numbers = [any(map(is_number, row)) for row in self.cells[first : first + 12]]
        header = first + int(np.argmax(with_numbers)) - 1
        if header > first and full[header] and self.follows_gap(header):
            first = header
        if first:
            notes.append(f"{self.name}: the table starts at row {self.row_numbers[first]}.")
        cells = self.cells[first:]
        used = (cells != "").any(axis=0)
        return replace(self, cells=cells[:, used], row_numbers=self.row_numbers[first:])


def named_column(header: Sequence[str], name: str, flag: str, file: str) -> int:
    """The column that the option `flag` names: as written, or else despite case and spacing."""
    for spelling in (clean_label, header_key):
        found = [c for c, cell in enumerate(header) if spelling(cell) == spelling(name) != ""]
        if len(found) > 1:
            raise InputError(
                f"{flag}: {file} has {len(found)} columns {name!r}. Rename the others."
            )
        if found:
            return found[0]
    raise InputError(f"{flag}: {file} has no column {name!r}. It has {listing(header)}.")


def read_grid(table: Table, decimal: str | None, notes: list[str]) -> Grid:
    """Read a table that is small enough to hold as text."""
    width = max(1, *map(len, table.head))
    lines = accumulate(block.count("\n") for block in table.blocks())
    if any(count * width > _MAX_CELLS for count in lines):
        raise InputError(
            f"{table.name} has more than {_MAX_CELLS:,} cells, the limit for this table. Delete "
            "the columns that are not needed, or pass arrays to the Python functions."
        )
    blocks, numbers = [], []
    for chunk in table.chunks(range(width), width=width):
        codes, distinct = pd.factorize(chunk.to_numpy().ravel())
        if any("\n" in cell for cell in distinct):
            for column in chunk:
                table.check_quotes(chunk[column])
        cleaned = np.array([clean_label(cell) for cell in distinct], dtype=object)
        blocks.append(cleaned[codes].reshape(chunk.shape))
        numbers.append(chunk.index.to_numpy(np.int64))
    cells = np.concatenate(blocks)
    for row in {0, *range(max(len(cells) - 3, 0), len(cells))}:
        if _DECORATION.fullmatch("".join(cells[row])):
            cells[row] = ""
    filled = cells != ""
    if not filled.any():
        raise InputError(f"{table.name} has only empty cells. Export it again.")
    cells, decimal = cells[:, filled.any(axis=0)], table.decimal or decimal
    grid = Grid(table.name, table.separator, cells, np.concatenate(numbers), decimal)
    return grid.rows(filled.any(axis=1)).without_title(notes)
