"""Finds the entries of b that each part of the data gives, by its labels or else by position."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ._errors import InputError, warn
from ._labels import Labels, Positions, is_default, keys, listing, locate, match, warn_of_overlap


class Stretch(NamedTuple):
    """A run of b's entries: a marginal, the nodes, or the rows of one matrix."""

    size: int
    labels: Labels
    refuses: bool = True
    """Labels that are shuffled but cannot be aligned are an error, and not just a warning."""


class Piece(NamedTuple):
    size: int
    labels: Labels
    absent_is_zero: bool = False


class Place(NamedTuple):
    rows: Positions
    """The entries of b, ascending."""
    positions: Positions
    """For each of them, its position in the piece, or −1 for a zero."""


def place(
    stretches: Sequence[Stretch], pieces: Sequence[Piece], name: str, *, marginals: bool = False
) -> list[Place] | None:
    """None if the pieces do not add up to b. Two `marginals` take one stretch each if they can."""
    if all(piece.labels is None for piece in pieces):
        return _in_turn(pieces, sum(stretch.size for stretch in stretches))
    board = _Board(stretches, name)
    found = board.by_side(pieces) if marginals and len(pieces) == 2 else None
    found = found or board.by_label(pieces)
    free = board.free_rows(found)
    if len(free) > sum(p.size for p, rows in zip(pieces, found, strict=True) if rows is None):
        found = board.with_zeros(pieces, found)
        free = board.free_rows(found)
    unplaced = [piece for piece, rows in zip(pieces, found, strict=True) if rows is None]
    if len(free) != sum(piece.size for piece in unplaced):
        board.blame_labels(unplaced, free)
        return None
    places = []
    for piece, rows in zip(pieces, found, strict=True):
        if rows is None:
            own, free = free[: piece.size], free[piece.size :]
            places.append(Place(own, board.by_position(piece, own)))
        else:
            order = np.argsort(rows)
            places.append(Place(rows[order], np.where(order < piece.size, order, -1)))
    if marginals and len(unplaced) == 2:
        _warn_of_two_orders(unplaced[0], unplaced[1], name)
    return places


def _in_turn(pieces: Sequence[Piece], size: int) -> list[Place] | None:
    places, start = [], 0
    for piece in pieces:
        places.append(Place(np.arange(start, start + piece.size), np.arange(piece.size)))
        start += piece.size
    return places if start == size else None


