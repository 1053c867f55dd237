"""The populations of the coverage study: each has a known optimum, and draws data sets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from problems import DATA, Floats, lattice_arcs, read_netlib

import debiaslp as dl

Rng = np.random.Generator


@dataclass(frozen=True)
class Sample:
    data: list[dl.Data]
    # An m-out-of-n replicate of b with m = n^(2/3), and √(m/n).
    subsample: Callable[[Rng], Floats]
    shrink: float


@dataclass(frozen=True)
class Scenario:
    problem: dl.Problem
    b: Floats
    draw: Callable[[Rng], Sample]
    functionals: Any


def _curve(cost: Floats) -> dl.MassWithin:
    return dl.MassWithin(cost, np.quantile(cost, np.linspace(0.05, 0.6, 8)))


def _transport(cost: Floats, source: Floats, target: Floats, sizes: tuple[int, int]) -> Scenario:
    small = [round(n ** (2 / 3)) for n in sizes]

    def draw(rng: Rng) -> Sample:
        counts = [rng.multinomial(n, p) for n, p in zip(sizes, (source, target), strict=True)]

        def subsample(rng: Rng) -> Floats:
            parts = zip(small, counts, strict=True)
            return np.concatenate([rng.multinomial(m, c / c.sum()) / m for m, c in parts])

        return Sample([dl.Counts(c) for c in counts], subsample, min(sizes) ** (-1 / 6))

    b = np.concatenate([source, target])
    return Scenario(dl.Transport(cost), b, draw, _curve(cost))


def _two_by_two(standard_errors: float, rng: Rng) -> Scenario:
    gap = standard_errors * np.sqrt(0.5 / 500)
    source, target = np.array([0.5 + gap, 0.5 - gap]), np.array([0.5, 0.5])
    return _transport(np.array([[0.0, 1], [2, 0]]), source, target, (500, 500))


def _squared_distances(one: Floats, other: Floats) -> Floats:
    return ((one[:, None] - other) ** 2).sum(axis=-1)


def _equal_marginals(rng: Rng) -> Scenario:
    points, mass = rng.random((8, 2)), rng.dirichlet(np.full(8, 5.0))
    return _transport(_squared_distances(points, points), mass, mass, (500, 500))


def _uniform(size: int, sizes: tuple[int, int], rng: Rng) -> Scenario:
    cost = _squared_distances(rng.random((size, 2)), rng.random((size, 2)))
    mass = np.full(size, 1 / size)
    return _transport(cost, mass, mass, sizes)


def _generic(shape: tuple[int, int], sizes: tuple[int, int], rng: Rng) -> Scenario:
    cost = _squared_distances(rng.random((shape[0], 2)), rng.random((shape[1], 2)))
    source, target = (rng.dirichlet(np.full(size, 5.0)) for size in shape)
    return _transport(cost, source, target, sizes)


def _days(problem: dl.Problem, population: Floats, count: int) -> Scenario:
    small = round(count ** (2 / 3))

    def draw(rng: Rng) -> Sample:
        rows = population[rng.integers(len(population), size=count)]
        return Sample(
            [dl.Samples(rows)],
            lambda rng: rows[rng.integers(count, size=small)].mean(axis=0),
            float(np.sqrt(small / count)),
        )

    return Scenario(problem, population.mean(axis=0), draw, _curve(problem.cost))


def _network(rng: Rng) -> Scenario:
    tail, head = lattice_arcs(5)
    cost = rng.uniform(1, 3, len(tail))
    capacity = np.where(rng.random(len(tail)) < 0.5, rng.uniform(1, 4, len(tail)), 30.0)
    days = rng.normal(0, 2, 25) + rng.normal(0, 2, (2000, 25))
    problem = dl.Flow.from_arcs(tail, head, cost, capacity)
    return _days(problem, days - days.mean(axis=1, keepdims=True), 100)


def _netlib(name: str, rng: Rng) -> Scenario:
    """1% errors on the inequality rows, as from 10,000 observations."""
    model = read_netlib(name)
    error = np.concatenate([0.01 * np.abs(model.b_ub), np.zeros(len(model.b_eq))])
    shrink = 10_000 ** (-1 / 6)

    def draw(rng: Rng) -> Sample:
        mean = rng.normal(model.b, error)
        data: list[dl.Data] = [dl.Gaussian(mean, error**2)]
        return Sample(data, lambda rng: rng.normal(mean, error / shrink), shrink)

    problem = model.problem()
    identified = ~dl.infer(problem, dl.Fixed(model.b), method="normal").diagnostics.unidentified
    # Running totals of the entries that have a true value.
    groups = np.arange(len(model.c)) * 8 // len(model.c)
    weights = (groups <= np.arange(8)[:, None]) * identified.astype(float)
    return Scenario(problem, model.b, draw, weights)


def _bikes(pattern: str, area: tuple[float, ...] | None, rng: Rng) -> Scenario:
    trips = dl.apps.read_trips(sorted((DATA / "bikes").glob(pattern)), area=area)
    days = trips.net_flow.astype(float)
    return _days(dl.Flow(trips.distances_km()), days, len(days))


Builders = dict[str, Callable[[Rng], Scenario]]

GENERATED: Builders = {
    "2×2 degenerate": partial(_two_by_two, 0),
    "2×2 nearly degenerate": partial(_two_by_two, 2),
    "8×8 equal marginals": _equal_marginals,
    "8×8 uniform": partial(_uniform, 8, (500, 500)),
    "8×8 non-degenerate": partial(_generic, (8, 8), (500, 500)),
    "25×25 uniform": partial(_uniform, 25, (2000, 2000)),
    "6×10 unequal samples": partial(_generic, (6, 10), (200, 5000)),
    "network with capacities": _network,
}
# The defaults were tuned on these, and on the generated problems of seeds 0 to 3.
TUNING: Builders = {
    "Netlib sc50a": partial(_netlib, "sc50a"),
    "Netlib share2b": partial(_netlib, "share2b"),
    "Netlib israel": partial(_netlib, "israel"),
    "bikes, north Chicago": partial(_bikes, "*divvy*.zip", (41.925, -87.68, 41.955, -87.6)),
}
HELD_OUT: Builders = {
    "Netlib sc105": partial(_netlib, "sc105"),
    "Netlib adlittle": partial(_netlib, "adlittle"),
    "bikes, Jersey City": partial(_bikes, "JC-2016*.csv", None),
}
HELD_OUT_SEED = 4
