"""Seeded coverage of the default. Each population needs one part of the method."""

import zlib

import numpy as np
import ot
import pytest
from core_checks import codes, draw_counts, quiet_infer
from core_programs import COST_2X2
from families.transports import point_clouds
from problems import grid_cost

import debiaslp as dl


def counted(cost, source, target, n):
    problem = dl.Transport(cost)
    truth = ot.emd2(np.array(source), np.array(target), np.array(cost, dtype=float))
    return truth, lambda rng: (problem, draw_counts(rng, n, source, target))


def distant_cell(expected):
    return counted([[0], [1], [100]], [0.5, 0.5 - expected / 300, expected / 300], [1.0], 300)


def days(count, correlation, block_length, mean):
    problem, lags = dl.Flow(grid_cost(3)), np.arange(count)
    root = np.linalg.cholesky(correlation ** np.abs(lags[:, None] - lags))
    b = mean * (np.arange(9) - 4.0)

    def draw(rng):
        rows = root @ rng.normal(size=(count, 9))
        return problem, dl.Samples(b + rows - rows.mean(axis=1, keepdims=True), block_length)

    return dl.solve(problem, b).value, draw


def clouds(rng):
    one, other = rng.random((2, 30, 8))
    return dl.Transport(ot.dist(one, other, "euclidean")), [dl.Counts(np.ones(30))] * 2


def tight_rows(rng):
    return dl.LinearProgram(-np.ones(40), np.eye(40)), dl.Gaussian(rng.normal(size=40), np.ones(40))


POPULATIONS = {
    "the bias": counted(1 - np.eye(16), np.full(16, 1 / 16), np.full(16, 1 / 16), 1000),
    "a negative bias": (0, tight_rows),
    "half-samples": days(84, 0.7, 4, 0),
    "few observations": days(3, 0.0, 1, 3),
    "smoothed draws": distant_cell(1),
    "the cloud's factor": (0, clouds),
}


@pytest.mark.parametrize("part", POPULATIONS)
def test_the_cost_is_covered(part):
    (truth, draw), rng = POPULATIONS[part], np.random.default_rng(0)
    intervals = [
        quiet_infer(*draw(rng), r=0, entrywise=False, rng=rng).value_interval for _ in range(100)
    ]
    assert sum(low - 1e-12 <= truth <= high for low, high in intervals) >= 89


def entry_coverage(problem, b, draw, count=60):
    truth, rng = dl.solve(problem, b).x, np.random.default_rng(0)
    intervals = (quiet_infer(problem, draw(rng), rng=rng).confidence_interval for _ in range(count))
    return np.mean([(low <= truth) & (truth <= high) for low, high in intervals], axis=0)[truth > 0]


def test_the_entry_of_a_cell_that_is_often_empty_is_covered():
    source, problem = [0.6, 0.385, 0.015], dl.Transport([[0, 1], [1, 0], [0, 1]])
    b = (source, [0.7, 0.3])
    assert entry_coverage(problem, b, lambda rng: draw_counts(rng, 100, *b)).min() >= 0.92


def test_the_smoothed_draws_that_entries_add_leave_the_cost_s_interval_alone():
    problem, data = dl.Transport([[0], [1], [100]]), [dl.Counts([150, 150, 0]), dl.Fixed([1])]
    with_entries, alone = (
        quiet_infer(problem, data, n_resamples=99, rng=0, entrywise=flag) for flag in (True, False)
    )
    assert with_entries.value_interval.high > 1
    assert with_entries.value_interval == alone.value_interval


def test_small_entries_of_a_flow_are_covered():
    rng = np.random.default_rng(3)
    points, b = rng.random((12, 2)), rng.normal(0, 0.3, 12)
    problem, b = dl.Flow(ot.dist(points, metric="euclidean")), b - b.mean()

    def draw(rng):
        noise = rng.normal(0, 0.3, 12)
        return dl.Gaussian(b + noise - noise.mean(), np.full(12, 0.09))

    assert entry_coverage(problem, b, draw).min() >= 0.85


