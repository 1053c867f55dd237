"""Streams trip files into a few bytes a trip, counting every row that it drops."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files import dates
from .._files.table import Table
from . import layouts
from .cells import Rows, date_order, read_rows
from .clock import parse_zone
from .repeats import DayTotals, RepeatFinder
from .selection import Selection
from .stations import Sighting
from .strays import StrayDays

_MAX_SIGHTINGS = 100_000


class Tally:
    """Everything that the files say, before stations are resolved."""

    def __init__(
        self,
        selection: Selection,
        order: str | None,
        time_zone: str | None,
        keep_duplicates: bool,
        progress: Callable[[int], None] | None,
    ) -> None:
        if order is not None and order not in dates.ORDERS:
            raise InputError(f"--date-order must be mdy, dmy or ymd, not {order!r}.")
        self._selection, self._order, self._progress = selection, order, progress
        self._zone = parse_zone(time_zone)
        self._repeats = None if keep_duplicates else RepeatFinder()
        self._totals = DayTotals()
        self._codes: dict[tuple[str, str], int] = {}
        self.strays = StrayDays()
        self.rows_read = 0
        self.dropped: Counter[str] = Counter()
        self.notes: list[str] = []
        self.sightings: list[Sighting] = []
        #: Blocks of three rows: each trip's day, and the sightings where it starts and ends.
        self.trips: list[NDArray[np.int32]] = []

    def read(self, tables: Iterable[tuple[Table, layouts.Layout]]) -> None:
        for table, layout in tables:
            self._read_trips(table, layout)
        if self._repeats:
            self.notes += self._totals.warnings()

    def drop(self, reason: str, passes: Callable[[NDArray[np.int32]], NDArray[np.bool_]]) -> None:
        """Keep the trips of each block for which `passes(block)` is true."""
        for index, block in enumerate(self.trips):
            keep = passes(block)
            if not keep.all():
                self.dropped[reason] += int((~keep).sum())
                self.trips[index] = block[:, keep]

    def _read_trips(self, table: Table, layout: layouts.Layout) -> None:
        self.strays.start_file()
        self._totals.start_file(table.name)
        if self._repeats:
            self._repeats.start_file()
        order, repeats_before = self._order, self.dropped["duplicate"]
        for rows in read_rows(table, layout):
            if order is None and dates.needs_order(rows.text("start_time")):
                order = date_order(table, layout)
            self._add(rows.take(rows.are_trips(self.notes)), order or "ymd")
            if self._progress:
                self._progress(self.rows_read)
        if repeats := self.dropped["duplicate"] - repeats_before:
            self.notes.append(
                f"{table.name}: {repeats:,} duplicate trips were counted only once. "
                "Pass --keep-duplicates if they are different trips."
            )

    def _add(self, rows: Rows, order: str) -> None:
        self.rows_read += len(rows)
        at_stations = (rows.labels("start_id") != "") & (rows.labels("end_id") != "")
        self.dropped["no_station"] += int((~at_stations).sum())
        rows = rows.take(at_stations)

        seconds = rows.seconds(order, self._zone, self.notes)
        self.strays.add(seconds[seconds != dates.UNREADABLE])
        days = seconds // dates.DAY
        keep = np.ones(len(rows), dtype=bool)
        for reason, passes in (
            ("no_start_time", seconds != dates.UNREADABLE),
            ("outside_dates", self._selection.in_date_range(days)),
            ("other_days", self._selection.on_chosen_weekday(days)),
        ):
            self.dropped[reason] += int((keep & ~passes).sum())
            keep &= passes
        rows, seconds = rows.take(keep), seconds[keep]
        if self._repeats and len(rows):
            new = self._repeats.are_new(rows, seconds)
            self.dropped["duplicate"] += int((~new).sum())
            rows, seconds = rows.take(new), seconds[new]
        if len(rows):
            self._totals.add(seconds)
            days = seconds // dates.DAY
            ends = [self._sight(rows, side, days) for side in ("start", "end")]
            self.trips.append(np.array([days, *ends], dtype=np.int32))

    def _sight(self, rows: Rows, side: str, days: NDArray[np.int64]) -> NDArray[np.int32]:
        """Record one end of these trips; return each one's index among the sightings."""
        (id_of, ids), (name_of, names) = rows.coded(f"{side}_id"), rows.coded(f"{side}_name")
        points = rows.positions(f"{side}_lat", f"{side}_lon")
        pairs = id_of * len(names) + name_of
        order = np.argsort(pairs, kind="stable")
        codes = np.empty(len(rows), dtype=np.int32)
        for group in np.split(order, np.flatnonzero(np.diff(pairs[order])) + 1):
            key = (ids[id_of[group[0]]], names[name_of[group[0]]])
            if key not in self._codes:
                if len(self._codes) == _MAX_SIGHTINGS:
                    raise InputError(
                        f"{rows.table.name} has over {_MAX_SIGHTINGS:,} station ids. Check "
                        f"that {layouts.flag_for(side + '_id')} names a column of stations."
                    )
                self._codes[key] = len(self.sightings)
                self.sightings.append(Sighting(*key))
            codes[group] = self._codes[key]
            sighting = self.sightings[self._codes[key]]
            sighting.uses += len(group)
            sighting.first_day = min(sighting.first_day, days[group].min())
            sighting.last_day = max(sighting.last_day, days[group].max())
            reported = group[~np.isnan(points[group, 0])]
            if len(reported):
                sighting.coordinates.append(points[reported])
        return codes
