"""Station lists as operators publish them, times in UTC, and the edges of a file's period."""

import json
import zipfile
from datetime import datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from apps_support import (
    RESAVED,
    STATIONS,
    as_text,
    expected_flows,
    flows_of,
    make_trips,
    new_layout,
    write,
)

import debiaslp as dl
from debiaslp.apps import read_trips
from debiaslp.cli import main

CASES = Path(__file__).parent / "cases" / "trips"
KOREAN = [
    *("--encoding", "cp949", "--start-time-column", "대여일시"),
    *("--start-id-column", "대여 대여소번호", "--end-id-column", "반납대여소번호"),
]
TRIPS = make_trips()
PLACES = {station[0]: station[2:] for station in STATIONS}


def run(capsys, folder, *words):
    files = sorted(map(str, (CASES / folder).iterdir()))
    status = main(["rebalance", *files, *words, "--resamples", "2", "--workers", "1", "--json"])
    printed = capsys.readouterr()
    return printed.err if status else json.loads(printed.out)


@pytest.mark.parametrize(
    ("folder", "options"),
    [
        ("stations-code-column", []),
        ("stations-x-y", []),
        ("stations-gbfs", []),
        ("stations-by-name", []),
        (
            "stations-korean",
            [*KOREAN, "--station-lat-column", "위도", "--station-lon-column", "경도"],
        ),
        ("terminal-ids", []),
        ("epoch-milliseconds", ["--time-zone", "Europe/Prague"]),
    ],
)
def test_each_operators_layout(capsys, folder, options):
    report = run(capsys, folder, *options)
    assert (report["stations"], report["days"]) == (4, 6)
    assert report["plug_in_value"] == pytest.approx(10.8192, abs=5e-5)


def test_what_is_ambiguous_names_its_option(capsys):
    assert "--station-lat-column" in run(capsys, "stations-korean", *KOREAN)
    assert "--time-zone" in run(capsys, "epoch-milliseconds")
    assert "'Mars' is unknown" in run(capsys, "epoch-milliseconds", "--time-zone", "Mars")
    assert "no file has a column 'nr'" in run(capsys, "terminal-ids", "--station-id-column", "nr")


@pytest.fixture
def by_id(tmp_path):
    rows = [[time, a[0], b[0]] for _, time, a, b in TRIPS]
    return write(tmp_path / "trips.csv", [["start_time", "from_id", "to_id"], *rows])


def places(trips):
    return dict(
        zip(trips.station_ids, zip(trips.latitude, trips.longitude, strict=True), strict=True)
    )


@pytest.mark.parametrize("form", RESAVED)
def test_a_resaved_list(by_id, tmp_path, form):
    path = tmp_path / "list.csv"
    path.write_bytes(RESAVED[form]([["Kennung", "Ort", "geo_lat", "geo_lon"], *STATIONS]))
    assert places(read_trips([path, by_id])) == PLACES


def _gbfs_3(id, name, lat, lon):
    names = {"name": [{"text": name, "language": "en"}], "short_name": [{"text": id}]}
    return {"station_id": f"uuid-{lat}", "lat": lat, "lon": lon, "capacity": 12} | names


def _feature(id, name, lat, lon):
    return {"geometry": {"coordinates": [lon, lat]}, "properties": {"ref": id, "name": name}}


@pytest.mark.parametrize(
    "content",
    [
        {"version": "3.0", "data": {"stations": [_gbfs_3(*station) for station in STATIONS]}},
        {"type": "FeatureCollection", "features": [_feature(*station) for station in STATIONS]},
    ],
)
def test_lists_in_json(by_id, tmp_path, content):
    (tmp_path / "list.json").write_text(json.dumps(content, indent=1), encoding="utf-16")
    trips = read_trips(by_id, stations=tmp_path / "list.json")
    assert places(trips) == PLACES
    assert flows_of(trips) == expected_flows(TRIPS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"data": {"stations": [{"station_id": "12"}]}}', "station_information.json"),
        ('{"data": {"stations": [{"lat": 1', "cannot be read as JSON"),
        ("id,x,y\n12,583960.1,4507523.2\n", "in metres"),
        ("id,town\n12,Hoboken\n", "no columns of latitude"),
        ("id,lat,lon\nA,40.1,-74.1\n", "The trips have '12'.*list has 'A' in its column 'id'"),
    ],
)
def test_lists_that_place_nothing_say_why(by_id, tmp_path, content, message):
    (tmp_path / "list").write_text(content)
    with pytest.raises(dl.InputError, match=message):
        read_trips(by_id, stations=tmp_path / "list")


