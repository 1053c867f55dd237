"""What ImageJ, OME and plain TIFF tags say about pixel sizes and channels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree

from .._files.text import clean_label
from .scale import PixelSize, length_unit, size_from_density, stated_size

_RESOLUTION_UNITS = {2: "inch", 3: "cm", 4: "mm", 5: "µm"}


def pixel_size(file: Any, page: Any, series: int) -> PixelSize | None:
    pixels = _ome_pixels(file, series)
    if pixels is not None and (width := pixels.get("PhysicalSizeX")):
        unit = pixels.get("PhysicalSizeXUnit", "µm")
        if (height := pixels.get("PhysicalSizeY")) is None:
            return stated_size(width, width, unit, unit)
        return stated_size(width, height, unit, pixels.get("PhysicalSizeYUnit", "µm"))
    if lsm := file.lsm_metadata:
        size = stated_size(lsm["VoxelSizeX"], lsm["VoxelSizeY"], "m", "m")
        return size and size.to("µm")

    across, down = (_rational(page.tags.valueof(tag)) for tag in ("XResolution", "YResolution"))
    imagej = file.imagej_metadata or {}
    # ImageJ keeps the dots per inch of any picture that it opens.
    if length_unit(imagej.get("unit")) not in (None, "inch") and across and down:
        unit = imagej["unit"]
        return stated_size(1 / across, 1 / down, unit, imagej.get("yunit", unit))
    per = _RESOLUTION_UNITS.get(page.tags.valueof("ResolutionUnit", 2))
    return size_from_density(across, down, per) if per else None


def channel_names(file: Any, pages: Sequence[Any], series: int, count: int) -> tuple[str, ...]:
    """The name of each of `count` channels, or none."""
    pixels = _ome_pixels(file, series)
    channels = [] if pixels is None else pixels.findall("{*}Channel")
    imagej = file.imagej_metadata or {}
    labels = imagej.get("Labels")
    match file.shaped_metadata:  # tifffile keeps OME's keys when it writes a plain TIFF.
        case [{"Channel": {"Name": list(shaped)}}, *_]:
            labels = shaped
    for names in (
        [channel.get("Name") or channel.get("Fluor") for channel in channels],
        # ImageJ labels every plane, and its channels vary fastest.
        labels[:count] if isinstance(labels, list) else [],
        [page.aspage().tags.valueof("PageName") for page in pages] if len(pages) == count else [],
    ):
        if len(names) == count and any(names):
            return tuple(clean_label(str(name or "").partition("\n")[0]) for name in names)
    return ()


def _ome_pixels(file: Any, series: int) -> ElementTree.Element | None:
    try:
        found = ElementTree.fromstring(file.ome_metadata or "").findall("{*}Image/{*}Pixels")
    except ElementTree.ParseError:
        return None
    return found[series] if series < len(found) else None


def _rational(value: Any) -> float:
    is_fraction = isinstance(value, tuple) and len(value) == 2 and value[1]
    return float(value[0] / value[1]) if is_fraction else 0.0
