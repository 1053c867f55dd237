"""Aligns labelled arguments. Every comparison of labels in the package is made here.

Labels are a pandas index or any other sequence, and None stands for no labels. The same labels
in another order are aligned. Unlabelled input and unrelated labels go by position.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Floats, floats, labels
from ._errors import InputError, warn

Labels: TypeAlias = Any
Positions: TypeAlias = NDArray[np.intp]

MOST_LISTED = 8


def is_default(own: Labels) -> bool:
    """True for no labels, and for the index 0, 1, 2, ... that pandas gives unlabelled data."""
    return own is None or (getattr(own, "start", None) == 0 and own.step == 1)


def first_labelled(*candidates: Labels) -> Labels:
    given = [own for own in candidates if own is not None]
    return next((own for own in given if not is_default(own)), given[0] if given else None)


def keys(own: Labels) -> list[Hashable]:
    """The labels as plain values. A frame's value_counts() wraps each in a tuple."""
    values = own.tolist() if hasattr(own, "tolist") else list(own)
    values = [key[0] if type(key) is tuple and len(key) == 1 else key for key in values]
    return [None if isinstance(key, float) and math.isnan(key) else key for key in values]


def key_at(own: Labels, index: int) -> Hashable:
    """One label as a plain value, or the index if there are no labels."""
    if own is None:
        return int(index)
    return keys(own[index : index + 1] if hasattr(own, "dtype") else [own[index]])[0]


def listing(items: Iterable[Any], count: int | None = None) -> str:
    items = iter(items)
    shown = ", ".join(map(repr, itertools.islice(items, MOST_LISTED)))
    more = sum(1 for _ in items) if count is None else count - MOST_LISTED
    return f"{shown} and {more} more" if more > 0 else shown


def _as_text(key: Hashable) -> str:
    return str(int(key) if isinstance(key, float) and key.is_integer() else key).strip().casefold()


def locate(given: Sequence[Hashable], own: Sequence[Hashable]) -> Positions | None:
    """Where each given key stands in `own`, if each stands there once and is given once.

    A file may turn 7 into "7" or "North" into "north", so keys are also compared as text.
    """
    for convert in (lambda key: key, _as_text):
        places: dict[Hashable, int] = {}
        for place, key in enumerate(map(convert, own)):
            places[key] = -1 if key in places else place
        found = [places.get(convert(key), -1) for key in given]
        if -1 not in found and len(set(found)) == len(found):
            return np.array(found, dtype=np.intp)
    return None


def match(own: Labels, given: Labels, name: str, *, refuse: bool = False) -> Positions | None:
    """For each of `own`, its position in `given`. None means that they match by position.

    Where only the order differs but cannot be trusted, this warns, or with `refuse` raises.
    """
    if own is None or given is None or own is given or len(own) != len(given):
        return None
    ours, theirs = keys(own), keys(given)
    if ours == theirs:
        return None
    defaults = is_default(own) or is_default(given)
    positions = locate(ours, theirs)
    if positions is not None and (positions == np.arange(len(ours))).all():
        return None
    if positions is not None and not defaults:
        return positions
    if positions is not None or set(ours) == set(theirs):
        cause = "one side is only numbered 0, 1, 2, ..." if defaults else "some of them repeat"
        message = f"{name} has the expected labels in another order, but {cause}, so"
        remedy = (
            "Reorder it to match, or give both sides distinct labels of their own. Pass an array "
            "only if the positions are right as they are."
        )
        if refuse:
            raise InputError(f"{message} it cannot be aligned by label. {remedy}")
        warn(f"{message} it is matched by position. {remedy}")
    elif not defaults and (shared := set(ours) & set(theirs)):
        warn_of_overlap(name, [key for key in theirs if key not in shared], ours)
    return None


def warn_of_overlap(name: str, unknown: list[Hashable], expected: list[Hashable]) -> None:
    extra = f", and also {listing(unknown)}" if unknown else ""
    warn(
        f"{name} has only some of the expected labels {listing(expected)}{extra}, so it is matched "
        "by position. Correct the labels to have it aligned by label."
    )


