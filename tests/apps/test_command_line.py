"""What every command promises: clean output, reproducible reports, and no half-written files."""

import csv
import json
import os
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest
from apps_support import STATIONS, make_trips, new_layout, run_python, write
from PIL import Image

import debiaslp as dl
from debiaslp.apps._files import output
from debiaslp.cli import main

HOSTILE = ["=1+1", "<b>$\\oops$</b>", "@SUM(A1)\x1b[31m"]
COMMANDS = {
    "demo": "demo",
    "rebalance": "rebalance trips.csv",
    "colocalize": "colocalize a.png b.png --samples 60",
    "transport": "transport cost.csv source.csv target.csv",
    "lp": "lp model.lp --errors errors.csv",
}


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [HOSTILE[0], HOSTILE[2], HOSTILE[1], "Gare é"]
    stations = [(s[0], name, *s[2:]) for s, name in zip(STATIONS, names, strict=True)]
    write(Path("trips.csv"), new_layout(make_trips(stations=stations)))
    for name, pixels in zip("ab", np.random.default_rng(0).random((2, 8, 8)), strict=True):
        Image.fromarray((255 * pixels).astype(np.uint8)).save(f"{name}.png")
    write(Path("cost.csv"), [["", HOSTILE[1], "é"], [HOSTILE[0], 0, 1], [HOSTILE[2], 2, 0]])
    write(Path("source.csv"), [[HOSTILE[0], 50], [HOSTILE[2], 50]])
    write(Path("target.csv"), [[HOSTILE[1], 60], ["é", 40]])
    Path("model.lp").write_text("max\n obj: 3 x + 2 y\nst\n c: x + y <= 4\n d: x <= 3\nend\n")
    write(Path("errors.csv"), [["c", 0.1], ["d", 0.1]])


@pytest.fixture
def run(capfd):
    def run(line):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
        return (status, *capfd.readouterr())

    return run


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_every_command_takes_the_common_options(run, command):
    status, out, err = run(
        f"{command} --penalty log --r 0.001 --method basic --level 0.9 --resamples 40 --seed 5 "
        "--workers 1 --out table.csv --plot figure.png --json"
    )
    assert (status, err) == (0, "")
    report = strict_json(out)
    expected = {"penalty": "log", "r": 0.001, "method": "basic", "level": 0.9, "resamples": 40}
    assert report["settings"].items() >= (expected | {"seed": 5}).items()
    assert report["value_low"] <= report["value_high"]
    with open("table.csv", encoding="utf-8-sig") as table:
        assert {"estimate", "low", "high"} <= set(next(csv.reader(table)))
    with Image.open("figure.png") as figure:
        assert np.ptp(figure) == 255


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_the_recorded_command_reproduces_the_report(run, command):
    first = strict_json(run(f"{command} --resamples 40 --workers 1 --json")[1])
    again = first.pop("command").removeprefix("debiaslp ").replace("--workers 1", "--workers 2")
    second = strict_json(run(again)[1])
    del second["command"]
    assert first == second
    summary = run(again.replace("--json", ""))[1]
    assert f"seed {first['seed']}" in summary and "Diagnostics:" in summary
    assert f"{first['value']:.6g}" in summary


def test_routes_follow_the_trips_and_their_names_stay_text(run):
    _, out, _ = run("rebalance trips.csv --seed 0 --json --out r.csv --geojson r.json --plot r.svg")
    report = strict_json(out)
    assert (report["stations"], report["days"]) == (4, 15)
    # Riders go from the third station to the first, so bikes must go back.
    route = report["routes"][0]
    assert (route["from"], route["to"]) == ("=1+1", HOSTILE[1])
    assert route["km"] == pytest.approx(0.03 * 111.195, rel=1e-4)
    assert all(route["estimate"] >= 1 and route["low"] > 0 for route in report["routes"])

    feature = strict_json(Path("r.json").read_text())["features"][0]
    assert feature["geometry"]["coordinates"] == [[-74.0, 40.7], [-74.0, 40.73]]
    assert feature["properties"]["to"] == HOSTILE[1]
    assert Path("r.csv").read_text("utf-8-sig").splitlines()[1].startswith("'=1+1,")
    for text in (out, Path("r.json").read_text(), Path("r.svg").read_text("utf-8")):
        assert "<b>" not in text


