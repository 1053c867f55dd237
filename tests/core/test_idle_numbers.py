"""No answer depends on the size of an idle limit, an idle bound or a prohibitive cost."""

import numpy as np
import pytest
from core_checks import NAMED_PENALTIES, numbers_of, quiet_infer
from scipy import optimize, stats

import debiaslp as dl

INF = np.inf
from_linprog = dl.LinearProgram.from_linprog
C, A, B = [-3, -5], [[1, 2], [3, 2]], [14, 18]
ERRORS = dl.Gaussian(B, [0.3**2, 0.4**2])
SWITCHED = from_linprog(C, [*A, [1, 1]])


def assert_same_fit(fit, expected, columns=slice(None)):
    np.testing.assert_allclose(
        np.array([fit.x, fit.plug_in.x, *fit.confidence_interval])[:, columns],
        [expected.x, expected.plug_in.x, *expected.confidence_interval],
        atol=1e-6,
    )
    np.testing.assert_allclose(
        [fit.r, fit.value, *fit.value_interval],
        [expected.r, expected.value, *expected.value_interval],
        rtol=1e-6,
    )


@pytest.mark.parametrize("limit", [1e9, 1e15, 1e20, 1e25, 1e100, INF])
def test_a_row_switched_off(limit):
    solution = dl.solve(SWITCHED, [*B, limit])
    assert solution.value == pytest.approx(-36, rel=1e-14)
    np.testing.assert_allclose(solution.dual, [-2.25, -0.25, 0], rtol=1e-14)


@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
@pytest.mark.parametrize("limit", [1e9, 1e25, INF])
def test_a_penalized_solve_ignores_an_idle_row(limit, penalty):
    expected = dl.debias(from_linprog(C, A), B, 0.1, penalty)
    np.testing.assert_allclose(dl.debias(SWITCHED, [*B, limit], 0.1, penalty).x, expected.x)


@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
@pytest.mark.parametrize("limit", [1e6, 1e25, INF])
def test_a_fit_ignores_an_idle_row(limit, method):
    fit = quiet_infer(SWITCHED, [ERRORS, dl.Fixed([limit])], method=method)
    assert_same_fit(fit, quiet_infer(from_linprog(C, A), ERRORS, method=method))
    assert np.isfinite(numbers_of(fit)).all()


@pytest.mark.parametrize("limit", [1e9, 1e15, 1e25, INF])
def test_the_projection_of_infeasible_replicates_ignores_an_idle_row(limit):
    problem = from_linprog([1, 2], [[1, 0], [0, 1], [1, 1]], [[1, 1]])
    fit, expected = (
        quiet_infer(problem, [dl.Fixed([5, 5, third]), dl.Gaussian([9.8], [0.25])])
        for third in (limit, 1e4)
    )
    assert_same_fit(fit, expected)
    assert fit.value_interval.high == pytest.approx(15)


def test_the_error_of_an_idle_limit_sets_no_scale():
    small, huge = (
        quiet_infer(SWITCHED, [ERRORS, dl.Gaussian([limit], [(limit / 100) ** 2])])
        for limit in (1e6, 1e20)
    )
    assert_same_fit(huge, small)
    assert huge.r == pytest.approx(quiet_infer(from_linprog(C, A), ERRORS).r)


