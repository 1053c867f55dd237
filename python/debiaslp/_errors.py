"""The errors and warnings that the package raises."""

from __future__ import annotations

import builtins
import inspect
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any


class Error(Exception):
    """Base of every error. `rows` and `variables` index what is at fault in b and flat x."""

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
    """An argument is malformed or past a documented limit."""


class InfeasibleError(Error):
    """No non-negative x satisfies the constraints."""


class UnboundedError(Error):
    """The cost can fall without limit."""


class ConvergenceError(Error):
    """The solver did not reach its tolerances."""


class AssumptionError(Error):
    """The program breaks an assumption that the requested result needs."""


class OutOfMemoryError(Error, MemoryError):
    """The computation needed more memory than the process could get."""


class TimeoutError(Error, builtins.TimeoutError):
    """The deadline passed.

    `completed` counts the finished replicates. `partial` is the fit from those alone (with
    none, its intervals are unbounded), or None if even the estimate was not ready.
    """

    completed: int = 0
    # Summarizing a large run takes time that the deadline no longer has, so it waits until asked.
    _finish: Callable[[], Any] | None = None
    _partial: Any = None

    @property
    def partial(self) -> Any:
        if self._finish is not None:
            self._partial, self._finish = self._finish(), None
        return self._partial

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, {"completed": self.completed, "_partial": self.partial}


class AssumptionWarning(UserWarning):
    """The result needs the user's attention; the message says what to do."""


def warn(message: str) -> None:
    """An AssumptionWarning at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AssumptionWarning, stacklevel=level)
