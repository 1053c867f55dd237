"""Solutions for a known right-hand side."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import Floats, real
from ._control import Control
from ._penalty import PenaltyLike, native_penalty
from ._problems import Problem, check_problem


@dataclass(frozen=True, eq=False)
class Solution:
    x: Floats
    value: float
    """c·x, without the penalty."""
    dual: Floats
    """λ, with c − Aᵀλ = cost_scale · p′(−x/r)."""
    iterations: int


@dataclass(frozen=True, eq=False)
class Debiased:
    x: Floats
    """2 x(r/2) − x(r). It meets the constraints, and may have negative entries."""
    value: float
    bias_direction: Floats
    """(2/r) (x(r) − x(r/2)), which estimates d*."""


def _program(
    problem: Problem, b: Any, r: float, penalty: PenaltyLike, scale: float
) -> tuple[_core.Problem, Floats, float, _core.Penalty, float]:
    check_problem(problem)
    strength, divisor = real(r, "r"), real(scale, "cost_scale")
    return problem._native, problem._rhs(b), strength, native_penalty(penalty), divisor


def solve(
    problem: Problem,
    b: Any,
    r: float = 0.0,
    penalty: PenaltyLike = "exp",
    *,
    cost_scale: float = 1.0,
    workers: int | None = None,
    timeout: float | None = None,
) -> Solution:
    """Minimize c·x / cost_scale + r Σ p(−x/r) subject to Ax = b; r = 0 is the plain program."""
    limits = Control(workers, timeout).limits()
    x, value, dual, iterations = _core.solve(*_program(problem, b, r, penalty, cost_scale), limits)
    return Solution(x.reshape(problem.shape), value, dual, iterations)


def debias(
    problem: Problem,
    b: Any,
    r: float,
    penalty: PenaltyLike = "exp",
    *,
    cost_scale: float = 1.0,
    workers: int | None = None,
    timeout: float | None = None,
) -> Debiased:
    """Solve at the strengths r and r/2, and extrapolate the penalty's bias away."""
    limits = Control(workers, timeout).limits()
    x, value, direction = _core.debias(*_program(problem, b, r, penalty, cost_scale), limits)
    return Debiased(x.reshape(problem.shape), value, direction.reshape(problem.shape))
