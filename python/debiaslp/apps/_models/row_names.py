"""Finds a model's rows by the names that their author gave them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files.labels import LabelIndex, listing
from .model import Model

# Pyomo writes the constraint `labour` as `c_u_labour_`, and a range as `r_l_…_` and `r_u_…_`.
_PYOMO_NAME = re.compile(r"(?:c_[elu]|r_[lu])_(.+)_")
# Modelling tools replace these by an underscore, or by one another.
_PUNCTUATION = re.compile(r"[\W_]+")


class RowIndex:
    """A row's position: by its name in the file, or else by the name before it was exported."""

    def __init__(self, model: Model) -> None:
        self._model, self._written = model, LabelIndex(model.rows)
        self._authored: dict[str, list[int]] = {}
        for row, name in enumerate(model.rows):
            pyomo = _PYOMO_NAME.fullmatch(name)
            self._authored.setdefault(_words(pyomo[1] if pyomo else name), []).append(row)

    def _candidates(self, name: str) -> list[int]:
        row = self._written.find(name)
        if row is not None:
            return [row]
        return self._authored.get(_words(name), []) if _words(name) else []

    def has(self, name: str) -> bool:
        return bool(self._candidates(name))

    def find_all(
        self, names: Sequence[str], file: str, notes: list[str], remedy: str
    ) -> NDArray[np.int64]:
        """The row behind each of the names in `file`, which must be different limiting rows."""
        model = self._model
        if "" in names:
            raise InputError(f"{file} has a value without a row name. {remedy}")
        if unknown := [name for name in names if not self.has(name)]:
            raise InputError(
                f"{file} names {listing(unknown)}, but {model.name} has no such constraint."
                f"{self._written.suggestion(unknown[0])} {remedy}"
            )
        rows = []
        for name in names:
            row, *others = self._candidates(name)
            if others:
                raise InputError(
                    f"{file} names {name!r}, which could be the rows "
                    f"{listing(model.rows[at] for at in (row, *others))} of {model.name}. "
                    "Use the name of the one that is uncertain."
                )
            rows.append(row)
        if twice := [model.rows[row] for row, count in Counter(rows).items() if count > 1]:
            raise InputError(f"{file} names {listing(twice)} more than once. Keep one of each.")
        if free := [model.rows[row] for row in rows if not np.isfinite(model.rhs[row])]:
            raise InputError(
                f"{file} names {listing(free)}, which has no right-hand side. {remedy}"
            )
        pairs = zip(names, (model.rows[row] for row in rows), strict=True)
        if respelled := [f"{given} = {name}" for given, name in pairs if given != name]:
            notes.append(f"{file}: rows matched despite spelling: {listing(respelled, 5)}.")
        return np.array(rows, dtype=np.int64)


def _words(name: str) -> str:
    return _PUNCTUATION.sub(" ", name.casefold()).strip()
