"""Random programs, each beside its constraint matrix written out in full."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

import debiaslp as dl

# The paper's closed form, and a degenerate 3×3 whose plug-in duals jump between samples.
COST_2X2 = np.array([[0.0, 1.0], [2.0, 0.0]])
HALVES = np.full(4, 0.5)
COST_3X3 = np.array([[0, 0.1, 0.15], [0, 0.12, 9], [4, 0, 0]])
MARGINALS_3X3 = np.array([0.25, 0.25, 0.5, 0.5, 0.25, 0.25])


@dataclass
class Program:
    """min c·z with a z = rhs and z ≥ 0. z is the usable entries of x, then the slacks."""

    problem: dl.Problem
    b: np.ndarray
    a: np.ndarray
    c: np.ndarray
    rhs: np.ndarray
    usable: np.ndarray

    def standard(self, x, rhs=None):
        """z for a given x. Each of the last rows has a slack of its own."""
        own = np.ravel(x)[self.usable]
        slack = (self.rhs if rhs is None else rhs) - self.a[:, : len(own)] @ own
        return np.concatenate([own, slack[len(slack) - (len(self.c) - len(own)) :]])

    def highs(self):
        return optimize.linprog(self.c, A_eq=self.a, b_eq=self.rhs)


def transport_matrix(p, q):
    return np.vstack([np.kron(np.eye(p), np.ones(q)), np.kron(np.ones(p), np.eye(q))])


def incidence(tail, head, nodes):
    return np.eye(nodes)[:, tail] - np.eye(nodes)[:, head]


def transport(cost, b):
    usable = np.isfinite(cost).ravel()
    a = transport_matrix(*cost.shape)[:, usable]
    return Program(dl.Transport(cost), b, a, cost.ravel()[usable], b, usable)


def flow(cost, b):
    usable = np.isfinite(cost) & ~np.eye(len(cost), dtype=bool)
    a = incidence(*np.nonzero(usable), len(cost))
    return Program(dl.Flow(cost), b, a, cost[usable], b, usable.ravel())


def arcs(tail, head, cost, capacity, b):
    capped = np.flatnonzero(np.isfinite(capacity))
    a = np.block(
        [
            [incidence(tail, head, len(b)), np.zeros((len(b), len(capped)))],
            [np.eye(len(cost))[capped], np.eye(len(capped))],
        ]
    )
    problem = dl.Flow.from_arcs(tail, head, cost, capacity, n_nodes=len(b))
    c = np.concatenate([cost, np.zeros(len(capped))])
    rhs = np.concatenate([b, capacity[capped]])
    return Program(problem, b, a, c, rhs, np.ones(len(cost), dtype=bool))


def linear(c, a, b):
    return Program(dl.LinearProgram(c, a), b, a, c, b, np.ones(len(c), dtype=bool))


def _margins(plan):
    return np.concatenate([plan.sum(axis=1), plan.sum(axis=0)]) / plan.sum()


def _dense_transport(rng, size):
    shape = size + rng.integers(0, 3, 2)
    b = np.concatenate([rng.dirichlet(np.full(side, 2.0)) for side in shape])
    return transport(rng.uniform(-1, 2, shape), b)


def _degenerate_transport(rng, size):
    return transport(rng.random((size, size)), np.full(2 * size, 1 / size))


def _forbidden_transport(rng, size):
    allowed = (rng.random((size, size)) < 0.6) | np.eye(size, dtype=bool)
    cost = np.where(allowed, rng.random((size, size)), np.inf)
    return transport(cost, _margins(allowed * rng.uniform(0.2, 1, (size, size))))


def _dense_flow(rng, size):
    b = rng.normal(size=size) / size
    return flow(rng.uniform(0.1, 1, (size, size)), b - b.mean())


def _network(rng, size, capped_share):
    ring = np.arange(size)
    start = rng.integers(0, size, 2 * size)
    tail = np.concatenate([ring, start])
    head = np.concatenate([ring + 1, start + rng.integers(1, size, 2 * size)]) % size
    inside = rng.uniform(0.1, 1, len(tail)) / size
    capped = rng.random(len(tail)) < capped_share
    capacity = np.where(capped, inside * rng.uniform(1.1, 2, len(tail)), np.inf)
    cost = rng.uniform(0.1, 1, len(tail))
    return arcs(tail, head, cost, capacity, incidence(tail, head, size) @ inside)


def _general(rng, size, dependent_rows):
    a = rng.normal(size=(size, 3 * size))
    a = np.vstack([a, rng.integers(-2, 3, (dependent_rows, size)) @ a])
    c = a.T @ rng.normal(size=len(a)) / size + rng.uniform(0.1, 1, 3 * size)
    return linear(c, a, a @ rng.uniform(0.1, 1, 3 * size) / size)


def _inequalities(rng, size):
    a = rng.uniform(0.1, 1, (size, 2 * size))
    c, b = -rng.uniform(0.1, 1, 2 * size), rng.uniform(0.5, 1, size)
    problem = dl.LinearProgram.from_linprog(c, A_ub=a)
    with_slacks = np.hstack([a, np.eye(size)]), np.concatenate([c, np.zeros(size)])
    return Program(problem, b, *with_slacks, b, np.ones(2 * size, dtype=bool))


# Each has a strictly positive feasible point and, almost surely, a unique optimum.
KINDS = {
    "transport": _dense_transport,
    "degenerate_transport": _degenerate_transport,
    "forbidden_pairs": _forbidden_transport,
    "flow": _dense_flow,
    "arcs": lambda rng, size: _network(rng, size, 0.0),
    "capacities": lambda rng, size: _network(rng, size, 0.5),
    "general": lambda rng, size: _general(rng, size, 0),
    "dependent_rows": lambda rng, size: _general(rng, size, 2),
    "inequalities": _inequalities,
}


def random_program(kind, seed, size=5):
    return KINDS[kind](np.random.default_rng(seed), size)
