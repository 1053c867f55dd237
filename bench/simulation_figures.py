"""One figure for each of the paper's simulations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image
from problems import Floats
from scipy import stats
from simulation_studies import (
    ENTROPIC_POWERS,
    GRID_STRENGTHS,
    PLUG_IN,
    SMALL_STRENGTHS,
    Setting,
    Study,
)

# Okabe and Ito's palette for colour-blind readers, with a marker and a dash to match.
STYLES = [
    {"color": "#0072B2", "marker": "o", "linestyle": "-"},
    {"color": "#E69F00", "marker": "s", "linestyle": "--"},
    {"color": "#009E73", "marker": "^", "linestyle": "-."},
    {"color": "#CC79A7", "marker": "D", "linestyle": (0, (4, 1, 1, 1, 1, 1))},
]
PLUG_IN_STYLE = {"color": "#666666", "marker": "x", "linestyle": ":"}
THEORY = {"color": "black", "linewidth": 1}
COST_AXIS = "Standardized cost"
ENTRY_AXIS = r"$\sqrt{n}\,(\pi_{11} - 1/2)$"
MSE_AXIS = "n × plan MSE"
KS_AXIS = "KS distance of the cost"


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    full = BytesIO()
    figure.savefig(full, dpi=100)
    Image.open(full).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path)


def _panels(rows: int, columns: int) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, 3.3 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns)


def _size(n: int) -> str:
    return f"n = {n:,}" if n < 10**4 else f"n = $10^{{{np.log10(n):.0f}}}$"


def _style(estimator: str, index: int) -> dict[str, Any]:
    return PLUG_IN_STYLE if estimator == PLUG_IN else STYLES[index]


def _densities(ax: Axes, samples: dict[str, Floats], **labels: str) -> None:
    for index, (name, values) in enumerate(samples.items()):
        style = {key: _style(name, index)[key] for key in ("color", "linestyle")}
        ax.hist(values, 25, density=True, histtype="step", linewidth=1.6, label=name, **style)
    ax.set(ylabel="Density", **labels)
    ax.set_ylim(top=1.4 * ax.get_ylim()[1])  # Room for the legend.


def _against_normal(density: Axes, quantiles: Axes, samples: dict[str, Floats], title: str) -> None:
    _densities(density, samples, xlabel=COST_AXIS, title=title)
    axis = np.linspace(-3.5, 3.5, 200)
    density.plot(axis, stats.norm.pdf(axis), label="N(0, 1)", **THEORY)
    density.legend(fontsize="small", ncols=2)
    levels = np.linspace(0.01, 0.99, 25)
    for index, (name, values) in enumerate(samples.items()):
        style = _style(name, index) | {"linestyle": "", "markersize": 4}
        quantiles.plot(stats.norm.ppf(levels), np.quantile(values, levels), label=name, **style)
    quantiles.axline((0, 0), slope=1, **THEORY)
    quantiles.set(xlabel="Quantile of N(0, 1)", ylabel=COST_AXIS, title=title)
    quantiles.legend(fontsize="small")


def _curve(
    ax: Axes, study: Study, measure: Callable[[Setting], float], like: Setting, **style: Any
) -> None:
    values = [measure(like._replace(n=n)) for n in study.sizes]
    ax.loglog(study.sizes, values, markersize=5, **style)
    ax.set_xlabel("Sample size n")


def _exp_and_plug_in(n: int, others: Sequence[str] = ()) -> dict[str, Setting]:
    settings = {"debiased, exp": Setting("exp", n, 1.0)}
    return settings | {name: Setting(name, n) for name in (*others, PLUG_IN)}


def plug_in(study: Study) -> Figure:
    figure, (left, right) = _panels(1, 2)
    (n,) = study.sizes
    axis = np.linspace(-2, 1.5, 200)
    normal = stats.norm(scale=0.5)
    limits = [2 * normal.pdf(axis) * normal.sf(axis), stats.norm.pdf(axis, scale=8**-0.5)]
    names = ["minimum of two N(0, 1/4)", "N(0, 1/8)"]
    settings = reversed(_exp_and_plug_in(n).items())
    for ax, (name, setting), limit, law in zip((left, right), settings, limits, names, strict=True):
        _densities(ax, {name: study.errors[setting].first_entry}, xlabel=ENTRY_AXIS, title=_size(n))
        ax.plot(axis, limit, label=law, **THEORY)
        ax.axvline(0, color="#BBBBBB", linewidth=1, zorder=0)
        ax.set_ylim(0, 1.6)
        ax.legend(fontsize="small", loc="upper left")
    return figure


def two_by_two(study: Study) -> Figure:
    figure, axes = _panels(3, 2)
    measures = {MSE_AXIS: study.scaled_mse, KS_AXIS: study.distance_from_normal}
    for row, (label, measure) in zip(axes, measures.items(), strict=False):
        for ax, penalty in zip(row, ("log", "exp"), strict=True):
            for r0, style in zip(SMALL_STRENGTHS, STYLES, strict=True):
                _curve(
                    ax, study, measure, Setting(penalty, 0, r0), label=f"$r_0$ = {r0:g}", **style
                )
            _curve(ax, study, measure, Setting(PLUG_IN, 0), label=PLUG_IN, **PLUG_IN_STYLE)
            ax.set(title=f"{penalty} penalty", ylabel=label)
        row[1].sharey(row[0])
        row[0].autoscale()
    axes[0, 0].set_yticks([0.5, 1, 2, 4], ["0.5", "1", "2", "4"])
    axes[0, 0].set_yticks([], minor=True)
    axes[1, 0].set(yscale="linear", ylim=(0, 1.05))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    n = study.sizes[-1]
    settings = {name: Setting(name, n, 1.0) for name in ("exp", "log")}
    settings[PLUG_IN] = Setting(PLUG_IN, n)
    samples = {name: study.standardized_cost(setting) for name, setting in settings.items()}
    _against_normal(*axes[2], samples, f"{_size(n)}, $r_0$ = 1")
    axes[2, 0].set_xlim(-4, 8)
    return figure


def grid(study: Study) -> Figure:
    figure, axes = _panels(3, 2)
    measures = {MSE_AXIS: study.scaled_mse, KS_AXIS: study.distance_from_normal}
    for ax, (label, measure) in zip(axes[0], measures.items(), strict=True):
        for n, style in zip(study.sizes, STYLES[2:], strict=True):
            values = [measure(Setting("exp", n, r0)) for r0 in GRID_STRENGTHS]
            ax.semilogx(GRID_STRENGTHS, values, label=_size(n), **style)
            flat = {"color": style["color"], "linestyle": ":", "label": f"plug-in, {_size(n)}"}
            ax.axhline(measure(Setting(PLUG_IN, n)), **flat)
        ax.set(xlabel="$r_0$", ylabel=label, ylim=(0, None))
    axes[0, 0].set_ylabel(f"{MSE_AXIS}, identified entries")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    for row, n in zip(axes[1:], study.sizes, strict=True):
        samples = {name: study.standardized_cost(s) for name, s in _exp_and_plug_in(n).items()}
        _against_normal(*row, samples, f"{_size(n)}, $r_0$ = 1")
    return figure


def equal_marginals(study: Study) -> Figure:
    figure, (left, *others) = _panels(1, 3)

    def cost_mse(setting: Setting) -> float:
        return float(np.mean(study.errors[setting].cost ** 2))

    for name, setting in _exp_and_plug_in(0).items():
        _curve(left, study, cost_mse, setting, label=name, **_style(name, 0))
    left.set_ylabel("n × MSE of the cost")
    left.legend(fontsize="small")
    for ax, n in zip(others, (5000, 10**9), strict=True):
        samples = {name: study.errors[s].cost for name, s in _exp_and_plug_in(n).items()}
        _densities(ax, samples, xlabel=r"$\sqrt{n}$ × error of the cost", title=_size(n))
        ax.set_xlim(left=0)
        ax.legend(fontsize="small")
    return figure


def entropic(study: Study) -> Figure:
    figure, (left, right) = _panels(1, 2)
    n = study.sizes[-1]
    settings = _exp_and_plug_in(n, list(ENTROPIC_POWERS))
    for index, (name, setting) in enumerate(settings.items()):
        _curve(left, study, study.scaled_mse, setting, label=name, **_style(name, index))
    left.set_ylabel(MSE_AXIS)
    samples = {name: study.errors[setting].first_entry for name, setting in settings.items()}
    _densities(right, samples, xlabel=ENTRY_AXIS, title=_size(n))
    right.axvline(0, color="#BBBBBB", linewidth=1, zorder=0)
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
