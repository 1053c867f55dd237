"""Reads one channel of intensities from a TIFF or PNG file."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from ... import Error, InputError
from .._extras import needs
from .._files.labels import listing
from .._files.sources import StrPath, file_source
from .colours import single_channel
from .picture import Masked, Picture, Reading, Stack

_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_PNG_MARK = b"\x89PNG"
_COLOURS = ("red", "green", "blue")

Channel = int | str | None


def read_image(
    path: StrPath,
    channel: Channel = None,
    *,
    stack: Stack = None,
    white_is_zero: str | None = None,
    notes: list[str] | None = None,
) -> NDArray[np.float64]:
    """Read the intensities in a TIFF or PNG file.

    Parameters
    ----------
    path : path
        The file.
    channel : int or str, optional
        A number from 1, the channel's name in the file, or "red", "green" or "blue". It is not
        needed for a grey image, or for one channel that was saved in colour.
    stack, white_is_zero : optional
        As in `colocalize`.
    notes : list of str, optional
        Whatever was assumed is appended to it.

    Returns
    -------
    ndarray
        Rows × columns. Transparent pixels, and those marked as missing, are zero.

    Examples
    --------
    >>> from debiaslp.apps import read_image
    >>> green = read_image("cell.ome.tif", "GFP", stack="max")  # doctest: +SKIP
    """
    reading = Reading(str(path), stack, white_is_zero, notes=[] if notes is None else notes)
    plane = pick_channel(read_picture(path, reading), channel, reading)
    return np.array(plane.filled(0), dtype=float)


def read_picture(path: StrPath, reading: Reading) -> Picture:
    with file_source(path).open() as stream:
        mark = stream.read(4)
        stream.seek(0)
        if mark not in (*_TIFF_MARKS, _PNG_MARK):
            raise reading.refusal("is not a TIFF or PNG image. Export it as one.")
        with needs("images"):
            from .png import read_png
            from .tiff import read_tiff
        with _decoding(reading.name):
            picture = (read_png if mark == _PNG_MARK else read_tiff)(stream, reading)
    if not picture.planes.size:
        raise reading.refusal("has no pixels. It may be damaged.")
    return picture


def pick_channel(picture: Picture, channel: Channel, reading: Reading) -> Masked:
    plane: Masked
    if channel is not None:
        plane = picture.planes[_channel_index(picture, channel, reading)]
    elif reading.is_mask and picture.is_colour:
        plane = picture.planes.max(axis=0)
    elif single := single_channel(picture.planes, picture.is_colour):
        plane, note = single
        if note:
            reading.note(note)
    elif reading.is_mask:
        raise reading.refusal("has several channels. Save the one that is the mask on its own.")
    else:
        raise _must_choose(picture, len(picture.planes), reading)
    return plane


def default_channels(picture: Picture, reading: Reading) -> tuple[int, int]:
    """The source and target channels of a file in which exactly two are not blank."""
    lit = [number for number, plane in enumerate(picture.planes, start=1) if plane.filled(0).any()]
    if len(lit) < 2 or single_channel(picture.planes, picture.is_colour):
        raise reading.refusal("holds one channel. Give a second image as the target.")
    if len(lit) > 2:
        raise _must_choose(picture, len(lit), reading)
    return lit[0], lit[1]


def _must_choose(picture: Picture, count: int, reading: Reading) -> InputError:
    names = f" ({listing(picture.channel_names)})" if picture.channel_names else ""
    advice = f"such as --channels {'red green' if picture.is_colour else '1 2'}."
    if picture.is_colour:
        advice += " If it shows one channel through a colour table, export the grey values."
    elif not names:
        advice += " If they are the planes of a stack, pass --stack."
    return reading.refusal(
        f"has {count} different channels{names}. Choose the source's and the target's with "
        f"--channels, {advice}"
    )


def _channel_index(picture: Picture, channel: int | str, reading: Reading) -> int:
    numbers = [str(number) for number in range(1, len(picture.planes) + 1)]
    names = _COLOURS if picture.is_colour else picture.channel_names
    wanted = str(channel).strip()
    if wanted in numbers:
        return numbers.index(wanted)
    found = [index for index, name in enumerate(names) if name == wanted]
    found = found or [i for i, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if len(found) == 1:
        return found[0]
    problem = "several channels called" if found else "no channel"
    choices = ", ".join([*numbers, *(() if found else filter(None, names))][:20])
    raise InputError(
        f"--channels: {reading.name} has {problem} {channel!r}. Choose from {choices}."
    )


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    """Each codec has its own exceptions for a broken file, and some also log them."""
    loggers = [logging.getLogger(library) for library in ("tifffile", "imagecodecs")]
    quiet = logging.NullHandler()
    for logger in loggers:
        logger.addHandler(quiet)
    try:
        with np.errstate(all="ignore"):
            yield
    except Error:
        raise
    except Exception as error:
        # The size limit keeps a sound file within memory, so a MemoryError belongs here too.
        reason = str(error) or type(error).__name__
        raise InputError(
            f"{name}: the image cannot be decoded ({reason}). It may be damaged or cut short."
        ) from error
    finally:
        for logger in loggers:
            logger.removeHandler(quiet)
