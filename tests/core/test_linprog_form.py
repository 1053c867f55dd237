"""from_linprog answers in the caller's own variables, as scipy.optimize.linprog does."""

import numpy as np
import pytest
from core_checks import NAMED_PENALTIES, noisy, quiet_infer
from core_programs import random_program
from scipy import optimize, sparse

import debiaslp as dl

BOUNDS = [(0, None), (None, None), (0, 5), (-2, 3), (None, 4), (1, 1), (-3, None)]
OUTCOMES = {2: dl.InfeasibleError, 3: dl.UnboundedError}


def small_integer_model(seed, choices):
    """Often degenerate, with dependent or empty rows; sometimes infeasible or unbounded."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 8), rng.integers(1, 10)
    a = rng.integers(-3, 4, (rows, columns)) * (rng.random((rows, columns)) < 0.6)
    bounds = [choices[i] for i in rng.integers(len(choices), size=columns)]
    b = a @ [1 if pair == (1, 1) else rng.integers(0, 3) for pair in bounds]
    split = rng.integers(rows + 1)
    b[:split] += rng.integers(-1, 3, split)
    c = rng.integers(-3, 10, columns) / 10
    return c, a[:split], b[:split], a[split:], b[split:], bounds


def check_against_scipy(model, r=0.0, penalty="exp", tolerance=1e-7):
    c, a_ub, b_ub, a_eq, b_eq, bounds = model
    reference = optimize.linprog(*model, options={"presolve": False})
    if reference.status == 4:  # SciPy 1.13 gives up on an empty, infeasible row.
        reference = optimize.linprog(*model)
    problem = dl.LinearProgram.from_linprog(c, a_ub, a_eq, bounds)
    b = np.concatenate([b_ub, b_eq])
    if reference.status:
        with pytest.raises(OUTCOMES[reference.status]):
            dl.solve(problem, b, r, penalty)
        return reference.status
    solution = dl.solve(problem, b, r, penalty)
    low, high = np.array(bounds, dtype=float).T
    slack = tolerance * max(1, np.abs(reference.x).max())
    assert solution.value == pytest.approx(reference.fun, rel=tolerance, abs=tolerance)
    assert np.all(np.abs(a_eq @ solution.x - b_eq) <= slack + 1e-12 * np.abs(solution.x).max())
    assert np.all(a_ub @ solution.x <= np.add(b_ub, slack + 1e-12 * np.abs(solution.x).max()))
    assert not np.any((solution.x < low - slack) | (solution.x > high + slack))
    return 0


@pytest.mark.parametrize(("r", "penalty", "tolerance"), [(0, "exp", 1e-7), (1e-5, "log", 1e-3)])
def test_random_models_have_scipy_s_outcome(r, penalty, tolerance):
    models = (small_integer_model(seed, BOUNDS) for seed in range(300))
    assert {check_against_scipy(model, r, penalty, tolerance) for model in models} == {0, 2, 3}


def test_a_huge_bound_on_both_sides_costs_no_accuracy():
    model = ([0.08, 0.012], np.array([[3, -2]]), [2], np.array([[3, 2]]), [12])
    assert check_against_scipy((*model, [(-1e9, 1e9), (None, 4)])) == 0


def test_a_huge_bound_does_not_hide_a_contradiction():
    a_eq = np.array([[3, 1], [2, -2], [0, -1]])
    model = ([0.9, 0.8], np.zeros((0, 2)), [], a_eq, [2, -1, -2], [(-2, 3), (-1e9, 1e9)])
    assert check_against_scipy(model) == 2


@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
def test_a_free_variable_carries_no_penalty(penalty):
    program = random_program("general", 0)
    weights = np.linspace(-1, 1, len(program.c))
    # The new row only defines the free variable, whose cost takes over part of c.
    a = np.block([[program.a, np.zeros((len(program.b), 1))], [weights, -1]])
    bounds = [(0, None)] * len(program.c) + [(None, None)]
    problem = dl.LinearProgram.from_linprog([*(program.c - 2 * weights), 2], A_eq=a, bounds=bounds)
    expected = dl.solve(program.problem, program.b, 0.01, penalty).x
    x = dl.solve(problem, [*program.b, 0], 0.01, penalty).x
    np.testing.assert_allclose(x, [*expected, weights @ expected], atol=1e-7)


@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
def test_a_shifted_or_mirrored_bound_moves_the_answer_with_it(penalty):
    program = random_program("general", 1)
    size = len(program.c)
    sign, shift = np.resize([1.0, -1.0], size), np.linspace(-2, 3, size)
    bounds = [(at, None) if up > 0 else (None, at) for up, at in zip(sign, shift, strict=True)]
    problem = dl.LinearProgram.from_linprog(program.c * sign, A_eq=program.a * sign, bounds=bounds)
    x = dl.solve(problem, program.b + program.a @ (sign * shift), 0.01, penalty).x
    expected = dl.solve(program.problem, program.b, 0.01, penalty).x
    np.testing.assert_allclose(x, shift + sign * expected, atol=1e-7)


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array])
def test_a_sparse_matrix_gives_the_dense_answer(form):
    program = random_program("dependent_rows", 2)
    fit = quiet_infer(dl.LinearProgram(program.c, form(program.a)), noisy(program.b))
    expected = quiet_infer(program.problem, noisy(program.b))
    np.testing.assert_allclose(fit.confidence_interval, expected.confidence_interval, atol=1e-9)


def test_repeated_triplets_add_up():
    a = sparse.coo_array(([1.0, 1.0, 1.0], ([0, 0, 0], [0, 0, 1])), shape=(1, 2))
    np.testing.assert_allclose(dl.solve(dl.LinearProgram([1, 1], a), [4]).x, [2, 0], atol=1e-8)


def test_scipy_s_bounds_object_is_accepted():
    problem = dl.LinearProgram.from_linprog([-2, -1], [[1, 1]], bounds=optimize.Bounds(0, [1, 9]))
    np.testing.assert_allclose(dl.solve(problem, [3]).x, [1, 2], atol=1e-8)
