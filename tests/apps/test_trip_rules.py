"""Which trips count, and which ids are one station."""

import numpy as np
import pytest
from apps_support import (
    STATIONS,
    expected_flows,
    flows_of,
    make_trips,
    new_layout,
    old_layout,
    shared_data,
    write,
)

import debiaslp as dl
from debiaslp.apps import read_trips

TRIPS = make_trips()
FLOWS = expected_flows(TRIPS)
WEEKDAY_TRIPS = sum(trip[1].weekday() < 5 for trip in TRIPS)
SHORTENED = {"007": "7", "5329.10": "5329.1"}


def with_ids(trips, ids):
    return [(n, t, *((ids.get(s[0], s[0]), *s[1:]) for s in ends)) for n, t, *ends in trips]


@pytest.fixture
def clean(tmp_path):
    return write(tmp_path / "clean.csv", new_layout(TRIPS))


def test_every_dropped_row_is_counted_under_one_reason(tmp_path):
    rows = new_layout(TRIPS)
    rows[1][3], rows[2][5], rows[3][1], rows[4][1] = "", "NULL", "", "yesterday"
    trips = read_trips(write(tmp_path / "t.csv", rows))
    weekend = len(TRIPS) - WEEKDAY_TRIPS
    assert trips.dropped == {"no_station": 2, "no_start_time": 2, "other_days": weekend}
    assert trips.rows_used == WEEKDAY_TRIPS - 4
    assert flows_of(trips) == expected_flows(TRIPS[4:])
    assert "row 5" in trips.notes[0] and "'yesterday'" in trips.notes[0]


@pytest.mark.parametrize(
    ("days", "weekdays"),
    [("all", range(7)), ("weekends", [5, 6]), ("Mon,wed-thu", [0, 2, 3]), ("sun-mon", [6, 0])],
)
def test_days(clean, days, weekdays):
    assert flows_of(read_trips(clean, days=days)) == expected_flows(TRIPS, weekdays)


def test_date_range_includes_both_ends(clean):
    trips = read_trips(clean, first_date="2024-03-06", last_date="2024-03-12")
    assert flows_of(trips) == expected_flows([t for t in TRIPS if 6 <= t[1].day <= 12])


def test_area_keeps_trips_with_both_ends_inside(clean):
    trips = read_trips(clean, area=(40.6, -74.02, 40.8, -73.9))
    inside = [trip for trip in TRIPS if STATIONS[3] not in trip[2:]]
    assert flows_of(trips) == expected_flows(inside)
    assert "Ferry" not in trips.station_names


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"days": "funday"}, "--days: 'funday'"),
        ({"first_date": "3/4/24"}, "--from: '3/4/24'"),
        ({"first_date": "2024-04-01", "last_date": "2024-03-01"}, "Swap"),
        ({"first_date": "2030-01-01"}, "outside the date range"),
        ({"area": (41, -74, 40, -73)}, "SOUTH WEST NORTH EAST"),
        ({"area": (0, 0, 1, 1)}, "outside the area"),
        ({"columns": {"when": "x"}}, "no field is called 'when'"),
        ({"encoding": "klingon"}, "--encoding"),
    ],
)
def test_bad_options(clean, options, message):
    with pytest.raises(dl.InputError, match=message):
        read_trips(clean, **options)


@pytest.mark.parametrize(
    "ids", [SHORTENED, {"007": "A1", "12": "A2"}], ids=["shortened", "renumbered"]
)
def test_ids_at_one_place_are_one_station(tmp_path, ids):
    first = write(tmp_path / "a.csv", old_layout(TRIPS[:100]))
    second = write(tmp_path / "b.csv", new_layout(with_ids(TRIPS[100:], ids)))
    trips = read_trips([first, second])
    assert len(trips.station_ids) == 4
    assert flows_of(trips) == FLOWS
    assert "one station" in trips.notes[0]


@pytest.mark.parametrize("ids", [{}, SHORTENED], ids=["as published", "after a spreadsheet"])
def test_like_ids_at_two_places_stay_apart(tmp_path, ids):
    stations = [*STATIONS, ("7", "Seven", 40.75, -74.0), ("5329.1", "Other Pier", 40.76, -74.01)]
    generated = make_trips(stations=stations)
    trips = read_trips(write(tmp_path / "t.csv", new_layout(with_ids(generated, ids))))
    assert len(trips.station_ids) == 6
    assert flows_of(trips) == expected_flows(generated)


@pytest.mark.parametrize("layout", [new_layout, old_layout])
def test_a_resaved_copy_is_noticed(tmp_path, layout):
    first = write(tmp_path / "a.csv", layout(TRIPS))
    copy = write(tmp_path / "b.csv", layout(with_ids(TRIPS, SHORTENED), "%m/%d/%y %I:%M %p"))
    trips = read_trips([first, copy])
    assert flows_of(trips) == FLOWS
    assert trips.dropped["duplicate"] == WEEKDAY_TRIPS
    assert "b.csv" in trips.notes[0]
    assert read_trips([first, copy], keep_duplicates=True).rows_used == 2 * WEEKDAY_TRIPS


def test_the_same_trips_in_two_layouts_are_noticed(clean, tmp_path):
    trips = read_trips([clean, write(tmp_path / "old.csv", old_layout(TRIPS))])
    assert "the same trips on 15 days" in trips.notes[0]


def test_files_joined_end_to_end(tmp_path):
    trips = read_trips(write(tmp_path / "t.csv", new_layout(TRIPS) + new_layout(TRIPS[:50])))
    assert flows_of(trips) == FLOWS
    assert trips.rows_read == len(TRIPS) + 50


def test_without_trip_ids_equal_rows_are_friends_but_equal_files_are_repeats(tmp_path):
    together = TRIPS + TRIPS[:5]
    path = write(tmp_path / "t.csv", [row[1:] for row in new_layout(together)])
    assert flows_of(read_trips(path)) == expected_flows(together)
    assert flows_of(read_trips([path, path])) == expected_flows(together)


@pytest.mark.parametrize(
    ("pattern", "read", "used", "shape", "optimum"),
    [
        ("JC-2016*.csv", 84_213, 64_064, (86, 66), 69.04466),
        ("*-divvy-tripdata.zip", 146_456, 88_918, (41, 636), 86.41615),
    ],
)
def test_real_trips_give_the_reference_table(pattern, read, used, shape, optimum):
    ot = pytest.importorskip("ot")
    trips = read_trips(sorted(shared_data("bikes").glob(pattern)))
    assert (trips.rows_read, trips.rows_used, trips.net_flow.shape) == (read, used, shape)
    mean = trips.net_flow.mean(axis=0)
    cost = ot.emd2(np.maximum(mean, 0), np.maximum(-mean, 0), trips.distances_km())
    assert cost == pytest.approx(optimum, abs=5e-6)


def test_real_resaved_file_is_february_2019():
    trips = read_trips(shared_data("bikes") / "resaved_JC-201902-citibike-tripdata.csv")
    february = np.arange("2019-02", "2019-03", dtype="datetime64[D]")
    assert list(trips.dates) == list(february[np.is_busday(february)])
    assert set(trips.dropped) == {"other_days"}
