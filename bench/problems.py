"""The problems that the benchmarks and studies share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from real_data import DATA
from scipy import sparse

import debiaslp as dl

Floats = NDArray[np.float64]

#: The published optima of the larger Netlib programs. None means infeasible.
HARD_NETLIB = {"pilot": -557.4897293, "fit2p": 68464.29329, "klein3": None}


def grid_cost(side: int) -> Floats:
    """Euclidean distances between the points of a side×side grid on the unit square."""
    axis = np.linspace(0, 1, side)
    points = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    return np.linalg.norm(points[:, None] - points, axis=-1)


def grid_counts(side: int, n: int, seed: int) -> list[Floats]:
    """n draws from each of two flat-Dirichlet marginals."""
    rng = np.random.default_rng(seed)
    return [rng.multinomial(n, rng.dirichlet(np.ones(side**2))).astype(float) for _ in range(2)]


def lattice_arcs(side: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Both directions of every street in a side×side town."""
    node = np.arange(side**2).reshape(side, side)
    one = np.concatenate([node[:-1].ravel(), node[:, :-1].ravel()])
    other = np.concatenate([node[1:].ravel(), node[:, 1:].ravel()])
    return np.concatenate([one, other]), np.concatenate([other, one])


@dataclass(frozen=True)
class Netlib:
    """A model in the form of scipy.optimize.linprog."""

    c: Floats
    a_ub: Any
    a_eq: Any
    b_ub: Floats
    b_eq: Floats
    bounds: Floats
    offset: float

    @property
    def b(self) -> Floats:
        return np.concatenate([self.b_ub, self.b_eq])

    def errors(self, share: float) -> Floats:
        """That share of each inequality's limit, or of every row's if those are all zero."""
        errors = share * np.abs(self.b)
        if self.b_ub.any():
            errors[len(self.b_ub) :] = 0
        return errors

    def problem(self) -> dl.LinearProgram:
        return dl.LinearProgram.from_linprog(self.c, self.a_ub, self.a_eq, self.bounds)


def open_netlib(name: str) -> Any:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    file = f"netlib-hard/{name}.mps.gz" if name in HARD_NETLIB else f"netlib/{name}.mps"
    highs.readModel(str(DATA / file))
    return highs


def read_netlib(name: str) -> Netlib:
    lp = open_netlib(name).getLp()
    columns = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    a = sparse.csc_array(columns, shape=(lp.num_row_, lp.num_col_)).tocsr()
    low, high = np.array(lp.row_lower_), np.array(lp.row_upper_)
    equal = low == high
    below, above = np.isfinite(high) & ~equal, np.isfinite(low) & ~equal
    return Netlib(
        np.array(lp.col_cost_),
        sparse.vstack([a[below], -a[above]]).tocsr(),
        a[equal],
        np.concatenate([high[below], -low[above]]),
        low[equal],
        np.column_stack([lp.col_lower_, lp.col_upper_]),
        lp.offset_,
    )


def netlib_optima() -> dict[str, float]:
    lines = (DATA / "netlib" / "optima.csv").read_text().split()[1:]
    return {name: float(value) for name, value in (line.split(",") for line in lines)}
