"""Decodes a TIFF file, and honours the tags that change what a value means."""

from __future__ import annotations

import io
import math
from typing import IO, Any, Literal

import imagecodecs  # noqa: F401 (tifffile needs it for LZW)
import numpy as np
import tifffile
from numpy.typing import NDArray
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from . import tiff_metadata
from .colours import through_palette
from .picture import Picture, Reading, channel_planes, transparent
from .scale import PixelSize

_READABLE = (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB, PHOTOMETRIC.PALETTE)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
# ImageJ numbers its calibration functions: 0 to 3 are polynomials of degree 1 to 4.
_IMAGEJ_POLYNOMIALS = range(4)
_IMAGEJ_UNCALIBRATED = 20
# The tag Orientation: the steps along stored rows and columns, and whether the two then swap.
_ORIENTATIONS = {
    2: (1, -1, False),
    3: (-1, -1, False),
    4: (-1, 1, False),
    5: (1, 1, True),
    6: (-1, 1, True),
    7: (-1, -1, True),
    8: (1, -1, True),
}


def read_tiff(stream: IO[bytes], reading: Reading) -> Picture:
    _check_page_chain(stream)
    # An OME file may name companions. The user names each file, so only this one is read.
    with tifffile.TiffFile(stream, name="image.tif", _multifile=False) as file:
        series = _main_series(file, reading)
        first, page = series[0], series[0].keyframe
        values, axes = np.stack([part.asarray() for part in series]), "Q" + first.axes
        if values.shape[1:] != first.shape:
            raise ValueError("some of its planes are missing")
        if values.dtype.kind not in "buif":
            raise reading.refusal(f"holds {values.dtype} values. Export real intensities.")
        if axes == "QQYX" and values.shape[3] <= 4 < values.shape[1] and reading.stack is None:
            axes = "QYXC"  # A rows × columns × channels array, saved as many narrow pages.
        # tifffile saves an array of three or four planes as colour, unless it is told not to.
        if axes == "QSYX" and first.kind == "shaped" and reading.stack is not None:
            return Picture(channel_planes(np.ma.asarray(values), "QZYX", reading))
        if "S" not in axes:
            values, axes = values[..., None], axes + "S"
        values, axes = np.moveaxis(values, axes.index("S"), -1), axes.replace("S", "") + "S"

        hidden = _hidden(file, page, values, axes, reading)
        values, is_colour = _intensities(values, page, file.imagej_metadata, reading)
        masked = np.ma.masked_array(values, np.broadcast_to(hidden, values.shape))
        planes = channel_planes(masked, axes, reading)

        index = file.series.index(first)
        size = tiff_metadata.pixel_size(file, page, index)
        pages = [page for part in series for page in part.pages]
        names = () if is_colour else tiff_metadata.channel_names(file, pages, index, len(planes))
        orientation = page.tags.valueof("Orientation")
    if orientation in _ORIENTATIONS:
        down, across, swap = _ORIENTATIONS[orientation]
        planes = planes[:, ::down, ::across]
        if swap:
            planes, size = (
                planes.swapaxes(1, 2),
                size and PixelSize(size.height, size.width, size.unit),
            )
        reading.note("was turned or mirrored, as its tag Orientation asks.")
    return Picture(planes, is_colour, names, size)


def _check_page_chain(stream: IO[bytes]) -> None:
    """Each page points to the next. tifffile would follow a damaged file's circle without end."""
    header = stream.read(16)
    order: Literal["little", "big"] = "little" if header[:2] == b"II" else "big"
    count_bytes, tag_bytes, offset_bytes = (8, 20, 8) if b"+" in header[2:4] else (2, 12, 4)
    size, seen = stream.seek(0, io.SEEK_END), set()
    offset = int.from_bytes(header[offset_bytes : 2 * offset_bytes], order)
    while 0 < offset < size:
        if offset in seen:
            raise ValueError("its pages form a circle")
        seen.add(offset)
        stream.seek(offset)
        tags = int.from_bytes(stream.read(count_bytes), order)
        stream.seek(min(offset + count_bytes + tags * tag_bytes, size))
        offset = int.from_bytes(stream.read(offset_bytes), order)
    stream.seek(0)


def _main_series(file: Any, reading: Reading) -> list[Any]:
    """The largest image, and those like it: pages appended one by one are separate series."""
    images = [part for part in file.series if not _is_mask(part.keyframe)]
    images = [part for part in images if not part.keyframe.is_reduced] or images
    first = max(images, key=lambda part: part.keyframe.imagewidth * part.keyframe.imagelength)
    kind = (first.shape, first.keyframe.photometric)
    series = [part for part in images if (part.shape, part.keyframe.photometric) == kind]
    if len(series) < len(images):
        reading.note("holds images of several sizes or kinds. Only the largest was read.")
    reading.check_size((len(series), *first.shape) if len(series) > 1 else first.shape)
    if first.keyframe.is_tiled:
        reading.check_size(first.keyframe.chunks)
    for page in (page for part in series for page in part.pages):
        # tifffile would put zeros in their place.
        if page is None or sum(page.databytecounts) > file.filehandle.size:
            raise ValueError("some of its planes are missing")
    stated = (file.imagej_metadata or {}).get("images", 1)
    if isinstance(stated, int) and first.kind != "imagej" and stated > len(file.pages):
        if reading.stack is not None:
            raise ValueError(f"it does not hold the {stated:,} planes that it states")
        # A plane that was cut from a stack may keep the stack's description.
        reading.note(f"states {stated:,} planes, but holds {len(file.pages):,}.")
    return series


