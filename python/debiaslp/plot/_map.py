"""A map of the flows between places."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike, NDArray

import debiaslp as dl

from .._labels import read
from ._style import BLUE, GREY, ORANGE, axes_or_new, checked_labels, entry_bounds, legend_below

_KM_PER_DEGREE = 111.195
_WIDEST_ARROW = 4.5
_MOST_NAMES = 16
# Where a name may stand, in points from its place.
_NAME_POSITIONS: list[dict[str, Any]] = [
    {"position": (across, up), "ha": "left" if across > 0 else "right"}
    for up in (0, 8, -8)
    for across in (8, -8)
]


def flow_map(
    fit: dl.Fit,
    latitude: ArrayLike,
    longitude: ArrayLike,
    *,
    names: Sequence[Any] | None = None,
    min_flow: float = 0.0,
    unit: str = "units",
    ax: Axes | None = None,
) -> Axes:
    """An arrow for each flow whose interval excludes zero.

    The view closes in on the arrows. The busiest places are named where there is room.

    Parameters
    ----------
    fit : Fit
        The fit of a `Flow` between N places, from a matrix or from arcs.
    latitude, longitude : array_like, Series or dict
        The N places, in degrees. Labels are aligned with the nodes.
    names : sequence, optional
        The names of the places. By default, the labels of the nodes.
    min_flow : float
        Smaller flows get no arrow.
    unit : str
        The unit of x, for the legend.
    ax : Axes, optional
        Where to draw. By default, new axes.

    Returns
    -------
    Axes

    Examples
    --------
    >>> road = dl.Flow.from_arcs(["Hill"], ["Pier"], [1.5])
    >>> fit = dl.infer(road, dl.Gaussian({"Hill": 9, "Pier": -9}, [1, 1]), rng=0)
    >>> axes = dl.plot.flow_map(fit, [40.73, 40.71], [-74.0, -74.01], unit="bikes a day")
    >>> len(axes.patches)
    1
    """
    low, _ = entry_bounds(fit)
    nodes = fit.row_labels if fit.kind == "Flow" else None
    lat, lon = _positions(latitude, nodes, "latitude"), _positions(longitude, nodes, "longitude")
    count = len(fit.x if fit.arcs is None or fit.shadow_prices is None else fit.shadow_prices)
    is_network = fit.arcs is not None or fit.x.shape == (count, count)
    if not is_network or not lat.size == lon.size == count:
        raise dl.InputError(
            f"fit has shape {fit.x.shape}, latitude {lat.shape} and longitude {lon.shape}. "
            "A map needs a Flow between N nodes, and one position for each of them."
        )
    if not ((abs(lat) <= 90).all() and np.isfinite(lon).all()):
        raise dl.InputError("latitude and longitude must be finite degrees, in that order.")
    points = np.column_stack([lon, lat])
    shown = np.nonzero((low > 0) & (fit.x >= min_flow) & (fit.x > 0))
    flows = fit.x[shown]
    ends = shown if fit.arcs is None else (fit.arcs.tail[shown], fit.arcs.head[shown])
    arcs = np.column_stack(ends).astype(np.intp)
    sent, received = (np.bincount(end, flows, count) for end in ends)
    busy = sent + received > 0

    ax = axes_or_new(ax, (8, 7.5))
    handles: list[Any] = []
    for chosen, marker, colour, size, label in (
        (busy & (sent > received), "^", ORANGE, 7, "Sends"),
        (busy & (sent <= received), "s", "white", 5.5, "Receives"),
        (~busy, "o", "0.7", 3, "No arrow"),
    ):
        edge = "none" if marker == "o" else "black"
        handles += ax.plot(
            *points[chosen].T, marker, color=colour, ms=size, mec=edge, mew=0.7, label=label
        )
    handles += _draw_arrows(ax, points, arcs, flows, unit)
    _frame(ax, points[busy] if busy.any() else points, points)
    legend_below(ax, handles)
    names = nodes if names is None else names
    if names is not None:
        texts = checked_labels(names, len(points), "names")
        busiest = np.argsort(-(sent + received), kind="stable")[: min(busy.sum(), _MOST_NAMES)]
        named = {place: texts[place] for place in busiest.tolist()}
        _name_places(ax, points, named, arcs)
    return ax


def _positions(degrees: ArrayLike, nodes: Any, name: str) -> NDArray[np.float64]:
    return read(degrees, name, (1,)).aligned(0, nodes, name).values


def _draw_arrows(
    ax: Axes,
    points: NDArray[np.float64],
    arcs: NDArray[np.intp],
    flows: NDArray[np.float64],
    unit: str,
) -> list[Line2D]:
    """Width is proportional to flow. Returns the legend's samples of it."""
    largest = flows.max(initial=0.0)
    if largest <= 0:
        ax.text(0.5, 0.97, "No flow to show", transform=ax.transAxes, ha="center", va="top")
        return []
    for (start, end), flow in zip(arcs, flows, strict=True):
        width = max(_WIDEST_ARROW * flow / largest, 0.6)
        arrow = FancyArrowPatch(
            points[start],
            points[end],
            arrowstyle="-|>",
            mutation_scale=8 + 1.5 * width,
            linewidth=width,
            color=BLUE,
            shrinkA=2,
            shrinkB=2,
            joinstyle="miter",
            zorder=1.9,
        )
        ax.add_patch(arrow)
    samples = (_round_down(largest / 4), float(f"{largest:.1g}"))
    label = unit.replace("$", r"\$")
    return [
        Line2D([], [], color=BLUE, lw=_WIDEST_ARROW * flow / largest, label=f"{flow:g} {label}")
        for flow in samples
    ]


