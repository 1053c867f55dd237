"""Reads MPS and LP files: decodes them, prepares them, and has HiGHS parse them."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._extras import needs
from .._files.labels import listing
from .._files.sources import StrPath, file_source
from .._files.text import clean_label, open_text
from .highs import parse
from .model import Model
from .prepass import LineError, Prepared, is_mps, prepare

_MAX_CHARACTERS = 500_000_000
# Modelling tools write "no limit" as a number of at least this size.
_NO_LIMIT = 1e20
# Such a number is a real limit in a row whose coefficients come within this factor of it.
_WIDEST_ROW = 1e15


def read_model(
    path: StrPath,
    *,
    maximize: bool | None = None,
    encoding: str | None = None,
    notes: list[str] | None = None,
) -> Model:
    """Read a linear program in MPS (fixed or free) or CPLEX LP format, compressed or not.

    Parameters
    ----------
    path : path-like
        The file. Its content decides the format.
    maximize : bool, optional
        Overrides the file's sense. An MPS file that states none is minimized.
    encoding : str, optional
        Of a file that is not Unicode or Western Windows text.
    notes : list of str, optional
        What the reader skipped or assumed is appended to it.

    Returns
    -------
    Model
        The names, costs, matrix and limits.

    Examples
    --------
    >>> from pathlib import Path
    >>> from debiaslp import apps
    >>> _ = Path("shop.lp").write_text("Maximize\\n 3 x\\nSubject To\\n wood: x <= 4\\nEnd")
    >>> apps.read_model("shop.lp").rows
    ('wood',)
    """
    notes = [] if notes is None else notes
    with open_text(file_source(path), encoding, notes) as stream:
        text = stream.read(_MAX_CHARACTERS + 1)
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"{path} is larger than the limit of {_MAX_CHARACTERS // 10**6} MB.")
    if not text.strip():
        raise InputError(f"{path} is empty. Export the model again.")
    try:
        prepared = prepare(text, mps=is_mps(text, Path(path).name))
        if not prepared.variables.index:
            raise InputError(f"{path} has no variables. Check that it is a whole MPS or LP model.")
        lp = parse(prepared)
    except LineError as error:
        raise InputError(f"{path}, line {error.line}: {error}") from None
    notes += [f"{path}: {note}" for note in prepared.notes]
    if maximize is None:
        maximize = bool(prepared.maximize)
    elif prepared.maximize not in (None, maximize):
        stated, used = ("minimize", "maximize")[:: 1 if maximize else -1]
        notes.append(f"{path} says to {stated}, and --{used} overrides that.")
    return _model(str(path), prepared, lp, bool(maximize))


def _model(name: str, prepared: Prepared, lp: Any, maximize: bool) -> Model:
    with needs("models"):
        from scipy import sparse

    variables = _labels(prepared.variables.index, "variable", name)
    rows = _labels(prepared.rows.index, "row", name)
    # The prepared text names rows and variables in the order of their numbers.
    assert lp.num_row_ == len(rows)
    assert lp.col_names_ == [prepared.variables.alias(at) for at in range(len(variables))]
    kinds = zip(variables, lp.integrality_, strict=False)  # Empty if all are continuous.
    if discrete := [variable for variable, kind in kinds if kind.name != "kContinuous"]:
        raise InputError(
            f"{name} has integer or semi-continuous variables: {listing(discrete)}. The method "
            "holds for linear programs only. To study the relaxation, make them continuous."
        )
    columns, shape = lp.a_matrix_, (len(rows), len(variables))
    matrix = sparse.csc_matrix(
        (columns.value_, columns.index_, columns.start_), shape, float
    ).tocsr()
    if prepared.small_entries:
        at_rows, at_variables, values = zip(*prepared.small_entries, strict=True)
        matrix += sparse.csr_matrix((values, (at_rows, at_variables)), shape)

    row_lower, row_upper = np.array([lp.row_lower_, lp.row_upper_], dtype=float)
    written = np.where(np.isfinite(row_upper), row_upper, row_lower)
    for limits, ends in ((row_lower, prepared.lower_ends), (row_upper, prepared.upper_ends)):
        limits[list(ends)] = list(ends.values())
    largest = abs(matrix).max(axis=1).toarray().ravel() if rows else np.zeros(0)
    row_lower, row_upper = _opened(row_lower, row_upper, largest)
    kept_end = np.where(np.isfinite(row_upper), row_upper, row_lower)
    lower, upper = _opened(np.array(lp.col_lower_), np.array(lp.col_upper_), 1.0)
    return Model(
        name=name,
        variables=variables,
        rows=rows,
        maximize=maximize,
        cost=np.array(lp.col_cost_, dtype=float),
        constant=float(lp.offset_),
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        rhs=np.where(np.isfinite(row_lower) & np.isfinite(row_upper), written, kept_end),
        lower=lower,
        upper=upper,
        left_constants=prepared.left_constants,
    )


def _opened(
    lower: NDArray[np.float64], upper: NDArray[np.float64], largest: NDArray[np.float64] | float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The limits, infinite where they stand for none beside coefficients of size `largest`."""

    def is_none(limit: NDArray[np.float64]) -> NDArray[np.bool_]:
        return (limit >= _NO_LIMIT) & (limit / _WIDEST_ROW >= largest)

    return np.where(is_none(-lower), -np.inf, lower), np.where(is_none(upper), np.inf, upper)


def _labels(names: dict[str, int], kind: str, file: str) -> tuple[str, ...]:
    labels = tuple(map(clean_label, names))
    if twice := [label for label, uses in Counter(labels).items() if uses > 1]:
        raise InputError(
            f"{file} spells the {kind} {listing(twice)} in two ways that look alike. Type it again."
        )
    return labels
