"""Puts start times on the city's clock, which decides the day that a trip counts on."""

from __future__ import annotations

import re
import zoneinfo
from datetime import datetime, timedelta, timezone, tzinfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError
from .._files import dates

# Seconds since 1970, from 2001 to 2033; or milliseconds, microseconds or nanoseconds.
_EPOCH = re.compile(r"\s*(1[0-9]{9})(?:[0-9]{3}){0,3}(?:[.,][0-9]*)?\s*")
_OFFSET = r"(?:Z|UTC|GMT|(?:UTC|GMT)?([-+])([01]?[0-9])(?::?([0-5][0-9]))?)"
_MARKED = re.compile(
    rf":[0-9]{{2}}(?:[.,][0-9]+)?\s*(?:[ap]\.?m\.?)?\s*{_OFFSET}\s*$", re.IGNORECASE
)
# Every zone changes its offset on a quarter of an hour.
_QUARTER = 900
_LAST_SECOND = 2**33


def parse_zone(name: str | None) -> tzinfo | None:
    if name is None:
        return None
    if match := re.fullmatch(_OFFSET, str(name), re.IGNORECASE):
        return timezone(timedelta(seconds=_offset(match)))
    known = {zone.casefold(): zone for zone in zoneinfo.available_timezones()}
    if str(name).casefold() not in known:
        raise InputError(
            f"--time-zone: {name!r} is unknown. Name the city's, such as America/Toronto, or give "
            "an offset, such as UTC+2."
        )
    return zoneinfo.ZoneInfo(known[str(name).casefold()])


def local_seconds(
    cells: NDArray[np.object_], order: str, zone: tzinfo | None, file: str, notes: list[str]
) -> NDArray[np.int64]:
    """Seconds since 1970 on the local clock, or UNREADABLE."""
    seconds = dates.to_seconds(cells, order)
    in_utc = np.zeros(len(cells), dtype=bool)
    for row in np.flatnonzero(seconds == dates.UNREADABLE):
        if match := _EPOCH.fullmatch(cells[row]):
            seconds[row], in_utc[row] = int(match[1]), True
    if zone is None:
        if in_utc.any():
            raise InputError(
                f"{file} counts time from 1970 in UTC ({cells[in_utc][0]!r}), so a trip's day "
                "depends on the city. Name its zone, such as --time-zone America/Toronto."
            )
        note = (
            f"{file} gives times in UTC, so its days end at midnight UTC. "
            "For the city's own days, pass --time-zone."
        )
        if len(cells) and _written_offset(cells[0]) == 0 and note not in notes:
            notes.append(note)
        return seconds

    codes, distinct = pd.factorize(cells)
    offsets = np.array([_written_offset(cell) for cell in distinct], dtype=float)[codes]
    marked = ~np.isnan(offsets) & (seconds > 0) & (seconds < _LAST_SECOND)
    seconds[marked] -= offsets[marked].astype(np.int64)
    in_utc |= marked
    quarters, quarter_of = np.unique(seconds[in_utc] // _QUARTER, return_inverse=True)
    shifts = [_shift(zone, quarter * _QUARTER) for quarter in quarters.tolist()]
    seconds[in_utc] += np.array(shifts, dtype=np.int64)[quarter_of]
    return seconds


def _shift(zone: tzinfo, second: int) -> float:
    return (datetime.fromtimestamp(max(second, 0), zone).utcoffset() or timedelta()).total_seconds()


def _written_offset(cell: str) -> int | None:
    match = _MARKED.search(cell[-40:])
    return None if match is None else _offset(match)


def _offset(match: re.Match[str]) -> int:
    sign, hours, minutes = match.groups()
    return (-1 if sign == "-" else 1) * (3600 * int(hours or 0) + 60 * int(minutes or 0))