def _frame(ax: Axes, points: NDArray[np.float64], everything: NDArray[np.float64]) -> None:
    """A square view of `points`, with equal kilometres both ways, and a scale bar."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    km_per_degree = _KM_PER_DEGREE * np.array([max(math.cos(math.radians(centre[1])), 0.01), 1])
    close, whole = ((np.ptp(p, axis=0) * km_per_degree).max() for p in (points, everything))
    # One short arrow still needs some surroundings.
    side_km = max(1.25 * close, min(whole, 3.0), 0.5)
    half = side_km / km_per_degree / 2
    ax.set_xlim(centre[0] - half[0], centre[0] + half[0])
    ax.set_ylim(centre[1] - half[1], centre[1] + half[1])
    ax.set_aspect(km_per_degree[1] / km_per_degree[0])
    ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    ax.ticklabel_format(useOffset=False)
    ax.locator_params(nbins=6)
    bar_km = _round_down(side_km / 4)
    ends = (0.04, 0.04 + bar_km / side_km)
    ax.plot(ends, (0.03, 0.03), color=GREY, lw=2.5, solid_capstyle="butt", transform=ax.transAxes)
    ax.text(sum(ends) / 2, 0.04, f"{bar_km:g} km", ha="center", va="bottom", transform=ax.transAxes)


def _name_places(
    ax: Axes, points: NDArray[np.float64], names: dict[int, str], arcs: NDArray[np.intp]
) -> None:
    """Name places in order, each where it covers least. A name never covers another."""
    ax.apply_aspect()
    pixels = ax.transData.transform(points)
    along = np.linspace(0, 1, 25)[:, None, None]
    ink = (along * pixels[arcs[:, 0]] + (1 - along) * pixels[arcs[:, 1]]).reshape(-1, 2)
    taken: list[Bbox] = []
    for place, name in names.items():
        text = ax.annotate(
            name,
            tuple(points[place]),
            (0, 0),
            textcoords="offset points",
            va="center",
            fontsize=8,
            parse_math=False,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            in_layout=False,
        )
        free = []
        for position in _NAME_POSITIONS:
            text.set(**position)
            box = text.get_window_extent().padded(2)
            if not box.count_overlaps(taken) and ax.bbox.x0 < box.x0 and box.x1 < ax.bbox.x1:
                free.append((box.count_contains(ink), box, position))
        if not free:
            text.remove()
            continue
        _, box, position = min(free, key=lambda candidate: candidate[0])
        text.set(**position)
        taken.append(box)


def _round_down(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that does not exceed `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((step for step in (2, 5) if step * power <= value), default=1) * power
