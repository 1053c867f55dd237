"""Pairs of populations whose Wasserstein distance is known."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from problems import Floats
from scenarios import Rng, distances, log_uniform
from scipy import stats

import debiaslp as dl

from .trials import Scores, Trial, TrialFamily

_LIGHT_TAILS: list[Callable[[Rng, tuple[int, ...]], Floats]] = [
    lambda rng, shape: rng.normal(size=shape),
    lambda rng, shape: rng.uniform(0, np.sqrt(12), shape),
    lambda rng, shape: rng.gamma(4, 0.5, shape),
    lambda rng, shape: rng.normal(0, 0.6, shape) + rng.choice([-0.8, 0.8], shape),
]
"""Each has a variance of 1."""


def _trial(draw: Callable[[Rng], tuple[Any, Any]], truth: float, **settings: Any) -> Trial:
    def run(rng: Rng, options: dict[str, Any]) -> Scores:
        result = dl.wasserstein(*draw(rng), **settings, **options)
        low, high = result.confidence_interval
        scores: Scores = {
            "covers": low <= truth <= high,
            "rejects": result.pvalue <= 0.05,
            "warns": bool(result.findings),
        }
        return scores | ({"lower end": low / truth} if truth else {})

    return run


def _sizes(rng: Rng, dimension: int) -> list[int]:
    most = 500 if dimension == 1 else 120
    return [log_uniform(rng, 40, most) for _ in range(2)]


def _shift(rng: Rng, dimension: int, least: float, most: float) -> Floats:
    direction = rng.normal(size=dimension)
    return rng.uniform(least, most) * direction / np.linalg.norm(direction)


def shifted(dimensions: tuple[int, int], shifts: tuple[float, float], rng: Rng) -> Trial:
    """Every Wₚ between a law and its shift is the length of the shift."""
    dimension = int(rng.integers(dimensions[0], dimensions[1] + 1))
    law, (n, m) = _LIGHT_TAILS[rng.integers(len(_LIGHT_TAILS))], _sizes(rng, dimension)
    shift = _shift(rng, dimension, *shifts)
    return _trial(
        lambda rng: (law(rng, (n, dimension)), law(rng, (m, dimension)) + shift),
        float(np.linalg.norm(shift)),
        p=rng.choice([1, 2]),
    )


def paired(shifts: tuple[float, float], rng: Rng) -> Trial:
    dimension = int(rng.choice([1, 1, 2, 5]))
    shape, own = (_sizes(rng, dimension)[0], dimension), rng.uniform(0.1, 1)
    shift = _shift(rng, dimension, *shifts)

    def draw(rng: Rng) -> tuple[Floats, Floats]:
        x, y = rng.normal(size=shape) + own * rng.normal(size=(2, *shape))
        return x, y + shift

    return _trial(draw, float(np.linalg.norm(shift)), p=rng.choice([1, 2]), paired=True)


def categories(are_equal: bool, rng: Rng) -> Trial:
    """Ratings passed as numbers, or places passed as labels with their distances."""
    size, p = int(rng.integers(3, 16)), rng.choice([1, 2])
    is_rating = rng.random() < 0.5
    places = np.arange(size, dtype=float)[:, None] if is_rating else rng.random((size, 2))
    cost, laws = distances(places, places), rng.dirichlet(np.full(size, 2.0), 2)
    laws[1] = laws[0] if are_equal else laws[1]
    truth = 0.0 if are_equal else dl.solve(dl.Transport(cost**p), laws.ravel()).value ** (1 / p)
    n, m = _sizes(rng, 1)
    return _trial(
        lambda rng: (rng.choice(size, n, p=laws[0]), rng.choice(size, m, p=laws[1])),
        truth,
        p=p,
        cost=None if is_rating else cost,
    )


def rescaled(rng: Rng) -> Trial:
    """Normal laws whose deviations differ by d are d √(2/π) apart in W₁, and d in W₂."""
    gap, p, (n, m) = rng.uniform(0.2, 2), rng.choice([1, 2]), _sizes(rng, 1)
    truth = gap * (np.sqrt(2 / np.pi) if p == 1 else 1)
    return _trial(lambda rng: (rng.normal(size=n), rng.normal(0, 1 + gap, m)), truth, p=p)


def lognormal(p: int, _rng: Rng) -> Trial:
    """100 values a side, with σ = 1 and 1.5. The optimal plan pairs exp(Z) with exp(1.5 Z)."""
    cost = stats.norm.expect(lambda z: abs(np.exp(1.5 * z) - np.exp(z)) ** p, lb=-12, ub=15)
    return _trial(lambda rng: tuple(rng.lognormal(0, [[1], [1.5]], (2, 100))), cost ** (1 / p), p=p)


_SHIFTS = {"equal laws": (0, 0), "shifts of 0.1 to 1": (0.1, 1), "shifts of 1 to 3": (1, 3)}
_DIMENSIONS = {"1 dimension": (1, 1), "2 to 4 dimensions": (2, 4), "5 to 10 dimensions": (5, 10)}

FAMILIES = {
    f"{where}, {how}": TrialFamily(
        partial(shifted, dimensions, shifts), 3 if dimensions[1] == 1 else 0.5
    )
    for where, dimensions in _DIMENSIONS.items()
    for how, shifts in _SHIFTS.items()
} | {
    "1 dimension, unequal spreads": TrialFamily(rescaled, 3),
    "pairs, equal laws": TrialFamily(partial(paired, (0, 0))),
    "pairs, shifts of 0.1 to 2": TrialFamily(partial(paired, (0.1, 2))),
    "ratings and labels, equal laws": TrialFamily(partial(categories, True), 2),
    "ratings and labels, unequal laws": TrialFamily(partial(categories, False), 2),
    "lognormal, W₁": TrialFamily(partial(lognormal, 1)),
    "lognormal, W₂": TrialFamily(partial(lognormal, 2)),
}