@pytest.mark.parametrize("bounds", [(0, 1e6), (0, 1e15), (-1e6, 1e9), (-1e15, 1e15)], ids=str)
def test_a_fit_ignores_idle_bounds(bounds):
    opened = (None if bounds[0] else 0, None)
    fit, expected = (quiet_infer(from_linprog(C, A, bounds=b), ERRORS) for b in (bounds, opened))
    assert_same_fit(fit, expected)


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize("cost", [1e7, 1e13, 1e30])
def test_a_fit_ignores_a_prohibitive_cost(cost, penalty):
    fit = quiet_infer(from_linprog([*C, cost], np.c_[A, [-1, -2]]), ERRORS, penalty=penalty)
    assert_same_fit(fit, quiet_infer(from_linprog(C, A), ERRORS, penalty=penalty), slice(2))
    assert fit.x[2] == 0


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize("cost", [1e7, 1e13])
def test_a_prohibitive_cost_is_paid_in_the_replicates_that_need_it(cost, penalty):
    # Two plants of capacity 5 meet a demand of 9.5 ± 0.5. The third variable is the shortfall.
    problem = from_linprog([1, 2, cost], A_eq=[[1, 1, 1]], bounds=[(0, 5), (0, 5), (0, None)])
    fit = quiet_infer(problem, dl.Gaussian([9.5], [0.25]), penalty=penalty, n_resamples=199)
    assert fit.plug_in.value == 14
    assert fit.diagnostics.infeasible_replicates == 0
    assert 0.2 < fit.confidence_interval.high[2] < 1


def test_a_degenerate_prohibitive_cost_hides_no_saving():
    # The equation holds the first variable at 0, at a price of 1e13 that the others share.
    a_eq = [[1, 1, 1], [0, 1, 1]]
    for cheap in (1, 2):
        cost = np.array([1e13, 1.0001, 1.0001])
        cost[cheap] = 1
        x = dl.solve(from_linprog(cost, A_eq=a_eq), [1, 1]).x
        np.testing.assert_array_equal(x, np.eye(3)[cheap])


def test_a_bound_that_is_idle_at_b_binds_in_replicates():
    # The second variable is 1e4 times the difference of the rows.
    problem = from_linprog([0, 1], A_eq=[[1, 1], [1, 1.0001]], bounds=(-2e3, 2e3))
    fit = quiet_infer(problem, dl.Gaussian([1, 1], [0.01, 0.01]), n_resamples=999)
    expected = 999 * 2 * stats.norm.sf(0.2 / np.sqrt(0.02))
    assert fit.diagnostics.infeasible_replicates == pytest.approx(expected, abs=35)


def test_a_distant_limit_comes_back_when_its_penalty_matters():
    # Under log, a variable of no cost goes to the middle of its range, however wide.
    problem = from_linprog([1, 0], A_eq=[[1, 0]], bounds=[(0, None), (0, 1e3)])
    np.testing.assert_allclose(dl.solve(problem, [1], 0.5, "log").x, [1, 500], rtol=1e-6)
    joined = from_linprog([1, 1], [[1, -1], [0, 1]], [[1, 0]])
    x = dl.solve(joined, [1, 200, 0.5], 5, "log").x
    root = optimize.brentq(lambda t: 1 - 5 * (1 / t + 1 / (t + 0.5) - 1 / (200 - t)), 1, 100)
    np.testing.assert_allclose(x, [0.5, root], rtol=1e-7)


def test_a_huge_limit_that_binds_is_no_infinity():
    problem = from_linprog([-1, 1], [[1, -1], [0, -1]])
    np.testing.assert_allclose(dl.solve(problem, [1e25, -2]).x[0], 1e25)
    for call in (dl.solve, lambda problem, b: quiet_infer(problem, dl.Fixed(b))):
        with pytest.raises(dl.UnboundedError):
            call(problem, [INF, -2])


@pytest.mark.parametrize(
    ("problem", "b"),
    [(from_linprog(C, A, [[1, 1]]), [*B, INF]), (dl.Transport([[1]]), [INF, INF])],
    ids=["equation", "transport"],
)
def test_only_a_limit_can_be_switched_off(problem, b):
    with pytest.raises(dl.InputError, match="only a row of A_ub"):
        dl.solve(problem, b)
    with pytest.raises(dl.InputError, match="only a row of A_ub"):
        dl.infer(problem, dl.Fixed(b))


def test_fixed_data_keeps_infinity_and_refuses_its_negative():
    np.testing.assert_array_equal(dl.Fixed([1, INF]).estimate, [1, INF])
    with pytest.raises(dl.InputError, match="infinite"):
        dl.Fixed([-INF])
    with pytest.raises(dl.InputError, match="infinite"):
        dl.solve(SWITCHED, [*B, -INF])
