"""What a decoded image file holds, and how a stack becomes one plane."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ... import InputError
from .scale import PixelSize

MAX_VALUES = 8192 * 8192
# More planes than this, on an axis that the file does not name, are a stack.
_MOST_CHANNELS = 8

#: Values whose masked entries are transparent, or marked as missing.
Masked = np.ma.MaskedArray[Any, Any]
Stack = int | str | None


@dataclass(frozen=True)
class Reading:
    """One file's name in messages, the user's choices for it, and what was assumed."""

    name: str
    stack: Stack = None
    white_is_zero: str | None = None
    is_mask: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        plane = str(self.stack)
        if self.stack not in (None, "sum", "max") and not (plane.isdecimal() and int(plane)):
            raise InputError(f"--stack must be sum, max or a plane from 1, not {self.stack!r}.")
        if self.white_is_zero not in (None, "invert", "keep"):
            raise InputError(f"--white-is-zero must be invert or keep, not {self.white_is_zero!r}.")

    def note(self, predicate: str) -> None:
        self.notes.append(f"{self.name} {predicate}")

    def refusal(self, predicate: str) -> InputError:
        return InputError(f"{self.name} {predicate}")

    def check_size(self, shape: tuple[int, ...]) -> None:
        if math.prod(shape) > MAX_VALUES:
            raise self.refusal(
                f"has {' × '.join(map(str, shape))} values, and the limit is {MAX_VALUES:,}. "
                "Crop it."
            )


@dataclass(frozen=True, eq=False)
class Picture:
    """Intensities as channels × rows × columns."""

    planes: Masked
    #: Whether the channels are red, green and blue.
    is_colour: bool = False
    channel_names: tuple[str, ...] = ()
    pixel_size: PixelSize | None = None


def transparent(alpha: Any, reading: Reading) -> Any:
    """The pixels that an alpha channel hides."""
    opaque = np.iinfo(alpha.dtype).max if alpha.dtype.kind in "iu" else 1
    # Some writers leave alpha at zero, and some store a fourth dye there.
    if 2 * np.count_nonzero(alpha == opaque) > np.count_nonzero(alpha):
        return alpha == 0
    if alpha.min() != alpha.max():
        reading.note("is partly transparent nearly everywhere. Its alpha channel was ignored.")
    return np.False_


def channel_planes(values: Masked, axes: str, reading: Reading) -> Masked:
    """Channels × rows × columns, from axes that tifffile's letters name."""
    values = values.transpose(sorted(range(len(axes)), key=lambda i: "YX".find(axes[i])))
    leading = axes.replace("Y", "").replace("X", "")
    others = [(axis, size) for axis, size in zip(leading, values.shape, strict=False) if size > 1]
    values = values.reshape(*(size for _, size in others), *values.shape[-2:])
    channels = [i for i, (axis, _) in enumerate(others) if axis in "CS"]
    if not channels and (len(others) > 1 or reading.stack is None):
        channels = [i for i, (a, n) in enumerate(others) if a not in "ZT" and n <= _MOST_CHANNELS]
    stacked = [i for i in range(len(others)) if i not in channels]
    described = ", ".join(f"{axis} = {size}" for axis, size in others)
    if len(channels) > 1 or len(stacked) > 1:
        raise reading.refusal(
            f"is a stack with several axes ({described}). Export one time point or position, "
            "with its axes named as ImageJ and OME name them."
        )
    if stacked:
        values = _project(values, stacked[0], described, reading)
    elif reading.stack is not None and not reading.is_mask:
        reading.note("is not a stack, so --stack does not change it.")
    return values.reshape(-1, *values.shape[-2:])


def _project(values: Masked, axis: int, described: str, reading: Reading) -> Any:
    count = values.shape[axis]
    if reading.stack is None:
        raise reading.refusal(
            f"is a stack ({described}). Add its planes with --stack sum, take each pixel's "
            f"brightest with --stack max, or choose one with --stack 1 to {count}."
        )
    if reading.stack in ("sum", "max"):
        if reading.is_mask:
            reading.note("is a stack. A pixel counts if any of its planes marks it.")
        return values.sum(axis, dtype=float) if reading.stack == "sum" else values.max(axis)
    if int(reading.stack) > count:
        raise reading.refusal(f"has {count} planes, so --stack {reading.stack} is too large.")
    return values.take(int(reading.stack) - 1, axis)
