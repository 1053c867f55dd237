"""One large analysis in a process of its own, so that its peak memory is its own.

Prints one JSON object. speed.py runs it.
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from problems import DATA, Floats, lattice_arcs

import debiaslp as dl

Case = tuple[Callable[[], dl.Problem], list[dl.Data], dict[str, Any]]


def chicago_days() -> tuple[Floats, Floats]:
    trips = dl.apps.read_trips(sorted((DATA / "bikes").glob("*divvy*.zip")))
    return trips.distances_km(), trips.net_flow.astype(float)


def sted_draws() -> tuple[Floats, list[Floats]]:
    """Distances between the drawn pixels, and 2,000 draws from each image."""
    rng = np.random.default_rng(0)
    points, counts = [], []
    for channel in (594, 640):
        image = dl.apps.read_image(DATA / "sted" / f"22_Pr01_3_{channel}.tif")
        drawn = rng.multinomial(2000, image.ravel() / image.sum()).reshape(image.shape)
        points.append(np.argwhere(drawn))
        counts.append(drawn[drawn > 0].astype(float))
    return 15 * np.linalg.norm(points[0][:, None] - points[1], axis=-1), counts


def chicago(penalty: str) -> Case:
    km, days = chicago_days()
    return lambda: dl.Flow(km), [dl.Samples(days)], {"n_resamples": 100, "penalty": penalty}


def sted() -> Case:
    distance, counts = sted_draws()
    curve = dl.MassWithin(distance, np.arange(0, 615, 15))
    options = {"n_resamples": 100, "functionals": curve, "entrywise": False}
    return lambda: dl.Transport(distance), [dl.Counts(c) for c in counts], options


def transport(side: str, resamples: str, n: str) -> Case:
    rng = np.random.default_rng(0)
    size = int(side)
    cost = ((rng.random((size, 1, 2)) - rng.random((size, 2))) ** 2).sum(axis=-1)
    masses = rng.dirichlet(np.full(size, 5.0), 2)
    data: list[dl.Data] = [dl.Counts(rng.multinomial(int(n), p)) for p in masses]
    return lambda: dl.Transport(cost), data, {"n_resamples": int(resamples)}


def network(side: str) -> Case:
    rng = np.random.default_rng(0)
    tail, head = lattice_arcs(int(side))
    cost, b = rng.uniform(1, 2, len(tail)), rng.normal(size=int(side) ** 2)
    data: list[dl.Data] = [dl.Gaussian(b - b.mean(), np.full(len(b), 0.01))]
    return lambda: dl.Flow.from_arcs(tail, head, cost), data, {"n_resamples": 4}


def megabytes(field: str) -> float:
    """VmRSS or VmHWM of this process; Linux only."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def main(name: str, *arguments: str) -> None:
    warnings.simplefilter("ignore", dl.AssumptionWarning)
    cases: dict[str, Callable[..., Case]] = {
        case.__name__: case for case in (chicago, sted, transport, network)
    }
    build, data, options = cases[name](*arguments)
    before, start = megabytes("VmRSS"), time.perf_counter()
    fit = dl.infer(build(), data, rng=0, workers=2, progress=False, **options)
    result = {
        "seconds": time.perf_counter() - start,
        "peak": megabytes("VmHWM"),
        "added": megabytes("VmHWM") - before,
        "variables": fit.x.size,
        "steps": fit.diagnostics.iterations / fit.n_resamples,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
