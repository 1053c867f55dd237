"""Solutions for a known right-hand side."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import Floats, real
from ._certificate import Certificate
from ._control import Control
from ._penalty import DEFAULT_PENALTY, PenaltyLike, native_penalty
from ._pickling import Versioned
from ._problems import Problem, check_problem

_DEFAULTS = _core.SolveOptions()


@dataclass(frozen=True, eq=False)
class Solution(Versioned):
    x: Floats
    value: float
    """c·x, without the penalty."""
    dual: Floats
    """λ, with c − Aᵀλ = cost_scale · p′(−x/r)."""
    iterations: int
    certificate: Certificate | None = None
    """None in a result that version 0.1 stored."""


@dataclass(frozen=True, eq=False)
class Debiased(Versioned):
    x: Floats
    """2 x(r/2) − x(r). It meets the constraints, and may have negative entries."""
    value: float
    bias_direction: Floats
    """(2/r) (x(r) − x(r/2)), which estimates d*."""
    certificate: Certificate | None = None
    """None in a result that version 0.1 stored."""


def _program(
    problem: Problem, b: Any, r: float, penalty: PenaltyLike, cost_scale: float
) -> tuple[_core.Problem, Floats, _core.SolveOptions]:
    check_problem(problem)
    options = _core.SolveOptions()
    options.r = real(r, "r")
    options.cost_scale = real(cost_scale, "cost_scale")
    options.penalty = native_penalty(penalty)
    return problem._native, problem._rhs(b), options


def solve(
    problem: Problem,
    b: Any,
    r: float = _DEFAULTS.r,
    penalty: PenaltyLike = DEFAULT_PENALTY,
    *,
    cost_scale: float = _DEFAULTS.cost_scale,
    workers: int | None = None,
    timeout: float | None = None,
) -> Solution:
    """Minimize c·x / cost_scale + r Σ p(−x/r) subject to Ax = b; r = 0 is the plain program."""
    limits = Control(workers, timeout).limits()
    program = _program(problem, b, r, penalty, cost_scale)
    with problem._naming():
        fields = _core.solve(*program, limits)
    fields["x"] = fields["x"].reshape(problem.shape)
    fields["certificate"] = Certificate(**fields["certificate"])
    return Solution(**fields)


def debias(
    problem: Problem,
    b: Any,
    r: float,
    penalty: PenaltyLike = DEFAULT_PENALTY,
    *,
    cost_scale: float = _DEFAULTS.cost_scale,
    workers: int | None = None,
    timeout: float | None = None,
) -> Debiased:
    """Solve at the strengths r and r/2, and extrapolate the penalty's bias away."""
    limits = Control(workers, timeout).limits()
    program = _program(problem, b, r, penalty, cost_scale)
    with problem._naming():
        fields = _core.debias(*program, limits)
    for name in ("x", "bias_direction"):
        fields[name] = fields[name].reshape(problem.shape)
    fields["certificate"] = Certificate(**fields["certificate"])
    return Debiased(**fields)
