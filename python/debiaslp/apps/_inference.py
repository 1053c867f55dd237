"""The applications' one call of `infer`, and the record that reproduces it."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from typing import Any

import numpy as np

import debiaslp as dl

from ._files.labels import listing

_DEFAULTS: dict[str, Any] = {
    "penalty": "exp",
    "r": None,
    "cost_scale": None,
    "method": "robust",
    "confidence_level": 0.95,
    "n_resamples": 999,
    "rng": None,
    "infeasible": None,
}
# These change how a run goes, never its numbers.
_RUN_OPTIONS = ("workers", "progress")


class Inference:
    """Options for `infer`, with the seed fixed before any random number is drawn."""

    def __init__(self, options: Mapping[str, Any], **defaults: Any) -> None:
        unknown = options.keys() - {*_DEFAULTS, *_RUN_OPTIONS}
        if unknown:
            raise TypeError(f"unexpected keyword argument {listing(sorted(unknown))}")
        self.options = {**_DEFAULTS, **defaults, **options}
        self.seed = self.options["rng"] = fixed_seed(self.options["rng"])

    def run(self, problem: dl.Problem, data: Any, **more: Any) -> dl.Fit:
        return dl.infer(problem, data, **self.options, **more)

    def settings(self, **own: Any) -> dict[str, Any]:
        """The options as the command line names them, followed by the application's own."""
        penalty = self.options["penalty"]
        return {
            "seed": self.seed,
            "penalty": penalty if isinstance(penalty, str) else f"inverse:{penalty.alpha}",
            "r": self.options["r"],
            "cost_scale": self.options["cost_scale"],
            "method": self.options["method"],
            "level": self.options["confidence_level"],
            "resamples": self.options["n_resamples"],
            "infeasible": self.options["infeasible"],
            **own,
        }


def fixed_seed(rng: object) -> int:
    """A seed that a report can record."""
    # 32 bits are short enough to type, and exact in every JSON reader.
    if rng is None:
        return secrets.randbits(32)
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**32))
    if isinstance(rng, int | np.integer) and 0 <= int(rng) < 2**64:
        return int(rng)
    raise dl.InputError(f"rng must be None, a Generator or an int in [0, 2**64), not {rng!r}.")
