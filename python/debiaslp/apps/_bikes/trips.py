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
    from .inputs import Inputs
    from .tally import Tally

MAX_STATIONS = 5_000
#: Why a row can be dropped, in the order in which the rules apply.
DROP_REASONS = {
    "no_station": "without a start or end station",
    "no_start_time": "without a readable start time",
    "outside_dates": "outside the date range",
    "other_days": "on other days of the week",
    "duplicate": "duplicates of an earlier trip",
    "partial_day": "on a day that the files do not cover",
    "no_coordinates": "at a station without coordinates",
    "outside_area": "starting or ending outside the area",
}
#: A day with a smaller share of the usual trips is thin.
THIN_DAY = 0.05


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
    stations: StrPath | Iterable[StrPath] | None = None,
    days: str = "weekdays",
    first_date: str | date | None = None,
    last_date: str | date | None = None,
    area: Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    keep_duplicates: bool = False,
    keep_partial_days: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Trips:
    """Read files of trips into each station's daily net flow.

    A trip counts on the day it starts. A station sits at the median of the coordinates that the
    counted trips report. A station list places those for which they report none.

    Parameters
    ----------
    paths : path or list of paths
        CSV, .xlsx or zip files of trips, in any mix of layouts. Station lists may be among them.
    stations : path or list of paths, optional
        Station lists: tables, GBFS's station_information.json, or GeoJSON.
    days : str
        "weekdays", "weekends", "all", or a list such as "mon,wed-fri".
    first_date, last_date : str or date, optional
        The first and last day to count.
    area : (south, west, north, east), optional
        In degrees. A trip counts if both its stations are inside.
    columns : dict, optional
        Headers of another layout, such as {"start_time": "Abfahrt", "station_lat": "Breite"}.
    date_order : {"mdy", "dmy", "ymd"}, optional
        For dates that fit more than one order.
    time_zone : str, optional
        The city's, such as "America/Toronto", for times in UTC or counted from 1970.
    encoding : str, optional
        Of files that are not Unicode or Western Windows text.
    sheet : str or list of str, optional
        Of a workbook with several: one name for all workbooks, or one for each.
    keep_duplicates : bool
        Count a trip as often as it is given.
    keep_partial_days : bool
        Count a few stray trips outside a file's period as a whole day.
    progress : callable, optional
        Called with the number of rows read so far.

    Returns
    -------
    Trips
        The net flows, the stations, and how many rows were dropped for each reason.

    Examples
    --------
    >>> from debiaslp.apps import read_trips
    >>> trips = read_trips("trips.csv", stations="station_information.json")  # doctest: +SKIP
    """
    with needs("tables"):
        from .inputs import Inputs
        from .tally import Tally

    selection = Selection.parse(days, first_date, last_date, area)
    files, lists = ([existing_file(file) for file in as_list(given)] for given in (paths, stations))
    tally = Tally(selection, date_order, time_zone, keep_duplicates, progress)
    inputs = Inputs(columns or {}, encoding, SheetChoice(sheet), tally.notes)
    tally.read(inputs.trip_tables(files))
    inputs.add_lists(lists)
    inputs.check_options()
    places, place_of = resolve_stations(tally.sightings, inputs.place(tally.sightings), tally.notes)
    for block in tally.trips:
        block[1:] = place_of[block[1:]]
    if not keep_partial_days:
        _drop_stray_days(tally)
    _drop_by_place(tally, places, selection, inputs)
    return _sum_by_day(tally, places)


def as_list(paths: StrPath | Iterable[StrPath] | None) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(() if paths is None else paths)


def describe_dropped(dropped: Mapping[str, int]) -> list[str]:
    return [f"{dropped[key]:,} {why}" for key, why in DROP_REASONS.items() if dropped.get(key)]


def _drop_stray_days(tally: Tally) -> None:
    stray = tally.strays.days()
    counted = [day for block in tally.trips for day in np.intersect1d(block[0], stray)]
    if counted:
        tally.drop("partial_day", lambda block: ~np.isin(block[0], stray))
        dates = np.unique(counted).astype(np.int64).astype("datetime64[D]")
        tally.notes.append(
            f"The files hold only stray trips from {listing(map(str, dates))}, which were dropped. "
            "To count each such date as a whole day, pass --keep-partial-days."
        )


def _drop_by_place(
    tally: Tally, stations: Sequence[Station], selection: Selection, inputs: Inputs
) -> None:
    latitude, longitude = np.reshape([station.position for station in stations], (-1, 2)).T
    placed = ~np.isnan(latitude)
    if not placed.all():
        unplaced = [station for station, known in zip(stations, placed, strict=True) if not known]
        remedy = inputs.why_unplaced([station.id for station in unplaced])
        if not placed.any():
            raise InputError(
                f"no station has coordinates. {remedy}. If the trips have their own, name them "
                "with --start-lat-column, --start-lon-column, --end-lat-column and "
                "--end-lon-column."
            )
        names = listing(station.name for station in unplaced)
        tally.notes.append(f"No coordinates for {names}, so their trips were dropped. {remedy}.")
    inside = selection.in_area(latitude, longitude)
    tally.drop("no_coordinates", lambda block: placed[block[1]] & placed[block[2]])
    tally.drop("outside_area", lambda block: inside[block[1]] & inside[block[2]])


def _sum_by_day(tally: Tally, stations: Sequence[Station]) -> Trips:
    if not any(block.size for block in tally.trips):
        why = "; ".join(describe_dropped(tally.dropped))
        unread = tally.dropped["no_station"] + tally.dropped["no_start_time"] == tally.rows_read
        options = (
            "--start-id-column, --end-id-column and --start-time-column"
            if unread
            else "--days, --from, --to and --area"
        )
        raise InputError(
            f"none of the {tally.rows_read:,} trips is left ({why}). Check {options}."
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
    thin = dates[trips_by_day < THIN_DAY * np.median(trips_by_day)]
    if len(thin):
        tally.notes.append(
            f"Days with under {THIN_DAY:.0%} of the usual trips count as whole days: "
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
