"""Loads the source, the target and the mask, and keeps the intensities that count."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import InputError
from .._files.sources import StrPath
from .picture import Masked, Picture, Reading, channel_planes
from .reader import Channel, default_channels, pick_channel, read_picture
from .sampling import foreground
from .scale import PixelSize

Image = StrPath | ArrayLike


@dataclass(frozen=True, eq=False)
class Pair:
    names: tuple[str, ...]
    weights: tuple[NDArray[np.float64], ...]
    #: What each file or array states, by its name.
    pixel_sizes: dict[str, PixelSize | None]


def path_of(image: Image | None) -> str | None:
    return os.fspath(image) if isinstance(image, str | os.PathLike) else None


def load_pair(
    source: Image,
    target: Image | None,
    channels: Sequence[Channel] | None,
    mask: Image | None,
    quantile: float,
    options: Reading,
) -> Pair:
    if channels is not None and len(channels) != 2:
        raise InputError("--channels takes two: the source's, then the target's.")
    loaded = [_load(source, replace(options, name="source"))]
    if target is not None:
        loaded.append(_load(target, replace(options, name="target")))
    elif path_of(source) is None:
        raise InputError("target is missing. Pass a second array.")
    else:
        loaded, channels = loaded * 2, channels or default_channels(*loaded[0])

    names, planes = [], []
    for (picture, reading), given, channel in zip(
        loaded,
        (source, source if target is None else target),
        channels or (None, None),
        strict=True,
    ):
        names.append(reading.name + ("" if channel is None else f", channel {channel}"))
        planes.append(pick_channel(picture, channel if path_of(given) else None, reading))
    _check_same_size(names, planes)

    inside = np.ones(planes[0].shape, dtype=bool)
    if mask is not None:
        picture, reading = _load(mask, replace(options, name="mask", is_mask=True))
        region = pick_channel(picture, None, reading)
        _check_same_size([names[0], reading.name], [planes[0], region])
        inside = region.filled(0) > 0
        if not inside.any():
            raise InputError("--mask has no positive pixel. Its bright pixels mark what counts.")

    weights = []
    for name, plane in zip(names, planes, strict=True):
        hidden = np.ma.getmaskarray(plane) & inside
        if hidden.any():
            options.notes.append(
                f"{name}: {hidden.sum():,} masked or transparent pixels were left out."
            )
        values = np.asarray(plane.data, dtype=float)
        weights.append(foreground(values, inside & ~hidden, quantile, name))
    sizes = {reading.name: picture.pixel_size for picture, reading in loaded}
    return Pair(tuple(names), tuple(weights), sizes)


def _load(image: Image, reading: Reading) -> tuple[Picture, Reading]:
    if path := path_of(image):
        reading = replace(reading, name=path)
        return read_picture(path, reading), reading
    array: Masked = np.ma.asarray(image)
    is_stack = array.ndim == 3 and reading.stack is not None
    if (array.ndim != 2 and not is_stack) or not array.size or array.dtype.kind not in "buif":
        raise reading.refusal(
            f"must be a path or a 2-D array of intensities, not {array.dtype} of shape "
            f"{array.shape}. Pick one channel, or pass stack= for planes × rows × columns."
        )
    return Picture(channel_planes(array, "ZYX" if is_stack else "YX", reading)), reading


def _check_same_size(names: Sequence[str], planes: Sequence[Masked]) -> None:
    one, other = (f"{plane.shape[1]}×{plane.shape[0]}" for plane in planes)
    if one != other:
        raise InputError(
            f"{names[0]} is {one} pixels, but {names[1]} is {other}. Both must show the same "
            "field of view at the same scale: crop or resample one to match the other."
        )
