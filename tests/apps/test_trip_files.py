"""Trip files as operators publish them and as people re-save them."""

import gzip
import zipfile
from datetime import datetime

import numpy as np
import pytest
from apps_support import (
    RESAVED,
    STATIONS,
    as_text,
    expected_flows,
    flows_of,
    make_trips,
    new_layout,
    old_layout,
    write,
)

import debiaslp as dl
from debiaslp.apps import read_trips
from debiaslp.apps._files import table

TRIPS = make_trips()
FLOWS = expected_flows(TRIPS)


@pytest.mark.parametrize("layout", [new_layout, old_layout])
@pytest.mark.parametrize("form", RESAVED)
def test_resaved_file_gives_the_clean_result(tmp_path, layout, form):
    path = tmp_path / "trips.csv"
    path.write_bytes(RESAVED[form](layout(TRIPS)))
    trips = read_trips(path)
    assert flows_of(trips) == FLOWS
    assert trips.rows_read == len(TRIPS)
    columns = (trips.station_ids, trips.station_names, trips.latitude, trips.longitude)
    assert set(zip(*columns, strict=True)) == set(STATIONS)


@pytest.mark.parametrize(
    "spelling",
    [
        "%m/%d/%y %I:%M %p",
        "%m/%d/%Y %H:%M:%S",
        "%d/%m/%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%d.%m.%Y %H:%M",
        "%Y/%m/%d %H:%M",
        "%d %b %Y %H:%M",
        "%B %d, %Y %I:%M %p",
        "%Y-%m-%dT%H:%M:%S.%f",
        "%Y-%m-%dT%H:%M:%S-08:00",
        "%Y-%m-%d",
    ],
)
def test_date_spellings(tmp_path, spelling):
    assert flows_of(read_trips(write(tmp_path / "t.csv", new_layout(TRIPS, spelling)))) == FLOWS


def test_spreadsheet_serial_dates(tmp_path):
    rows = new_layout(TRIPS)
    for row, trip in zip(rows[1:], TRIPS, strict=True):
        row[1] = (trip[1] - datetime(1899, 12, 30)).total_seconds() / 86_400
    assert flows_of(read_trips(write(tmp_path / "t.csv", rows))) == FLOWS


def test_ambiguous_dates_name_the_flag_that_settles_them(tmp_path):
    early = make_trips(days=8)
    path = write(tmp_path / "t.csv", new_layout(early, "%d/%m/%Y %H:%M"))
    with pytest.raises(dl.InputError, match=r"03 April 2024 \(--date-order mdy\) or 04 March"):
        read_trips(path)
    assert flows_of(read_trips(path, date_order="dmy")) == expected_flows(early)


def test_year_first_short_dates_are_not_taken_for_day_first(tmp_path):
    path = write(tmp_path / "t.csv", new_layout(TRIPS, "%y/%m/%d %H:%M"))
    with pytest.raises(dl.InputError, match="--date-order ymd"):
        read_trips(path)


def test_the_last_chunk_can_settle_the_date_order_and_hold_repeats(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "_CHUNK_CELLS", 1)
    early = [(n + 1000 * k, *rest) for k in range(1, 5) for n, *rest in make_trips(days=8)]
    rows = new_layout(early + TRIPS + early, "%d/%m/%Y %H:%M")
    assert flows_of(read_trips(write(tmp_path / "t.csv", rows))) == expected_flows(early + TRIPS)


