"""Finds installed fonts for the letters that a figure's own font lacks."""

from __future__ import annotations

import warnings
from functools import cache
from typing import TYPE_CHECKING

from ._files.labels import listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# These have a placeholder for every letter.
_PLACEHOLDER_FONTS = ("lastresort", "adobeblank")


class MissingFontWarning(UserWarning):
    """No installed font has some letter in a figure."""


def add_fallback_fonts(figure: Figure) -> None:
    """Give each text the fonts that its letters need, and warn of the letters that none has."""
    from matplotlib import font_manager
    from matplotlib.text import Text

    lacking: set[str] = set()
    for text in figure.findobj(Text):
        if not text.get_text().isascii():
            own = font_manager.findfont(text.get_fontproperties())
            families, missing = _fonts_for(_missing_from(own, frozenset(text.get_text())))
            text.set_fontfamily([*text.get_fontfamily(), *families])
            lacking |= missing
    if lacking:
        warnings.warn(
            f"No installed font has {listing(sorted(lacking))}, which the figure shows as boxes. "
            "Install one that does, such as Noto Sans CJK, and delete matplotlib's cache folder.",
            MissingFontWarning,
            stacklevel=3,
        )


@cache
def _fonts_for(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Families that have these letters, and the letters that are left."""
    from matplotlib import font_manager

    families = []
    upright = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal"}
    for name in sorted(upright, key=lambda name: ("Sans" not in name, name)):
        if letters and not name.replace(" ", "").lower().startswith(_PLACEHOLDER_FONTS):
            file = font_manager.findfont(font_manager.FontProperties(family=[name]))
            if (left := _missing_from(file, letters)) != letters:
                families.append(name)
                letters = left
    return families, letters


def _missing_from(file: str, letters: frozenset[str]) -> frozenset[str]:
    from matplotlib import font_manager

    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # A damaged font, or one of bitmaps only.
        return letters
    return frozenset(c for c in letters if c.isprintable() and not font.get_char_index(ord(c)))
