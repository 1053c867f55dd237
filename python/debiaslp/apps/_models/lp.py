"""Solves a model file, with intervals if its right-hand sides are uncertain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._extras import needs
from .._files.labels import listing
from .._files.sources import StrPath
from .._inference import Inference
from .._report import value_results
from .bounds import BoundsReport
from .model import Model, Program
from .reader import read_model
from .report import ModelReport


@overload
def lp(model: StrPath, *, bounds: Literal[False] = False, **options: Any) -> ModelReport: ...
@overload
def lp(model: StrPath, *, bounds: Literal[True], **options: Any) -> BoundsReport: ...
def lp(
    model: StrPath,
    *,
    maximize: bool | None = None,
    bounds: bool = False,
    samples: StrPath | None = None,
    errors: StrPath | None = None,
    counts: StrPath | None = None,
    ignore_columns: Sequence[str] = (),
    block_length: int = 1,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    **options: Any,
) -> ModelReport | BoundsReport:
    """Solve an MPS or LP file, with intervals if a table says what is uncertain.

    Parameters
    ----------
    model : path-like
        In fixed or free MPS, or in CPLEX LP format.
    maximize : bool, optional
        Overrides the file's sense.
    bounds : bool
        Find both the least and the greatest objective.
    samples : path-like, optional
        Observed right-hand sides, with one column for each uncertain row. Their means replace
        the model's values.
    errors : path-like, optional
        Row names, and the standard errors of the model's own right-hand sides.
    counts : path-like, optional
        Row names, their counts and, for several samples, their groups. Each row's share of its
        group replaces the model's value.
    ignore_columns : sequence of str
        Numeric columns of `samples` that are not rows.
    block_length : int
        `samples` are resampled in runs of this length.
    decimal, encoding, sheet : str, optional
        For files whose decimal mark, encoding or sheet is in doubt.
    **options
        For `debiaslp.infer`. With no table, an `r` solves the penalized program.

    Returns
    -------
    ModelReport or BoundsReport
        The second with `bounds`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from debiaslp import apps
    >>> _ = Path("shop.lp").write_text("Maximize\\n 3 x\\nSubject To\\n wood: x <= 4\\nEnd")
    >>> round(apps.lp("shop.lp").value, 6)
    12.0
    """
    inference = Inference(options)
    tables = {"samples": samples, "errors": errors, "counts": counts}
    given = {kind: path for kind, path in tables.items() if path is not None}
    if len(given) > 1:
        flags = " and ".join(f"--{kind}" for kind in given)
        raise dl.InputError(f"{flags} each describe the uncertainty. Give one.")
    notes: list[str] = []
    parsed = read_model(model, maximize=maximize, encoding=encoding, notes=notes)
    _check_bounds(parsed)
    if bounds:
        parsed = replace(parsed, maximize=False)
    inputs = {"model": model, "maximize": maximize, "bounds": bounds, "encoding": encoding}
    if not given:
        return _solve(parsed, inference, inputs, notes)

    with needs("tables"):
        from .._files.grid import read_grid
        from .._files.table import open_tables
        from .data import read_data

    grid = read_grid(open_tables(given.values(), encoding, sheet, notes)[0], decimal, notes)
    program, data = read_data(next(iter(given)), grid, parsed, ignore_columns, block_length, notes)
    reading = {"ignore_columns": ignore_columns, "block_length": block_length, "decimal": decimal}
    shared: dict[str, Any] = {
        "settings": inference.settings(**inputs, **tables, **reading, sheet=sheet),
        "notes": tuple(notes),
        "labels": program.labels,
        "model": parsed,
        "uncertain_rows": program.uncertain_rows,
    }
    with program.in_errors(both_senses=bounds):
        if bounds:
            both = dl.bounds(program.problem, data, entrywise=False, **inference.options)
            return BoundsReport(
                **shared,
                fit=None,
                bounds=both,
                lower=_values(program, both.lower),
                upper=_values(program, both.upper),
                solutions=(both.lower.plug_in.x, both.upper.plug_in.x),
            )
        fit = inference.run(program.problem, data)
    x = fit.x[: len(parsed.variables)]
    return ModelReport(**shared, fit=fit, x=x, values=_values(program, fit))


def _values(program: Program, fit: dl.Fit) -> dict[str, float]:
    interval = sorted(map(program.objective, fit.value_interval))
    return value_results(
        program.objective(fit.value), interval, program.objective(fit.plug_in.value)
    )


def _check_bounds(model: Model) -> None:
    names = np.array([*model.variables, *model.rows], dtype=object)
    crossed = names[np.r_[model.lower > model.upper, model.row_lower > model.row_upper]]
    if len(crossed):
        raise dl.InfeasibleError(
            f"{model.name}: the lower bound of {listing(crossed)} is above the upper bound. "
            "A variable is at least 0 unless the file says otherwise."
        )


def _solve(
    model: Model, inference: Inference, inputs: dict[str, Any], notes: list[str]
) -> ModelReport | BoundsReport:
    options, settings = inference.options, inference.settings()

    def solved(program: Program) -> tuple[NDArray[np.float64], dict[str, float]]:
        with program.in_errors(both_senses=inputs["bounds"]):
            solution = dl.solve(
                program.problem,
                program.b,
                r=options["r"] or 0,
                penalty=options["penalty"],
                cost_scale=options["cost_scale"] or 1.0,
                workers=options.get("workers"),
            )
        return solution.x[: len(model.variables)], {"value": program.objective(solution.value)}

    shared: dict[str, Any] = {
        "settings": {key: settings[key] for key in ("penalty", "r", "cost_scale")} | inputs,
        "notes": tuple(notes),
        "fit": None,
        "model": model,
        "uncertain_rows": (),
    }
    if inputs["bounds"] and options["r"]:
        raise dl.InputError("a penalized solution is no bound. With --bounds alone, leave out --r.")
    x, values = solved(Program(model))
    if not inputs["bounds"]:
        return ModelReport(**shared, x=x, values=values)
    at_upper, upper = solved(Program(replace(model, maximize=True)))
    return BoundsReport(**shared, bounds=None, lower=values, upper=upper, solutions=(x, at_upper))
