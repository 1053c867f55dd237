"""Solves a model file, with intervals if its right-hand sides are uncertain."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._extras import needs
from .._files.labels import listing
from .._files.sources import StrPath
from .._inference import Inference
from .._report import value_results
from .model import Model, Program
from .reader import read_model
from .report import ModelReport


def lp(
    model: StrPath,
    *,
    maximize: bool | None = None,
    samples: StrPath | None = None,
    errors: StrPath | None = None,
    ignore_columns: Sequence[str] = (),
    block_length: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    **options: Any,
) -> ModelReport:
    """Solve an MPS or LP file. With `samples` or `errors`, give intervals for its variables.

    samples: a table of observed right-hand sides, with one column for each uncertain row. Their
        means replace the model's values. They are resampled in runs of `block_length`.
    errors: a table of row names and the standard errors of the model's own right-hand sides.
    ignore_columns: numeric columns of `samples` that are not rows.
    decimal: "." or ",", for numbers such as 1,200 that fit both.
    options: for `debiaslp.infer`. With neither table, an `r` solves the penalized program.
    """
    inference = Inference(options)
    table = samples if errors is None else errors
    if samples is not None and errors is not None:
        raise dl.InputError("--samples and --errors both describe the uncertainty. Give one.")
    notes: list[str] = []
    parsed = read_model(model, maximize=maximize, encoding=encoding, notes=notes)
    _check_bounds(parsed)
    if table is None:
        return _solve(
            parsed, inference, {"model": model, "maximize": maximize, "encoding": encoding}, notes
        )

    with needs("tables"):
        from .._files.grid import read_grid
        from .._files.table import open_tables
        from .uncertainty import read_errors, read_samples

    grid = read_grid(open_tables([table], encoding, sheet, notes)[0], decimal, notes)
    if errors is None:
        rows, values = read_samples(grid, parsed, ignore_columns, notes)
    else:
        rows, values = read_errors(grid, parsed, notes)
    if not (values if errors is not None else np.ptp(values, axis=0)).any():
        notes.append(f"Nothing in {grid.name} is uncertain, so every interval is a single point.")
    program = Program(parsed, together=np.isin(np.arange(len(parsed.rows)), rows))
    with program.labels.in_errors():
        fit = inference.run(program.problem, _data(program, rows, values, block_length))
    interval = sorted(map(program.objective, fit.value_interval))
    return ModelReport(
        settings=inference.settings(
            model=model,
            maximize=maximize,
            samples=samples,
            errors=errors,
            ignore_columns=ignore_columns,
            block_length=block_length,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        ),
        notes=tuple(notes),
        fit=fit,
        labels=program.labels,
        model=parsed,
        x=fit.x[: len(parsed.variables)],
        values=value_results(
            program.objective(fit.value), interval, program.objective(fit.plug_in.value)
        ),
        uncertain_rows=tuple(parsed.rows[row] for row in sorted(rows)),
    )


def _check_bounds(model: Model) -> None:
    names = np.array([*model.variables, *model.rows], dtype=object)
    crossed = names[np.r_[model.lower > model.upper, model.row_lower > model.row_upper]]
    if len(crossed):
        raise dl.InfeasibleError(
            f"{model.name}: the lower bound of {listing(crossed)} is above the upper bound. "
            "A variable is at least 0 unless the file says otherwise."
        )


def _data(
    program: Program, rows: NDArray[np.int64], values: NDArray[np.float64], block_length: int
) -> list[dl.Data]:
    """The parts of b. `values` are observations × `rows`, or one standard error for each row."""
    entries = np.flatnonzero(np.isin(program.rows, rows))
    order = np.argsort(rows)
    values = values[..., order[np.searchsorted(rows[order], program.rows[entries])]]
    uncertain = (
        dl.Gaussian(program.b[entries], values**2)
        if values.ndim == 1
        else dl.Samples(values * program.signs[entries], block_length=block_length)
    )
    before, after = program.b[: entries[0]], program.b[entries[-1] + 1 :]
    return [
        *([dl.Fixed(before)] if len(before) else []),
        uncertain,
        *([dl.Fixed(after)] if len(after) else []),
    ]


def _solve(
    model: Model, inference: Inference, inputs: dict[str, Any], notes: list[str]
) -> ModelReport:
    program = Program(model, together=np.zeros(len(model.rows), dtype=bool))
    options = inference.options
    with program.labels.in_errors():
        solution = dl.solve(
            program.problem,
            program.b,
            r=options["r"] or 0,
            penalty=options["penalty"],
            cost_scale=options["cost_scale"] or 1.0,
            workers=options.get("workers"),
        )
    settings = inference.settings()
    return ModelReport(
        settings={key: settings[key] for key in ("penalty", "r", "cost_scale")} | inputs,
        notes=tuple(notes),
        fit=None,
        model=model,
        x=solution.x[: len(model.variables)],
        values={"value": program.objective(solution.value)},
        uncertain_rows=(),
    )
