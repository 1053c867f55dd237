"""Tells a matrix of costs from a list of pairs, by its headers and by the samples' labels."""

from __future__ import annotations

from collections.abc import Sequence

from ... import InputError
from .._files.grid import Grid, named_column
from .._files.labels import INDEX_HEADERS, LabelIndex, listing
from .._files.numbers import is_number
from .._files.text import header_key

IF_PAIRS = "If each row is one pair, name its columns with --cost-columns SOURCE TARGET COST."
_PAIR_HEADERS = (
    ("source", "from", "origin"),
    ("target", "to", "destination"),
    ("cost", "distance", "price"),
)
# Enough rows to tell what a column holds.
_FIRST_ROWS = 200


def pair_columns(
    grid: Grid, names: Sequence[str] | None, sampled: LabelIndex, notes: list[str]
) -> tuple[list[int], bool] | None:
    """For a list of pairs: its source, target and cost columns, and whether it has a header.

    `sampled` has every cell of the two samples.
    """
    header = list(grid.cells[0])
    if names is not None:
        return _given_columns(grid, names)
    keys = [header_key(cell) for cell in header]
    named = [next((keys.index(n) for n in known if n in keys), -1) for known in _PAIR_HEADERS]
    others = [c for c in range(len(keys)) if c not in named[:2]]
    numeric = [
        c
        for c in others
        if keys[c] not in INDEX_HEADERS and any(map(is_number, grid.cells[1:_FIRST_ROWS, c]))
    ]
    if min(named[:2]) >= 0 and named[2] < 0 and (len(others) == 1 or len(numeric) == 1):
        named[2] = (numeric or others)[0]
    if min(named) >= 0:
        if len(numeric) > 1:
            notes.append(
                f"{grid.name}: the costs are the column {header[named[2]]!r}. "
                "--cost-columns names another."
            )
        return named, True
    if len(keys) == 3 and _is_three_column_list(grid, sampled):
        return [0, 1, 2], not is_number(header[2])
    if len(keys) >= 3 and not any(map(sampled.has, header[1:])):
        columns = grid.cells[1:_FIRST_ROWS].T
        if min(named[:2]) >= 0 or sum(all(map(sampled.has, cells)) for cells in columns) > 1:
            raise InputError(
                f"{grid.name} has no target's label in its first row, so it is not a matrix of "
                f"costs. Its columns are {listing(header, 20)}. {IF_PAIRS}"
            )
    return None


def _given_columns(grid: Grid, names: Sequence[str]) -> tuple[list[int], bool]:
    header = list(grid.cells[0])
    if isinstance(names, str) or len(names) != 3:
        raise InputError("--cost-columns takes three headers: source, target and cost.")
    numbers = {str(column + 1): column for column in range(len(header))}
    if all(str(name) in numbers for name in names):
        columns = [numbers[str(name)] for name in names]
        has_header = not is_number(header[columns[2]])
    else:
        columns = [named_column(header, str(name), "--cost-columns", grid.name) for name in names]
        has_header = True
    if len(set(columns)) < 3:
        raise InputError("--cost-columns names one column twice. Give source, target and cost.")
    return columns, has_header


def _is_three_column_list(grid: Grid, sampled: LabelIndex) -> bool:
    """Numeric labels make a list look like a matrix with two targets."""
    (corner, *across), (first, second, _) = grid.cells[0], grid.cells[1:].T
    if not any(is_number(cell) or not cell for cell in second):
        return True
    sources_repeat = len(set(first)) < len(first) or corner in first
    if all(map(sampled.has, across)):
        return sources_repeat and sampled.has(corner) and all(map(is_number, across))
    return all(map(sampled.has, second[:_FIRST_ROWS])) or (
        sources_repeat and not any(map(sampled.has, across))
    )
