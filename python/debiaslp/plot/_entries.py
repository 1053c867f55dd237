"""Figures of a solution's entries."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

import debiaslp as dl

from .._report import entry_names
from ._style import (
    BLUE,
    GREY,
    VERMILION,
    axes_or_new,
    checked_labels,
    entry_bounds,
    legend_below,
    level_text,
)

_MOST_TICKS = 40
_SLANT = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}


def _given_or_own(labels: Sequence[Any] | None, fit: dl.Fit, axis: int) -> Any:
    return fit.axes[axis][1] if labels is None else labels


def plan_heatmap(
    fit: dl.Fit,
    *,
    sources: Sequence[Any] | None = None,
    targets: Sequence[Any] | None = None,
    order: tuple[ArrayLike, ArrayLike] | None = None,
    unit: str = "share of the mass",
    ax: Axes | None = None,
) -> Axes:
    """A transport plan or a flow, with a dot on each entry whose interval excludes zero.

    An entry on which equally good plans differ gets no dot.

    Parameters
    ----------
    fit : Fit
        A fit whose x is a matrix.
    sources, targets : sequence, optional
        The names of the rows and of the columns. By default, the problem's labels.
    order : pair of array_like, optional
        The positions of the sources, and of the targets, as they are to be drawn.
    unit : str
        The unit of x, for the colour bar.
    ax : Axes, optional
        Where to draw. By default, new axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> axes = dl.plot.plan_heatmap(dl.infer(problem, data, rng=0), targets=["Pier", "Mill"])
    >>> axes.get_xlabel()
    'Target'
    """
    low, _ = entry_bounds(fit)
    if fit.x.ndim != 2:
        raise dl.InputError("fit is not a matrix, so it has no heat map. Use plot.intervals.")
    places = [np.ravel(side) for side in order or map(np.arange, fit.x.shape)]
    if [sorted(side.tolist()) for side in places] != [list(range(n)) for n in fit.x.shape]:
        raise dl.InputError("order must list every source's position once, and every target's.")
    drawn, tied = np.ix_(*places), fit.diagnostics.unidentified
    ax = axes_or_new(ax, (6.5, 5.5))
    # A debiased entry can dip below zero; it shows as zero, and the bar says so.
    image = ax.imshow(fit.x[drawn], cmap="Blues", vmin=0, aspect="auto", interpolation="nearest")
    bar = ax.figure.colorbar(image, ax=ax, extend="min" if fit.x.min() < 0 else "neither")
    bar.set_label(f"Estimate ({unit})", parse_math=False)

    rows, columns = np.nonzero(((low > 0) & ~tied)[drawn])
    dot: dict[str, Any] = {"marker": "o", "linestyle": "", "color": "black", "mfc": "white"}
    size = float(np.clip(150 / max(fit.x.shape), 1.5, 7))
    ax.plot(
        columns, rows, markersize=size, markeredgewidth=size / 7, scalex=False, scaley=False, **dot
    )
    for axis, labels, place, name in (
        (ax.yaxis, _given_or_own(sources, fit, 0), places[0], "sources"),
        (ax.xaxis, _given_or_own(targets, fit, 1), places[1], "targets"),
    ):
        count = len(place)
        texts = checked_labels(range(count) if labels is None else labels, count, name)
        texts = [texts[at] for at in place]
        step = -(-count // _MOST_TICKS)
        slanted = axis is ax.xaxis and sum(len(text) + 2 for text in texts[::step]) > 50
        slant: dict[str, Any] = _SLANT if slanted else {}
        axis.set_ticks(range(0, count, step), texts[::step], parse_math=False, **slant)
        axis.set_label_text(name[:-1].capitalize())
    label = f"{level_text(fit.confidence_level)} interval excludes zero"
    label += ", and all optimal plans agree" if tied.any() else ""
    legend_below(ax, [Line2D([], [], label=label, **dot)])
    return ax


def intervals(
    fit: dl.Fit,
    *,
    entries: ArrayLike | None = None,
    labels: Sequence[Any] | None = None,
    top: int = 20,
    xlabel: str = "Estimate",
    ax: Axes | None = None,
) -> Axes:
    """Estimates, their intervals and the plug-in solution, one entry a line.

    An unbounded interval ends in an arrow.

    Parameters
    ----------
    fit : Fit
        A fit with intervals for its entries.
    entries : array_like of int, optional
        Flat indices of the entries to show. By default, the `top` largest.
    labels : sequence, optional
        The names of those entries, or of all the entries. By default, the problem's labels.
    top : int
        How many entries to show if `entries` is not given.
    xlabel : str
        The text under the axis.
    ax : Axes, optional
        Where to draw. By default, new axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> axes = dl.plot.intervals(dl.infer(problem, data, rng=0), top=1)
    >>> axes.get_yticklabels()[0].get_text()
    '0 → 0'
    """
    low, high = (bound.ravel() for bound in entry_bounds(fit))
    estimate, plug_in = fit.x.ravel(), fit.plug_in.x.ravel()
    shown = (
        np.argsort(-abs(estimate), kind="stable")[:top] if entries is None else np.ravel(entries)
    )
    if (
        not len(shown)
        or shown.dtype.kind not in "iu"
        or not 0 <= min(shown) <= max(shown) < len(low)
    ):
        raise dl.InputError(f"entries must be one or more flat indices from 0 to {len(low) - 1}.")
    if labels is None:
        labels = [" → ".join(entry_names(fit.axes, fit.x.shape, entry)) for entry in shown]
    elif len(labels) == len(estimate) and (entries is None or len(shown) != len(estimate)):
        labels = np.array(labels, dtype=object)[shown].tolist()
    tied = fit.diagnostics.unidentified.ravel()[shown]
    texts = [
        f"{text} (not identified)" if is_tied else text
        for text, is_tied in zip(checked_labels(labels, len(shown), "labels"), tied, strict=True)
    ]
    estimate, plug_in, low, high = (values[shown] for values in (estimate, plug_in, low, high))

    ax = axes_or_new(ax, (7, 1.8 + 0.25 * len(shown)))
    lines = np.arange(len(shown))
    finite = np.ma.masked_invalid([estimate, plug_in, low, high, np.zeros(len(shown))])
    margin = 0.05 * (finite.max() - finite.min()) or 1.0
    left, right = finite.min() - margin, finite.max() + margin
    ax.axvline(0, color=GREY, linewidth=0.8)
    bars = ax.hlines(lines, np.maximum(low, left), np.minimum(high, right), color=BLUE, linewidth=2)
    bars.set_label(f"{level_text(fit.confidence_level)} interval")
    for bound, edge, arrow in ((low, left, "<"), (high, right, ">")):
        open_ended = lines[np.isinf(bound)]
        if len(open_ended):  # An empty, unclipped line would upset the layout.
            ax.plot(np.full(len(open_ended), edge), open_ended, arrow, color=BLUE, clip_on=False)
    dots = ax.plot(estimate, lines, "o", color=BLUE, markersize=5, label="Debiased")
    ticks = ax.plot(plug_in, lines, "|", color=VERMILION, markersize=11, mew=1.5, label="Plug-in")
    ax.set_yticks(lines, texts, parse_math=False)
    ax.set(xlim=(left, right), ylim=(len(shown) - 0.4, -0.6))
    ax.set_xlabel(xlabel, parse_math=False)
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
    legend_below(ax, [*dots, bars, *ticks])
    return ax
