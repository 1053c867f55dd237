"""Puts the solver's errors and findings, which speak of indices, in the user's own names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

import debiaslp as dl

from ._files.labels import listing

_FLAGS = {"n_resamples": "--resamples", "block_length": "--block-length", "pass r=0": "pass --r 0"}
_INDICES = r"\d+(?:, \d+)*(?: and \d+ more)?"
_INDEX_LISTS = {
    "rows": re.compile(rf"(?:(the rows?|the nodes)|at its entries) {_INDICES}(?: of b)?"),
    "variables": re.compile(rf"(the variables?) {_INDICES}"),
}


@dataclass(frozen=True)
class Labels:
    """The names of b's entries, and of each axis of x."""

    rows: Sequence[str]
    axes: tuple[Sequence[str], ...]

    def list_rows(self, indices: Sequence[int]) -> str:
        return listing((self.rows[index] for index in indices), 5)

    def list_variables(self, indices: Sequence[int]) -> str:
        places = np.unravel_index(indices, [len(axis) for axis in self.axes])
        names = ([axis[i] for i in at.tolist()] for axis, at in zip(self.axes, places, strict=True))
        return listing(map(" to ".join, zip(*names, strict=True)), 5)

    @contextmanager
    def in_errors(self) -> Iterator[None]:
        """Have a solver's error name the rows and variables that it blames."""
        try:
            yield
        except dl.Error as error:
            message = str(error)
            for kind, indices, names in (
                ("rows", error.rows, self.list_rows),
                ("variables", error.variables, self.list_variables),
            ):
                if indices:
                    message = _with_names(message, kind, names(indices))
            error.args = (message,)
            raise

    def explain(self, finding: dl.Finding, diagnostics: dl.Diagnostics) -> str:
        if finding.code == "non_unique":
            tied = self.list_variables(np.flatnonzero(diagnostics.unidentified).tolist())
            return (
                "Several solutions are equally good. Their cost is identified, but do not "
                f"interpret the entries on which they differ: {tied}."
            )
        if finding.code == "thin_cells":
            return (
                f"Few observations stand behind {self.list_rows(diagnostics.thin_cells)}. "
                "Intervals that depend on them may cover too rarely; more data helps."
            )
        if finding.code == "forced_variables":
            forced = self.list_variables(diagnostics.forced)
            return f"The constraints hold these at a bound, where they were fixed: {forced}."
        return finding.message


def _with_names(message: str, kind: str, names: str) -> str:
    """Put `names` in place of the message's list of indices, or after it if it has none."""
    named, count = _INDEX_LISTS[kind].subn(lambda found: f"{found[1] or 'at'} {names}", message, 1)
    return named if count else f"{message} {kind.capitalize()} at fault: {names}."


def with_flags(message: str) -> str:
    """`message` with the command line's names for the arguments of `infer`."""
    for argument, flag in _FLAGS.items():
        message = message.replace(argument, flag)
    return message
