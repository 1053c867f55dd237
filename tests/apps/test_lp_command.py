"""MPS and LP files, checked against HiGHS's own solutions and against closed forms."""

import csv
import gzip

import highspy
import numpy as np
import pytest
from apps_support import RESAVED, shared_data, write

import debiaslp as dl
from debiaslp.apps import lp, read_model

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

# Every row binds one variable: A = CAP, B = NEED, C = FIX, D = BAND + 4, E = DIP - 2, F = 3.
MPS = """NAME          SMALL
OBJSENSE
    MAX
ROWS
 N  PROFIT
 E  FIX
 G  BAND
 L  CAP
 E  DIP
 G  NEED
COLUMNS
    A         PROFIT           2.0   CAP              1.0
    B         PROFIT          -3.0   NEED             1.0
    C         PROFIT           1.0   FIX              1.0
    D         PROFIT           1.0   BAND             1.0
    E         PROFIT          -1.0   DIP              1.0
    F         PROFIT           1.0
RHS
    RHS       PROFIT        -100.0   CAP             10.0
    RHS       NEED             5.0   FIX             -7.0
    RHS       BAND            20.0   DIP              9.0
RANGES
    RNG       BAND             4.0   DIP             -2.0
BOUNDS
 FR BND       C
 UP BND       F                3.0
ENDATA
"""
SOLUTION = [10, 5, -7, 24, 7, 3]
OPTIMUM = 100 + 20 - 15 - 7 + 24 - 7 + 3
LP = "Maximize\n obj: 3 x + 2 y + 10\nSubject To\n c1: x + y <= 4\n c2: x + 3 y >= 1\n"
LP += "Bounds\n x <= 3\nEnd\n"
ERRORS = [["row", "standard_error"], ["NEED", 0.2], ["CAP", 0.5], ["BAND", 0.1]]
NETLIB = (
    "25fv47 adlittle afiro blend boeing2 brandy e226 israel kb2 sc105 sc50a scsd1 share2b ship04s"
)


@pytest.fixture
def model(tmp_path):
    (tmp_path / "small.mps").write_text(MPS)
    return tmp_path / "small.mps"


def test_bounds_ranges_maximization_and_constant(model):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(model))
    highs.run()
    report = lp(model)
    assert report.to_dict()["value"] == pytest.approx(highs.getObjectiveValue())
    assert report.value == pytest.approx(OPTIMUM)
    np.testing.assert_allclose(report.x, SOLUTION, atol=1e-7)


@pytest.mark.parametrize(("text", "optimum"), [(MPS, OPTIMUM), (LP, 21)], ids=["mps", "lp"])
@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
    ids=["bom", "utf16", "cr", "gzip"],
)
def test_resaved_models(tmp_path, text, optimum, encode):
    (tmp_path / "MODEL.TXT").write_bytes(encode(text))
    assert lp(tmp_path / "MODEL.TXT").value == pytest.approx(optimum)


def test_ranges_in_lp_format_move_with_their_right_hand_sides(tmp_path):
    rows = " a: -2 <= x\n <= 1\n b: 9 >= 2 y >= 4\n - 3e0 <= z - x <= 5\n"
    bounds = "Bounds\n -10 <= x <= 10\n z free\nEnd\n"
    path = tmp_path / "model.lp"
    path.write_text(f"Minimize\n obj: x - y + z\nSubject To\n{rows}{bounds}")
    np.testing.assert_allclose(lp(path).x, [-2, 4.5, -5], atol=1e-7)
    samples = write(tmp_path / "s.csv", [["a", "b"], [1.5, 5], [2.5, 7]])
    table = lp(path, samples=samples, n_resamples=49, rng=0).table()
    np.testing.assert_allclose(table["plug_in"], [-1, 5.5, -4], atol=1e-7)


def test_errors_reach_their_own_variables(model, tmp_path):
    report = lp(model, errors=write(tmp_path / "e.csv", ERRORS), method="normal", r=1e-3)
    table = report.table()
    np.testing.assert_allclose(table["estimate"], SOLUTION, atol=1e-4)
    np.testing.assert_allclose(table["standard_error"], [0.5, 0.2, 0, 0.1, 0, 0], atol=1e-4)
    half_width = 1.959964 * np.linalg.norm([2 * 0.5, 3 * 0.2, 0.1])
    assert report.values["value_low"] == pytest.approx(OPTIMUM - half_width, abs=1e-3)
    assert report.values["value_high"] == pytest.approx(OPTIMUM + half_width, abs=1e-3)