def test_mixed_layouts_in_zips_with_litter(tmp_path):
    with zipfile.ZipFile(tmp_path / "inner.zip", "w") as inner:
        inner.writestr("b.CSV", as_text(old_layout(TRIPS[80:160])))
    with zipfile.ZipFile(tmp_path / "year.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("2024/a.csv", as_text(new_layout(TRIPS[:80])))
        archive.write(tmp_path / "inner.zip", "2024/inner.zip")
        archive.writestr("__MACOSX/2024/._a.csv", b"\0\5\26\7" * 20)
        archive.writestr("2024/.DS_Store", b"\0\0\0\1Bud1")
        archive.writestr("README.txt", "These are trips.\n")
    (tmp_path / "c.csv.gz").write_bytes(gzip.compress(as_text(new_layout(TRIPS[160:])).encode()))
    trips = read_trips([tmp_path / "year.zip", tmp_path / "c.csv.gz"])
    assert flows_of(trips) == FLOWS
    assert len(trips.notes) == 1 and "README.txt" in trips.notes[0]


def test_old_divvy_layout_takes_positions_from_a_station_list(tmp_path):
    header = "trip_id,start_time,from_station_id,from_station_name,to_station_id,to_station_name"
    rows = [header.split(",")] + [[n, time, *a[:2], *b[:2]] for n, time, a, b in TRIPS]
    path = write(tmp_path / "Divvy_Trips.csv", rows)
    with pytest.raises(dl.InputError, match="station list"):
        read_trips(path)
    header = ["id", "name", "latitude", "longitude"]
    trips = read_trips([path, write(tmp_path / "stations.csv", [header, *STATIONS])])
    assert flows_of(trips) == FLOWS
    assert sorted(trips.latitude) == sorted(station[2] for station in STATIONS)

    trips = read_trips([path, write(tmp_path / "stations.csv", [header, *STATIONS[:3]])])
    at_ferry = [t for t in TRIPS if STATIONS[3] in t[2:] and t[1].weekday() < 5]
    assert trips.dropped["no_coordinates"] == len(at_ferry)
    assert "'Ferry'" in trips.notes[0]


def test_named_columns(tmp_path):
    header = ["Abfahrt", "Von", "Nach", "y0", "x0", "y1", "x1"]
    rows = [header] + [[time, a[1], b[1], *a[2:], *b[2:]] for _, time, a, b in TRIPS]
    path = write(tmp_path / "t.csv", rows)
    with pytest.raises(dl.InputError, match=r"'Abfahrt', 'Von'.*--start-time-column"):
        read_trips(path)
    fields = ["start_time", "start_id", "end_id", "start_lat", "start_lon", "end_lat", "end_lon"]
    columns = dict(zip(fields, header, strict=True))
    assert flows_of(read_trips(path, columns=columns)) == FLOWS
    with pytest.raises(dl.InputError, match="--trip-id-column: no file has a column 'Nr'"):
        read_trips(path, columns=columns | {"trip_id": "Nr"})


def test_other_code_pages_need_a_name(tmp_path):
    stations = [("1", "Вокзал", 55.0, 37.0), *STATIONS[1:]]
    path = tmp_path / "t.csv"
    path.write_bytes(as_text(new_layout(make_trips(stations=stations))).encode("cp1251"))
    with pytest.raises(dl.InputError, match="--encoding"):
        read_trips(path)
    assert "Вокзал" in read_trips(path, encoding="cp1251").station_names


def _with_cell(column, value):
    rows = new_layout(TRIPS[:30])
    rows[4][column] = value
    return as_text(rows).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (as_text(new_layout([])).encode(), "no trips"),
        (_with_cell(1, "soon"), r"row 5, column 'started_at': 'soon' is not a date"),
        (_with_cell(6, "40.727.595"), r"row 5, column 'start_lat': '40.727.595'"),
        (_with_cell(7, "-740.1"), "from -180 to 180"),
        (_with_cell(2, "Q").replace(b",Q,", b",Main, West,"), "row 5 has more than"),
        (_with_cell(2, "Q").replace(b",Q,", b',"Main,'), "row 5"),
        (bytes(range(256)) * 20, "not a text file"),
        (b"PK\3\4 and no more", "damaged or cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save the sheet as CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_files_say_where(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(dl.InputError, match=message):
        read_trips(tmp_path / "t.csv")


def test_a_station_sits_at_the_median_of_the_counted_trips(tmp_path):
    rng = np.random.default_rng(2)
    jittered = [
        (n, time, *((*s[:2], s[2] + rng.normal(0, 1e-4), s[3]) for s in ends))
        for n, time, *ends in TRIPS
    ]
    rows = new_layout(jittered)
    rows[1][6:10] = [0, 0, "", "NULL"]
    trips = read_trips(write(tmp_path / "t.csv", rows))
    for name, latitude in zip(trips.station_names, trips.latitude, strict=True):
        seen = [s[2] for t in jittered[1:] for s in t[2:] if s[1] == name and t[1].weekday() < 5]
        assert latitude == np.median(seen)
