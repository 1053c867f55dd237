"""Reads one side of a transport problem: a count for each label, or one observation a row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from ... import InputError
from .._files.grid import Grid, named_column
from .._files.labels import (
    COUNT_HEADERS,
    INDEX_HEADERS,
    SUMMARY_LABELS,
    LabelIndex,
    listing,
    loosely,
)
from .._files.numbers import is_number, to_numbers
from .._files.text import header_key
from .cost_layout import IF_PAIRS
from .costs import Costs
from .design import Design
from .spellings import similar

_MAX_COUNT = 10**9


def read_sample(
    grid: Grid,
    design: Design,
    role: str,
    costs: Costs,
    *,
    label_column: str | None,
    count_column: str | None,
    notes: list[str],
) -> tuple[dl.Data, int]:
    """The data for the cost table's sources or targets, as `role` says, and the sample's size."""
    labels, others = (costs.sources, costs.targets)[:: 1 if role == "source" else -1]
    index = LabelIndex(labels)
    column = _label_column(grid, role, label_column, index)
    header, body = _split_header(grid, column, index, notes)
    if not len(body.cells):
        raise InputError(f"{grid.name} has a header and no data. Export it again.")
    given = body.cells[:, column]
    found = {label: index.find(label) for label in dict.fromkeys(given)}
    unknown = [label for label, position in found.items() if position is None]
    if "" in unknown:
        row = int(np.argmax(given == ""))
        raise InputError(f"{body.where(row)} has no label. Fill it in, or delete the row.")
    if unknown:
        row = body.row_numbers[np.argmax(given == unknown[0])]
        raise InputError(
            f"{grid.name} has {listing(unknown)} (first in row {row}), missing from the {role}s "
            f"of {costs.file}, which are {listing(labels, 4)}."
            + _advice(found, unknown, index, others)
        )
    respelled = [f"{a} = {labels[i]}" for a, i in found.items() if i is not None and a != labels[i]]
    if respelled:
        notes.append(f"{grid.name}: labels matched despite spelling: {listing(respelled, 5)}.")

    positions = np.array([found[label] for label in given])
    rows_per_label = np.bincount(positions, minlength=len(labels))
    absent = listing(labels[position] for position in np.flatnonzero(rows_per_label == 0))
    repeats = rows_per_label.max() > 1
    counted = _count_column(header, body, column, role, count_column, repeats)
    if counted is None:
        notes.append(f"{grid.name} was read as {len(given):,} observations, one a row.")
    if absent and (counted is None or not design.is_simple):
        notes.append(f"{grid.name} never has {absent}, which count as zero.")
    if not design.is_simple:
        counts = np.ones(len(given), np.int64) if counted is None else whole_numbers(body, counted)
        return design.data(body.row_numbers, positions, counts, len(labels)), int(counts.sum())
    if counted is None:
        return dl.Counts(rows_per_label), len(given)
    if repeats:
        twice = listing(labels[position] for position in np.flatnonzero(rows_per_label > 1))
        raise InputError(
            f"{grid.name} has more than one count for {twice}. If they are of different donors, "
            "sites or days, name that column with --cluster-column. Otherwise, add them up."
        )
    if absent:
        raise _no_count(grid.name, costs.file, role, labels, rows_per_label > 0)
    counts = whole_numbers(body, counted)[np.argsort(positions)]
    return dl.Counts(counts), int(counts.sum())


def _advice(
    given: Collection[str], unknown: Sequence[str], index: LabelIndex, others: Sequence[str]
) -> str:
    if all(map(LabelIndex(others).has, given)):
        return " The cost table has them on its other side: swap SOURCE and TARGET."
    if index.has(unknown[0]):
        return " The cost table spells it in several other ways. Use one spelling there."
    if suggestion := index.suggestion(unknown[0]):
        return f"{suggestion} Correct the file that misspells it."
    if len(unknown) == len(given):
        return (
            " Check that this file has a column of labels, and that COST comes first. "
            + IF_PAIRS.replace("each row", "each row of the costs")
        )
    if loosely(unknown[0]).rstrip(":") in SUMMARY_LABELS:
        return " Delete that row: it sums up the others."
    return " Add the costs that are missing."


def _no_count(
    file: str, cost_file: str, role: str, labels: Sequence[str], counted: NDArray[np.bool_]
) -> InputError:
    absent, present = (
        [labels[at] for at in np.flatnonzero(mask).tolist()] for mask in (~counted, counted)
    )
    message = f"{file} has no count for {listing(absent)}, among the {role}s of {cost_file}."
    if totals := [label for label in absent if loosely(label).rstrip(":") in SUMMARY_LABELS]:
        return InputError(f"{cost_file}: {totals[0]!r} sums up the other {role}s. Delete it.")
    meant = similar(absent[0], present)
    if meant and loosely(meant[0]) == loosely(absent[0]):
        return InputError(
            f"{cost_file} has costs for both {absent[0]!r} and {meant[0]!r}, and {file} has only "
            f"{meant[0]!r}. Keep one spelling, with one cost for each pair, in {cost_file}."
        )
    if meant:
        message = f"{message} If that file means {meant[0]!r}, correct it there."
    return InputError(f"{message} For one that was never seen, add a row with the count 0.")


def _label_column(grid: Grid, role: str, name: str | None, index: LabelIndex) -> int:
    """The column with most of the cost table's labels; of equals, the first."""
    header, flag = list(grid.cells[0]), f"--{role}-column"
    if name is not None:
        return named_column(header, name, flag, grid.name)
    keys = [header_key(cell) for cell in header]
    if role in keys:
        return keys.index(role)
    matches = [
        sum(count for cell, count in Counter(cells).items() if index.find(cell) is not None)
        if key not in COUNT_HEADERS or len(keys) == 1
        else -1
        for key, cells in zip(keys, grid.cells[1:].T, strict=True)
    ]
    best = [column for column, count in enumerate(matches) if count == max(matches)]
    rivals = [c for c in best[1:] if not all(map(is_number, set(grid.cells[1:, c])))]
    if rivals and max(matches) > 0:
        raise InputError(
            f"{grid.name}: the columns {listing(header[c] for c in best)} could each hold the "
            f"{role} labels. Name one with {flag}."
        )
    return best[0]