def observations():
    values = np.random.default_rng(0).normal([12, 6, 30, -4, 11], 0.5, size=(40, 5)).round(4)
    header = ["day", "DIP", "NEED", "BAND", "FIX", "CAP"]
    return [header, *([f"day {n}", *row] for n, row in enumerate(values.tolist()))], values.mean(0)


@pytest.mark.parametrize("form", RESAVED)
def test_sample_means_replace_the_right_hand_sides(model, tmp_path, form):
    rows, (dip, need, band, fix, cap) = observations()
    (tmp_path / "s.csv").write_bytes(RESAVED[form](rows))
    table = lp(model, samples=tmp_path / "s.csv", n_resamples=49, rng=0).table()
    expected = np.array([cap, need, fix, band + 4, dip - 2, 3])
    np.testing.assert_allclose(table["plug_in"], expected, atol=1e-6)
    assert (table["low"] <= expected + 1e-6).all() and (expected - 1e-6 <= table["high"]).all()


@pytest.mark.parametrize(
    "rows", [ERRORS[1:], [row[::-1] for row in ERRORS], list(zip(*ERRORS[1:], strict=True))]
)
def test_other_arrangements_of_errors(model, tmp_path, rows):
    reports = [
        lp(model, errors=write(tmp_path / "e.csv", table), n_resamples=49, rng=3)
        for table in (ERRORS, rows)
    ]
    assert reports[0].table() == reports[1].table()


@pytest.mark.parametrize(
    ("kind", "rows", "message"),
    [
        ("errors", [*ERRORS, ["CAPP", 1]], "'CAPP'.*Did you mean 'CAP'"),
        ("errors", [*ERRORS, ["CAP", 1]], "'CAP' more than once"),
        ("errors", [*ERRORS, ["FIX", -1]], "row 5 .*no standard error"),
        ("errors", ERRORS[:1], "nothing is uncertain"),
        ("samples", [["CAP", "batch"], [1, 1], [2, 2]], "'batch'.*--ignore-columns"),
        ("samples", [["CAP", "NEED"], [1, 1], [2, ""], [3, 3]], "row 3, column 'NEED'.*empty"),
        ("samples", [["CAP"], [1]], "at least 2"),
        ("samples", [*observations()[0], ["Total", 1, 1, 1, 1, 1]], "row 42 is a total"),
    ],
)
def test_bad_tables(model, tmp_path, kind, rows, message):
    with pytest.raises(dl.InputError, match=message):
        lp(model, **{kind: write(tmp_path / "t.csv", rows)})


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        (LP.replace("End", "General\n y\nEnd"), dl.InputError, "integer.*'y'"),
        (MPS.replace(" UP BND", " UI BND"), dl.InputError, "integer.*'F'"),
        (LP.replace("+ 10", "+ [ x^2 ]/2"), dl.InputError, "quadratic"),
        (MPS[:400], dl.InputError, "not a valid MPS"),
        (MPS.replace("2.0   CAP ", "2.0   CUP "), dl.InputError, "CUP"),
        (MPS.replace("10.0", "10,5"), dl.InputError, "line 19: '10,5'"),
        ("Dear all,\nplease find attached\n", dl.InputError, "LP"),
        ("", dl.InputError, "empty"),
        (LP.replace(">= 1", ">= 100"), dl.InfeasibleError, None),
        (LP.replace("x <= 3", "5 <= x <= 3"), dl.InfeasibleError, "'x'"),
        (LP.replace("x + y <=", "x - y <="), dl.UnboundedError, "no maximum.*'y'"),
    ],
    ids=range(11),
)
def test_refused_models(tmp_path, text, error, message):
    (tmp_path / "model").write_text(text)
    with pytest.raises(error, match=message):
        lp(tmp_path / "model")


@pytest.mark.parametrize("name", NETLIB.split())
def test_netlib_optimum(name):
    folder = shared_data("netlib")
    optima = dict(csv.reader((folder / "optima.csv").read_text().splitlines()))
    assert lp(folder / f"{name}.mps").value == pytest.approx(float(optima[name]), rel=1e-7)


@pytest.mark.parametrize("name", ["afiro", "adlittle", "sc50a", "boeing2"])
def test_netlib_with_one_percent_errors(tmp_path, name):
    path = shared_data("netlib") / f"{name}.mps"
    model = read_model(path)
    loose = np.flatnonzero(model.row_lower != model.row_upper)
    errors = write(tmp_path / "e.csv", [[model.rows[i], abs(model.rhs[i]) / 100] for i in loose])
    values = lp(path, errors=errors, n_resamples=49, rng=0).values
    assert values["plug_in_value"] == pytest.approx(lp(path).value, rel=1e-6)
    assert values["value_low"] < values["plug_in_value"] < values["value_high"]
