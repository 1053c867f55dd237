"""The distance and its resamples, against SciPy, POT and exact enumeration."""

import itertools
import pickle
import warnings
from collections import Counter

import numpy as np
import ot
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import debiaslp as dl

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")


def quick(x, y, **options):
    return dl.wasserstein(x, y, **{"rng": 0, "n_resamples": 49, "workers": 1, **options})


def by_pot(x, y, p):
    cost = cdist(np.reshape(x, (len(x), -1)), np.reshape(y, (len(y), -1))) ** p
    return ot.emd2(ot.unif(len(x)), ot.unif(len(y)), cost) ** (1 / p)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (3, 500), (700, 700), (5000, 3001)])
@pytest.mark.parametrize("decimals", [0, 2, 12])
def test_numbers_agree_with_scipy(n, m, decimals):
    rng = np.random.default_rng(n)
    x, y = rng.normal(size=n).round(decimals), rng.gamma(2, size=m).round(decimals)
    assert quick(x, y).statistic == pytest.approx(stats.wasserstein_distance(x, y), rel=1e-11)
    assert quick(x, y, p=2).statistic ** 2 == pytest.approx(ot.wasserstein_1d(x, y, p=2), rel=1e-9)


@pytest.mark.parametrize("p", [1, 1.5, 2, 8])
@pytest.mark.parametrize("dimension", [1, 2, 7])
@pytest.mark.parametrize("decimals", [0, 12])
def test_points_agree_with_pot(p, dimension, decimals):
    rng = np.random.default_rng(dimension)
    x, y = (rng.normal(size=(n, dimension)).round(decimals) for n in (60, 45))
    assert quick(x, y, p=p, n_resamples=2).statistic == pytest.approx(by_pot(x, y, p), rel=1e-10)


@pytest.mark.parametrize("p", [1, 2, 8])
@pytest.mark.parametrize("outlier", [0, 1e4])
def test_the_simplex_and_sorting_agree_on_every_resample(p, outlier):
    rng = np.random.default_rng(p)
    x, y = rng.normal(size=80), rng.normal(size=80)
    x[0], y[0] = x[0] + outlier, y[0] + outlier
    line = quick(x, y, p=p)
    cloud = quick(np.c_[x, 0 * x], np.c_[y, 0 * y], p=p)
    assert cloud.statistic == pytest.approx(line.statistic, rel=1e-9)
    np.testing.assert_allclose(cloud.null_distribution, line.null_distribution, rtol=1e-9)
    replicates = cloud.bootstrap_distribution
    np.testing.assert_allclose(replicates, line.bootstrap_distribution[:25], rtol=1e-9)


@pytest.mark.parametrize("p", [1, 2])
def test_labels_follow_a_table_that_is_no_metric(p):
    rng = np.random.default_rng(1)
    names = list("abcde")
    table = pd.DataFrame(rng.uniform(1, 9, (5, 5)) * (1 - np.eye(5)), names, names)
    x, y = rng.choice(names[:4], 90), rng.choice(names[1:], 70)
    shares = [np.array([np.mean(sample == name) for name in names]) for sample in (x, y)]
    result = quick(pd.Series(x, dtype="category"), list(y), cost=table[names[::-1]], p=p)
    assert result.statistic**p == pytest.approx(ot.emd2(*shares, table.to_numpy() ** p), rel=1e-12)
    codes = [np.searchsorted(names, sample) for sample in (x, y)]
    numbered = quick(*codes, cost=table.to_numpy(), p=p)
    assert numbered.confidence_interval == result.confidence_interval
    shuffled = pd.DataFrame(table.to_numpy())[[2, 0, 1, 4, 3]]
    assert quick(*codes, cost=shuffled, p=p).statistic == result.statistic


