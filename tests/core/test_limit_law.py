"""x*, d* and M* against the closed form, their definitions, and the solver."""

import numpy as np
import pytest
from core_checks import PENALTIES, curvature, exponent, row_space_error, slope
from core_programs import COST_2X2, COST_3X3, HALVES, KINDS, MARGINALS_3X3, random_program
from core_programs import linear as linear_program
from core_programs import transport as transport_program
from problems import grid_cost
from scipy import linalg, optimize

import debiaslp as dl

pytestmark = pytest.mark.parametrize("penalty", PENALTIES, ids=str)


def degenerate(kind):
    """A random program, at a b that zeroes one of its optimum's positive entries."""
    program = random_program(kind, 3)
    if kind in ("degenerate_transport", "capacities"):
        return program
    z = program.highs().x
    touches = (program.a != 0) & (z > 1e-9)
    # The entry's rows must keep another, or a transport problem would lose a cell.
    company = [touches[rows].sum(axis=1).min() if rows.any() else 0 for rows in touches.T]
    z[np.argmax(company)] = 0
    program.b = program.rhs = program.a @ z
    return program


def changes(program):
    """A basis of the changes of b that keep the equations consistent."""
    rows = len(program.b)
    if rows == len(program.a):  # SciPy 1.13 has no null space of an empty matrix.
        return linalg.orth(program.a)
    return linalg.orth(program.a[:rows] @ linalg.null_space(program.a[rows:]))


def standard_change(program, dx, db):
    return program.standard(dx, np.pad(db, (0, len(program.rhs) - len(db))))


@pytest.mark.parametrize("general", [False, True])
def test_the_2x2_closed_form(general, penalty):
    program = transport_program(COST_2X2, HALVES)
    problem = linear_program(program.c, program.a, HALVES).problem if general else program.problem
    law = dl.limit_law(problem, HALVES, penalty)
    bracket = (-9, 9) if exponent(penalty) is None else (1e-3, 9)
    delta = optimize.brentq(lambda d: slope(penalty, -d) - 1.5, *bracket, xtol=1e-14)
    exact = {"rtol": 0, "atol": 1e-8}
    np.testing.assert_allclose(law.x_star.ravel(), [0.5, 0, 0, 0.5], **exact)
    assert law.zero_set.ravel().tolist() == [False, True, True, False]
    np.testing.assert_allclose(law.d_star.ravel(), delta * np.array([-1, 1, 1, -1]), **exact)
    u, v = 0.3, -1.1
    expected = np.array([u + v, u - v, v - u, -u - v]) / 2
    np.testing.assert_allclose(law.apply([u, -u, v, -v]).ravel(), expected, **exact)
    cov = np.kron(np.eye(2), [[0.25, -0.25], [-0.25, 0.25]])
    assert program.c @ law.covariance(cov) @ program.c == pytest.approx(1 / 8, abs=1e-8)


