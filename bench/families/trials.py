"""Families for questions other than one fit. An instance is a trial, which scores one data set."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scenarios import Rng

Scores: TypeAlias = dict[str, Any]
"""Always "covers". Arrays have one score an entry."""
Trial: TypeAlias = Callable[[Rng, dict[str, Any]], Scores]
"""Draws a data set, and analyses it with the given options."""


class TrialFamily(NamedTuple):
    build: Callable[[Rng], Trial]
    effort: float = 1.0
    """Scales the number of data sets."""


def holds(interval: Any, truth: Any) -> Any:
    """Up to the solver's tolerance."""
    return (np.ravel(interval[0]) - 1e-9 <= truth) & (truth <= np.ravel(interval[1]) + 1e-9)
