"""Which trips count: days of the week, a range of dates, an area."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ... import InputError

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_SETS = {"weekdays": "mon-fri", "weekends": "sat-sun", "all": "mon-sun"}
_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Selection:
    """Days are counted from 1970; weekdays from Monday."""

    weekdays: tuple[int, ...]
    first_day: float
    last_day: float
    area: tuple[float, ...] | None

    @classmethod
    def parse(
        cls,
        days: str,
        first_date: str | date | None,
        last_date: str | date | None,
        area: Sequence[float] | None,
    ) -> Selection:
        first = -np.inf if first_date is None else _day_number(first_date, "--from")
        last = np.inf if last_date is None else _day_number(last_date, "--to")
        if first > last:
            raise InputError(f"--from {first_date} is after --to {last_date}. Swap them.")
        return cls(_weekdays(days), first, last, None if area is None else _box(area))

    def on_chosen_weekday(self, days: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.isin((days + _EPOCH.weekday()) % 7, self.weekdays)

    def in_date_range(self, days: NDArray[np.int64]) -> NDArray[np.bool_]:
        return (days >= self.first_day) & (days <= self.last_day)

    def in_area(
        self, latitude: NDArray[np.float64], longitude: NDArray[np.float64]
    ) -> NDArray[np.bool_]:
        south, west, north, east = self.area or (-90, -180, 90, 180)
        return (south <= latitude) & (latitude <= north) & (west <= longitude) & (longitude <= east)


def _weekdays(days: str) -> tuple[int, ...]:
    def number(name: str) -> int:
        for index, day in enumerate(_DAY_NAMES):
            if len(name) >= 2 and day.startswith(name):
                return index
        raise InputError(
            f"--days: {name!r} is not a day. Use weekdays, weekends, all, or a list such as "
            "mon,wed-fri."
        )

    chosen: set[int] = set()
    for part in re.split(r"[,\s]+", days.strip().lower()):
        first, _, last = _DAY_SETS.get(part, part).partition("-")
        length = (number(last or first) - number(first)) % 7 + 1
        chosen.update((number(first) + step) % 7 for step in range(length))
    return tuple(sorted(chosen))


def _day_number(day: str | date, flag: str) -> int:
    try:
        parsed = day if isinstance(day, date) else date.fromisoformat(day)
    except ValueError:
        raise InputError(f"{flag}: {day!r} is not a date. Write it as 2016-05-31.") from None
    return parsed.toordinal() - _EPOCH.toordinal()


def _box(area: Sequence[float]) -> tuple[float, ...]:
    if len(area) != 4 or not (-90 <= area[0] < area[2] <= 90 and -180 <= area[1] < area[3] <= 180):
        raise InputError(
            f"--area: {tuple(area)} is not a box. Give SOUTH WEST NORTH EAST in degrees, such as "
            "40.70 -74.10 40.76 -74.02."
        )
    return tuple(area)
