"""Colours and helpers that the figures share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

import debiaslp as dl

# From Okabe and Ito's palette for colour-blind readers. No meaning rests on colour alone.
BLUE = "#0072B2"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
GREY = "#666666"
_LONGEST_LABEL = 28


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (7, 4.5)) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def entry_bounds(fit: dl.Fit) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    if fit.confidence_interval is None:
        raise dl.InputError("fit has no intervals for its entries. Infer with entrywise=True.")
    return fit.confidence_interval.low, fit.confidence_interval.high


def checked_labels(labels: Sequence[Any], count: int, argument: str) -> list[str]:
    if len(labels) != count:
        raise dl.InputError(
            f"{argument} has {len(labels)} labels for {count} items. Give one each."
        )
    texts = [str(label) for label in labels]
    return [t if len(t) <= _LONGEST_LABEL else t[: _LONGEST_LABEL - 1] + "…" for t in texts]


def legend_below(ax: Axes, handles: Sequence[Any]) -> None:
    """A one-line legend under the axes' labels, where it hides no data."""
    figure = ax.figure
    labels = ax.xaxis.get_tightbbox()
    drop = (ax.bbox.y0 - labels.y0) / figure.dpi if labels else 0.0
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(0, -drop, figure.dpi_scale_trans),
        ncols=len(handles),
        frameon=False,
        fontsize="small",
        handlelength=1.4,
        columnspacing=1.2,
    )


def level_text(level: float) -> str:
    return f"{100 * level:g}%"
