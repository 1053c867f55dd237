"""Programs whose optimum is known by construction, with idle numbers of any size.

    python bench/constructed.py --count 100000 --first-seed 1000000

A solution x, a dual and complementary slacks are chosen first, and b and c follow from them.
"""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

Floats = NDArray[np.float64]

#: In the units of the construction, where entries, costs and x are about 1.
TOLERANCE = 1e-7
OUTCOMES = ("right", "ConvergenceError", "wrong")


@dataclass(frozen=True)
class General:
    """min c·x with the first `inequalities` rows of a x ≤ b, the rest equal, and bounds."""

    c: Floats
    a: Floats
    b: Floats
    inequalities: int
    lower: Floats
    upper: Floats
    x: Floats
    #: The package sees each row, and each variable's column, multiplied by these.
    row_unit: Floats
    column_unit: Floats

    def problem(self) -> dl.LinearProgram:
        a = self.row_unit[:, None] * self.a * self.column_unit
        bounds = np.column_stack([self.lower, self.upper]) / self.column_unit[:, None]
        split = self.inequalities
        return dl.LinearProgram.from_linprog(
            self.c * self.column_unit, a[:split], a[split:], bounds
        )

    def is_solved(self) -> bool:
        solution = dl.solve(self.problem(), self.row_unit * self.b, workers=1)
        x = solution.x * self.column_unit
        # Absolute tolerances, so that a huge x on a ray of no cost excuses nothing.
        excess = self.a @ x - self.b
        excess[self.inequalities :] = np.abs(excess[self.inequalities :])
        rounding = 1e-15 * np.abs(self.c * self.x).sum()
        return bool(
            (excess <= TOLERANCE).all()
            and (np.maximum(self.lower - x, x - self.upper) <= TOLERANCE).all()
            and abs(self.c @ (x - self.x)) <= TOLERANCE + rounding
            and abs(solution.value - self.c @ self.x) <= TOLERANCE + 10 * rounding
        )


def idle_sizes(rng: np.random.Generator, count: int, exponent: float) -> Floats:
    """Numbers near 1, of which any share is replaced by ones of up to 10**exponent."""
    is_huge = rng.random(count) < rng.choice([0, 0.2, 0.5, 0.9])
    return np.where(is_huge, 10 ** rng.uniform(2, exponent, count), rng.uniform(0.1, 3, count))


def general(seed: int) -> General:
    """Often degenerate, tied or with dependent rows, and with every kind of bound."""
    rng = np.random.default_rng(seed)
    rows, columns = int(rng.integers(1, 15)), int(rng.integers(1, 20))
    is_whole = rng.random() < 0.5

    def numbers(*shape: int) -> Floats:
        return rng.integers(-3, 4, shape).astype(float) if is_whole else rng.normal(size=shape)

    a = numbers(rows, columns) * (rng.random((rows, columns)) < rng.uniform(0.2, 1))
    if rows > 2 and rng.random() < 0.2:
        a[-1] = a[-2] - 2 * a[-3]
    ties = rng.choice([0, 0.3])

    # Each variable is at its lower bound, at its upper one, or between them.
    side = rng.choice([1, -1, 0], columns, p=[0.45, 0.1, 0.45])
    x = numbers(columns) * ((side == 0) | (rng.random(columns) < 0.2))
    below, above = (
        np.where(rng.random(columns) < 0.5, np.inf, idle_sizes(rng, columns, 15)) for _ in range(2)
    )
    lower = np.where(side > 0, x, np.where((x > 0) & (rng.random(columns) < 0.5), 0, x - below))
    upper = np.where(side < 0, x, x + above)
    reduced = side * idle_sizes(rng, columns, 13) * (rng.random(columns) >= ties)

    inequalities = int(rng.integers(rows + 1))
    is_limit = np.arange(rows) < inequalities
    is_idle = is_limit & (rng.random(rows) < 0.5)
    dual = numbers(rows) * ~is_idle * (rng.random(rows) >= ties)
    dual[is_limit] = -np.abs(dual[is_limit])
    slack = np.where(rng.random(rows) < 0.05, np.inf, idle_sizes(rng, rows, 25))
    b = a @ x + np.where(is_idle, slack, 0)

    spread = rng.choice([0, 5], p=[0.25, 0.75])
    row_unit, column_unit = (10 ** rng.uniform(-spread, spread, size) for size in a.shape)
    return General(a.T @ dual + reduced, a, b, inequalities, lower, upper, x, row_unit, column_unit)


#: Each tells whether the program of a seed is solved rightly.
KINDS: dict[str, Callable[[int], bool]] = {"general": lambda seed: general(seed).is_solved()}


def outcome(kind: str, seed: int) -> str:
    try:
        return "right" if KINDS[kind](seed) else "wrong"
    except dl.ConvergenceError:
        return "ConvergenceError"
    except (dl.InfeasibleError, dl.UnboundedError):
        return "wrong"


def failures(kind: str, seeds: Iterable[int]) -> dict[int, str]:
    """The seeds that were not solved rightly, with what happened."""
    return {seed: found for seed in seeds if (found := outcome(kind, seed)) != "right"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=10_000, help="programs of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--kind", choices=KINDS, action="append")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    for kind in arguments.kind or KINDS:
        failed = failures(kind, seeds)
        counts = Counter(failed.values(), right=len(seeds) - len(failed))
        sys.stdout.write(f"{kind}: {', '.join(f'{counts[name]} {name}' for name in OUTCOMES)}\n")
        for seed, found in list(failed.items())[:20]:
            sys.stdout.write(f"  seed {seed}: {found}\n")


if __name__ == "__main__":
    main()
