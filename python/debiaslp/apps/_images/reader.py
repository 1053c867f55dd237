"""Reads one channel of intensities from a TIFF or PNG file."""

from __future__ import annotations

import logging
import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ... import Error, InputError
from .._extras import needs
from .._files.sources import StrPath, file_source

MAX_VALUES = 8192 * 8192
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_PNG_MARK = b"\x89PNG"
_COLOURS = ("red", "green", "blue")
# More planes than this, on an axis that the file does not name, are a stack.
_MOST_CHANNELS = 8

Channel = int | str | None


def read_image(
    path: StrPath, channel: Channel = None, *, notes: list[str] | None = None
) -> NDArray[np.float64]:
    """The intensities in a TIFF or PNG file, as rows × columns.

    `channel` is a number from 1, or "red", "green" or "blue". It is not needed for a grey image,
    or for one channel that was saved in colour. What was assumed is appended to `notes`.
    """
    planes, is_colour = _read_planes(path)
    if channel is not None:
        return np.array(planes[_channel_index(channel, len(planes), is_colour, path)], dtype=float)
    if len(planes) == 1 or (planes == planes[0]).all():
        return np.array(planes[0], dtype=float)
    if is_colour and _is_one_ramp(planes):
        if notes is not None:
            notes.append(f"{path} is one channel in false colour: red + green + blue was used.")
        return np.asarray(planes.sum(axis=0, dtype=float))
    example = "red green" if is_colour else "1 2"
    raise InputError(
        f"{path} has {len(planes)} different channels. Choose the source's and the target's "
        f"with --channels, such as --channels {example}."
    )


def default_channels(path: StrPath) -> tuple[int, int]:
    """The source and target channels of a file in which exactly two are not blank."""
    planes, is_colour = _read_planes(path)
    lit = [number for number, plane in enumerate(planes, start=1) if plane.any()]
    if len(lit) < 2 or (planes == planes[0]).all() or (is_colour and _is_one_ramp(planes)):
        raise InputError(f"{path} holds one channel. Give a second image as the target.")
    if len(lit) > 2:
        raise InputError(
            f"{path} has {len(lit)} channels. Choose two with --channels, such as --channels 1 2."
        )
    return lit[0], lit[1]


def _channel_index(channel: int | str, count: int, is_colour: bool, path: StrPath) -> int:
    names = {str(index + 1): index for index in range(count)}
    if is_colour:
        names |= {colour: index for index, colour in enumerate(_COLOURS)}
    if str(channel).lower() not in names:
        raise InputError(
            f"--channels: {path} has no channel {channel!r}. Choose from {', '.join(names)}."
        )
    return names[str(channel).lower()]


def _is_one_ramp(planes: NDArray[Any]) -> bool:
    """Whether no colour falls as brightness rises, as in a green, magenta or heat look-up table."""
    pixels = planes.reshape(len(planes), -1)
    ordered = pixels[:, np.argsort(pixels.sum(axis=0, dtype=float))]
    return bool((ordered[:, 1:] >= ordered[:, :-1]).all())


def _read_planes(path: StrPath) -> tuple[NDArray[Any], bool]:
    """Channels × rows × columns, and whether the channels are red, green and blue."""
    with file_source(path).open() as stream:
        mark = stream.read(4)
        stream.seek(0)
        if mark not in (*_TIFF_MARKS, _PNG_MARK):
            raise InputError(f"{path} is not a TIFF or PNG image. Export it as one.")
        with _decoding(path):
            planes, is_colour = (_read_png if mark == _PNG_MARK else _read_tiff)(stream, path)
    if planes.dtype.kind not in "buif":
        raise InputError(f"{path} holds {planes.dtype} values. Export real intensities.")
    return planes, is_colour


@contextmanager
def _decoding(path: StrPath) -> Iterator[None]:
    """Each codec has its own exceptions for a broken file, and tifffile also logs them."""
    logger, quiet = logging.getLogger("tifffile"), logging.NullHandler()
    logger.addHandler(quiet)
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{path}: the image cannot be decoded ({error}). It may be damaged or cut short."
        ) from error
    finally:
        logger.removeHandler(quiet)


def _check_size(shape: tuple[int, ...], path: StrPath) -> None:
    if math.prod(shape) > MAX_VALUES:
        raise InputError(
            f"{path} has {' × '.join(map(str, shape))} values, and the limit is {MAX_VALUES:,}. "
            "Crop it."
        )


def _read_png(stream: IO[bytes], path: StrPath) -> tuple[NDArray[Any], bool]:
    # Not Pillow, which cuts 16-bit colour to 8 bits.
    with needs("images"):
        import imagecodecs

    content = stream.read()
    width, height = struct.unpack(">II", content[16:24])
    _check_size((height, width), path)
    planes = np.moveaxis(np.atleast_3d(imagecodecs.png_decode(content)), 2, 0)
    is_colour = len(planes) >= 3
    return planes[: 3 if is_colour else 1], is_colour  # Without alpha.


def _read_tiff(stream: IO[bytes], path: StrPath) -> tuple[NDArray[Any], bool]:
    with needs("images"):
        import imagecodecs  # noqa: F401 (tifffile needs it for LZW)
        import tifffile

    with tifffile.TiffFile(stream, name="image.tif") as file:
        first = file.series[0]
        # Pages that were appended one by one are separate series.
        series = [other for other in file.series if other.shape == first.shape]
        _check_size((len(series), *first.shape) if len(series) > 1 else first.shape, path)
        values, axes = np.stack([part.asarray() for part in series]), "Q" + first.axes
        is_colour = first.keyframe.photometric in (2, 6) and "S" in axes  # RGB or YCbCr
        alphas = sum(kind in (1, 2) for kind in first.keyframe.extrasamples)
    if axes == "QQYX" and values.shape[3] <= 4 < values.shape[1]:
        axes = "QYXC"  # A rows × columns × channels array, saved as many narrow pages.
    if "S" in axes:
        samples = 3 if is_colour else values.shape[axes.index("S")] - alphas
        values = values.take(range(samples), axis=axes.index("S"))
    values = np.moveaxis(values, [axes.index("Y"), axes.index("X")], [-2, -1])
    others = [
        (axis, size)
        for axis, size in zip(axes.replace("Y", "").replace("X", ""), values.shape, strict=False)
        if size > 1
    ]
    if len(others) > 1 or any(axis in "ZT" or size > _MOST_CHANNELS for axis, size in others):
        described = ", ".join(f"{axis} = {size}" for axis, size in others)
        raise InputError(f"{path} is a stack ({described}). Export one plane, or a projection.")
    return values.reshape(-1, *values.shape[-2:]), is_colour
