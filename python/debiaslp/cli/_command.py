"""What the parsers of all commands have in common."""

from __future__ import annotations

import argparse
import textwrap
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from .. import apps


def new_command(
    commands: Any,
    run: Callable[..., apps.Report],
    files: str,
    purpose: str,
    more: str,
    example: str,
    *,
    inputs: Sequence[str] = (),
    prepare: Callable[[dict[str, Any]], AbstractContextManager[object]] = nullcontext,
) -> argparse.ArgumentParser:
    """Add the command that calls `run`. An option's `dest` is a keyword of that function.

    `inputs` are the keywords that name files to read, which no output may overwrite. The command
    runs inside the context `prepare(keywords)`, which may change the keywords.
    """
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
    parser.set_defaults(run=run, inputs=inputs, prepare=prepare)
    return parser