def assert_follows(drawn, outcomes):
    """The drawn values are equally likely picks from `outcomes`."""
    expected, seen = Counter(np.round(outcomes, 8)), Counter(np.round(drawn, 8))
    assert set(seen) <= set(expected)
    scale = len(drawn) / len(outcomes)
    test = stats.chisquare([seen[k] for k in expected], [scale * v for v in expected.values()])
    assert test.pvalue > 1e-3


@pytest.mark.parametrize("swap", [False, True])
def test_permutations_are_uniform_with_ties_and_unequal_sizes(swap):
    x, y = [0.0, 1, 1], [1.0, 2, 2, 5, 11]
    pooled = np.array(x + y)
    exact = [
        stats.wasserstein_distance(pooled[list(own)], np.delete(pooled, own))
        for own in itertools.combinations(range(8), 3)
    ]
    result = quick(*((y, x) if swap else (x, y)), n_resamples=20_000)
    assert_follows(result.null_distribution, exact)
    exact_pvalue = np.mean(np.array(exact) >= result.statistic - 1e-12)
    assert result.pvalue == pytest.approx(exact_pvalue, abs=0.01)


def test_a_small_sample_beside_a_large_one_is_permuted_uniformly():
    y = np.repeat(np.arange(4.0) ** 2, 47)
    pooled = np.r_[0.0, 1.0, y]
    exact = []
    for a, b in itertools.combinations_with_replacement(range(4), 2):
        first, second = np.flatnonzero(pooled == a * a), np.flatnonzero(pooled == b * b)
        ways = len(first) * len(second) if a != b else len(first) * (len(first) - 1) // 2
        own = [first[0], second[-1]]
        exact += [stats.wasserstein_distance(pooled[own], np.delete(pooled, own))] * ways
    assert_follows(quick(pooled[:2], y, n_resamples=5000).null_distribution, exact)


def test_the_bootstrap_draws_each_sample_with_replacement():
    x, y = np.array([0.0, 1, 5]), np.array([2.0, 13])
    exact = [
        stats.wasserstein_distance(a, b)
        for a in itertools.product(x, repeat=3)
        for b in itertools.product(y, repeat=2)
    ]
    assert_follows(quick(x, y, n_resamples=10_000).bootstrap_distribution, exact)


def test_large_samples_are_resampled_across_their_whole_range():
    rng = np.random.default_rng(2)
    x, y = np.r_[rng.normal(size=6000), np.zeros(3000)], rng.normal(100, 1, size=7000)
    result = quick(x, y, n_resamples=600)
    error = np.sqrt(x.var() / len(x) + y.var() / len(y))
    standardized = (result.bootstrap_distribution - result.statistic) / error
    assert stats.kstest(standardized, "norm").pvalue > 1e-3
    assert np.diff(result.confidence_interval)[0] == pytest.approx(4.7 * error, rel=0.15)


def test_pairs_are_swapped_and_resampled_together():
    x, y = np.array([0.0, 1, 1, 7]), np.array([3.0, 0.5, 0.5, 20])
    result = quick(x, y, paired=True, n_resamples=10_000)
    swaps = np.array(list(itertools.product([False, True], repeat=4)))
    swapped = [stats.wasserstein_distance(np.where(s, y, x), np.where(s, x, y)) for s in swaps]
    assert_follows(result.null_distribution, swapped)
    rows = map(list, itertools.product(range(4), repeat=4))
    resampled = [stats.wasserstein_distance(x[own], y[own]) for own in rows]
    assert_follows(result.bootstrap_distribution, resampled)


def test_pairing_finds_a_shift_that_the_spread_hides():
    rng = np.random.default_rng(3)
    x = rng.normal(size=300)
    y = x + 0.1 + rng.normal(0, 0.02, 300)
    paired, independent = quick(x, y, paired=True), quick(x, y)
    assert paired.pvalue == 1 / 50 and independent.pvalue > 0.2
    assert 0.08 < paired.confidence_interval.low < 0.1 < paired.confidence_interval.high < 0.11


