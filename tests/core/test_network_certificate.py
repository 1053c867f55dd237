"""Networks with numbers of wild sizes: every row holds against its own terms."""

import numpy as np
import ot
import pytest
from constructed_networks import survey
from core_checks import quiet_infer

import debiaslp as dl


def two_blocks(big_m):
    """Two 8×8 transports that balance by themselves, with big M between them."""
    rng = np.random.default_rng(3)
    cost, inside = rng.random((16, 16)), np.kron(np.eye(2), np.ones((8, 8))) > 0
    b = np.concatenate([rng.multinomial(500, [1 / 8] * 8) for _ in range(4)]) / 1000
    return cost, dl.Transport(np.where(inside, cost, big_m)), b


def test_constructed_optima_are_found():
    counts = survey(1500)
    assert counts["wrong"] == 0
    assert counts["ConvergenceError"] < 15


def test_a_cheap_cycle_beside_big_m_carries_nothing_however_wide_it_is():
    assert survey(1, 2035742) == {"right": 1}


@pytest.mark.parametrize("big_m", [np.inf, 1e7, 1e12, 1e14, 1e20])
def test_big_m_between_blocks_changes_nothing(big_m):
    cost, problem, b = two_blocks(big_m)
    blocks = [slice(0, 8), slice(8, 16)]
    expected = sum(ot.emd2(b[:16][k], b[16:][k], np.ascontiguousarray(cost[k, k])) for k in blocks)
    solution = dl.solve(problem, b)
    assert solution.value == pytest.approx(expected, rel=1e-12)
    assert b @ solution.dual == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("big_m", [1e8, 1e14])
def test_a_default_fit_does_not_depend_on_big_m(big_m):
    def fit(size):
        _, problem, b = two_blocks(size)
        shares = np.split(b, 4)
        data = [dl.Gaussian(p, (np.diag(p) / 2 - np.outer(p, p)) / 500) for p in shares]
        return quiet_infer(problem, data, n_resamples=39, rng=0)

    found, expected = fit(big_m), fit(np.inf)
    np.testing.assert_allclose(found.x, expected.x, atol=1e-7)
    np.testing.assert_allclose(found.value_interval, expected.value_interval, rtol=1e-6)


def test_big_m_that_is_needed_leaves_the_other_routes_optimal():
    cost, problem, b = two_blocks(1e14)
    b[[0, 31]] += 0.01
    moderate = np.where(problem.cost > 1, 100.0, cost)
    plan = dl.solve(problem, b).x
    assert np.vdot(plan, moderate) == pytest.approx(ot.emd2(b[:16], b[16:], moderate), rel=1e-12)


def test_a_replicate_may_need_big_m():
    _, problem, b = two_blocks(1e9)
    data = [dl.Counts(np.round(1000 * half)) for half in np.split(b, 2)]
    fit = quiet_infer(problem, data, n_resamples=39, rng=0)
    assert fit.diagnostics.infeasible_replicates == 0
    assert fit.value_interval.high > 1e6


@pytest.mark.parametrize(("width", "r"), [(12, 0), (30, 0), (8, 1e-3)])
def test_the_tails_of_a_histogram_are_moved_too(width, r):
    at = np.linspace(-width, width, 40)
    source, target = np.exp(-(at**2) / 2), np.exp(-((at - 1) ** 2) / 3)
    source, target = source / source.sum(), target / target.sum()
    plan = dl.solve(dl.Transport(np.subtract.outer(at, at) ** 2), (source, target), r, "log").x
    assert source.min() < 1e-14
    np.testing.assert_allclose(plan.sum(axis=1), source, rtol=1e-7)
    np.testing.assert_allclose(plan.sum(axis=0), target, rtol=1e-7)


def test_a_small_island_that_does_not_balance_is_not_lost_beside_a_large_one():
    problem = dl.Flow.from_arcs([0, 2], [1, 3], [1, 1])
    with pytest.raises(dl.InfeasibleError) as raised:
        dl.solve(problem, [1e15, -1e15, 2, -1])
    assert raised.value.rows == (2, 3)


