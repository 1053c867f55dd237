"""Programs with empty cells, forbidden pairs, islands, free cycles or forced variables."""

import numpy as np
import ot
import pytest
from core_checks import NAMED_PENALTIES, codes, noisy, numbers_of, optimality_errors, quiet_infer
from core_programs import arcs, flow, incidence, random_program, transport

import debiaslp as dl

pytestmark = pytest.mark.parametrize("penalty", NAMED_PENALTIES)
INF = np.inf
COST = np.random.default_rng(0).random((3, 4))
SOURCE, TARGET = [30, 50, 20], [40, 10, 25, 25]
COUNTS = [dl.Counts(SOURCE), dl.Counts(TARGET)]


@pytest.mark.parametrize("method", ["basic", "robust"])
def test_an_added_empty_cell_changes_only_the_robust_intervals(penalty, method):
    expected = quiet_infer(dl.Transport(COST), COUNTS, penalty=penalty, method=method)
    cost = np.insert(np.insert(COST, 1, 7.0, axis=0), 4, -3.0, axis=1)
    data = [dl.Counts(np.insert(SOURCE, 1, 0)), dl.Counts([*TARGET, 0])]
    fit = quiet_infer(dl.Transport(cost), data, penalty=penalty, method=method)
    padded = np.insert([expected.x, *expected.confidence_interval], 1, 0, axis=1)
    x, *interval = np.insert(padded, 4, 0, axis=2)
    np.testing.assert_allclose(fit.x, x, atol=1e-12)
    if method == "basic":
        np.testing.assert_allclose(fit.confidence_interval, interval, atol=1e-12)
        assert fit.value_interval == pytest.approx(expected.value_interval)
    else:  # The sample may only have missed those cells.
        assert fit.confidence_interval.high[1].max() > 0
        assert fit.confidence_interval.high[:, 4].max() > 0


def test_infinity_forbids_a_pair_and_a_stand_in_gives_the_same_plug_in(penalty):
    forbidden = COST < 0.05
    fit, stand_in = (
        quiet_infer(dl.Transport(np.where(forbidden, huge, COST)), COUNTS, penalty=penalty)
        for huge in (INF, 1e32)
    )
    expected = ot.emd(*(part.estimate for part in COUNTS), np.where(forbidden, 100, COST))
    assert ot.emd(*(part.estimate for part in COUNTS), COST)[forbidden].sum() > 0
    np.testing.assert_allclose([fit.plug_in.x, stand_in.plug_in.x], [expected] * 2, atol=1e-12)
    assert not np.any([fit.x[forbidden], *(end[forbidden] for end in fit.confidence_interval)])
    assert np.isfinite([fit.value, stand_in.value]).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (7, 1), (5, 2000), (2000, 5)], ids=str)
def test_lopsided_shapes(shape, penalty):
    rng = np.random.default_rng(1)
    cost = rng.random(shape)
    data = [dl.Counts(rng.integers(20, 50, side)) for side in shape]
    source, target = (part.estimate for part in data)
    fit = quiet_infer(dl.Transport(cost), data, penalty=penalty, n_resamples=2)
    assert fit.plug_in.value == pytest.approx(ot.emd2(source, target, cost), rel=1e-8)
    np.testing.assert_allclose(fit.x.sum(axis=1), source, rtol=1e-6)
    np.testing.assert_allclose(fit.x.sum(axis=0), target, rtol=1e-6)
    assert np.isfinite(numbers_of(fit)).all()


def test_negative_costs_that_only_shift_the_dual_leave_the_plan(penalty):
    shifted = COST - np.add.outer([5, 1, 30], [2, 0, 9, 4])
    fit, expected = (
        quiet_infer(dl.Transport(cost), COUNTS, penalty=penalty, r=0.01) for cost in (shifted, COST)
    )
    np.testing.assert_allclose(fit.x, expected.x, atol=1e-7)
    np.testing.assert_allclose(fit.confidence_interval, expected.confidence_interval, atol=1e-7)


def test_islands_are_solved_as_if_alone(penalty):
    islands = [random_program("flow", seed, 4) for seed in (0, 1)]
    cost = np.full((9, 9), INF)
    cost[:4, :4], cost[4:8, 4:8] = (island.problem.cost for island in islands)
    b = np.concatenate([islands[0].b, islands[1].b, [0]])
    x = dl.debias(dl.Flow(cost), b, 0.01, penalty).x
    for block, island in zip((x[:4, :4], x[4:8, 4:8]), islands, strict=True):
        np.testing.assert_allclose(
            block, dl.debias(island.problem, island.b, 0.01, penalty).x, atol=1e-7
        )
    assert not x[np.isinf(cost)].any()
    fit = quiet_infer(dl.Flow(cost), noisy(b), penalty=penalty)
    assert fit.diagnostics.infeasible_replicates == 0


