"""Transport in which one side may keep some of its mass."""

import pickle

import numpy as np
import pytest
from core_checks import NAMED_PENALTIES, quiet_infer
from core_programs import transport_matrix
from scipy import optimize

import debiaslp as dl

each_side = pytest.mark.parametrize("side", ["source", "target"])


def example(side, seed):
    """The cost, b, and the rows of b that are limits."""
    rng = np.random.default_rng(seed)
    cost = rng.uniform(-0.3, 1, rng.integers(2, 7, 2))
    is_limit = (np.arange(sum(cost.shape)) < len(cost)) == (side == "source")
    b = rng.uniform(1, 2, len(is_limit))
    b[is_limit] *= 1.3 * b[~is_limit].sum() / b[is_limit].sum()
    return cost, b, is_limit


def as_general(cost, is_limit):
    a = transport_matrix(*cost.shape)
    order = np.r_[np.flatnonzero(is_limit), np.flatnonzero(~is_limit)]
    return dl.LinearProgram.from_linprog(cost.ravel(), a[is_limit], a[~is_limit]), order


@each_side
def test_the_plan_and_the_dual_are_those_of_highs(side):
    for seed in range(30):
        cost, b, is_limit = example(side, seed)
        a, allowed = transport_matrix(*cost.shape), np.ones(cost.shape, bool)
        allowed[0, 0] = seed % 2
        bounds = [(0, None if ok else 0) for ok in allowed.flat]
        rows = a[is_limit], b[is_limit], a[~is_limit], b[~is_limit]
        expected = optimize.linprog(cost.ravel(), *rows, bounds)
        problem = dl.Transport(np.where(allowed, cost, np.inf), surplus=side)
        if expected.status == 2:
            with pytest.raises(dl.InfeasibleError):
                dl.solve(problem, b)
            continue
        solution = dl.solve(pickle.loads(pickle.dumps(problem)), b)
        np.testing.assert_allclose(solution.x.ravel(), expected.x, atol=1e-9)
        np.testing.assert_allclose(solution.dual[is_limit], expected.ineqlin.marginals, atol=1e-9)
        np.testing.assert_allclose(solution.dual[~is_limit], expected.eqlin.marginals, atol=1e-9)


@each_side
@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
def test_it_is_the_general_program_with_inequalities(side, penalty):
    cost, b, is_limit = example(side, 1)
    problem, (general, order) = dl.Transport(cost, surplus=side), as_general(cost, is_limit)
    own, expected = dl.solve(problem, b, 0.05, penalty), dl.solve(general, b[order], 0.05, penalty)
    np.testing.assert_allclose(own.x.ravel(), expected.x, atol=1e-6)
    np.testing.assert_allclose(own.dual[order], expected.dual, atol=1e-6)
    variances, options = np.full(len(b), 1e-3), {"r": 0.05, "penalty": penalty, "method": "normal"}
    own = quiet_infer(problem, dl.Gaussian(b, variances), **options)
    expected = quiet_infer(general, dl.Gaussian(b[order], variances), **options)
    np.testing.assert_allclose(own.standard_error.ravel(), expected.standard_error, atol=1e-5)
    laws = dl.limit_law(problem, b, penalty), dl.limit_law(general, b[order], penalty)
    np.testing.assert_allclose(laws[0].m_star[:, order], laws[1].m_star, atol=1e-6)


@each_side
def test_default_intervals_cover(side):
    cost, b, _ = example(side, 2)
    problem = dl.Transport(cost, surplus=side)
    truth, rng = dl.solve(problem, b), np.random.default_rng(0)
    datasets = [dl.Gaussian(rng.normal(b, 0.05), np.full(len(b), 0.05**2)) for _ in range(40)]
    fits = dl.infer_many(problem, datasets, n_resamples=79, rng=0, workers=1)
    low, high = np.transpose([fit.value_interval for fit in fits])
    assert np.mean((low <= truth.value) & (truth.value <= high)) >= 0.85
    assert np.median(high - low) < 6 * 0.05 * np.linalg.norm(truth.dual)


@pytest.mark.parametrize("stock", [9, 1e25, np.inf])
def test_an_ample_stock_of_any_size(stock):
    problem = dl.Transport([[1, 2], [3, 5]], surplus="source")
    solution = dl.solve(problem, ([0.3, stock], [0.4, 0.6]))
    np.testing.assert_allclose(solution.x, [[0, 0.3], [0.4, 0.3]], atol=1e-12)
    np.testing.assert_allclose(solution.dual, [-3, 0, 3, 5], atol=1e-12)
    fit = quiet_infer(problem, [dl.Fixed([0.3, stock]), dl.Counts([400, 600])])
    np.testing.assert_allclose(fit.x, solution.x, atol=0.02)


@each_side
def test_equal_masses_and_empty_cells(side):
    cost, data = [[0, 1], [2, 0], [9, 9]], [dl.Counts([700, 300, 0]), dl.Counts([400, 600])]
    fit = quiet_infer(dl.Transport(cost, surplus=side), data)
    np.testing.assert_allclose(fit.plug_in.x, [[0.4, 0.3], [0, 0.3], [0, 0]], atol=1e-12)
    prices = fit.shadow_prices
    assert (prices[:3, None] + prices[3:] <= np.array(cost) + 1e-12).all()
    assert (prices[:3] if side == "source" else prices[3:]).max() <= 1e-12


def test_too_little_mass_is_infeasible_also_in_replicates():
    problem = dl.Transport([[1, 2], [3, 5]], surplus="target")
    with pytest.raises(dl.InfeasibleError, match="1 less than the other"):
        dl.solve(problem, ([5, 5], [4, 5]))
    fit = quiet_infer(problem, [dl.Gaussian([5, 5], [1, 1]), dl.Fixed([5, 6])], n_resamples=199)
    assert fit.diagnostics.infeasible_replicates == pytest.approx(0.24 * 199, abs=20)
    blocked = dl.Transport([[1, np.inf], [np.inf, 5]], surplus="target")
    with pytest.raises(dl.InfeasibleError) as raised:
        dl.solve(blocked, ([1, 5], [9, 1]))
    assert set() < set(raised.value.rows) <= {0, 1, 2, 3}
    with pytest.raises(dl.InputError, match="surplus is 'both'"):
        dl.Transport([[1]], surplus="both")
