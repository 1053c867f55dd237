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
    """The terms of x(r, b′) ≈ x* + r d* + M*(b′ − b). `limit_law` makes it.

    If √n (b̂ − b) tends to G, then √n (x̂ − x*) tends to M* G.

    Attributes
    ----------
    x_star : ndarray
        The optimum, in the shape of the cost.
    d_star : ndarray
        The direction of the penalty's bias.
    zero_set : ndarray of bool
        Marks the entries of x* that are at a bound.

    Examples
    --------
    >>> law = dl.limit_law(dl.LinearProgram([2, 3], [[1, 1]]), [5], "log")
    >>> law.zero_set
    array([False,  True])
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
        """M* db, without forming M*.

        Parameters
        ----------
        db : array_like
            A change of b. It is first projected onto the range of A.

        Returns
        -------
        ndarray
            The change of x, in the shape of the cost.

        Examples
        --------
        >>> law = dl.limit_law(dl.LinearProgram([2, 3], [[1, 1]]), [5], "log")
        >>> law.apply([0.5]).round(6) + 0
        array([0.5, 0. ])
        """
        return self._native.apply(self._problem._rhs(db, "db")).reshape(self.x_star.shape)

    def covariance(self, cov: ArrayLike) -> Floats:
        """The covariance M* cov M*ᵀ of x.

        Parameters
        ----------
        cov : array_like
            The k×k covariance of b, or its k variances.

        Returns
        -------
        ndarray
            An m×m matrix, with the entries of x in C order.

        Examples
        --------
        >>> law = dl.limit_law(dl.LinearProgram([2, 3], [[1, 1]]), [5], "log")
        >>> law.covariance([4]).round(6) + 0
        array([[4., 0.],
               [0., 0.]])
        """
        size = self.x_star.size
        return self._native.covariance(self._in_order(cov)).reshape(size, size)

    def variance(self, cov: ArrayLike) -> Floats:
        """The diagonal of `covariance(cov)`, without the memory of the matrix.

        Parameters
        ----------
        cov : array_like
            The k×k covariance of b, or its k variances.

        Returns
        -------
        ndarray
            The variances, in the shape of the cost.

        Examples
        --------
        >>> law = dl.limit_law(dl.LinearProgram([2, 3], [[1, 1]]), [5], "log")
        >>> law.variance([4]).round(6)
        array([4., 0.])
        """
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
    """The estimator's limit law at a known b.

    Parameters
    ----------
    problem : Problem
        A Transport, a Flow or a LinearProgram.
    b : array_like, Series or dict
        The true right-hand side.
    penalty : str or Inverse
        As in `solve`.
    timeout : float, optional
        Seconds until `TimeoutError`.

    Returns
    -------
    LimitLaw

    Raises
    ------
    AssumptionError
        If the optimum is not unique.

    Examples
    --------
    >>> law = dl.limit_law(dl.LinearProgram([2, 3], [[1, 1]]), [5], "log")
    >>> law.x_star.round(6), law.d_star.round(6)
    (array([5., 0.]), array([-1.,  1.]))
    """
    return LimitLaw(problem, b, penalty, timeout)
