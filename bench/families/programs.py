"""General linear programs, some of them on the edge of feasibility."""

from __future__ import annotations

import itertools
from functools import partial

import numpy as np
from problems import Floats, read_netlib
from scenarios import Family, Rng, Scenario, fixed_problem, log_uniform

import debiaslp as dl


def _gaussian(problem: dl.Problem, b: Floats, error: Floats, may_be_regular: bool) -> Scenario:
    def draw(rng: Rng) -> list[dl.Data]:
        return [dl.Gaussian(rng.normal(b, error), error**2)]

    return fixed_problem(problem, b, draw, may_be_regular=may_be_regular)


def random_program(rng: Rng) -> Scenario:
    """Its smallest basic entry is 1 to 10 standard errors from zero."""
    rows = rng.integers(3, 9)
    a = rng.normal(size=(rows, 3 * rows))
    problem = dl.LinearProgram(rng.uniform(0.5, 2, 3 * rows), a)
    b = a @ rng.random(3 * rows)
    x = dl.solve(problem, b).x
    spread = np.linalg.norm(np.linalg.pinv(a[:, x > 0]), axis=1)
    return _gaussian(
        problem, b, np.full(rows, (x[x > 0] / spread).min() / rng.uniform(1, 10)), True
    )


def balke_pearl() -> tuple[Floats, Floats]:
    """The 16 kinds of subject, and the matrix that counts them in each arm's cells."""
    kinds = np.array(list(itertools.product((0, 1), repeat=4)))  # d₀, d₁, y₀, y₁
    cells = itertools.product((0, 1), repeat=3)
    a = np.array([(kinds[:, z] == d) & (kinds[:, 2 + d] == y) for z, d, y in cells], dtype=float)
    return kinds, a


def instrument(most_inside: float, rng: Rng) -> Scenario:
    """Balke and Pearl's lower or upper bound on an effect. On the edge, as in their trials, nobody
    is treated without being assigned to it, and one more kind of subject is rare or absent."""
    kinds, a = balke_pearl()
    x = rng.dirichlet(np.full(16, 2.0)) * (kinds[:, 0] == 0)
    x[(kinds[:, 1] == 1) & (kinds[:, 2] == 1)] *= rng.choice([0, 0.1])
    inside = rng.uniform(0, most_inside)
    b = a @ ((1 - inside) * x / x.sum() + inside / 16)
    n = log_uniform(rng, 150, 1500)

    def draw(rng: Rng) -> list[dl.Data]:
        return [dl.Counts(rng.multinomial(n, arm / arm.sum())) for arm in np.split(b, 2)]

    effect = rng.choice([-1.0, 1.0]) * (kinds[:, 3] - kinds[:, 2])
    return fixed_problem(dl.LinearProgram(effect, a), b, draw, entries=False)


def tight_rows(rng: Rng) -> Scenario:
    """Of 44 limits, 40 are exactly zero in truth, so that nearly all data are infeasible."""
    a = np.eye(44) + (rng.random((44, 44)) < 0.02) * rng.uniform(0, 0.3, (44, 44))
    x = np.append(np.zeros(40), rng.uniform(1, 2, 4))
    cost = rng.uniform(0.5, 1.5, 44) * np.where(rng.random(44) < rng.choice([0, 0.5, 1]), -1, 1)
    return _gaussian(dl.LinearProgram(cost, a), a @ x, rng.uniform(0.02, 0.1, 44), False)


def netlib(rng: Rng) -> Scenario:
    """Errors of 0.3% to 3% on the inequality rows."""
    model = read_netlib(rng.choice(["afiro", "sc50a", "sc105", "adlittle", "share2b"]))
    share = log_uniform(rng, 30, 300) / 1e4
    error = np.concatenate([share * np.abs(model.b_ub), np.zeros(len(model.b_eq))])
    return _gaussian(model.problem(), model.b, error, False)


FAMILIES = {
    "random programs": Family(random_program),
    "Netlib": Family(netlib, effort=0.25, needs_data=True),
    "Balke–Pearl, on the edge": Family(partial(instrument, 0)),
    "Balke–Pearl, near it": Family(partial(instrument, 0.15)),
    "40 tight rows": Family(tight_rows, effort=0.5),
}
