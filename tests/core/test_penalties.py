"""Each penalty against its definition in high precision, far into both tails."""

import mpmath as mp
import numpy as np
import pytest

from debiaslp import _core

WHOLE_LINE = [-300, -100, -37, -18, -3, -1e-9, 0, 1e-9, 0.7, 3, 18, 37, 100, 700]
NEGATIVE = [-(10.0**power) for power in (-25, -9, -2, -0.1, 0.1, 2, 9, 25)]


def inverse(alpha):
    return _core.inverse_penalty(alpha), lambda u: (-u) ** -mp.mpf(alpha), NEGATIVE


CASES = {
    "exp": (_core.penalty_by_name("exp"), mp.exp, WHOLE_LINE),
    "log": (_core.penalty_by_name("log"), lambda u: -mp.log(-u), NEGATIVE),
    "smooth_quadratic": (
        _core.penalty_by_name("smooth_quadratic"),
        lambda u: mp.log1p(mp.exp(u)) ** 2,
        [*WHOLE_LINE, 1e4, 1e12],
    ),
    "inverse": (_core.penalty_by_name("inverse"), lambda u: -1 / u, NEGATIVE),
    "inverse(0.1)": inverse(0.1),
    "inverse(8)": inverse(8),
}


def derivative(function, u, order):
    with mp.workdps(80):
        return float(mp.diff(function, mp.mpf(u), order))


@pytest.mark.parametrize("name", CASES)
def test_value_slope_and_curvature(name):
    penalty, definition, points = CASES[name]
    assert penalty.name == name
    for order, method in enumerate([penalty.value, penalty.slope, penalty.curvature]):
        expected = [derivative(definition, u, order) for u in points]
        np.testing.assert_allclose([method(u) for u in points], expected, rtol=1e-13)


@pytest.mark.parametrize("name", CASES)
def test_inverting_the_slope_gives_the_point_and_its_logarithmic_derivative(name):
    penalty, definition, points = CASES[name]
    for u in points:
        slope = derivative(definition, u, 1)
        expected = slope / derivative(definition, u, 2)
        found, change = penalty.invert_slope(slope)
        # Rounding s alone moves u by a share of that derivative.
        assert abs(found - u) <= 1e-12 * (abs(u) + expected)
        assert change == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", CASES)
def test_the_slope_inverts_over_the_range_of_doubles(name):
    penalty = CASES[name][0]
    slopes = np.concatenate([np.logspace(-280, 280, 300), np.linspace(0.01, 20, 300)])
    found = [penalty.slope(penalty.invert_slope(s)[0]) for s in slopes]
    np.testing.assert_allclose(found, slopes, rtol=1e-12)
