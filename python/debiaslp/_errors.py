"""The errors and warnings that the package raises."""

from __future__ import annotations

import builtins
import inspect
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any


class Error(Exception):
    """The base of every error that the package raises.

    Attributes
    ----------
    rows : tuple of int
        The entries of b that are at fault, where that is known.
    variables : tuple of int
        The flat indices of the entries of x that are at fault, where that is known.

    Examples
    --------
    >>> try:
    ...     dl.solve(dl.Transport([[1, 2]]), ([1], [2, -1]))
    ... except dl.Error as error:
    ...     print(error.rows)
    (2,)
    """

    def __init__(
        self, message: str, rows: Iterable[int] = (), variables: Iterable[int] = ()
    ) -> None:
        super().__init__(message)
        self.rows = tuple(rows)
        self.variables = tuple(variables)

    # Without it, Dask's way of pickling exceptions fails on OutOfMemoryError.
    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, vars(self)


class InputError(Error, ValueError):
    """An argument is malformed or past a documented limit. It is also a ValueError.

    Examples
    --------
    >>> try:
    ...     dl.Counts([0.3, 0.7])
    ... except ValueError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InfeasibleError(Error):
    """No x within its bounds satisfies the constraints.

    Examples
    --------
    >>> try:
    ...     dl.solve(dl.LinearProgram([1], [[1]]), [-1])
    ... except dl.InfeasibleError as error:
    ...     print(error.rows)
    (0,)
    """


class UnboundedError(Error):
    """The cost can fall, or the profit can rise, without limit.

    Examples
    --------
    >>> try:
    ...     dl.solve(dl.LinearProgram([1, -1], [[1, 0]]), [1])
    ... except dl.UnboundedError as error:
    ...     print(error.variables)
    (1,)
    """


class ConvergenceError(Error):
    """No solution passed its checks, so none is returned.

    Examples
    --------
    >>> issubclass(dl.ConvergenceError, dl.Error)
    True
    """


class AssumptionError(Error):
    """The program breaks an assumption that the requested result needs.

    Examples
    --------
    >>> try:
    ...     dl.limit_law(dl.LinearProgram([1, 1], [[1, 1]]), [1])
    ... except dl.AssumptionError as error:
    ...     print(error.variables)
    (0, 1)
    """


class OutOfMemoryError(Error, MemoryError):
    """The computation needed more memory than the process could get.

    Examples
    --------
    >>> issubclass(dl.OutOfMemoryError, MemoryError)
    True
    """


class TimeoutError(Error, builtins.TimeoutError):
    """The deadline passed. It is also the built-in TimeoutError.

    Attributes
    ----------
    completed : int
        The number of finished replicates.

    Examples
    --------
    >>> try:
    ...     dl.infer(dl.Flow([[0, 1], [1, 0]]), dl.Gaussian([5, -5], [1, 1]), timeout=0)
    ... except dl.TimeoutError as error:
    ...     print(error.completed, error.partial)
    0 None
    """

    completed: int = 0
    # Summarizing a large run takes time that the deadline no longer has, so it waits until asked.
    _finish: Callable[[], Any] | None = None
    _partial: Any = None

    @property
    def partial(self) -> Any:
        """The call's result from the finished replicates, or None if it had no estimate yet.

        With no finished replicate, its intervals hold every possible value.
        """

        if self._finish is not None:
            self._partial, self._finish = self._finish(), None
        return self._partial

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, {"completed": self.completed, "_partial": self.partial}


class AssumptionWarning(UserWarning):
    """The result needs your attention, and the message says what to do.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", dl.AssumptionWarning)
    ...     fit = dl.infer(dl.Transport([[1, 1], [1, 1]]), [dl.Counts([700, 300])] * 2, rng=0)
    >>> str(caught[0].message)[:26]
    'The optimum is not unique.'
    """


def warn(message: str) -> None:
    """An AssumptionWarning at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AssumptionWarning, stacklevel=level)