def test_a_longitude_past_90_needs_no_header(by_id, tmp_path):
    path = write(tmp_path / "list.csv", [[s[3] - 40, s[2], s[0]] for s in STATIONS])
    assert places(read_trips([by_id, path])) == {s[0]: (s[2], s[3] - 40) for s in STATIONS}


def test_row_numbers_are_not_taken_for_ids(tmp_path):
    stations = [(str(4 - row), *station[1:]) for row, station in enumerate(STATIONS)]
    rows = [[time, *a[:2], *b[:2]] for _, time, a, b in make_trips(stations=stations)]
    header = ["start_time", "from_id", "from_name", "to_id", "to_name"]
    named = write(tmp_path / "named.csv", [header, *rows])
    bare = write(tmp_path / "bare.csv", [[row[0], row[1], row[3]] for row in [header, *rows]])
    right = {station[0]: station[2:] for station in stations}

    def listed(*titles):
        numbered = [[row + 1, *station] for row, station in enumerate(stations)]
        return write(tmp_path / "list.csv", [[*titles, "name", "lat", "lon"], *numbered])

    assert places(read_trips([bare, listed("FID", "ID")])) == right
    assert places(read_trips([named, listed("id", "nr")])) == right
    with pytest.raises(dl.InputError, match=r"'row' and 'nr'.* --station-id-column"):
        read_trips([bare, listed("row", "nr")])
    assert places(read_trips([bare, listed("row", "nr")], columns={"station_id": "nr"})) == right


def test_a_list_without_ids_matches_by_name(tmp_path):
    path = write(tmp_path / "trips.csv", [row[:6] for row in new_layout(TRIPS)])
    rows = [["name", "lat", "lon"], *([s[1].upper(), *s[2:]] for s in STATIONS)]
    assert places(read_trips([path, write(tmp_path / "list.csv", rows)])) == PLACES
    with pytest.raises(dl.InputError, match=r"'Ferry' at places 8\.90 km apart"):
        read_trips([path, write(tmp_path / "list.csv", [*rows, ["FERRY", 40.8, -74.04]])])


def test_other_tables_are_not_taken_for_lists(tmp_path):
    weather = [["day", "rain", "wind"], *([f"d{day}", 0.5, 3.2] for day in range(9))]
    trips = write(tmp_path / "trips.csv", new_layout(TRIPS))
    with pytest.raises(dl.InputError, match=r"weather\.csv has no column for start time"):
        read_trips([trips, write(tmp_path / "weather.csv", weather)])
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(trips, "trips.csv")
        archive.writestr("weather.csv", as_text(weather))
    assert "Skipped" in read_trips(tmp_path / "all.zip").notes[0]


@pytest.mark.parametrize(
    "spell",
    [
        lambda time: int(time.timestamp()),
        lambda time: time.timestamp() + 0.25,
        lambda time: int(time.timestamp()) * 1000,
        lambda time: int(time.timestamp()) * 10**9,
        lambda time: time.astimezone(timezone.utc).isoformat(),
        lambda time: f"{time.astimezone(timezone.utc):%Y-%m-%d %H:%M:%S.%f UTC}",
        lambda time: time.astimezone(ZoneInfo("Asia/Kolkata")).isoformat(),
        lambda time: time.replace(tzinfo=None),
    ],
)
def test_times_go_on_the_citys_clock_across_a_change_to_summer_time(tmp_path, spell):
    rows = new_layout(TRIPS)
    for row, trip in zip(rows[1:], TRIPS, strict=True):
        row[1] = spell(trip[1].replace(tzinfo=ZoneInfo("America/Toronto")))
    trips = read_trips(write(tmp_path / "t.csv", rows), time_zone="america/toronto")
    assert flows_of(trips) == expected_flows(TRIPS)


