"""Sorts the given files into trips and station lists, by what they hold."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ... import InputError
from .._files.labels import listing
from .._files.sources import StrPath, table_sources
from .._files.table import Table
from .._files.text import header_key
from .._files.workbook import SheetChoice
from . import layouts
from .feeds import as_table
from .station_list import StationList
from .stations import ListedStation, Sighting


@dataclass(frozen=True)
class _Candidate:
    stations: StationList
    #: Set where only its cells suggest a list: what to say if the trips do not bear that out.
    doubt: InputError | None = None
    #: A zip may hold anything beside its trips.
    optional: bool = False


@dataclass
class Inputs:
    columns: Mapping[str, str]
    encoding: str | None
    sheets: SheetChoice
    notes: list[str]
    _candidates: list[_Candidate] = field(default_factory=list)
    _lists: list[StationList] = field(default_factory=list)
    _trip_headers: set[str] = field(default_factory=set)
    _list_headers: set[str] = field(default_factory=set)

    def trip_tables(self, paths: Sequence[StrPath]) -> Iterator[tuple[Table, layouts.Layout]]:
        """The tables of trips. Station lists among them are kept for `place`."""
        for path in paths:
            tables, skipped = self._tables(path), 0
            for table in tables:
                if layout := layouts.trip_layout(table.head, self.columns):
                    self._trip_headers.update(map(header_key, layout.header))
                    yield table, layout
                    continue
                refusal = layouts.not_trips(table.name, table.head, self.columns)
                layout = layouts.station_layout(table.head, self.columns)
                if layout and layouts.names_stations(layout):
                    self._keep(table, layout)
                elif layouts.resembles_trips(table.head, self.columns):
                    raise refusal
                elif layout:
                    self._keep(table, layout, refusal, optional=len(tables) > 1)
                elif (skipped := skipped + 1) == len(tables):
                    raise refusal
                else:
                    self._skip(table.name)

    def add_lists(self, paths: Sequence[StrPath]) -> None:
        for path in paths:
            tables = self._tables(path)
            found = [(table, layouts.station_layout(table.head, self.columns)) for table in tables]
            lists = [(table, layout) for table, layout in found if layout]
            if not lists:
                raise layouts.not_stations(tables[0].name, tables[0].head)
            for table, layout in lists:
                self._keep(table, layout)

    def check_options(self) -> None:
        self.sheets.check_used()
        for name, header in self.columns.items():
            is_list = name in layouts.STATION_OPTIONS
            headers = self._list_headers if is_list else self._trip_headers
            if is_list and not headers:
                raise InputError(f"{layouts.flag_for(name)}: give the list with --stations FILE.")
            if headers and header_key(header) not in headers:
                raise InputError(
                    f"{layouts.flag_for(name)}: no file has a column {listing([header])}. "
                    "Check its spelling."
                )

    def place(self, sightings: Sequence[Sighting]) -> dict[int, ListedStation]:
        """The listed row of each sighting that has one, by its index. Later lists win."""
        listed: dict[int, ListedStation] = {}
        all_placed = bool(sightings) and all(sighting.coordinates for sighting in sightings)
        for candidate in self._candidates:
            try:
                found = candidate.stations.match(sightings, self.notes)
            except InputError as error:
                if not (all_placed and (candidate.optional or not candidate.doubt)):
                    raise
                self.notes.append(f"A list was not used, as the trips have coordinates: {error}")
                continue
            if found or not candidate.doubt:
                listed |= found
                self._lists.append(candidate.stations)
            elif candidate.optional and self._trip_headers:
                self._skip(candidate.stations.name)
            elif sightings or not self._trip_headers:
                raise candidate.doubt
        return listed

    def why_unplaced(self, ids: Sequence[str]) -> str:
        """The remedy for stations that have no position."""
        if not self._lists:
            return "Give a station list (id, latitude, longitude) with --stations FILE"
        return (
            f"The trips have {listing(ids, 2)}, and {self._lists[-1].describe()}. Name the columns "
            "that match with --start-id-column, --end-id-column and --station-id-column, or add "
            "the missing stations to the list"
        )

    def _tables(self, path: StrPath) -> list[Table]:
        return [
            Table(as_table(source, self.encoding, self.notes), self.encoding, self.notes)
            for source in table_sources(path, self.notes, self.sheets)
        ]

    def _keep(
        self,
        table: Table,
        layout: layouts.Layout,
        doubt: InputError | None = None,
        optional: bool = False,
    ) -> None:
        try:
            stations = StationList(table, layout, self.columns)
        except InputError:
            if not optional:
                raise
            self._skip(table.name)
        else:
            self._list_headers.update(map(header_key, layout.header))
            self._candidates.append(_Candidate(stations, doubt, optional))

    def _skip(self, name: str) -> None:
        self.notes.append(f"Skipped {name}: it holds no trips or stations.")