def _is_mask(page: Any) -> bool:
    return bool(page.is_mask or page.photometric == PHOTOMETRIC.MASK)


def _hidden(file: Any, page: Any, values: NDArray[Any], axes: str, reading: Reading) -> Any:
    """The pixels that alpha, a mask page or a no-data value excludes."""
    hidden: Any = np.False_
    for position, kind in enumerate(page.extrasamples, start=-len(page.extrasamples)):
        if kind in _ALPHAS:
            hidden = hidden | transparent(values[..., [position]], reading)
    if (missing := page.tags.valueof("GDAL_NODATA")) is not None:
        marked = np.isnan(values) if math.isnan(float(missing)) else values == float(missing)
        hidden = hidden | marked.all(axis=-1, keepdims=True)
    area = (page.imagelength, page.imagewidth)
    for part in file.series:
        if _is_mask(part.keyframe) and part.shape == area:
            shape = [area["YX".index(axis)] if axis in "YX" else 1 for axis in axes]
            hidden = hidden | (part.asarray() == 0).reshape(shape)
    return hidden


def _intensities(
    values: NDArray[Any], page: Any, imagej: dict[str, Any] | None, reading: Reading
) -> tuple[NDArray[Any], bool]:
    """The samples without alpha, as intensities, and whether they are red, green and blue."""
    photometric = page.photometric
    if photometric == PHOTOMETRIC.YCBCR and page.compression in (
        COMPRESSION.JPEG,
        COMPRESSION.OJPEG,
    ):
        photometric = PHOTOMETRIC.RGB  # The decoder converts it.
    if photometric not in _READABLE:
        model = getattr(photometric, "name", photometric)
        raise reading.refusal(f"is in the colour model {model}. Export it as grey or RGB.")
    if photometric == PHOTOMETRIC.RGB and values.shape[-1] >= 3:
        return values[..., :3], True
    values = values[..., : values.shape[-1] - sum(kind in _ALPHAS for kind in page.extrasamples)]

    if photometric == PHOTOMETRIC.PALETTE and page.colormap is not None:
        palette = page.colormap.T
        if not (palette % 256).any() or not (palette % 257).any():
            palette = (palette >> 8).astype(np.uint8)
        colours = through_palette(values[..., 0], palette, reading, from_imagej=imagej is not None)
        if colours is not None:
            return colours, True
    # tifffile reports a missing tag as white-is-zero, and writes Boolean arrays under it.
    tagged = photometric == PHOTOMETRIC.MINISWHITE and "PhotometricInterpretation" in page.tags
    if tagged and values.dtype != bool and _should_invert(imagej is not None, reading):
        white = 2**page.bitspersample - 1 if values.dtype.kind == "u" else np.nanmax(values)
        return float(white) - values.astype(float), False
    return _calibrated(values, imagej or {}, reading), False


def _should_invert(from_imagej: bool, reading: Reading) -> bool:
    if from_imagej and (reading.is_mask or reading.white_is_zero is None):
        reading.note(
            "is shown with zero as white, which in ImageJ is only a way to display it. Its stored "
            "values were used." + ("" if reading.is_mask else " --white-is-zero invert turns them.")
        )
        return False
    if reading.white_is_zero is None:
        raise reading.refusal(
            "is tagged white-is-zero, and programs differ on what that means. If the signal looks "
            "bright in a viewer, pass --white-is-zero invert. If it looks dark on white, pass "
            "--white-is-zero keep."
        )
    return reading.white_is_zero == "invert"


def _calibrated(values: NDArray[Any], imagej: dict[str, Any], reading: Reading) -> NDArray[Any]:
    """ImageJ stores signed and calibrated images as unsigned numbers and a function of them."""
    function = imagej.get("cf", _IMAGEJ_UNCALIBRATED)
    if function == _IMAGEJ_UNCALIBRATED or values.dtype.kind != "u":
        return values
    if function not in _IMAGEJ_POLYNOMIALS:
        raise reading.refusal(
            "has an ImageJ calibration that is not a polynomial. In ImageJ, convert it to 32-bit, "
            "which applies the calibration, and save it again."
        )
    coefficients = [float(imagej[f"c{power}"]) for power in range(int(function) + 2)]
    terms = ", ".join(f"c{power} = {value:g}" for power, value in enumerate(coefficients))
    reading.note(f"has an ImageJ calibration ({terms}), which was applied.")
    return np.asarray(np.polynomial.polynomial.polyval(values, coefficients))
