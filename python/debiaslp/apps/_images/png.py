"""Decodes a PNG file."""

from __future__ import annotations

import struct
import zlib
from typing import IO

import imagecodecs  # Not Pillow, which cuts 16-bit colour to 8 bits.
import numpy as np

from .colours import through_palette
from .picture import Picture, Reading, channel_planes, transparent
from .scale import size_from_density

_PALETTE_TYPE = 3


def read_png(stream: IO[bytes], reading: Reading) -> Picture:
    content = stream.read()
    width, height, _, colour_type = struct.unpack(">IIBB", content[16:26])
    reading.check_size((height, width))
    chunks = _header_chunks(content)
    palette = None
    if colour_type == _PALETTE_TYPE:
        palette = np.frombuffer(content[chunks[b"PLTE"]], np.uint8).reshape(-1, 3)
        content = _with_grey_palette(content, chunks[b"PLTE"])
    values = np.atleast_3d(imagecodecs.png_decode(content))

    hidden = transparent(values[..., -1:], reading) if values.shape[2] in (2, 4) else False
    values = values[..., : 3 if values.shape[2] >= 3 and palette is None else 1]
    if palette is not None:
        colours = through_palette(values[..., 0], palette, reading)
        values = values if colours is None else colours
    masked = np.ma.masked_array(values, np.broadcast_to(hidden, values.shape))

    size = None
    if b"pHYs" in chunks and len(density := content[chunks[b"pHYs"]]) == 9 and density[8] == 1:
        across, down = struct.unpack(">II", density[:8])
        size = size_from_density(across, down, per="m")
    return Picture(channel_planes(masked, "YXS", reading), values.shape[2] == 3, pixel_size=size)


def _header_chunks(content: bytes) -> dict[bytes, slice]:
    """Where the data of each chunk before the pixels is."""
    chunks: dict[bytes, slice] = {}
    start = 8
    while b"IDAT" not in chunks:
        length, kind = struct.unpack_from(">I4s", content, start)
        chunks.setdefault(kind, slice(start + 8, start + 8 + length))
        start += length + 12
    return chunks


def _with_grey_palette(content: bytes, palette: slice) -> bytes:
    """The decoder gives only colours. Under this palette, each is the pixel's index."""
    chunk = content[palette.start - 4 : palette.stop]
    if struct.pack(">I", zlib.crc32(chunk)) != content[palette.stop : palette.stop + 4]:
        raise ValueError("the palette's checksum is wrong")
    greys = bytes(position // 3 for position in range(palette.stop - palette.start))
    checksum = struct.pack(">I", zlib.crc32(b"PLTE" + greys))
    return content[: palette.start] + greys + checksum + content[palette.stop + 4 :]
