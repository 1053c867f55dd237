"""The options of `debiaslp colocalize`."""

from __future__ import annotations

from typing import Any

from .. import apps
from ._command import new_command
from ._options import (
    add_common_options,
    positive_integer,
    positive_number,
)


def add_command(commands: Any) -> None:
    parser = new_command(
        commands,
        apps.colocalize,
        "SOURCE [TARGET] ",
        "measure how much of one protein lies within each distance of another",
        "Draws pixels from both images in proportion to intensity, and gives the share of the "
        "source that optimal transport moves at most each distance, with a uniform band.",
        "red.tif green.tif --pixel-size 15 --unit nm --plot curve.png",
        inputs=("source", "target", "mask"),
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
