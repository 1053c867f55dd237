"""Fuzz targets for trip files and station lists."""

import json
from pathlib import Path

from apps_support import RESAVED, STATIONS, as_text, make_trips, new_layout, old_layout
from fuzz_harness import Target

from debiaslp.apps import read_trips

CASES = Path(__file__).parents[1] / "apps" / "cases" / "trips"
TRIPS = make_trips(days=3)
TIME_WORDS = [
    *b"1684173809 1684173809000 0001-01-01 9999-12-31 13/02/19 45000.5 24:00 Z +19:59 PM".split(),
    *b"NULL 90.1 -180 0.0 started_at start_lat ride_id".split(),
]
LIST_WORDS = b"id name lat lon x y code 12 12.0 91.5 [ ] { } : null true [[ \\ud800 text".split()


def trip_seeds():
    saved = [
        save(layout(TRIPS)) for save in RESAVED.values() for layout in (new_layout, old_layout)
    ]
    for spelling in ("%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M:%S-08:00", "%d %b %Y %H:%M"):
        saved += 3 * [as_text(new_layout(TRIPS, spelling)).encode()]
    saved += 4 * [(CASES / "epoch-milliseconds" / "trips.csv").read_bytes()]
    return [{"trips": content} for content in saved]


def list_seeds():
    entries = [
        {"short_name": [{"text": id}], "name": [{"text": name}], "lat": lat, "lon": lon}
        for id, name, lat, lon in STATIONS
    ]
    features = [
        {"id": id, "geometry": {"coordinates": [lon, lat]}, "properties": {"name": name}}
        for id, name, lat, lon in STATIONS
    ]
    feeds = ({"data": {"stations": entries}}, {"features": features})
    saved = [json.dumps(feed, indent=1).encode() for feed in 6 * feeds]
    for header in (["id", "name", "y", "x"], ["Nr", "Ort", "geo_lat", "geo_lon"]):
        saved += [save([header, *STATIONS]) for save in RESAVED.values()]
    return [{"list": content} for content in saved]


def read_with_list(stations):
    trips = stations.with_name("trips")
    trips.write_bytes(as_text(row[:6] for row in new_layout(TRIPS)).encode())
    # The list's own bytes choose how it is given, so that a failure repeats.
    if stations.stat().st_size % 2:
        return read_trips([trips, stations]).distances_km()
    return read_trips(trips, stations=stations).distances_km()


def read_alone(trips):
    zone = "America/Toronto" if trips.stat().st_size % 2 else None
    return read_trips(trips, time_zone=zone).distances_km()


TARGETS = [
    Target("trips", trip_seeds, read_alone, TIME_WORDS),
    Target("stations", list_seeds, read_with_list, LIST_WORDS),
]
