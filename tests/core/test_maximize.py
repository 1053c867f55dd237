"""A maximum reads as a profit everywhere, and shadow prices are in the user's sense."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from core_checks import quiet_infer
from scipy import optimize

import debiaslp as dl

PROFIT, MACHINES, HOURS = np.array([3.0, 5.0]), [[1, 0], [0, 2], [3, 2]], [4, 12, 18]
DATA = dl.Gaussian(HOURS, [0, 0.09, 0.25])
MAXIMUM = dl.LinearProgram.from_linprog(PROFIT, MACHINES, maximize=True)
MINIMUM = dl.LinearProgram.from_linprog(-PROFIT, MACHINES)


def test_the_plain_maximum_and_its_dual():
    for problem in (MAXIMUM, pickle.loads(pickle.dumps(MAXIMUM))):
        solution = dl.solve(problem, HOURS)
        assert solution.value == pytest.approx(36)
        np.testing.assert_allclose(solution.dual, [0, 1.5, 1], atol=1e-8)
        np.testing.assert_array_equal(problem.cost, PROFIT)
    assert dl.debias(MAXIMUM, HOURS, 0.01).value == pytest.approx(36, abs=1e-3)
    assert dl.solve(MAXIMUM, HOURS, 0.01, "log").value < 36
    np.testing.assert_allclose(dl.limit_law(MAXIMUM, HOURS).x_star, [2, 6])


@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
def test_a_fit_mirrors_that_of_the_negated_minimum(method):
    high, low = (
        quiet_infer(p, DATA, method=method, functionals=[1, 1]) for p in (MAXIMUM, MINIMUM)
    )
    assert (high.value, high.plug_in.value) == (-low.value, -low.plug_in.value)
    assert high.value_interval == (-low.value_interval.high, -low.value_interval.low)
    assert high.value_interval.low < 36 < high.value_interval.high
    assert high.value_standard_error == low.value_standard_error
    np.testing.assert_array_equal(high.confidence_interval, low.confidence_interval)
    np.testing.assert_array_equal(high.functionals.band, low.functionals.band)
    np.testing.assert_allclose(high.shadow_prices, [0, 1.5, 1], atol=1e-8)
    marginals = optimize.linprog(-PROFIT, MACHINES, HOURS).ineqlin.marginals
    np.testing.assert_allclose(low.shadow_prices, marginals, atol=1e-8)


def test_infer_many_mirrors_too():
    (fit,) = dl.infer_many(MAXIMUM, [DATA], n_resamples=39)
    assert fit.plug_in.value == pytest.approx(36)


def test_summaries_messages_and_plots_speak_of_a_profit():
    tied = quiet_infer(dl.LinearProgram.from_linprog([3, 2], MACHINES, maximize=True), DATA)
    assert tied.diagnostics.non_unique
    with pytest.raises(dl.UnboundedError) as raised:
        dl.solve(dl.LinearProgram.from_linprog([1, 1], [[1, 0]], maximize=True), [1])
    axes = dl.plot.estimate_against_r(MAXIMUM, HOURS, [0.1])
    for text in (
        tied.summary(),
        repr(tied),
        tied._repr_html_(),
        str(raised.value),
        axes.get_ylabel(),
    ):
        assert "profit" in text.lower()
        assert "cost" not in text.lower()


def test_networks_can_be_maximized_and_keep_their_missing_arcs():
    plan = dl.Transport([[1, np.inf, 2], [5, 1, 3]])._with_sense(True)
    assert dl.solve(plan, ([1, 2], [1, 1, 1])).value == pytest.approx(8)
    network = dl.Flow.from_arcs([0, 1, 0], [1, 2, 2], [1, 1, 5], [9, 9, 1])._with_sense(True)
    assert dl.solve(network, [3, 0, -3]).value == pytest.approx(9)
    with pytest.raises(dl.UnboundedError, match="no maximum"):
        dl.solve(dl.Flow([[0, 1], [1, 0]])._with_sense(True), [1, -1])


def test_shadow_prices_of_a_transport_predict_a_shift_of_mass():
    problem, b = dl.Transport([[1, 4, 6], [5, 2, 3]]), np.array([0.3, 0.7, 0.2, 0.45, 0.35])
    fit = quiet_infer(problem, [dl.Counts([300, 700]), dl.Counts([200, 450, 350])])
    shift = np.array([0.01, -0.01, 0.02, 0, -0.02])
    change = dl.solve(problem, b + shift).value - fit.plug_in.value
    assert fit.shadow_prices @ shift == pytest.approx(change)


def test_to_dict_is_strict_json_with_every_field():
    names = pd.Index(["<b>&", pd.Timestamp("2024-01-01")])
    problem = dl.LinearProgram(pd.Series([1, 1], names), np.eye(2))
    options = {"method": "basic", "functionals": [1, 1]}
    fit = quiet_infer(problem, dl.Gaussian([0.1, 9], [1, 1]), **options)
    saved = json.loads(json.dumps(fit.to_dict(), allow_nan=False))
    assert saved.keys() == vars(fit).keys()
    assert saved["x"] == fit.x.tolist()
    assert saved["plug_in"]["value"] == fit.plug_in.value
    assert fit.confidence_interval.high[0] == np.inf
    assert saved["confidence_interval"]["high"][0] is None
    assert saved["axes"] == [{"name": "variable", "labels": ["<b>&", "2024-01-01 00:00:00"]}]
    page = fit._repr_html_()
    assert "x[&lt;b&gt;&amp;]" in page
    assert "<b>" not in page
    assert f"<td>{fit.value:.5g}</td>" in page
