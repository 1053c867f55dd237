"""How often nominal 95% intervals cover, by family. Prints the tables of docs/coverage.md.

Each family is added to a JSON file as it finishes, so a run can be split up or resumed.
"""

from __future__ import annotations

import argparse
import json
import sys
import time
import warnings
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from coverage_scores import METHODS, Figures, figures, regular_range, scores
from coverage_tables import tables, widths_table
from families import networks, programs, transports
from problems import DATA
from scenarios import Family, Rng, Scenario

import debiaslp as dl

FAMILIES = transports.FAMILIES | networks.FAMILIES | programs.FAMILIES
# The method was tuned on seeds 0 to 2, 6185, 24318, 37576, 53102 and 98947.
# This one was drawn after that.
HELD_OUT_SEED = 66646

# The figures whose worst instance is measured again: 1 if low is bad, and −1 if high is.
WORST = {"cost": 1, "cost RMSE": -1, "entries": 1, "worst entry": 1, "plan RMSE": -1}
# Data sets, as multiples of those that get the default's intervals of x. A fit of the cost alone
# is quick, and the other methods are only averaged over a family.
COST_DATASETS = 4
COMPARED_DATASETS = 0.2


class Study:
    """One family's instances. Every random stream has a key of its own."""

    def __init__(self, name: str, family: Family, options: argparse.Namespace) -> None:
        self.family, self.options = family, options
        self.key = [options.seed, zlib.crc32(name.encode())]
        count = family.instances or options.instances
        self.instances: list[Scenario] = [family.build(self.rng(i, 0)) for i in range(count)]

    def rng(self, *key: int) -> Rng:
        return np.random.default_rng([*self.key, *key])

    def measure(self, index: int, method: str, count: float, stage: int, entries: bool) -> Any:
        rngs = (self.rng(index, stage, k) for k in range(max(2, round(count * self.family.effort))))
        return scores(self.instances[index], method, rngs, self.options.resamples, entries)

    def screen(self, index: int, count: int) -> dict[str, Figures]:
        """Each method's figures. The other methods' widths are over the default's."""
        default = self.measure(index, "robust", count, 1, entries=True)["robust"]
        alone = self.measure(index, "robust", COST_DATASETS * count, 1, entries=False)["robust"]
        result = {"robust": figures(default) | figures(alone)}
        if plug_in_range := regular_range(self.instances[index], self.rng(index, 2)):
            result["robust"]["regular width"] = result["robust"]["cost width"] / plug_in_range
        for method in () if self.options.default_only else list(METHODS)[1:]:
            compared = self.measure(index, method, COMPARED_DATASETS * count, 1, entries=True)
            for name, columns in compared.items():
                own = result[name] = figures(columns)
                same = figures({key: rows[: int(own["datasets"])] for key, rows in default.items()})
                for key in ("cost width", "entry width"):
                    if key in own and same.get(key):
                        own[f"relative {key}"] = own[key] / same[key]
        return result

    def confirm(self, screened: list[Figures]) -> dict[str, Any]:
        """The least of many noisy figures is too low, so it is measured on fresh data sets."""

        @cache
        def fresh(index: int, intervals_of_x: bool) -> Any:
            count = self.options.fresh * (1 if intervals_of_x else COST_DATASETS)
            return self.measure(index, "robust", count, 3, intervals_of_x)["robust"]

        result = {}
        for key, sign in WORST.items():
            if not (having := [i for i, own in enumerate(screened) if key in own]):
                continue
            index = min(having, key=lambda i: sign * screened[i][key])
            columns = fresh(index, key in ("entries", "worst entry"))
            own = figures(columns)
            if key == "worst entry":
                entry = int(screened[index]["worst entry index"])
                own[key] = columns["entries"][:, entry].sum() / own["datasets"]
            result[key] = {"instance": index, "value": own.get(key), "datasets": own["datasets"]}
        return result

    def run(self) -> dict[str, Any]:
        start = time.process_time()
        count = self.options.fresh if self.family.instances else self.options.datasets
        instances = [self.screen(index, count) for index in range(len(self.instances))]
        worst = self.confirm([own["robust"] for own in instances]) if self.options.fresh else {}
        return {"instances": instances, "worst": worst, "seconds": time.process_time() - start}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only the families with one of these words")
    parser.add_argument("--results", type=Path, default=Path("coverage-study.json"))
    parser.add_argument("--seed", type=int, default=HELD_OUT_SEED)
    parser.add_argument("--instances", type=int, default=20)
    parser.add_argument("--datasets", type=int, default=50, help="for each instance")
    parser.add_argument("--fresh", type=int, default=300, help="data sets for a worst instance")
    parser.add_argument("--resamples", type=int, default=99)
    parser.add_argument("--default-only", action="store_true", help="skip the other methods")
    parser.add_argument("--baseline", type=Path, help="another version's results, for widths")
    options = parser.parse_args()
    warnings.simplefilter("ignore", dl.AssumptionWarning)

    def saved() -> dict[str, Any]:
        return json.loads(options.results.read_text()) if options.results.exists() else {}

    for name, family in FAMILIES.items():
        if name in saved() or (options.names and not any(word in name for word in options.names)):
            continue
        if family.needs_data and not DATA.is_dir():
            print(f"{name} is skipped: it needs the real data in {DATA}.", file=sys.stderr)
            continue
        result = Study(name, family, options).run()
        options.results.write_text(json.dumps(saved() | {name: result}))
    results = saved()
    results = {name: results[name] for name in FAMILIES if name in results}
    print(tables(results))
    if options.baseline:
        print("\n" + widths_table(results, json.loads(options.baseline.read_text())))


if __name__ == "__main__":
    main()
