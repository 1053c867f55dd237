"""Turns what users pass into clean arrays and numbers, or says what is wrong with it."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError, OutOfMemoryError

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]

_LARGEST_INT = 2**31 - 1
_DEEPEST_LIST = 4

# What an absent or a masked entry stands for depends on the argument.
_FOR_SPARSE = {
    "cost": "Pass a dense matrix with inf for each forbidden pair. If those are the absent "
    "entries: dense = np.full(cost.shape, np.inf); c = cost.tocoo(); dense[c.row, c.col] = c.data.",
    "distance": "Pass a dense matrix that has the true distance of each absent entry, or inf.",
}
_FOR_MASKED = {
    "cost": "Pass cost.filled(np.inf) if they are routes that do not exist.",
    "capacity": "Pass capacity.filled(np.inf) if those arcs have no limit.",
    "bounds": "Pass bounds.filled(np.nan) if they mean no bound.",
    "rows": "Pass the complete rows alone, as np.ma.compress_rows(np.ma.array(rows)).",
}


def check_size(size: int, name: str, limit: int = _core.SIZE_LIMIT) -> None:
    if size > limit:
        raise InputError(
            f"{name} has {size:,} entries, past the limit of {limit:,}. Pass a smaller one, by "
            "merging cells. A network can be a sparse matrix or a list of arcs."
        )


def floats(
    value: Any, name: str, dimensions: tuple[int, ...] = (), limit: int = _core.SIZE_LIMIT
) -> Floats:
    """A read-only C-ordered copy, with one of the given numbers of dimensions."""
    if type(value) is not np.ndarray or value.dtype.kind == "O":
        value = _dense(value, name)
    try:
        array = np.asarray(value)
        check_size(array.size, name, limit)
        if value is None or array.dtype.kind not in "biufO":
            raise TypeError(f"it holds {'None' if value is None else array.dtype}")
        array = array.astype(np.float64, "C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} is not an array of real numbers ({error}). Pass numbers, in rows of equal "
            "length and with none missing."
        ) from None
    except MemoryError:
        raise OutOfMemoryError(f"{name} does not fit in memory. Pass a smaller one.") from None
    if dimensions and array.ndim not in dimensions:
        wanted = " or ".join(f"{count}-dimensional" for count in dimensions)
        raise InputError(f"{name} has shape {array.shape}. Pass a {wanted} array.")
    array.setflags(write=False)
    return array


def _dense(value: Any, name: str) -> Any:
    if isinstance(value, Mapping):
        value = list(value.values())
    if hasattr(value, "tocoo"):
        remedy = _FOR_SPARSE.get(name, f"Pass {name}.toarray(), in which absent entries are 0.")
        raise InputError(f"{name} is sparse, but must be dense. {remedy}")
    refuse_masks(value, name)
    return value


def refuse_masks(value: Any, name: str) -> None:
    """NumPy drops the masks of a list's items, and would use the values under them."""
    # No masked array exists until NumPy has loaded their module.
    if "numpy.ma" in sys.modules and _has_masked_entries(value, _DEEPEST_LIST):
        remedy = _FOR_MASKED.get(name, "Fill in their true values.")
        raise InputError(f"{name} has masked entries. {remedy}")


def _has_masked_entries(value: Any, depth: int) -> bool:
    if isinstance(value, np.ma.MaskedArray):
        return value.dtype.names is None and bool(np.ma.getmaskarray(value).any())
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.ravel().tolist()
    if not depth or not isinstance(value, list | tuple):
        return False
    nests = any(issubclass(kind, list | tuple | np.ndarray) for kind in set(map(type, value)))
    return nests and any(_has_masked_entries(item, depth - 1) for item in value)


def indices(value: Any, name: str) -> Indices:
    array = floats(value, name, (1,))
    valid = (array >= 0) & (array < _LARGEST_INT) & (array == np.floor(array))
    if not valid.all():
        raise InputError(
            f"{name} holds {array[~valid][0]}. Number the nodes 0, 1, 2, ..., or pass their "
            "names as nodes."
        )
    return array.astype(np.int32)


def real(value: Any, name: str) -> float:
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        refuse_masks(value, name)
        value = value.item()
    if not isinstance(value, float | numbers.Real):
        raise InputError(f"{name} is {value!r}. Pass a real number.")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def optional_real(value: Any, name: str) -> float | None:
    return None if value is None else real(value, name)


def boolean(value: Any, name: str) -> bool:
    if not isinstance(value, int | np.bool_):
        raise InputError(f"{name} is {value!r}. Pass True or False.")
    return bool(value)


def positive_integer(value: Any, name: str) -> int:
    if type(value) is int and 1 <= value <= _LARGEST_INT:
        return value
    number = real(value, name)
    if isinstance(value, bool) or not (1 <= number <= _LARGEST_INT and number.is_integer()):
        raise InputError(f"{name} is {value!r}. Pass a whole number from 1 to {_LARGEST_INT:,}.")
    return int(number)


def labels(value: Any, axis: str = "index") -> Any:
    """One axis of a pandas object, the keys of a dictionary, or None."""
    if isinstance(value, Mapping):
        return tuple(value) if axis == "index" else None
    return getattr(value, axis, None) if hasattr(value, "iloc") else None


class Sparse(NamedTuple):
    """A matrix as triplets."""

    rows: int
    columns: int
    row: Indices
    column: Indices
    value: Floats

    def to_core(self) -> _core.Triplets:
        return _core.Triplets(*self)


def sparse(
    matrix: Any, name: str, columns: int, where: Callable[[int], str | None] | None = None
) -> Sparse:
    """From a dense or scipy.sparse matrix, which must have this many columns.

    `where` gives the labels of an entry from its flat index.
    """
    if matrix is None:
        matrix = np.zeros((0, columns))
    if not hasattr(matrix, "tocoo"):
        matrix = floats(matrix, name)
        if matrix.size == 0 and matrix.ndim == 1:
            matrix = matrix.reshape(0, columns)
    if len(matrix.shape) != 2 or matrix.shape[1] != columns:
        raise InputError(
            f"{name} has shape {matrix.shape}, but x has {columns} entries. Pass a matrix of "
            f"shape (rows, {columns})."
        )
    check_size(matrix.shape[0], f"Each column of {name}")
    if isinstance(matrix, np.ndarray):
        row, column = np.nonzero(matrix)
        values = matrix[row, column]
    else:
        check_size(matrix.nnz, name)
        triplets = matrix.tocoo()
        row, column, values = triplets.row, triplets.col, floats(triplets.data, name)
    if not np.isfinite(values).all():
        bad = np.flatnonzero(~np.isfinite(values))[0]
        place = (where and where(row[bad] * columns + column[bad])) or f"{row[bad]}, {column[bad]}"
        raise InputError(
            f"{name} holds {'NaN' if np.isnan(values[bad]) else 'an infinite value'} at "
            f"({place}). Replace it with a finite number, which is 0 if it plays no part there."
        )
    return Sparse(matrix.shape[0], columns, row.astype(np.int32), column.astype(np.int32), values)
