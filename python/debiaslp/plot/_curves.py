"""Figures of an estimate along an axis: a threshold, or the penalty's strength."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

import debiaslp as dl

from ._style import BLUE, GREY, VERMILION, axes_or_new, level_text


def curve_with_band(
    x: ArrayLike,
    estimate: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    level: float = 0.95,
    sparse_below: float | None = None,
    xlabel: str = "Threshold",
    ylabel: str = "Estimate",
    ax: Axes | None = None,
) -> Axes:
    """A curve in its confidence band.

    Parameters
    ----------
    x, estimate, low, high : array_like
        Where the curve is evaluated, its values, and the two edges of its band.
    level : float
        The band's confidence level, for the legend.
    sparse_below : float, optional
        The part to the left of this is hatched, as not to be trusted.
    xlabel, ylabel : str
        The texts beside the axes.
    ax : Axes, optional
        Where to draw. By default, new axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> within = dl.MassWithin(problem.cost, [0, 1, 2])
    >>> curve = dl.infer(problem, data, functionals=within, rng=0).functionals
    >>> dl.plot.curve_with_band(within.thresholds, curve.estimate, *curve.band).get_xlabel()
    'Threshold'
    """
    x, estimate, low, high = curves = [np.asarray(v, dtype=float) for v in (x, estimate, low, high)]
    if x.ndim != 1 or not x.size or any(curve.shape != x.shape for curve in curves):
        raise dl.InputError(
            "x, estimate, low and high must be vectors of one length, and have shapes "
            f"{', '.join(str(curve.shape) for curve in curves)}."
        )
    ax = axes_or_new(ax)
    ax.plot(x, estimate, color=BLUE, marker="o" if len(x) == 1 else "", label="Debiased estimate")
    # An unbounded band fills the height of everything else.
    finite = np.ma.masked_invalid([estimate, low, high])
    ax.fill_between(
        x,
        np.maximum(low, finite.min()),
        np.minimum(high, finite.max()),
        color=BLUE,
        alpha=0.22,
        linewidth=0,
        label=f"{level_text(level)} band",
    )
    if sparse_below is not None and sparse_below > x.min():
        ax.axvspan(
            x.min(),
            min(sparse_below, x.max()),
            facecolor="none",
            edgecolor="0.65",
            hatch="///",
            linewidth=0,
            zorder=0,
            label="Sample too sparse to trust",
        )
    ax.margins(x=0)
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
    ax.legend(fontsize="small")
    return ax


def estimate_against_r(
    problem: dl.Problem,
    b: Any,
    r_values: ArrayLike,
    *,
    penalty: str | dl.Inverse = "exp",
    cost_scale: float = 1.0,
    entry: int | tuple[int, ...] | None = None,
    chosen: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The cost, or one entry, as r varies: debiased, penalized only, and plug-in.

    To look around a transport or flow fit, pass its `cost_scale`, and its `r` as `chosen`.

    Parameters
    ----------
    problem, b
        As in `solve`.
    r_values : array_like
        The positive strengths at which to solve.
    penalty, cost_scale
        As in `solve`.
    entry : int or tuple of int, optional
        The entry of x to show in place of the cost. One integer is a flat index.
    chosen : float, optional
        A strength to mark with a line.
    ax : Axes, optional
        Where to draw. By default, new axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> problem, b = dl.Transport([[0, 1], [2, 0]]), [0.7, 0.3, 0.4, 0.6]
    >>> dl.plot.estimate_against_r(problem, b, np.geomspace(1e-3, 1, 7)).get_ylabel()
    'Cost'
    """
    strengths = np.sort(np.asarray(r_values, dtype=float).ravel())
    if not len(strengths) or not (np.isfinite(strengths) & (strengths > 0)).all():
        raise dl.InputError("r_values must be positive numbers, such as np.geomspace(1e-4, 1, 20).")

    def pick(solution: dl.Solution | dl.Debiased) -> float:
        if entry is None:
            return float(solution.value)
        try:
            return float(solution.x[entry] if isinstance(entry, tuple) else solution.x.flat[entry])
        except (IndexError, TypeError):
            raise dl.InputError(
                f"entry {entry} is not in x, of shape {solution.x.shape}."
            ) from None

    plug_in = pick(dl.solve(problem, b, r=0))
    options: dict[str, Any] = {"penalty": penalty, "cost_scale": cost_scale}
    debiased = [pick(dl.debias(problem, b, r=r, **options)) for r in strengths]
    penalized = [pick(dl.solve(problem, b, r=r, **options)) for r in strengths]
    ax = axes_or_new(ax)
    ax.plot(strengths, debiased, "o-", color=BLUE, markersize=4, label="Debiased")
    ax.plot(strengths, penalized, "s--", color=VERMILION, markersize=4, label="Penalized only")
    ax.axhline(plug_in, color=GREY, linestyle=":", label="Plug-in (r = 0)")
    if chosen is not None:
        ax.axvline(chosen, color="black", linewidth=0.8, label=f"Chosen r = {chosen:.3g}")
    ax.set(xscale="log", xlabel="Penalty strength r (in the unit of x)")
    objective = "Profit" if problem.maximize else "Cost"
    ax.set_ylabel(objective if entry is None else f"Entry {entry}")
    ax.legend(fontsize="small")
    return ax
