"""Notices trips that were given twice, in eight bytes a trip."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._files.dates import DAY
from .._files.numbers import shortened
from .cells import Rows

_MIX = np.uint64(0x9E3779B97F4A7C15)


class _Fingerprints:
    """A growing set of 64-bit numbers, as sorted runs that merge when they reach a like size."""

    def __init__(self) -> None:
        self._runs: list[NDArray[np.uint64]] = []

    def count(self, keys: NDArray[np.uint64]) -> NDArray[np.int64]:
        order = np.argsort(keys)  # Sorted look-ups stay in cache.
        ordered, counts = keys[order], np.zeros(len(keys), dtype=np.int64)
        for run in self._runs:
            counts[order] += np.searchsorted(run, ordered, "right") - np.searchsorted(run, ordered)
        return counts

    def add(self, keys: NDArray[np.uint64]) -> None:
        run = keys.copy()
        while self._runs and len(self._runs[-1]) <= len(run) < 2_000_000:
            run = np.concatenate([self._runs.pop(), run])
        run.sort()
        self._runs.append(run)


class RepeatFinder:
    """Remembers every trip so far.

    A trip is known by its id, or by its bike and duration, together with its minute and its
    stations in the form that survives a spreadsheet. Where a file has neither, equal rows in it
    may be friends riding together, so only rows that an earlier file also has are repeats.
    """

    def __init__(self) -> None:
        self._seen = _Fingerprints()
        self._in_this_file = _Fingerprints()

    def start_file(self) -> None:
        self._in_this_file = _Fingerprints()

    def are_new(self, rows: Rows, seconds: NDArray[np.int64]) -> NDArray[np.bool_]:
        identity, identified = _identity(rows)
        keys = pd.util.hash_array(np.where(identified, seconds // 60, seconds)) + identity
        for field in ("start_id", "end_id"):
            keys = keys * _MIX + _hash_ids(rows, field)

        # The k-th equal row of a file gets its own key, and so matches only a k-th elsewhere.
        unidentified = keys[~identified]
        occurrence = pd.Series(unidentified).groupby(unidentified).cumcount().to_numpy()
        occurrence = occurrence + self._in_this_file.count(unidentified)
        self._in_this_file.add(unidentified)
        keys[~identified] += occurrence.astype(np.uint64)

        new: NDArray[np.bool_] = (self._seen.count(keys) == 0) & ~pd.Index(keys).duplicated()
        self._seen.add(keys[new])
        return new


class DayTotals:
    """Notices one day's trips in two files whose layouts give them different identities."""

    def __init__(self) -> None:
        self._files: list[tuple[str, dict[int, tuple[int, int]]]] = []

    def start_file(self, name: str) -> None:
        self._files.append((name, {}))

    def add(self, seconds: NDArray[np.int64]) -> None:
        totals = self._files[-1][1]
        days, day_of, trips = np.unique(seconds // DAY, return_inverse=True, return_counts=True)
        minutes = np.bincount(day_of, seconds % DAY // 60)
        for day, count, clock in zip(days.tolist(), trips.tolist(), minutes.tolist(), strict=True):
            before = totals.get(day, (0, 0))
            totals[day] = (before[0] + count, before[1] + int(clock))

    def warnings(self) -> list[str]:
        first_with: dict[tuple[int, int, int], str] = {}
        shared: Counter[tuple[str, str]] = Counter()
        for name, totals in self._files:
            for day, (count, clock) in totals.items():
                earlier = first_with.setdefault((day, count, clock), name)
                if earlier != name and count > 2 and clock:
                    shared[earlier, name] += 1
        return [
            f"{one} and {other} seem to hold the same trips on {days:,} days, and both were "
            "counted. If one is a duplicate, leave it out."
            for (one, other), days in shared.items()
        ]


def _hash_ids(rows: Rows, field: str) -> NDArray[np.uint64]:
    codes, distinct = rows.coded(field)
    return pd.util.hash_array(np.array(list(map(shortened, distinct)), dtype=object))[codes]


def _identity(rows: Rows) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]:
    """A hash of what tells each trip from all others, and whether the row has it."""
    if "trip_id" in rows:
        ids = rows.text("trip_id")
        return pd.util.hash_array(ids, categorize=False), ids != ""
    hashed = _hash_ids(rows, "bike") * _MIX + _hash_ids(rows, "duration")
    return hashed, (rows.labels("bike") != "") & ("duration" in rows)
