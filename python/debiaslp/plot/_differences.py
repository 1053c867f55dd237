"""The figure of a comparison between two groups."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

import debiaslp as dl

from .._arguments import positive_integer
from .._report import entry_names
from ._style import BLUE, GREY, axes_or_new, checked_labels, legend_below, level_text


def differences(comparison: dl.Comparison, ax: Axes | None = None, max_entries: int = 30) -> Axes:
    """Draw the entries of x that differ between two groups, with their intervals.

    Parameters
    ----------
    comparison
        From `compare`. If no entry differs, the largest differences are drawn in grey.
    ax
        The axes to draw on; by default new ones.
    max_entries
        The most entries to draw, the largest differences first.

    Returns
    -------
    matplotlib.axes.Axes
        With one entry a line.

    Examples
    --------
    >>> import debiaslp as dl
    >>> source = dl.Fixed([0.5, 0.5])
    >>> groups = [source, dl.Counts([200, 800])], [source, dl.Counts([400, 600])]
    >>> result = dl.compare(dl.Transport([[0, 1], [1, 0]]), *groups, rng=0)
    >>> dl.plot.differences(result).get_title()
    '2 of 4 entries differ'
    """
    if not isinstance(comparison, dl.Comparison):
        raise dl.InputError(f"comparison is a {type(comparison).__name__}. Pass that of compare.")
    differs = comparison.differs
    if differs is None or comparison.confidence_interval is None:
        raise dl.InputError("comparison has no intervals of entries. Compare with entrywise=True.")
    most = positive_integer(max_entries, "max_entries")
    estimate = comparison.x.ravel()
    found = int(differs.sum())
    candidates = np.flatnonzero(differs if found else ~comparison.unidentified)
    shown = candidates[np.argsort(-np.abs(estimate[candidates]), kind="stable")[:most]]
    shown = shown[np.argsort(-estimate[shown], kind="stable")]
    low, high = (end.ravel()[shown] for end in comparison.confidence_interval)

    ax = axes_or_new(ax, (7, 2.0 + 0.25 * len(shown)))
    lines = np.arange(len(shown))
    colour = BLUE if found else GREY
    ends = np.r_[0, estimate[shown], low, high]
    reach = 1.1 * np.abs(ends[np.isfinite(ends)]).max() or 1.0
    ax.axvline(0, color=GREY, linewidth=0.8)
    bars = ax.hlines(lines, np.maximum(low, -reach), np.minimum(high, reach), colour, linewidth=2)
    bars.set_label(f"{level_text(comparison.confidence_level)} interval of each entry alone")
    dots = ax.plot(estimate[shown], lines, "o", color=colour, markersize=5, label="Difference")
    names = [" → ".join(entry_names(comparison.first.axes, differs.shape, at)) for at in shown]
    ax.set_yticks(lines, checked_labels(names, len(names), "labels"), parse_math=False)
    ax.set(xlim=(-reach, reach), ylim=(max(len(shown), 1) - 0.4, -0.6))
    ax.set_xlabel("First group minus second")
    ax.set_title(_title(found, len(shown), differs.size, int(comparison.unidentified.sum())))
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
    legend_below(ax, [*dots, bars])
    return ax


def _title(found: int, shown: int, entries: int, unidentified: int) -> str:
    title = f"{found} of {entries} entries differ" if found else "No entry clearly differs"
    if shown and shown != found:
        title += f"; the {shown} largest are shown"
    return title + (f"\n{unidentified} that are not identified are left out" * (unidentified > 0))
