"""The delta method against finite differences of the estimator."""

import numpy as np
import pytest
from core_checks import NAMED_PENALTIES, quiet_infer
from core_programs import COST_3X3, KINDS, random_program
from scipy import linalg, optimize, stats

import debiaslp as dl


@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
@pytest.mark.parametrize("kind", KINDS)
def test_standard_errors_come_from_the_estimator_s_derivative(kind, penalty):
    program, r = random_program(kind, 0), 0.02
    # Three directions in which b may move.
    root = linalg.orth(program.a[: len(program.b)])[:, :3] * [1e-4, 2e-4, 3e-4]
    data = dl.Gaussian(program.b, root @ root.T)
    fit = quiet_infer(
        program.problem, data, penalty=penalty, r=r, method="normal", confidence_level=0.9
    )
    up, down = (
        [dl.debias(program.problem, program.b + db, r, penalty) for db in sign * root.T]
        for sign in (0.1, -0.1)
    )
    pairs = list(zip(up, down, strict=True))
    expected = np.linalg.norm([(high.x - low.x) / 0.2 for high, low in pairs], axis=0)
    np.testing.assert_allclose(fit.standard_error, expected, atol=1e-3 * expected.max())
    value_error = np.linalg.norm([(high.value - low.value) / 0.2 for high, low in pairs])
    assert fit.value_standard_error == pytest.approx(value_error, rel=1e-3)
    reach = stats.norm.ppf(0.95) * fit.standard_error
    np.testing.assert_allclose(fit.confidence_interval, [fit.x - reach, fit.x + reach], atol=1e-12)
    assert fit.n_resamples == 0


def test_far_into_the_limit_it_matches_the_limit_law_and_the_bootstrap():
    marginals = np.array([[0.25, 0.25, 0.5], [0.5, 0.25, 0.25]])
    problem, data = dl.Transport(COST_3X3), [dl.Counts(10**12 * row) for row in marginals]
    cov = linalg.block_diag(*(np.diag(row) - np.outer(row, row) for row in marginals)) / 10**12
    expected = np.sqrt(dl.limit_law(problem, marginals).variance(cov))
    normal = quiet_infer(problem, data, r=1e-3, method="normal")
    np.testing.assert_allclose(normal.standard_error, expected, rtol=1e-4)
    basic = quiet_infer(problem, data, r=1e-3, method="basic", n_resamples=999)
    np.testing.assert_allclose(basic.standard_error, expected, rtol=0.1)


def test_the_band_of_independent_functionals_has_its_closed_form():
    deviations = np.array([1, 1, 1, 0.8, 0.5])
    problem, data = dl.LinearProgram(np.ones(5), np.eye(5)), dl.Gaussian([50] * 5, deviations**2)
    curve = quiet_infer(problem, data, method="normal", functionals=np.eye(5)).functionals
    reach = optimize.brentq(lambda h: np.prod(2 * stats.norm.cdf(h / deviations) - 1) - 0.95, 1, 9)
    np.testing.assert_allclose(curve.band.high - curve.estimate, reach, rtol=0.03)
