"""The evidence that a result's solutions are optimal."""

from __future__ import annotations

from dataclasses import dataclass

from ._pickling import Versioned


@dataclass(frozen=True)
class Certificate(Versioned):
    """How well the solutions behind a result meet their optimality conditions.

    Each solution is checked in your own rows and variables. One that fails is never returned.

    Attributes
    ----------
    primal_residual : float
        The largest error of a row or a bound, relative to its own terms.
    dual_residual : float
        The largest error of a reduced cost, relative to its own terms.
    duality_gap : float
        The largest gap of a plain solution, relative to the costs that it pays.
    fallbacks : int
        Solves that the first method gave up, and another finished.
    retries : int
        Solutions that failed the check, and were refined or solved again.

    Examples
    --------
    >>> solution = dl.solve(dl.Transport([[0, 1], [2, 0]]), ([0.7, 0.3], [0.5, 0.5]))
    >>> solution.certificate.primal_residual < 1e-9
    True
    """

    primal_residual: float
    dual_residual: float
    duality_gap: float
    fallbacks: int
    retries: int
