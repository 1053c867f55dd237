"""Reads delimited text in chunks, whatever its separator and whatever stands above it."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError
from .numbers import is_number
from .sources import Source, StrPath, single_table_source
from .text import clean_label, open_text

# On a tie the rarer character wins: in `1,5;2,5` the commas are decimal.
_SEPARATORS = "\t;|,"
_HEAD_CHARACTERS = 1 << 20
_HEAD_ROWS = 200
_CHUNK_CELLS = 1_500_000
_SPARE_COLUMNS = 3
_MAX_GRID_CELLS = 30_000_000
# Excel's separator hint, and the fence around a table copied from a chat.
_DECORATION = re.compile(r"sep=.?|```\w*", re.IGNORECASE)


class Table:
    """A delimited file. Rows are numbered from 1, as a spreadsheet shows them."""

    def __init__(self, source: Source, encoding: str | None, notes: list[str]) -> None:
        self.name = source.name
        self._source, self._encoding, self._notes = source, encoding, notes
        with open_text(source, encoding, notes) as text:
            sample = text.read(_HEAD_CHARACTERS)
        if not sample.strip():
            raise InputError(f"{self.name} is empty. Export or download it again.")
        self.separator = _separator(sample)
        #: The first rows, in which to look for a header.
        self.head = _split(sample, self.separator)
        if not self.head:
            raise self._unclosed_quote(1)

    def chunks(
        self, text: Iterable[int], numbers: Collection[int] = (), *, width: int, after_row: int = 0
    ) -> Iterator[pd.DataFrame]:
        """Some columns, indexed by row. No row may be wider than `width`.

        A column in `numbers` comes as text in a chunk where one of its cells is not a plain
        number. Its empty cells are NaN.
        """
        # pandas cuts a row that is too long without a word, so read past the last column.
        spare = list(range(width, width + _SPARE_COLUMNS))
        names = list(range(width + _SPARE_COLUMNS))
        as_text = dict.fromkeys([*text, *spare], object)
        missing: dict[Any, list[str]] = {c: [""] for c in numbers if c not in as_text}
        with open_text(self._source, self._encoding, self._notes) as stream:
            stream.put_back(self.separator.join(map(str, names)) + "\n")
            try:
                for chunk in pd.read_csv(
                    stream,
                    sep=self.separator,
                    header=0,
                    names=names,
                    index_col=False,
                    usecols=sorted({*as_text, *numbers}),
                    dtype=as_text,
                    keep_default_na=False,
                    na_values=missing,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    low_memory=False,
                    chunksize=max(_CHUNK_CELLS // len(names), _HEAD_ROWS),
                ):
                    chunk.index += 1
                    chunk = chunk.loc[after_row + 1 :]
                    self._check_width(chunk[spare], width)
                    yield chunk.drop(columns=spare)
            except pd.errors.ParserError as error:
                row = re.search(r"string starting at row (\d+)", str(error))
                if row:
                    raise self._unclosed_quote(int(row[1])) from error
                raise InputError(f"{self.name} cannot be read as a table: {error}") from error

    def check_quotes(self, cells: pd.Series[str]) -> None:
        """Refuse a cell that has swallowed whole rows, as one stray quote makes it do."""
        for cell in cells.unique():
            if "\n" in cell and cell.count(self.separator) >= max(len(self.head[-1]) - 1, 1):
                raise self._unclosed_quote(int(cells.index[cells == cell][0]))

    def _check_width(self, spare: pd.DataFrame, width: int) -> None:
        for position in np.flatnonzero((spare.to_numpy() != "").any(axis=1)).tolist():
            if "".join(spare.iloc[position]).strip():
                raise InputError(
                    f"{self.name}, row {spare.index[position]} has more than the table's {width} "
                    f"cells. Put quotes around any cell that holds a {self.separator!r}."
                )

    def _unclosed_quote(self, row: int) -> InputError:
        return InputError(f'{self.name}, row {row}: a quote (") is never closed. Remove it.')


@dataclass(frozen=True)
class Grid:
    """A whole table as cleaned text, without its empty rows and columns."""

    name: str
    separator: str
    cells: NDArray[np.object_]
    row_numbers: NDArray[np.int64]

    def rows(self, which: slice | NDArray[np.bool_]) -> Grid:
        return Grid(self.name, self.separator, self.cells[which], self.row_numbers[which])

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
        return Grid(self.name, self.separator, cells[:, used], self.row_numbers[first:])


def read_grid(path: StrPath, encoding: str | None, notes: list[str]) -> Grid:
    """Read a table that is small enough to hold as text."""
    table = Table(single_table_source(path, notes), encoding, notes)
    width = max(map(len, table.head))
    blocks, numbers, size = [], [], 0
    for chunk in table.chunks(range(width), width=width):
        size += chunk.size
        if size > _MAX_GRID_CELLS:
            raise InputError(
                f"{table.name} has more than {_MAX_GRID_CELLS:,} cells, the limit for this "
                "table. Give counts in place of observations, or pass arrays to debiaslp.infer."
            )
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
    grid = Grid(table.name, table.separator, cells[:, filled.any(axis=0)], np.concatenate(numbers))
    return grid.rows(filled.any(axis=1)).without_title(notes)


def _split(sample: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True):
            rows.append(row)
            if len(rows) == _HEAD_ROWS:
                break
    except csv.Error:
        pass  # The wrong separator makes one huge cell; the rows before it still count.
    return rows


def _separator(sample: str) -> str:
    """The character that splits the most rows into the same number of cells."""

    def regular_rows(separator: str) -> int:
        widths = [len(row) for row in _split(sample, separator) if row]
        # In a single column, a comma is part of a label, and the header has none.
        if widths[:1] == [1] and widths.count(1) > max(len(widths) / 3, 4):
            return 0
        return max(Counter(width for width in widths if width > 1).values(), default=0)

    return max(_SEPARATORS, key=regular_rows)
