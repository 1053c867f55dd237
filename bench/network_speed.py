"""Whole fits of transports and flows, beside a loop over a plain solver, on one core.

    python bench/network_speed.py WORK SIZE REPLICATES entries|cost [PENALTY]

runs one in a process of its own, so that its peak memory is its own, and prints one JSON object.
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from problems import DATA, Floats, lattice_arcs

import debiaslp as dl

MOST_TURNS = 15
ENOUGH_SECONDS = 60


@dataclass(frozen=True)
class Work:
    build: Callable[[], dl.Problem]
    data: list[dl.Data]
    #: The peer's processor seconds, given the number of replicates.
    peer: Callable[[int], float]
    options: dict[str, Any] = field(default_factory=dict)


def emd_loop(cost: Floats, marginals: Iterator[list[Floats]]) -> float:
    from peers import emd_seconds

    return sum(emd_seconds(cost, *pair) for pair in marginals)


def counts_work(cost: Floats, counts: list[Floats], **options: Any) -> Work:
    def peer(replicates: int) -> float:
        rng = np.random.default_rng(0)
        draws = (
            [rng.multinomial(int(c.sum()), c / c.sum()) for c in counts] for _ in range(replicates)
        )
        return emd_loop(cost, draws)

    return Work(lambda: dl.Transport(cost), [dl.Counts(c) for c in counts], peer, options)


def transport(size: int) -> Work:
    """Squared distances between random points of the unit square, with about 100 draws a cell."""
    rng = np.random.default_rng(0)
    cost = ((rng.random((size, 1, 2)) - rng.random((size, 2))) ** 2).sum(axis=-1)
    masses = rng.dirichlet(np.full(size, 5.0), 2)
    return counts_work(cost, [rng.multinomial(100 * size, p).astype(float) for p in masses])


def chicago(_size: int) -> Work:
    trips = dl.apps.read_trips(sorted((DATA / "bikes").glob("*divvy*.zip")))
    km, days = trips.distances_km(), trips.net_flow.astype(float)

    def peer(replicates: int) -> float:
        picks = np.random.default_rng(0).integers(len(days), size=(replicates, len(days)))
        flows = (days[pick].mean(axis=0) for pick in picks)
        return emd_loop(km, ([np.maximum(f, 0), np.maximum(-f, 0)] for f in flows))

    return Work(lambda: dl.Flow(km), [dl.Samples(days)], peer)


def sted(draws: int) -> Work:
    """The distances between the drawn pixels of two images, and a band over 41 thresholds."""
    rng = np.random.default_rng(0)
    points, counts = [], []
    for channel in (594, 640):
        image = dl.apps.read_image(DATA / "sted" / f"22_Pr01_3_{channel}.tif")
        drawn = rng.multinomial(draws, image.ravel() / image.sum()).reshape(image.shape)
        points.append(np.argwhere(drawn))
        counts.append(drawn[drawn > 0].astype(float))
    distance = 15 * np.linalg.norm(points[0][:, None] - points[1], axis=-1)
    curve = dl.MassWithin(distance, np.arange(0, 615, 15))
    return counts_work(distance, counts, functionals=curve)


def streets(side: int) -> Work:
    rng = np.random.default_rng(0)
    tail, head = lattice_arcs(side)
    cost, b = rng.uniform(1, 2, len(tail)), rng.normal(size=side**2)
    b -= b.mean()

    def one_solve(_replicates: int) -> float:
        # Imported here: it and highspy cannot share a process.
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

        supply = np.round(1e6 * b).astype(np.int64)
        supply[0] -= supply.sum()
        solver = SimpleMinCostFlow()
        capacity = np.full(len(tail), np.abs(supply).sum())
        solver.add_arcs_with_capacity_and_unit_cost(
            tail, head, capacity, np.round(1e6 * cost).astype(np.int64)
        )
        solver.set_nodes_supplies(np.arange(len(b)), supply)
        start = time.process_time()
        if solver.solve() != solver.OPTIMAL:
            raise RuntimeError("OR-tools found no optimum.")
        return time.process_time() - start

    data: list[dl.Data] = [dl.Gaussian(b, np.full(len(b), 0.01))]
    return Work(lambda: dl.Flow.from_arcs(tail, head, cost), data, one_solve)


WORKS = {work.__name__: work for work in (transport, chicago, sted, streets)}


def megabytes(name: str) -> float:
    """VmRSS or VmHWM of this process; Linux only."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name)) / 1024


def main(name: str, size: str, replicates: str, output: str, penalty: str = "exp") -> None:
    warnings.simplefilter("ignore", dl.AssumptionWarning)
    work = WORKS[name](int(size))
    options = {"n_resamples": int(replicates), "entrywise": output == "entries", **work.options}
    own: list[float] = []
    peer: list[float] = []
    peaks = []
    # In turns, so that a change in the machine's speed meets both alike. Noise only adds time.
    while len(own) < MOST_TURNS and sum(own) + sum(peer) < ENOUGH_SECONDS:
        start = time.process_time()
        dl.infer(work.build(), work.data, penalty=penalty, rng=0, workers=1, **options)
        own.append(time.process_time() - start)
        peaks.append(megabytes("VmHWM"))
        peer.append(work.peer(int(replicates)))
    print(json.dumps({"seconds": min(own), "peak": peaks[0], "peer": min(peer)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
