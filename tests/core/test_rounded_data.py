"""Data that balance only up to rounding, or up to their own errors."""

import numpy as np
import pytest
from core_checks import quiet_infer

import debiaslp as dl

TWO_NODES = dl.Flow([[0, 1], [1, 0]])
ROUNDINGS = {
    "float32": lambda values: values.astype(np.float32),
    "six decimals": lambda values: values.round(6),
    "six digits": np.vectorize(lambda value: float(f"{value:g}")),
}


def net_outflows(nodes):
    """Functionals that give b back."""
    return np.kron(np.eye(nodes), np.ones(nodes)) - np.kron(np.ones(nodes), np.eye(nodes))


def observed_b(nodes, data, **options):
    options = {"method": "normal", "functionals": net_outflows(nodes)} | options
    cost = np.random.default_rng(0).uniform(1, 2, (nodes, nodes))
    return quiet_infer(dl.Flow(cost), data, **options).functionals


def test_a_covariance_of_rank_one_keeps_its_noise():
    u = np.array([1, -(1 + 1e-7)])
    fit = quiet_infer(TWO_NODES, dl.Gaussian([50, -50], np.outer(u, u)), method="normal")
    assert fit.value_standard_error == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("rank", [2, 5])
def test_a_rounded_covariance_of_net_flows_keeps_all_its_noise(rounding, rank):
    for seed in range(10):
        root = np.random.default_rng(seed).normal(size=(6, rank))
        root -= root.mean(axis=0)
        data = dl.Gaussian([9, 5, 1, -3, -5, -7], ROUNDINGS[rounding](root @ root.T))
        errors = observed_b(6, data).standard_error
        np.testing.assert_allclose(errors, np.linalg.norm(root, axis=1), rtol=1e-3)


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("method", ["normal", "basic"])
def test_rounded_multinomial_covariances_give_the_errors_of_the_exact_ones(rounding, method):
    def fit(rounded, rng):
        problem, shares = dl.Transport(rng.random((6, 6))), rng.dirichlet(np.full(6, 30), 2)
        data = [
            dl.Gaussian(rounded(p), rounded((np.diag(p) - np.outer(p, p)) / 900)) for p in shares
        ]
        return quiet_infer(problem, data, method=method, r=0.01)

    for seed in range(6):
        exact, rounded = (
            fit(f, np.random.default_rng(seed)) for f in (np.asarray, ROUNDINGS[rounding])
        )
        assert rounded.diagnostics.infeasible_replicates == 0
        np.testing.assert_allclose(
            rounded.standard_error, exact.standard_error, rtol=0.03, atol=1e-5
        )


def test_a_covariance_that_keeps_only_the_total_of_two_networks_loses_no_other_noise():
    problem = dl.Flow.from_arcs([0, 2], [1, 3], [1, 1])
    root = np.array([[1, 0], [-1, 1], [0, -1], [0, 1e-4]])
    root[3, 0] = 1e-4
    fit = quiet_infer(problem, dl.Gaussian([9, -9, 9, -9], root @ root.T), method="normal")
    assert fit.standard_error[0] == pytest.approx(1, rel=1e-2)


def test_independent_measurements_are_weighted_by_their_errors():
    fit = quiet_infer(TWO_NODES, dl.Gaussian([50.8, -50.1], [1, 0.01]))
    assert fit.plug_in.value == pytest.approx((50.8 + 50.1 * 100) / 101)


def test_the_mean_is_conditioned_on_the_balance():
    rng = np.random.default_rng(0)
    root = rng.normal(size=(4, 4))
    cov, mean = root @ root.T, np.array([30.0, 10, -15, -25]) + root @ rng.normal(size=4)
    expected = mean - cov.sum(axis=1) * mean.sum() / cov.sum()
    curve = observed_b(4, dl.Gaussian(mean, cov), method="basic", n_resamples=999)
    np.testing.assert_allclose(curve.plug_in, expected)
    off_centre = np.abs(curve.bootstrap_distribution.mean(axis=1) - expected)
    assert (off_centre < 4 * curve.standard_error / np.sqrt(999)).all()


def test_a_general_program_is_conditioned_on_its_dependent_rows():
    """The second variable is fixed, so the two rows differ by a constant."""
    problem = dl.LinearProgram.from_linprog(
        [1, 1], A_eq=[[1, 0], [1, 1]], bounds=[(0, None), (7, 7)]
    )
    fit = quiet_infer(problem, dl.Gaussian([50.8, 57.1], [1, 0.01]))
    assert fit.plug_in.x[0] == pytest.approx((50.8 + 50.1 * 100) / 101)
    with pytest.raises(dl.InfeasibleError, match="far beyond its standard error"):
        quiet_infer(problem, dl.Gaussian([50, 77], [1, 0.01]))


def test_intervals_from_measurements_that_do_not_balance_cover():
    errors = np.array([1, 0.1])
    means = np.random.default_rng(0).normal([50, -50], errors, (200, 2))
    datasets = [dl.Gaussian(mean, errors**2) for mean in means]
    fits = dl.infer_many(TWO_NODES, datasets, method="normal", workers=1)
    assert np.mean([fit.value_interval.low <= 50 <= fit.value_interval.high for fit in fits]) > 0.91


@pytest.mark.parametrize("cov", [[1, 1], [[1, -1], [-1, 1]]])
def test_an_imbalance_far_beyond_its_error_is_refused(cov):
    with pytest.raises(dl.InputError, match="add a node"):
        quiet_infer(TWO_NODES, dl.Gaussian([70, -50], cov))


@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
@pytest.mark.parametrize("summarized", [False, True])
def test_net_flows_rounded_to_two_decimals(method, summarized):
    def data(rounded):
        if summarized:
            return dl.Gaussian(rounded(days.mean(axis=0)), np.cov(days.T) / len(days))
        return dl.Samples(rounded(days))

    for seed in range(5):
        days = np.random.default_rng(seed).normal([10, 0, -7, 3], 1, (40, 4))
        days -= days.mean(axis=1, keepdims=True)
        exact = observed_b(4, data(np.asarray), method=method)
        rounded = observed_b(4, data(lambda values: values.round(2)), method=method)
        np.testing.assert_allclose(
            rounded.confidence_interval, exact.confidence_interval, atol=0.02
        )


def test_rounded_shares_with_a_rare_cell_stay_feasible():
    rng = np.random.default_rng(0)
    counts = rng.multinomial(47, [0.002, 0.3, 0.3, 0.398], 30)
    data = [dl.Samples((counts / 47).round(2)), dl.Counts([400, 600])]
    assert 0 < np.count_nonzero(counts[:, 0]) < 5
    fit = quiet_infer(dl.Transport(rng.random((4, 2))), data, n_resamples=199)
    assert fit.diagnostics.infeasible_replicates == 0
    np.testing.assert_allclose(fit.plug_in.x.sum(axis=1), counts.mean(axis=0) / 47, atol=2e-3)
