"""The result of a colocalization analysis."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._files import output
from .._report import Report, percent, text_table, value_line, value_results
from .sampling import Draw

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUMMARY_POINTS = 12
_NEARLY_ALL = 0.99


@dataclass(frozen=True, eq=False, kw_only=True)
class ColocalizationReport(Report):
    """A curve over `distance`, cut to [0, 1]. `fit` has it uncut, with costs in pixels."""

    fit: dl.Fit
    names: tuple[str, ...]
    #: The source and target intensities, after the mask and the background.
    images: tuple[NDArray[np.float64], ...]
    draws: tuple[Draw, Draw]
    distance: NDArray[np.float64]
    #: At shorter distances the drawn pixels are too far apart, and the curve is too low.
    sparse_below: float
    pixel_size: float
    unit: str
    #: One unit of `fit`'s cost, in the unit of `distance` or its square.
    cost_unit: float
    #: A pixel's height and width, in units of `pixel_size`, which is the shorter of the two.
    aspect: tuple[float, float] = (1.0, 1.0)

    @property
    def estimate(self) -> NDArray[np.float64]:
        return _share(self._curve.estimate)

    @property
    def low(self) -> NDArray[np.float64]:
        """The lower edge of the band, which holds at all distances at once."""
        return _share(self._curve.band.low)

    @property
    def high(self) -> NDArray[np.float64]:
        return _share(self._curve.band.high)

    @property
    def _curve(self) -> dl.FunctionalFit:
        assert self.fit.functionals is not None
        return self.fit.functionals

    def table(self) -> output.Columns:
        return {
            "distance": self.distance.tolist(),
            "estimate": self.estimate.tolist(),
            "low": self.low.tolist(),
            "high": self.high.tolist(),
            "plug_in": _share(self._curve.plug_in).tolist(),
            "too_sparse": (self.distance < self.sparse_below).tolist(),
        }

    def _values(self) -> dict[str, float]:
        values = value_results(self.fit.value, self.fit.value_interval, self.fit.plug_in.value)
        return {key: value * self.cost_unit for key, value in values.items()}

    def _results(self) -> dict[str, Any]:
        return {
            **self.table(),
            "sparse_below": self.sparse_below,
            "unit": self.unit,
            "pixel_width": self.pixel_size * self.aspect[1],
            "pixel_height": self.pixel_size * self.aspect[0],
            "pixels_drawn": [len(part.counts) for part in self.draws],
            **self._values(),
        }

    def _explain(self, finding: dl.Finding) -> str:
        if finding.code == "non_unique":
            return "Several plans are equally good, as is usual on a grid" + (
                "."
                if self.settings["cost"] == "sqeuclidean"
                else ". Their curves can differ; --cost sqeuclidean leaves fewer ties."
            )
        if finding.code == "thin_cells":
            return "Many pixels were drawn only a few times, so the band is approximate."
        return super()._explain(finding)

    def _rising_part(self) -> int:
        """How many distances it takes for nearly all mass to arrive."""
        arrived = np.flatnonzero(self.estimate >= _NEARLY_ALL)
        return int(arrived[0]) + 1 if len(arrived) else len(self.distance)

    def _summary_lines(self) -> list[str]:
        height, width = self.images[0].shape
        level, squared = self.fit.confidence_level, self.settings["cost"] == "sqeuclidean"
        # Short distances matter most, so the steps widen.
        points = np.unique(np.geomspace(1, self._rising_part(), _SUMMARY_POINTS).round()) - 1
        table = {key: [cells[int(i)] for i in points] for key, cells in self.table().items()}
        shown = {
            "distance": [f"{distance:8g}" for distance in table["distance"]],
            **{key: table[key] for key in ("estimate", "low", "high")},
            "": ["too sparse" if sparse else "" for sparse in table["too_sparse"]],
        }
        lines = [
            f"Source {self.names[0]}; target {self.names[1]}; {width}×{height} pixels.",
            f"{self.settings['samples']:,} draws from each hit {len(self.draws[0].counts):,} and "
            f"{len(self.draws[1].counts):,} pixels. Distances are in {self.unit}.",
            "",
            value_line(f"Mean {'squared ' * squared}distance moved", self._values(), level),
            "",
            f"Share of the source moved at most each distance, with a {percent(level)} band:",
            *text_table(shown, ".3f"),
        ]
        if self.sparse_below:
            lines += [
                "",
                f"Below {self.sparse_below:g} the draws are too sparse to trust: the curve may be "
                "too low. More --samples help.",
            ]
        return lines

    def _draw(self, figure: Figure) -> None:
        from ... import plot

        figure.set_size_inches(10, 7.4)
        rows = figure.add_gridspec(2, 1, height_ratios=[1, 1.15])
        top, bottom = (figure.add_subfigure(rows[row]) for row in (0, 1))
        # Magenta and green differ for every common kind of colour blindness, and add to white.
        magenta, green = (_for_display(image) for image in self.images)
        dark = np.zeros_like(green)
        panels = {
            f"Source\n{_short(self.names[0])}": (magenta, dark, magenta),
            f"Target\n{_short(self.names[1])}": (dark, green, dark),
            "Both\nwhite where they overlap": (magenta, green, magenta),
        }
        height, width = np.array(self.images[0].shape) * self.aspect * self.pixel_size
        for axes, (title, colours) in zip(
            top.subplots(1, 3, sharey=True), panels.items(), strict=True
        ):
            axes.imshow(np.dstack(colours), extent=(0, width, height, 0))
            axes.set_title(title, fontsize="medium", parse_math=False)
            axes.set_xlabel(f"x ({self.unit})", parse_math=False)
        top.axes[0].set_ylabel(f"y ({self.unit})", parse_math=False)

        end = len(self.distance) if self.settings["max_distance"] else self._rising_part() + 4
        axes = plot.curve_with_band(
            *(values[:end] for values in (self.distance, self.estimate, self.low, self.high)),
            level=self.fit.confidence_level,
            sparse_below=self.sparse_below,
            xlabel=f"Distance ({self.unit})",
            ylabel="Share of the source moved\nat most this far",
            ax=bottom.subplots(),
        )
        axes.set_ylim(0, 1.02)
        axes.legend(loc="lower right", fontsize="small")


def _share(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.clip(values, 0, 1)


def _for_display(image: NDArray[np.float64]) -> NDArray[np.uint8]:
    """Scaled so that a few hot pixels do not darken the rest."""
    brightest = np.quantile(image[image > 0], 0.995)
    return np.asarray(255 * np.minimum(image / brightest, 1), dtype=np.uint8)


def _short(name: str) -> str:
    name = Path(name).name
    return name if len(name) <= 34 else "…" + name[-33:]
