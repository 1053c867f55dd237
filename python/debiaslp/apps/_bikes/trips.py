"""From trip files to each station's daily net flow."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._extras import needs
from .._files.labels import listing
from .._files.sources import StrPath, existing_file
from .._files.workbook import SheetChoice
from .selection import Selection
from .stations import Station, haversine_km, resolve_stations

if TYPE_CHECKING:
    from .tally import Tally

MAX_STATIONS = 5_000
#: Why a row can be dropped, in the order in which the rules apply.
DROP_REASONS = {
    "no_station": "without a start or end station",
    "no_start_time": "without a readable start time",
    "outside_dates": "outside the date range",
    "other_days": "on other days of the week",
    "duplicate": "duplicates of an earlier trip",
    "no_coordinates": "at a station without coordinates",
    "outside_area": "starting or ending outside the area",
}
_THIN_DAY = 0.05


@dataclass(frozen=True, eq=False)
class Trips:
    """Trips, summed by day and station."""

    #: Arrivals minus departures, days × stations: the bikes to take away.
    net_flow: NDArray[np.int64]
    dates: NDArray[np.datetime64]
    station_ids: tuple[str, ...]
    station_names: tuple[str, ...]
    latitude: NDArray[np.float64]
    longitude: NDArray[np.float64]
    rows_read: int
    #: Rows left out, by a key of `DROP_REASONS`.
    dropped: Mapping[str, int]
    notes: tuple[str, ...]

    @property
    def rows_used(self) -> int:
        return self.rows_read - sum(self.dropped.values())

    def distances_km(self) -> NDArray[np.float64]:
        points = np.column_stack([self.latitude, self.longitude])
        return np.array([haversine_km(point, points) for point in points])


def read_trips(
    paths: StrPath | Iterable[StrPath],
    *,
    days: str = "weekdays",
    first_date: str | date | None = None,
    last_date: str | date | None = None,
    area: Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    keep_duplicates: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Trips:
    """Read CSV and zip files of trips, in any mix of the Citi Bike, Divvy and Bluebikes layouts.

    A trip counts on the day it starts. A station sits at the median of the coordinates that the
    counted trips report; a station list among `paths` places those for which they report none.

    days: "weekdays", "weekends", "all", or a list such as "mon,wed-fri".
    first_date, last_date: the first and last day to count.
    area: (south, west, north, east) in degrees; a trip counts if both its stations are inside.
    columns: headers of another layout, such as {"start_time": "Departure"}.
    date_order: "mdy", "dmy" or "ymd", for dates that fit more than one.
    sheet: of a workbook with several; one name for all workbooks, or one for each.
    progress: called with the number of rows read so far.
    """
    with needs("tables"):
        from .tally import Tally

    selection = Selection.parse(days, first_date, last_date, area)
    files = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    tally = Tally(selection, columns or {}, date_order, encoding, keep_duplicates, progress)
    tally.read([existing_file(file) for file in files], SheetChoice(sheet))
    stations, station_of = resolve_stations(tally.sightings, tally.listed, tally.notes)
    for block in tally.trips:
        block[1:] = station_of[block[1:]]
    _drop_by_place(tally, stations, selection)
    return _sum_by_day(tally, stations)


def describe_dropped(dropped: Mapping[str, int]) -> list[str]:
    return [f"{dropped[key]:,} {why}" for key, why in DROP_REASONS.items() if dropped.get(key)]


def _drop_by_place(tally: Tally, stations: Sequence[Station], selection: Selection) -> None:
    latitude, longitude = np.reshape([station.position for station in stations], (-1, 2)).T
    placed = ~np.isnan(latitude)
    if not placed.all():
        names = listing(s.name for s, known in zip(stations, placed, strict=True) if not known)
        remedy = "Add a station list (columns id, latitude, longitude) to the files"
        if not placed.any():
            raise InputError(
                f"the files give no station coordinates. {remedy}, or name the trips' own with "
                "--start-lat-column, --start-lon-column, --end-lat-column and --end-lon-column."
            )
        tally.notes.append(f"No coordinates for {names}. {remedy} to count their trips.")
    for reason, passes in (
        ("no_coordinates", placed),
        ("outside_area", selection.in_area(latitude, longitude)),
    ):
        for index, block in enumerate(tally.trips):
            keep = passes[block[1]] & passes[block[2]]
            if not keep.all():
                tally.dropped[reason] += int((~keep).sum())
                tally.trips[index] = block[:, keep]


def _sum_by_day(tally: Tally, stations: Sequence[Station]) -> Trips:
    if not any(block.size for block in tally.trips):
        why = "; ".join(describe_dropped(tally.dropped))
        raise InputError(
            f"none of the {tally.rows_read:,} trips is left ({why}). Check --days, --from, --to "
            "and --area."
            if tally.rows_read
            else "the files hold no trips, only headers or stations. Give a file of trips."
        )
    days = np.unique(np.concatenate([np.unique(block[0]) for block in tally.trips]))
    used = np.unique(np.concatenate([np.unique(block[1:]) for block in tally.trips]))
    if len(used) > MAX_STATIONS:
        raise InputError(
            f"the trips use {len(used):,} stations, and the limit is {MAX_STATIONS:,}. "
            "Choose a part of the city with --area."
        )
    net_flow = np.zeros((len(days), len(used)), dtype=np.int64)
    trips_by_day = np.zeros(len(days), dtype=np.int64)
    for block in tally.trips:
        day, (start, end) = np.searchsorted(days, block[0]), np.searchsorted(used, block[1:])
        np.add.at(net_flow, (day, end), 1)
        np.add.at(net_flow, (day, start), -1)
        trips_by_day += np.bincount(day, minlength=len(days))

    dates = days.astype("datetime64[D]")
    thin = dates[trips_by_day < _THIN_DAY * np.median(trips_by_day)]
    if len(thin):
        tally.notes.append(
            f"Days with under {_THIN_DAY:.0%} of the usual trips count as whole days: "
            f"{listing(map(str, thin))}. If the files cover them only in part, set --from and --to."
        )
    kept = [stations[index] for index in used]
    latitude, longitude = np.array([station.position for station in kept]).T
    return Trips(
        net_flow=net_flow,
        dates=dates,
        station_ids=tuple(station.id for station in kept),
        station_names=tuple(station.name for station in kept),
        latitude=latitude,
        longitude=longitude,
        rows_read=tally.rows_read,
        dropped={key: tally.dropped[key] for key in DROP_REASONS if tally.dropped[key]},
        notes=tuple(tally.notes),
    )
