"""A model as its file states it, and the same model as a `LinearProgram`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._extras import needs
from .._labels import Labels


@dataclass(frozen=True, eq=False)
class Model:
    """Optimize cost·x + constant with row_lower ≤ matrix x ≤ row_upper and lower ≤ x ≤ upper."""

    name: str
    variables: tuple[str, ...]
    rows: tuple[str, ...]
    maximize: bool
    cost: NDArray[np.float64]
    constant: float
    #: A scipy.sparse CSR matrix.
    matrix: Any
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]
    #: Each row's right-hand side: for a range, the end that the other moves with.
    rhs: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    #: By row, a constant that the file has on the left. It is already taken off the row's limits.
    left_constants: Mapping[int, float] = field(default_factory=dict)

    def _size_line(self, uncertain: int) -> str:
        size = f"{self.name}: {len(self.variables):,} variables, {len(self.rows):,} constraints"
        return f"{size}, {uncertain:,} of them uncertain." if uncertain else f"{size}."


class Program:
    """A model in the form that the solver takes, with one entry of b for each limiting row.

    A range becomes an equality with a bounded slack, so that both its ends move with its
    right-hand side. The slacks follow the model's variables. The `uncertain` rows are adjacent in
    b, where they can be parts of the data. Rows that are `shares` are all made equalities, so that
    they keep their order and their sign.
    """

    def __init__(
        self, model: Model, uncertain: Sequence[int] = (), *, shares: bool = False
    ) -> None:
        with needs("models"):
            from scipy import sparse

        self._model = model
        has_lower, has_upper = np.isfinite(model.row_lower), np.isfinite(model.row_upper)
        one_sided, two_sided = has_lower ^ has_upper, has_lower & has_upper
        together = np.isin(np.arange(len(model.rows)), uncertain)
        if shares:
            one_sided, two_sided = one_sided & ~together, two_sided | together
        inequalities = np.r_[
            np.flatnonzero(one_sided & ~together), np.flatnonzero(one_sided & together)
        ]
        equalities = np.r_[
            np.array(uncertain) if shares else np.flatnonzero(two_sided & together),
            np.flatnonzero(two_sided & ~together),
        ]
        #: The model's row behind each entry of b, and the sign that it has there.
        self.rows = np.r_[inequalities, equalities]
        self.signs = np.where(has_upper | two_sided, 1.0, -1.0)[self.rows]
        self.b = self.signs * model.rhs[self.rows]

        self.uncertain_rows = tuple(model.rows[row] for row in sorted(uncertain))

        ranges = np.flatnonzero(two_sided & (model.row_lower != model.row_upper))
        slacks = sparse.identity(len(model.rows), format="csc")[:, ranges]
        matrix = sparse.hstack([model.matrix, slacks], format="csr")
        matrix = sparse.diags(self.signs) @ matrix[self.rows]
        lower = np.r_[model.lower, model.rhs[ranges] - model.row_upper[ranges]]
        upper = np.r_[model.upper, model.rhs[ranges] - model.row_lower[ranges]]
        self.labels = Labels(
            [model.rows[row] for row in self.rows.tolist()],
            ([*model.variables, *(f"range of {model.rows[row]}" for row in ranges.tolist())],),
        )
        self.problem = dl.LinearProgram.from_linprog(
            np.r_[-model.cost if model.maximize else model.cost, np.zeros(len(ranges))],
            A_ub=matrix[: len(inequalities)] if len(inequalities) else None,
            A_eq=matrix[len(inequalities) :] if len(equalities) else None,
            bounds=np.column_stack([lower, upper]),
        )

    @contextmanager
    def in_errors(self, *, both_senses: bool = False) -> Iterator[None]:
        """Put a solver's error in the model's own names and sense."""
        try:
            with self.labels.in_errors():
                yield
        except dl.UnboundedError as error:
            goal = "maximum" if self._model.maximize else "minimum"
            names = self.labels.list_variables(error.variables) if error.variables else "variables"
            error.args = (
                f"{self._model.name} has no {'finite range' if both_senses else goal}: the "
                f"objective has no limit as {names} move. Bound them, or add a constraint."
                + ("" if both_senses else " If the sense is wrong, pass --maximize or --minimize."),
            )
            raise

    def objective(self, value: float) -> float:
        """The model's objective, from the cost that the solver minimized."""
        return (-value if self._model.maximize else value) + self._model.constant
