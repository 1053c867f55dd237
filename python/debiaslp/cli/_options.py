"""The options that every command takes."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import Any

import debiaslp as dl

_PENALTIES = ("exp", "log", "smooth_quadratic", "inverse")


def _checked(kind: type, is_valid: Callable[[Any], bool], wanted: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            if is_valid(kind(text)):
                return kind(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"must be {wanted}, not {text!r}")

    return parse


positive_number = _checked(float, lambda value: 0 < value < math.inf, "a number above 0")
non_negative_number = _checked(float, lambda value: 0 <= value < math.inf, "a number from 0 up")
positive_integer = _checked(int, lambda value: 0 < value < 2**31, "a whole number from 1 up")
_level = _checked(float, lambda value: 0 < value < 1, "between 0 and 1, such as 0.95")
_seed = _checked(int, lambda value: 0 <= value < 2**64, "a whole number from 0 to 2^64 - 1")


def _penalty(text: str) -> Any:
    name, colon, alpha = text.lower().partition(":")
    if name not in _PENALTIES or (colon and name != "inverse"):
        raise argparse.ArgumentTypeError(
            f"must be {', '.join(_PENALTIES)} or inverse:ALPHA, not {text!r}"
        )
    return dl.Inverse(positive_number(alpha)) if colon else name


def add_common_options(
    parser: argparse.ArgumentParser, *, table: str, figure: str, resamples: int = 999
) -> Any:
    """Add those of `infer` and of the output, and return the group of output options."""
    group = parser.add_argument_group("inference")
    add = group.add_argument
    add(
        "--penalty",
        type=_penalty,
        metavar="NAME",
        help="exp (default), log, smooth_quadratic, inverse, or inverse:ALPHA",
    )
    add(
        "--r",
        type=non_negative_number,
        help="strength of the penalty (default: chosen from the data)",
    )
    add(
        "--cost-scale",
        type=positive_number,
        metavar="S",
        help="divisor of the costs (default: chosen from the data, or 1 with --r)",
    )
    add(
        "--method",
        choices=("robust", "basic", "normal"),
        help="robust (default); basic, the paper's bootstrap; or normal, with no resampling",
    )
    add(
        "--infeasible",
        choices=("project", "extreme"),
        help="for a replicate with no solution: project (default) moves it to the nearest that "
        "has one; extreme (default with --method basic) counts it in both tails",
    )
    add_resampling_options(group, resamples)
    return add_output_options(parser, table=table, figure=figure)


def add_resampling_options(group: Any, resamples: int = 999) -> None:
    add = group.add_argument
    add(
        "--level",
        dest="confidence_level",
        type=_level,
        metavar="P",
        help="confidence level (default: 0.95)",
    )
    add(
        "--resamples",
        dest="n_resamples",
        type=positive_integer,
        metavar="N",
        help=f"bootstrap replicates (default: {resamples})",
    )
    add("--seed", dest="rng", type=_seed, metavar="N", help="seed; every report records its own")
    add(
        "--workers",
        type=positive_integer,
        metavar="N",
        help="threads (default: every core); the result does not depend on it",
    )


def add_output_options(parser: argparse.ArgumentParser, *, table: str, figure: str) -> Any:
    outputs = parser.add_argument_group("output")
    outputs.add_argument("--out", metavar="FILE", help=f"write {table} (.csv or .tsv)")
    outputs.add_argument("--plot", metavar="FILE", help=f"draw {figure} (.png, .pdf or .svg)")
    outputs.add_argument(
        "--json", action="store_true", help="print one JSON object in place of the summary"
    )
    return outputs


def add_text_options(group: Any, *, decimal: bool) -> None:
    group.add_argument(
        "--encoding",
        metavar="NAME",
        help="of files that are not Unicode or Western Windows text, such as cp1251",
    )
    group.add_argument(
        "--sheet",
        action="append",
        metavar="NAME",
        help="of an .xlsx workbook with several; give it once, or once for each workbook",
    )
    if decimal:
        group.add_argument(
            "--decimal",
            choices=(".", ","),
            metavar="MARK",
            help="the decimal mark, . or , for numbers such as 1,200 that fit both",
        )


def add_cost_columns(group: Any) -> None:
    group.add_argument(
        "--cost-columns",
        nargs=3,
        metavar=("SOURCE", "TARGET", "COST"),
        help="headers, or numbers from 1, of a cost table with a row for each pair",
    )


def add_block_length(group: Any, observations: str) -> None:
    group.add_argument(
        "--block-length",
        type=positive_integer,
        metavar="N",
        help=f"resample runs of N {observations}, if each depends on the last (default: 1)",
    )
