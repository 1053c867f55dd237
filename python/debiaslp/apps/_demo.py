"""A whole analysis of a small generated example. It needs NumPy alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

import debiaslp as dl

from ._inference import Inference
from ._tables.transport import TransportReport, fit_transport

# Kilometres east and north, and the true share of supply or demand. North and West supply
# exactly what Airport and Old Town need, so the true plan is degenerate.
_DEPOTS = {
    "North": (2, 9, 0.30),
    "West": (0, 5, 0.20),
    "Harbour": (9, 1, 0.35),
    "Mill": (9, 6, 0.15),
}
_SHOPS = {
    "Airport": (3, 10, 0.20),
    "Old Town": (2, 5, 0.30),
    "Market": (7, 2, 0.25),
    "Campus": (8, 7, 0.25),
}
_SAMPLE_SIZE = 1000


@dataclass(frozen=True, eq=False, kw_only=True)
class _DemoReport(TransportReport):
    true_value: float

    def _results(self) -> dict[str, Any]:
        return super()._results() | {"true_value": self.true_value}

    def _summary_lines(self) -> list[str]:
        return [
            "A generated example: which depot should supply which shop, at the fewest kilometres?",
            "Supply and demand are known only from samples, so the best plan is uncertain too.",
            f"The true cost, which the analysis does not see, is {self.true_value:.6g}.",
            "",
            *super()._summary_lines(),
        ]


def demo(**options: Any) -> TransportReport:
    """Draw supply and demand for four depots and four shops, and infer the plan between them.

    `rng` (0 unless given) seeds the samples as well as the resampling.
    """
    inference = Inference(options, rng=0)
    depots, shops = np.array(list(_DEPOTS.values())), np.array(list(_SHOPS.values()))
    km = np.linalg.norm(depots[:, None, :2] - shops[None, :, :2], axis=2)
    shares = (depots[:, 2], shops[:, 2])
    generator = np.random.default_rng(inference.seed)
    sides = [(dl.Counts(generator.multinomial(_SAMPLE_SIZE, p)), _SAMPLE_SIZE) for p in shares]
    report = fit_transport(
        km, list(_DEPOTS), list(_SHOPS), sides, inference, inference.settings(), notes=()
    )
    return _DemoReport(**vars(report), true_value=dl.solve(dl.Transport(km), shares, r=0).value)
