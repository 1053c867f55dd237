"""The paper's colocalization experiments on STED images, against POT and the published curves.

    python bench/colocalization.py [FOLDER] [--figures docs/figures] [--quick]

accuracy    the estimate against the authors' exact curves, with their settings
comparison  one pair: the estimate and its band, beside the exact and the entropic curve
small       32×32 images: the error as the sample grows, and how often the band holds
"""

import argparse
import time
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import ot
import pandas as pd
from matplotlib.figure import Figure
from real_data import DATA

import debiaslp as dl
from debiaslp import plot
from debiaslp.apps import colocalize, read_image

PIXEL_NM = 15
COMPARED_PAIR = "22_Pr01_3"
# The paper gives λ = 2 without a unit of cost; here the cost is in pixels.
ENTROPIC_STRENGTH = 2.0
SMALL_SAMPLES = (50, 200, 1000, 5000)
BIN = 4
COSTS = ("euclidean", "sqeuclidean")


def load(folder, pair):
    return [read_image(folder / f"{pair}_{channel}.tif") for channel in (594, 640)]


def plan_curve(plan, distance, length):
    """The mass moved at most 0, 1, 2, ... pixels."""
    steps = np.ceil(distance).astype(int).ravel()
    return np.cumsum(np.bincount(steps, plan.ravel(), minlength=length))[:length]


def exact_curve(images, cost, length):
    """From POT's network simplex on every lit pixel."""
    pixels = [np.argwhere(image > 0).astype(float) for image in images]
    shares = [image[image > 0] / image.sum() for image in images]
    squared = ot.dist(*pixels).round()
    costs = squared if cost == "sqeuclidean" else np.sqrt(squared)
    return plan_curve(ot.emd(*shares, costs, numItermax=10**9), np.sqrt(squared), length)


def entropic_curve(report):
    """From POT's Sinkhorn on the pixels that the report drew."""
    distance = np.sqrt(ot.dist(*(draw.pixels.astype(float) for draw in report.draws)).round())
    shares = [draw.counts / draw.counts.sum() for draw in report.draws]
    plan = ot.sinkhorn(*shares, distance, ENTROPIC_STRENGTH, numItermax=20_000, stopThr=1e-7)
    return plan_curve(plan, distance, len(report.distance))


def band_holds(report, exact):
    """At every distance, and at those that the report does not mark as too sparse."""
    exact = exact[: len(report.distance)]
    inside = (report.low - 1e-9 <= exact) & (exact <= report.high + 1e-9)
    return inside.all(), inside[report.distance >= report.sparse_below].all()


def accuracy(folder, published, options):
    rows = []
    for seed, (pair, curve) in enumerate(published.groupby("pair")):
        banded = seed < options.banded_pairs
        report = colocalize(
            *load(folder, pair),
            pixel_size=PIXEL_NM,
            cost="sqeuclidean",
            background_quantile=0.05,
            max_distance=curve.distance_nm.max(),
            samples=options.samples,
            rng=seed,
            workers=options.workers,
            # The estimate does not depend on the replicates.
            n_resamples=options.resamples if banded else 1,
        )
        exact = curve.mass.to_numpy()[: len(report.distance)]
        judged = (report.distance >= 60) & (report.distance <= 300)
        row = {
            "pair": pair,
            "error": abs(report.estimate - exact)[judged].mean(),
            "plug-in error": abs(report.table()["plug_in"] - exact)[judged].mean(),
            "sparse below, nm": report.sparse_below,
        }
        if banded:
            row["band holds"] = band_holds(report, exact)[0]
            row["band width"] = (report.high - report.low)[judged].mean()
        rows.append(row)
    table = pd.DataFrame(rows)
    print(table.to_string(index=False, float_format="{:.3f}".format, na_rep=""))
    print(f"Mean absolute error over 60 to 300 nm: {table.error.mean():.3f} (target 0.06)")
    print(f"The plug-in's: {table['plug-in error'].mean():.3f}")
    if options.banded_pairs:
        held = table["band holds"].dropna().astype(int)
        print(f"The band holds the whole published curve for {held.sum()} of {len(held)} pairs")


