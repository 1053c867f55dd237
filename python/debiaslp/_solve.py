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
    """The result of `solve`.

    Attributes
    ----------
    x : ndarray
        The solution, in the shape of the cost.
    value : float
        c·x, without the penalty.
    dual : ndarray
        λ, the change in the optimum for one more unit of each entry of b. In a penalized minimum,
        c − Aᵀλ = cost_scale · p′(−x/r).
    iterations : int
        Newton steps or simplex pivots.
    certificate : Certificate or None
        The checks that it passed. None in a result that version 0.1 stored.

    Examples
    --------
    >>> solution = dl.solve(dl.LinearProgram([2, 3], [[1, 1]]), [5])
    >>> round(solution.value, 6), solution.dual.round(6)
    (10.0, array([2.]))
    """

    x: Floats
    value: float
    dual: Floats
    iterations: int
    certificate: Certificate | None = None


@dataclass(frozen=True, eq=False)
class Debiased(Versioned):
    """The result of `debias`.

    Attributes
    ----------
    x : ndarray
        2 x(r/2) − x(r). It meets the constraints, and may lie outside the bounds.
    value : float
        c·x.
    bias_direction : ndarray
        (2/r) (x(r) − x(r/2)), which estimates d*.
    certificate : Certificate or None
        The checks that both solutions passed. None in a result that version 0.1 stored.

    Examples
    --------
    >>> result = dl.debias(dl.LinearProgram([2, 3], [[1, 1]]), [5], r=1e-3, penalty="log")
    >>> result.bias_direction.round(2)
    array([-1.,  1.])
    """

    x: Floats
    value: float
    bias_direction: Floats
    certificate: Certificate | None = None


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
    """Solve the program at a known b.

    With r > 0 it minimizes c·x / cost_scale + r Σ p(−x/r), where p is the penalty.

    Parameters
    ----------
    problem : Problem
        A Transport, a Flow or a LinearProgram.
    b : array_like, Series or dict
        The right-hand side. Labels are aligned. For a transport it may be `(source, target)`.
    r : float
        The penalty's strength. The default, 0, solves the plain program.
    penalty : str or Inverse
        "exp", "log", "smooth_quadratic", "inverse" or `Inverse(alpha)`.
    cost_scale : float
        A divisor for the cost.
    workers : int, optional
        The most threads to use. By default, every free core.
    timeout : float, optional
        Seconds until `TimeoutError`.

    Returns
    -------
    Solution

    Examples
    --------
    >>> round(dl.solve(dl.Transport([[0, 1], [2, 0]]), ([0.7, 0.3], [0.4, 0.6])).value, 6)
    0.3
    """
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
    """Solve at the strengths r and r/2, and extrapolate the penalty's bias away.

    Parameters
    ----------
    problem : Problem
        A Transport, a Flow or a LinearProgram.
    b : array_like, Series or dict
        The right-hand side. Labels are aligned. For a transport it may be `(source, target)`.
    r : float
        The penalty's strength, above 0.
    penalty : str or Inverse
        "exp", "log", "smooth_quadratic", "inverse" or `Inverse(alpha)`.
    cost_scale : float
        A divisor for the cost.
    workers : int, optional
        The most threads to use. By default, every free core.
    timeout : float, optional
        Seconds until `TimeoutError`.

    Returns
    -------
    Debiased

    Examples
    --------
    >>> problem, b = dl.Transport([[0, 1], [2, 0]]), ([0.7, 0.3], [0.4, 0.6])
    >>> round(dl.solve(problem, b, 0.01, "log").value, 2)
    0.31
    >>> round(dl.debias(problem, b, 0.01, "log").value, 2)
    0.3
    """
    limits = Control(workers, timeout).limits()
    program = _program(problem, b, r, penalty, cost_scale)
    with problem._naming():
        fields = _core.debias(*program, limits)
    for name in ("x", "bias_direction"):
        fields[name] = fields[name].reshape(problem.shape)
    fields["certificate"] = Certificate(**fields["certificate"])
    return Debiased(**fields)
