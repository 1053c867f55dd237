"""The commands and their own options. An option's `dest` is a keyword of the command's function."""

from __future__ import annotations

import argparse
import textwrap
from collections.abc import Callable
from typing import Any

import debiaslp as dl

from .. import apps
from ..apps._bikes.layouts import TRIP_FIELDS, flag_for
from ._options import (
    add_block_length,
    add_common_options,
    add_text_options,
    non_negative_number,
    positive_integer,
    positive_number,
)


class _StoreColumn(argparse.Action):
    """Collects the --*-column options into one mapping."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: Any = None) -> None:
        setattr(namespace, self.dest, {**getattr(namespace, self.dest, {}), self.const: values})


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="debiaslp",
        description="Confidence intervals for transport plans, flows and linear programs.",
        epilog="Start with 'debiaslp demo'. Each command has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"debiaslp {dl.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for add_command in (_add_demo, _add_rebalance, _add_colocalize, _add_transport, _add_lp):
        add_command(commands)
    return parser


def _command(
    commands: Any,
    run: Callable[..., apps.Report],
    files: str,
    purpose: str,
    more: str,
    example: str,
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        run.__name__,
        help=purpose,
        prog=f"debiaslp {run.__name__}",
        usage=f"%(prog)s {files}[options]",
        description=textwrap.fill(f"{purpose[0].upper()}{purpose[1:]}. {more}", 78),
        epilog=f"example:\n  debiaslp {run.__name__} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        # An option that is not given keeps the function's default.
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def _add_demo(commands: Any) -> None:
    parser = _command(
        commands,
        apps.demo,
        "",
        "analyse a small generated transport example",
        "It needs no files. The seed, 0 unless given, also draws the example's samples.",
        "--seed 7 --plot plan.png",
    )
    add_common_options(parser, table="the plan", figure="the plan")


def _add_rebalance(commands: Any) -> None:
    parser = _command(
        commands,
        apps.rebalance,
        "TRIPS... ",
        "find where bikes must be moved each day",
        "Lists the routes whose interval excludes zero. A trip counts on the day it starts, and "
        "a station sits at the median of its reported coordinates.",
        "2024*-tripdata.zip --plot map.png --geojson routes.geojson",
    )
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="TRIPS",
        help="CSV or zip files from Citi Bike, Divvy or Bluebikes, in any mix of layouts; add a "
        "station list (id, latitude, longitude) if the trips have no coordinates",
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
    add_block_length(group, "days")

    group = parser.add_argument_group("reading", "For other layouts, name each column's header.")
    for field in TRIP_FIELDS:
        group.add_argument(
            flag_for(field), dest="columns", const=field, action=_StoreColumn, metavar="NAME"
        )
    group.add_argument(
        "--date-order", choices=("mdy", "dmy", "ymd"), help="for dates such as 01/02/2024"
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


def _add_colocalize(commands: Any) -> None:
    parser = _command(
        commands,
        apps.colocalize,
        "SOURCE [TARGET] ",
        "measure how much of one protein lies within each distance of another",
        "Draws pixels from both images in proportion to intensity, and gives the share of the "
        "source that optimal transport moves at most each distance, with a uniform band.",
        "red.tif green.tif --pixel-size 15 --unit nm --plot curve.png",
    )
    add = parser.add_argument
    add("source", metavar="SOURCE", help="a TIFF or PNG image")
    add("target", metavar="TARGET", nargs="?", help="another; omit it if SOURCE has both channels")
    add = parser.add_argument_group("images").add_argument
    add(
        "--channels",
        nargs=2,
        metavar=("A", "B"),
        help="the source's and the target's: numbers from 1, or red, green, blue",
    )
    add(
        "--pixel-size",
        type=positive_number,
        metavar="LENGTH",
        help="side of a pixel; distances are in its unit (default: 1)",
    )
    add("--unit", metavar="NAME", help="name of that unit, for labels, such as nm")
    add(
        "--samples",
        type=positive_integer,
        metavar="N",
        help="pixels drawn from each image (default: 2000)",
    )
    add("--cost", choices=("euclidean", "sqeuclidean"), help="default: euclidean")
    add(
        "--background-quantile",
        type=float,
        metavar="Q",
        help="zero the pixels at or below this quantile, such as 0.05 (default: none)",
    )
    add("--mask", metavar="FILE", help="an image whose non-zero pixels mark the region to use")
    add(
        "--max-distance",
        type=positive_number,
        metavar="LENGTH",
        help="where the curve ends (default: at the farthest pair)",
    )
    add_common_options(parser, table="the curve", figure="the images and the curve", resamples=100)


def _add_transport(commands: Any) -> None:
    parser = _command(
        commands,
        apps.transport,
        "COST SOURCE TARGET ",
        "estimate the optimal plan between two labelled samples",
        "The three tables are matched by label, in any order.",
        "km.csv depots.csv shops.csv --out plan.csv",
    )
    add = parser.add_argument
    add(
        "cost",
        metavar="COST",
        help="a matrix with sources down the first column and targets along the first row, or "
        "the columns source, target and cost; inf forbids a pair",
    )
    add(
        "source", metavar="SOURCE", help="on each row, a label and its count, or one observed label"
    )
    add("target", metavar="TARGET", help="the same, for the targets")
    group = parser.add_argument_group("reading", "Needed only where a table is ambiguous.")
    for role in ("source", "target"):
        group.add_argument(f"--{role}-column", metavar="NAME", help=f"header of the {role} labels")
        group.add_argument(
            f"--{role}-counts",
            metavar="NAME",
            help=f"header of the {role} counts, or none if each row is one observation",
        )
    add_text_options(group, decimal=True)
    add_common_options(parser, table="the plan", figure="the plan")


def _add_lp(commands: Any) -> None:
    parser = _command(
        commands,
        apps.lp,
        "MODEL ",
        "solve an MPS or LP model, with intervals if its right-hand sides are uncertain",
        "Rows that the table does not name are taken as exact. Integer models are refused.",
        "plant.mps --samples demand.csv --out variables.csv",
    )
    parser.add_argument("model", metavar="MODEL", help="an MPS or CPLEX LP file")
    group = parser.add_argument_group("uncertain right-hand sides")
    add = group.add_argument
    add("--samples", metavar="FILE", help="observations, with one column for each row name")
    add("--errors", metavar="FILE", help="two columns: a row name and its standard error")
    add("--ignore-columns", nargs="+", metavar="NAME", help="numeric columns of --samples to skip")
    add_block_length(group, "observations")
    add_text_options(group, decimal=True)
    add_common_options(parser, table="the variables", figure="the largest variables")
