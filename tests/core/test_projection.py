"""Data and replicates that fall just outside the feasible set."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import cvxpy as cp
import numpy as np
import pytest
from core_checks import codes, noisy, numbers_of, quiet_infer
from problems import lattice_arcs
from scipy import optimize, sparse

import debiaslp as dl

KINDS = np.array(list(itertools.product((0, 1), repeat=4)))  # d₀, d₁, y₀, y₁
TRIAL = np.array(
    [
        (KINDS[:, z] == d) & (KINDS[:, 2 + d] == y)
        for z, d, y in itertools.product((0, 1), repeat=3)
    ],
    dtype=float,
)
EFFECT = KINDS[:, 3] - KINDS[:, 2]
CHOLESTYRAMINE = ([158, 14, 0, 0], [52, 12, 23, 78])
VITAMIN_A = ([74, 11514, 0, 0], [34, 2385, 12, 9663])


def trial_fit(arms, sign=1, **options):
    data = [dl.Counts(arm) for arm in arms]
    return quiet_infer(dl.LinearProgram(sign * EFFECT, TRIAL), data, **options)


def nearest(a, b, unit, upper=np.inf, more=lambda x: []):
    """By a general convex solver."""
    x, noisy_rows = cp.Variable(a.shape[1], bounds=[0, upper]), unit > 0
    steps = cp.multiply(1 / unit[noisy_rows], a[noisy_rows] @ x - b[noisy_rows])
    fixed = [] if noisy_rows.all() else [a[~noisy_rows] @ x == b[~noisy_rows]]
    cp.Problem(cp.Minimize(cp.sum_squares(steps)), fixed + more(x)).solve(cp.CLARABEL)
    return a @ x.value


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_moves_to_the_nearest_feasible_b(seed):
    rng = np.random.default_rng(seed)
    a = rng.random((8, 12)) * (rng.random((8, 12)) < 0.4) + np.eye(8, 12)
    units = 10.0 ** rng.integers(-4, 5, 8)
    error = rng.uniform(0.01, 0.1, 8) * (np.arange(8) >= seed % 3)
    b = a[:, :2] @ [1, 2] - np.abs(error * rng.normal(size=8))
    problem = dl.LinearProgram(rng.random(12), units[:, None] * a)
    fit = quiet_infer(problem, dl.Gaussian(units * b, (units * error) ** 2))
    assert "infeasible_estimate" in codes(fit)
    np.testing.assert_allclose(a @ fit.plug_in.x, nearest(a, b, error), atol=1e-4)
    np.testing.assert_allclose((a @ fit.plug_in.x)[error == 0], b[error == 0], atol=1e-12)
    assert np.isfinite(numbers_of(fit)).all()


@pytest.mark.parametrize("method", ["robust", "basic"])
def test_each_replicate_is_drawn_about_the_data_and_then_projected(method):
    a, options = np.array([[1.0, 1], [0, 1]]), {"r": 0, "method": method, "n_resamples": 99}
    free = dl.LinearProgram.from_linprog([0, 0], A_eq=a, bounds=(None, None))
    data = dl.Gaussian([0.9, 1], [0.01, 0.04])
    draws = quiet_infer(free, data, functionals=a, **options).functionals.bootstrap_distribution.T
    with pytest.warns(dl.AssumptionWarning) as caught:
        fit = dl.infer(
            dl.LinearProgram([1, 1], a), data, functionals=a, infeasible="project", rng=0, **options
        )
    unit, count = np.array([0.1, 0.2]), (draws[:, 0] < draws[:, 1]).sum()
    expected = [a @ optimize.nnls(a / unit[:, None], b / unit)[0] for b in draws]
    np.testing.assert_allclose(fit.functionals.bootstrap_distribution.T, expected, atol=1e-8)
    assert fit.diagnostics.infeasible_replicates == count
    assert any(
        f"{count} of 99" in str(w.message) and "true program is feasible" in str(w.message)
        for w in caught
    )


def test_counts_keep_their_total_and_may_fill_an_empty_cell():
    arms = np.array([[158, 14, 0, 0], [52, 18, 23, 78]])
    n = arms.sum(axis=1, keepdims=True)
    padded = (arms + 0.5) / (n + 2)
    unit = np.sqrt(padded * (1 - padded) / n).ravel()
    expected = nearest(TRIAL, (arms / n).ravel(), unit, more=lambda x: [cp.sum(x) == 1])
    np.testing.assert_allclose(TRIAL @ trial_fit(arms).plug_in.x, expected, atol=1e-6)


def test_a_large_network_with_full_arcs_is_projected():
    rng, (tail, head) = np.random.default_rng(0), lattice_arcs(24)
    arcs = np.arange(len(tail))
    a = sparse.csr_array((np.repeat([1.0, -1], len(arcs)), (np.r_[tail, head], np.r_[arcs, arcs])))
    height, capacity = rng.integers(3, size=24**2), rng.uniform(1, 2, len(arcs))
    b = a @ (capacity * (height[tail] > height[head])) + rng.normal(0, 0.05, 24**2)
    problem = dl.Flow.from_arcs(tail, head, rng.uniform(1, 2, len(arcs)), capacity)
    fit = quiet_infer(problem, noisy(b - b.mean(), 0.05), entrywise=False, n_resamples=3)
    expected = nearest(a, b - b.mean(), np.full(24**2, 0.05), capacity)
    np.testing.assert_allclose(a @ fit.plug_in.x, expected, atol=1e-4)
    assert fit.diagnostics.infeasible_replicates == 3


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize("share", [0.01, -0.003])
@pytest.mark.parametrize("rounding", [0, 1e-8])
def test_a_gaussian_share_near_zero_gets_a_finite_interval(share, rounding, penalty):
    source = dl.Gaussian([share, 1 - share + rounding], 1e-4 * np.array([[1, -1], [-1, 1]]))
    data = [source, dl.Fixed([0.5, 0.5])]
    fit = quiet_infer(dl.Transport([[0, 1], [1, 0]]), data, penalty=penalty, n_resamples=199)
    assert fit.diagnostics.infeasible_replicates > 10
    assert np.isfinite(numbers_of(fit)).all()
    assert 0.46 < fit.value_interval.low < 0.49 < fit.value_interval.high < 0.53


@pytest.mark.parametrize(
    ("arms", "expected", "tolerance"),
    [(CHOLESTYRAMINE, (0.305, 0.853), 0.012), (VITAMIN_A, (-0.2019, 0.0069), 0.001)],
)
def test_balke_and_pearl_s_trials_agree_with_cox_and_shi_s_test(arms, expected, tolerance):
    lower, upper = (trial_fit(arms, sign, entrywise=False, n_resamples=1999) for sign in (1, -1))
    ends = (lower.value_interval.low, -upper.value_interval.low)
    assert ends == pytest.approx(expected, abs=tolerance)


def test_the_extreme_rule_is_the_default_of_the_basic_method_only():
    assert trial_fit(CHOLESTYRAMINE, method="basic").value_interval == (-np.inf, np.inf)
    assert trial_fit(CHOLESTYRAMINE, infeasible="extreme").value_interval == (-np.inf, np.inf)
    with pytest.raises(dl.InputError, match="infeasible is 'drop'"):
        trial_fit(CHOLESTYRAMINE, infeasible="drop")


def test_data_far_from_feasible_are_refused():
    problem = dl.LinearProgram([1, 2], [[1, 1]])
    assert quiet_infer(problem, noisy([-3], 1)).plug_in.value == 0
    for data, options in [
        (noisy([-6], 1), {}),
        (dl.Fixed([-1e-3]), {}),
        (noisy([-1], 1), {"infeasible": "extreme"}),
        (noisy([-1], 1), {"method": "basic"}),
    ]:
        with pytest.raises(dl.InfeasibleError):
            quiet_infer(problem, data, **options)


def test_no_noise_elsewhere_mends_fixed_rows_that_contradict():
    problem = dl.LinearProgram([1, 1, 1], [[1, 1, 0], [1, 0, 0], [0, 1, 1]])
    with pytest.raises(dl.InfeasibleError):
        quiet_infer(problem, [dl.Fixed([1, 2]), noisy([1], 10)])


def test_errors_that_cancel_across_the_edge_do_not_excuse_crossing_it():
    problem, both = dl.LinearProgram([1, 1], [[1, 1], [0, 1]]), np.full((2, 2), 0.99)
    with pytest.raises(dl.InfeasibleError):
        quiet_infer(problem, dl.Gaussian([10, 12], both + 0.01 * np.eye(2)))


def test_the_normal_method_warns_on_the_edge():
    with pytest.warns(dl.AssumptionWarning, match="normal method's standard errors"):
        dl.infer(dl.LinearProgram([1, 2], [[1, 1]]), noisy([0], 1), method="normal")


def test_the_normal_method_warns_of_a_projected_estimate_at_the_default_r():
    share = dl.Gaussian([-0.01, 1.01], [0.01, 0.01])
    fit = quiet_infer(
        dl.Transport([[0, 1], [2, 0]]), [share, dl.Fixed([0.5, 0.5])], method="normal"
    )
    assert "edge_of_feasibility" in codes(fit)


@pytest.mark.parametrize("others", [0, 2], ids=["connected", "two components"])
def test_the_normal_method_warns_of_the_edge_for_a_projected_estimate(others):
    # One direction of the noise moves only the cell that the projection empties.
    cost = np.full((3 + others, 3 + others), np.inf)
    cost[:3, :3], cost[3:, 3:] = [[7, 6, 5], [3, 3, 2], [1, 1, 2]], 1 - np.eye(others)
    shares = dl.Gaussian([0.505, 0.505, -0.01], 1e-4 * (np.eye(3) - 1 / 3))
    rest = dl.Fixed([0.5] * others + [1 / 3] * 3 + [0.5] * others)
    fit = quiet_infer(dl.Transport(cost), [shares, rest], method="normal", r=0)
    assert "edge_of_feasibility" in codes(fit)
    moves = fit.standard_error[:3].max(axis=1) > 1e-3
    assert moves.tolist() == [True, True, False]


def test_projected_and_smoothed_replicates_have_the_same_bits_however_they_are_shared_out():
    options = {"n_resamples": 130, "functionals": np.eye(16)[:3]}
    alone = trial_fit(CHOLESTYRAMINE, **options)
    with ThreadPoolExecutor(2) as pool:
        for sharing in ({"workers": 2}, {"workers": 5, "executor": pool}):
            shared = trial_fit(CHOLESTYRAMINE, **options, **sharing)
            np.testing.assert_array_equal(numbers_of(shared), numbers_of(alone))
            assert (
                shared.diagnostics.infeasible_replicates == alone.diagnostics.infeasible_replicates
            )
