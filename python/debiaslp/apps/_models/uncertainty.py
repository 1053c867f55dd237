"""Reads what is uncertain about a model's right-hand sides, by row name."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files.grid import Grid
from .._files.labels import COUNT_HEADERS, SUMMARY_LABELS, listing, loosely
from .._files.numbers import is_number
from .._files.text import header_key
from .._tables.counts import whole_numbers
from .model import Model
from .row_names import RowIndex

_ERROR_HEADERS = ("standarderror", "stderr", "stderror", "se", "error", "sd", "sigma")
_INDEX_HEADERS = {"", "id", "index", "date", "time", "day", "week", "month", "year", "period"}
_LARGEST = 1e100  # Its square is still a number.

ByRow = tuple[NDArray[np.int64], NDArray[np.float64]]


def read_samples(grid: Grid, model: Model, ignore: Sequence[str], notes: list[str]) -> ByRow:
    """The rows that have a column, and their observations × rows."""
    index, ignored = RowIndex(model), set(map(header_key, ignore))
    header, body = list(grid.cells[0]), grid.rows(slice(1, None))
    used, skipped = [], []
    for column, name in enumerate(header):
        # A column of numbers under an unknown name is more likely a typing error than a date.
        is_text = not any(map(is_number, set(body.cells[:, column])))
        is_index = header_key(name) in _INDEX_HEADERS and (bool(name) or column == 0)
        if header_key(name) in ignored or (not index.has(name) and (is_text or is_index)):
            skipped.append(column)
        else:
            used.append(column)
    if not used:
        raise InputError(
            f"{grid.name}: no column is named after a row of {model.name}. The columns are "
            f"{listing(header)}; the rows are {listing(model.rows)}."
        )
    names = [header[column] for column in used]
    rows = index.find_all(names, grid.name, notes, "Rename it, or list it in --ignore-columns.")
    for row, cells in enumerate(body.cells[:, skipped]):
        if SUMMARY_LABELS & {cell.casefold().rstrip(":") for cell in cells}:
            raise InputError(f"{body.where(row)} is a total, not an observation. Delete it.")
    if skipped:
        notes.append(f"{grid.name}: columns not used: {listing(header[c] for c in skipped)}.")
    if len(body.cells) < 2:
        raise InputError(
            f"{grid.name} needs at least 2 rows of observations, and has {len(body.cells)}. "
            "For known standard errors, use --errors."
        )

    def where(row: int, column: int) -> str:
        return f"{body.where(row)}, column {names[column]!r}"

    values = grid.numbers(body.cells[:, used], where)
    huge = np.argwhere(np.abs(values) > _LARGEST)
    if len(huge):
        raise InputError(f"{where(*huge[0])} is infinite, or too large. Correct it.")
    return rows, values - [model.left_constants.get(row, 0.0) for row in rows.tolist()]


def read_errors(grid: Grid, model: Model, notes: list[str]) -> ByRow:
    """The rows that have a standard error, and the errors."""
    index = RowIndex(model)
    if len(grid.cells) > 2 and not any(map(is_number, grid.cells[:2].ravel())):
        # A row of group names may stand above the header.
        second_is_header = any(header_key(cell) in _ERROR_HEADERS for cell in grid.cells[1])
        grid = grid.rows(slice(int(second_is_header), None))
    first = list(grid.cells[0])
    is_wide = len(grid.cells) == 2 and all(map(index.has, first))
    if (
        is_wide
        and all(map(is_number, grid.cells[1]))
        and not (len(first) == 2 and is_number(first[1]))
    ):
        names, cells, row_of = first, grid.cells[1], [1] * len(first)
    else:
        name_column, error_column, start = _error_columns(grid, index)
        names, cells = list(grid.cells[start:, name_column]), grid.cells[start:, error_column]
        row_of = list(range(start, len(grid.cells)))
    rows = index.find_all(names, grid.name, notes, "Correct the name, or delete its line.")

    def where(position: int) -> str:
        return f"{grid.where(row_of[position])} ({names[position]!r})"

    errors = grid.numbers(cells, where)
    wrong = np.flatnonzero((errors < 0) | (errors > _LARGEST))
    if len(wrong):
        raise InputError(
            f"{where(wrong[0])}: {cells[wrong[0]]!r} is no standard error. "
            f"Give one from 0 to {_LARGEST:g}."
        )
    return rows, errors


def read_shares(grid: Grid, model: Model, notes: list[str]) -> list[ByRow]:
    """For each sample, the rows that are its shares, and their counts."""
    index, first = RowIndex(model), list(grid.cells[0])
    names = int(np.argmax([sum(map(index.has, cells)) for cells in grid.cells.T]))
    has_header = not index.has(first[names]) and not any(map(is_number, first))
    body = grid.rows(slice(int(has_header), None))
    others = [c for c, cell in enumerate(first) if c != names and (cell or not has_header)]
    counted = [c for c in others if has_header and header_key(first[c]) in COUNT_HEADERS]
    counted = counted or [c for c in others if any(map(is_number, body.cells[:, c]))]
    grouped = [c for c in others if c not in counted]
    if has_header and "group" in (keys := list(map(header_key, first))):
        grouped = [keys.index("group")]
    elif len(grouped) == 1:
        notes.append(f"{grid.name}: the column of {first[grouped[0]]!r} names each row's sample.")
    if len(counted) != 1 or len(grouped) > 1 or not len(body.cells):
        raise InputError(
            f"{grid.name} needs row names, their counts and, for several samples, their groups. "
            f"It has {listing(first)}. Head them row, count and group."
        )
    rows = index.find_all(list(body.cells[:, names]), grid.name, notes, "Correct the name.")
    if shifted := [model.rows[row] for row in rows.tolist() if row in model.left_constants]:
        raise InputError(
            f"{model.name}: {listing(shifted)} has a constant on its left, so it cannot be a "
            "share. Make the constant a fixed variable."
        )
    groups = np.array([loosely(row[grouped[0]]) if grouped else "all" for row in body.cells])
    if "" in groups:
        raise InputError(f"{body.where(int(np.argmax(groups == '')))} has no group. Fill it in.")
    # In the model's order, so that a seed gives one result however the table is ordered.
    order = np.argsort(rows)
    members = [order[groups[order] == group] for group in dict.fromkeys(groups[order])]
    for member in members:
        if len(member) < 2:
            raise InputError(
                f"{body.where(member[0])} is alone in its group, so its share would be 1. "
                "List every outcome of a sample, under one group."
            )
    return [(rows[at], whole_numbers(body.rows(at), counted[0]).astype(float)) for at in members]


def _error_columns(grid: Grid, index: RowIndex) -> tuple[int, int, int]:
    """The columns of names and of errors, and the first row of data."""
    first = list(grid.cells[0])
    start = 0 if any(map(is_number, first)) else 1
    body = grid.cells[start:].T
    if not body.size:
        raise InputError(
            f"{grid.name} gives no standard error, so nothing is uncertain and there are no "
            "intervals. Add rows to it, or leave out --errors to solve the model."
        )
    named = [c for c, cell in enumerate(first) if header_key(cell) in _ERROR_HEADERS]
    matches = [-1 if c in named[:1] else sum(map(index.has, cells)) for c, cells in enumerate(body)]
    names = int(np.argmax(matches))
    numeric = [c for c, cells in enumerate(body) if c != names and any(map(is_number, cells))]
    candidates = named or numeric or [c for c in range(len(first)) if c != names]
    if len(candidates) != 1 or candidates[0] == names:
        raise InputError(
            f"{grid.name} needs one column of row names and one of standard errors, and has "
            f"{listing(first)}. Head them row and standard_error."
        )
    return names, candidates[0], start