def _split_header(
    grid: Grid, column: int, index: LabelIndex, notes: list[str]
) -> tuple[list[str], Grid]:
    """The first row is data if it has a known label, or a count beside an unknown one."""
    known = [index.find(cell) is not None for cell in grid.cells[:12, column]]
    above = int(np.argmax(known)) - 1
    if above > 0 and (
        grid.follows_gap(above) or set(map(header_key, grid.cells[above])) & set(COUNT_HEADERS)
    ):
        notes.append(f"{grid.name}: the table starts at row {grid.row_numbers[above]}.")
        grid = grid.rows(slice(above, None))
    first = list(grid.cells[0])
    has_number = any(is_number(cell) for c, cell in enumerate(first) if c != column)
    if index.find(first[column]) is not None or (has_number and first[column]):
        return [f"column {number + 1}" for number in range(len(first))], grid
    if len(first) == 1:
        notes.append(f"{grid.where(0)}: {first[0]!r} is no label, and was taken as the header.")
    return first, grid.rows(slice(1, None))


def _count_column(
    header: list[str], body: Grid, labels: int, role: str, name: str | None, labels_repeat: bool
) -> int | None:
    """The column of counts, or None if each row is one observation."""
    flag = f"--{role}-counts"
    if name is not None:
        return None if name.lower() == "none" else named_column(header, name, flag, body.name)
    keys = {c: header_key(cell) for c, cell in enumerate(header) if c != labels}
    named = [c for c, key in keys.items() if key in COUNT_HEADERS]
    numeric = [
        c
        for c, key in keys.items()
        if key not in (*INDEX_HEADERS, "date", "timestamp")
        and any(map(is_number, set(body.cells[:, c])))
    ]
    if len(named) == 1:
        return named[0]
    if not numeric:
        return None
    if len(numeric) == 1 and not labels_repeat:
        return numeric[0]
    raise InputError(
        f"{body.name}: it is unclear whether {listing(header[c] for c in numeric)} holds counts. "
        f"Name the column of counts with {flag}, or pass {flag} none if each row is one "
        "observation. Clusters and weights take --cluster-column and --weight-column."
    )


def whole_numbers(body: Grid, column: int) -> NDArray[np.int64]:
    cells = body.cells[:, column]
    # Nobody writes the count 12 as 12.000, so doubt it between tabs as between semicolons.
    separator = "," if body.separator == "," else ";"
    counts = to_numbers(cells, body.where, separator=separator, decimal=body.decimal)
    wrong = np.flatnonzero((counts < 0) | (counts > _MAX_COUNT) | (counts != np.round(counts)))
    if len(wrong):
        raise InputError(
            f"{body.where(wrong[0])}: {cells[wrong[0]]!r} is not a count, a whole number from 0 "
            f"to {_MAX_COUNT:,}. Intervals need the sample size: multiply shares by it. If this "
            "is a count in thousands notation, pass --decimal."
        )
    if counts.sum() < 2:
        raise InputError(f"{body.name}: the counts add up to {counts.sum():g}; 2 is the least.")
    return counts.astype(np.int64)