def test_no_routes_still_gives_every_output(run):
    _, out, _ = run("rebalance trips.csv --min-bikes 99 --out r.csv --geojson r.json --plot r.png")
    assert "excludes zero: none" in out
    assert len(Path("r.csv").read_text().splitlines()) == 1
    assert strict_json(Path("r.json").read_text())["features"] == []


def test_lp_alone_prints_the_optimum(run):
    assert strict_json(run("lp model.lp --json --plot x.png")[1])["value"] == pytest.approx(11)
    assert "Maximum: 11" in run("lp model.lp")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rebalance absent.csv", "absent.csv: no such file"),
        ("rebalance .", "is a folder"),
        ("rebalance a.png", "not a text file"),
        ("rebalance trips.csv --to 2024-03-04", "Add more days"),
        ("colocalize a.png", "second image"),
        ("colocalize a.png cost.csv", "not a TIFF or PNG"),
        ("transport source.csv cost.csv target.csv", "cost.csv"),
        ("lp model.lp --errors errors.csv --samples errors.csv", "Give one"),
        ("lp trips.csv", "trips.csv"),
        ("demo --level 95", "such as 0.95"),
        ("demo --r nan", "--r"),
        ("demo --seed -1", "--seed"),
        ("demo --penalty entropy", "smooth_quadratic"),
        ("demo --plot nowhere/a.png", "does not exist"),
        ("demo --plot figure.docx", ".png, .pdf or .svg"),
        ("demo --plot kept.csv", "would overwrite --out"),
        ("colocalize a.png b.png --plot a.png", "would overwrite an input"),
    ],
)
def test_bad_input_gives_a_message_and_touches_no_file(run, line, message):
    Path("kept.csv").write_text("earlier result")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(f"{line} --json --out kept.csv")
    assert status != 0 and out == ""
    assert message in err and "Traceback" not in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_full_disk_leaves_no_file(run, monkeypatch):
    write_bytes, before = Path.write_bytes, set(os.listdir())

    def fill_up(path, content):
        write_bytes(path, content[:2000])
        if len(content) > 2000:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    status, _, err = run("lp model.lp --out table.csv --plot figure.png")
    assert status == 1 and "figure.png: cannot be written: No space" in err
    assert set(os.listdir()) == before


def test_unbounded_intervals_are_null_in_json():
    assert strict_json(output.to_json({"low": np.array([-np.inf, 1.0])})) == {"low": [None, 1.0]}


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("demo", None),
        ("demo --plot a.pdf", "plot"),
        (COMMANDS["rebalance"], "tables"),
        (COMMANDS["colocalize"], "images"),
        (COMMANDS["lp"], "models"),
    ],
)
def test_with_numpy_alone(line, extra):
    absent = ["pandas", "matplotlib", "scipy", "highspy", "tifffile", "imagecodecs", "PIL"]
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({absent}));"
        "from debiaslp.cli import main; sys.exit(main())"
    )
    result = run_python("-c", script, *line.split())
    if extra is None:
        assert (result.returncode, result.stderr) == (0, "")
        assert "Harbour" in result.stdout
    else:
        assert result.returncode == 1 and "Traceback" not in result.stderr
        assert f'pip install ".[{extra}]"' in result.stderr


def test_a_console_without_accents_and_with_no_colour_codes():
    words = COMMANDS["transport"].split()
    result = run_python("-m", "debiaslp", *words, env={"PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert "\\xe9" in result.stdout and "\x1b" not in result.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_goes_to_a_terminal_and_not_into_the_json(capfd, monkeypatch):
    screen, device = os.openpty()
    with open(device, "w") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal)
        assert main(["rebalance", "trips.csv", "--json", "--resamples", "40"]) == 0
        shown = os.read(screen, 10_000)
    os.close(screen)
    assert b"trips" in shown
    assert strict_json(capfd.readouterr().out)["stations"] == 4


def test_version_and_help(run):
    assert run("--version")[1] == f"debiaslp {dl.__version__}\n"
    for name in COMMANDS:
        status, out, _ = run(f"{name} --help")
        assert status == 0 and f"example:\n  debiaslp {name}" in out
