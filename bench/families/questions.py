"""Comparisons, bounds, and data from clusters or replicates."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from problems import Floats
from scenarios import Rng, Scenario, distances, fixed_problem, log_uniform

import debiaslp as dl

from .programs import balke_pearl
from .trials import Scores, Trial, TrialFamily, holds


def _transport(rng: Rng) -> tuple[dl.Transport, Floats]:
    """3 to 8 places, with marginals that are equal, close or unrelated."""
    size = int(rng.integers(3, 9))
    places, masses = rng.random((size, 2)), rng.dirichlet(np.full(size, 5.0), 2)
    masses[1] = masses[0] + rng.choice([0, 0.2, 1]) * (masses[1] - masses[0])
    return dl.Transport(distances(places, places) ** 2), masses


def _counted(problem: dl.Problem, masses: Floats, n: int) -> Scenario:
    return fixed_problem(
        problem, masses.ravel(), lambda rng: [dl.Counts(rng.multinomial(n, p)) for p in masses]
    )


def _scores(result: Any, value: float, x: Any, used: Any, weights: Any) -> Scores:
    return {
        "covers": holds(result.value_interval, value)[0],
        "entries": holds(result.confidence_interval, x)[used],
        "band": holds(result.functionals.band, weights @ x).all(),
    }


def comparison(differs: bool, rng: Rng) -> Trial:
    """The groups have unequal sizes, and so unequal biases."""
    problem, masses = _transport(rng)
    moved = masses.copy()
    if differs:
        moved[1] += rng.uniform(0.1, 1) * (rng.dirichlet(np.full(len(moved[1]), 5.0)) - moved[1])
    one, other = (_counted(problem, own, log_uniform(rng, 200, 3000)) for own in (masses, moved))
    known = one.identified & other.identified
    first, second = np.array([one.x, other.x])
    weights, used = one.weights * known, known & (first + second > 1e-9)

    def run(rng: Rng, options: dict[str, Any]) -> Scores:
        data = one.draw(rng)[1], other.draw(rng)[1]
        result = dl.compare(problem, *data, functionals=weights, **options)
        return _scores(result, one.value - other.value, first - second, used, weights)

    return run


def _range_trial(problem: dl.Problem, masses: Floats, n: int) -> Trial:
    exact = dl.bounds(problem, dl.Fixed(masses.ravel()), method="normal", entrywise=False)
    ends = np.array([exact.lower.plug_in.value, exact.upper.plug_in.value])

    def run(rng: Rng, options: dict[str, Any]) -> Scores:
        data = [dl.Counts(rng.multinomial(n, p / p.sum())) for p in masses]
        result = dl.bounds(problem, data, entrywise=False, **options)
        return {"covers": holds(result.confidence_interval, ends).all()}

    return run


def treatment_effect(most_inside: float, rng: Rng) -> Trial:
    """Balke and Pearl's bounds. On the edge, nobody in the control arm is treated."""
    types, a = balke_pearl()
    shares = rng.dirichlet(np.ones(16)) * np.where(types[:, 0], rng.uniform(0, most_inside), 1)
    problem = dl.LinearProgram(types[:, 3] - types[:, 2], a)
    return _range_trial(
        problem, (a @ shares / shares.sum()).reshape(2, 4), log_uniform(rng, 150, 1500)
    )


def joint_law(rng: Rng) -> Trial:
    """The mean of a function of two variables, of which only the marginals are sampled."""
    problem, masses = _transport(rng)
    return _range_trial(problem, masses, log_uniform(rng, 200, 3000))


def _design_trial(observe: Callable[[Floats, Rng], dl.Data], rng: Rng) -> Trial:
    problem, masses = _transport(rng)
    truth = fixed_problem(problem, masses.ravel(), lambda rng: [observe(p, rng) for p in masses])
    x = np.asarray(truth.x)
    used = truth.identified & (x > 1e-9)

    def run(rng: Rng, options: dict[str, Any]) -> Scores:
        fit = dl.infer(*truth.draw(rng), functionals=truth.weights, **options)
        return _scores(fit, truth.value, x, used, truth.weights)

    return run


def clustered(counts: tuple[int, int], wrap: Callable[[Floats], dl.Data], rng: Rng) -> Trial:
    """Each cluster has its own Dirichlet shares, and a lognormal size of about 100 to 1,000."""
    count, size = log_uniform(rng, *counts), log_uniform(rng, 100, 1000)
    concentration, spread = log_uniform(rng, 10, 200), rng.choice([0, 0.5])

    def observe(mass: Floats, rng: Rng) -> dl.Data:
        sizes = np.ceil(size * rng.lognormal(0, spread, count)).astype(int)
        return wrap(rng.multinomial(sizes, rng.dirichlet(concentration * mass, count)))

    return _design_trial(observe, rng)


def _jackknife(totals: Floats) -> dl.Data:
    pooled, count = totals.sum(axis=0), len(totals)
    rest = pooled - totals
    shares = rest / rest.sum(axis=1, keepdims=True)
    return dl.Replicates(pooled / pooled.sum(), shares, scale=(count - 1) / count)


def weighted(rng: Rng) -> Trial:
    """Categories are sampled at unequal rates, and weighted back with lognormal noise."""
    n = log_uniform(rng, 300, 2000)

    def observe(mass: Floats, rng: Rng) -> dl.Data:
        rate = np.linspace(1, 3, len(mass))
        seen = rng.choice(len(mass), n, p=mass * rate / (mass @ rate))
        weights = rng.lognormal(0, 0.5, n) / rate[seen]
        return dl.Clusters.from_observations(seen, weights=weights, labels=range(len(mass)))

    return _design_trial(observe, rng)


def own_draws(rng: Rng) -> Trial:
    """99 bootstrap draws, or as many from the posterior under Jeffreys' prior."""
    n, is_bayesian = log_uniform(rng, 200, 3000), rng.random() < 0.5

    def observe(mass: Floats, rng: Rng) -> dl.Data:
        counts = rng.multinomial(n, mass)
        if is_bayesian:
            return dl.Replicates(counts / n, rng.dirichlet(counts + 0.5, 99))
        return dl.Replicates(counts / n, rng.multinomial(n, counts / n, 99) / n)

    return _design_trial(observe, rng)


FAMILIES = {
    "`compare`, no difference": TrialFamily(partial(comparison, False)),
    "`compare`, a difference": TrialFamily(partial(comparison, True)),
    "`bounds`, Balke–Pearl on the edge": TrialFamily(partial(treatment_effect, 0)),
    "`bounds`, Balke–Pearl inside it": TrialFamily(partial(treatment_effect, 0.5)),
    "`bounds`, two marginals": TrialFamily(joint_law),
    "`Clusters`, 4 to 8": TrialFamily(partial(clustered, (4, 8), dl.Clusters)),
    "`Clusters`, 9 to 30": TrialFamily(partial(clustered, (9, 30), dl.Clusters)),
    "`Clusters`, weighted observations": TrialFamily(weighted),
    "`Replicates`, jackknife of 4 to 30 clusters": TrialFamily(
        partial(clustered, (4, 30), _jackknife)
    ),
    "`Replicates`, own draws": TrialFamily(own_draws),
}
