"""Dense networks large enough for the working set, checked on every one of their arcs."""

import numpy as np
import pytest

import debiaslp as dl

SIZE = 260

# p′(−x/r), written out independently of the core.
SLOPES = {
    "exp": lambda u: np.exp(u),
    "log": lambda u: -1 / u,
    "inverse": lambda u: u**-2.0,
}


def distances(rng, tied):
    points = rng.integers(0, 25, (2, SIZE, 2)) if tied else 25 * rng.random((2, SIZE, 2))
    return ((points[0][:, None] - points[1]) ** 2).sum(axis=-1).astype(float)


@pytest.mark.parametrize("penalty", SLOPES)
@pytest.mark.parametrize("r", [1e-8, 1e-6, 1e-4])
@pytest.mark.parametrize("tied", [False, True])
def test_transport_is_optimal_on_every_arc(penalty, r, tied):
    rng = np.random.default_rng(0)
    cost = distances(rng, tied)
    source, target = np.full((2, SIZE), 1 / SIZE) if tied else rng.dirichlet([3] * SIZE, 2)
    found = dl.solve(dl.Transport(cost), (source, target), r, penalty)
    np.testing.assert_allclose(found.x.sum(axis=1), source, atol=1e-10)
    np.testing.assert_allclose(found.x.sum(axis=0), target, atol=1e-10)
    reduced = cost - found.dual[:SIZE, None] - found.dual[SIZE:]
    np.testing.assert_allclose(SLOPES[penalty](-found.x / r), reduced, atol=1e-6 * cost.max())


@pytest.mark.parametrize("penalty", SLOPES)
@pytest.mark.parametrize("r", [1e-6, 1e-3])
def test_flow_is_optimal_on_every_arc(penalty, r):
    rng = np.random.default_rng(1)
    points = rng.random((SIZE, 2))
    cost = np.linalg.norm(points[:, None] - points, axis=-1)
    cost[rng.random(cost.shape) < 0.02] = np.inf
    arcs = np.isfinite(cost) & ~np.eye(SIZE, dtype=bool)
    b = rng.normal(size=SIZE) * (rng.random(SIZE) < 0.8)
    b[0] -= b.sum()
    found = dl.solve(dl.Flow(cost), b, r, penalty)
    np.testing.assert_allclose(found.x.sum(axis=1) - found.x.sum(axis=0), b, atol=1e-8)
    reduced = (cost - found.dual[:, None] + found.dual)[arcs]
    np.testing.assert_allclose(SLOPES[penalty](-found.x[arcs] / r), reduced, atol=1e-6)
    assert not found.x[~arcs].any()


@pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")
def test_workers_do_not_change_the_bits():
    rng = np.random.default_rng(2)
    problem = dl.Transport(distances(rng, tied=False))
    data = [dl.Counts(rng.multinomial(1500, [1 / SIZE] * SIZE)) for _ in range(2)]
    one, two = (dl.infer(problem, data, n_resamples=6, rng=0, workers=w) for w in (1, 2))
    np.testing.assert_array_equal(one.x, two.x)
    np.testing.assert_array_equal(one.standard_error, two.standard_error)
    np.testing.assert_array_equal(one.confidence_interval, two.confidence_interval)


def test_normal_errors_match_finite_differences():
    rng = np.random.default_rng(3)
    problem = dl.Transport(distances(rng, tied=False))
    b = rng.dirichlet([3] * SIZE, 2).ravel()
    change = np.zeros(2 * SIZE)
    change[[0, SIZE + 1]] = 1e-8
    fit = dl.infer(problem, dl.Gaussian(b, np.outer(change, change)), r=1e-5, method="normal")
    slope = (dl.debias(problem, b + change, 1e-5).x - dl.debias(problem, b - change, 1e-5).x) / 2
    np.testing.assert_allclose(fit.standard_error, np.abs(slope), atol=1e-10)


def test_a_penalty_that_hides_the_constraints_is_no_result():
    with pytest.raises(dl.ConvergenceError, match="choose r"):
        dl.solve(dl.Transport([[0, 1e-80], [2e-80, 0]]), [0.4, 0.6, 0.55, 0.45], 1e20)
