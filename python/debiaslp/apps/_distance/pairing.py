"""Lines up the rows of two paired samples, and leaves out missing values where asked to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ... import InputError
from .._files.labels import LabelIndex, listing
from .samples import Side


def paired_by_column(sides: Sequence[Side], name: str) -> list[Side]:
    """Both samples in the first one's order of units."""
    units = [side.table.cells(side.table.named(name, "--pair-column")) for side in sides]
    for side, own in zip(sides, units, strict=True):
        if twice := [unit for unit, uses in Counter(own).items() if uses > 1 or not unit]:
            raise InputError(
                f"--pair-column: {side.name} has {listing(twice)} on several rows, or on an empty "
                "cell. Each unit needs its own name, and one row in each sample."
            )
    index = LabelIndex(list(units[1]))
    order = [index.find(unit) for unit in units[0]]
    matched = set(order)
    alone = [unit for unit, at in zip(units[0], order, strict=True) if at is None]
    alone += [unit for at, unit in enumerate(units[1]) if at not in matched]
    if alone or len(matched) < len(order):
        raise InputError(
            f"--pair-column: {listing(alone or units[0])} must each be in both samples. "
            "Add their rows, with NA for a missing value, and pass --skip-missing."
        )
    return [sides[0], sides[1].rows(np.array(order, dtype=np.intp))]


def check_paired_by_position(sides: Sequence[Side], notes: list[str]) -> None:
    first, second = (side.table for side in sides)
    if first is second:
        return
    remedy = "Name the column that identifies each pair with --pair-column."
    if len(first.body.cells) != len(second.body.cells):
        raise InputError(
            f"--paired: {sides[0].name} has {len(first.body.cells):,} rows, and {sides[1].name} "
            f"has {len(second.body.cells):,}. {remedy}"
        )
    for column, name in enumerate(first.header):
        if column not in sides[0].columns and name in second.header:
            own, other = list(first.cells(column)), list(second.cells(second.header.index(name)))
            if own != other and len(set(own)) == len(own) and set(own) == set(other):
                raise InputError(
                    f"--paired: the samples list {name!r} in different orders. {remedy}"
                )
    steps = [np.diff(table.body.row_numbers) for table in (first, second)]
    # In a file of one column, an empty row may be a missing value that shifts all later pairs.
    if (
        len(first.header) == 1
        and all(step.max(initial=1) > 1 for step in steps)
        and (steps[0] != steps[1]).any()
    ):
        raise InputError("--paired: the files have empty rows in different places. Write NA there.")
    notes.append("The rows were paired in their order. --pair-column pairs them by a column.")


def without_missing(
    sides: Sequence[Side], labels: LabelIndex | None, *, paired: bool, skip: bool, notes: list[str]
) -> list[Side]:
    if not paired and sides[0].table is sides[1].table:
        # Of two columns side by side, the shorter ends in empty cells.
        ends = [np.flatnonzero(side.cells[:, 0] != "").max(initial=-1) + 1 for side in sides]
        sides = [side.rows(np.arange(end)) for side, end in zip(sides, ends, strict=True)]
    missing = [side.missing(labels) for side in sides]
    for side, rows in zip(sides, missing, strict=True):
        if rows.any():
            place, count = side.table.body.where(int(np.argmax(rows))), int(rows.sum())
            if not skip:
                raise InputError(
                    f"{place} has no value for {listing(side.headers)}. Fill it in, or pass "
                    f"--skip-missing to leave out such rows ({count:,} in {side.name})."
                )
            what = "pairs" if paired else "rows"
            notes.append(
                f"{side.name}: {count:,} of {len(rows):,} {what} lack a value, and are left out."
            )
    if paired:
        missing = [missing[0] | missing[1]] * 2
    return [side.rows(~rows) for side, rows in zip(sides, missing, strict=True)]
