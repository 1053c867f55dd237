"""Two samples in every arrangement, checked against SciPy and POT."""

import csv
import json

import numpy as np
import ot
import pytest
from apps_support import RESAVED, write
from scipy.stats import wasserstein_distance

import debiaslp as dl
from debiaslp.apps import distance
from debiaslp.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

RNG = np.random.default_rng(0)
X = RNG.normal(10, 2, 30).round(2).tolist()
Y = (np.array(X) + RNG.normal(1, 0.3, 30)).round(2).tolist()
WIDE = [["before", "after"], *map(list, zip(X, Y, strict=True))]
LONG = [["patient", "arm", "score"]] + [
    [f"p{n}", arm, value] for arm, values in (("a", X), ("b", Y)) for n, value in enumerate(values)
]
BY_ARM = {"column": "score", "group": "arm"}
SCALE = ["Poor", "Fair", "Good"]
STEPS = [["", *SCALE], *([label, *(abs(i - j) for j in range(3))] for i, label in enumerate(SCALE))]
OPTIONS = {"n_resamples": 99, "rng": 1}


def column(name, values):
    return [[name], *([value] for value in values)]


@pytest.fixture
def run(tmp_path):
    def run(*tables, cost=None, **options):
        paths = [write(tmp_path / f"{n}.csv", rows) for n, rows in enumerate(tables)]
        cost = cost and write(tmp_path / "cost.csv", cost)
        return distance(*paths, cost=cost, **OPTIONS, **options)

    return run


def numbers(result):
    return result.statistic, result.confidence_interval, result.pvalue


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        ([column("x", X), column("y", Y)], {}),
        ([column("x", X)[1:], column("y", Y)[1:]], {}),
        ([[["id", "count"], *enumerate(X)], [["", "x"], *enumerate(Y)]], {}),
        ([[["# Exported"], ["# by me"], *column("x", X)], column("y", Y)], {}),
        ([WIDE], {}),
        ([[[n, *row] for n, row in enumerate(WIDE)]], {"column": ["before", "after"]}),
        ([LONG], {"group": "arm"}),
        ([[*LONG[:-1], ["p29", "B", Y[-1]]]], BY_ARM),
        ([[*LONG, ["p0", "c", 1]]], BY_ARM | {"groups": ["a", "b"]}),
        ([[*LONG, ["p30", "a", "NA"], ["p31", "b", ""]]], BY_ARM | {"skip_missing": True}),
    ],
)
def test_an_arrangement_gives_the_functions_result(run, tables, options):
    result = run(*tables, **options).result
    assert result.statistic == pytest.approx(wasserstein_distance(X, Y))
    assert numbers(result) == numbers(dl.wasserstein(X, Y, **OPTIONS))


@pytest.mark.parametrize("form", RESAVED)
def test_resaved_tables(tmp_path, form):
    for name, rows in (("long", LONG), ("x", column("x", X)), ("y", column("y", Y))):
        (tmp_path / name).write_bytes(RESAVED[form](rows))
    for report in (
        distance(tmp_path / "long", **BY_ARM, **OPTIONS),
        distance(tmp_path / "x", tmp_path / "y", **OPTIONS),
    ):
        assert report.result.statistic == pytest.approx(wasserstein_distance(X, Y))


def test_one_column_with_decimal_commas(tmp_path):
    for name, values in (("x", X), ("y", Y)):
        (tmp_path / name).write_text("\n".join(map(str, values)).replace(".", ","))
    with pytest.raises(dl.InputError, match=r"one number or two.*--decimal"):
        distance(tmp_path / "x", tmp_path / "y")
    result = distance(tmp_path / "x", tmp_path / "y", decimal=",", **OPTIONS).result
    assert result.statistic == pytest.approx(wasserstein_distance(X, Y))


def test_columns_of_unequal_length(run):
    result = run([*WIDE, [20.5, ""], [21.5, ""]]).result
    assert result.statistic == pytest.approx(wasserstein_distance([*X, 20.5, 21.5], Y))


def test_an_empty_row_in_one_column_gets_a_note(run):
    report = run(column("x", [1, "", 2]), column("y", Y))
    assert report.result.sizes == (2, 30) and "empty rows are not observations" in report.notes[0]


