"""Turns a table about a model's rows into the data of its program."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

import debiaslp as dl

from .._files.grid import Grid
from .model import Model, Program
from .uncertainty import read_errors, read_samples, read_shares


def read_data(
    kind: str, grid: Grid, model: Model, ignore: Sequence[str], block_length: int, notes: list[str]
) -> tuple[Program, list[dl.Data]]:
    """The program, and the parts of its b. `kind` is "samples", "errors" or "counts"."""
    if kind == "counts":
        samples = read_shares(grid, model, notes)
        rows = np.concatenate([own for own, _ in samples])
        program = Program(model, rows.tolist(), shares=True)
        return program, _between_fixed(program, rows.tolist(), [dl.Counts(n) for _, n in samples])

    is_errors = kind == "errors"
    rows, values = (
        read_errors(grid, model, notes) if is_errors else read_samples(grid, model, ignore, notes)
    )
    if not (values if is_errors else np.ptp(values, axis=0)).any():
        notes.append(f"Nothing in {grid.name} is uncertain, so every interval is a single point.")
    program = Program(model, rows.tolist())
    entries = np.flatnonzero(np.isin(program.rows, rows))
    order = np.argsort(rows)
    values = values[..., order[np.searchsorted(rows[order], program.rows[entries])]]
    part = (
        dl.Gaussian(program.b[entries], values**2)
        if is_errors
        else dl.Samples(values * program.signs[entries], block_length=block_length)
    )
    return program, _between_fixed(program, rows.tolist(), [part])


def _between_fixed(program: Program, rows: list[int], parts: list[dl.Data]) -> list[dl.Data]:
    """The `parts` for the uncertain `rows`, with the exact entries of b on either side."""
    entries = np.flatnonzero(np.isin(program.rows, rows))
    before, after = program.b[: entries[0]], program.b[entries[-1] + 1 :]
    return [
        *([dl.Fixed(before)] if len(before) else []),
        *parts,
        *([dl.Fixed(after)] if len(after) else []),
    ]
