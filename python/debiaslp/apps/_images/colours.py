"""Recovers intensities from palettes and from false colour."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .picture import Masked, Reading

# A display ramp fills its table, and its colours follow a path. That of a spectrum is six times
# as long as the range of one colour; that of a fitted palette is forty times as long, or more.
_RAMP_ENTRIES = 250
_LONGEST_RAMP = 14
_KNOWN_MAPS = ("viridis", "plasma", "inferno", "magma", "cividis", "turbo", "jet")


def through_palette(
    indices: NDArray[Any], palette: NDArray[Any], reading: Reading, *, from_imagej: bool = False
) -> NDArray[Any] | None:
    """The pixels' colours, on a new last axis; None where the index is itself the intensity."""
    used = np.flatnonzero(np.bincount(indices.ravel().astype(np.intp)))
    if used[-1] >= len(palette):
        raise reading.refusal("has pixels outside its palette. It may be damaged.")
    if reading.is_mask and palette[used].any(axis=1).all():
        return None  # Labels in any colours: no pixel is black, so label 0 is the outside.
    if _is_display_ramp(palette.astype(np.int64), len(used), from_imagej):
        if palette[0].sum() > palette[-1].sum():
            reading.note(
                "is shown from light to dark. Its stored values were used, not its shades."
            )
        return None
    return np.asarray(palette[indices.astype(np.intp)])


def _is_display_ramp(palette: NDArray[np.int64], used: int, from_imagej: bool) -> bool:
    """Whether the table shows stored intensities, and was not fitted to a picture's colours."""
    extent = np.ptp(palette, axis=0).max()
    if not extent:
        return True
    # Writers pad a short palette with black, or with a grey ramp.
    padding = (palette == 0).all(axis=1) | (palette == np.arange(len(palette))[:, None]).all(axis=1)
    filled = len(palette) - int(np.argmin(padding[::-1])) if not padding.all() else 0
    steps = np.diff(palette[:filled], axis=0)
    if filled < _RAMP_ENTRIES or np.abs(steps).sum() > _LONGEST_RAMP * extent:
        return False
    # Quantizers list the shades that occur from the brightest down.
    return from_imagej or used < filled or bool((steps > 0).any())


def single_channel(planes: Masked, is_colour: bool) -> tuple[Masked, str | None] | None:
    """The intensities, and a note on how they were found, if all planes show one channel."""
    values = planes.filled(0)
    if len(values) == 1 or (values == values[0]).all():
        return planes[0], None
    if not is_colour:
        return None
    hidden = np.ma.getmaskarray(planes[0])
    if found := _undo_known_map(values[:, ~hidden]):
        levels = np.ma.masked_array(np.zeros(hidden.shape), hidden)
        levels.data[~hidden] = found[1]
        return levels, f"is one channel in the colour map {found[0]}, which was undone."
    if _rise_together(values.reshape(3, -1)):
        note = "is one channel in false colour: red + green + blue was used."
        return planes.sum(axis=0, dtype=float), note
    return None


def _rise_together(pixels: NDArray[Any]) -> bool:
    """Whether no colour falls as brightness rises, as in a green, magenta or heat look-up table."""
    ordered = pixels[:, np.argsort(pixels.sum(axis=0, dtype=float))]
    return bool((ordered[:, 1:] >= ordered[:, :-1]).all())


def _undo_known_map(pixels: NDArray[Any]) -> tuple[str, NDArray[np.intp]] | None:
    """The one of Matplotlib's maps that has every pixel's colour, and each pixel's level in it."""
    # None of these maps has black, which spares most pictures the search.
    if pixels.dtype != np.uint8 or not pixels.any(axis=0).all():
        return None
    packed = np.array([1 << 16, 1 << 8, 1], dtype=np.int32) @ pixels
    _, first, inverse = np.unique(packed, return_index=True, return_inverse=True)
    if not 1 < len(first) <= 256:
        return None
    try:
        from matplotlib import colormaps
    except ImportError:
        return None
    for name in _KNOWN_MAPS:
        table = 255 * colormaps[name](np.arange(256))[:, :3]
        # Programs round these colours, or cut them off.
        for rounded in (np.floor(table), np.round(table)):
            matches = (pixels[:, first].T[:, None] == rounded).all(axis=2)
            if matches.any(axis=1).all():
                return name, matches.argmax(axis=1)[inverse]
    return None