def test_a_profitable_loop_is_filled():
    problem = dl.Flow.from_arcs([0, 0], [1, 0], [1, -1], [np.inf, 5])
    assert dl.solve(problem, [1, -1]).value == -4
    assert dl.debias(problem, [1, -1], 1e-3).value == pytest.approx(-4)
    with pytest.raises(dl.UnboundedError):
        dl.solve(dl.Flow.from_arcs([0, 0], [1, 0], [1, -1]), [1, -1])


def test_days_that_cancel_are_feasible():
    days = np.tile([[0.1, 0.2, -0.3], [-0.1, -0.2, 0.3]], (10, 1))
    fit = quiet_infer(dl.Flow(1 - np.eye(3)), dl.Samples(days), rng=0)
    assert fit.diagnostics.infeasible_replicates == 0


@pytest.mark.parametrize("penalty", ["exp", "log"])
def test_the_certificate_reports_the_residuals(penalty):
    rng = np.random.default_rng(0)
    cost, b = rng.random((6, 7)), np.concatenate([rng.dirichlet(np.ones(n)) for n in (6, 7)])
    found = dl.solve(dl.Transport(cost), b, 0.01, penalty)
    u, v = np.split(found.dual, [6])
    slope = np.exp(-found.x / 0.01) if penalty == "exp" else 0.01 / found.x
    terms = cost + np.abs(u)[:, None] + np.abs(v)
    error = (np.abs(cost - u[:, None] - v - slope) / terms).max()
    # The certificate adds a floor to the terms.
    assert 0.2 * error - 1e-15 <= found.certificate.dual_residual <= error + 1e-15
    assert found.certificate.primal_residual < 1e-9


@pytest.mark.parametrize("costs", ["distinct", "tied", "zero_one"])
def test_replicates_from_the_estimates_tree_agree_with_pot(costs):
    rng = np.random.default_rng(4)
    points = rng.integers(0, 8, (2, 60, 2)) if costs != "distinct" else rng.random((2, 60, 2))
    cost = np.abs(points[0][:, None] - points[1]).sum(axis=-1).astype(float)
    cost = np.minimum(cost, 1) if costs == "zero_one" else cost
    data = [dl.Counts(rng.multinomial(150, [1 / 60] * 60)) for _ in range(2)]
    # Each replicate's marginals and cost, as functionals of its plan.
    weights = np.vstack([np.kron(np.eye(60), np.ones(60)), np.tile(np.eye(60), 60), cost.ravel()])
    options = {"r": 0, "method": "basic", "functionals": weights, "n_resamples": 40, "rng": 0}
    fit = quiet_infer(dl.Transport(cost), data, **options)
    for *b, value in fit.functionals.bootstrap_distribution.T:
        assert value == pytest.approx(ot.emd2(np.array(b[:60]), np.array(b[60:]), cost), rel=1e-10)
    assert fit.diagnostics.certificate.fallbacks == 0


def test_a_derivative_that_misses_its_rows_is_no_result():
    problem = dl.LinearProgram([1, 1], [[1, 1], [1, 1 + 1e-8]])
    data = dl.Gaussian([2, 2 + 1e-8], [1e-20, 1e-20])
    try:
        error = dl.infer(problem, data, method="normal").standard_error
    except dl.ConvergenceError as raised:
        assert "derivative" in str(raised)
    else:
        np.testing.assert_allclose(error, 0.01414, rtol=0.01)


@pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")
def test_a_barrier_s_replicates_meet_the_rows_of_thin_cells():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        problem = dl.Transport(rng.random((12, 12)))
        data = [dl.Counts(rng.multinomial(10**6, rng.dirichlet([a] * 12))) for a in (0.2, 3)]
        fit = dl.infer(problem, data, penalty="inverse", n_resamples=199, rng=0)
        assert fit.diagnostics.certificate.primal_residual < 1e-7
