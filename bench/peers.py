"""The other solvers, each with its best formulation. Only their own solver time counts."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from ot.lp.emd_wrap import emd_c
from problems import Floats, open_netlib


def best_of(
    repeats: int, run: Callable[[], object], clock: Callable[[], float] = time.process_time
) -> float:
    """The least of several times, in seconds."""
    times = []
    for _ in range(repeats):
        start = clock()
        run()
        times.append(clock() - start)
    return min(times)


def _formulations(
    cost: Floats, a: Floats, b: Floats, r: float, penalty: str, unit: float
) -> list[Any]:
    """The primal and the dual, with mass measured in `unit`."""
    import cvxpy as cp

    u = cp.Variable(cost.shape)
    term = -cp.log(u) - np.log(unit / r) if penalty == "log" else cp.exp(-u * (unit / r))
    marginals = [u.sum(axis=1) == a / unit, u.sum(axis=0)[:-1] == b[:-1] / unit]
    primal = cp.Minimize(cp.sum(cp.multiply(cost, u) + r / unit * term))
    f, g = cp.Variable((len(a), 1)), cp.Variable((1, len(b)))
    s = cost - f - g
    conjugate = cp.log(s) + 1 if penalty == "log" else cp.entr(s) + s
    dual = cp.Maximize((cp.sum(a @ f) + cp.sum(g @ b) + r * cp.sum(conjugate)) / unit)
    return [cp.Problem(primal, marginals), cp.Problem(dual, [g[0, -1] == 0])]


def conic_seconds(
    solver: str, cost: Floats, a: Floats, b: Floats, r: float, penalty: str, x: Floats
) -> float:
    """The fastest formulation that reaches the objective of our solution x to 1e-6; inf if none."""
    import cvxpy as cp

    rows, columns = a > 0, b > 0
    cost, u = cost[rows][:, columns], x[rows][:, columns] / r
    objective = r * (cost * u + (-np.log(u) if penalty == "log" else np.exp(-u))).sum()
    fastest = np.inf
    for unit in (r, 1e-3):
        for program in _formulations(cost, a[rows], b[columns], r, penalty, unit):
            try:
                program.solve(solver=solver)
            except cp.SolverError:
                continue
            if abs(unit * program.value - objective) <= 1e-6 * abs(objective):
                fastest = min(fastest, program.solver_stats.solve_time)
    return fastest


def emd_seconds(cost: Floats, a: Floats, b: Floats, repeats: int = 1) -> float:
    """The network simplex behind ot.emd, on the non-empty cells, without its Python checks."""
    rows, columns = a > 0, b > 0
    kept = np.ascontiguousarray(cost[rows][:, columns])
    source, target = a[rows] / a.sum(), b[columns] / b.sum()
    return best_of(repeats, lambda: emd_c(source, target, kept, 10**8, 1))


def highs_seconds(name: str) -> float:
    """HiGHS's interior point on one thread, with presolve and without crossover."""
    times = []
    for _ in range(3):
        highs = open_netlib(name)
        for option, value in (("solver", "ipm"), ("run_crossover", "off"), ("threads", 1)):
            highs.setOptionValue(option, value)
        times.append(best_of(1, highs.run))
    return min(times)
