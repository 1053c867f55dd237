"""Reads delimited text in chunks, whatever its separator and whatever stands above it."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import InputError
from .sources import Source, StrPath, single_table_source
from .text import open_text
from .workbook import SheetChoice

if TYPE_CHECKING:
    import pandas as pd

# On a tie the rarer character wins: in `1,5;2,5` the commas are decimal.
_SEPARATORS = "\t;|,"
_HEAD_CHARACTERS = 1 << 20
_HEAD_ROWS = 200
_CHUNK_CELLS = 1_500_000
_SPARE_COLUMNS = 3


class Table:
    """A delimited file. Rows are numbered from 1, as a spreadsheet shows them."""

    def __init__(self, source: Source, encoding: str | None, notes: list[str]) -> None:
        self.name = source.name
        self._source, self._encoding, self._notes = source, encoding, notes
        with open_text(source, encoding, notes) as text:
            sample = text.read(_HEAD_CHARACTERS)
        if not sample.strip():
            raise InputError(f"{self.name} is empty. Export or download it again.")
        self.separator = source.separator or _separator(sample)
        #: The decimal mark, where the file's format fixes it.
        self.decimal = source.decimal
        #: The first rows, in which to look for a header.
        self.head = _split(sample, self.separator)
        if not self.head:
            raise self._unclosed_quote(1)

    def with_separator(self, separator: str) -> Table:
        return Table(replace(self._source, separator=separator), self._encoding, self._notes)

    def chunks(
        self, text: Iterable[int], numbers: Collection[int] = (), *, width: int, after_row: int = 0
    ) -> Iterator[pd.DataFrame]:
        """Some columns, indexed by row. No row may be wider than `width`.

        A column in `numbers` comes as text in a chunk where one of its cells is not a plain
        number. Its empty cells are NaN.
        """
        import pandas as pd  # Only now, so that a refusal for size need not wait for it.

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

    def blocks(self) -> Iterator[str]:
        """The text, unparsed, for a quick look at the table's size."""
        with open_text(self._source, self._encoding, self._notes) as stream:
            yield from iter(lambda: stream.read(_HEAD_CHARACTERS), "")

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


def open_tables(
    paths: Iterable[StrPath],
    encoding: str | None,
    sheet: str | Sequence[str] | None,
    notes: list[str],
) -> list[Table]:
    """The one table in each of a command's files."""
    sheets = SheetChoice(sheet)
    sources = [single_table_source(path, notes, sheets) for path in paths]
    sheets.check_used()
    return [Table(source, encoding, notes) for source in sources]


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
