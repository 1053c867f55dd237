"""However the same numbers are held, they give the same answer, and are left untouched."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from core_checks import numbers_of, quiet_infer

import debiaslp as dl


def read_only(array):
    array.flags.writeable = False
    return array


def mixed(array):
    kinds = [int, float, np.float32, np.int8]
    items = [kinds[i % 4](item) for i, item in enumerate(array.flat)]
    return np.array(items, dtype=object).reshape(array.shape).tolist()


def in_pandas(array):
    return pd.Series(array) if array.ndim == 1 else pd.DataFrame(array)


FORMS = {
    "list": np.ndarray.tolist,
    "int64": lambda array: array.astype(np.int64),
    "int8": lambda array: array.astype(np.int8),
    "float32": lambda array: array.astype(np.float32),
    "big_endian": lambda array: array.astype(">f8"),
    "mixed": mixed,
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "read_only": read_only,
    "pandas": in_pandas,
    "nullable_pandas": lambda array: in_pandas(array).astype("Int64"),
}
COST = [[0, 3, 7], [2, 1, 4], [9, 6, 1]]
DAYS = [[3, -1, -2], [1, 1, -2], [4, -3, -1], [2, 0, -2], [0, 2, -2]]
MATRIX = [[1, 2, 0, 1], [0, 1, 3, 1]]


# Each analysis passes every one of its arrays through `given`.
def transport(given):
    data = [dl.Counts(given([30, 50, 20])), dl.Counts(given([10, 15, 35]))]
    weights = given(np.arange(18).reshape(2, 9))
    return numbers_of(quiet_infer(dl.Transport(given(COST)), data, functionals=weights))


def flow(given):
    curve = dl.MassWithin(given(COST), given([2, 5]))
    return numbers_of(quiet_infer(dl.Flow(given(COST)), dl.Samples(given(DAYS)), functionals=curve))


def network(given):
    columns = [0, 1, 0, 2, 1], [1, 2, 2, 0, 0], [1, 1, 3, 1, 2], [9, 1, 9, 9, 9]
    return numbers_of(quiet_infer(dl.Flow.from_arcs(*map(given, columns)), dl.Samples(given(DAYS))))


def general(given):
    problem = dl.LinearProgram(given([1, 3, 2, 2]), given(MATRIX))
    return numbers_of(quiet_infer(problem, dl.Gaussian(given([40, 60]), given([[2, 1], [1, 3]]))))


def linprog(given):
    bounds = given([[0, 90], [1, 9], [0, 90], [-2, 90]])
    problem = dl.LinearProgram.from_linprog(
        given([1, 3, 2, 2]), given(MATRIX[:1]), given(MATRIX[1:]), bounds
    )
    data = [dl.Fixed(given([40])), dl.Gaussian(given([60]), given([4]))]
    return numbers_of(quiet_infer(problem, data))


def known_marginals(given):
    problem, b = dl.Transport(given(COST)), (given([3, 5, 2]), given([1, 3, 6]))
    return [dl.debias(problem, b, 0.1).x, dl.solve(problem, given([3, 5, 2, 1, 3, 6])).x]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("analysis", [transport, flow, network, general, linprog, known_marginals])
def test_every_form_gives_the_same_bits_and_is_not_modified(analysis, form):
    passed = []

    def given(values):
        converted = FORMS[form](np.array(values, dtype=float))
        passed.append((converted, copy.deepcopy(converted)))
        return converted

    expected = analysis(lambda values: np.array(values, dtype=float))
    np.testing.assert_array_equal(analysis(given), expected)
    for used, original in passed:
        np.testing.assert_array_equal(used, original)


@pytest.mark.parametrize("r", [0, 1e-4])
def test_float32_marginals_whose_sums_differ_by_rounding(r):
    rng = np.random.default_rng(0)
    problem = dl.Transport(rng.random((40, 60)))
    exact = [rng.dirichlet(np.ones(side)) for side in problem.shape]
    rounded = [marginal.astype(np.float32) for marginal in exact]
    assert rounded[0].sum(dtype=float) != rounded[1].sum(dtype=float)
    np.testing.assert_allclose(
        dl.solve(problem, rounded, r).x, dl.solve(problem, exact, r).x, atol=1e-6
    )


def test_a_problem_keeps_its_own_copy_and_cannot_be_changed():
    cost = np.array(COST, dtype=float)
    problem = dl.Transport(cost)
    cost[:] = 0
    assert dl.solve(problem, np.ones(6)).value == pytest.approx(2)
    with pytest.raises(AttributeError):
        problem.cost = cost
    with pytest.raises(ValueError, match="read-only"):
        problem.cost[0, 0] = 1


def test_problems_and_data_survive_pickling():
    arguments = dl.Flow(COST), dl.Samples(DAYS, block_length=2), dl.Inverse(2)
    fits = [
        quiet_infer(problem, data, penalty=penalty)
        for problem, data, penalty in (arguments, pickle.loads(pickle.dumps(arguments)))
    ]
    np.testing.assert_array_equal(*map(numbers_of, fits))