@pytest.mark.parametrize("shape", [(30,), (30, 3)])
def test_identical_samples_are_exactly_zero_apart(shape):
    x = np.random.default_rng(4).normal(size=shape)
    result = quick(x, np.r_[x, x, x][::-1], p=2)
    assert (result.statistic, result.confidence_interval.low, result.pvalue) == (0, 0, 1)


@pytest.mark.parametrize("p", [1, 2])
@pytest.mark.parametrize("dimension", [1, 4, 10])
def test_the_lower_end_is_zero_for_one_law_and_clear_of_it_for_a_shift(dimension, p):
    rng = np.random.default_rng(dimension)
    same, shifted = [], []
    for _ in range(8):
        x, y = rng.normal(size=(2, 100, dimension))
        same.append(quick(x, y, p=p, n_resamples=9).confidence_interval.low)
        shifted.append(quick(x, y + 2 / dimension**0.5, p=p, n_resamples=9).confidence_interval)
    assert np.count_nonzero(same) <= 1
    assert np.mean([1 < low < 2 < high for low, high in shifted]) >= 0.8


def test_a_label_that_was_not_drawn_still_raises_the_upper_end():
    cost = np.abs(np.subtract.outer(*2 * [[0.0, 1, 1000]]))
    x, y = np.repeat([0, 1], [50, 50]), np.repeat([0, 1], [40, 60])
    assert quick(x, y, cost=cost, n_resamples=199).confidence_interval.high > 10


@pytest.mark.parametrize("scale", [2.0**-300, 2.0**300])
@pytest.mark.parametrize("shape", [(40,), (40, 2)])
def test_the_unit_does_not_matter(scale, shape):
    rng = np.random.default_rng(5)
    x, y = rng.normal(size=shape), rng.normal(3, size=shape)
    plain, scaled = quick(x, y, p=4), quick(scale * x, scale * y, p=4)
    assert scaled.statistic == scale * plain.statistic
    assert scaled.confidence_interval == tuple(scale * end for end in plain.confidence_interval)


@pytest.mark.parametrize(
    ("x", "message"), [([0] * 50, "All the observations are equal"), ([1, 2, 4], "only 3 obs")]
)
def test_samples_that_cannot_show_their_spread_warn(x, message):
    with pytest.warns(dl.AssumptionWarning, match=message):
        quick(x, [0] * 50)


def test_a_table_whose_diagonal_is_not_zero_warns():
    labels = [0, 1] * 20
    with pytest.warns(dl.AssumptionWarning, match=r"cost holds 3 at \(1, 1\), the distance of a"):
        assert quick(labels, labels, cost=[[0, 2], [2, 3]]).statistic == pytest.approx(1.5)
    assert not quick(labels, labels, cost=[[0, 2], [2, 0]]).findings