def comparison(folder, published, options):
    images = load(folder, COMPARED_PAIR)
    report = colocalize(
        *images,
        pixel_size=PIXEL_NM,
        max_distance=600,
        samples=options.samples,
        penalty="log",
        n_resamples=options.resamples,
        rng=0,
        workers=options.workers,
    )
    exact, entropic = exact_curve(images, "euclidean", len(report.distance)), entropic_curve(report)
    for name, curve in (("debiased", report.estimate), ("entropic", entropic)):
        error = abs(curve - exact)
        print(f"{name}: error {error[:4].mean():.3f} below 60 nm, {error[4:21].mean():.3f} to 300")
    everywhere, trusted = band_holds(report, exact)
    print(f"Band holds: {everywhere}; from {report.sparse_below:g} nm on: {trusted}")

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = draw(report, exact, figure.subplots())
    axes.plot(report.distance, entropic, "-.", color="#D55E00", label="Entropic, λ = 2 pixels")
    axes.set_title(f"{COMPARED_PAIR}: {options.samples:,} draws from each 128×128 image")
    axes.legend(loc="lower right", fontsize="small")
    return figure


def small(folder, published, options):
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    grid = figure.subplots(len(COSTS), len(SMALL_SAMPLES), sharex=True, sharey=True)
    panels = dict(zip(product(COSTS, SMALL_SAMPLES), grid.flat, strict=True))
    pairs, rows = published.pair.unique()[: options.small_pairs], []
    for pair, cost in product(pairs, COSTS):
        images = [i.reshape(32, BIN, 32, BIN).sum(axis=(1, 3)) for i in load(folder, pair)]
        exact = exact_curve(images, cost, 64)
        for samples, repeat in product(SMALL_SAMPLES, range(options.repeats)):
            report = colocalize(
                *images,
                pixel_size=BIN * PIXEL_NM,
                max_distance=900,
                samples=samples,
                cost=cost,
                n_resamples=options.resamples,
                rng=len(rows),
                workers=options.workers,
            )
            error = abs(report.estimate - exact[: len(report.distance)])
            everywhere, trusted = band_holds(report, exact)
            rows.append(
                {
                    "cost": cost,
                    "draws": samples,
                    "error to 60 nm": error[:2].mean(),
                    "error, 120 to 300 nm": error[2:6].mean(),
                    "band width": (report.high - report.low)[:6].mean(),
                    "holds": everywhere,
                    "holds where trusted": trusted,
                }
            )
            if pair == pairs[0] and repeat == 0:
                axes = draw(report, exact, panels[cost, samples])
                axes.set_title(f"{cost}, {samples:,} draws", fontsize="medium")
                axes.get_legend().remove()
                axes.label_outer()
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    table = pd.DataFrame(rows)
    print(table.groupby(["cost", "draws"]).mean().to_string(float_format="{:.3f}".format))
    print(f"Each row is the mean of {len(pairs) * options.repeats} analyses")
    return figure


def draw(report, exact, axes):
    plot.curve_with_band(
        report.distance,
        report.estimate,
        report.low,
        report.high,
        sparse_below=report.sparse_below,
        xlabel="Distance (nm)",
        ylabel="Share moved at most this far",
        ax=axes,
    )
    axes.plot(report.distance, exact[: len(report.distance)], "k--", label="Exact, all pixels")
    axes.set_ylim(0, 1.02)
    return axes


PARTS = {"accuracy": accuracy, "comparison": comparison, "small": small}
QUICK = {"samples": 100, "resamples": 39, "banded_pairs": 1, "small_pairs": 1, "repeats": 1}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=DATA / "sted")
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    add("--figures", type=Path, help="the folder to draw in")
    add("--samples", type=int, default=2000, help="draws from a 128×128 image")
    add("--resamples", type=int, default=100)
    add("--banded-pairs", type=int, default=10, help="128×128 pairs that get a band")
    add("--small-pairs", type=int, default=10)
    add("--repeats", type=int, default=10, help="analyses of each 32×32 pair at each size")
    add("--workers", type=int)
    add("--quick", action="store_true", help="tiny sizes, to check that the study runs")
    options = parser.parse_args()
    if options.quick:
        vars(options).update(QUICK)
    if not (options.folder / "published_curves.csv").exists():
        print(f"Skipped: the STED images and their curves are not in {options.folder}.")
        return
    published = pd.read_csv(options.folder / "published_curves.csv")
    # Every grid has tied plans.
    warnings.simplefilter("ignore", dl.AssumptionWarning)
    for name in options.parts:
        print(f"\n== {name}", flush=True)
        start = time.process_time()
        figure = PARTS[name](options.folder, published, options)
        print(f"{time.process_time() - start:.0f} core-seconds", flush=True)
        if figure and options.figures:
            options.figures.mkdir(parents=True, exist_ok=True)
            figure.savefig(options.figures / f"colocalization-{name}.png", dpi=100)


if __name__ == "__main__":
    main()
