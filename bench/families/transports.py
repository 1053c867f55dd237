"""Transport between two multinomial samples."""

from __future__ import annotations

from functools import partial

import numpy as np
from problems import Floats, grid_cost
from scenarios import Family, Rng, Scenario, distances, fixed_problem, log_uniform

import debiaslp as dl

_WELL_SAMPLED = 15


def _counted(
    cost: Floats, source: Floats, target: Floats, sizes: tuple[int, int], entries: bool = True
) -> Scenario:
    def draw(rng: Rng) -> list[dl.Data]:
        return [
            dl.Counts(rng.multinomial(n, p)) for n, p in zip(sizes, (source, target), strict=True)
        ]

    b = np.concatenate([source, target])
    sampled = min(sizes[0] * source.min(), sizes[1] * target.min()) >= _WELL_SAMPLED
    return fixed_problem(dl.Transport(cost), b, draw, entries=entries, may_be_regular=sampled)


def _random_cost(rng: Rng, sources: int, targets: int) -> Floats:
    return distances(rng.random((sources, 2)), rng.random((targets, 2))) ** 2


def _masses(rng: Rng, size: int) -> Floats:
    return rng.dirichlet(np.full(size, 5.0))


def _nudged(rng: Rng, mass: Floats, n: int, standard_errors: float) -> Floats:
    moved = mass * np.exp(standard_errors * rng.normal(size=len(mass)) / np.sqrt(n * mass))
    return moved / moved.sum()


def two_by_two(most_errors: float, rng: Rng) -> Scenario:
    n, share = log_uniform(rng, 100, 2000), rng.uniform(0.3, 0.5)
    gap = rng.uniform(0, most_errors) * np.sqrt(2 * share * (1 - share) / n)
    cost = np.array([[0, 1], [rng.uniform(0.5, 2), 0]])
    source, target = np.array([share + gap, 1 - share - gap]), np.array([share, 1 - share])
    return _counted(cost, source, target, (n, n))


def equal_marginals(rng: Rng) -> Scenario:
    size, n = rng.integers(4, 9), log_uniform(rng, 300, 3000)
    points, mass = rng.random((size, 2)), _masses(rng, size)
    return _counted(distances(points, points) ** 2, mass, mass, (n, n))


def uniform_marginals(rng: Rng) -> Scenario:
    size = rng.integers(5, 13)
    n, mass = size * log_uniform(rng, 40, 200), np.full(size, 1 / size)
    return _counted(_random_cost(rng, size, size), mass, mass, (n, n))


def generic(rng: Rng) -> Scenario:
    shape = rng.integers(4, 10, 2)
    sizes = (log_uniform(rng, 200, 1000), log_uniform(rng, 200, 5000))
    return _counted(_random_cost(rng, *shape), *(_masses(rng, size) for size in shape), sizes)


def regular(rng: Rng) -> Scenario:
    """The smallest entry is 4 to 8 times √(½ / n), which bounds its standard error."""
    shape = rng.integers(2, 6, 2)
    cost, masses = _random_cost(rng, *shape), [_masses(rng, size) for size in shape]
    x = dl.solve(dl.Transport(cost), masses).x
    n = round(0.5 * (rng.uniform(4, 8) / x[x > 0].min()) ** 2)
    return _counted(cost, *masses, (n, n))


def grid(most_errors: float, rng: Rng) -> Scenario:
    side = rng.integers(3, 7)
    n, mass = side**2 * log_uniform(rng, 20, 100), _masses(rng, side**2)
    target = _nudged(rng, mass, n, rng.uniform(0, most_errors)) if most_errors else mass
    return _counted(grid_cost(side) ** rng.integers(1, 3), mass, target, (n, n), side == 3)


def zero_one(rng: Rng) -> Scenario:
    size = log_uniform(rng, 3, 50)
    n, mass = max(50, size * log_uniform(rng, 3, 50)), _masses(rng, size)
    target = _nudged(rng, mass, n, rng.choice([0, 0, 1, 3]))
    return _counted(1 - np.eye(size), mass, target, (n, n), entries=False)


def ordered_scale(rng: Rng) -> Scenario:
    levels, n = np.arange(rng.integers(4, 8)), log_uniform(rng, 60, 600)
    mass = rng.dirichlet(np.full(len(levels), 4.0))
    tilted = mass * np.exp(rng.uniform(0, 0.4) * levels)
    cost = np.abs(levels[:, None] - levels).astype(float) ** rng.choice([1, 1, 2])
    return _counted(cost, mass, tilted / tilted.sum(), (n, n))


def zipf(rng: Rng) -> Scenario:
    size = rng.integers(10, 17)
    mass = np.arange(1, size + 1) ** -rng.uniform(1, 1.8)
    mass, n = mass / mass.sum(), size * log_uniform(rng, 5, 15)
    return _counted(_random_cost(rng, size, size), mass, rng.permutation(mass), (n, n))


def rare_distant_cell(rng: Rng) -> Scenario:
    """The cell expects from half an observation to twelve."""
    size, n = rng.integers(3, 7), log_uniform(rng, 100, 1000)
    rare = np.exp(rng.uniform(np.log(0.5), np.log(12))) / n
    points = rng.random((size, 2))
    far = np.vstack([points, [rng.uniform(10, 50), 0]])
    source = np.append((1 - rare) * _masses(rng, size), rare)
    return _counted(distances(far, points), source, _masses(rng, size), (n, n))


def point_clouds(rng: Rng) -> Scenario:
    """One law is the other shifted by δ, so that the cost is δᵖ."""
    dimension, power, n = rng.integers(1, 11), rng.integers(1, 3), log_uniform(rng, 25, 80)
    shift, law = rng.choice([0, 0.5, 2]), rng.choice(["standard_normal", "random"])

    def draw(rng: Rng) -> tuple[dl.Problem, list[dl.Data]]:
        one, other = getattr(rng, law)((2, n, dimension))
        other[:, 0] += shift
        return dl.Transport(distances(one, other) ** power), [dl.Counts(np.ones(n))] * 2

    return Scenario(draw, float(shift**power))


def small_share(rng: Rng) -> Scenario:
    """A Gaussian share of 1%, from half a standard error to three above zero."""
    size = rng.integers(3, 6)
    source = np.append(0.99 * _masses(rng, size - 1), 0.01)
    target, error = _masses(rng, size), 0.01 / rng.uniform(0.5, 3)
    covariance = error**2 * (np.eye(size) - 1 / size) / (1 - 1 / size)

    def draw(rng: Rng) -> list[dl.Data]:
        return [
            dl.Gaussian(rng.multivariate_normal(source, covariance), covariance),
            dl.Fixed(target),
        ]

    problem = dl.Transport(_random_cost(rng, size, size))
    return fixed_problem(problem, np.concatenate([source, target]), draw)


FAMILIES = {
    "regular transports": Family(regular),
    "2×2, degenerate": Family(partial(two_by_two, 0)),
    "2×2, up to 5 errors away": Family(partial(two_by_two, 5)),
    "equal marginals": Family(equal_marginals),
    "uniform marginals": Family(uniform_marginals),
    "generic transports": Family(generic),
    "grids, equal marginals": Family(partial(grid, 0)),
    "grids, nearly equal": Family(partial(grid, 3)),
    "0/1 costs": Family(zero_one),
    "ordered scales": Family(ordered_scale),
    "Zipf, empty cells": Family(zipf),
    "a rare, distant cell": Family(rare_distant_cell),
    "point clouds": Family(point_clouds, effort=0.5),
    "a Gaussian share of 1%": Family(small_share),
}
