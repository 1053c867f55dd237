"""What the coverage study runs on: populations with a known optimum, in families."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from problems import Floats

import debiaslp as dl

Rng = np.random.Generator


@dataclass(frozen=True)
class Scenario:
    """One instance. Without `x`, only the cost is measured."""

    draw: Callable[[Rng], tuple[dl.Problem, list[dl.Data]]]
    value: float
    x: Floats | None = None
    identified: Any = None
    weights: Floats | None = None
    may_be_regular: bool = False
    """True if the cells are well sampled, and there are no slacks and no upper bounds."""


@dataclass(frozen=True)
class Family:
    build: Callable[[Rng], Scenario]
    effort: float = 1.0
    """Scales the number of data sets, for families whose fits are slow."""
    instances: int | None = None
    """Set only where there is a fixed number of real populations."""
    needs_data: bool = False


def fixed_problem(
    problem: dl.Problem,
    b: Floats,
    draw: Callable[[Rng], list[dl.Data]],
    *,
    entries: bool = True,
    may_be_regular: bool = False,
) -> Scenario:
    """Its functionals are the identified mass within five quantiles of the cost."""
    truth = dl.infer(problem, dl.Fixed(b), method="normal", workers=1)
    if not entries:
        return Scenario(lambda rng: (problem, draw(rng)), truth.value)
    identified = ~truth.diagnostics.unidentified.ravel()
    cost = np.ravel(problem.cost)
    within = cost <= np.quantile(cost, np.linspace(0.1, 0.7, 5))[:, None]
    weights = (within & identified).astype(float)
    return Scenario(
        lambda rng: (problem, draw(rng)),
        truth.value,
        truth.x.ravel(),
        identified,
        weights,
        may_be_regular,
    )


def log_uniform(rng: Rng, low: float, high: float) -> int:
    return round(float(np.exp(rng.uniform(np.log(low), np.log(high)))))


def distances(one: Floats, other: Floats) -> Floats:
    return np.sqrt(((one[:, None] - other) ** 2).sum(axis=-1))