@pytest.mark.parametrize("at_degenerate_b", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_terms_meet_their_definitions(kind, at_degenerate_b, penalty):
    program = degenerate(kind) if at_degenerate_b else random_program(kind, 3)
    law = dl.limit_law(program.problem, program.b, penalty)
    z = program.highs().x
    np.testing.assert_allclose(program.standard(law.x_star), z, atol=1e-7)
    zero = z < 1e-9
    if kind != "capacities":
        own = law.zero_set.ravel()[program.usable]
        np.testing.assert_array_equal(own, zero[: len(own)])

    d = standard_change(program, law.d_star, np.zeros(len(program.b)))
    np.testing.assert_allclose(program.a @ d, 0, atol=1e-7 * np.abs(d).max())
    slopes, sigma = np.zeros((2, len(z)))
    slopes[zero], sigma[zero] = slope(penalty, -d[zero]), curvature(penalty, -d[zero])
    assert row_space_error(program.a, program.c, slopes) <= 1e-6

    kernel = linalg.null_space(program.a)
    for y in changes(program).T:
        dz = standard_change(program, law.m_star @ y, y)
        np.testing.assert_allclose((program.a @ dz)[: len(y)], y, atol=1e-8)
        np.testing.assert_allclose(kernel.T @ (sigma * dz), 0, atol=1e-6 * sigma.max())


@pytest.mark.parametrize("kind", KINDS)
def test_apply_covariance_and_variance_agree_with_the_matrix(kind, penalty):
    program = degenerate(kind)
    law = dl.limit_law(program.problem, program.b, penalty)
    root = np.random.default_rng(0).normal(size=(len(program.b), 3))
    assert law.m_star.shape == (program.problem.cost.size, len(program.b))
    images = law.m_star @ root
    np.testing.assert_allclose(law.apply(root[:, 0]).ravel(), images[:, 0], atol=1e-8)
    np.testing.assert_allclose(law.covariance(root @ root.T), images @ images.T, atol=1e-7)
    variances = root[:, 0] ** 2
    np.testing.assert_allclose(
        law.variance(variances).ravel(), law.m_star**2 @ variances, atol=1e-7
    )


@pytest.mark.parametrize("kind", ["degenerate_transport", "flow", "general"])
def test_the_solver_s_derivatives_approach_the_law(kind, penalty):
    program = degenerate(kind)
    law = dl.limit_law(program.problem, program.b, penalty)
    r, y = 1e-6, changes(program).sum(axis=1)
    direction = dl.debias(program.problem, program.b, r, penalty).bias_direction
    np.testing.assert_allclose(direction, law.d_star, atol=2e-3 * np.abs(law.d_star).max())
    step = 1e-2 * r
    up, down = (dl.solve(program.problem, program.b + h * y, r, penalty).x for h in (step, -step))
    np.testing.assert_allclose((up - down) / (2 * step), law.apply(y), atol=2e-3)


def expansion_error(problem, law, r, penalty, db):
    x = dl.solve(problem, MARGINALS_3X3 + db, r, penalty).x
    return np.abs(x - law.x_star - r * law.d_star - law.apply(db)).max()


def test_the_expansion_s_error_falls_at_the_penalty_s_own_rate(penalty):
    problem = dl.Transport(COST_3X3)
    law = dl.limit_law(problem, MARGINALS_3X3, penalty)
    alpha = exponent(penalty)
    # The faster rates need a larger r to stay clear of rounding.
    strengths = [1e-3, 5e-4, 2.5e-4] if alpha in (0, 0.1, 1) else [0.03, 0.025, 0.02]
    errors = [expansion_error(problem, law, r, penalty, np.zeros(6)) for r in strengths]
    orders = np.diff(np.log(errors)) / np.diff(np.log(strengths))
    if alpha is None:
        assert 8 < orders[0] < orders[1]
    else:
        # r β(r) is r^(α+2). The error also shifts with r d*, by a share that falls with r.
        np.testing.assert_allclose(orders, alpha + 2, rtol=0.02 if alpha <= 1 else 0.3)


def test_the_expansion_s_error_is_quadratic_in_the_change_of_b(penalty):
    problem = dl.Transport(COST_3X3)
    law = dl.limit_law(problem, MARGINALS_3X3, penalty)
    r, y = (1e-3 if exponent(penalty) == 8 else 1e-5), np.array([1, -2, 1, 0.5, 1, -1.5])
    step = 0.05 * r * np.abs(law.d_star).max()
    coarse, fine = (expansion_error(problem, law, r, penalty, h * y) for h in (step, step / 2))
    assert coarse / fine == pytest.approx(4, rel=0.15)


@pytest.mark.parametrize(
    ("problem", "b"),
    [
        (dl.Transport(np.ones((2, 2))), HALVES),
        (dl.Flow(grid_cost(3)), [1, 0, -1, 0, 0, 0, 0, 0, 0]),
        (dl.LinearProgram([1, 1, 2], [[1, 1, 1]]), [1]),
        (dl.LinearProgram([1, -1], [[1, -1]]), [1]),
    ],
    ids=["transport", "flow", "general", "unbounded_set"],
)
def test_a_non_unique_optimum_has_no_limit_law(problem, b, penalty):
    with pytest.raises(dl.AssumptionError, match="not unique") as caught:
        dl.limit_law(problem, b, penalty)
    assert len(caught.value.variables) >= 2
