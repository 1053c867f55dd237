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
        help="the source's and the target's: numbers from 1, names, or red, green, blue",
    )
    add(
        "--pixel-size",
        type=lambda text: "file" if text.lower() == "file" else positive_number(text),
        metavar="LENGTH",
        help="side of a pixel, or file for the size in the metadata (default: distances in pixels)",
    )
    add("--unit", metavar="NAME", help="unit of that length, and of the distances, such as nm")
    add(
        "--stack",
        type=str.lower,
        metavar="sum|max|N",
        help="for a stack: add its planes, take each pixel's brightest, or use plane N (from 1)",
    )
    add(
        "--white-is-zero",
        choices=("invert", "keep"),
        help="for a TIFF with that tag: invert if the signal looks bright, keep if it looks dark",
    )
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
