"""Speed and memory against other solvers. Prints the table of docs/performance.md."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import geometric_mean
from typing import Any, NamedTuple

import general_speed
import network_speed
import numpy as np
import ot
import peers
import wasserstein_speed
from peers import best_of
from problems import DATA, Floats, grid_cost, grid_counts, netlib_optima, read_netlib

import debiaslp as dl

N = 5000
R = 1 / (1e4 * N ** (1 / 3))
SEEDS = range(3)
REPLICATES = 199
GRID_REPLICATES = 499


class Row(NamedTuple):
    work: str
    seconds: float
    peer: str
    peer_seconds: float
    megabytes: float | None = None

    def __str__(self) -> str:
        memory = "" if self.megabytes is None else f"{self.megabytes:.0f} MB"
        times = f"{self.seconds:.3g} s | {self.peer} | {self.peer_seconds:.3g} s"
        return f"| {self.work} | {times} | {self.seconds / self.peer_seconds:.2g} | {memory} |"


def fit_row(work: str, peer: str, *arguments: object) -> Row:
    command = [sys.executable, network_speed.__file__, *map(str, arguments)]
    run = json.loads(subprocess.check_output(command))
    return Row(work, run["seconds"], peer, run["peer"], run["peak"])


def transport_rows() -> Iterator[Row]:
    for output, name in (("entries", ""), ("cost", ", cost alone")):
        for size in (100, 300, 1000):
            work = f"transport {size}×{size}{name}"
            yield fit_row(work, "`ot.emd` loop", "transport", size, REPLICATES, output)


def real_rows() -> Iterator[Row]:
    peer = "`ot.emd` loop"
    yield fit_row("Chicago", peer, "chicago", 0, REPLICATES, "entries")
    yield fit_row("Chicago, log penalty", peer, "chicago", 0, REPLICATES, "entries", "log")
    yield fit_row("Chicago, cost alone", peer, "chicago", 0, REPLICATES, "cost")
    yield fit_row("STED with a band, 100 replicates", peer, "sted", 2000, 100, "cost")


def street_rows() -> Iterator[Row]:
    for side in (51, 159):
        work = f"streets, {4 * side * (side - 1):,} arcs, 99 replicates"
        yield fit_row(work, "one OR-tools solve", "streets", side, 99, "entries")


def netlib_rows() -> Iterator[Row]:
    *programs, mean = (Row(*row) for row in general_speed.netlib_fit_rows())
    yield mean
    yield max(programs, key=lambda row: row.seconds / row.peer_seconds)
    times = []
    for name in netlib_optima():
        model = read_netlib(name)
        ours = best_of(3, lambda model=model: dl.solve(model.problem(), model.b, workers=1))
        times.append([ours, peers.highs_seconds(name)])
    own, highs = map(geometric_mean, np.array(times).T)
    yield Row(
        "Netlib, plain solve with set-up, geometric mean", own, "HiGHS's interior point", highs
    )
    yield from (Row(*row) for row in general_speed.large_plain_rows())


def distance_rows() -> Iterator[Row]:
    yield from (Row(*row) for row in wasserstein_speed.rows())


def grid_fit(problem: dl.Problem, counts: list[Floats], **options: Any) -> float:
    """The wall time of a whole fit."""
    data = [dl.Counts(c) for c in counts]
    fit = partial(dl.infer, problem, data, n_resamples=GRID_REPLICATES, rng=0, **options)
    return best_of(1, fit, time.perf_counter)


def conic_rows() -> Iterator[Row]:
    cost = grid_cost(10)
    problem = dl.Transport(cost)
    for penalty in ("log", "exp"):
        times = []
        for seed in SEEDS:
            counts = grid_counts(10, N, seed)
            a, b = (c / N for c in counts)
            solve = partial(dl.solve, problem, (a, b), R, penalty, workers=1)
            conic = min(
                peers.conic_seconds(solver, cost, a, b, R, penalty, solve().x)
                for solver in ("CLARABEL", "ECOS")
            )
            fit = grid_fit(problem, counts, r=R, penalty=penalty, method="basic", workers=1)
            times.append([best_of(10, solve), fit / GRID_REPLICATES, conic])
        cold, replicate, conic = map(geometric_mean, np.array(times).T)
        yield Row(f"grid, one {penalty} solve", cold, "Clarabel or ECOS", conic)
        yield Row(f"grid, one `basic` {penalty} replicate", replicate, "two such solves", 2 * conic)


def thread_rows() -> Iterator[Row]:
    cost = grid_cost(10)
    problem = dl.Transport(cost)
    times = []
    for seed in SEEDS:
        counts = grid_counts(10, N, seed)
        ours = [grid_fit(problem, counts, workers=workers) for workers in (1, 2)]
        times.append([*ours, GRID_REPLICATES * peers.emd_seconds(cost, *counts, 20)])
    one, two, emd = map(geometric_mean, np.array(times).T)
    yield Row(f"grid, {GRID_REPLICATES} replicates", one, "`ot.emd` loop", emd)
    yield Row("the same on two workers", two, "one worker", one)

    # What this machine gives two threads that share nothing.
    alone = partial(grid_fit, problem, counts, workers=1)
    with ThreadPoolExecutor(2) as pool:
        together = max(task.result() for task in [pool.submit(alone) for _ in "ab"])
    yield Row("two separate fits at once", together, "one after the other", 2 * alone())


def normal_rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    cases = []
    for _ in range(10):
        cost = ((rng.random((10, 1, 2)) - rng.random((10, 2))) ** 2).sum(axis=-1)
        problem, masses = dl.Transport(cost), rng.dirichlet(np.full(10, 5.0), 2)
        cases += [(problem, *rng.multinomial(N, masses)) for _ in range(50)]

    def fit_all() -> None:
        for problem, a, b in cases:
            dl.infer(problem, [dl.Counts(a), dl.Counts(b)], method="normal", workers=1)

    def solve_all() -> None:
        for problem, a, b in cases:
            ot.emd(a / N, b / N, problem.cost)

    work = f"{len(cases)} whole `normal` fits, 10×10"
    yield Row(work, best_of(10, fit_all), "one `ot.emd` each", best_of(10, solve_all))


def main() -> None:
    every = (transport_rows, real_rows, street_rows, netlib_rows, distance_rows)
    parts = {
        part.__name__.removesuffix("_rows"): part
        for part in (*every, conic_rows, thread_rows, normal_rows)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    warnings.simplefilter("ignore")
    print(dl.build_info(), "\n\n| work | debiaslp | peer | its time | ratio | peak memory |")
    print("|---|---|---|---|---|---|")
    for name in chosen:
        if name in ("netlib", "real") and not DATA.is_dir():
            print(f"| {name} is skipped: it needs the real data in {DATA} | | | | | |")
            continue
        for row in parts[name]():
            print(row, flush=True)


if __name__ == "__main__":
    main()
