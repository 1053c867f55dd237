"""The limit on the size of a cost table."""

from __future__ import annotations

from ... import InputError
from .._files.numbers import is_number
from .._files.table import Table

MAX_PAIRS = 25_000_000
# With fewer, the limit on a table's cells is the one to tell.
_FEW_TARGETS = 20


def check_size(table: Table) -> None:
    """Refuse too large a matrix by counting its lines, before any cell is parsed."""
    # The last row of the head may be cut short. The first cell of a row is its label.
    targets = max((sum(map(is_number, row[1:])) for row in table.head[-2:-1]), default=0)
    if targets < _FEW_TARGETS:
        return
    mark, rows, rest = table.separator, -1, ""
    for block in table.blocks():
        *lines, rest = (rest + block).split("\n")
        rows += sum(line.strip(mark).count(mark) >= targets - 1 for line in lines)
        if (rows + bool(rest.strip(mark + " "))) * targets > MAX_PAIRS:
            raise too_many_pairs(table.name, f"over {MAX_PAIRS // targets:,}", targets)


def too_many_pairs(file: str, sources: str, targets: int) -> InputError:
    return InputError(
        f"{file} has {sources} sources and {targets:,} targets, and the limit is "
        f"{MAX_PAIRS:,} pairs. Merge labels or, for a sparse network, use debiaslp.Flow.from_arcs."
    )
