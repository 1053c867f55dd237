"""The figure of a distance between two samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import debiaslp as dl

from .._arguments import labels
from .._labels import match
from ._style import BLUE, GREY, ORANGE, VERMILION, checked_labels, legend_below, level_text

# More than these would add nothing that the eye can see.
_CURVE_POINTS = 2000
_MOST_BARS = 20
_BAR_STYLES: list[dict[str, Any]] = [
    {"color": BLUE},
    {"color": ORANGE, "hatch": "//", "ec": "white"},
]


def distance(
    result: dl.Distance,
    x: Any = None,
    y: Any = None,
    *,
    names: Sequence[Any] = ("x", "y"),
    figure: Figure | None = None,
) -> Figure:
    """Draw a distance with its interval, beside the distances that chance alone gives.

    Parameters
    ----------
    result
        From `wasserstein`.
    x, y
        The two samples. If given, they get a panel of their own.
    names
        What to call them.
    figure
        An empty figure to draw on; by default a new one.

    Returns
    -------
    matplotlib.figure.Figure
        With one axes, or two if the samples are given.

    Examples
    --------
    >>> import numpy as np
    >>> import debiaslp as dl
    >>> x, y = np.linspace(0, 1, 50), np.linspace(0.5, 2, 80)
    >>> len(dl.plot.distance(dl.wasserstein(x, y, rng=0), x, y).axes)
    2
    """
    if not isinstance(result, dl.Distance):
        raise dl.InputError(f"result is a {type(result).__name__}. Pass that of wasserstein.")
    if (x is None) != (y is None) or (x is not None and (len(x), len(y)) != result.sizes):
        raise dl.InputError("x and y are not the samples of result. Pass both of them, or neither.")
    texts = checked_labels(names, 2, "names")
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(6 if x is None else 11, 4.2), layout="constrained")
    axes = figure.subplots(1, 1 if x is None else 2, squeeze=False)[0]
    if x is not None:
        draw = {None: _label_shares, 1: _distributions}.get(result.dimension, _clouds)
        handles = draw(axes[0], x, y)
        for handle, text, size in zip(handles, texts, result.sizes, strict=True):
            handle.set_label(f" {text} (n = {size:,})".replace("$", r"\$"))
        legend_below(axes[0], handles)
    _test_and_interval(axes[-1], result)
    return figure


def _distributions(ax: Axes, x: Any, y: Any) -> list[Any]:
    lines = []
    for sample, colour, style in ((x, BLUE, "-"), (y, ORANGE, "--")):
        values = np.sort(np.asarray(sample, dtype=float).ravel())
        ranks = np.unique(np.linspace(0, len(values) - 1, _CURVE_POINTS).round().astype(int))
        steps = np.r_[values[0], values[ranks]], np.r_[0, (ranks + 1) / len(values)]
        lines += ax.step(*steps, style, where="post", color=colour)
    ax.set(xlabel=_name_of(x, "Value"), ylabel="Share at or below", title="The two samples")
    return lines


def _name_of(sample: Any, default: str) -> str:
    name = getattr(sample, "name", None)
    return default if name is None else str(name).replace("$", r"\$")


def _clouds(ax: Axes, x: Any, y: Any) -> list[Any]:
    columns = list(getattr(x, "columns", ()))
    first, second = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if (order := match(labels(x, "columns"), labels(y, "columns"), "y")) is not None:
        second = second[:, order]
    titles = [str(name) for name in columns] or ["First coordinate", "Second coordinate"]
    if first.shape[1] > 2:
        pooled = np.concatenate([first, second])
        plane = np.linalg.svd(pooled - pooled.mean(axis=0), full_matrices=False)[2][:2].T
        first, second = first @ plane, second @ plane
        titles = ["First principal component", "Second principal component"]
    style: dict[str, Any] = {"markersize": 4, "alpha": 0.7, "markeredgewidth": 0}
    dots = ax.plot(*first.T, "o", color=BLUE, **style)
    dots += ax.plot(*second.T, "^", color=ORANGE, **style)
    ax.set_xlabel(titles[0], parse_math=False)
    ax.set_ylabel(titles[1], parse_math=False)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_title("The two samples")
    return dots


def _label_shares(ax: Axes, x: Any, y: Any) -> list[Any]:
    counts = Counter(x), Counter(y)
    common = (counts[0] + counts[1]).most_common()
    shown = [label for label, _ in common[:_MOST_BARS]]
    at = np.arange(len(shown))
    bars = [
        ax.barh(at + offset, [own[label] / own.total() for label in shown], 0.4, **style)
        for own, offset, style in zip(counts, (-0.2, 0.2), _BAR_STYLES, strict=True)
    ]
    ax.set_yticks(at, checked_labels(shown, len(shown), "labels"), parse_math=False)
    ax.invert_yaxis()
    cut = f": the {len(shown)} commonest of {len(common)} labels" * (len(common) > len(shown))
    ax.set(xlabel="Share", title=f"The two samples{cut}")
    return bars


def _test_and_interval(ax: Axes, result: dl.Distance) -> None:
    low, high = result.confidence_interval
    null = result.null_distribution
    right = 1.05 * max(result.statistic, null.max(initial=0), high if np.isfinite(high) else 0) or 1
    heights, _, _ = ax.hist(null, bins=60, range=(0, right), color=GREY, alpha=0.6)
    bars = ax.patches[0]
    bars.set_label("By chance alone")
    top = max(float(np.max(heights)), 1)
    line = ax.axvline(result.statistic, color=VERMILION, label="Observed")
    level = f"{level_text(result.confidence_level)} interval of the true distance"
    ends = [low, min(high, right)]
    bar = ax.plot(ends, [1.1 * top] * 2, "|-", color="black", lw=2, ms=10, mew=2, label=level)
    ax.set(xlim=(-0.02 * right, right), ylim=(0, 1.2 * top), ylabel="Permutations")
    ax.set_xlabel(f"Wasserstein distance of order {result.p:g}")
    ax.set_title(f"Distance {result.statistic:.3g}, p-value {result.pvalue:.3g}")
    legend_below(ax, [bars, line, *bar])
