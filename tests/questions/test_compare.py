"""Differences between two groups, against closed forms and each group's own fit."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import debiaslp as dl

PROBLEM = dl.Transport([[0, 1], [1, 0]])
SOURCE = dl.Fixed([0.5, 0.5])
# The cost is ½ minus the target's first share, so it has a binomial error.
FAR = [SOURCE, dl.Counts([400, 1600])]
NEAR = [SOURCE, dl.Counts([350, 650])]
ERROR = np.sqrt(0.2 * 0.8 / 2000 + 0.35 * 0.65 / 1000)
OPTIONS = {"rng": 1, "workers": 1, "n_resamples": 399}


@pytest.mark.filterwarnings("ignore:r is too small")
@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
def test_a_smooth_difference_has_the_two_sample_interval(method):
    weights = [[0, 0, 0, 1], [1, 0, 0, 0]]
    result = dl.compare(PROBLEM, FAR, NEAR, method=method, r=1e-4, functionals=weights, **OPTIONS)
    margin = 1.96 * ERROR * np.array([-1, 1])
    assert result.plug_in.value == pytest.approx(0.15)
    assert result.value_standard_error == pytest.approx(ERROR, rel=0.1)
    assert result.value_interval == pytest.approx(0.15 + margin, abs=0.3 * ERROR)
    np.testing.assert_allclose(result.x, [[-0.15, 0.15], [0, 0]], atol=1e-3)
    low, high = result.confidence_interval
    assert [low[0, 1], high[0, 1]] == pytest.approx(0.15 + margin, abs=0.6 * ERROR)
    assert result.differs.tolist() == [[True, True], [False, False]]
    curve = result.functionals
    for low, high in (curve.confidence_interval, curve.band):
        assert [low[1], high[1]] == pytest.approx(-0.15 + margin, abs=0.6 * ERROR)
    if method != "normal":
        assert curve.bootstrap_distribution[1].std() == pytest.approx(ERROR, rel=0.1)


def test_each_group_is_its_own_fit():
    result = dl.compare(PROBLEM, FAR, NEAR, **OPTIONS)
    for fit, data in ((result.first, FAR), (result.second, NEAR)):
        assert fit.to_dict() == dl.infer(PROBLEM, data, **OPTIONS | {"rng": fit.seed}).to_dict()
    assert result.first.seed != result.second.seed
    np.testing.assert_array_equal(result.x, result.first.x - result.second.x)


def test_the_interval_allows_for_each_groups_bias_and_is_not_clipped():
    level = [SOURCE, dl.Counts([500_001, 499_999])]
    exact = [SOURCE, dl.Fixed([0.5, 0.5])]
    # At the kink a replicate's cost is |N(0, σ²)|, so β = σ √(2/π), and s = σ.
    sigma = 0.0005
    bias = sigma * np.sqrt(2 / np.pi) / (np.sqrt(2) - 1)
    expected = np.array([-bias - 1.96 * sigma, 1.96 * sigma])
    options = OPTIONS | {"n_resamples": 1999, "entrywise": False}
    forward = dl.compare(PROBLEM, level, exact, **options)
    assert forward.value_interval == pytest.approx(expected, rel=0.1)
    backward = dl.compare(PROBLEM, exact, level, **options)
    assert backward.value_interval == pytest.approx(-expected[::-1], rel=0.1)
    assert forward.differs is None and forward.confidence_interval is None


def test_a_profit_mirrors_a_cost():
    rows = {"A_eq": [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]}
    cost = dl.LinearProgram.from_linprog([0, 1, 1, 0], **rows)
    profit = dl.LinearProgram.from_linprog([0, -1, -1, 0], **rows, maximize=True)
    least, most = (dl.compare(own, FAR, NEAR, **OPTIONS) for own in (cost, profit))
    assert most.value == -least.value < 0
    assert most.value_interval == (-least.value_interval.high, -least.value_interval.low)
    assert "profit, difference" in most.summary()


def test_workers_executors_and_pickles_keep_the_bits():
    expected = dl.compare(PROBLEM, FAR, NEAR, **OPTIONS).to_dict()
    json.dumps(expected, allow_nan=False)
    with ThreadPoolExecutor(2) as executor:
        for options in ({"workers": 2}, {"workers": 3, "executor": executor}):
            calls = []
            progress = {"progress": lambda *both, calls=calls: calls.append(both)}
            result = dl.compare(PROBLEM, FAR, NEAR, **OPTIONS | options | progress)
            assert pickle.loads(pickle.dumps(result)).to_dict() == expected
            assert calls == sorted(calls) and calls[-1] == (798, 798)


def test_a_timeout_keeps_replicates_of_both_groups():
    with pytest.raises(dl.TimeoutError) as caught:
        dl.compare(PROBLEM, FAR, NEAR, **OPTIONS | {"n_resamples": 10**6, "timeout": 1})
    partial = caught.value.partial
    assert abs(partial.first.n_resamples - partial.second.n_resamples) <= 1
    assert partial.first.n_resamples + partial.second.n_resamples == caught.value.completed
    assert partial.value_interval.low < 0.15 < partial.value_interval.high < 0.3


def test_a_sample_in_both_groups_warns():
    source = dl.Counts([500, 500])
    with pytest.warns(dl.AssumptionWarning, match="same sample"):
        dl.compare(PROBLEM, [source, FAR[1]], [source, NEAR[1]], **OPTIONS)


def test_entries_that_are_not_identified_do_not_count_as_differing():
    with pytest.warns(dl.AssumptionWarning, match="not unique"):
        result = dl.compare(dl.Transport(np.ones((2, 2))), FAR, NEAR, **OPTIONS)
    assert not result.differs.any() and not result.to_frame()["identified"].any()


def test_errors_name_the_group():
    with pytest.raises(dl.InputError, match=r"^other has parts"):
        dl.compare(PROBLEM, FAR, [SOURCE, dl.Counts([1, 2, 3])])
    with pytest.raises(dl.InputError, match=r"^Second group: .*mass"):
        dl.compare(PROBLEM, FAR, [dl.Fixed([1, 1]), NEAR[1]])
    with pytest.raises(dl.InputError, match=r"^confidence_level"):
        dl.compare(PROBLEM, FAR, NEAR, confidence_level=2)


def test_groups_that_order_their_labels_differently_are_never_subtracted_by_position():
    target = pd.Series([400, 1600], ["a", "b"])
    groups = [SOURCE, dl.Counts(target)], [SOURCE, dl.Counts(target[::-1])]
    with pytest.raises(dl.InputError, match="order"):
        dl.compare(PROBLEM, *groups)
    labelled = dl.Transport(pd.DataFrame([[0, 1], [2, 0]], ["a", "b"], ["a", "b"]))
    assert dl.compare(labelled, *groups, **OPTIONS).plug_in.value == 0
