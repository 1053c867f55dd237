"""Labelled tables, matched by label and checked against POT."""

import numpy as np
import ot
import pytest
from apps_support import RESAVED, write

import debiaslp as dl
from debiaslp.apps import transport

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

SOURCES, TARGETS = ["West", "Café", "NA"], ["Zoo", "Old Town", "Market, East", "Bay"]
COST = np.array([[1.5, 4.0, 2.25, 7.0], [3.0, 0.5, 6.5, 2.0], [5.5, 3.25, 1.0, 0.75]])
SUPPLY, DEMAND = np.array([120, 50, 30]), np.array([40, 90, 70, 100])
MATRIX = [["depot", *TARGETS], *([s, *row] for s, row in zip(SOURCES, COST.tolist(), strict=True))]
PAIRS = [[s, t, COST[i, j].item()] for i, s in enumerate(SOURCES) for j, t in enumerate(TARGETS)]
COUNTS = [["depot", "count"], *map(list, zip(SOURCES, SUPPLY.tolist(), strict=True))]
SEEN = [["shop"], *([label] for label in np.repeat(TARGETS, DEMAND).tolist())]


def run(folder, cost=MATRIX, source=COUNTS, target=SEEN, **options):
    tables = {"cost.csv": cost, "source.csv": source, "target.csv": target}
    paths = [write(folder / name, rows) for name, rows in tables.items()]
    return transport(*paths, **{"n_resamples": 49, "rng": 1, **options})


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return run(tmp_path_factory.mktemp("clean"))


def test_the_plug_in_plan_is_pots(clean):
    plan = ot.emd(SUPPLY / SUPPLY.sum(), DEMAND / DEMAND.sum(), COST)
    report = clean.to_dict()
    assert len(report["plan"]) == plan.size
    for pair in report["plan"]:
        exact = plan[SOURCES.index(pair["source"]), TARGETS.index(pair["target"])]
        assert pair["plug_in"] == pytest.approx(exact, abs=1e-8)
        assert pair["significant"] == (pair["low"] > 0)
    assert report["plug_in_value"] == pytest.approx((plan * COST).sum())
    assert report["sample_sizes"] == [200, 300]


@pytest.mark.parametrize("form", RESAVED)
def test_resaved_tables_give_the_clean_result(tmp_path, clean, form):
    for name, rows in (("c", MATRIX), ("s", COUNTS), ("t", SEEN)):
        (tmp_path / name).write_bytes(RESAVED[form](rows))
    report = transport(*(tmp_path / name for name in "cst"), n_resamples=49, rng=1)
    for column in ("estimate", "low", "high", "cost"):
        assert report.table()[column] == clean.table()[column]


@pytest.mark.parametrize(
    "tables",
    [
        {"cost": [MATRIX[0], *MATRIX[:0:-1]], "source": [COUNTS[0], *COUNTS[:0:-1]]},
        {"cost": [row[::-1] for row in MATRIX], "source": [row[::-1] for row in COUNTS]},
        {"cost": [["", *TARGETS], *MATRIX[1:]]},
        {"cost": [TARGETS, *MATRIX[1:]]},
        {"cost": [[*row, "remark"] for row in MATRIX]},
        {"cost": [["source", "target", "cost"], *PAIRS]},
        {"cost": PAIRS[::-1]},
        {"source": COUNTS[1:], "target": SEEN[1:]},
        {"source": [["depot", "pallets"], *COUNTS[1:]]},
        {"source": [["Exported by", "me"], [], *COUNTS]},
        {"source": [COUNTS[0], *([label.lower(), n] for label, n in COUNTS[1:])]},
        {"source": [COUNTS[0], ["Ｗｅｓｔ", 120], *COUNTS[2:]]},
        {"target": [["date", "shop"], *([45_000 + n, *row] for n, row in enumerate(SEEN[1:]))]},
        {"target": [["id", "shop"], *([n, *row] for n, row in enumerate(SEEN[1:]))]},
    ],
    ids=[
        "rows reversed",
        "columns reversed",
        "empty corner",
        "no corner",
        "remarks",
        "pairs",
        "pairs without header",
        "no headers",
        "counts under any name",
        "wide title",
        "letter case",
        "full-width letters",
        "serial dates",
        "observations with ids",
    ],
)
def test_other_arrangements_give_the_clean_result(tmp_path, clean, tables):
    assert run(tmp_path, **tables).table() == clean.table()


def test_numeric_labels_survive_a_spreadsheet(tmp_path):
    cost = [["", "01", "02"], ["007", 0, 1], ["010", 2, 0]]
    report = run(tmp_path, cost, [[10, 7], [7, 10]], [["shop"], [1], [2], [2], [2]])
    plan = ot.emd([10 / 17, 7 / 17], [0.25, 0.75], np.array([[0.0, 1], [2, 0]]))
    assert report.sources == ("007", "010")
    np.testing.assert_allclose(report.fit.plug_in.x, plan, atol=1e-8)


def test_unlisted_pairs_are_forbidden(tmp_path):
    report = run(tmp_path, cost=PAIRS[1:])
    assert report.fit.x[report.sources.index("West"), report.targets.index("Zoo")] == 0
    assert len(report.table()["cost"]) == 11
    assert any("forbidden" in note for note in report.notes)


def test_a_thousands_mark_is_settled_by_the_flag(tmp_path):
    source = [COUNTS[0], ["West", "1,200"], *COUNTS[2:]]
    with pytest.raises(dl.InputError, match=r"'1,200' could be 1200 or 1\.2.*--decimal"):
        run(tmp_path, source=source)
    assert run(tmp_path, source=source, decimal=".").sample_sizes == (1280, 300)


def test_a_numeric_column_beside_observations_is_settled_by_the_flag(tmp_path, clean):
    target = [["age", "shop"], *([20 + n % 9, *row] for n, row in enumerate(SEEN[1:]))]
    with pytest.raises(dl.InputError, match="--target-counts none"):
        run(tmp_path, target=target)
    assert run(tmp_path, target=target, target_counts="none").table() == clean.table()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"source": COUNTS[:-1]}, "no count for 'NA'"),
        ({"source": [*COUNTS, ["Total", 200]]}, r"'Total' \(first in row 5\)"),
        ({"source": [["Weest", 120], *COUNTS[2:]]}, "'Weest'.*Did you mean 'West'"),
        ({"target": [SEEN[0], ["Moon"], *SEEN[1:]]}, "'Moon'"),
        ({"source": SEEN, "target": COUNTS}, "swap SOURCE and TARGET"),
        ({"source": [*COUNTS, COUNTS[1]]}, "more than one count for 'West'"),
        ({"source": [*COUNTS[:-1], ["NA", 0.3]]}, "row 4: '0.3' is not a count"),
        ({"source": [*COUNTS[:-1], ["NA", -3]]}, "row 4: '-3' is not a count"),
        ({"source": COUNTS[:1]}, "no data"),
        ({"cost": [*MATRIX[:-1], ["NA", 1, "", 1, 1]]}, "'NA' to 'Old Town'.*empty.*inf"),
        ({"cost": [*MATRIX, MATRIX[1]]}, "'West' twice"),
        ({"cost": [*PAIRS, PAIRS[0]]}, "more than one cost for 'West to Zoo'"),
        ({"cost": [*MATRIX, ["Total", 9, 9, 9, 9]]}, r"cost\.csv: 'Total' sums up"),
        ({"cost": SEEN}, "not a table of costs"),
    ],
)
def test_errors_name_the_label_or_the_cell(tmp_path, tables, message):
    with pytest.raises(dl.InputError, match=message):
        run(tmp_path, **tables)