class _Board:
    """A piece's rows list those of its own entries first, and then those that it fills with 0."""

    def __init__(self, stretches: Sequence[Stretch], name: str) -> None:
        self.stretches, self.name = stretches, name
        self.side = np.repeat(np.arange(len(stretches)), [own.size for own in stretches])
        self.rows = [np.flatnonzero(self.side == side) for side in range(len(stretches))]
        self.is_named = np.array([not is_default(own.labels) for own in stretches])[self.side]
        self.keys: list[Hashable] = []
        for own in stretches:
            self.keys += range(own.size) if own.labels is None else keys(own.labels)

    def free_rows(self, found: Sequence[Positions | None]) -> Positions:
        free = np.ones(len(self.side), dtype=bool)
        for rows in found:
            if rows is not None:
                free[rows] = False
        return np.flatnonzero(free)

    def find(self, piece: Piece, among: Positions) -> Positions | None:
        among = among[self.is_named[among]]
        if is_default(piece.labels) or not 0 < piece.size <= len(among):
            return None
        positions = locate(keys(piece.labels), [self.keys[row] for row in among.tolist()])
        return None if positions is None else among[positions]

    def by_side(self, pieces: Sequence[Piece]) -> list[Positions | None] | None:
        """The pieces as the two marginals, in the order in which more of their labels are found."""

        def whole(piece: Piece, side: Positions) -> Positions | None:
            rows = self.find(piece, side)
            if rows is None or (len(rows) < len(side) and not piece.absent_is_zero):
                return None
            return np.concatenate([rows, np.setdiff1d(side, rows)])

        def score(found: list[Positions | None]) -> int:
            return sum(rows is not None for rows in found)

        straight, swapped = (list(map(whole, pieces, s)) for s in (self.rows, self.rows[::-1]))
        # An unlabelled side may well have the labels of the other, so its size decides.
        for piece, own, other, side in zip(pieces, straight, swapped, self.rows, strict=True):
            if own is None and other is not None and not self.is_named[side].all():
                return straight if piece.size == len(side) else swapped
        best = swapped if score(swapped) > score(straight) else straight
        return best if score(best) else None

    def by_label(self, pieces: Sequence[Piece]) -> list[Positions | None]:
        """Labels that stand in several stretches go to the one that their position suggests."""
        found: list[Positions | None] = []
        start = 0
        for piece in pieces:
            free = self.free_rows(found)
            slot = free[(start <= free) & (free < start + piece.size)]
            sides = sorted(self.rows, key=lambda rows: not (len(rows) and start <= rows[-1]))
            options = (slot, *(np.intersect1d(free, rows) for rows in sides), free)
            tries = (self.find(piece, among) for among in options)
            found.append(next((rows for rows in tries if rows is not None), None))
            start += piece.size
        return found

    def with_zeros(
        self, pieces: Sequence[Piece], found: list[Positions | None]
    ) -> list[Positions | None]:
        """Each free row goes to the nearest piece in its stretch whose absent labels are zeros."""
        owner = np.full(len(self.side), -1)
        for index, (piece, rows) in enumerate(zip(pieces, found, strict=True)):
            if rows is not None and piece.absent_is_zero:
                owner[rows] = index
        extra: dict[int, list[int]] = {}
        for side in self.rows:
            owned = side[owner[side] >= 0]
            for row in np.intersect1d(self.free_rows(found), side) if len(owned) else ():
                extra.setdefault(owner[owned[np.argmin(abs(owned - row))]], []).append(row)
        return [
            rows if rows is None else np.array([*rows, *extra.get(index, ())], dtype=np.intp)
            for index, rows in enumerate(found)
        ]

    def by_position(self, piece: Piece, rows: Positions) -> Positions:
        """Labels still put the piece in order within each stretch that it covers."""
        positions = np.arange(piece.size)
        if piece.labels is None:
            return positions
        given, related = keys(piece.labels), False
        for side, stretch in enumerate(self.stretches):
            at = np.flatnonzero(self.side[rows] == side)
            ours, theirs = [self.keys[row] for row in rows[at]], [given[i] for i in at]
            related = related or bool(set(ours) & set(theirs))
            own = range(len(at)) if is_default(stretch.labels) else ours
            if is_default(piece.labels):
                if len(at) == piece.size:
                    match(own, piece.labels, self.name, refuse=stretch.refuses)
                continue
            refuse = stretch.refuses and stretch.labels is not None
            if (order := match(own, theirs, self.name, refuse=refuse)) is not None:
                positions[at] = at[order]
        named = {self.keys[row] for row in np.flatnonzero(self.is_named)}
        if not related and not is_default(piece.labels) and named & set(given):
            unknown = [key for key in given if key not in named]
            warn_of_overlap(self.name, unknown, [self.keys[row] for row in rows])
        return positions

    def blame_labels(self, unplaced: Sequence[Piece], free: Positions) -> None:
        named = {self.keys[row] for row in np.flatnonzero(self.is_named)}
        for piece in unplaced:
            given = [] if is_default(piece.labels) else keys(piece.labels)
            unknown = [key for key in given if key not in named]
            if 0 < len(unknown) < len(given):
                raise InputError(
                    f"{self.name} has the labels {listing(unknown)}, which the problem lacks. "
                    "Pass a problem that has them, or correct their spelling."
                )
        if len(unplaced) == 1 and (rows := self.find(unplaced[0], free)) is not None:
            unplaced, free = [], np.setdiff1d(free, rows)
        if not unplaced and self.is_named[free].all():
            raise InputError(
                f"{self.name} has no value for {listing(self.keys[row] for row in free)}. Pass one "
                "for each of the problem's labels, as Fixed where it is known exactly.",
                free.tolist(),
            )


def _warn_of_two_orders(source: Piece, target: Piece, name: str) -> None:
    if is_default(source.labels) or is_default(target.labels):
        return
    first, second = keys(source.labels), keys(target.labels)
    if first != second and set(first) == set(second):
        warn(
            f"{name} has the same labels in two orders for the source and the target, and the cost "
            "does not have them, so both are matched by position. Pass the cost as a DataFrame "
            "with those labels, or put both in the cost's order."
        )
