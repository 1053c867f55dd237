"""Clusters and weights in `transport`; bounds, shares and infeasible replicates in `lp`."""

import itertools
import json

import numpy as np
import pytest
from apps_support import write

import debiaslp as dl
from debiaslp.apps import lp, transport
from debiaslp.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

OPTIONS = {"n_resamples": 199, "rng": 2}
COST = [["", "a", "b"], ["a", 0, 1], ["b", 1, 0]]
DONORS = {"d1": [90, 10], "d2": [40, 60], "d3": [75, 25], "d4": [55, 45], "d5": [80, 0]}
TOTALS = [
    [d, label, n]
    for d, counts in DONORS.items()
    for label, n in zip("ab", counts, strict=True)
    if n
]
CENSUS = [["type", "count"], ["a", 3000], ["b", 7000]]
SHOP = "Maximize\n obj: 3 x + 10\nSubject To\n most: x <= 4\n least: x >= 1\nEnd\n"


@pytest.fixture
def run(tmp_path):
    def run(source, **options):
        tables = {"c.csv": COST, "s.csv": source, "t.csv": CENSUS}
        return transport(
            *(write(tmp_path / n, rows) for n, rows in tables.items()), **OPTIONS, **options
        )

    return run


def interval_of(data):
    problem = dl.Transport([[0, 1], [1, 0]])
    return dl.infer(problem, [data, dl.Counts([3000, 7000])], **OPTIONS).value_interval


@pytest.mark.parametrize(
    "rows",
    [
        [["donor", "type", "count"], *TOTALS[::-1]],
        [["type", "Donor"], *([label, donor] for donor, label, n in TOTALS for _ in range(n))],
    ],
    ids=["counts", "observations"],
)
def test_whole_donors_are_resampled(run, rows):
    report = run(rows, cluster_column="donor")
    assert report.fit.plug_in.value == pytest.approx(340 / 480 - 0.3)
    assert report.fit.value_interval == pytest.approx(
        interval_of(dl.Clusters(list(DONORS.values())))
    )
    assert np.ptp(report.fit.value_interval) > 3 * np.ptp(interval_of(dl.Counts([340, 140])))
    assert report.sample_sizes == (480, 10_000)
    assert any("t.csv has no column 'donor'" in note for note in report.notes)


def test_weights_set_the_shares_and_not_the_sample_size(run):
    def fit(scale):
        rows = [["a", 3.5 * scale]] * 100 + [["b", 1.5 * scale]] * 100
        return run([["type", "w"], *rows], weight_column="w").fit

    assert fit(1).plug_in.value == pytest.approx(0.7 - 0.3)
    assert fit(1000).value_interval == pytest.approx(fit(1).value_interval)
    # By the delta method, from the share 0.5 of 200 rows; and the census's own error.
    error = np.hypot(3.5 * 1.5 / 2.5**2 * (0.25 / 200) ** 0.5, (0.21 / 10_000) ** 0.5)
    assert fit(1).value_standard_error == pytest.approx(error, rel=0.15)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([["donor", "type", "count"], *TOTALS], {}, "--cluster-column"),
        ([["donor", "type", "count"], *TOTALS], {"cluster_column": "site"}, "no column 'site'"),
        (
            [["donor", "type", "count"], *TOTALS[:2]],
            {"cluster_column": "donor"},
            "one cluster 'd1'",
        ),
        ([["donor", "type"], ["d", "a"], ["", "b"]], {"cluster_column": "donor"}, "row 3 has no"),
        ([["id", "type"], ["d", "a"], ["D", "b"]], {"cluster_column": "id"}, "only in spelling"),
        ([["a", "w"], ["a", 1], ["b", 2]], {"weight_column": "w"}, "row 1 is the header"),
        ([["type", "w"], ["a", 1], ["a", -2]], {"weight_column": "w"}, "row 3: '-2' is no weight"),
        ([["type", "w"], ["a", 70.5], ["b", 29.5]], {"weight_column": "w"}, "one weighted total"),
    ],
)
def test_bad_designs(run, rows, options, message):
    with pytest.raises(dl.InputError, match=message):
        run(rows, **options)


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "shop.lp").write_text(SHOP)
    return tmp_path / "shop.lp"


def test_bounds_without_uncertainty(shop):
    report = lp(shop, bounds=True)
    assert report.range == pytest.approx((13, 22)) and report.interval is None
    assert report.table()["at_upper"] == pytest.approx([4])


def test_bounds_with_standard_errors(shop, tmp_path, capsys):
    errors = write(tmp_path / "e.csv", [["most", 0.1], ["least", 0.2]])
    words = ["--errors", str(errors), "--seed", "0", "--json", "--plot", str(tmp_path / "b.png")]
    assert main(["lp", str(shop), "--bounds", *words]) == 0
    report = json.loads(capsys.readouterr().out)
    assert [report[end]["plug_in_value"] for end in ("lower", "upper")] == pytest.approx([13, 22])
    expected = [13 - 1.96 * 3 * 0.2, 22 + 1.96 * 3 * 0.1]
    assert [report["value_low"], report["value_high"]] == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(
    ("counts", "bounds", "interval", "tolerance"),
    [
        ([158, 14, 0, 0, 52, 12, 23, 78], (0.3913, 0.7792), (0.305, 0.850), 0.015),
        ([74, 11514, 0, 0, 34, 2385, 12, 9663], (-0.1946, 0.0054), (-0.2019, 0.0069), 0.001),
    ],
    ids=["cholestyramine", "vitamin A"],
)
def test_balke_and_pearls_trials(tmp_path, counts, bounds, interval, tolerance):
    kinds = {"k{}{}{}{}".format(*kind): kind for kind in itertools.product((0, 1), repeat=4)}
    cells = list(itertools.product((0, 1), repeat=3))
    effect = " ".join(f"{y1 - y0:+} {name}" for name, (_, _, y0, y1) in kinds.items())
    rows = [
        f" p{z}{d}{y}: {' + '.join(n for n, k in kinds.items() if k[z] == d and k[2 + d] == y)} = 0"
        for z, d, y in cells
    ]
    (tmp_path / "m.lp").write_text("\n".join(["min", effect, "st", *rows, "end"]))
    table = [[f"p{z}{d}{y}", n, z] for (z, d, y), n in zip(cells, counts, strict=True)]
    path = write(tmp_path / "n.csv", [["row", "count", "group"], *table[::-1]])
    report = lp(tmp_path / "m.lp", bounds=True, counts=path, rng=0)
    assert report.range == pytest.approx(bounds, abs=1e-4)
    assert report.interval == pytest.approx(interval, abs=tolerance)


def test_shares_in_inequalities_keep_their_direction(shop, tmp_path):
    counts = write(tmp_path / "n.csv", [["least", 200], ["most", 800]])
    assert lp(shop, bounds=True, counts=counts, **OPTIONS).range == pytest.approx((10.6, 12.4))


def test_the_rule_for_infeasible_replicates(shop, tmp_path, capsys):
    errors = write(tmp_path / "e.csv", [["most", 2.5]])
    reports = {}
    for rule in ("project", "extreme"):
        words = ["lp", str(shop), "--errors", str(errors), "--infeasible", rule]
        assert main([*words, "--seed", "0", "--resamples", "199", "--json"]) == 0
        reports[rule] = json.loads(capsys.readouterr().out)
        assert reports[rule]["settings"]["infeasible"] == rule
    assert reports["extreme"]["variables"][0]["high"] is None
    assert reports["project"]["variables"][0]["high"] > 4
