"""Finds the days that the files touch but do not cover.

Operators cut their files by a trip's end, or by UTC. A file for May then holds a few trips from
the evening of 30 April. Counted as a day, they would pull the mean net flow towards zero.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._files.dates import DAY
from .trips import THIN_DAY

# An evening, or a night, has at most this share of a day's trips.
_PART_OF_A_DAY = 0.25
_A_HANDFUL = 2
_EVENING, _MORNING = 18 * 3600, 6 * 3600
# A file that has no whole day for this long has a gap there, not bad weather.
_GAP_DAYS = 7


class StrayDays:
    def __init__(self) -> None:
        self._files: list[list[pd.DataFrame]] = []

    def start_file(self) -> None:
        self._files.append([])

    def add(self, seconds: NDArray[np.int64]) -> None:
        if len(seconds):
            by_day = pd.Series(seconds % DAY).groupby(seconds // DAY)
            self._files[-1].append(by_day.agg(["size", "min", "max"]))

    def days(self) -> list[int]:
        """Counted from 1970. A day that one file covers takes the strays of all others."""
        stray: set[int] = set()
        covered: set[int] = set()
        for chunks in filter(None, self._files):
            days = (
                pd.concat(chunks).groupby(level=0).agg({"size": "sum", "min": "min", "max": "max"})
            )
            is_stray = _are_stray(days)
            stray.update(days.index[is_stray])
            covered.update(days.index[~is_stray])
        return sorted(stray - covered)


def _are_stray(table: pd.DataFrame) -> NDArray[np.bool_]:
    days, trips = table.index.to_numpy(np.int64), table["size"].to_numpy()
    # The size of the median trip's day, which any number of strays leaves alone.
    ordered = np.sort(trips)
    usual = ordered[np.searchsorted(np.cumsum(ordered), trips.sum() / 2)]
    partial = trips <= _PART_OF_A_DAY * usual
    whole = days[~partial]

    def month(shift: int) -> NDArray[np.datetime64]:
        return (days + shift).astype("datetime64[D]").astype("datetime64[M]")

    def none_whole(first: int, last: int) -> NDArray[np.bool_]:
        return np.asarray(
            np.searchsorted(whole, days + first) == np.searchsorted(whole, days + last, "right")
        )

    month_of = np.unique(month(0), return_inverse=True)[1]
    other_month = np.bincount(month_of, trips)[month_of] <= _PART_OF_A_DAY * usual
    other_month &= trips <= max(THIN_DAY * usual, _A_HANDFUL)
    # A monthly file does cover its first and last day, however quiet they were.
    evening_before = (table["min"].to_numpy() >= _EVENING) & (month(-1) == month(0))
    evening_before &= none_whole(-_GAP_DAYS, 0) & ~none_whole(1, 1)
    night_after = (table["max"].to_numpy() < _MORNING) & (month(1) == month(0))
    night_after &= none_whole(0, _GAP_DAYS) & ~none_whole(-1, -1)
    return np.asarray(partial & (other_month | evening_before | night_after))
