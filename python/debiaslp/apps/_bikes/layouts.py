"""Recognizes the columns of the operators' trip files and station lists."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ... import InputError
from .._files.labels import listing
from .._files.text import clean_label, header_key

_START = ("start", "from", "origin", "03rentalstart", "departure", "checkout")
_END = ("end", "to", "destination", "02rentalend", "return", "arrival")
_ID = ("stationid", "stationnumber", "id", "stationcode", "terminal", "kioskid")
_NAME = ("stationname", "station", "name", "kioskname", "kiosk")
LATITUDE = ("stationlatitude", "lat", "latitude", "stationlat")
_LONGITUDE = ("stationlongitude", "lng", "lon", "long", "longitude", "stationlon", "stationlng")
_START_TIME = ("startedat", "starttime", "startdate", "01rentaldetailslocalstarttime")
_OTHER_START_TIME = ("starttimems", "starttimestamp", "startdatetime", "departuretime", "departure")
_DECIMAL_DEGREES = re.compile(r"[-+−]?(1[0-7]|[0-9])?[0-9][.,][0-9]+")


def _joined(prefixes: Sequence[str], suffixes: Sequence[str]) -> tuple[str, ...]:
    return tuple(prefix + suffix for suffix in suffixes for prefix in prefixes)


#: Each field's known headers, best first, as `header_key` leaves them.
TRIP_FIELDS = {
    "start_time": _START_TIME + _OTHER_START_TIME,
    "start_id": _joined(_START, _ID),
    "start_name": _joined(_START, _NAME),
    "start_lat": _joined(_START, LATITUDE),
    "start_lon": _joined(_START, _LONGITUDE),
    "end_id": _joined(_END, _ID),
    "end_name": _joined(_END, _NAME),
    "end_lat": _joined(_END, LATITUDE),
    "end_lon": _joined(_END, _LONGITUDE),
    "trip_id": ("rideid", "tripid", "01rentaldetailsrentalid"),
}
_BIKE_FIELDS = {"bike": ("bikeid", "bikenumber"), "duration": ("tripduration", "duration")}
_STATION_FIELDS = {
    "id": (*_ID[:3], "number", *_ID[3:], "code"),
    "name": _NAME,
    "lat": (*LATITUDE, "y"),
    "lon": (*_LONGITUDE, "x"),
}
STATION_OPTIONS = tuple(f"station_{field}" for field in _STATION_FIELDS)


@dataclass(frozen=True)
class Layout:
    """Where a table's header is, and the position of each field that it has."""

    header_row: int
    header: list[str]
    fields: dict[str, int]


def flag_for(field: str) -> str:
    return f"--{field.replace('_', '-')}-column"


def trip_layout(head: Sequence[Sequence[str]], named: Mapping[str, str]) -> Layout | None:
    """The layout of a trip file. Headers in `named` outrank the known ones."""
    layout = _best_row(head, _trip_headers(named))
    fields = layout.fields
    for side in ("start", "end"):
        # Without ids, stations go by their names.
        if f"{side}_id" not in fields and f"{side}_name" in fields:
            fields[f"{side}_id"] = fields[f"{side}_name"]
    return layout if {"start_time", "start_id", "end_id"} <= fields.keys() else None


def station_layout(head: Sequence[Sequence[str]], named: Mapping[str, str]) -> Layout | None:
    """The layout of a table that has coordinates, by its headers or else by its cells."""
    headers = {
        field: (header_key(named[option]), *known) if option in named else known
        for option, (field, known) in zip(STATION_OPTIONS, _STATION_FIELDS.items(), strict=True)
    }
    layout = _best_row(head, headers)
    if {"lat", "lon"} <= layout.fields.keys():
        return layout
    columns = degree_columns(head)
    if len(columns) < 2:
        return None
    first = next(number for number, row in enumerate(head) if columns[0] in _degree_cells(row))
    above = [number for number in range(first) if len(head[number]) > columns[-1]]
    if not above:
        return Layout(0, [f"column {c + 1}" for c in range(max(map(len, head)))], {})
    layout = _best_row([head[above[-1]]], headers)
    return Layout(above[-1] + 1, layout.header, layout.fields)


def names_stations(layout: Layout) -> bool:
    """Whether the headers alone show a station list."""
    return {"lat", "lon"} <= layout.fields.keys() and len(layout.fields) > 2


def degree_columns(rows: Sequence[Sequence[str]]) -> list[int]:
    """The columns that could be coordinates, judged on the rows that have two such cells."""
    found = [cells for cells in map(_degree_cells, rows) if len(cells) >= 2]
    counts = Counter(column for cells in found for column in cells)
    return sorted(column for column, count in counts.items() if 2 * count > len(found))


def _degree_cells(row: Sequence[str]) -> list[int]:
    return [column for column, cell in enumerate(row) if _DECIMAL_DEGREES.fullmatch(cell.strip())]


def not_stations(file: str, head: Sequence[Sequence[str]]) -> InputError:
    header = _best_row(head, _STATION_FIELDS).header
    return InputError(
        f"--stations: {file} has no columns of latitude and longitude in degrees. Its columns are "
        f"{listing(header, 20)}. Name the two with --station-lat-column and --station-lon-column."
    )


def resembles_trips(head: Sequence[Sequence[str]], named: Mapping[str, str]) -> bool:
    return len(_best_row(head, _trip_headers(named)).fields) >= 2


def not_trips(file: str, head: Sequence[Sequence[str]], named: Mapping[str, str]) -> InputError:
    """The error for a table in which `trip_layout` found no trips."""
    layout = _best_row(head, _trip_headers(named))
    missing = [
        field
        for field in ("start_time", "start_id", "end_id")
        if field not in layout.fields and field.replace("_id", "_name") not in layout.fields
    ]
    wanted = ", ".join(repr(named[f]) if f in named else f.replace("_", " ") for f in missing)
    return InputError(
        f"{file} has no column for {wanted}. Its columns are {listing(layout.header, 20)}. "
        f"Name the right ones with {', '.join(map(flag_for, missing))}."
        + (" If it is a station list, give it with --stations." if len(missing) == 3 else "")
    )


def _trip_headers(named: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    unknown = named.keys() - {*TRIP_FIELDS, *STATION_OPTIONS}
    if unknown:
        raise InputError(
            f"columns: no field is called {listing(sorted(unknown))}. "
            f"The fields are {', '.join([*TRIP_FIELDS, *STATION_OPTIONS])}."
        )
    return {
        field: (header_key(named[field]), *known) if field in named else known
        for field, known in (TRIP_FIELDS | _BIKE_FIELDS).items()
    }


def _best_row(head: Sequence[Sequence[str]], known: Mapping[str, Sequence[str]]) -> Layout:
    """The row that names most fields: a title may stand above it."""
    layouts = []
    for number, row in enumerate(head, start=1):
        keys = [header_key(cell) for cell in row]
        fields = {}
        for field, headers in known.items():
            found = next((header for header in headers if header in keys), None)
            if found is not None:
                fields[field] = keys.index(found)
        layouts.append(Layout(number, [clean_label(cell) for cell in row], fields))
    return max(layouts, key=lambda layout: (len(layout.fields), len(layout.header)))
