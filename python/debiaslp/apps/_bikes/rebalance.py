"""Where must bikes be moved each day?"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

import debiaslp as dl

from .._files import output
from .._files.sources import StrPath
from .._inference import Inference
from .._labels import Labels
from .._report import Report, percent, text_table, tie_marks, value_line, value_results
from .trips import Trips, as_list, describe_dropped, read_trips

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class RebalanceReport(Report):
    """`fit.x[i, j]` is the bikes to move each day from station i of `trips` to station j."""

    fit: dl.Fit
    trips: Trips
    min_bikes: float

    def table(self) -> output.Columns:
        """The routes of at least `min_bikes` whose interval excludes zero, largest first."""
        fit, trips = self.fit, self.trips
        assert fit.confidence_interval is not None
        low, high = fit.confidence_interval
        start, end = np.nonzero((fit.x >= self.min_bikes) & (low > 0))
        order = np.argsort(-fit.x[start, end], kind="stable")
        start, end = start[order], end[order]
        return {
            "from": [trips.station_names[index] for index in start],
            "to": [trips.station_names[index] for index in end],
            "estimate": fit.x[start, end].tolist(),
            "low": low[start, end].tolist(),
            "high": high[start, end].tolist(),
            "plug_in": fit.plug_in.x[start, end].tolist(),
            "identified": (~fit.diagnostics.unidentified[start, end]).tolist(),
            "km": trips.distances_km()[start, end].tolist(),
            "from_id": [trips.station_ids[index] for index in start],
            "to_id": [trips.station_ids[index] for index in end],
            "from_lat": trips.latitude[start].tolist(),
            "from_lon": trips.longitude[start].tolist(),
            "to_lat": trips.latitude[end].tolist(),
            "to_lon": trips.longitude[end].tolist(),
        }

    def to_geojson(self) -> dict[str, Any]:
        """The routes as a FeatureCollection of LineStrings."""
        features = []
        for route in output.records(self.table()):
            line = [[route.pop(f"{end}_lon"), route.pop(f"{end}_lat")] for end in ("from", "to")]
            geometry = {"type": "LineString", "coordinates": line}
            features.append({"type": "Feature", "geometry": geometry, "properties": route})
        collection = {"type": "FeatureCollection", "features": features, "settings": self.settings}
        return dict(output.plain(collection))

    def save(
        self,
        *,
        table: StrPath | None = None,
        figure: StrPath | None = None,
        geojson: StrPath | None = None,
    ) -> None:
        """Write the table, the map and the GeoJSON: all whole, or none."""
        contents = self._render(table, figure)
        if geojson is not None:
            contents[geojson] = output.to_json(self.to_geojson()).encode()
        output.write_together(contents)

    def _values(self) -> dict[str, float]:
        return value_results(self.fit.value, self.fit.value_interval, self.fit.plug_in.value)

    def _results(self) -> dict[str, Any]:
        trips = self.trips
        return {
            "stations": len(trips.station_ids),
            "days": len(trips.dates),
            "first_day": str(trips.dates[0]),
            "last_day": str(trips.dates[-1]),
            "trips_read": trips.rows_read,
            "trips_used": trips.rows_used,
            "dropped": trips.dropped,
            **self._values(),
            "routes": output.records(self.table()),
        }

    def _summary_lines(self) -> list[str]:
        trips, routes, level = self.trips, self.table(), self.fit.confidence_level
        lines = [
            f"{len(trips.station_ids):,} stations and {len(trips.dates):,} days, "
            f"from {trips.dates[0]} to {trips.dates[-1]}.",
            f"{trips.rows_read:,} trips read, {trips.rows_used:,} used.",
            *(f"  Dropped {reason}." for reason in describe_dropped(trips.dropped)),
            "",
            value_line("Bike-km to move a day", self._values(), level),
            "",
            f"Routes with an estimate of at least {self.min_bikes:g} a day and a "
            f"{percent(level)} interval that excludes zero: {len(routes['from']) or 'none'}",
        ]
        if routes["from"]:
            shown = ("from", "to", "estimate", "low", "high", "km")
            lines += text_table(
                {key: routes[key] for key in shown} | tie_marks(routes["identified"]), ".2f"
            )
        return lines

    def _draw(self, figure: Figure) -> None:
        from ... import plot

        figure.set_size_inches(8.5, 8)
        axes = plot.flow_map(
            self.fit,
            self.trips.latitude,
            self.trips.longitude,
            names=self.trips.station_names,
            min_flow=self.min_bikes,
            unit="bikes/day",
            ax=figure.subplots(),
        )
        axes.set_title(
            f"Bikes to move, {self.trips.dates[0]} to {self.trips.dates[-1]}\n"
            f"Routes whose {percent(self.fit.confidence_level)} interval excludes zero"
        )


def rebalance(
    paths: StrPath | Iterable[StrPath],
    *,
    stations: StrPath | Iterable[StrPath] | None = None,
    days: str = "weekdays",
    first_date: str | date | None = None,
    last_date: str | date | None = None,
    area: Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    keep_duplicates: bool = False,
    keep_partial_days: bool = False,
    min_bikes: float = 1.0,
    block_length: int = 1,
    reading_progress: Callable[[int], None] | None = None,
    **options: Any,
) -> RebalanceReport:
    """Estimate the cheapest daily moves that undo the mean net flow of some trips.

    Parameters
    ----------
    paths : path or list of paths
        Files of trips. The options from `stations` to `keep_partial_days` are those of
        `read_trips`.
    min_bikes : float
        The report lists the routes of at least this many a day whose interval excludes zero.
    block_length : int
        Days are resampled in runs of this length.
    reading_progress : callable, optional
        Called with the number of rows read so far.
    **options
        For `debiaslp.infer`.

    Returns
    -------
    RebalanceReport
        The routes and the bike-kilometres a day, with intervals.

    Examples
    --------
    >>> from debiaslp.apps import rebalance
    >>> print(rebalance(["april.zip", "may.zip"], rng=0).summary())  # doctest: +SKIP
    """
    inference = Inference(options)
    if not min_bikes >= 0:
        raise dl.InputError(f"--min-bikes must be 0 or more, not {min_bikes}.")
    files = as_list(paths)
    reading: dict[str, Any] = {
        "stations": as_list(stations),
        "days": days,
        "first_date": first_date and str(first_date)[:10],
        "last_date": last_date and str(last_date)[:10],
        "area": area,
        "columns": columns,
        "date_order": date_order,
        "time_zone": time_zone,
        "encoding": encoding,
        "sheet": sheet,
        "keep_duplicates": keep_duplicates,
        "keep_partial_days": keep_partial_days,
    }
    trips = read_trips(files, **reading, progress=reading_progress)
    names = trips.station_names
    if len(trips.dates) < 2:
        raise dl.InputError(
            f"all trips start on {trips.dates[0]}, and intervals come from how days differ. "
            "Add more days, or widen --days, --from and --to."
        )
    if len(names) < 2:
        raise dl.InputError(f"all trips start and end at {names[0]!r}: no bike needs moving.")
    labels = Labels(names, (names, names))
    with labels.in_errors():
        fit = inference.run(
            dl.Flow(trips.distances_km()), dl.Samples(trips.net_flow, block_length=block_length)
        )
    settings = inference.settings(
        files=files, **reading, min_bikes=min_bikes, block_length=block_length
    )
    return RebalanceReport(
        settings=settings,
        notes=trips.notes,
        fit=fit,
        labels=labels,
        trips=trips,
        min_bikes=min_bikes,
    )
