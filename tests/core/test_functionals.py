"""Weights and MassWithin, under every method."""

import numpy as np
import pytest
from core_checks import draw_counts, numbers_of, quiet_infer
from scipy import sparse

import debiaslp as dl

pytestmark = pytest.mark.parametrize("method", ["robust", "basic", "normal"])
RNG = np.random.default_rng(0)
COST = RNG.random((4, 5))
PROBLEM = dl.Transport(COST)
DATA = draw_counts(RNG, 2000, np.full(4, 0.25), np.full(5, 0.2))
WEIGHTS = RNG.normal(size=(3, 20)) * (RNG.random((3, 20)) < 0.5)


def fit_with(functionals, method, **options):
    return quiet_infer(PROBLEM, DATA, functionals=functionals, method=method, **options)


def test_dense_and_sparse_weights_act_on_x_in_c_order(method):
    fit = fit_with(WEIGHTS, method)
    np.testing.assert_allclose(fit.functionals.estimate, WEIGHTS @ fit.x.ravel())
    np.testing.assert_allclose(fit.functionals.plug_in, WEIGHTS @ fit.plug_in.x.ravel())
    for form in (sparse.csr_array(WEIGHTS), WEIGHTS.reshape(3, 4, 5)):
        np.testing.assert_array_equal(numbers_of(fit_with(form, method)), numbers_of(fit))


def test_the_cost_as_a_functional_has_the_cost_s_interval_but_for_the_bracket(method):
    fit = fit_with(COST, method)
    same = np.allclose(np.ravel(fit.functionals.confidence_interval), fit.value_interval)
    assert same == (method != "robust")


def test_mass_within_is_its_indicator_weights(method):
    # Unsorted, repeated, on an entry's own distance, and outside the range.
    thresholds = np.array([0.6, COST[1, 2], 0.2, 0.6, -1, np.inf])
    indicators = COST.ravel() <= thresholds[:, None]
    np.testing.assert_allclose(
        numbers_of(fit_with(dl.MassWithin(COST, thresholds), method)),
        numbers_of(fit_with(indicators, method)),
        atol=1e-12,
    )


def test_a_band_surrounds_its_curve(method):
    curve = fit_with(dl.MassWithin(COST, np.quantile(COST, [0.2, 0.3, 0.5])), method).functionals
    assert np.all((curve.band.low < curve.estimate) & (curve.estimate < curve.band.high))
    assert np.all(np.subtract(*curve.band[::-1]) > 3 * curve.standard_error)


def test_skipping_the_entries_changes_nothing_else(method):
    full, lean = (fit_with(WEIGHTS, method, entrywise=flag) for flag in (True, False))
    assert lean.confidence_interval is None
    assert lean.standard_error is None
    assert lean.value_interval == full.value_interval
    np.testing.assert_array_equal(lean.x, full.x)
    np.testing.assert_array_equal(lean.functionals.band, full.functionals.band)
