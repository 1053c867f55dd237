"""Decides which station ids are one station, and where each station is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._files.labels import listing
from .._files.numbers import shortened

EARTH_RADIUS_KM = 6371.0088
# Two ids this close are at one place: more than GPS scatters, less than a city block.
ONE_PLACE_KM = 0.075
# An id keeps its station through a change of name, unless it also moves this far.
ELSEWHERE_KM = 0.5


def haversine_km(one: ArrayLike, other: ArrayLike) -> NDArray[np.float64]:
    """Distances between points whose last axis is (latitude, longitude) in degrees."""
    a, b = np.radians(one), np.radians(other)
    half_sines = np.sin((a - b) / 2) ** 2
    chord = half_sines[..., 0] + np.cos(a[..., 0]) * np.cos(b[..., 0]) * half_sines[..., 1]
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0))))


@dataclass
class Sighting:
    """One spelling of an id and a name in the files, and what the trips say about it."""

    id: str
    name: str
    uses: int = 0
    first_day: float = np.inf
    last_day: float = -np.inf
    coordinates: list[NDArray[np.float64]] = field(default_factory=list)


@dataclass(frozen=True)
class ListedStation:
    """A row of a station list."""

    name: str
    position: tuple[float, float]


@dataclass
class Station:
    """The sightings that are one station, the most used first."""

    sightings: list[Sighting]
    position: NDArray[np.float64]

    @property
    def id(self) -> str:
        """Its fullest spelling."""
        main = shortened(self.sightings[0].id)
        return max((s.id for s in self.sightings if shortened(s.id) == main), key=len)

    @property
    def name(self) -> str:
        return next((s.name for s in self.sightings if s.name), self.id)


def resolve_stations(
    sightings: Sequence[Sighting], listed: Mapping[int, ListedStation], notes: list[str]
) -> tuple[list[Station], NDArray[np.int32]]:
    """The stations in a fixed order, and each sighting's index among them."""
    rows = {id(sightings[index]): row for index, row in listed.items()}
    stations: list[Station] = []
    # Candidates for a merger share a shortened id or a name.
    candidates: dict[tuple[str, str], list[Station]] = defaultdict(list)
    for sighting in sorted(sightings, key=lambda s: (not s.coordinates, -s.uses, s.id, s.name)):
        position = _median([sighting])
        row = rows.get(id(sighting))
        if row is not None:
            sighting.name = sighting.name or row.name
            position = position if sighting.coordinates else np.array(row.position)
        keys = [("id", shortened(sighting.id)), ("name", sighting.name or sighting.id)]
        matches = [s for key in keys for s in candidates[key] if _is_same(s, sighting, position)]
        if matches:
            station = min(matches, key=lambda s: float(haversine_km(s.position, position)))
            station.sightings.append(sighting)
        else:
            station = Station([sighting], position)
            stations.append(station)
        for key in keys:
            if not any(station is known for known in candidates[key]):
                candidates[key].append(station)

    for station in stations:
        if len(station.sightings) > 1 and any(s.coordinates for s in station.sightings):
            station.position = _median(station.sightings)
    stations.sort(key=lambda s: (shortened(s.id), s.name, s.id))
    notes.extend(_describe_ids(stations))
    index = {id(s): number for number, station in enumerate(stations) for s in station.sightings}
    return stations, np.array([index[id(sighting)] for sighting in sightings], dtype=np.int32)


def _median(sightings: Iterable[Sighting]) -> NDArray[np.float64]:
    blocks = [block for sighting in sightings for block in sighting.coordinates]
    return np.median(np.concatenate(blocks), axis=0) if blocks else np.full(2, np.nan)


def _is_same(station: Station, sighting: Sighting, position: NDArray[np.float64]) -> bool:
    apart = float(haversine_km(station.position, position))  # NaN where one has no position.
    for known in station.sightings:
        same_name = known.name == sighting.name != ""
        if known.id == sighting.id:
            same = not (apart > ELSEWHERE_KM and known.name and sighting.name and not same_name)
        elif shortened(known.id) == shortened(sighting.id):
            same = apart <= ONE_PLACE_KM or (same_name and not apart > ELSEWHERE_KM)
        else:
            # Operators renumber their stations when they change layouts.
            in_turn = known.last_day <= sighting.first_day or sighting.last_day <= known.first_day
            same = same_name and in_turn and apart <= ONE_PLACE_KM
        if same:
            return True
    return False


def _describe_ids(stations: Sequence[Station]) -> list[str]:
    spellings = [sorted({sighting.id for sighting in station.sightings}) for station in stations]
    merged = [" = ".join(ids) for ids in spellings if len(ids) > 1]
    places: dict[str, int] = defaultdict(int)
    for ids in spellings:
        for spelling in ids:
            places[spelling] += 1
    reused = [spelling for spelling, count in places.items() if count > 1]
    notes = []
    if merged:
        notes.append(f"Ids at one place were taken as one station: {listing(merged, 5)}.")
    if reused:
        notes.append(
            f"Ids used at several places under different names were kept apart: {listing(reused)}."
        )
    return notes
