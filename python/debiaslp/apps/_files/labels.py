"""Matches the labels of one file to those of another."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

from .numbers import shortened
from .text import clean_label

# Headers as `header_key` leaves them.
COUNT_HEADERS = ("count", "counts", "n", "freq", "frequency", "number", "total")
INDEX_HEADERS = ("", "id", "index", "row", "observation", "unnamed0")
SUMMARY_LABELS = {"total", "totals", "grand total", "sum", "mean", "average"}


class LabelIndex:
    """Finds a label's position: as written, or else as the one label it could be a spelling of."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels
        self._exact = {clean_label(label): index for index, label in enumerate(labels)}
        self._loose: dict[str, int | None] = {}
        for label, index in self._exact.items():
            self._loose[loosely(label)] = None if loosely(label) in self._loose else index

    def find(self, label: str) -> int | None:
        return self._exact[label] if label in self._exact else self._loose.get(loosely(label))

    def has(self, label: str) -> bool:
        return label in self._exact or loosely(label) in self._loose

    def suggestion(self, label: str) -> str:
        close = difflib.get_close_matches(label, self.labels, n=1, cutoff=0.75)
        return f" Did you mean {close[0]!r}?" if close else ""


def loosely(label: str) -> str:
    """What is left of a label without letter case and width, underscores and leading zeros."""
    return shortened(unicodedata.normalize("NFKC", label)).casefold().replace("_", " ")


def listing(names: Iterable[str], most: int = 8) -> str:
    """`'a', 'b' and 3 more`, for messages."""
    quoted = [repr(name if len(name) <= 60 else name[:59] + "…") for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
