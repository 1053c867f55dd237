"""The shortcuts in a replicate's penalized solves are taken, and do not show in the result."""

import numpy as np
import pytest

import debiaslp as dl

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")


def transport(size, power):
    rng = np.random.default_rng(0)
    points = rng.random((2, size, 2))
    cost = np.linalg.norm(points[0][:, None] - points[1], axis=-1) ** power
    return dl.Transport(cost), [dl.Counts(rng.poisson(100, size)) for _ in range(2)]


def flow(size):
    rng = np.random.default_rng(0)
    points = rng.random((size, 2))
    cost = np.linalg.norm(points[:, None] - points, axis=-1)
    b = rng.normal(size=size)
    return dl.Flow(cost), dl.Gaussian(b - b.mean(), 0.1 * (np.eye(size) - 1 / size))


def general(error):
    rng = np.random.default_rng(0)
    rows = rng.random((10, 30))
    b = rows @ rng.random(30)
    return dl.LinearProgram(rng.random(30), rows), dl.Gaussian(b, np.diag((error * b) ** 2))


@pytest.mark.parametrize(
    ("case", "most_steps"),
    [(lambda: transport(60, 2), 17.5), (lambda: transport(260, 1), 35.5), (lambda: flow(260), 39)],
    ids=["all arcs", "working set", "working set of a flow"],
)
def test_a_replicate_takes_few_steps(case, most_steps):
    fit = dl.infer(*case(), n_resamples=10, rng=0, workers=1)
    assert fit.diagnostics.certificate.fallbacks == 0
    assert fit.diagnostics.iterations / 10 <= most_steps


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize(
    "case",
    [lambda: transport(20, 2), lambda: transport(260, 1), lambda: general(1e-2)],
    ids=["all arcs", "working set", "general"],
)
def test_robust_replicates_are_solved_as_exactly_as_basic_ones(case, penalty):
    problem, data = case()
    options = {"penalty": penalty, "n_resamples": 10, "rng": 0, "workers": 1}
    tuned = dl.infer(problem, data, **options)
    options |= {"r": tuned.r, "cost_scale": tuned.cost_scale}
    robust, basic = (dl.infer(problem, data, method=m, **options) for m in ("robust", "basic"))
    assert robust.diagnostics.certificate.dual_residual <= 1e-5
    np.testing.assert_array_equal(robust.x, basic.x)
    np.testing.assert_allclose(
        robust.standard_error, basic.standard_error, rtol=1e-6, atol=1e-9 * basic.r
    )
