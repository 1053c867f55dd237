"""Clusters and Replicates, against the textbook formulas for a share."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import debiaslp as dl

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

# x = b, and the cost is the first share.
SHARES = dl.LinearProgram([1, 0, 0], np.eye(3))
OPTIONS = {"rng": 0, "workers": 1}


def donors(count, sizes=1000):
    rng = np.random.default_rng(count)
    return rng.multinomial(sizes, rng.dirichlet([30, 20, 10], count))


def ratio_errors(totals):
    """The linearized errors of pooled shares, without the factor G / (G − 1)."""
    residuals = totals - np.outer(totals.sum(axis=1), totals.sum(axis=0) / totals.sum())
    return np.sqrt((residuals**2).sum(axis=0)) / totals.sum()


@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
@pytest.mark.parametrize("count", [4, 30])
def test_equal_clusters_give_students_interval(count, method):
    totals = donors(count)
    fit = dl.infer(SHARES, dl.Clusters(totals), method=method, **OPTIONS)
    low, high = stats.ttest_1samp(totals[:, 0] / 1000, 0).confidence_interval()
    tolerance = (1e-6 if method == "normal" else 0.1) * (high - low)
    assert fit.value_interval == pytest.approx((low, high), abs=tolerance)
    entry = fit.confidence_interval.low[0], fit.confidence_interval.high[0]
    assert entry == pytest.approx((low, high), abs=2 * tolerance)


@pytest.mark.parametrize("method", ["basic", "normal"])
def test_unequal_weighted_clusters_have_the_ratio_estimators_error(method):
    totals = donors(60, np.arange(60) * 20 + 300) * 17.3
    fit = dl.infer(SHARES, dl.Clusters(totals), method=method, **OPTIONS)
    np.testing.assert_allclose(fit.plug_in.x, totals.sum(axis=0) / totals.sum())
    rtol = 1e-6 if method == "normal" else 0.08
    np.testing.assert_allclose(fit.standard_error, ratio_errors(totals), rtol=rtol)


def test_weighted_observations_are_clusters_of_one():
    rng = np.random.default_rng(1)
    answers, weights = rng.choice(list("cab"), 400), rng.lognormal(size=400)
    totals = (answers[:, None] == np.array(list("abc"))) * weights[:, None]
    data = dl.Clusters.from_observations(answers, weights=weights)
    fit = dl.infer(SHARES, data, method="normal")
    np.testing.assert_allclose(fit.standard_error, ratio_errors(totals), rtol=1e-6)


def test_every_form_of_the_same_clusters_gives_the_same_fit():
    totals = donors(6, 50)
    names = ["a", "b", "c"]
    donor, category = np.divmod(np.repeat(np.arange(18), totals.ravel()), 3)
    problem = dl.Transport(pd.DataFrame(1 - np.eye(3) + np.eye(3, k=1), names, names))
    forms = [
        dl.Clusters(totals),
        dl.Clusters(sparse.csr_matrix(np.r_[totals, [[0, 0, 0]]])),
        dl.Clusters(pd.DataFrame(totals, columns=names)[["c", "a", "b"]]),
        dl.Clusters.from_observations(np.array(names)[category], [f"d{g}" for g in donor]),
    ]
    target = dl.Fixed([0.2, 0.3, 0.5])
    fits = [
        dl.infer(problem, [pickle.loads(pickle.dumps(own)), target], n_resamples=99, **OPTIONS)
        for own in forms
    ]
    for fit in fits[1:]:
        np.testing.assert_allclose(fit.standard_error, fits[0].standard_error, atol=1e-9)


def test_a_category_that_no_cluster_has_counts_as_zero():
    problem = dl.Transport(pd.DataFrame(1 - np.eye(3), list("abc"), list("abc")))
    data = dl.Clusters(pd.DataFrame([[30, 10], [20, 20]], columns=["c", "a"]))
    fit = dl.infer(problem, [data, dl.Fixed([0.2, 0.3, 0.5])], n_resamples=49, **OPTIONS)
    np.testing.assert_allclose(fit.plug_in.x.sum(axis=1), [0.375, 0, 0.625])


@pytest.mark.parametrize("count", [5, 40])
def test_jackknife_replicates_give_the_clusters_error(count):
    totals = donors(count)
    left_out = (totals.sum(axis=0) - totals) / (1000 * (count - 1))
    estimate, scale = totals.mean(axis=0) / 1000, (count - 1) / count
    error = stats.sem(totals / 1000)
    for own in (scale, [scale] * count):
        fit = dl.infer(SHARES, dl.Replicates(estimate, left_out, own), method="normal")
        np.testing.assert_allclose(fit.standard_error, error, rtol=1e-6)
    fit = dl.infer(SHARES, dl.Replicates(estimate, left_out, scale), **OPTIONS)
    student = 2 * stats.t.isf(0.025, count - 1) * error[0]
    assert student <= np.diff(fit.value_interval)[0] <= 1.25 * student


@pytest.mark.parametrize("rows", [60, 1200])
def test_own_draws_are_each_used_once(rows):
    draws = np.random.default_rng(2).dirichlet([30, 20, 10], rows)
    data = dl.Replicates([1 / 2, 1 / 3, 1 / 6], draws)
    with ThreadPoolExecutor(2) as executor:
        for options in ({}, {"n_resamples": 99, "executor": executor}):
            fit = dl.infer(SHARES, data, functionals=np.eye(3), **OPTIONS, **options)
            assert fit.n_resamples == rows
            assert "n_resamples has no effect" in fit.diagnostics.findings[-1].message
            np.testing.assert_allclose(fit.functionals.bootstrap_distribution.T, draws, atol=1e-8)
    normal = dl.infer(SHARES, data, method="normal")
    np.testing.assert_allclose(normal.standard_error, draws.std(axis=0, ddof=1), rtol=1e-6)


def test_the_shorter_of_two_sets_of_draws_repeats():
    draws = np.random.default_rng(3).uniform(1, 2, (100, 3))
    data = [dl.Replicates([1.5], draws[:50, :1]), dl.Replicates([1.5, 1.5], draws[:, 1:])]
    fit = dl.infer(SHARES, data, functionals=np.eye(3), **OPTIONS)
    draws[50:, 0] = draws[:50, 0]
    np.testing.assert_allclose(fit.functionals.bootstrap_distribution.T, draws, atol=1e-8)


def test_rounded_draws_of_a_marginal_are_taken_as_exact_ones():
    draws = np.random.default_rng(6).dirichlet([20, 30, 50], 200)

    def interval(rows):
        data = [dl.Replicates([0.2, 0.3, 0.5], rows), dl.Fixed([0.5, 0.3, 0.2])]
        return dl.infer(dl.Transport(1 - np.eye(3)), data, **OPTIONS).value_interval

    assert interval(draws.round(3)) == pytest.approx(interval(draws), abs=1e-3)
    with pytest.raises(dl.InputError, match=r"Replicates.*divide each row by its sum"):
        interval(draws * np.linspace(0.9, 1.1, 200)[:, None])


def test_few_draws_warn_and_point_to_scale():
    draws = np.random.default_rng(4).dirichlet([30, 20, 10], 10)
    with pytest.warns(dl.AssumptionWarning, match="jackknife.*scale"):
        dl.infer(SHARES, dl.Replicates(draws.mean(axis=0), draws), **OPTIONS)


def test_replicates_are_matched_to_the_estimate_by_label():
    draws = pd.DataFrame(np.random.default_rng(5).dirichlet([30, 20, 10], 9), columns=list("abc"))
    data = dl.Replicates(draws.mean(), draws[["c", "a", "b"]], scale=1 / 8)
    fit = dl.infer(SHARES, data, method="normal")
    np.testing.assert_allclose(fit.standard_error, draws.std(), rtol=1e-6)


ROWS = np.array([[0.4, 0.6], [0.5, 0.5], [0.6, 0.4]])
observed = dl.Clusters.from_observations


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: dl.Clusters([[3, 4]]), "one cluster"),
        (lambda: dl.Clusters([[3, 4], [0, 0]]), "one cluster"),
        (lambda: dl.Clusters(np.zeros((0, 2))), "no cluster"),
        (lambda: dl.Clusters([3, 4]), "one row for each of at least 2 clusters"),
        (lambda: dl.Clusters([[3, 4], [1, np.nan]]), r"NaN at \(1, 1\)"),
        (lambda: dl.Clusters([[3, 4], [-1, 2]]), r"negative value -1 at \(1, 0\)"),
        (lambda: observed(["a", "b"], ["d", "d"]), "one cluster"),
        (lambda: observed(["a", "b"], ["d", None]), "clusters holds NaN or a missing label"),
        (lambda: observed(["a", "b"], labels=["a"]), "unknown label 'b'"),
        (lambda: observed(["a", "b"], weights=[1]), "weights has 1 values"),
        (lambda: observed(["a", "b"], weights=[1, np.nan]), "weights holds nan at position 1"),
        (lambda: dl.Replicates([0.5, 0.3, 0.2], ROWS), "rows of length 2, but estimate has 3"),
        (lambda: dl.Replicates([0.5, 0.5], ROWS[:1]), "one row"),
        (lambda: dl.Replicates([0.5, 0.5], ROWS * np.nan), "replicates holds NaN"),
        (lambda: dl.Replicates([0.5, 0.5], ROWS, 0), "scale is not positive"),
        (lambda: dl.Replicates([0.5, 0.5], ROWS, [1, 1]), "scale has 2 values, but needs 3"),
        (lambda: dl.Replicates([50, 50], np.tile(ROWS, (3, 1))), "same unit"),
        (lambda: dl.Counts([[3, 4], [5, 6]]), "Clusters"),
        (lambda: dl.Counts([3.5, 4.2]), "Clusters.*Replicates"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(dl.InputError, match=message):
        make()
