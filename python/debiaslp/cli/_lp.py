"""The options of `debiaslp lp`."""

from __future__ import annotations

from typing import Any

from .. import apps
from ._command import new_command
from ._options import (
    add_block_length,
    add_common_options,
    add_text_options,
)


def add_command(commands: Any) -> None:
    parser = new_command(
        commands,
        apps.lp,
        "MODEL ",
        "solve an MPS or LP model, with intervals if its right-hand sides are uncertain",
        "Rows that the table does not name are taken as exact. Integer models are refused.",
        "plant.mps --samples demand.csv --out variables.csv",
        inputs=("model", "samples", "errors", "counts"),
    )
    parser.add_argument("model", metavar="MODEL", help="an MPS or CPLEX LP file")
    sense = parser.add_mutually_exclusive_group().add_argument
    sense("--maximize", action="store_true", help="maximize, whatever the file says")
    sense(
        "--minimize", dest="maximize", action="store_false", help="minimize, whatever the file says"
    )
    sense("--bounds", action="store_true", help="give both the least and the greatest objective")
    group = parser.add_argument_group("uncertain right-hand sides")
    add = group.add_argument
    add("--samples", metavar="FILE", help="observations, with one column for each row name")
    add("--errors", metavar="FILE", help="two columns: a row name and its standard error")
    add(
        "--counts",
        metavar="FILE",
        help="for rows that are shares: a row name, its count and, for several samples, a group",
    )
    add("--ignore-columns", nargs="+", metavar="NAME", help="numeric columns of --samples to skip")
    add_block_length(group, "observations")
    add_text_options(group, decimal=True)
    add_common_options(parser, table="the variables", figure="the largest variables")
