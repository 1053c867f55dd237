"""General programs beside HiGHS, on one core. Each row is (work, seconds, peer, its seconds)."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from statistics import geometric_mean
from typing import Any

import numpy as np
from problems import HARD_NETLIB, Netlib, netlib_optima, open_netlib, read_netlib
from scipy import sparse

import debiaslp as dl

Row = tuple[str, float, str, float]

REPLICATES = 199
#: The standard error of each inequality row, as a share of its limit.
ERROR = 0.01


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def highs_loop(model: Netlib, errors: Any) -> None:
    """The estimate and its replicates, each from the last basis."""
    import highspy

    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("solver", "simplex"), ("threads", 1)):
        highs.setOptionValue(option, value)
    a = sparse.vstack([model.a_ub, model.a_eq]).tocsr()
    is_limit = np.arange(len(model.b)) < len(model.b_ub)
    highs.addVars(len(model.c), *model.bounds.T)
    highs.changeColsCost(len(model.c), np.arange(len(model.c)), model.c)
    lower = np.where(is_limit, -np.inf, model.b)
    highs.addRows(len(model.b), lower, model.b, a.nnz, a.indptr[:-1], a.indices, a.data)
    highs.run()
    rows = np.flatnonzero(errors)
    for b in np.random.default_rng(0).normal(model.b[rows], errors[rows], (REPLICATES, len(rows))):
        highs.changeRowsBounds(len(rows), rows, np.where(is_limit[rows], -np.inf, b), b)
        highs.run()
        np.array(highs.getSolution().col_value)


def fit_row(name: str) -> Row:
    model = read_netlib(name)
    errors = model.errors(ERROR)

    def fit() -> None:
        data = dl.Gaussian(model.b, errors**2)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dl.AssumptionWarning)
            dl.infer(model.problem(), data, n_resamples=REPLICATES, rng=0, workers=1)

    repeats = 1 if len(model.b) > 500 else 3
    peer = seconds(lambda: highs_loop(model, errors), repeats)
    work = f"{name}, 1% errors, {REPLICATES} replicates"
    return work, seconds(fit, repeats), "HiGHS's simplex, warm-started", peer


def netlib_fit_rows() -> Iterator[Row]:
    """A default fit of each small program, and then their geometric mean."""
    rows = []
    for name in netlib_optima():
        if not read_netlib(name).b.any():
            continue  # It has no errors, so its replicates would cost us nothing.
        rows.append(fit_row(name))
        yield rows[-1]
    ours, peer = geometric_mean(row[1] for row in rows), geometric_mean(row[3] for row in rows)
    yield f"Netlib, 1% errors, {REPLICATES} replicates, geometric mean", ours, rows[0][2], peer


def plain_row(name: str) -> Row:
    model = read_netlib(name)

    def solve() -> None:
        try:
            dl.solve(model.problem(), model.b, workers=1)
        except dl.InfeasibleError:
            if HARD_NETLIB.get(name, 0) is not None:
                raise

    def interior_point() -> float:
        highs = open_netlib(name)
        for option, value in (("solver", "ipm"), ("run_crossover", "off"), ("threads", 1)):
            highs.setOptionValue(option, value)
        return seconds(highs.run, 1)

    peer = min(interior_point() for _ in range(2))
    return f"{name}, plain solve with set-up", seconds(solve, 2), "HiGHS's interior point", peer


def large_plain_rows() -> Iterator[Row]:
    yield from map(plain_row, ["25fv47", *HARD_NETLIB])


if __name__ == "__main__":
    for rows in (netlib_fit_rows, large_plain_rows):
        for work, ours, peer_name, peer_seconds in rows():
            ratio = ours / peer_seconds
            sys.stdout.write(f"{work}: {ours:.3g} s, {ratio:.2g}× {peer_name}\n")
