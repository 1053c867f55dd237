"""The choice of penalty."""

from __future__ import annotations

from functools import cache
from typing import TypeAlias

from . import _core
from ._arguments import real
from ._errors import InputError
from ._immutable import Immutable


class Inverse(Immutable):
    """The penalty |u|^−alpha. Pass it as `penalty`.

    Parameters
    ----------
    alpha : float
        Any exponent above 0. The name "inverse" stands for `Inverse(1)`.

    Examples
    --------
    >>> problem = dl.LinearProgram([2, 3], [[1, 1]])
    >>> dl.solve(problem, [5], r=0.01, penalty=dl.Inverse(2)).x.round(3)
    array([4.987, 0.013])
    """

    alpha: float

    def __init__(self, alpha: float = 1.0) -> None:
        self._build(alpha=real(alpha, "alpha"))

    def _to_core(self) -> _core.Penalty:
        return _core.inverse_penalty(self.alpha)

    def __repr__(self) -> str:
        return f"Inverse({self.alpha!r})"


PenaltyLike: TypeAlias = str | Inverse

DEFAULT_PENALTY = _core.Options().penalty.name


@cache
def _by_name(name: str) -> _core.Penalty:
    return _core.penalty_by_name(name.encode(errors="replace").decode())


def native_penalty(penalty: object) -> _core.Penalty:
    if isinstance(penalty, Inverse):
        native: _core.Penalty = penalty._native
        return native
    if not isinstance(penalty, str):
        raise InputError(f"penalty is {penalty!r}. Pass a name such as 'exp', or Inverse(alpha).")
    return _by_name(penalty)
