"""Recognizes the columns of the operators' trip files and station lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ... import InputError
from .._files.labels import listing
from .._files.text import clean_label, header_key

_START = ("start", "from", "origin", "03rentalstart")
_END = ("end", "to", "destination", "02rentalend")
_ID = ("stationid", "stationnumber", "id")
_NAME = ("stationname", "station", "name")
_LATITUDE = ("stationlatitude", "lat", "latitude")
_LONGITUDE = ("stationlongitude", "lng", "lon", "long", "longitude")


def _joined(prefixes: Sequence[str], suffixes: Sequence[str]) -> tuple[str, ...]:
    return tuple(prefix + suffix for suffix in suffixes for prefix in prefixes)


#: Each field's known headers, best first, as `header_key` leaves them.
TRIP_FIELDS = {
    "start_time": ("startedat", "starttime", "startdate", "01rentaldetailslocalstarttime"),
    "start_id": _joined(_START, _ID),
    "start_name": _joined(_START, _NAME),
    "start_lat": _joined(_START, _LATITUDE),
    "start_lon": _joined(_START, _LONGITUDE),
    "end_id": _joined(_END, _ID),
    "end_name": _joined(_END, _NAME),
    "end_lat": _joined(_END, _LATITUDE),
    "end_lon": _joined(_END, _LONGITUDE),
    "trip_id": ("rideid", "tripid", "01rentaldetailsrentalid"),
}
_BIKE_FIELDS = {"bike": ("bikeid", "bikenumber"), "duration": ("tripduration", "duration")}
_STATION_FIELDS = {
    "id": (*_ID, "number"),
    "name": _NAME,
    "lat": _LATITUDE,
    "lon": _LONGITUDE,
}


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


def station_layout(head: Sequence[Sequence[str]]) -> Layout | None:
    layout = _best_row(head, _STATION_FIELDS)
    return layout if {"id", "lat", "lon"} <= layout.fields.keys() else None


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
    )


def _trip_headers(named: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    unknown = named.keys() - TRIP_FIELDS.keys()
    if unknown:
        raise InputError(
            f"columns: no field is called {listing(sorted(unknown))}. "
            f"The fields are {', '.join(TRIP_FIELDS)}."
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
