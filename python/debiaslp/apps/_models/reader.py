"""Reads MPS and LP files with HiGHS, which here only parses."""

from __future__ import annotations

import importlib
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ... import InputError
from .._extras import needs
from .._files.labels import listing
from .._files.sources import StrPath, file_source
from .._files.text import clean_label, open_text
from .model import Model
from .ranges import without_lp_ranges, without_mps_ranges

_MAX_CHARACTERS = 500_000_000
_MPS_SECTION = re.compile(r"^(ROWS|COLUMNS)[ \t]*$", re.MULTILINE | re.IGNORECASE)
_LAST_FIELD_WITH_COMMA = re.compile(r"^[ \t].*[ \t]([-+]?\d*,\d+)[ \t]*$", re.MULTILINE)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
# After these, HiGHS goes on with a model that is not the file's.
_LOSSY = re.compile(r"not defined|duplicate|same name", re.IGNORECASE)


def read_model(
    path: StrPath, *, encoding: str | None = None, notes: list[str] | None = None
) -> Model:
    """Read a linear program in MPS (fixed or free) or CPLEX LP format, compressed or not.

    The parser's warnings are appended to `notes`.
    """
    with needs("models"):
        from scipy import sparse

    notes = [] if notes is None else notes
    with open_text(file_source(path), encoding, notes) as stream:
        text = _FENCE.sub("", stream.read(_MAX_CHARACTERS + 1))
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"{path} is larger than the limit of {_MAX_CHARACTERS // 10**6} MB.")
    if not text.strip():
        raise InputError(f"{path} is empty. Export the model again.")
    is_mps = bool(_MPS_SECTION.search(text)) or ".mps" in Path(path).name.lower()
    if is_mps:
        _refuse_decimal_commas(text, path)
    text, far_ends = (text, {}) if is_mps else without_lp_ranges(text)
    parsed = _parse(text, is_mps, path, notes)
    lp = parsed.lp_
    variables = tuple(map(clean_label, lp.col_names_))
    _refuse_other_kinds(parsed, variables, path)

    # HiGHS keeps a range's two ends, not which one the file gave as the right-hand side.
    without_ranges = without_mps_ranges(text) if is_mps else text
    plain = lp if without_ranges == text else _parse(without_ranges, is_mps, path, []).lp_
    row_lower, row_upper = np.array([lp.row_lower_, lp.row_upper_], dtype=float)
    row_of = {name: row for row, name in enumerate(lp.row_names_)}
    for name, (sense, far_end) in far_ends.items():
        (row_lower if sense == "<" else row_upper)[row_of[name]] = far_end
    columns = lp.a_matrix_
    return Model(
        name=str(path),
        variables=variables,
        rows=tuple(map(clean_label, lp.row_names_)),
        maximize=lp.sense_.name == "kMaximize",
        cost=np.array(lp.col_cost_, dtype=float),
        constant=float(lp.offset_),
        matrix=sparse.csc_matrix(
            (columns.value_, columns.index_, columns.start_), shape=(lp.num_row_, lp.num_col_)
        ).tocsr(),
        row_lower=row_lower,
        row_upper=row_upper,
        rhs=np.where(np.isfinite(plain.row_upper_), plain.row_upper_, plain.row_lower_),
        lower=np.array(lp.col_lower_, dtype=float),
        upper=np.array(lp.col_upper_, dtype=float),
    )


def _parse(text: str, is_mps: bool, path: StrPath, notes: list[str]) -> Any:
    with needs("models"):
        library: Any = importlib.import_module("highspy")  # Only partly typed.

    # HiGHS wants a plain file with the right ending, and explains itself only in its log.
    with tempfile.TemporaryDirectory() as folder:
        file, log = Path(folder, "model.mps" if is_mps else "model.lp"), Path(folder, "log")
        file.write_bytes(text.encode() + b"\n")
        highs = library.Highs()
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        failed = highs.readModel(str(file)) == library.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        remarks = [
            clean_label(line.partition(":")[2].replace(str(file), str(path)))
            for line in log.read_text("utf-8", "replace").splitlines()
            if line.startswith(("ERROR", "WARNING"))
        ]
    lossy = [remark.removesuffix(": ignored") for remark in remarks if _LOSSY.search(remark)]
    if failed or lossy:
        reason = (lossy or remarks or ["no reason given"])[0].rstrip(".")
        raise InputError(
            f"{path} is not a valid {'MPS' if is_mps else 'CPLEX LP'} file: {reason}. "
            "Correct it, or export the model again."
        )
    notes += [f"{path}: {remark}" for remark in remarks[:5]]
    return highs.getModel()


def _refuse_decimal_commas(text: str, path: StrPath) -> None:
    match = _LAST_FIELD_WITH_COMMA.search(text, max(text.upper().find("\nCOLUMNS"), 0))
    if match:
        line = text.count("\n", 0, match.start()) + 1
        raise InputError(
            f"{path}, line {line}: {match[1]!r} has a comma. MPS numbers take a decimal point."
        )


def _refuse_other_kinds(parsed: Any, variables: tuple[str, ...], path: StrPath) -> None:
    lp = parsed.lp_
    if not lp.num_col_ or not lp.num_row_:
        raise InputError(
            f"{path} has {lp.num_col_} variables and {lp.num_row_} constraints. "
            "Check that it is a whole MPS or LP model."
        )
    kinds = zip(variables, lp.integrality_, strict=False)  # Empty if all are continuous.
    discrete = [name for name, kind in kinds if kind.name != "kContinuous"]
    if discrete:
        raise InputError(
            f"{path} has integer or semi-continuous variables: {listing(discrete)}. The method "
            "holds for linear programs only. To study the relaxation, make them continuous."
        )
    if parsed.hessian_.dim_:
        raise InputError(f"{path} has a quadratic objective. Only linear programs are supported.")
    for kind, names, count in (
        ("variable", variables, lp.num_col_),
        ("row", lp.row_names_, lp.num_row_),
    ):
        twice = [name for name, uses in Counter(names).items() if uses > 1]
        if twice or len(names) != count:
            raise InputError(f"{path} repeats a {kind} name {listing(twice)}. Make them unique.")
