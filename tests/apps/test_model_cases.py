"""Model files that were once misread or refused, each with its right value."""

from pathlib import Path

import pytest
from apps_support import write

import debiaslp as dl
from debiaslp.apps import lp, read_model
from debiaslp.cli import main

pytestmark = [
    pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning"),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]

MODELS = Path(__file__).parent / "cases" / "models"
OPTIMA = {
    "pulp-maximize.mps": 36,
    "sense-on-one-line.mps": 36,
    "named-objective.mps": -8,
    "repeated-term.lp": 12,
    "left-constant.lp": 3,
    "small-coefficient.lp": 100,
    "column-called-name.mps": -8,
    "large-coefficient.mps": -4,
    "brackets.lp": 36,
    "dollar-comment.mps": 10,
    "blank-column-name.mps": 10,
    "comment-after-bounds.lp": -10,
    "infinite-range.lp": 1,
    "no-rows.lp": 7,
    "no-break-spaces.lp": 202_900 / 3,
    "infinite-limit.lp": 10,
    "huge-limit.lp": 10,
}


def plug_in(model, **tables):
    return lp(MODELS / model, n_resamples=49, rng=0, **tables).values["plug_in_value"]


@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum(name):
    report = lp(MODELS / name)
    assert report.value == pytest.approx(OPTIMA[name])
    assert report.notes == ()


def test_a_huge_limit_reaches_the_solver_untouched():
    assert read_model(MODELS / "huge-limit.lp").row_upper[2] == 1e15


def test_only_the_first_right_hand_side_counts():
    report = lp(MODELS / "two-rhs-sets.mps")
    assert report.value == pytest.approx(-8)
    assert "'rhs1' is used, and not 'rhs2'" in report.notes[0]


@pytest.mark.parametrize(
    ("name", "message"),
    [("bound-typo.mps", "line 16: .*'yy'"), ("binary-with-spaces.mps", "integer.*'X 1'")],
)
def test_refusals(name, message):
    with pytest.raises(dl.InputError, match=message):
        lp(MODELS / name)


def test_infeasible_rows_go_by_their_names_alone():
    with pytest.raises(dl.InfeasibleError, match="'need', 'cap'") as caught:
        lp(MODELS / "infeasible.lp")
    assert not any(map(str.isdigit, str(caught.value))) and " of b" not in str(caught.value)


def test_an_indented_range_keeps_its_right_hand_side():
    samples = MODELS / "indented-ranges.csv"
    assert plug_in("indented-ranges.mps", samples=samples) == pytest.approx(4)


def test_samples_are_of_the_right_hand_side_as_written(tmp_path):
    samples = write(tmp_path / "s.csv", [["need"], [4], [6]])
    assert plug_in("left-constant.lp", samples=samples) == pytest.approx(6)  # x - 1 >= 5


def test_pyomo_rows_go_by_their_names_in_python(tmp_path):
    report = lp(MODELS / "pyomo-names.lp", errors=MODELS / "pyomo-names.csv", n_resamples=49, rng=0)
    assert report.uncertain_rows == ("c_u_labour_",)
    assert report.values["plug_in_value"] == pytest.approx(136)
    with pytest.raises(dl.InputError, match="'r_l_wood_', 'r_u_wood_'"):
        plug_in("pyomo-names.lp", errors=write(tmp_path / "e.csv", [["wood", 1]]))


@pytest.mark.parametrize(
    ("name", "flag", "printed"),
    [
        ("pulp-maximize.mps", "--minimize", ["Minimum: ", "says to maximize"]),
        ("indented-ranges.mps", "--maximize", ["Maximum: 6\n"]),
    ],
)
def test_a_flag_sets_the_sense(capsys, name, flag, printed):
    assert main(["lp", str(MODELS / name), flag]) == 0
    text = " ".join(capsys.readouterr().out.split(" "))
    assert all(part in text.replace("\n    ", " ") for part in printed)
