"""Reads dates and times in their usual spellings. Times stay on the clock they were written in."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError

ORDERS = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}
DAY = 86_400
UNREADABLE = np.iinfo(np.int64).min

_EPOCH = date(1970, 1, 1)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?)?")
_CLOCK = re.compile(
    r"[\sT,]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:Z|UTC|[ECMP][SD]T|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?|(\d{4})(\d\d)(\d\d)")
_YEAR_UNCLEAR = re.compile(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d{4}|\d\d?)")
_DAY_AND_NAME = re.compile(r"(?P<day>\d\d?)[-/. ]*(?P<month>[a-z]{3,9})[-/., ]*(?P<year>\d{2,4})")
_NAME_AND_DAY = re.compile(r"(?P<month>[a-z]{3,9})[-/. ]+(?P<day>\d\d?)[-/, ]+(?P<year>\d{2,4})")
_SERIAL = re.compile(r"[3-6]\d{4}([.,]\d+)?")


def to_seconds(cells: NDArray[np.object_], order: str) -> NDArray[np.int64]:
    """Seconds since 1970 on the local clock, or UNREADABLE."""
    seconds = np.full(len(cells), UNREADABLE)
    if len(cells) and _ISO.fullmatch(cells[0]):
        try:
            stamps = pd.to_datetime(
                pd.Index(cells, dtype=object), format="ISO8601", errors="coerce"
            )
        except ValueError:
            pass  # Some carry a time zone; they are read one by one below.
        else:
            if isinstance(stamps, pd.DatetimeIndex) and stamps.tz is None:
                seconds = stamps.to_numpy().astype("datetime64[s]").astype(np.int64)
                # ISO 8601 also reads a bare year, and more that is no trip's start.
                seconds[seconds % DAY == 0] = UNREADABLE
    rest = seconds == UNREADABLE
    codes, distinct = pd.factorize(cells[rest])
    seconds[rest] = np.array([_read(cell, order) for cell in distinct], dtype=np.int64)[codes]
    return seconds


def needs_order(cells: NDArray[np.object_]) -> bool:
    """Whether any of these are dates such as 01/02/2024, whose order is not marked."""
    joined = "\n" + "\n".join(cells)
    return re.search(r"\n\s*\d\d?[-/. ]+\d\d?[-/. ]+\d", joined) is not None


def infer_order(cells: Iterable[str], file: str) -> str:
    """The one order that fits all of a file's dates, or an error that asks for it."""
    days = sorted({day for day, _ in map(_split, cells) if _YEAR_UNCLEAR.fullmatch(day)})
    readings = {order: [_read_day(day, order) for day in days] for order in ORDERS}
    misfits = {order: read.count(None) for order, read in readings.items()}
    fitting = [order for order in ORDERS if misfits[order] == min(misfits.values())]
    years = {order: len({day.year for day in readings[order] if day}) for order in fitting}
    # 13/02/19 and 14/02/19 also fit year first, but then no two trips share a year.
    if "ymd" in fitting and years["ymd"] > max(min(years.values()), 2):
        fitting.remove("ymd")
    for index, day in enumerate(days):
        meanings = {readings[order][index]: order for order in fitting if readings[order][index]}
        if len(meanings) > 1:
            choices = " or ".join(
                f"{meaning:%d %B %Y} (--date-order {order})" for meaning, order in meanings.items()
            )
            raise InputError(
                f"{file}: the order of day and month is ambiguous, and no date in the file "
                f"settles it. {day!r} could be {choices}."
            )
    return fitting[0]


def day_parts(cells: Iterable[str]) -> set[str]:
    """The distinct dates among these times."""
    return {_split(cell)[0] for cell in cells}


def _split(cell: str) -> tuple[str, int | None]:
    """The date's text, and the seconds since midnight (None if the clock is impossible)."""
    cell = cell.strip()
    clock = _CLOCK.search(cell)
    if clock is None:
        return cell, 0
    hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    if clock[4]:
        hour = hour % 12 + (12 if clock[4] in "pP" else 0)
    possible = hour < 24 and minute < 60 and second < 60
    return cell[: clock.start()], (3600 * hour + 60 * minute + second if possible else None)


def _read(cell: str, order: str) -> int:
    text, clock = _split(cell)
    if _SERIAL.fullmatch(text):
        since = timedelta(days=float(text.replace(",", ".")))
        return round((_SPREADSHEET_EPOCH - _EPOCH + since).total_seconds())
    day = _read_day(text, order)
    if day is None or clock is None:
        return UNREADABLE
    return (day - _EPOCH).days * DAY + clock


@lru_cache(maxsize=16_384)
def _read_day(text: str, order: str) -> date | None:
    fields: dict[str, str]
    if match := _YEAR_FIRST.fullmatch(text):
        fields = dict(zip("ymd", filter(None, match.groups()), strict=True))
    elif match := _YEAR_UNCLEAR.fullmatch(text):
        fields = dict(zip(order, match.groups(), strict=True))
    elif match := _DAY_AND_NAME.fullmatch(text.lower()) or _NAME_AND_DAY.fullmatch(text.lower()):
        if match["month"][:3] not in _MONTHS:
            return None
        month = _MONTHS.index(match["month"][:3]) + 1
        fields = {"y": match["year"], "m": str(month), "d": match["day"]}
    else:
        return None
    if len(fields["y"]) not in (2, 4):
        return None
    year = int(fields["y"]) + (2000 if len(fields["y"]) == 2 else 0)
    try:
        return date(year, int(fields["m"]), int(fields["d"]))
    except ValueError:
        return None
