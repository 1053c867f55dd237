"""Which bike moves are needed day after day? The paper's application, on real trips.

python docs/examples/bikes.py [FOLDER] [--city chicago] [--resamples N] [--penalty log]
"""

import argparse
import os
import sys
import time
from pathlib import Path

import numpy as np

import debiaslp as dl
from debiaslp.apps import read_trips

# Each city's files, and its default number of replicates.
CITIES = {"jersey-city": ("JC-2016*.csv", 999), "chicago": ("*-divvy-tripdata.zip", 100)}
DATA = os.environ.get("DEBIASLP_DATA") or Path(__file__).resolve().parents[3] / "shared" / "data"


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured on Windows"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"


def analyse(city: str, options: argparse.Namespace) -> None:
    pattern, resamples = CITIES[city]
    files = sorted(options.folder.glob(pattern))
    if not files:
        print(f"Skipped {city}: no {pattern} in {options.folder}. Download the operator's trips.")
        return
    trips = read_trips(files)
    km, days, names = trips.distances_km(), trips.net_flow, trips.station_names
    print(f"{city}: {trips.rows_used:,} trips, {len(names)} stations, {len(days)} weekdays")

    start = time.perf_counter()
    fit = dl.infer(
        dl.Flow(km),
        dl.Samples(days),
        penalty=options.penalty,
        n_resamples=options.resamples or resamples,
        workers=options.workers,
        rng=0,
    )
    seconds = time.perf_counter() - start

    low, high = fit.value_interval
    print(f"Plug-in cost: {fit.plug_in.value:.5f} bike-km a day")
    print(f"Debiased cost: {fit.value:.2f}, 95% interval {low:.2f} to {high:.2f}")
    low, high = fit.confidence_interval
    routes = sorted(map(tuple, np.argwhere(low > 0)), key=lambda route: -fit.x[route])
    print(f"{len(routes)} routes have an interval that excludes zero (bikes a day):")
    for route in routes:
        interval = f"[{low[route]:.2f}, {high[route]:.2f}]"
        print(f"  {fit.x[route]:5.2f} {interval:>14}  {names[route[0]]} -> {names[route[1]]}")
    print(f"{fit.n_resamples} replicates in {seconds:.1f} s; peak memory {peak_memory()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path(DATA, "bikes"))
    parser.add_argument("--city", choices=[*CITIES, "both"], default="jersey-city")
    parser.add_argument("--resamples", type=int, help="default: 999, or 100 for Chicago")
    parser.add_argument("--penalty", default="exp")
    parser.add_argument("--workers", type=int, help="default: every core")
    options = parser.parse_args()
    for city in CITIES if options.city == "both" else [options.city]:
        analyse(city, options)


if __name__ == "__main__":
    main()
