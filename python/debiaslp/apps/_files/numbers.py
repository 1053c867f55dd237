"""Reads numbers written with either decimal mark, and says where a cell is not one."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ... import InputError

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_SPELLINGS = {
    ".": re.compile(rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:,\d{{3}})+|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:\.\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}"),
}
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_INFINITY = re.compile(r"[-+]?(?:inf|infinity|∞)", re.IGNORECASE)
_NOT_PLAIN = re.compile(r"[^-+.0-9eEinf]")
_NUMERIC_ID = re.compile(r"\d{1,15}(?:[.,]\d{1,15})?(?:[eE][-+]\d\d)?", re.ASCII)


def _plain(cell: str) -> str:
    """`cell` with ASCII digits, a leading minus, and no spaces between thousands."""
    text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return _THOUSANDS_SPACE.sub("", text)


def to_number(cell: str, decimal: str) -> float | None:
    """The value of `cell` under that decimal mark, or None if it is not a number."""
    text = _plain(cell)
    if _SPELLINGS[decimal].fullmatch(text):
        return float(text.replace("," if decimal == "." else ".", "").replace(",", "."))
    if _INFINITY.fullmatch(text):
        return -math.inf if text[0] == "-" else math.inf
    return None


def is_number(cell: str) -> bool:
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def to_numbers(
    cells: NDArray[np.object_],
    where: Callable[..., str],
    *,
    separator: str,
    decimal: str | None,
    remedy: str = "Correct the cell.",
) -> NDArray[np.float64]:
    """Every cell as a number. `where(*index)` names a cell in messages."""
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {decimal!r}.")

    def locate(cell: str) -> str:
        return where(*np.argwhere(cells == cell)[0])

    if (decimal == "." or (decimal is None and separator != ";")) and not any(
        _NOT_PLAIN.search("".join(row)) for row in np.atleast_2d(cells)
    ):
        # Most tables hold plain numbers only, and large ones should not wait for the rules below.
        with suppress(ValueError):
            return cells.astype(float)
    distinct = dict.fromkeys(cells.ravel())
    mark = decimal or _decimal_mark(distinct, separator, locate)
    for cell in distinct:
        distinct[cell] = to_number(cell, mark)
        if distinct[cell] is None:
            if is_number(cell):
                problem = f"{cell!r} does not fit the table's decimal mark, {mark!r}"
            else:
                problem = f"{cell!r} is not a number" if cell else "the cell is empty"
            raise InputError(f"{locate(cell)}: {problem}. {remedy}")
    return np.array([distinct[cell] for cell in cells.ravel()], dtype=float).reshape(cells.shape)


def _decimal_mark(cells: Iterable[str], separator: str, locate: Callable[[str], str]) -> str:
    """The mark that some cell proves. `1,200` alone proves nothing."""
    doubtful = None
    for cell in cells:
        with_point, with_comma = to_number(cell, "."), to_number(cell, ",")
        if with_point == with_comma:
            continue
        if with_point is None or with_comma is None:
            return "," if with_point is None else "."
        # Files that write 1200 as 1.200 are separated by semicolons.
        if doubtful is None and ("," in cell or separator == ";"):
            doubtful = cell
    if doubtful is not None:
        raise InputError(
            f"{locate(doubtful)}: {doubtful!r} could be {to_number(doubtful, '.'):g} or "
            f"{to_number(doubtful, ','):g}. Name the decimal mark with --decimal . or --decimal ,"
        )
    return "."


def shortened(label: str) -> str:
    """A label as a spreadsheet would leave it: `007` and `7.0` become `7`."""
    if _NUMERIC_ID.fullmatch(label):
        return format(Decimal(label.replace(",", ".")).normalize(), "f")
    return label