def test_two_nodes_at_distance_zero(penalty):
    points = np.random.default_rng(2).random((6, 2))
    points[4] = points[1]
    cost = np.linalg.norm(points[:, None] - points, axis=-1)
    program = flow(cost, np.array([3.0, 2, -1, -2, -3, 1]))
    fit = quiet_infer(program.problem, noisy(program.b), penalty=penalty)
    assert fit.plug_in.value == pytest.approx(program.highs().fun, rel=1e-8)
    assert fit.plug_in.x.min() >= 0
    for x in (fit.x, fit.plug_in.x):
        np.testing.assert_allclose(x.sum(axis=1) - x.sum(axis=0), program.b, atol=1e-8)
    assert np.isfinite(numbers_of(fit)).all()


def test_a_cycle_whose_costs_cancel(penalty):
    tail, head = np.array([0, 1, 2, 2, 3]), np.array([1, 2, 0, 3, 0])
    cost, b = np.array([0.1, 0.2, -0.3, 1, 1]), np.array([0.0, 2, -1, -1])
    program = arcs(tail, head, cost, np.full(5, INF), b)
    debiased = dl.debias(program.problem, b, 1e-4, penalty)
    assert debiased.value == pytest.approx(program.highs().fun, abs=1e-6)
    np.testing.assert_allclose(program.a @ debiased.x, b, atol=1e-8)


@pytest.mark.parametrize("diagonal", [-5.0, 0.0, INF, np.nan])
def test_a_flow_ignores_its_diagonal(diagonal, penalty):
    program = random_program("flow", 3)
    cost = np.where(np.eye(5, dtype=bool), diagonal, program.problem.cost)
    x = dl.solve(dl.Flow(cost), program.b, 0.01, penalty).x
    assert max(optimality_errors(program, x, 0.01, penalty)) <= 1e-6
    assert not x.diagonal().any()


def test_a_triangular_transport_with_one_feasible_plan(penalty):
    program = transport(np.where(np.tri(3, dtype=bool), COST[:, :3], INF), np.full(6, 1 / 3))
    x = dl.debias(program.problem, program.b, 1e-3, penalty).x
    np.testing.assert_allclose(x, np.eye(3) / 3, atol=1e-8)


@pytest.mark.parametrize("huge", [1e3, 1e9])
def test_a_huge_capacity_on_a_profitable_arc(huge, penalty):
    tail, head, b = [2, 1, 2, 4], [4, 2, 4, 3], [0, 0, 1, 0, -1]
    cost = [0.10849489256502282, -0.3, -0.3, -0.083173272038148]
    debiased = dl.debias(dl.Flow.from_arcs(tail, head, cost, [2, 1, huge, 1]), b, 1e-4, penalty)
    np.testing.assert_allclose(incidence(tail, head, 5) @ debiased.x, b, atol=1e-8)
    assert debiased.value == pytest.approx(-0.3, abs=1e-6)


def test_forced_variables_are_fixed_and_reported(penalty):
    program = random_program("general", 4)
    rows, size = program.a.shape
    a = np.block([[program.a, np.ones((rows, 2))], [np.zeros(size), 1, 2]])
    data = [noisy(program.b), dl.Fixed([0])]
    options = {"penalty": penalty, "r": 0.02, "method": "basic"}
    fit = quiet_infer(dl.LinearProgram([*program.c, -9, -9], a), data, **options)
    expected = quiet_infer(program.problem, data[0], **options)
    np.testing.assert_allclose(fit.x, [*expected.x, 0, 0], atol=1e-7)
    assert fit.value_interval == pytest.approx(expected.value_interval, abs=1e-6)
    assert fit.diagnostics.forced == (size, size + 1)
    assert "forced_variables" in codes(fit)


def test_an_unbounded_optimal_set_leaves_the_rest_identified(penalty):
    # The first two variables may grow together at no cost.
    problem = dl.LinearProgram([1, -1, 1, 3], [[1, -1, 0, 0], [0, 0, 1, 1]])
    fit = quiet_infer(problem, noisy([2, 1]), penalty=penalty)
    assert fit.diagnostics.unidentified.tolist() == [True, True, False, False]
    assert fit.plug_in.value == pytest.approx(3)
    assert fit.value_interval.low < 3 < fit.value_interval.high
    assert fit.x[0] - fit.x[1] == pytest.approx(2)
    assert fit.x[:2].min() >= -1e-9
