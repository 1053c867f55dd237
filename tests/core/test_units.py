"""The default fit, converted back, does not depend on the units of the problem."""

import numpy as np
import pytest
from core_checks import NAMED_PENALTIES, noisy, quiet_infer
from core_programs import random_program

import debiaslp as dl

pytestmark = pytest.mark.parametrize("penalty", NAMED_PENALTIES)


def assert_same(fit, expected, x_unit=1.0, value_unit=1.0):
    np.testing.assert_allclose(
        np.array([fit.x, fit.plug_in.x, *fit.confidence_interval]) * x_unit,
        [expected.x, expected.plug_in.x, *expected.confidence_interval],
        atol=1e-7,
    )
    np.testing.assert_allclose(
        np.array([fit.value, *fit.value_interval]) * value_unit,
        [expected.value, *expected.value_interval],
        rtol=1e-6,
    )


def with_cost_times(program, factor):
    if isinstance(program.problem, dl.LinearProgram):
        return dl.LinearProgram(program.c * factor, program.a)
    return type(program.problem)(program.problem.cost * factor)


@pytest.mark.parametrize("kind", ["transport", "degenerate_transport", "flow", "general"])
def test_the_unit_of_cost(kind, penalty):
    program = random_program(kind, 0)
    data = noisy(program.b, 0.003)
    expected = quiet_infer(program.problem, data, penalty=penalty)
    for factor in (1e-9, 3e-4, 7e3, 1e9):
        fit = quiet_infer(with_cost_times(program, factor), data, penalty=penalty)
        assert_same(fit, expected, value_unit=1 / factor)


@pytest.mark.parametrize("kind", ["transport", "flow", "arcs", "inequalities"])
def test_the_unit_of_mass(kind, penalty):
    program = random_program(kind, 1)
    expected = quiet_infer(program.problem, noisy(program.b, 0.003), penalty=penalty)
    for factor in (1e-9, 1e9):
        data = noisy(factor * program.b, factor * 0.003)
        fit = quiet_infer(program.problem, data, penalty=penalty)
        assert_same(fit, expected, 1 / factor, 1 / factor)


@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
@pytest.mark.parametrize("kind", ["general", "dependent_rows"])
def test_the_units_of_rows_and_columns(kind, method, penalty):
    program = random_program(kind, 2)
    rng = np.random.default_rng(0)
    row, column = (10 ** rng.uniform(-6, 6, size) for size in program.a.shape)
    problem = dl.LinearProgram(program.c * column, row[:, None] * program.a * column)
    data = dl.Gaussian(row * program.b, (0.01 * row) ** 2)
    fit = quiet_infer(problem, data, penalty=penalty, method=method)
    expected = quiet_infer(program.problem, noisy(program.b), penalty=penalty, method=method)
    assert_same(fit, expected, column)
    np.testing.assert_allclose(fit.column_scale * column, expected.column_scale, rtol=1e-6)
    np.testing.assert_allclose(fit.row_scale / row, expected.row_scale, rtol=1e-6)
