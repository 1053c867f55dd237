"""Tables that were once misread, or blamed on the wrong file, each with its right value."""

import csv
import json
from pathlib import Path

import numpy as np
import ot
import pytest
from apps_support import write
from matplotlib import font_manager

import debiaslp as dl
from debiaslp.apps import _fonts, transport
from debiaslp.apps._files.table import Table
from debiaslp.apps._tables import cost_size
from debiaslp.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

TABLES = Path(__file__).parent / "cases" / "tables"
PAIRS = [[1, 7, 2], [1, 8, 5], [2, 7, 6], [2, 8, 3]]


def files(folder, names):
    return [TABLES / folder / f"{name}.csv" for name in names.split()]


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def run(*paths, **options):
    return transport(*paths, n_resamples=49, rng=0, **options)


def plug_in(*paths, **options):
    return run(*paths, **options).fit.plug_in.value


def test_a_list_of_pairs_with_numeric_ids():
    assert plug_in(*files("numeric-ids", "km s t")) == pytest.approx(2.7)


@pytest.mark.parametrize(
    ("rows", "optimum"),
    [
        (PAIRS, 2.7),
        ([["a", "b", "c"], *PAIRS[:2], PAIRS[3]], 2.7),
        ([["km", "to", "from"], *(row[::-1] for row in PAIRS)], 2.7),
        ([["", "from", "to", "km"], *([n, *row] for n, row in enumerate(PAIRS))], 2.7),
        ([["depot", 7, 8], [1, 2, 5], [2, 6, 3]], 2.7),
        ([["depot", 7, 8], [1, 7, 8], [2, 8, 7]], 7.1),
    ],
    ids=["no header", "sparse", "cost first", "index", "matrix", "matrix of costs like labels"],
)
def test_numeric_labels_in_any_layout(tmp_path, rows, optimum):
    cost = write(tmp_path / "km.csv", rows)
    assert plug_in(cost, *files("numeric-ids", "s t")) == pytest.approx(optimum)


def test_extra_columns_need_their_names():
    paths = files("extra-columns", "km s t")
    with pytest.raises(dl.InputError, match=r"^\S*km\.csv has no target's label.*--cost-columns"):
        run(*paths)
    for columns in (["origin", "destination", "Dij"], ["2", "3", "5"]):
        assert plug_in(*paths, cost_columns=columns) == pytest.approx(2.7)
    with pytest.raises(dl.InputError, match=r"km\.csv has no column 'km'"):
        run(*paths, cost_columns=["Origin", "Destination", "km"])


def test_extra_columns_under_unknown_headers(tmp_path, capsys):
    cost = write(
        tmp_path / "km.csv", [["i", "j", "2023", "2024"], *([*r[:2], 9, r[2]] for r in PAIRS)]
    )
    words = ["transport", *map(str, [cost, *files("numeric-ids", "s t")]), "--resamples", "49"]
    assert main(words) == 1
    assert "--cost-columns" in capsys.readouterr().err
    assert main([*words, "--cost-columns", "i", "j", "2024"]) == 0
    assert "plug-in 2.7)" in capsys.readouterr().out


def test_letter_case_within_the_costs():
    paths = files("letter-case", "long depots shops")
    cost = np.array([[1.4, 4, 8.6, 6.3], [5.8, 2, 7.6, 8.2], [10.8, 8.1, 2.2, np.inf]])
    listed = {(a.title(), b): float(km) for a, b, km in rows_of(paths[0])[1:]}
    cost[2, 3] = listed["Harbour", "Campus"]
    optimum = ot.emd2(np.array([1310, 190, 500]) / 2e3, np.array([205, 1290, 245, 260]) / 2e3, cost)
    report = run(*paths)
    assert report.fit.plug_in.value == pytest.approx(optimum) == pytest.approx(3.60, abs=0.01)
    assert "NORTH = North" in report.notes[0]


