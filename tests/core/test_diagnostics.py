"""Findings, the summary and the tables."""

import warnings

import numpy as np
import pandas as pd
import pytest
from core_checks import codes, noisy, quiet_infer
from core_programs import COST_2X2, COST_3X3, random_program
from problems import grid_cost
from scipy import optimize

import debiaslp as dl

PROBLEM = dl.Transport(COST_3X3)
DATA = [dl.Counts([2520, 2470, 5010]), dl.Counts([4960, 2530, 2510])]


def test_a_sound_analysis_does_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        fit = dl.infer(PROBLEM, DATA, rng=0)
    assert not any(finding.actionable for finding in fit.diagnostics.findings)
    assert not fit.diagnostics.non_unique


@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_unidentified_entries_are_those_that_vary_over_the_optimal_set(seed, general):
    program = random_program("degenerate_transport", seed)
    c = np.round(3 * program.c)
    best = optimize.linprog(c, A_eq=program.a, b_eq=program.b).fun
    face = {"A_ub": [c], "b_ub": [best], "A_eq": program.a, "b_eq": program.b}
    ranges = [-sum(optimize.linprog(w, **face).fun for w in (e, -e)) for e in np.eye(len(c))]
    problem = dl.LinearProgram(c, program.a) if general else dl.Transport(c.reshape(5, 5))
    fit = quiet_infer(problem, noisy(program.b), n_resamples=1)
    np.testing.assert_array_equal(fit.diagnostics.unidentified.ravel(), np.array(ranges) > 1e-6)


def test_a_non_unique_optimum_warns_only_those_who_ask_for_entries():
    problem, data = dl.Flow(grid_cost(3)), noisy([1, 0, -1, 0, 0, 0, 0, 0, 0])
    with pytest.warns(dl.AssumptionWarning, match="not unique. The cost is identified"):
        dl.infer(problem, data, n_resamples=39, rng=0)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert dl.infer(
            problem, data, n_resamples=39, rng=0, entrywise=False
        ).diagnostics.non_unique


@pytest.mark.parametrize(("r", "phrase"), [(1.0, "r is too large"), (1e-7, "r is too small")])
def test_an_r_outside_its_useful_range_warns(r, phrase):
    with pytest.warns(dl.AssumptionWarning) as caught:
        dl.infer(PROBLEM, DATA, r=r, method="basic", n_resamples=39, rng=0)
    assert any(phrase in str(warning.message) for warning in caught)


def test_negative_mass_is_measured():
    fit = quiet_infer(dl.Transport(COST_2X2), [dl.Counts([90, 10]), dl.Counts([10, 90])], r=5.0)
    assert fit.diagnostics.negative_mass == pytest.approx(-fit.x[fit.x < 0].sum())
    assert "negative_mass" in codes(fit)


def test_thin_cells_are_named():
    with pytest.warns(dl.AssumptionWarning) as caught:
        fit = dl.infer(PROBLEM, [DATA[0], dl.Counts([2, 10, 2])], n_resamples=39, rng=0)
    assert any("thinly sampled" in str(warning.message) for warning in caught)
    assert {3, 5} <= set(fit.diagnostics.thin_cells) <= {3, 4, 5}


def test_labels_reach_the_frame_and_the_summary():
    cost = pd.DataFrame(COST_3X3, pd.Index(["a", "b", "c"], name="depot"), ["x", "y", "z"])
    weights = pd.DataFrame(np.eye(9)[:2], ["first", "second"])
    fit = quiet_infer(dl.Transport(cost), DATA, functionals=weights)
    frame = fit.to_frame()
    assert frame.index.names == ["depot", "target"]
    low, high = fit.confidence_interval
    row = frame.loc[("c", "y"), ["estimate", "low", "high", "plug_in"]]
    assert row.tolist() == [array[2, 1] for array in (fit.x, low, high, fit.plug_in.x)]
    assert fit.functionals.to_frame().loc["second", "estimate"] == fit.x[0, 1]

    lines = fit.summary().splitlines()
    printed = next(line for line in lines if line.startswith("cost ")).split()[1:]
    numbers = [fit.value, fit.value_standard_error, *fit.value_interval, fit.plug_in.value]
    assert list(map(float, printed)) == pytest.approx(numbers, rel=1e-4)
    assert any(line.startswith("x[c, y]") for line in lines)
