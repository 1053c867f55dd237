"""The one pass over a model's text before HiGHS parses it.

It takes out what HiGHS would refuse, ignore or change, and writes the rest in one plain dialect.
"""

from __future__ import annotations

import re

from .cplex import prepare_lp
from .mps import prepare_mps
from .prepared import LineError, Prepared

__all__ = ["LineError", "Prepared", "is_mps", "prepare"]

_MPS_SECTION = re.compile(r"^[^\S\n]*(?:ROWS|COLUMNS)[^\S\n]*$", re.MULTILINE | re.IGNORECASE)
_LP_START = re.compile(r"(?:\s|\\.*\n)*(?:max|min)(?:imi[sz]e|imum)?\b", re.IGNORECASE)
# The fence around a model copied from a chat, a terminal's colours, and DOS's end of a file.
_DECORATION = re.compile(r"^```\w*[ \t]*$|\x1b\[[0-9;]*m|\x1a", re.MULTILINE)
# What word processors and web pages make of spaces and signs.
_TYPOGRAPHY = {
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000], " "),
    **dict.fromkeys([0x200B, 0xFEFF], ""),
    **dict.fromkeys([0x2010, 0x2011, 0x2013, 0x2212], "-"),
    ord("≤"): "<=",
    ord("≥"): ">=",
    ord("∞"): "inf",
}


def is_mps(text: str, file_name: str) -> bool:
    """Whether `text` is MPS, by its content first. Otherwise it is taken as CPLEX LP."""
    if _LP_START.match(text[:10_000]):
        return False
    return bool(_MPS_SECTION.search(text)) or ".mps" in file_name.lower()


def prepare(text: str, *, mps: bool) -> Prepared:
    """Raises `LineError` for a line that has no one meaning."""
    text = _DECORATION.sub("", text if text.isascii() else text.translate(_TYPOGRAPHY))
    return prepare_mps(text) if mps else prepare_lp(text)
