"""Two samples of raw observations, as the core takes them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import Floats, Indices, floats, labels
from ._errors import InputError
from ._labels import is_default, keys, listing, locate, match, read


class TwoSamples(NamedTuple):
    native: _core.Observations
    sizes: tuple[int, int]
    dimension: int | None


def two_samples(x: Any, y: Any, cost: Any, paired: bool) -> TwoSamples:
    if paired:
        _check_same_units(x, y)
    if cost is not None:
        table, names = _cost_table(cost)
        first, second = (
            label_positions(x, names, "x", "cost"),
            label_positions(y, names, "y", "cost"),
        )
        native = _core.labelled(first, second, table, len(names))
        return TwoSamples(native, (len(first), len(second)), None)
    left, right = _points(x, "x"), _points(y, "y")
    columns = match(labels(x, "columns"), labels(y, "columns"), "y", refuse=True)
    if columns is not None:
        right = right[:, columns]
    if left.shape[1] != right.shape[1]:
        raise InputError(
            f"x and y have different dimensions: {left.shape[1]} and {right.shape[1]}. Pass one "
            "observation a row, with the same columns in both."
        )
    dimension = left.shape[1]
    return TwoSamples(_core.points(left, right, dimension), (len(left), len(right)), dimension)


def _points(sample: Any, name: str) -> Floats:
    if isinstance(sample, Mapping):
        raise InputError(
            f"{name} is a dictionary. Pass the observations themselves; for counts of values, "
            "np.repeat(values, counts)."
        )
    if _holds_text(sample):
        raise InputError(
            f"{name} holds text. Pass numbers, or for labels also cost=, a square table of the "
            "distances between them."
        )
    values = floats(sample, name, (1, 2))
    if values.size == 0:
        raise InputError(f"{name} is empty. Pass at least 2 observations in each sample.")
    values = values.reshape(len(values), -1)
    missing = np.flatnonzero(np.isnan(values).any(axis=1))
    if missing.size:
        raise InputError(
            f"{name} holds NaN in {missing.size} of its {len(values)} observations, first at "
            f"position {missing[0]}. Fill them in, or leave those observations out (for paired "
            "samples, the whole pairs)."
        )
    if values.shape[0] == 1 < values.shape[1]:
        raise InputError(
            f"{name} has shape {values.shape}, which is one point. Pass one observation a row, "
            f"such as {name}.T."
        )
    return values


def _holds_text(sample: Any) -> bool:
    try:
        array = np.asarray(sample)
    except ValueError:  # Rows of unequal length have their own message.
        return False
    return array.dtype.kind in "OSU" and any(isinstance(item, str | bytes) for item in array.flat)


def _check_same_units(x: Any, y: Any) -> None:
    first, second = labels(x), labels(y)
    if first is None or second is None or len(first) != len(second) or first.equals(second):
        return
    if set(first) == set(second):
        raise InputError(
            "paired is true, but x and y list their index in different orders. Pass "
            "y.loc[x.index] to pair them by index, or y.to_numpy() to pair them by position."
        )


def _cost_table(cost: Any) -> tuple[Floats, list[Any]]:
    """The distances, with their columns in the order of their rows, and the labels of those."""
    table = read(cost, "cost", (2,))
    size, width = table.values.shape
    if size != width:
        raise InputError(
            f"cost has shape {table.values.shape}. Pass a square table, with a row and a column "
            "for each label of x and y."
        )
    given = [keys(own) for own in table.axes if not is_default(own)]
    if len(given) == 1 and locate(range(size), given[0]) is not None:
        given = [keys(own) for own in table.axes]  # The numbers 0, 1, 2, ... are labels too.
    names = given[0] if given else list(range(size))
    if len(set(names)) < size:
        raise InputError(f"cost repeats one of its labels {listing(names)}. Give each one row.")
    if len(given) < 2:
        return table.values, names
    columns = locate(names, given[1])
    if columns is None:
        raise InputError(
            f"cost has the rows {listing(names)}, but the columns {listing(given[1])}. Give both "
            "the same labels."
        )
    return table.values[:, columns], names


def as_labels(sample: Any, name: str) -> list[Any]:
    """One label an observation, none of them missing."""
    if isinstance(sample, str | bytes | dict | set) or not hasattr(sample, "__len__"):
        raise InputError(f"{name} is a {type(sample).__name__}. Pass one label an observation.")
    if getattr(sample, "ndim", 1) != 1:
        raise InputError(f"{name} has shape {sample.shape}. Pass one label an observation.")
    items: list[Any] = sample.tolist() if hasattr(sample, "tolist") else list(sample)
    try:
        distinct = set(items)
    except TypeError as error:
        raise InputError(f"{name} does not hold labels ({error}). Pass names or numbers.") from None
    # NaN and pandas' missing values are the ones that do not equal themselves.
    if any(item is None or str(item == item) != "True" for item in distinct):
        raise InputError(
            f"{name} holds NaN or a missing label. Fill it in, or leave that observation out."
        )
    return items


def label_positions(sample: Any, names: list[Any], name: str, owner: str) -> Indices:
    """Where each observation's label stands in `names`, which the argument `owner` gave."""
    items = as_labels(sample, name)
    place = {label: at for at, label in enumerate(names)}
    unknown = [item for item in dict.fromkeys(items) if item not in place]
    # As everywhere, 7 matches "7" and "North" matches "north".
    if unknown and (found := locate(unknown, names)) is not None:
        place |= dict(zip(unknown, found.tolist(), strict=True))
        unknown = []
    if unknown:
        raise InputError(
            f"{name} holds the unknown label{'s' * (len(unknown) > 1)} {listing(unknown)}, but "
            f"{owner} has only {listing(names)}. Correct the spelling, or add to {owner} what it "
            "lacks."
        )
    return np.fromiter(map(place.__getitem__, items), dtype=np.int32, count=len(items))
