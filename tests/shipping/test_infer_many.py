import warnings

import numpy as np
import pytest
from shipping_support import assert_same, counts, ignore_findings, transport

import debiaslp as dl


@ignore_findings
@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
@pytest.mark.parametrize("workers", [1, None])
def test_each_fit_equals_infer_with_its_own_seed(method, workers):
    problem, _ = transport(5)
    options = {"method": method, "n_resamples": 40}
    datasets = (counts(5, seed) for seed in range(9))
    fits = dl.infer_many(problem, datasets, rng=100, workers=workers, **options)
    assert_same(fits, [dl.infer(problem, counts(5, i), rng=100 + i, **options) for i in range(9)])


@ignore_findings
def test_a_bad_data_set_yields_its_error_and_loses_no_other():
    problem = dl.Transport([[0, np.inf], [1, 0]])
    good = [dl.Counts([200, 800]), dl.Counts([700, 300])]
    unequal_mass = [dl.Fixed([1, 1]), dl.Fixed([1, 5])]
    results = dl.infer_many(problem, [good, good[::-1], counts(3), "?", unequal_mass, good], rng=0)
    assert isinstance(results[1], dl.InfeasibleError)
    for error, cause in zip(results[2:5], ["sizes", "holds a str", "mass"], strict=True):
        assert isinstance(error, dl.Error)
        assert cause in str(error)
    assert_same(results[::5], [dl.infer(problem, good, rng=seed) for seed in (0, 5)])


@ignore_findings
def test_a_timeout_keeps_the_finished_data_sets():
    problem, data = transport(10)
    results = dl.infer_many(problem, [data] * 3000, n_resamples=40, rng=0, timeout=1)
    assert_same(results[0], dl.infer(problem, data, n_resamples=40, rng=0))
    assert {type(result) for result in results} == {dl.Fit, dl.TimeoutError}


def test_no_data_sets_give_no_fits():
    assert dl.infer_many(transport(2)[0], []) == []


def test_a_finding_is_warned_about_once():
    problem, data = transport(3)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        dl.infer_many(problem, [data] * 6, n_resamples=5, rng=0)
    messages = [str(warning.message) for warning in caught if "n_resamples" in str(warning.message)]
    assert len(messages) == 1
    assert "and 5 more" in messages[0]
