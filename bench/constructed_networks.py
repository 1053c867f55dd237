"""Transports and flows whose optimum is known by construction, with numbers of wild sizes.

    python bench/constructed_networks.py COUNT [FIRST_SEED]

prints how many are solved right, how many raise ConvergenceError, and how many are wrong.
"""

from __future__ import annotations

import sys
from collections import Counter
from dataclasses import dataclass

import numpy as np
from problems import Floats

import debiaslp as dl


@dataclass(frozen=True)
class Constructed:
    problem: dl.Problem
    b: Floats
    x: Floats
    tail: np.ndarray
    head: np.ndarray
    head_sign: float
    capacity: Floats


def _power_of_two(rng: np.random.Generator, decades: float, size: int | None = None) -> Floats:
    """Scaling by these is exact, so the optimum stays known to the last bit."""
    return np.asarray(2.0 ** np.round(np.log2(10) * rng.uniform(-decades, decades, size)))


def construct(seed: int) -> Constructed:
    """Chooses potentials, a flow on the arcs that they make tight, and slack on the others.

    The nodes form blocks, each with its own unit of mass. The arcs between blocks cost big M.
    """
    rng = np.random.default_rng(seed)
    kind = ("transport", "matrix", "arcs")[seed % 3]
    sources, targets = (int(n) for n in rng.integers(2, 9, 2))
    nodes = sources + targets
    if kind == "transport":
        tail, head = np.indices((sources, targets)).reshape(2, -1) + np.array([[0], [sources]])
    elif kind == "matrix":
        tail, head = np.indices((nodes, nodes)).reshape(2, -1)
    else:
        tail, head = rng.integers(nodes, size=(2, 4 * nodes))
    blocks = int(rng.integers(1, 4))
    block = rng.integers(blocks, size=nodes)
    inside = block[tail] == block[head]

    grain = rng.choice([4, 2**20])  # The coarse one makes ties and degenerate flows.
    potential = rng.integers(grain, size=nodes) / grain
    used = inside & (tail != head) & (rng.random(len(tail)) < rng.uniform(0.1, 0.6))
    crossing = ~inside & (rng.random(len(tail)) < 0.1 * (rng.random() < 0.2))
    big_m = 2.0 ** int(rng.integers(10, 44))
    # A block that must send at big M has its potentials raised by that much.
    crossing &= (block[tail] == 0) & (block[head] == 1)
    if crossing.any():
        potential += big_m * (block == 0)
    slack = np.where(inside, rng.integers(grain + 1, size=len(tail)) / grain, 2 * big_m)
    slack[rng.random(len(tail)) < 0.1] += 2.0 ** int(rng.integers(44))
    used |= crossing
    slack[used] = 0

    mass = _power_of_two(rng, rng.choice([0, 3]) if crossing.any() else rng.choice([0, 8]), blocks)
    x = used * rng.integers(1, grain + 1, size=len(tail)) / grain * mass[block[tail]]
    capacity = np.full(len(tail), np.inf)
    if kind == "arcs":
        idle = x + mass[block[tail]] * 2.0 ** rng.integers(50, size=len(tail))
        capacity = np.where(rng.random(len(tail)) < 0.4, idle, capacity)
        full = used & (rng.random(len(tail)) < 0.3)
        capacity[full] = x[full]
        slack[full] = -rng.integers(grain + 1, size=full.sum()) / grain

    price, unit = _power_of_two(rng, 5, 2)
    cost = price * (potential[tail] - potential[head] + slack)
    # From 1e15 up, a cost may stand for a forbidden pair.
    cost /= 2.0 ** max(0, int(np.log2(np.abs(cost).max() + 1)) - 48)
    x, capacity = unit * x, unit * capacity
    sign = 1.0 if kind == "transport" else -1.0
    b = np.bincount(tail, x, nodes) + sign * np.bincount(head, x, nodes)
    problem: dl.Problem
    if kind == "arcs":
        problem = dl.Flow.from_arcs(tail, head, cost, capacity, n_nodes=nodes)
    else:
        problem = (
            dl.Transport(cost.reshape(sources, targets))
            if kind == "transport"
            else dl.Flow(cost.reshape(nodes, nodes))
        )
    return Constructed(problem, b, x, tail, head, sign, capacity)


def verdict(case: Constructed) -> str:
    try:
        x = dl.solve(case.problem, case.b, workers=1).x.ravel()
    except dl.ConvergenceError:
        return "ConvergenceError"
    except dl.Error:
        return "wrong"
    nodes, cost = len(case.b), case.problem.cost.ravel()
    out, into = np.bincount(case.tail, x, nodes), np.bincount(case.head, x, nodes)
    rows_hold = np.abs(out + case.head_sign * into - case.b) <= 1e-9 * (out + into + np.abs(case.b))
    is_optimal = abs(cost @ x - cost @ case.x) <= 1e-9 * (np.abs(cost) @ (case.x + x))
    within_bounds = (x >= 0) & (x <= case.capacity)
    return "right" if rows_hold.all() and within_bounds.all() and is_optimal else "wrong"


def survey(count: int, first: int = 0) -> Counter[str]:
    return Counter(verdict(construct(seed)) for seed in range(first, first + count))


if __name__ == "__main__":
    print(dict(survey(*map(int, sys.argv[1:]))))
