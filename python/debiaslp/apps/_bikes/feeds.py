"""Turns a station list in JSON, such as GBFS's station_information.json, into a table."""

from __future__ import annotations

import csv
import io
import json
import re
from functools import partial
from typing import Any

from ... import InputError
from .._files.sources import Source
from .._files.text import header_key, open_text
from .layouts import LATITUDE

_MAX_CHARACTERS = 30_000_000
_MAX_COLUMNS = 60
_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*["}]')


def as_table(source: Source, encoding: str | None, notes: list[str]) -> Source:
    """`source` itself, unless it is JSON."""
    with open_text(source, encoding, notes) as stream:
        text = stream.read(1000)
        if not (_JSON_START.match(text) or source.name.lower().endswith("json")):
            return source
        text += stream.read(_MAX_CHARACTERS)
        if stream.read(1):
            raise InputError(f"{source.name} is too large for a station list. Give trips as CSV.")
    try:
        # Numbers stay as they are written, since an id such as 5329.10 may be one.
        stations = _find_stations(json.loads(text, parse_float=str, parse_int=str))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source.name} cannot be read as JSON ({error}). Download it again."
        ) from error
    if not stations:
        raise InputError(
            f"{source.name} lists no stations with coordinates. Of a GBFS feed, give the file "
            "station_information.json. Give trips as CSV."
        )
    header = list(dict.fromkeys(key for station in stations for key in station))
    if len(header) > _MAX_COLUMNS:
        raise InputError(f"{source.name} has over {_MAX_COLUMNS} fields. Save the list as CSV.")
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, header, lineterminator="\n")
    writer.writeheader()
    writer.writerows(stations)
    content = buffer.getvalue().encode("utf-8-sig", "replace")
    return Source(source.name, partial(io.BytesIO, content), source.in_archive, ",", ".")


def _find_stations(node: Any) -> list[dict[str, str]]:
    """The first list of objects that have a latitude, at any depth."""
    if isinstance(node, list):
        stations = [_fields(entry) for entry in node if isinstance(entry, dict)]
        if any(header_key(key) in LATITUDE for station in stations for key in station):
            return stations
    elif isinstance(node, dict):
        return next(filter(None, map(_find_stations, node.values())), [])
    return []


def _fields(entry: dict[str, Any]) -> dict[str, str]:
    match entry:
        case {"geometry": {"coordinates": [longitude, latitude, *_]}, "properties": dict(more)}:
            entry = {"id": entry.get("id")} | more | {"latitude": latitude, "longitude": longitude}
    fields = {}
    for key, value in entry.items():
        match value:
            # GBFS 3 gives a name in each of its languages.
            case str(text) | [{"text": str(text)}, *_]:
                fields[key] = " ".join(text.split())
    return fields
