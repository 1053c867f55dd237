"""Coverage of wasserstein, compare, bounds, Clusters and Replicates, for docs/coverage.md."""

from __future__ import annotations

import argparse
import warnings
import zlib
from collections.abc import Iterator

import numpy as np
from families import distances, questions
from families.trials import Trial, TrialFamily
from problems import Floats

import debiaslp as dl

# The method was tuned on the seed 0.
HELD_OUT_SEED = 7351

TABLES = [
    (distances.FAMILIES, ["lower end", "rejects", "warns"]),
    (questions.FAMILIES, ["entries", "worst entry", "band"]),
]


def measure(trial: Trial, key: list[int], count: int, resamples: int) -> dict[str, Floats]:
    """Each score's mean over the data sets. One that is refused scores zero."""
    totals: dict[str, Floats] = {"covers": np.zeros(())}
    for index in range(count):
        rng = np.random.default_rng([*key, index])
        options = {"n_resamples": resamples, "rng": rng, "workers": 1, "progress": False}
        try:
            scores = trial(rng, options)
        except dl.InfeasibleError:
            continue
        for name, score in scores.items():
            totals[name] = totals.get(name, 0) + np.asarray(score, dtype=float)
    return {name: total / count for name, total in totals.items()}


def figures(name: str, family: TrialFamily, options: argparse.Namespace) -> dict[str, float]:
    """The least of many noisy figures is too low, so it is measured again on fresh data sets."""
    key = [options.seed, zlib.crc32(name.encode())]
    trials = [family.build(np.random.default_rng([*key, i, 0])) for i in range(options.instances)]

    def scores(instance: int, stage: int, count: int) -> dict[str, Floats]:
        own_count = round(count * family.effort)
        return measure(trials[instance], [*key, instance, stage], own_count, options.resamples)

    screened = [scores(i, 1, options.datasets) for i in range(len(trials))]
    names = {name for own in screened for name in own}
    result = {
        name: float(np.mean([np.mean(own.get(name, 0)) for own in screened])) for name in names
    }
    worst = int(np.argmin([own["covers"] for own in screened]))
    result["worst instance"] = float(scores(worst, 2, options.fresh)["covers"])
    if "entries" in names:
        worst = int(np.argmin([own["entries"].min(initial=1) for own in screened]))
        entry = screened[worst]["entries"].argmin()
        result["worst entry"] = float(scores(worst, 2, options.fresh)["entries"][entry])
    return result | {"data sets": len(trials) * round(options.datasets * family.effort)}


def lines(options: argparse.Namespace) -> Iterator[str]:
    for families, own_columns in TABLES:
        columns = ["covers", "worst instance", *own_columns]
        yield f"| family | data sets | {' | '.join(columns)} |"
        yield "|---" * (2 + len(columns)) + "|"
        for name, family in families.items():
            if options.names and not any(word in name for word in options.names):
                continue
            found = figures(name, family, options)
            cells = [f"{found[column]:.3f}" if column in found else "" for column in columns]
            yield f"| {name} | {found['data sets']:,} | {' | '.join(cells)} |"
        yield ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only the families with one of these words")
    parser.add_argument("--seed", type=int, default=HELD_OUT_SEED)
    parser.add_argument("--instances", type=int, default=20)
    parser.add_argument("--datasets", type=int, default=50, help="for each instance")
    parser.add_argument("--fresh", type=int, default=300, help="data sets for a worst instance")
    parser.add_argument("--resamples", type=int, default=99)
    warnings.simplefilter("ignore", dl.AssumptionWarning)
    for line in lines(parser.parse_args()):
        print(line, flush=True)


if __name__ == "__main__":
    main()
