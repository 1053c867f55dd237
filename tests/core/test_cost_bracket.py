"""The robust interval of the cost from its definition, and the values that are possible."""

import numpy as np
import ot
import pytest
from core_checks import codes, noisy, quiet_infer
from core_programs import COST_3X3, KINDS, random_program, transport_matrix
from scipy import stats

import debiaslp as dl

KAPPA = 1 + 2**0.5
Z = stats.norm.isf(0.025)
SWAP = dl.Transport([[0, 1], [1, 0]])


def test_the_bracket_follows_from_the_plain_replicates():
    counts = np.array([[52, 47, 101], [104, 50, 46]])
    shares = counts / 200
    cost = COST_3X3 - [[3], [0], [0]]  # So that no end is clipped.
    # At r = 0, the functionals A x reveal each replicate's b.
    data, rows = [dl.Counts(row) for row in counts], transport_matrix(3, 3)
    fit = quiet_infer(dl.Transport(cost), data, r=0, functionals=rows, n_resamples=199)
    draws = fit.functionals.bootstrap_distribution.T.copy()
    values = np.array([ot.emd2(b[:3], b[3:], cost) for b in draws])
    plug_in, log = ot.emd2(*shares, cost, log=True)
    dual = np.array([log["u"], log["v"]])
    centred = dual - (shares * dual).sum(axis=1, keepdims=True)

    bias = np.mean(values - plug_in - (draws - shares.ravel()) @ dual.ravel())
    linear_error = np.sqrt((shares * centred**2).sum() / 200)
    skew = (shares * centred**3).sum() / 200**2 / linear_error**3
    error = max(values.std(ddof=1), linear_error)
    widening = stats.t.isf(0.025, 199) * np.sqrt(200 / 199) / Z
    below, above = (widening * Z + max(side, 0) * (2 * Z**2 + 1) / 6 for side in (-skew, skew))
    assert bias > 0.05 * error
    assert fit.value_standard_error == pytest.approx(error)
    assert fit.value_interval == pytest.approx(
        (plug_in - widening * KAPPA * bias - below * error, plug_in + above * error)
    )


def test_at_an_exact_tie_the_standard_error_is_that_of_a_vertex():
    fit = quiet_infer(SWAP, [dl.Fixed([0.5, 0.5]), dl.Counts([5000, 5000])])
    assert fit.value_standard_error == pytest.approx(0.005)


def test_two_observations_get_student_s_interval():
    problem = dl.LinearProgram.from_linprog([1], A_eq=[[1]], bounds=(None, None))
    fit = quiet_infer(problem, dl.Samples([[1.0], [3.0]]), n_resamples=4999)
    assert fit.value_interval == pytest.approx(stats.t.interval(0.95, 1, loc=2), rel=0.02)


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_cost_alone_takes_no_penalized_replicate_and_has_the_same_interval(kind, penalty):
    program = random_program(kind, 2)
    full, alone = (
        quiet_infer(program.problem, noisy(program.b, 0.003), penalty=penalty, entrywise=flag)
        for flag in (True, False)
    )
    assert (alone.value, alone.value_interval) == (full.value, full.value_interval)
    assert alone.diagnostics.iterations == 0 < full.diagnostics.iterations


def test_the_error_of_conditioned_data_is_that_of_their_replicates():
    # Given b₀ + b₁ = 0, the flow has the variance 1 · 4 / (1 + 4).
    fit = quiet_infer(dl.Flow([[0, 1], [1, 0]]), dl.Gaussian([50, -50], [1, 4]), n_resamples=2)
    assert fit.value_standard_error >= 0.8**0.5 - 1e-9
    fit = quiet_infer(dl.Flow([[0, 1], [1, 0]]), dl.Gaussian([50, -50], [1, 4]), n_resamples=4999)
    assert fit.value_standard_error == pytest.approx(0.8**0.5, rel=0.03)


def test_no_distance_is_negative_and_no_share_is_above_one():
    problem, data = dl.Transport(1 - np.eye(3)), [dl.Counts([40, 30, 30])] * 2
    for shares in (dl.MassWithin(problem.cost, [0, 1]), [np.eye(3).ravel(), np.ones(9)]):
        fit = quiet_infer(problem, data, functionals=shares)
        assert fit.value_interval.low == 0
        for interval in (fit.functionals.confidence_interval, fit.functionals.band):
            assert interval.high.tolist() == [1, 1]
            assert interval.low[0] < interval.low[1] == 1


def test_the_cost_stays_between_the_least_and_the_largest_that_a_plan_can_have():
    fit = quiet_infer(dl.Transport([[2, 3], [3, 2]]), [dl.Counts([2, 4]), dl.Counts([4, 2])])
    assert fit.value_interval == (2, 3)


def test_an_entry_stays_within_its_fixed_marginal():
    fit = quiet_infer(SWAP, [dl.Counts([30, 70]), dl.Fixed([0.3, 0.7])])
    assert np.all(fit.confidence_interval.high <= [0.3, 0.7])
    assert fit.confidence_interval.high[0, 0] == 0.3


def test_a_total_that_varies_bounds_nothing():
    fit = quiet_infer(dl.LinearProgram([1, 2], [[1, 1]]), noisy([1.0], 0.1), functionals=[[1, 1]])
    assert min(fit.value_interval.high, fit.functionals.band.high[0]) > 1.1


def test_cells_that_a_sample_missed_leave_room_in_every_interval():
    data = [dl.Counts([5, 0]), dl.Counts([0, 5])]
    with pytest.warns(dl.AssumptionWarning, match="never observed"):
        fit = dl.infer(SWAP, data, functionals=[[1, 0, 0, 1]], n_resamples=3999, rng=0)
    missed = np.random.default_rng(0).beta(0.5, 5.5, (2, 10**5))
    low = np.quantile(np.abs(1 - missed.sum(axis=0)), 0.025)
    assert fit.value_interval == pytest.approx((low, 1), abs=0.05)
    assert np.all(np.diag(fit.confidence_interval.high) > 0.3)
    assert fit.functionals.confidence_interval.high[0] == pytest.approx(1 - low, abs=0.05)
    assert fit.functionals.band.high[0] > 0.4
    with pytest.warns(dl.AssumptionWarning, match="exactly zero"):
        dl.infer(SWAP, data, method="basic", rng=0)


def test_one_observation_that_carries_the_cost_is_reported():
    problem = dl.Transport([[0], [1], [100]])
    rare, common = (
        codes(quiet_infer(problem, [dl.Counts([100, 100, far]), dl.Fixed([1])])) for far in (1, 20)
    )
    assert "influential_observations" in rare - common


def test_standard_errors_keep_their_digits_in_any_units():
    data = dl.Gaussian([1e11, 1e-2, 1e-40], [1e18, 1e-8, 1e-84])
    fit = quiet_infer(dl.LinearProgram([1, 1, 1], np.eye(3)), data, r=0, functionals=np.eye(3))
    expected = fit.functionals.bootstrap_distribution.std(axis=1, ddof=1)
    np.testing.assert_allclose(fit.standard_error, expected, rtol=1e-6)
    np.testing.assert_allclose(fit.standard_error, [1e9, 1e-4, 1e-42], rtol=0.4)