def test_utc_without_a_zone_gets_a_note(tmp_path):
    path = write(tmp_path / "t.csv", new_layout(TRIPS, "%Y-%m-%dT%H:%M:%SZ"))
    assert "--time-zone" in read_trips(path).notes[0]
    shifted = [(n, time - timedelta(hours=5), a, b) for n, time, a, b in TRIPS]
    trips = read_trips(path, time_zone="UTC-5", days="mon-thu")
    assert flows_of(trips) == expected_flows(shifted, range(4))


MAY = make_trips(days=30, first=datetime(2024, 5, 1))


def ride(*time):
    return (9000 + sum(time), datetime(2024, *time), STATIONS[0], STATIONS[1])


@pytest.mark.parametrize(
    ("period", "strays"),
    [
        (MAY, [ride(4, 30, 23, 50)]),
        (MAY, [ride(4, 30, 9, 0), ride(4, 26, 12, 0), ride(6, 3, 12, 0)]),
        ([t for t in MAY if 8 <= t[1].day <= 14], [ride(5, 7, 23, 50), ride(5, 15, 0, 10)]),
    ],
)
def test_stray_rides_are_no_day(tmp_path, period, strays):
    path = write(tmp_path / "t.csv", new_layout(strays + period))
    trips = read_trips(path)
    assert flows_of(trips) == expected_flows(period)
    assert len(trips.dates) == len({t[1].date() for t in period if t[1].weekday() < 5})
    assert trips.dropped["partial_day"] == len(strays)
    assert "--keep-partial-days" in trips.notes[0]
    assert flows_of(read_trips(path, keep_partial_days=True)) == expected_flows(strays + period)


def test_a_stray_ride_counts_once_its_day_is_covered(tmp_path):
    april = [(n + 5000, *rest) for n, *rest in make_trips(days=9, first=datetime(2024, 4, 22))]
    may = [ride(4, 30, 23, 50), *MAY]
    paths = [write(tmp_path / f"{len(t)}.csv", new_layout(t)) for t in (april, may)]
    assert flows_of(read_trips(paths)) == expected_flows(april + may)


@pytest.mark.parametrize("day", [1, 15])
def test_a_quiet_day_inside_the_month_counts(tmp_path, day):
    stormy = [ride(5, day, 22, 0)] + [trip for trip in MAY if trip[1].day != day]
    assert flows_of(read_trips(write(tmp_path / "t.csv", new_layout(stormy)))) == expected_flows(
        stormy
    )


def test_units_and_totals_are_neither_trips_nor_stations(tmp_path):
    header, *rows = [row[:6] for row in new_layout(TRIPS)]
    trips = write(tmp_path / "t.csv", [header, ["-", "local", *"----"], *rows, ["Total"], ["```"]])
    listed = [
        ["id", "name", "lat", "lon"],
        ["-", "-", "°", "°"],
        *STATIONS,
        ["Total", "", 163, -296],
    ]
    read = read_trips([trips, write(tmp_path / "list.csv", listed)])
    assert (read.rows_read, len(read.notes), places(read)) == (len(TRIPS), 3, PLACES)


def test_japanese_names_are_not_read_as_western(by_id, tmp_path):
    rows = [["id", "name", "lat", "lon"], *([s[0], "センター", *s[2:]] for s in STATIONS)]
    (tmp_path / "list.csv").write_bytes(as_text(rows).encode("cp932"))
    with pytest.raises(dl.InputError, match="--encoding"):
        read_trips([by_id, tmp_path / "list.csv"])
    assert "センター" in read_trips([by_id, tmp_path / "list.csv"], encoding="cp932").station_names
