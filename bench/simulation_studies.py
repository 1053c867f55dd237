"""The paper's five simulations, each as the errors of its estimators over seeded trials."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import ot
from problems import Floats, grid_cost
from scipy import stats

import debiaslp as dl

SYMMETRIC = np.array([[0.0, 1.0], [1.0, 0.0]])
SKEWED = np.array([[0.0, 1.0], [2.0, 0.0]])
HALVES = np.full((2, 2), 0.5)

PLUG_IN = "plug-in"
SMALL_STRENGTHS = (0.1, 0.3, 1.0, 3.0)
GRID_STRENGTHS = (0.1, 1.0, 3.0, 10.0)
# λ = (ln n)^−power, on either side of 1 / ln n.
ENTROPIC_POWERS = {"entropic, large λ": 0.5, "entropic, small λ": 1.5}


class Setting(NamedTuple):
    estimator: str
    n: int
    r0: float | None = None


class Errors(NamedTuple):
    """One value a trial, scaled by √n (by n if squared)."""

    squared_plan: Floats
    first_entry: Floats
    cost: Floats


@dataclass
class Study:
    """A transport problem, its truth by POT, and the errors under each setting."""

    cost: Floats
    marginals: Floats
    trials: int
    cost_deviation: float = 0.0
    """The standard deviation of the debiased cost's limit; 0 for a symmetric problem."""
    errors: dict[Setting, Errors] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.plan, log = ot.emd(*self.marginals, self.cost, log=True)
        self.value = float(log["cost"])
        self.duals = np.array([log["u"], log["v"]])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dl.AssumptionWarning)
            exact = dl.infer(dl.Transport(self.cost), dl.Fixed(self.marginals.ravel()))
        self.identified = ~exact.diagnostics.unidentified

    def _plans(self, n: int, estimate: Callable[[Floats], Floats]) -> Iterator[Floats]:
        # Seeded by n alone, so that all estimators see the same data sets.
        rng = np.random.default_rng(n)
        for _ in range(self.trials):
            yield estimate(rng.multinomial(n, self.marginals) / n)

    def add(self, setting: Setting, estimate: Callable[[Floats], Floats]) -> None:
        scaled = ((plan - self.plan) * setting.n**0.5 for plan in self._plans(setting.n, estimate))
        rows = [(np.sum(e[self.identified] ** 2), e[0, 0], np.vdot(self.cost, e)) for e in scaled]
        self.errors[setting] = Errors(*np.transpose(rows))

    def add_plug_in(self, n: int) -> None:
        problem = dl.Transport(self.cost)
        self.add(Setting(PLUG_IN, n), lambda b: dl.solve(problem, b, workers=1).x)

    def add_debiased(self, penalty: str, n: int, r0: float, rate: float) -> None:
        problem, r = dl.Transport(self.cost), r0 * rate
        self.add(Setting(penalty, n, r0), lambda b: dl.debias(problem, b, r, penalty, workers=1).x)

    def add_entropic(self, name: str, n: int, strength: float) -> None:
        # Sinkhorn's iteration has this same solution, but needs about √n / λ steps here.
        solve = ot.smooth.smooth_ot_semi_dual
        self.add(Setting(name, n), lambda b: solve(*b, self.cost, strength, "kl", stopThr=1e-14))

    @property
    def sizes(self) -> list[int]:
        return sorted({setting.n for setting in self.errors})

    def standardized_cost(self, setting: Setting) -> Floats:
        return self.errors[setting].cost / self.cost_deviation

    def distance_from_normal(self, setting: Setting) -> float:
        return float(stats.kstest(self.standardized_cost(setting), "norm").statistic)

    def scaled_mse(self, setting: Setting) -> float:
        return float(self.errors[setting].squared_plan.mean())


def plug_in(trials: int) -> Study:
    study = Study(SYMMETRIC, HALVES, trials)
    study.add_plug_in(10**6)
    study.add_debiased("exp", 10**6, 1.0, 10**-2)
    return study


def two_by_two(trials: int) -> Study:
    study = Study(SKEWED, HALVES, trials, cost_deviation=8**-0.5)
    for n in (10**power for power in range(2, 7)):
        study.add_plug_in(n)
        for penalty in ("log", "exp"):
            for r0 in SMALL_STRENGTHS:
                study.add_debiased(penalty, n, r0, n ** (-1 / 3))
    return study


def _flat_dirichlet_marginals() -> Floats:
    return np.random.default_rng(0).dirichlet(np.ones(100), 2)


def grid(trials: int) -> Study:
    study = Study(grid_cost(10), _flat_dirichlet_marginals(), trials)
    # The plan is not unique, but the dual is, and it gives the cost's limit.
    centred = study.duals - np.sum(study.marginals * study.duals, axis=1, keepdims=True)
    study.cost_deviation = float(np.sum(study.marginals * centred**2) ** 0.5)
    for n in (200, 5000):
        study.add_plug_in(n)
        for r0 in GRID_STRENGTHS:
            study.add_debiased("exp", n, r0, 1e-4 * n ** (-1 / 3))
    return study


def equal_marginals(trials: int) -> Study:
    study = Study(grid_cost(10), _flat_dirichlet_marginals()[[0, 0]], trials)
    # The paper stops at 10⁹, which for these marginals is short of the limit.
    for n in (5000, 10**5, 10**7, 10**9, 10**11, 10**13):
        study.add_plug_in(n)
        study.add_debiased("exp", n, 1.0, 1e-4 * n**-0.25)
    return study


def entropic(trials: int) -> Study:
    study = Study(SYMMETRIC, HALVES, trials)
    for n in (10**2, 10**4, 10**6):
        study.add_plug_in(n)
        study.add_debiased("exp", n, 1.0, n ** (-1 / 3))
        for name, power in ENTROPIC_POWERS.items():
            study.add_entropic(name, n, np.log(n) ** -power)
    return study