def test_pairs(run):
    paired = numbers(dl.wasserstein(X, Y, paired=True, **OPTIONS))
    assert paired != numbers(dl.wasserstein(X, Y, **OPTIONS))
    shuffled = LONG[:31] + LONG[:30:-1]
    assert numbers(run(WIDE, paired=True).result) == paired
    assert numbers(run(LONG, **BY_ARM, paired=True).result) == paired
    assert numbers(run(shuffled, **BY_ARM, pair_column="patient").result) == paired
    gaps = [WIDE[0], [1.5, "NA"], *WIDE[1:], ["", 2.5]]
    assert numbers(run(gaps, paired=True, skip_missing=True).result) == paired
    with pytest.raises(dl.InputError, match=r"'patient' in different orders.*--pair-column"):
        run(shuffled, **BY_ARM, paired=True)


def test_points_are_matched_by_header(run):
    a, b = RNG.normal(size=(12, 2)).round(2), RNG.normal([3, 0], size=(15, 2)).round(2)
    report = run([["x", "y"], *a.tolist()], [["Y", "X"], *b[:, ::-1].tolist()], p=2)
    assert report.result.statistic == pytest.approx(ot.emd2([], [], ot.dist(a, b)) ** 0.5)


@pytest.mark.parametrize(
    "cost", [STEPS, [["Poor", "Fair", 1], ["Poor", "Good", 2], ["Good", "Fair", 1]]]
)
def test_labels_as_observations_or_as_counts(run, cost):
    first, second = [20, 10, 5], [5, 10, 25]
    seen = column("rating", np.repeat(SCALE, first).tolist())
    counted = [["rating", "count"], *zip(map(str.lower, SCALE), second, strict=True)]
    result = run(seen, counted, cost=cost).result
    assert result.sizes == (35, 40)
    assert result.statistic == pytest.approx(
        wasserstein_distance(range(3), range(3), first, second)
    )


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ([LONG], {}, "must hold both samples.*--group"),
        ([WIDE, WIDE], {}, "'before', 'after' could each.*--column"),
        ([[*LONG, ["p0", "c", 1]]], BY_ARM, "'a', 'b', 'c'.*--groups"),
        ([[*LONG, ["p30", "a", "NA"]]], BY_ARM, "row 62 has no value.*--skip-missing"),
        ([[*LONG, ["p30", "a", "high"]]], BY_ARM, "row 62, column 'score': 'high'"),
        ([[*LONG, ["Mean", "a", 10]]], BY_ARM, "row 62 is a mean"),
        ([LONG[:-1]], BY_ARM | {"pair_column": "patient"}, "'p29' must each be in both"),
        ([column("x", X), column("y", Y[1:])], {"paired": True}, "30 rows.*29"),
        ([column("x", X), column("y", [1])], {}, r"1\.csv has 1 of the 2"),
        ([column("x", SCALE)] * 2, {}, "Labels need --cost"),
        ([column("x", [*SCALE, "Goood"])] * 2, {"cost": STEPS}, "row 5.*mean 'Good'"),
        ([[["x", "votes"], *zip(SCALE, [5, 6, 7], strict=True)]] * 2, {"cost": STEPS}, "--counts"),
        (
            [column("x", SCALE)] * 2,
            {"cost": [["Poor", "Fair", 1], ["Fair", "Good", 1]]},
            "Poor to Good",
        ),
        ([[["x", "y"], [0, 1], [1, 0]], column("x", X)], {}, "has the coordinates"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(run, tables, options, message):
    with pytest.raises(dl.InputError, match=message):
        run(*tables, **options)


def test_the_command_prints_saves_and_reproduces(tmp_path, capsys):
    trial, out, plot = write(tmp_path / "trial.csv", LONG), tmp_path / "d.csv", tmp_path / "d.png"
    words = ["distance", str(trial), "--column", "score", "--group", "arm", "--json"]
    assert main([*words, "--out", str(out), "--plot", str(plot)]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["statistic"] == pytest.approx(wasserstein_distance(X, Y))
    (row,) = csv.DictReader(out.read_text().splitlines())
    assert (row["first"], float(row["pvalue"])) == ("a", report["pvalue"])
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert main([*words, "--seed", str(report["seed"])]) == 0
    assert json.loads(capsys.readouterr().out)["high"] == report["high"]
