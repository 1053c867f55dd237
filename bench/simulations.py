"""Reruns the paper's simulations. Gives the figures and numbers of docs/simulations.md."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import simulation_figures as figures
import simulation_studies as studies
from scipy import stats

# How to run it, how to draw it, and its trials at full size and in quick mode.
SIMULATIONS = {
    "plug_in": (studies.plug_in, figures.plug_in, 20_000, 500),
    "2x2": (studies.two_by_two, figures.two_by_two, 1000, 150),
    "grid": (studies.grid, figures.grid, 2000, 5),
    "equal_marginals": (studies.equal_marginals, figures.equal_marginals, 2000, 3),
    "entropic": (studies.entropic, figures.entropic, 1000, 30),
}


def table(name: str, study: studies.Study) -> str:
    """Errors are scaled by √n, and their squares by n."""
    lines = [
        f"{name}: {study.trials} trials, {study.identified.sum()} of {study.plan.size} entries "
        f"identified, true cost {study.value:.5g}",
        f"{'estimator':18}{'n':>8}{'r0':>5}{'plan MSE':>10}{'x11 mean':>10}{'x11 skew':>10}"
        f"{'cost mean':>10}{'cost sd':>10}{'cost MSE':>10}{'cost KS':>10}",
    ]
    for setting, errors in study.errors.items():
        first, cost = errors.first_entry, errors.cost
        cells = [study.scaled_mse(setting), first.mean(), stats.skew(first) if first.std() else 0]
        cells += [cost.mean(), cost.std(), np.mean(cost**2)]
        if study.cost_deviation:
            cells.append(study.distance_from_normal(setting))
        start = f"{setting.estimator:18}{setting.n:8.0e}{setting.r0 or '':>5}"
        lines.append(start + "".join(f"{cell:10.3g}" for cell in cells))
    return "\n".join(lines)


def main(arguments: Sequence[str] | None = None) -> dict[str, studies.Study]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the folder for the figures")
    parser.add_argument("--quick", action="store_true", help="far fewer trials")
    parser.add_argument("--only", nargs="+", choices=SIMULATIONS, default=list(SIMULATIONS))
    options = parser.parse_args(arguments)
    options.output.mkdir(parents=True, exist_ok=True)
    finished = {}
    for name in options.only:
        run, draw, full, quick = SIMULATIONS[name]
        finished[name] = study = run(quick if options.quick else full)
        print(table(name, study), end="\n\n", flush=True)
        figures.save(draw(study), options.output / f"simulation_{name}.png")
    return finished


if __name__ == "__main__":
    main()
