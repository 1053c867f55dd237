"""The options of `debiaslp demo`."""

from __future__ import annotations

from typing import Any

from .. import apps
from ._command import new_command
from ._options import (
    add_common_options,
)


def add_command(commands: Any) -> None:
    parser = new_command(
        commands,
        apps.demo,
        "",
        "analyse a small generated transport example",
        "It needs no files. The seed, 0 unless given, also draws the example's samples.",
        "--seed 7 --plot plan.png",
    )
    add_common_options(parser, table="the plan", figure="the plan")
