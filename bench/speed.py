"""Speed and memory against other solvers. Prints the tables of docs/performance.md."""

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
from pathlib import Path
from typing import Any

import numpy as np
import peers
import real_cases
from peers import best_of
from problems import DATA, Floats, grid_cost, grid_counts, netlib_optima, read_netlib

import debiaslp as dl

N = 5000
R = 1 / (1e4 * N ** (1 / 3))
SEEDS = range(3)

Row = tuple[str, ...]


def geometric_mean(values: Any) -> float:
    return float(np.exp(np.mean(np.log(values))))


def replicate_seconds(problem: dl.Problem, counts: list[Floats], **options: Any) -> float:
    """A whole fit, its estimate and intervals included, over its 499 replicates."""
    data = [dl.Counts(c) for c in counts]
    fit = partial(dl.infer, problem, data, n_resamples=499, rng=0, progress=False, **options)
    return best_of(2, fit) / 499


def conic_rows() -> Iterator[Row]:
    cost = grid_cost(10)
    problem = dl.Transport(cost)
    for penalty in ("log", "exp"):
        times = []
        for seed in SEEDS:
            counts = grid_counts(10, N, seed)
            a, b = (c / N for c in counts)
            solve = partial(dl.solve, problem, (a, b), R, penalty, workers=1)
            conic = [
                peers.conic_seconds(solver, cost, a, b, R, penalty, solve().x)
                for solver in ("CLARABEL", "ECOS")
            ]
            options = {"r": R, "penalty": penalty, "method": "basic", "workers": 1}
            times.append(
                [best_of(10, solve), replicate_seconds(problem, counts, **options), *conic]
            )
        solve_time, replicate, clarabel, ecos = np.array(times).T
        peer = np.minimum(clarabel, ecos)
        both = f"Clarabel {1e3 * np.median(clarabel):.0f} ms, ECOS {1e3 * np.median(ecos):.0f} ms"
        for work, ours, count in (
            ("cold solve", solve_time, 1),
            ("`basic` replicate", replicate, 2),
        ):
            yield (
                f"grid, {work}, {penalty}",
                f"{1e3 * geometric_mean(ours):.2f} ms",
                both if count == 1 else "two of the faster",
                f"{geometric_mean(count * peer / ours):.0f}× faster",
            )


def default_rows() -> Iterator[Row]:
    cost = grid_cost(10)
    problem = dl.Transport(cost)
    times = []
    for seed in SEEDS:
        counts = grid_counts(10, N, seed)
        ours = [replicate_seconds(problem, counts, workers=workers) for workers in (1, 2)]
        times.append([*ours, peers.emd_seconds(cost, counts[0], counts[1], 20)])
    one, two, emd = (geometric_mean(column) for column in np.array(times).T)
    work = "grid, default replicate"
    yield work, f"{1e3 * one:.2f} ms", f"`ot.emd` {1e3 * emd:.2f} ms", f"{one / emd:.1f}× its time"
    yield "the same, two workers", f"{1e3 * two:.2f} ms", "one worker", f"{one / two:.2f}× faster"

    # What this machine gives two threads that share nothing.
    data = [dl.Counts(c) for c in counts]
    alone = partial(dl.infer, problem, data, n_resamples=99, workers=1, progress=False)
    with ThreadPoolExecutor(2) as pool:
        together = best_of(
            3, lambda: [task.result() for task in [pool.submit(alone) for _ in "ab"]]
        )
    yield (
        "two separate fits at once",
        "",
        "one after the other",
        f"{2 * best_of(3, alone) / together:.2f}× faster",
    )


def normal_rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    cases = []
    for _ in range(10):
        problem = dl.Transport(((rng.random((10, 1, 2)) - rng.random((10, 2))) ** 2).sum(axis=-1))
        masses = rng.dirichlet(np.full(10, 5.0), 2)
        cases += [(problem, rng.multinomial(N, masses)) for _ in range(50)]

    def fit_all() -> None:
        for problem, (a, b) in cases:
            dl.infer(problem, [dl.Counts(a), dl.Counts(b)], method="normal", workers=1)

    yield (
        "10×10, whole `normal` fits from Python",
        f"{len(cases) / best_of(20, fit_all):,.0f} a second",
        "",
        "",
    )


def netlib_rows() -> Iterator[Row]:
    times = []
    for name in netlib_optima():
        model = read_netlib(name)
        ours = best_of(3, lambda model=model: dl.solve(model.problem(), model.b, workers=1))
        times.append([ours, peers.highs_seconds(name)])
    own, highs = (geometric_mean(column) for column in np.array(times).T)
    peer = f"HiGHS's interior point {1e3 * highs:.1f} ms"
    yield "Netlib, r = 0, with set-up", f"{1e3 * own:.1f} ms", peer, f"{own / highs:.2f}× its time"


def in_process(*arguments: object) -> dict[str, float]:
    command = [sys.executable, str(Path(real_cases.__file__)), *map(str, arguments)]
    result: dict[str, float] = json.loads(subprocess.check_output(command))
    return result


def pot_bootstrap_seconds(cost: Floats, marginals: list[Any]) -> float:
    start = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda pair: peers.emd_seconds(cost, *pair), marginals))
    return time.perf_counter() - start


def real_rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    km, days = real_cases.chicago_days()
    flows = [days[rng.integers(len(days), size=len(days))].mean(axis=0) for _ in range(100)]
    bikes = pot_bootstrap_seconds(km, [(np.maximum(f, 0), np.maximum(-f, 0)) for f in flows])
    distance, counts = real_cases.sted_draws()
    draws = [[rng.multinomial(2000, c / 2000) for c in counts] for _ in range(100)]
    for work, arguments, pot in (
        ("Chicago, 100 replicates, two cores", ("chicago", "exp"), bikes),
        ("the same with log", ("chicago", "log"), bikes),
        ("STED, 100 replicates, two cores", ("sted",), pot_bootstrap_seconds(distance, draws)),
    ):
        run = in_process(*arguments)
        ours = f"{run['seconds']:.1f} s, {run['peak']:.0f} MB"
        yield (
            work,
            ours,
            f"POT's plug-in bootstrap {pot:.1f} s",
            f"{run['seconds'] / pot:.0f}× its time",
        )


def growth_rows() -> Iterator[Row]:
    for work, arguments in (
        ("transport, 100 replicates, n = 10⁵", ("transport", 70, 100, 10**5)),
        ("10× the variables", ("transport", 221, 100, 10**5)),
        ("10× the replicates", ("transport", 70, 1000, 10**5)),
        ("10× n", ("transport", 70, 100, 10**6)),
        ("street network, 4 replicates", ("network", 51)),
        ("10× the arcs", ("network", 159)),
    ):
        run = in_process(*arguments)
        yield work, f"{run['variables']:,}", f"{run['seconds']:.2f} s", f"{run['added']:.0f} MB"


def main() -> None:
    parts = {
        "conic": conic_rows,
        "default": default_rows,
        "normal": normal_rows,
        "netlib": netlib_rows,
        "real": real_rows,
        "growth": growth_rows,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    warnings.simplefilter("ignore")
    print(dl.build_info(), "\n\n| work | debiaslp | peer | ratio |\n|---|---|---|---|")
    for name in chosen:
        if name in ("netlib", "real") and not DATA.is_dir():
            print(f"| {name} is skipped: it needs the real data in {DATA} | | | |")
            continue
        if name == "growth":
            print("\n| work | variables | time | added memory |\n|---|---|---|---|")
        for row in parts[name]():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
