"""Draws pixels in proportion to their intensity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ... import InputError

MAX_PAIRS = 25_000_000


@dataclass(frozen=True, eq=False)
class Draw:
    """The distinct pixels drawn, as (row, column), and how often each was."""

    pixels: NDArray[np.int64]
    counts: NDArray[np.int64]


def foreground(
    image: NDArray[np.float64], mask: NDArray[np.bool_], quantile: float, name: str
) -> NDArray[np.float64]:
    """The intensities that count: inside the mask, and above the background."""
    inside = image[mask]
    if not inside.size:
        raise InputError(f"{name} has only masked or transparent pixels in the region that counts.")
    if not np.isfinite(inside).all():
        raise InputError(
            f"{name} has {(~np.isfinite(inside)).sum():,} pixels that are NaN or infinite. "
            "Set them to 0, or leave them out with --mask."
        )
    background = float(np.quantile(inside, quantile)) if quantile else 0.0
    weights = np.where(mask & (image > background), image, 0.0)
    if inside.min() < 0 and (not quantile or weights.min() < 0):
        raise InputError(
            f"{name} has negative intensities in {np.mean(inside < 0):.1%} of its pixels. Set "
            "them to 0, or raise --background-quantile above that share."
        )
    if not weights.any():
        raise InputError(
            f"{name} has no pixel brighter than its background ({background:g}). Check the "
            "image, --mask and --background-quantile."
        )
    return weights


def draw(weights: NDArray[np.float64], samples: int, generator: np.random.Generator) -> Draw:
    lit = np.flatnonzero(weights)
    relative = weights.ravel()[lit] / weights.max()
    counts = generator.multinomial(samples, relative / relative.sum())
    pixels = np.column_stack(np.unravel_index(lit[counts > 0], weights.shape))
    return Draw(pixels, counts[counts > 0])


def squared_distances(
    source: Draw, target: Draw, aspect: tuple[float, float]
) -> NDArray[np.float64]:
    """In units of a pixel's shorter side, so that no threshold is missed by rounding."""
    if len(source.counts) * len(target.counts) > MAX_PAIRS:
        raise InputError(
            f"--samples drew {len(source.counts):,} and {len(target.counts):,} distinct pixels, "
            f"and the limit is {MAX_PAIRS:,} pairs. Draw fewer; 5,000 always fits."
        )
    a, b = source.pixels.astype(float), target.pixels.astype(float)
    squared: NDArray[np.float64] = (aspect[0] * np.subtract.outer(a[:, 0], b[:, 0])) ** 2
    squared += (aspect[1] * np.subtract.outer(a[:, 1], b[:, 1])) ** 2
    return squared
