"""Reads station lists, and finds the row of each station that the trips mention."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import InputError
from .._files.labels import listing
from .._files.numbers import shortened
from .._files.table import Table
from .._files.text import header_key
from . import layouts
from .cells import Rows, read_rows, to_degrees
from .stations import ELSEWHERE_KM, ONE_PLACE_KM, ListedStation, Sighting, haversine_km

_MAX_CELLS = 5_000_000
# A column of ids or names repeats few of its cells; one of capacities or districts repeats many.
_MOSTLY_DISTINCT = 0.8


class StationList:
    """A list's cells. Which column names the stations shows only beside the trips."""

    def __init__(self, table: Table, layout: layouts.Layout, named: Mapping[str, str]) -> None:
        self.name, self._table, self._layout = table.name, table, layout
        self._named = {field for field in layout.fields if f"station_{field}" in named}
        width = len(layout.header)
        every = layouts.Layout(layout.header_row, layout.header, {str(c): c for c in range(width)})
        frames = []
        for rows in read_rows(table, every):
            frames.append(rows.frame)
            if sum(frame.size for frame in frames) > _MAX_CELLS:
                raise InputError(
                    f"{table.name} has over {_MAX_CELLS:,} cells, too many for a station list. "
                    "If it holds trips, name its columns with --start-time-column and the like."
                )
        self._frame = pd.concat(frames)
        rows = Rows(table, every, self._frame)
        self._columns: list[list[str]] = [rows.labels(str(c)).tolist() for c in range(width)]

    def match(self, sightings: Sequence[Sighting], notes: list[str]) -> dict[int, ListedStation]:
        """The rows of the sightings that it has, by their index; none if no column fits."""
        ids = [sighting.id for sighting in sightings]
        names = [sighting.name or sighting.id for sighting in sightings]
        name_column, by_name = self._best_column("name", names, {})
        id_column, by_id = self._best_column("id", ids, by_name)
        if not by_id and not by_name:
            return {}
        points = self._positions([*by_id.values(), *by_name.values()], notes)
        if id_column not in (None, self._layout.fields.get("id"), name_column):
            notes.append(f"{self.name}: the trips' ids are in the column {self._title(id_column)}.")

        found, renamed = {}, []
        for index, sighting in enumerate(sightings):
            with_id, with_name = (
                [row for row in rows.get(index, ()) if not np.isnan(points[row, 0])]
                for rows in (by_id, by_name)
            )
            # Operators give old ids to new stations, so a name that is found outranks an id.
            rows = [row for row in with_id if row in with_name] or with_name or with_id
            if not rows:
                continue
            spread = haversine_km(points[rows], points[rows[-1]]).max()
            if spread > ONE_PLACE_KM and (rows[-1] not in with_id or sighting.id == sighting.name):
                raise InputError(
                    f"{self.name} has {sighting.name or sighting.id!r} at places {spread:.2f} km "
                    "apart, and no id tells them apart. Keep the row that the trips mean."
                )
            if spread > ELSEWHERE_KM:
                notes.append(f"{self.name} has {sighting.id!r} at several places. Its last counts.")
            if with_id and rows[-1] not in with_id:
                renamed.append(sighting.name)
            name = "" if name_column is None else self._columns[name_column][rows[-1]]
            found[index] = ListedStation(name, (points[rows[-1], 0], points[rows[-1], 1]))
        if renamed:
            notes.append(
                f"{self.name} has other ids for {listing(renamed)}. Their names were used."
            )
        return found

    def describe(self) -> str:
        """For a message about stations that it lacks."""
        column = self._layout.fields.get("id", self._layout.fields.get("name", 0))
        examples = listing(filter(None, self._columns[column]), 2) or "nothing"
        return f"{self.name} has {examples} in its column {self._title(column)}"

    def _best_column(
        self, field: str, wanted: Sequence[str], by_name: Mapping[int, list[int]]
    ) -> tuple[int | None, dict[int, list[int]]]:
        """The column that holds the wanted labels, and the rows of each that it has."""
        usual = self._layout.fields.get(field)
        candidates = {
            column: _rows_of(wanted, cells)
            for column, cells in enumerate(self._columns)
            if column == usual or (field not in self._named and self._could_be(field, cells))
        }
        most = max(map(len, candidates.values()), default=0)
        if not most:
            return usual, {}
        # Row numbers can match as many ids as the true column does, so counts do not settle it.
        fitting = {column: rows for column, rows in candidates.items() if 2 * len(rows) >= most}
        agreeing = {
            column: sum(rows[index][-1] in by_name.get(index, ()) for index in rows)
            for column, rows in fitting.items()
        }
        best = [column for column in fitting if agreeing[column] == max(agreeing.values())]
        chosen = usual if usual in best else max(best, key=lambda column: len(fitting[column]))
        assert chosen is not None
        rivals = [
            c for c in best if any(fitting[chosen].get(i, r) != r for i, r in fitting[c].items())
        ]
        if rivals and chosen != usual:
            raise InputError(
                f"{self.name}: the trips' stations fit the columns {self._title(chosen)} and "
                f"{self._title(rivals[0])}. Choose with --station-{field}-column."
            )
        return chosen, fitting[chosen]

    @staticmethod
    def _could_be(field: str, cells: Sequence[str]) -> bool:
        filled = [cell for cell in cells if cell]
        if field == "name" and 2 * sum(any(map(str.isalpha, cell)) for cell in filled) < len(
            filled
        ):
            return False
        return len(set(filled)) >= _MOSTLY_DISTINCT * len(filled)

    def _positions(self, used: Sequence[list[int]], notes: list[str]) -> NDArray[np.float64]:
        """NaN for other rows than those used, which may hold units, totals or the header again."""
        fields = self._layout.fields
        if not {"lat", "lon"} <= fields.keys():
            fields = self._coordinates_by_content()
            latitude, longitude = self._title(fields["lat"]), self._title(fields["lon"])
            notes.append(
                f"{self.name}: the latitude is in {latitude}, the longitude in {longitude}."
            )
        layout = layouts.Layout(self._layout.header_row, self._layout.header, fields)
        rows = np.unique(np.concatenate(used))
        points = np.full((len(self._frame), 2), np.nan)
        points[rows] = Rows(self._table, layout, self._frame.iloc[rows]).positions("lat", "lon")
        return points

    def _coordinates_by_content(self) -> dict[str, int]:
        columns = layouts.degree_columns(list(zip(*self._columns, strict=True)))
        if len(columns) == 2:
            for latitude, longitude in (columns, columns[::-1]):
                titles = [header_key(self._layout.header[c]) for c in (latitude, longitude)]
                beyond_poles = [
                    90 < abs(to_degrees(cell)) <= 180 for cell in self._columns[longitude]
                ]
                if (
                    2 * sum(beyond_poles) > len(beyond_poles)
                    or self._layout.fields.get("lat") == latitude
                    or self._layout.fields.get("lon") == longitude
                    or ("lat" in titles[0] and ("lon" in titles[1] or "lng" in titles[1]))
                ):
                    return {"lat": latitude, "lon": longitude}
        raise InputError(
            f"{self.name} is a station list, but its headers do not say which columns hold the "
            f"latitude and the longitude. Its columns are {listing(self._layout.header, 20)}. "
            "Name the two with --station-lat-column and --station-lon-column."
        )

    def _title(self, column: int | None) -> str:
        return listing([self._layout.header[column or 0]])


def _rows_of(wanted: Sequence[str], cells: Sequence[str]) -> dict[int, list[int]]:
    """Each label's rows: where it stands as written, or else in another spelling."""
    exact, loose = defaultdict(list), defaultdict(list)
    for row, cell in enumerate(cells):
        if cell:
            exact[cell].append(row)
            loose[shortened(cell).casefold()].append(row)
    found = (exact.get(label) or loose.get(shortened(label).casefold()) for label in wanted)
    return {index: rows for index, rows in enumerate(found) if rows}
