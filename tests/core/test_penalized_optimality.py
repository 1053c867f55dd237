"""Penalized solutions meet the optimality conditions, and agree with CVXPY."""

import cvxpy as cp
import numpy as np
import pytest
from core_checks import PENALTIES, exponent, optimality_errors, primal_error, slope
from core_programs import KINDS, random_program

import debiaslp as dl


@pytest.mark.parametrize("penalty", PENALTIES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_optimality_conditions_hold_for_r_over_six_decades(kind, penalty):
    for seed, size in enumerate([3, 5, 8, 14]):
        program = random_program(kind, seed, size)
        for r in np.logspace(-6, 0, 7):
            solution = dl.solve(program.problem, program.b, r, penalty)
            assert max(optimality_errors(program, solution.x, r, penalty)) <= 1e-6, (seed, r)
            assert solution.value == pytest.approx(program.c @ program.standard(solution.x))


@pytest.mark.parametrize("penalty", PENALTIES, ids=str)
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "capacities"])
def test_the_dual_gives_the_penalty_s_slope(kind, penalty):
    program = random_program(kind, 10)
    solution = dl.solve(program.problem, program.b, 0.003, penalty, cost_scale=7.0)
    expected = 7.0 * slope(penalty, -program.standard(solution.x) / 0.003)
    size = max(np.abs(program.c).max(), expected.max())
    np.testing.assert_allclose(program.c - program.a.T @ solution.dual, expected, atol=1e-6 * size)


def conic_penalty(penalty, u):
    if penalty == "exp":
        return cp.exp(u)
    if penalty == "smooth_quadratic":
        return cp.square(cp.logistic(u))
    return -cp.log(-u) if penalty == "log" else cp.power(-u, -exponent(penalty))


@pytest.mark.parametrize("penalty", PENALTIES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_small_cases_agree_with_cvxpy(kind, penalty):
    program, r = random_program(kind, 20, size=3), 0.05
    z = cp.Variable(len(program.c))
    objective = program.c @ z + r * cp.sum(conic_penalty(penalty, -z / r))
    best = cp.Problem(cp.Minimize(objective), [program.a @ z == program.rhs]).solve(cp.CLARABEL)
    theirs = z.value
    z.value = program.standard(dl.solve(program.problem, program.b, r, penalty).x)
    assert objective.value == pytest.approx(best, rel=1e-6, abs=1e-6)
    # A conic solver's x has only half the digits of its objective.
    np.testing.assert_allclose(z.value, theirs, atol=1e-3)


@pytest.mark.parametrize("penalty", PENALTIES, ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_debias_extrapolates_from_two_solves(kind, penalty):
    program, r = random_program(kind, 30), 0.004
    at_r, at_half = (dl.solve(program.problem, program.b, own, penalty).x for own in (r, r / 2))
    debiased = dl.debias(program.problem, program.b, r, penalty)
    np.testing.assert_allclose(debiased.x, 2 * at_half - at_r, atol=1e-6 * r)
    np.testing.assert_allclose(debiased.bias_direction, 2 / r * (at_r - at_half), atol=1e-6)
    z = program.standard(debiased.x)
    assert primal_error(program.a, z, program.rhs) <= 1e-6
    assert debiased.value == pytest.approx(program.c @ z)


@pytest.mark.parametrize("penalty", PENALTIES, ids=str)
def test_a_degenerate_program_converges_for_a_tiny_r(penalty):
    for seed in range(6):
        program = random_program("degenerate_transport", seed, 8 + seed)
        x = dl.solve(program.problem, program.b, 1e-8, penalty).x
        assert max(optimality_errors(program, x, 1e-8, penalty)) <= 1e-6
