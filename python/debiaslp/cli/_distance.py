"""The options of `debiaslp distance`."""

from __future__ import annotations

from typing import Any

from .. import apps
from ._command import new_command
from ._options import (
    add_cost_columns,
    add_output_options,
    add_resampling_options,
    add_text_options,
    positive_number,
)


def add_command(commands: Any) -> None:
    parser = new_command(
        commands,
        apps.distance,
        "FIRST [SECOND] ",
        "measure how far apart two samples are, with an interval and a p-value",
        "Gives the Wasserstein distance between numbers, points, or labels with a cost table.",
        "trial.csv --column score --group arm --plot distance.png",
        inputs=("first", "second", "cost"),
    )
    parser.add_argument("first", metavar="FIRST", help="a table with one observation a row")
    parser.add_argument(
        "second", metavar="SECOND", nargs="?", help="another; omit it if FIRST has both samples"
    )
    group = parser.add_argument_group("the two samples")
    add = group.add_argument
    add(
        "--column",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="header of the observations, or of each coordinate; with one file and no --group, "
        "of the two samples",
    )
    add("--group", metavar="NAME", help="header of the column that splits FIRST in two")
    add("--groups", nargs=2, metavar=("A", "B"), help="the two to compare, if it has more")
    add("--paired", action="store_true", help="both samples are of the same units, in one order")
    add("--pair-column", metavar="NAME", help="header of the units' names; implies --paired")
    add("--counts", metavar="NAME", help="header of how often each row was seen, or none")
    add("--skip-missing", action="store_true", help="leave out rows or pairs that lack a value")
    add_text_options(group, decimal=True)
    group = parser.add_argument_group("the distance")
    group.add_argument("--p", type=positive_number, help="its order (default: 1)")
    group.add_argument("--cost", metavar="FILE", help="for labels, the distances between them")
    add_cost_columns(group)
    add_resampling_options(parser.add_argument_group("inference"))
    add_output_options(parser, table="the result", figure="the samples and the test")
