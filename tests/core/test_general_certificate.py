"""General programs get the right answer or an error, however their numbers are sized."""

import constructed
import numpy as np
import pytest
from core_checks import quiet_infer
from scipy import optimize, sparse

import debiaslp as dl

from_linprog = dl.LinearProgram.from_linprog


def test_constructed_programs_are_solved():
    failed = constructed.failures("general", range(600))
    assert "wrong" not in failed.values(), failed
    assert len(failed) < 6


def test_standard_errors_in_mixed_units():
    data = dl.Gaussian([1e11, 1e-2], [1e18, 1e-8])
    fit = quiet_infer(dl.LinearProgram([1, 1], np.eye(2)), data, r=0, n_resamples=999)
    np.testing.assert_allclose(fit.standard_error, [1e9, 1e-4], rtol=0.1)


def test_nearly_parallel_rows():
    problem = dl.LinearProgram([1, 1], [[1, 1], [1, 1 + 1e-8]])
    data = dl.Gaussian([2, 2 + 1e-8], [1e-20, 1e-20])
    fit = quiet_infer(problem, data, n_resamples=999)
    np.testing.assert_allclose(fit.standard_error, np.sqrt(2) / 100, rtol=0.1)


def test_a_small_row_is_met_beside_a_huge_one():
    problem = from_linprog([1, 2, 3], [[0, -1, -1], [0, 1, -1]], [[1, 1, 0]])
    np.testing.assert_array_equal(dl.solve(problem, [-4, 0, 2.0**50]).x, [2.0**50 - 2, 2, 2])


def test_a_small_conflict_is_found_beside_a_huge_row():
    problem = from_linprog([1, 1], [[0, 1], [0, -1]], [[1, 1]])
    with pytest.raises(dl.InfeasibleError) as caught:
        dl.solve(problem, [1, -1.001, 1e15])
    assert set(caught.value.rows) == {0, 1}


def test_dependent_rows_may_disagree_by_single_precision_but_no_more():
    problem = dl.LinearProgram([1, 2], [[1, 1], [3, 3]])
    assert dl.solve(problem, [1, 3 + 3e-7]).value == pytest.approx(1, rel=1e-6)
    assert dl.solve(problem, [1, 3 + 3e-7], 1e-3).value == pytest.approx(1, rel=1e-2)
    with pytest.raises(dl.InfeasibleError, match="dependence"):
        dl.solve(problem, [1, 3 + 3e-5])


def sparse_program(rows, columns, seed):
    """Feasible and bounded, with boxed variables."""
    rng = np.random.default_rng(seed)
    entries = 3 * columns
    where = rng.integers(rows, size=entries), np.arange(entries) // 3
    a = sparse.csr_array((rng.integers(1, 4, entries) * 1.0, where), shape=(rows, columns))
    b = a @ rng.integers(0, 3, columns)
    split = rows // 2
    return rng.integers(-5, 9, columns), a[:split], b[:split], a[split:], b[split:], (0, 2)


@pytest.mark.parametrize("shape", [(600, 1200), (20, 6000)], ids=str)
def test_a_large_program_crosses_over_from_an_interior_point(shape):
    c, a_ub, b_ub, a_eq, b_eq, bounds = model = sparse_program(*shape, seed=0)
    solution = dl.solve(from_linprog(c, a_ub, a_eq, bounds), np.r_[b_ub, b_eq], workers=1)
    assert solution.value == pytest.approx(optimize.linprog(*model).fun, rel=1e-10)
    assert solution.certificate.fallbacks == 0
    assert np.sum((solution.x > 0) & (solution.x < 2)) <= shape[0]
    if shape[0] > 100:  # A simplex method needs more than a pivot a row.
        assert solution.iterations < shape[0] / 2


def test_a_replicates_second_solve_continues_from_its_first():
    rng = np.random.default_rng(0)
    a = rng.random((10, 30))
    problem = dl.LinearProgram(rng.random(30), a)
    b = a @ rng.random(30)
    fit = quiet_infer(problem, dl.Gaussian(b, (0.01 * b) ** 2), method="basic")
    # From the estimate's point, the two solves take 13 steps.
    assert fit.diagnostics.iterations < 12 * fit.n_resamples


@pytest.mark.parametrize("penalty", ["exp", "log"])
def test_constructed_programs_are_fitted(penalty):
    for seed in (42, 207, 277, *range(20)):
        program = constructed.general(seed)
        b = program.row_unit * program.b
        first = dl.Gaussian(b[:1], (0.01 * b[:1]) ** 2) if b[0] < np.inf else dl.Fixed(b[:1])
        data = [first, dl.Fixed(b[1:])] if len(b) > 1 else first
        fit = quiet_infer(program.problem(), data, penalty=penalty, n_resamples=5, method="basic")
        assert fit.plug_in.value == pytest.approx(program.c @ program.x, rel=1e-12, abs=1e-6)
        assert np.isfinite(fit.x).all()
