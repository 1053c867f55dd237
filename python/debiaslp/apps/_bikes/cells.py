"""Turns the cells of a trip file into ids, coordinates and times."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import tzinfo
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError
from .._files import dates
from .._files.numbers import to_number
from .._files.table import Table
from .._files.text import clean_label
from .clock import local_seconds
from .layouts import Layout

_MISSING = {"", "null", "\\n", "nan", "na", "n/a", "#n/a", "none"}
# A few broken times are dropped and counted; more mean that the column was misread.
_MOST_UNREADABLE = 0.01
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


@lru_cache(maxsize=65_536)
def _value(cell: str) -> str:
    label = clean_label(cell)
    return "" if label.casefold() in _MISSING else label


class Rows:
    """A chunk of a table, addressed by field."""

    def __init__(self, table: Table, layout: Layout, frame: pd.DataFrame) -> None:
        self.table, self.layout, self.frame = table, layout, frame

    def __len__(self) -> int:
        return len(self.frame)

    def __contains__(self, field: str) -> bool:
        return field in self.layout.fields

    def take(self, which: NDArray[np.bool_]) -> Rows:
        return self if which.all() else Rows(self.table, self.layout, self.frame[which])

    def text(self, field: str) -> NDArray[np.object_]:
        return self.frame[self.layout.fields[field]].to_numpy()

    def coded(self, field: str) -> tuple[NDArray[np.intp], NDArray[np.object_]]:
        """Each row's index among the distinct cells, and those, cleaned. Missing ones are empty."""
        if field not in self:
            return np.zeros(len(self), dtype=np.intp), np.array([""], dtype=object)
        cells = self.frame[self.layout.fields[field]]
        codes, distinct = pd.factorize(cells)
        written = distinct.tolist()
        if "\n" in "".join(written):
            self.table.check_quotes(cells)
        return codes, np.array([_value(cell) for cell in written], dtype=object)

    def labels(self, field: str) -> NDArray[np.object_]:
        codes, distinct = self.coded(field)
        return distinct[codes]

    def are_trips(self, notes: list[str]) -> NDArray[np.bool_]:
        """False for empty rows, units, totals, and the header again where files were joined."""
        times = self.text("start_time")
        header = self.table.head[self.layout.header_row - 1][self.layout.fields["start_time"]]
        keep: NDArray[np.bool_] = times != header
        doubtful = np.flatnonzero(times == "")
        cells = self.frame.iloc[doubtful][list(self.layout.fields.values())].to_numpy()
        keep[doubtful] = [any(pd.notna(c) and str(c).strip() for c in row) for row in cells]
        for row in {*np.flatnonzero(keep)[:1], *np.flatnonzero(keep)[-2:]}:
            if what := self._decoration(row):
                keep[row] = False
                notes.append(f"{self.table.name}, row {self.frame.index[row]} is {what}: skipped.")
        return keep

    def _decoration(self, row: int) -> str | None:
        cells = [str(cell).strip() for cell in self.frame.iloc[row] if pd.notna(cell)] or [""]
        if cells[0].startswith("```"):
            return "the end of a code block"
        if _TOTAL.fullmatch(cells[0]) and "" in cells:
            return "a total"
        below_header = self.frame.index[row] == self.layout.header_row + 1
        return "a row of units" if below_header and not re.search(r"\d", "".join(cells)) else None

    def positions(self, latitude: str, longitude: str) -> NDArray[np.float64]:
        """(latitude, longitude) of each row; NaN where the file gives none."""
        points = np.column_stack([self._degrees(latitude, 90), self._degrees(longitude, 180)])
        # Operators put depots and test docks at 0, 0.
        points[np.isnan(points).any(axis=1) | (points == 0).all(axis=1)] = np.nan
        return points

    def seconds(self, order: str, zone: tzinfo | None, notes: list[str]) -> NDArray[np.int64]:
        cells = self.text("start_time")
        seconds = local_seconds(cells, order, zone, self.table.name, notes)
        broken = [row for row in np.flatnonzero(seconds == dates.UNREADABLE) if _value(cells[row])]
        if broken:
            problem = f"{self._cell('start_time', broken[0])} is not a date and time"
            if len(broken) > _MOST_UNREADABLE * len(cells):
                raise InputError(
                    f"{problem}, read with the {dates.ORDERS[order]}. Write times as "
                    "2016-05-31 14:05, or check --date-order and --start-time-column."
                )
            notes.append(f"{problem}; such rows were dropped.")
        return seconds

    def _degrees(self, field: str, limit: float) -> NDArray[np.float64]:
        if field not in self:
            return np.full(len(self), np.nan)
        cells = self.text(field)
        try:
            values = cells.astype(float)
        except ValueError:
            codes, distinct = pd.factorize(cells, use_na_sentinel=False)
            values = np.array([to_degrees(str(cell)) for cell in distinct])[codes]
        wrong = np.flatnonzero(np.abs(values) > limit)
        if len(wrong):
            raise InputError(
                f"{self._cell(field, wrong[0])} is not a number of degrees from -{limit} to "
                f"{limit}. Correct the cell. If the whole column is in metres, or is the other "
                "coordinate, name the right column or convert it to degrees."
            )
        return values

    def _cell(self, field: str, row: int | np.integer[Any]) -> str:
        column = self.layout.header[self.layout.fields[field]]
        place = f"{self.table.name}, row {self.frame.index[int(row)]}, column {column!r}"
        return f"{place}: {str(self.text(field)[row])[:60]!r}"


def to_degrees(cell: str) -> float:
    """NaN if missing, infinite if unreadable. Degrees have no thousands, so a comma is decimal."""
    if not _value(cell):
        return np.nan
    number = to_number(cell, "," if "," in cell else ".")
    return np.inf if number is None else number


def read_rows(table: Table, layout: Layout) -> Iterator[Rows]:
    text: list[int] = []
    numbers: list[int] = []
    for field, column in layout.fields.items():
        (numbers if field.endswith(("lat", "lon")) else text).append(column)
    text += [] if 0 in numbers else [0]  # A row of totals says so in its first cell.
    for frame in table.chunks(text, numbers, width=len(layout.header), after_row=layout.header_row):
        yield Rows(table, layout, frame)


def date_order(table: Table, layout: Layout) -> str:
    """The order of day and month in a file. Its last row may be the one that settles it."""
    days: set[str] = set()
    times_only = Layout(layout.header_row, layout.header, {"time": layout.fields["start_time"]})
    for rows in read_rows(table, times_only):
        days |= dates.day_parts(pd.unique(rows.text("time")))
    return dates.infer_order(days, table.name)
