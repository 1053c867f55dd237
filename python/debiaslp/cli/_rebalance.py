"""The options of `debiaslp rebalance`."""

from __future__ import annotations

import argparse
import glob
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .. import apps
from ..apps._bikes.layouts import STATION_OPTIONS, TRIP_FIELDS, flag_for
from ._command import new_command
from ._options import (
    add_block_length,
    add_common_options,
    add_text_options,
    non_negative_number,
)


def add_command(commands: Any) -> None:
    parser = new_command(
        commands,
        apps.rebalance,
        "TRIPS... ",
        "find where bikes must be moved each day",
        "Lists the routes whose interval excludes zero. A trip counts on the day it starts, and "
        "a station sits at the median of its reported coordinates.",
        "2024*-tripdata.zip --plot map.png --geojson routes.geojson",
        inputs=("paths", "stations"),
        prepare=_prepare,
    )
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="TRIPS",
        help="CSV, .xlsx or zip files of trips, in any mix of layouts; station lists among them "
        "are recognized",
    )
    parser.add_argument(
        "--stations",
        action="append",
        metavar="FILE",
        help="a station list, for trips without coordinates: a table, GBFS or GeoJSON",
    )
    group = parser.add_argument_group("which trips count")
    add = group.add_argument
    add("--days", help="weekdays (default), weekends, all, or a list such as mon,wed-fri")
    add("--from", dest="first_date", metavar="DATE", help="first day, such as 2016-05-01")
    add("--to", dest="last_date", metavar="DATE", help="last day")
    add(
        "--area",
        nargs=4,
        type=float,
        metavar=("SOUTH", "WEST", "NORTH", "EAST"),
        help="count only trips between stations in this box, in degrees",
    )
    add("--keep-duplicates", action="store_true", help="count a trip as often as it is given")
    add(
        "--keep-partial-days",
        action="store_true",
        help="count a few stray trips outside a file's period as a whole day",
    )
    add_block_length(group, "days")

    group = parser.add_argument_group("reading", "For other layouts, name each column's header.")
    for field in (*TRIP_FIELDS, *STATION_OPTIONS):
        group.add_argument(
            flag_for(field), dest="columns", const=field, action=_StoreColumn, metavar="NAME"
        )
    group.add_argument(
        "--date-order", choices=("mdy", "dmy", "ymd"), help="for dates such as 01/02/2024"
    )
    group.add_argument(
        "--time-zone",
        metavar="ZONE",
        help="the city's, such as America/Toronto, for times in UTC or counted from 1970",
    )
    add_text_options(group, decimal=False)
    add = add_common_options(parser, table="the routes", figure="the routes on a map").add_argument
    add("--geojson", metavar="FILE", help="write the routes as GeoJSON")
    add(
        "--min-bikes",
        type=non_negative_number,
        metavar="N",
        help="list routes of at least N bikes a day (default: 1)",
    )


class _StoreColumn(argparse.Action):
    """Collects the --*-column options into one mapping."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
        setattr(namespace, self.dest, {**getattr(namespace, self.dest, {}), self.const: values})


@contextmanager
def _prepare(arguments: dict[str, Any]) -> Iterator[None]:
    arguments["paths"] = _expand_patterns(arguments["paths"])
    with _row_counter() as arguments["reading_progress"]:
        yield


def _expand_patterns(paths: Sequence[str]) -> list[str]:
    """Windows shells leave `*.csv` to the program."""
    return [
        match
        for path in paths
        for match in ([] if os.path.exists(path) else sorted(glob.glob(path))) or [path]
    ]


@contextmanager
def _row_counter() -> Iterator[Any]:
    """On a terminal, a function that shows how many rows have been read."""
    shown = False

    def show(rows: int) -> None:
        nonlocal shown
        shown = True
        # The cursor returns to the start, so that the next message replaces this one.
        print(f"Read {rows:,} trips", end="\r", file=sys.stderr, flush=True)

    try:
        yield show if sys.stderr.isatty() else None
    finally:
        if shown:
            print(" " * 30, end="\r", file=sys.stderr, flush=True)
