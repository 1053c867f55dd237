"""The estimator's limit at a known right-hand side."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Floats
from ._control import Control
from ._data import covariance
from ._labels import permuted
from ._penalty import DEFAULT_PENALTY, PenaltyLike, native_penalty
from ._problems import Problem, check_problem


class LimitLaw:
    """The terms of x(r, b′) ≈ x* + r d* + M*(b′ − b), by which √n (x̂ − x*) → M* G.

    `x_star`, `d_star` and the mask `zero_set` have the shape of the cost.
    """

    def __init__(
        self,
        problem: Problem,
        b: Any,
        penalty: PenaltyLike = DEFAULT_PENALTY,
        timeout: float | None = None,
    ) -> None:
        check_problem(problem)
        self._problem, self._b, self._penalty = problem, problem._rhs(b), penalty
        limits = Control(None, timeout).limits()
        with problem._naming():
            self._native = _core.LimitLaw(problem._native, self._b, native_penalty(penalty), limits)
        self.x_star: Floats = self._native.x_star().reshape(problem.shape)
        self.d_star: Floats = self._native.d_star().reshape(problem.shape)
        zeros = self._native.zero_set().view(np.bool_)
        self.zero_set: NDArray[np.bool_] = zeros.reshape(problem.shape)

    def __reduce__(self) -> tuple[Any, ...]:
        return LimitLaw, (self._problem, self._b, self._penalty)

    @cached_property
    def m_star(self) -> Floats:
        """M* as an m×k matrix, with entries in C order. Formed at first use."""
        return self._native.m_star().reshape(self.x_star.size, len(self._b))

    def apply(self, db: Any) -> Floats:
        """M* db, in the shape of the cost. db is first projected onto the range of A."""
        return self._native.apply(self._problem._rhs(db, "db")).reshape(self.x_star.shape)

    def covariance(self, cov: ArrayLike) -> Floats:
        """M* cov M*ᵀ, m×m. `cov` is a k×k matrix or k variances."""
        size = self.x_star.size
        return self._native.covariance(self._in_order(cov)).reshape(size, size)

    def variance(self, cov: ArrayLike) -> Floats:
        """The diagonal of `covariance(cov)`, in the shape of the cost, for any size of problem."""
        return self._native.variance(self._in_order(cov)).reshape(self.x_star.shape)

    def _in_order(self, cov: ArrayLike) -> Floats:
        values, axes = covariance(cov, len(self._b))
        return (
            values
            if axes[0] is None
            else permuted(values, self._problem._row_order(axes[0], "cov"))
        )


def limit_law(
    problem: Problem,
    b: Any,
    penalty: PenaltyLike = DEFAULT_PENALTY,
    *,
    timeout: float | None = None,
) -> LimitLaw:
    """The limit law at b. Raises AssumptionError if the optimum is not unique."""
    return LimitLaw(problem, b, penalty, timeout)
