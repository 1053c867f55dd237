"""The list of commands. Each has a file of its own."""

from __future__ import annotations

import argparse

import debiaslp as dl

from . import _colocalize, _demo, _distance, _lp, _rebalance, _transport


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="debiaslp",
        description="Confidence intervals for transport plans, flows and linear programs.",
        epilog="Start with 'debiaslp demo'. Each command has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"debiaslp {dl.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (_demo, _distance, _rebalance, _colocalize, _transport, _lp):
        command.add_command(commands)
    return parser