def test_heavy_tails_warn_and_light_ones_do_not():
    rng = np.random.default_rng(6)
    with pytest.warns(dl.AssumptionWarning, match="A few observations carry most of the cost"):
        quick(rng.lognormal(0, 1, 100), rng.lognormal(0, 1.5, 100), p=2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for shape, p in itertools.product([(2, 20), (2, 100), (2, 60, 3)] * 5, [1, 2]):
            quick(*rng.normal(size=shape), p=p)


@pytest.mark.parametrize("shape", [(2, 3000), (2, 40, 3)])
def test_a_seed_gives_the_same_bits_for_any_workers_and_any_order_of_rows(shape):
    x, y = np.random.default_rng(7).normal(size=shape)
    first = dl.wasserstein(x, y, n_resamples=99, workers=1)
    again = dl.wasserstein(x[::-1], y, n_resamples=99, workers=2, rng=first.seed)
    assert again.to_dict() == first.to_dict() == pickle.loads(pickle.dumps(first)).to_dict()
    assert quick(x, y).null_distribution[0] != first.null_distribution[0]


def test_clouds_get_every_permutation_but_fewer_replicates():
    x, y = np.random.default_rng(9).normal(size=(2, 12, 2))
    for asked, replicates in ((20, 20), (60, 25), (999, 249)):
        result = quick(x, y, n_resamples=asked)
        assert len(result.null_distribution) == result.n_resamples == asked
        assert len(result.bootstrap_distribution) == replicates
        assert result.bootstrap_distribution.min() > 0


def test_a_timeout_keeps_the_finished_resamples():
    x, y = np.random.default_rng(8).normal(size=(2, 5000))
    calls = []
    with pytest.raises(dl.TimeoutError) as caught:
        quick(x, y, n_resamples=200_000, timeout=0.5, progress=lambda *both: calls.append(both))
    partial = caught.value.partial
    assert 0 < caught.value.completed == partial.n_resamples and calls[0][1] == 200_000
    assert partial.pvalue == quick(x, y, n_resamples=partial.n_resamples).pvalue


def test_frames_are_matched_by_their_columns():
    x, y = (pd.DataFrame(a, columns=["u", "v"]) for a in np.arange(80.0).reshape(2, 20, 2) ** 2)
    assert quick(x, y[["v", "u"]]).statistic == quick(x.to_numpy(), y.to_numpy()).statistic


ROWS = pd.Series([1.0, 2, 3])
TABLE = pd.DataFrame([[0, 1], [1, 0]], ["a", "b"], ["a", "b"])


@pytest.mark.parametrize(
    ("x", "y", "options", "message"),
    [
        ([], [1, 2], {}, "x is empty"),
        (["a", "b"], [], {"cost": TABLE}, "y is empty"),
        ({1: 20, 3: 40}, [1, 2], {}, "x is a dictionary"),
        ([1, 2], [1], {}, "y has one observation"),
        ([[1, 2, 3]], [[1, 2, 3]], {}, "one point"),
        ([1, 2], [1, np.nan, 3], {}, "y holds NaN in 1 of its 3 observations, first at position 1"),
        ([1, np.inf], [1, 2], {}, "x holds an infinite value"),
        (np.ones((5, 2)), np.ones((5, 3)), {}, "different dimensions: 2 and 3"),
        (np.ones((5, 2, 2)), np.ones((5, 2, 2)), {}, "x has shape"),
        (["a", "b"], ["a", "b"], {}, "holds text.*cost="),
        (["a", "b"], ["a", "z"], {"cost": TABLE}, "y holds the unknown label 'z'"),
        (["a", None], ["a", "b"], {"cost": TABLE}, "missing label"),
        (pd.Series(["a", pd.NA], dtype="string"), ["a", "b"], {"cost": TABLE}, "missing label"),
        ([0, 1], [0, 2], {"cost": np.eye(2)}, "unknown label 2"),
        ([0, 1], [0, 1], {"cost": np.ones((2, 3))}, "square"),
        (["a", "b"], ["a", "b"], {"cost": -TABLE}, "negative"),
        (["a", "b"], ["a", "b"], {"cost": TABLE * np.nan}, "cost holds NaN"),
        (["a", "b"], ["a", "b"], {"cost": TABLE.set_axis(["a", "c"], axis=1)}, "same labels"),
        ([1, 2], [1, 2, 3], {"paired": True}, "x has 2 observations and y has 3"),
        (ROWS, ROWS[::-1], {"paired": True}, "different orders"),
        ([1, 2], [1, 2], {"p": 0.5}, "p is 0.5"),
        ([1, 2], [1, 2], {"p": np.inf}, "p is inf"),
        ([1, 2], [1, 2], {"confidence_level": 95}, "confidence_level is 95"),
        ([1, 2], [1, 2], {"n_resamples": 0}, "n_resamples is 0"),
        (*np.arange(24000).reshape(2, -1, 2), {}, "size limit.*subsample of at most 5000"),
    ],
)
def test_bad_input_is_named(x, y, options, message):
    with pytest.raises(dl.InputError, match=message):
        quick(x, y, **options)
