"""Puts the user's labels into errors and findings, which the core words with indices."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._errors import Error, InputError
from ._labels import MOST_LISTED, Labels, Table, is_default, key_at, keys, listing

_BAD_VALUE = re.compile(r"(\w+) holds (.*?) at (?:flat )?index (\d+)")
# What a missing value stands for depends on the argument.
_FOR_NAN = {
    "cost": "Replace it with its cost, or with inf where there is no such route.",
    "rows": "Pass only the rows that are complete.",
    "counts": "Replace it with its count, which is 0 if it was never observed.",
}


class naming_values:
    """Says where a value that the core refuses stands in its argument."""

    def __init__(self, **tables: Table) -> None:
        self._tables = tables

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if not isinstance(error, InputError):
            return
        message = str(error)
        found = _BAD_VALUE.match(message)
        if found and found[1] in self._tables:
            where = self._tables[found[1]].where(int(found[3]))
            rest = message[found.end() :]
            if found[2] == "NaN" and found[1] in _FOR_NAN:
                rest = f". {_FOR_NAN[found[1]]}"
            error.args = (found[0] + (f" ({where})" if where else "") + rest,)


def _sentence(subject: str, indices: Sequence[int], names: list[Any]) -> str:
    count = len(indices)
    verb = "is" if count == 1 else "are"
    return f" In {subject}, {listing(indices, count)} {verb} {listing(names, count)}."


def row_names(row_labels: Labels, rows: Sequence[int]) -> str:
    """A sentence to append, or nothing."""
    if row_labels is None or not len(rows):
        return ""
    return _sentence("b", rows, [row_labels[row] for row in rows[:MOST_LISTED]])


def variable_names(axes: Sequence[Labels], shape: tuple[int, ...], entries: Sequence[int]) -> str:
    """A sentence to append, or nothing."""
    if all(map(is_default, axes)) or not len(entries):
        return ""
    at = np.unravel_index(entries[:MOST_LISTED], shape)
    columns = [
        [key_at(own, i) for i in along.tolist()] for own, along in zip(axes, at, strict=True)
    ]
    return _sentence("x", entries, keys(list(zip(*columns, strict=True))))


def with_names(
    error: Error, row_labels: Labels, axes: Sequence[Labels], shape: tuple[int, ...]
) -> Error:
    names = row_names(row_labels, error.rows) + variable_names(axes, shape, error.variables)
    if names:
        error.args = (str(error) + names,)
    return error