def test_a_biased_functional_is_covered():
    rng, total = np.random.default_rng(0), np.ones((1, 40))
    curves = [quiet_infer(*tight_rows(rng), functionals=total).functionals for _ in range(40)]
    assert sum(curve.confidence_interval.low[0] == 0 for curve in curves) >= 35
    assert sum(curve.band.low[0] == 0 for curve in curves) >= 35


def test_the_guard_halves_r_where_it_would_bias_the_cost():
    problem = dl.Transport(COST_2X2)
    tie, near = (
        quiet_infer(problem, [dl.Counts([250 + gap, 250 - gap]), dl.Counts([250, 250])])
        for gap in (0, 50)
    )
    # The rule's r is nearly the same for both. The rest is halvings, the last maybe half undone.
    halvings = np.log2(tie.r / near.r)
    assert halvings == pytest.approx(round(2 * halvings) / 2, abs=0.05)
    assert halvings > 0.5
    unguarded = dl.debias(problem, ([0.6, 0.4], [0.5, 0.5]), tie.r, cost_scale=near.cost_scale)
    assert abs(near.value - 0.1) < 0.6 * near.value_standard_error
    assert abs(unguarded.value - 0.1) > near.value_standard_error


@pytest.mark.parametrize("penalty", ["exp", "log"])
def test_a_cost_that_twelve_halvings_leave_biased_is_reported(penalty):
    # The first pair of nodes sets r, and the second, a million times smaller, has the cost.
    problem = dl.Flow.from_arcs([0, 1, 2, 3], [1, 0, 3, 2], [1e-9, 1e-9, 1, 1])
    data = dl.Gaussian([1e6, -1e6, 1, -1], [1e10, 1e10, 1e-4, 1e-4])
    fit = quiet_infer(problem, data, penalty=penalty)
    assert "halvings_ran_out" in codes(fit)
    assert fit.value_interval == pytest.approx((0.987, 1.015), abs=0.005)


def test_the_default_cost_of_two_rating_scales_is_nearly_as_good_as_the_plug_in():
    shares = ([0.05, 0.1, 0.2, 0.35, 0.3], [0.1, 0.15, 0.25, 0.3, 0.2])
    truth, draw = counted(np.abs(np.subtract.outer(range(5), range(5))), *shares, 100)
    rng = np.random.default_rng(0)
    fits = [quiet_infer(*draw(rng), n_resamples=1) for _ in range(400)]
    errors = np.array([(fit.value, fit.plug_in.value) for fit in fits]) - truth
    assert np.linalg.norm(errors[:, 0]) < 1.3 * np.linalg.norm(errors[:, 1])


def test_a_cost_that_is_always_zero_does_not_exhaust_the_halvings():
    problem = dl.Transport([[0, 1], [2, 0]], surplus="source")
    fit = quiet_infer(problem, [dl.Fixed([9, 9]), dl.Gaussian([4, 4], [0.1, 0.1])])
    assert "halvings_ran_out" not in codes(fit)
    assert fit.value == pytest.approx(0, abs=1e-6)


def test_a_replicate_whose_empty_cells_rejoin_the_tree_is_solved():
    # The dual simplex once moved the top of this tree to and fro for ever.
    key = [98947, zlib.crc32(b"point clouds"), 12]
    instance = point_clouds(np.random.default_rng([*key, 0]))
    rng = np.random.default_rng([*key, 1, 9])
    problem, data = instance.draw(rng)
    fit = quiet_infer(problem, data, entrywise=False, n_resamples=99, rng=rng)
    assert fit.n_resamples == 99
    assert fit.plug_in.value == pytest.approx(ot.emd2([], [], np.array(problem.cost)))


@pytest.mark.parametrize("penalty", ["exp", "log"])
def test_a_b_of_zero_far_from_every_kink_does_not_exhaust_the_halvings(penalty):
    problem = dl.LinearProgram.from_linprog([1, 2], A_eq=[[1, 1]], bounds=(-100, None))
    fit = quiet_infer(problem, dl.Gaussian([0], [1]), penalty=penalty)
    assert "halvings_ran_out" not in codes(fit)
    assert fit.value == pytest.approx(-100, abs=0.1)