def test_labels_that_differ_only_in_case_can_be_different_places(tmp_path):
    cost = write(tmp_path / "km.csv", [["a", "x", 1], ["A", "y", 3]])
    sides = [write(tmp_path / name, [[name[0], 50], [name[1], 50]]) for name in ("aA", "xy")]
    assert plug_in(cost, *sides) == pytest.approx(2)


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ([["Nroth", "Airport", 1.4]], r"^\S*km\.csv, row 2: 'Nroth'.*'North'"),
        ([["North", "Airprt", 1.4]], r"^\S*km\.csv, row 2: 'Airprt'.*'Airport'"),
        ([["NORTH", "Airport", 1], ["North", "Airport", 2]], r"^\S*km\.csv has costs for both"),
    ],
)
def test_a_misspelled_cost_is_blamed_on_the_costs(tmp_path, first, message):
    header, _, *rows = rows_of(TABLES / "letter-case/long.csv")
    with pytest.raises(dl.InputError, match=message):
        run(
            write(tmp_path / "km.csv", [header, *first, *rows]),
            *files("letter-case", "depots shops"),
        )


def test_too_large_a_matrix_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    row = ",1" * 5001 + "\n"
    with (tmp_path / "km.csv").open("w") as file:
        file.write("km" + "".join(f",t{n}" for n in range(5001)) + "\n")
        file.writelines(f"s{n}{row}" for n in range(5001))
    monkeypatch.delattr(Table, "chunks")
    with pytest.raises(dl.InputError, match="5,001 targets, and the limit is 25,000,000 pairs"):
        run(tmp_path / "km.csv", *files("numeric-ids", "s t"))


def test_a_matrix_at_the_limit_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(cost_size, "MAX_PAIRS", 400)
    labels = [f"z{n}" for n in range(20)]
    matrix = [["Title", *[""] * 20], ["", *labels], *([label, *[1] * 20] for label in labels)]
    counts = write(tmp_path / "n.csv", [[label, 9] for label in labels])
    cost = write(tmp_path / "km.csv", [*matrix, [""] * 21])
    assert plug_in(cost, counts, counts, method="normal") == pytest.approx(1)
    with pytest.raises(dl.InputError, match="over 20 sources"):
        run(write(cost, [*matrix, ["more", *[1] * 20]]), counts, counts)


def test_the_figure_keeps_the_files_order_and_marks_no_tied_entry():
    report = run(*files("ordered-scale", "rc ra rb"))
    axes = report.figure().axes[0]
    scale = ["Very poor", "Poor", "Fair", "Good", "Very good"]
    for ticks in (axes.get_xticklabels(), axes.get_yticklabels()):
        assert [tick.get_text() for tick in ticks] == scale
    dots = {(scale[y], scale[x]) for x, y in zip(*axes.lines[0].get_data(), strict=True)}
    plan = report.to_dict()["plan"]
    assert any(pair["significant"] and not pair["identified"] for pair in plan)
    assert dots == {
        (p["source"], p["target"]) for p in plan if p["significant"] and p["identified"]
    }
    for pair in plan:
        cell = scale.index(pair["source"]), scale.index(pair["target"])
        assert axes.images[0].get_array()[cell] == pair["estimate"]


@pytest.fixture
def bundled_fonts(monkeypatch):
    """Only the fonts that come with matplotlib, whatever else is installed."""
    fonts = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", fonts)
    _fonts._fonts_for.cache_clear()
    yield
    _fonts._fonts_for.cache_clear()


def test_letters_that_no_font_has_get_a_note(tmp_path, capsys, bundled_fonts):
    paths = map(str, files("chinese-labels", "c a b"))
    options = ["--resamples", "49", "--json", "--plot", str(tmp_path / "plan.png")]
    assert main(["transport", *paths, *options]) == 0
    printed = capsys.readouterr()
    assert "No installed font has '京', '北'" in json.loads(printed.out)["notes"][-1]
    assert not printed.err


@pytest.mark.filterwarnings("error::UserWarning", "ignore::debiaslp.AssumptionWarning")
def test_a_font_that_has_the_letters_is_used(tmp_path, bundled_fonts):
    # STIX has this one Japanese letter, and the default font does not.
    cost = write(tmp_path / "km.csv", [["", "の", "b"], ["の", 0, 1], ["b", 1, 0]])
    counts = write(tmp_path / "n.csv", [["の", 50], ["b", 50]])
    run(cost, counts, counts).figure().savefig(tmp_path / "plan.png")
