"""The size of a pixel: as the files state it, and as the analysis uses it."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ... import InputError

_METRES = {"pm": 1e-12, "Å": 1e-10, "nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0}
_METRES["inch"] = 0.0254
_SPELLINGS = {unicodedata.normalize("NFKC", unit).casefold(): unit for unit in _METRES} | {
    **dict.fromkeys(("um", "micron", "micrometer", "micrometre", "\\u00b5m", "\\u03bcm"), "µm"),
    **dict.fromkeys(("nanometer", "nanometre"), "nm"),
    **dict.fromkeys(("millimeter", "millimetre"), "mm"),
    **dict.fromkeys(("angstrom", "\\u00c5"), "Å"),
    **dict.fromkeys(("in", "inche"), "inch"),
    **dict.fromkeys(("meter", "metre"), "m"),
}
# Editors write 72 to 1,200 dots an inch into every file, whatever it shows.
_FINEST_PRINT_METRES = 0.0254 / 1250
# Files round a size to a few digits.
_SAME_SIZE = 0.005


@dataclass(frozen=True)
class PixelSize:
    width: float
    height: float
    unit: str

    def __str__(self) -> str:
        across = f"{self.width:.4g}" + ("" if self.is_square else f" by {self.height:.4g}")
        return f"{across} {self.unit}"

    @property
    def is_square(self) -> bool:
        return math.isclose(self.width, self.height, rel_tol=_SAME_SIZE)

    @property
    def step(self) -> float:
        """The shorter side: the unit in which the solver measures."""
        return self.width if self.is_square else min(self.width, self.height)

    @property
    def aspect(self) -> tuple[float, float]:
        """The height and the width in steps, rounded so that whole multiples stay whole."""
        if self.is_square:
            return 1.0, 1.0
        return round(self.height / self.step, 4), round(self.width / self.step, 4)

    def to(self, unit: str) -> PixelSize:
        factor = _METRES[self.unit] / _METRES[unit]
        width, height = (float(f"{side * factor:.12g}") for side in (self.width, self.height))
        return PixelSize(width, height, unit)

    def agrees_with(self, other: PixelSize) -> bool:
        other = other.to(self.unit)
        sides = ((self.width, other.width), (self.height, other.height))
        return all(math.isclose(*pair, rel_tol=_SAME_SIZE) for pair in sides)


def length_unit(name: object) -> str | None:
    return _SPELLINGS.get(unicodedata.normalize("NFKC", str(name)).strip().casefold().rstrip("s"))


def stated_size(width: Any, height: Any, unit: object, height_unit: object) -> PixelSize | None:
    """A size from a file's metadata; None unless both sides are positive lengths."""
    units = length_unit(unit), length_unit(height_unit)
    try:
        # TIFF stores fractions, whose last digits are noise.
        sides = float(f"{float(width):.7g}"), float(f"{float(height):.7g}")
    except (TypeError, ValueError):
        return None
    if units[0] is None or units[1] is None or not all(1e-15 < side < 1e15 for side in sides):
        return None
    return PixelSize(sides[0], sides[1] * (_METRES[units[1]] / _METRES[units[0]]), units[0])


def size_from_density(across: float, down: float, per: str) -> PixelSize | None:
    """A size from pixels per inch, centimetre or metre, unless it is only a setting for print."""
    size = stated_size(1 / across, 1 / down, per, per) if across and down else None
    return size.to("µm") if size and size.to("m").width < _FINEST_PRINT_METRES else None


def choose_size(
    given: float | str | None,
    unit: str | None,
    stated: Mapping[str, PixelSize | None],
    notes: list[str],
) -> PixelSize:
    """The size to measure with, from the options and from what each named image states."""
    known = {name: size for name, size in stated.items() if size}
    sizes = list(known.values())
    alike = all(size.agrees_with(sizes[0]) for size in sizes)
    statement = " and ".join(f"{name} states pixels of {size}" for name, size in known.items())
    if len(sizes) == 2 and alike:
        statement = f"Both images state pixels of {sizes[0]}"
    override = "If the files are wrong, give the true size with --pixel-size LENGTH."

    if given is not None and not isinstance(given, str):
        used = PixelSize(given, given, length_unit(unit) or (sizes[0].unit if sizes else ""))
        if not all(size.agrees_with(used) for size in sizes):
            notes.append(f"{statement}, but --pixel-size {given:g} was used for both sides.")
        return PixelSize(given, given, unit or "units of the pixel size")
    if not alike:
        raise InputError(
            f"{statement}, so they do not show one field of view. Resample and crop one to match "
            f"the other. {override}"
        )
    if given is None:
        if sizes and not sizes[0].is_square:
            raise InputError(
                f"{statement}, so a distance in pixels has no one length. Pass --pixel-size file. "
                f"{override}"
            )
        if sizes:
            notes.append(f"{statement}. Distances are in pixels; --pixel-size file uses that size.")
        return PixelSize(1.0, 1.0, unit or "pixels")

    if not sizes:
        raise InputError(
            f"--pixel-size file: no pixel size is stated in {' or '.join(stated)}. "
            "Give it as a length, such as --pixel-size 15 --unit nm."
        )
    if len(known) < len(stated):
        notes.append(f"Only {statement}. That size was used for both images.")
    wanted = sizes[0].unit if unit is None else length_unit(unit)
    if wanted is None:
        raise InputError(
            f"--unit: with --pixel-size file, choose from {', '.join(_METRES)}, not {unit!r}."
        )
    return sizes[0].to(wanted)
