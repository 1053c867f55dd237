"""Generated inputs for the applications' tests, and the ways in which people re-save them."""

import csv
import io
import os
import subprocess
import sys
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pytest
from real_data import DATA

STATIONS = [
    ("007", "Café Plaza", 40.700, -74.000),
    ("5329.10", "Pier 1, North", 40.710, -74.010),
    ("12", "Hill Top", 40.730, -74.000),
    ("JC1", "Ferry", 40.720, -74.040),
]
NEW_HEADER = [
    "ride_id",
    "started_at",
    "start_station_name",
    "start_station_id",
    "end_station_name",
    "end_station_id",
    "start_lat",
    "start_lng",
    "end_lat",
    "end_lng",
]
OLD_HEADER = [
    "tripduration",
    "starttime",
    *(
        f"{side} station {what}"
        for side in ("start", "end")
        for what in ("id", "name", "latitude", "longitude")
    ),
    "bikeid",
]


def shared_data(folder):
    path = DATA / folder
    if not path.is_dir():
        pytest.skip(f"{path} is absent; see docs/real-data.md")
    return path


def make_trips(days=21, first=datetime(2024, 3, 4), stations=STATIONS):
    """(number, time, start, end). About six a day roll from the third station to the first."""
    rng = np.random.default_rng(1)
    trips = []
    for day in range(days):
        pairs = [(2, 0)] * rng.integers(5, 8) + list(rng.integers(len(stations), size=(6, 2)))
        for start, end in pairs:
            time = first + timedelta(days=day, seconds=int(rng.integers(86_400)))
            trips.append((len(trips), time, stations[start], stations[end]))
    return trips


def new_layout(trips, time_format="%Y-%m-%d %H:%M:%S"):
    return [NEW_HEADER] + [
        [f"R{n}", time.strftime(time_format), a[1], a[0], b[1], b[0], *a[2:], *b[2:]]
        for n, time, a, b in trips
    ]


def old_layout(trips, time_format="%Y-%m-%d %H:%M:%S"):
    return [OLD_HEADER] + [
        [300 + n, time.strftime(time_format), *a, *b, 20_000 + n % 7] for n, time, a, b in trips
    ]


def expected_flows(trips, weekdays=range(5)):
    """Net flow by (date, station name), counted trip by trip."""
    flows = Counter()
    for _, time, start, end in trips:
        if time.weekday() in weekdays:
            flows[str(time.date()), end[1]] += 1
            flows[str(time.date()), start[1]] -= 1
    return {key: flow for key, flow in flows.items() if flow}


def flows_of(result):
    return {
        (str(result.dates[day]), result.station_names[station]): result.net_flow[day, station]
        for day, station in np.argwhere(result.net_flow)
    }


def as_text(rows, separator=",", line_end="\n", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator=line_end, **dialect).writerows(rows)
    return buffer.getvalue()


def write(path, rows):
    path.write_bytes(as_text(rows).encode())
    return path


def _decimal_commas(rows):
    return [[str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows]


#: Each turns rows into the bytes of a file that must give the clean file's result.
RESAVED = {
    "bom": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf16_tabs": lambda rows: as_text(rows, "\t", "\r\n").encode("utf-16"),
    "utf16_unmarked": lambda rows: as_text(rows).encode("utf-16-le"),
    "cp1252": lambda rows: as_text(rows).encode("cp1252"),
    "crlf": lambda rows: as_text(rows, line_end="\r\n").encode(),
    "cr": lambda rows: as_text(rows, line_end="\r").encode(),
    "decimal_commas": lambda rows: as_text(_decimal_commas(rows), ";").encode(),
    "quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode(),
    "loud_header": lambda rows: as_text([[f" {c.upper()} " for c in rows[0]], *rows[1:]]).encode(),
    "title": lambda rows: as_text([["Monthly report"], [], *rows]).encode(),
    "separator_hint": lambda rows: ("sep=;\n" + as_text(rows, ";")).encode(),
    "empty_rows": lambda rows: as_text(
        [*rows[:2], [], ["  "], *rows[2:], *[[""] * len(rows[0])] * 3, *[[]] * 500]
    ).encode(),
    "trailing_separator": lambda rows: as_text([[*row, ""] for row in rows]).encode(),
    "decomposed_accents": lambda rows: as_text(rows).replace("é", "e\u0301").encode(),
}


def run_python(*words, **options):
    """A new interpreter, for what only a whole process shows."""
    environment = os.environ | options.pop("env", {})
    return subprocess.run(
        [sys.executable, *map(str, words)],
        capture_output=True,
        text=True,
        timeout=120,
        env=environment,
        **options,
    )
