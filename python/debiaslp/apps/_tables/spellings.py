"""Finds the labels that a list of pairs spells in more than one way."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ... import InputError
from .._files.grid import Grid
from .._files.labels import LabelIndex, listing, loosely

# difflib's ratio for one wrong, missing or swapped letter in four.
_NEAR = 0.75


def one_spelling(
    body: Grid,
    labels: NDArray[np.object_],
    partners: NDArray[np.object_],
    sampled: LabelIndex,
    notes: list[str],
) -> NDArray[np.object_]:
    """One column of labels, in which `NORTH` has become `North`.

    Two spellings stay apart if the samples have both, or if they share a partner in the other
    column, for then each has its own costs.
    """
    uses, in_samples = Counter(labels), set(sampled.labels)
    groups: dict[str, list[str]] = {}
    for label in uses:
        groups.setdefault(loosely(label), []).append(label)
    renamed: dict[str, str] = {}
    for group in (group for group in groups.values() if len(group) > 1):
        theirs = partners[np.isin(labels, group)]
        if len(in_samples.intersection(group)) < 2 and len(set(map(loosely, theirs))) == len(
            theirs
        ):
            usual = max(group, key=lambda label: (label in in_samples, uses[label]))
            renamed |= {label: usual for label in group if label != usual}
    if renamed:
        pairs = (f"{label} = {usual}" for label, usual in renamed.items())
        notes.append(f"{body.name}: labels matched despite spelling: {listing(pairs, 5)}.")
        labels = np.array([renamed.get(label, label) for label in labels], dtype=np.object_)
    _refuse_typing_errors(body, labels, partners, sampled)
    return labels


def _refuse_typing_errors(
    body: Grid, labels: NDArray[np.object_], partners: NDArray[np.object_], sampled: LabelIndex
) -> None:
    """A label that no sample has, whose pairs are just those that a similar label lacks."""
    uses = Counter(labels)
    everyone = set(map(loosely, set(partners)))
    incomplete = [label for label, count in uses.items() if count < len(everyone)]
    by_count: dict[int, list[str]] = {}
    for label in filter(sampled.has, incomplete):
        by_count.setdefault(uses[label], []).append(label)
    for label in (label for label in incomplete if not sampled.has(label)):
        for meant in similar(label, by_count.get(len(everyone) - uses[label], [])):
            if set(map(loosely, partners[np.isin(labels, [label, meant])])) == everyone:
                raise InputError(
                    f"{body.where(int(np.argmax(labels == label)))}: {label!r} is in neither "
                    f"sample, and has just the pairs that {meant!r} lacks. Correct its spelling "
                    "or, if it is another place, delete its rows."
                )


def similar(label: str, others: Collection[str]) -> list[str]:
    """The `others` for which `label` could be a typing error. Numbers must be the same."""
    digits = re.findall(r"\d+", label)
    alike = {loosely(other): other for other in others if re.findall(r"\d+", other) == digits}
    return [alike[key] for key in difflib.get_close_matches(loosely(label), alike, cutoff=_NEAR)]
