"""The options of `debiaslp transport`."""

from __future__ import annotations

from typing import Any

from .. import apps
from ._command import new_command
from ._options import (
    add_common_options,
    add_cost_columns,
    add_text_options,
)


def add_command(commands: Any) -> None:
    parser = new_command(
        commands,
        apps.transport,
        "COST SOURCE TARGET ",
        "estimate the optimal plan between two labelled samples",
        "The three tables are matched by label, in any order.",
        "km.csv depots.csv shops.csv --out plan.csv",
        inputs=("cost", "source", "target"),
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
    add = parser.add_argument_group(
        "sampling", "Each applies to the samples that have it."
    ).add_argument
    add("--cluster-column", metavar="NAME", help="header of each row's donor, site or other unit")
    add("--weight-column", metavar="NAME", help="header of each row's survey weight")
    group = parser.add_argument_group("reading", "Needed only where a table is ambiguous.")
    add_cost_columns(group)
    for role in ("source", "target"):
        group.add_argument(f"--{role}-column", metavar="NAME", help=f"header of the {role} labels")
        group.add_argument(
            f"--{role}-counts",
            metavar="NAME",
            help=f"header of the {role} counts, or none if each row is one observation",
        )
    add_text_options(group, decimal=True)
    add_common_options(parser, table="the plan", figure="the plan")
