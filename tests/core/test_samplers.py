"""The replicates of b have the distribution that each kind of data promises."""

import numpy as np
import pytest
from core_checks import quiet_infer, with_replicates
from core_programs import COST_2X2
from scipy import stats

import debiaslp as dl

REPLICATES = 4000
# Every test is seeded, and rejects a right sampler for about one seed in this many.
RARELY = 1e-4


def mirror(size):
    """A program whose x is b."""
    return dl.LinearProgram.from_linprog(np.zeros(size), A_eq=np.eye(size), bounds=(None, None))


def replicates(*parts):
    problem = mirror(sum(part.size for part in parts))
    fit = with_replicates(problem, parts, method="basic", n_resamples=REPLICATES)
    return fit.functionals.bootstrap_distribution


def assert_follows(draws, law):
    """A chi-square test of whole numbers, over about twenty equally likely bins."""
    edges = np.unique(law.ppf(np.linspace(0.02, 0.98, 20)))
    edges = edges[law.cdf(edges) < 1]
    expected = np.diff(law.cdf(edges), prepend=0, append=1) * len(draws)
    observed = np.bincount(np.searchsorted(edges, np.round(draws)), minlength=len(expected))
    assert stats.chisquare(observed, expected).pvalue > RARELY


def assert_moments(draws, mean, cov):
    variance = np.diag(cov)
    assert np.all(np.abs(draws.mean(axis=1) - mean) <= 4.5 * np.sqrt(variance / REPLICATES) + 1e-9)
    error = np.sqrt((np.outer(variance, variance) + np.square(cov)) / REPLICATES)
    assert np.all(np.abs(np.cov(draws) - cov) <= 4.5 * error + 1e-18)


@pytest.mark.parametrize(
    "counts",
    [[1, 1], [3, 0, 9, 1], [19, 21, 60], [900, 60, 40], [10**9 - 3, 3], [3 * 10**8, 25, 7 * 10**8]],
    ids=str,
)
def test_counts_are_multinomial(counts):
    n, p = sum(counts), np.divide(counts, sum(counts))
    draws = replicates(dl.Counts(counts)) * n
    np.testing.assert_allclose(draws, np.round(draws), atol=1e-5)
    np.testing.assert_allclose(draws.sum(axis=0), n, rtol=1e-14)
    assert_moments(draws, counts, n * (np.diag(p) - np.outer(p, p)))
    for cell in np.flatnonzero(counts):
        assert_follows(draws[cell], stats.binom(n, p[cell]))


def test_samples_draw_whole_rows_with_replacement():
    draws = replicates(dl.Samples(np.eye(8))) * 8
    np.testing.assert_allclose(draws.sum(axis=0), 8)
    for times_drawn in draws:
        assert_follows(times_drawn, stats.binom(8, 1 / 8))


@pytest.mark.parametrize(("n", "block"), [(40, 1), (40, 5), (43, 5)])
def test_samples_have_the_moments_of_the_circular_block_bootstrap(n, block):
    rows = np.random.default_rng(0).normal(size=(n, 3)).cumsum(axis=0)

    def block_covariance(length):
        sums = sum((np.roll(rows, -lag, axis=0) for lag in range(length)), np.zeros_like(rows))
        return np.cov(sums.T, bias=True)

    cov = (n // block * block_covariance(block) + block_covariance(n % block)) / n**2
    data = dl.Samples(rows, block_length=block)
    assert_moments(replicates(data), rows.mean(axis=0), cov)
    delta = quiet_infer(mirror(3), data, method="normal")
    np.testing.assert_allclose(delta.standard_error, np.sqrt(np.diag(cov)), rtol=1e-9)


@pytest.mark.parametrize(
    "cov",
    [[4, 1e-6, 0], [[4, -1, 0.5], [-1, 1, 0], [0.5, 0, 9]], np.outer([1, -2, 3], [1, -2, 3])],
    ids=["variances", "matrix", "singular"],
)
def test_gaussian_draws_are_normal(cov):
    matrix = np.diag(cov) if np.ndim(cov) == 1 else np.array(cov)
    draws = replicates(dl.Gaussian([1, -2, 3], cov))
    assert_moments(draws, [1, -2, 3], matrix)
    assert stats.kstest(draws.sum(axis=0), stats.norm(2, matrix.sum() ** 0.5).cdf).pvalue > RARELY


def test_mixed_parts_are_independent_and_in_order():
    counts = dl.Counts([30, 70])
    parts = counts, dl.Fixed([5]), dl.Gaussian([2], [9]), dl.Samples(np.arange(20)[:, None]), counts
    cov = np.diag([0, 0, 0, 9, np.var(np.arange(20)) / 20, 0, 0])
    cov[:2, :2] = cov[5:, 5:] = 0.0021 * np.array([[1, -1], [-1, 1]])
    assert_moments(replicates(*parts), [0.3, 0.7, 5, 2, 9.5, 0.3, 0.7], cov)


@pytest.mark.parametrize("kind", ["transport", "flow"])
def test_gaussian_draws_are_conditioned_on_the_balance(kind):
    if kind == "transport":
        problem, mean, balance = dl.Transport(COST_2X2), np.full(4, 50.0), np.array([1, 1, -1, -1])
        weights = [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
    else:
        problem, mean, balance = dl.Flow(1 - np.eye(4)), np.array([3.0, -1, -1, -1]), np.ones(4)
        weights = np.kron(np.eye(4), np.ones(4)) - np.kron(np.ones(4), np.eye(4))
    cov = np.diag([1.0, 4, 9, 0.25])
    options = {"functionals": weights, "r": 0, "n_resamples": REPLICATES}
    fit = quiet_infer(problem, dl.Gaussian(mean, cov), **options)
    conditioned = cov - np.outer(cov @ balance, cov @ balance) / (balance @ cov @ balance)
    assert_moments(fit.functionals.bootstrap_distribution, mean, conditioned)
