"""The default's error beside the plug-in's. Each population needs one part of the guard."""

import zlib

import numpy as np
import pytest
from core_checks import quiet_infer
from coverage_study import FAMILIES
from real_data import DATA
from scipy.stats import norm

import debiaslp as dl


def tuning_fits(family, index, seed, count, data_seed=0):
    """An instance that the coverage study draws with one of its tuning seeds, and fits of it."""
    key = [seed, zlib.crc32(family.encode()), index, 0]
    instance = FAMILIES[family].build(np.random.default_rng(key))
    rng = np.random.default_rng(data_seed)
    fits = [quiet_infer(*instance.draw(rng), n_resamples=1, entrywise=False) for _ in range(count)]
    return instance, fits


def plan_error_ratio(family, index, count, seed=24318):
    instance, fits = tuning_fits(family, index, seed, count, data_seed=index)
    errors = np.array([(fit.x.ravel(), fit.plug_in.x.ravel()) for fit in fits]) - instance.x
    debiased, plug_in = np.sqrt((errors[:, :, instance.identified] ** 2).sum(axis=(0, 2)))
    return debiased / plug_in


def test_a_small_entry_far_from_a_kink_is_not_smoothed_away():
    assert plan_error_ratio("random programs", 15, 300) <= 1.2


def test_a_stable_estimate_of_a_moderate_sample_does_not_swallow_a_small_entry():
    assert plan_error_ratio("random programs", 1, 600, seed=37576) <= 1.2


def test_a_small_sample_s_cost_stays_nearer_the_plug_in():
    instance, fits = tuning_fits("ordered scales", 5, 6185, 1000)
    errors = np.array([(fit.value, fit.plug_in.value) for fit in fits]) - instance.value
    debiased, plug_in = np.linalg.norm(errors, axis=0)
    assert debiased <= 1.25 * plug_in


def test_a_regular_estimate_stays_within_a_quarter_of_the_noise():
    instance, fits = tuning_fits("regular transports", 0, 37576, 200)
    moves = np.linalg.norm([fit.x - fit.plug_in.x for fit in fits])
    assert moves <= 0.25 * np.linalg.norm([fit.plug_in.x.ravel() - instance.x for fit in fits])


def test_a_small_sample_s_estimate_stays_near_the_plug_in_even_if_it_is_stable():
    assert plan_error_ratio("generic transports", 5, 400) <= 1.2


@pytest.mark.filterwarnings("ignore:The optimum is not unique")
@pytest.mark.skipif(not DATA.is_dir(), reason="needs the real data")
def test_a_few_noisy_entries_do_not_hide_the_bias_of_the_others():
    assert plan_error_ratio("Netlib", 7, 40) <= 1.2


def test_a_degenerate_2x2_gains_on_the_plug_in():
    assert np.median([plan_error_ratio("2×2, degenerate", i, 400) for i in range(20)]) <= 0.85


def test_a_halving_that_overshoots_is_half_taken_back():
    problem, target = dl.Transport([[0, 1], [1, 0]]), dl.Counts([250, 250])
    fits = [quiet_infer(problem, [dl.Counts([250 + k, 250 - k]), target]) for k in range(0, 60, 3)]
    # The rule's r is nearly the same for all.
    half_steps = np.round([2 * np.log2(fits[0].r / fit.r) for fit in fits])
    assert (half_steps % 2 == 1).any()


@pytest.mark.parametrize(("n", "back"), [(120, 0.6), (200, 1.8), (500, 1.0)])
def test_four_errors_from_a_tie_the_cost_is_nearly_as_accurate_as_the_plug_in(n, back):
    problem, error = dl.Transport([[0, 1], [back, 0]]), np.sqrt(2 * 0.4 * 0.6 / n)
    # A Fibonacci lattice of the two shares' errors, in place of random data sets.
    normal = norm.ppf((np.arange(233) + 0.5) / 233)
    values = []
    for apart, together in zip(normal, normal[np.arange(233) * 89 % 233], strict=True):
        shares = 0.4 + error * np.array([4 + (together + apart) / 2, (together - apart) / 2])
        data = [dl.Counts([count, n - count]) for count in np.round(n * shares)]
        fit = quiet_infer(problem, data, n_resamples=1, entrywise=False)
        values.append([fit.value, fit.plug_in.value])
    debiased, plug_in = np.linalg.norm(np.array(values) - 4 * error, axis=0)
    assert debiased <= 1.1 * plug_in