class Table(NamedTuple):
    """An array, and the labels of each of its axes."""

    values: Floats
    axes: tuple[Labels, ...]

    def aligned(self, axis: int, own: Labels, name: str, *, refuse: bool = False) -> Table:
        positions = match(own, self.axes[axis], name, refuse=refuse)
        if positions is None:
            return self
        axes = tuple(own if i == axis else other for i, other in enumerate(self.axes))
        return Table(np.take(self.values, positions, axis), axes)

    def where(self, flat: int) -> str | None:
        """The labels of one entry, if it has any."""
        if all(map(is_default, self.axes)):
            return None
        at = zip(np.unravel_index(flat, self.values.shape), self.axes, strict=True)
        return listing(key_at(own, int(i)) for i, own in at)


def read(
    value: Any, name: str, dimensions: tuple[int, ...] = (), limit: int = _core.SIZE_LIMIT
) -> Table:
    """From an array, a pandas object, a dictionary, or a list of labelled rows."""
    if type(value) is np.ndarray:
        return Table(floats(value, name, dimensions, limit), (None,) * value.ndim)
    if isinstance(value, list | tuple) and value and labels(value[0]) is not None:
        rows = [read(row, name, (), limit) for row in value]
        for axis, own in enumerate(rows[0].axes):
            rows = [row.aligned(axis, own, name) if axis < len(row.axes) else row for row in rows]
        values = floats([row.values for row in rows], name, dimensions, limit)
        return Table(values, (None, *rows[0].axes))
    values = floats(value, name, dimensions, limit)
    if isinstance(value, Mapping) and values.ndim > 1:
        raise InputError(
            f"{name} is a dictionary of lists, which may be rows or columns. Pass a DataFrame."
        )
    axes = (labels(value), labels(value, "columns"), *[None] * values.ndim)
    return Table(values, axes[: values.ndim])


def aligned_square(table: Table, own: Labels, name: str) -> Table:
    """A vector, or a matrix with the same labels on both axes."""
    if table.values.ndim == 2:
        table = table.aligned(1, table.axes[0], f"{name}.columns")
        if is_default(table.axes[0]) or is_default(table.axes[1]):
            table = Table(table.values, (first_labelled(*table.axes),) * 2)
    positions = match(own, table.axes[0], name)
    if positions is None:
        return table
    return Table(permuted(table.values, positions), (own,) * table.values.ndim)


def permuted(values: Floats, positions: Positions) -> Floats:
    """Along every axis."""
    return values[np.ix_(*[positions] * values.ndim)]


def aligned_entries(table: Table, axes: Sequence[Labels], name: str) -> Floats:
    """Aligns the last axis of a table, which runs over the entries of x in C order."""
    given = table.axes[-1]
    if given is None or len(axes) == 1:
        return table.aligned(len(table.axes) - 1, axes[0], name).values
    if is_default(given) or all(map(is_default, axes)) or any(own is None for own in axes):
        return table.values
    pairs = list(itertools.product(*map(keys, axes)))
    return table.aligned(len(table.axes) - 1, pairs, name).values


def aligned_matrix(table: Table, axes: Sequence[Labels], name: str) -> Table:
    """Aligns the last two axes with those of a cost, turning them round if their labels say so."""

    def agrees(own: Labels, given: Labels) -> bool:
        labelled = not (is_default(own) or is_default(given)) and len(own) == len(given)
        return labelled and locate(keys(given), keys(own)) is not None

    *first, rows, columns = table.axes
    straight = agrees(axes[0], rows) or agrees(axes[1], columns)
    if not straight and agrees(axes[0], columns) and agrees(axes[1], rows):
        table = Table(np.swapaxes(table.values, -1, -2), (*first, columns, rows))
    table = table.aligned(len(first), axes[0], name)
    return table.aligned(len(first) + 1, axes[1], f"{name}.columns")
