"""`TimeoutError` as type checkers see it. The results import the errors, so it cannot name them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _errors
from ._bounds import Bounds
from ._comparison import Comparison
from ._fit import Fit
from ._wasserstein import Distance

if TYPE_CHECKING:

    class TimeoutError(_errors.TimeoutError):
        """The deadline passed. It is also the built-in TimeoutError."""

        @property
        def partial(self) -> Fit | Comparison | Bounds | Distance | None:
            """The call's result from the finished replicates, or None without an estimate."""

else:
    TimeoutError = _errors.TimeoutError
