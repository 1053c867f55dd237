"""General linear programs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, Sparse, boolean, floats, labels, refuse_masks, sparse
from ._errors import InputError
from ._labels import Labels, Table, first_labelled, is_default, keys, read
from ._naming import naming_values
from ._placement import Stretch
from ._problem import Problem

_UPPER_NAMES = ("ub", "upper", "high", "hi", "max", "upper_bound", "maximum")


class LinearProgram(Problem):
    """The program min c·x subject to Ax = b and x ≥ 0.

    Parameters
    ----------
    c : array_like, shape (m,)
        The cost of each variable.
    A : array_like or sparse matrix, shape (k, m)
        Its rows may be dependent. A DataFrame's columns are aligned with the labels of `c`, and
        its index labels b.

    Examples
    --------
    >>> problem = dl.LinearProgram([1, 2, 4], [[1, 1, 0], [0, 1, 2]])
    >>> round(dl.solve(problem, [5, 3]).value, 6)
    8.0
    """

    _matrix: Sparse
    _inequalities: int
    _lower: Floats
    _upper: Floats

    def __init__(self, c: ArrayLike, A: Any) -> None:
        self._set_up(c, {"A_ub": None, "A": A}, None, False)

    @classmethod
    def from_linprog(
        cls,
        c: ArrayLike,
        A_ub: Any = None,
        A_eq: Any = None,
        bounds: Any = (0, None),
        *,
        maximize: bool = False,
    ) -> LinearProgram:
        """A program with inequalities and bounds, as in `scipy.optimize.linprog`.

        b is `b_ub` followed by `b_eq`.

        Parameters
        ----------
        c : array_like, shape (m,)
            The cost, or with `maximize` the profit, of each variable.
        A_ub, A_eq : array_like or sparse matrix, optional
            The rows of A_ub x ≤ b_ub and of A_eq x = b_eq.
        bounds : optional
            One (lower, upper) pair for all the variables, a pair for each, or a
            `scipy.optimize.Bounds`. None, NaN and infinity mean no bound. A DataFrame or a
            dictionary is aligned by label.
        maximize : bool
            If true, every value, interval and dual is that of the maximum of c·x.

        Returns
        -------
        LinearProgram

        Examples
        --------
        >>> machines = [[1, 0], [0, 2], [3, 2]]
        >>> workshop = dl.LinearProgram.from_linprog([3, 5], machines, maximize=True)
        >>> round(dl.solve(workshop, [4, 12, 18]).value, 6)
        36.0
        """
        program = cls.__new__(cls)
        program._set_up(c, {"A_ub": A_ub, "A_eq": A_eq}, bounds, boolean(maximize, "maximize"))
        return program

    def _set_up(self, c: Any, given: dict[str, Any], bounds: Any, maximize: bool) -> None:
        costs, limits = read(c, "c", (1,)), _bounds(bounds)
        size = len(costs.values)
        dense = {
            name: read(matrix, name)
            for name, matrix in given.items()
            if matrix is not None and not hasattr(matrix, "tocoo")
        }
        tables = {name: table for name, table in dense.items() if table.values.ndim == 2}
        columns = [table.axes[1] for table in tables.values()]
        variables = first_labelled(*costs.axes, *columns, limits.axes[0])
        if variables is not None and len(variables) != size:
            variables = costs.axes[0]
        costs = costs.aligned(0, variables, "c")
        blocks, row_labels = [], []
        for name, matrix in given.items():
            table = (
                tables[name].aligned(1, variables, f"{name}.columns") if name in tables else None
            )
            blocks.append(_triplets(matrix, table, name, size))
            row_labels.append(None if table is None else table.axes[0])
        lower, upper = _for_each(limits, variables, size).T
        with naming_values(c=costs), self._naming():
            self._build(
                cost=costs.values,
                n_constraints=sum(block.rows for block in blocks),
                maximize=maximize,
                _matrix=_stacked(*blocks),
                _inequalities=blocks[0].rows,
                _lower=np.ascontiguousarray(lower),
                _upper=np.ascontiguousarray(upper),
                _axes=(("variable", variables),),
                _row_labels=tuple(own for own, b in zip(row_labels, blocks, strict=True) if b.rows),
            )

    def _to_core(self) -> _core.Problem:
        matrix, bounds = self._matrix.to_core(), (self._lower, self._upper)
        return _core.linear_program(self.cost, matrix, self._inequalities, *bounds, self.maximize)

    def _stretches(self) -> list[Stretch]:
        sizes = [n for n in (self._inequalities, self.n_constraints - self._inequalities) if n]
        # Format 1 kept the labels of the first matrix alone.
        given = [*self._row_labels, None, None]
        return [
            Stretch(size, own if own is not None and len(own) == size else None, refuses=i == 0)
            for i, (size, own) in enumerate(zip(sizes or [0], given, strict=False))
        ]


def _triplets(matrix: Any, table: Table | None, name: str, columns: int) -> Sparse:
    if table is None:
        return sparse(matrix, name, columns)
    return sparse(table.values, name, columns, table.where)


def _stacked(top: Sparse, bottom: Sparse) -> Sparse:
    return Sparse(
        top.rows + bottom.rows,
        top.columns,
        np.concatenate([top.row, bottom.row + np.int32(top.rows)]),
        np.concatenate([top.column, bottom.column]),
        np.concatenate([top.value, bottom.value]),
    )


def _bounds(bounds: Any) -> Table:
    """Rows of (lower, upper), with NaN for no bound, but of any shape that the user gave."""
    own = labels(bounds)
    if hasattr(bounds, "columns"):
        is_upper = [str(name).lower() in _UPPER_NAMES for name in bounds.columns]
        bounds = bounds.to_numpy(dtype=object, na_value=np.nan)
        bounds = bounds[:, ::-1] if is_upper == [True, False] else bounds
    elif own is not None:
        bounds = list(bounds.values()) if isinstance(bounds, Mapping) else bounds.tolist()
    elif hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        refuse_masks([bounds.lb, bounds.ub], "bounds")
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    refuse_masks(bounds, "bounds")
    try:
        items = np.array(() if bounds is None else bounds, dtype=object)
    except ValueError:
        items = np.array(None)
    # None converts to NaN.
    pairs = floats(items, "bounds", (), 2 * _core.SIZE_LIMIT)
    if pairs.shape in ((0,), (1, 0)):
        pairs = np.array([0, np.inf])
    if pairs.shape in ((2,), (2, 1)):
        return Table(pairs.reshape(1, 2), (None, None))
    return Table(pairs, (own, None))


def _for_each(bounds: Table, variables: Labels, size: int) -> Floats:
    shape, own = bounds.values.shape, bounds.axes[0]
    # One labelled pair is the bounds of one variable, not of all.
    is_common = shape == (1, 2) and not _names_one_of(own, variables)
    if shape != (size, 2) and not is_common:
        raise InputError(
            f"bounds has shape {shape}. Pass one (lower, upper) pair without a label, or shape "
            f"({size}, 2)."
        )
    pairs = bounds.aligned(0, variables, "bounds").values
    return np.broadcast_to(np.where(np.isnan(pairs), [-np.inf, np.inf], pairs), (size, 2))


def _names_one_of(given: Labels, variables: Labels) -> bool:
    return not (is_default(given) or is_default(variables)) and keys(given)[0] in keys(variables)
