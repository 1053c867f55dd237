"""Flows whose net supplies are the mean of daily rows."""

from __future__ import annotations

from functools import cache, partial

import numpy as np
from problems import DATA, Floats, lattice_arcs
from scenarios import Family, Rng, Scenario, distances, fixed_problem, log_uniform

import debiaslp as dl


def _balanced(rows: Floats) -> Floats:
    return rows - rows.mean(axis=-1, keepdims=True)


def _days(problem: dl.Problem, population: Floats, count: int) -> Scenario:
    def draw(rng: Rng) -> list[dl.Data]:
        return [dl.Samples(population[rng.integers(len(population), size=count)])]

    return fixed_problem(problem, population.mean(axis=0), draw)


def _stations(rng: Rng) -> tuple[dl.Flow, Floats]:
    """A few stations, and their mean net flows: none at all in a third of the instances."""
    points = rng.random((rng.integers(5, 10), 2))
    mean = _balanced(rng.normal(size=len(points))) * rng.choice([0, 0.3, 1])
    return dl.Flow(distances(points, points)), mean


def capacities(rng: Rng) -> Scenario:
    side = rng.integers(3, 6)
    tail, head = lattice_arcs(side)
    capacity = np.where(rng.random(len(tail)) < 0.5, rng.uniform(1, 4, len(tail)), 30.0)
    problem = dl.Flow.from_arcs(tail, head, rng.uniform(1, 3, len(tail)), capacity)
    while True:
        days = _balanced(rng.normal(0, 2, side**2) + rng.normal(0, 2, (2000, side**2)))
        try:
            return _days(problem, days, log_uniform(rng, 40, 200))
        except dl.InfeasibleError:
            continue


def few_days(rng: Rng) -> Scenario:
    problem, mean = _stations(rng)
    return _days(problem, mean + _balanced(rng.normal(size=(4000, len(mean)))), rng.integers(4, 13))


def autocorrelated_days(rng: Rng) -> Scenario:
    """84 days of a stationary first-order autoregression, in blocks of 5 to 7."""
    problem, mean = _stations(rng)
    block, lags = int(rng.integers(5, 8)), np.arange(84)
    root = np.linalg.cholesky(rng.uniform(0.2, 0.6) ** np.abs(lags[:, None] - lags))

    def draw(rng: Rng) -> list[dl.Data]:
        rows = mean + _balanced(root @ rng.normal(size=(84, len(mean))))
        return [dl.Samples(rows, block_length=block)]

    return fixed_problem(problem, mean, draw)


@cache
def _bike_days(pattern: str, area: tuple[float, ...] | None) -> Scenario:
    trips = dl.apps.read_trips(sorted((DATA / "bikes").glob(pattern)), area=area)
    days = trips.net_flow.astype(float)
    return _days(dl.Flow(trips.distances_km()), days, len(days))


def bikes(pattern: str, area: tuple[float, ...] | None, rng: Rng) -> Scenario:
    return _bike_days(pattern, area)


_NORTH_CHICAGO = (41.925, -87.68, 41.955, -87.6)

FAMILIES = {
    "networks with capacities": Family(capacities, effort=0.6),
    "4 to 12 days": Family(few_days),
    "autocorrelated days": Family(autocorrelated_days),
    "bikes, north Chicago": Family(partial(bikes, "*divvy*.zip", _NORTH_CHICAGO), 0.6, 1, True),
    "bikes, Jersey City": Family(partial(bikes, "JC-2016*.csv", None), 0.6, 1, True),
}
