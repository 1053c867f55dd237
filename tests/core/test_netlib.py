"""Real programs, many of which break the paper's assumptions."""

import numpy as np
import pytest
from core_checks import numbers_of, quiet_infer
from problems import DATA, HARD_NETLIB, netlib_optima, read_netlib

import debiaslp as dl

if not (DATA / "netlib").is_dir():
    pytest.skip(f"{DATA / 'netlib'} is absent; see docs/real-data.md", allow_module_level=True)

OPTIMA = netlib_optima()


def assert_meets_equations(model, x):
    terms = abs(model.a_eq) @ np.abs(x)
    assert np.abs(model.a_eq @ x - model.b_eq).max(initial=0) <= 1e-6 * terms.max(initial=0)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_plain_optimum_is_the_published_one(name):
    model = read_netlib(name)
    solution = dl.solve(model.problem(), model.b)
    assert solution.value + model.offset == pytest.approx(OPTIMA[name], rel=1e-7)
    assert_meets_equations(model, solution.x)
    terms = abs(model.a_ub) @ np.abs(solution.x)
    assert np.all(model.a_ub @ solution.x <= model.b_ub + 1e-7 * terms.max(initial=0))
    assert np.all((model.bounds[:, 0] <= solution.x) & (solution.x <= model.bounds[:, 1]))


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize("name", OPTIMA)
def test_infer_works_with_a_noisy_right_hand_side(name, penalty):
    model = read_netlib(name)
    data = dl.Gaussian(model.b, (1e-3 * model.b) ** 2)
    fit = quiet_infer(model.problem(), data, penalty=penalty, n_resamples=3)
    assert np.isfinite(numbers_of(fit)).all()
    assert fit.plug_in.value + model.offset == pytest.approx(OPTIMA[name], rel=1e-7)
    assert_meets_equations(model, fit.x)


@pytest.mark.parametrize("name", ["afiro", "adlittle", "sc50a", "share2b"])
def test_the_default_fit_does_not_depend_on_units(name):
    model = read_netlib(name)
    rng = np.random.default_rng(0)
    split = len(model.b_ub)

    def fit_in(row, column):
        a_ub = row[:split, None] * model.a_ub.toarray() * column
        a_eq = row[split:, None] * model.a_eq.toarray() * column
        problem = dl.LinearProgram.from_linprog(model.c * column, a_ub, a_eq)
        data = dl.Gaussian(row * model.b, (1e-3 * row * model.b) ** 2)
        fit = quiet_infer(problem, data, n_resamples=9)
        identified = ~fit.diagnostics.unidentified
        return fit.value_interval, (column * [fit.x, *fit.confidence_interval])[:, identified]

    value, entries = fit_in(np.ones(len(model.b)), np.ones(len(model.c)))
    other = fit_in(10 ** rng.uniform(-3, 3, len(model.b)), 10 ** rng.uniform(-3, 3, len(model.c)))
    np.testing.assert_allclose(other[0], value, rtol=1e-6)
    np.testing.assert_allclose(other[1], entries, atol=1e-6 * np.abs(entries).max())


def test_a_replicate_with_a_tiny_basic_variable_converges():
    """One of these replicates defeats the first attempt, and needs the cautious one."""
    model = read_netlib("sc105")
    error = np.concatenate([0.01 * np.abs(model.b_ub), np.zeros(len(model.b_eq))])
    rng = np.random.default_rng([4, 363])
    data = dl.Gaussian(rng.normal(model.b, error), error**2)
    fit = quiet_infer(model.problem(), data, r=0, n_resamples=99, rng=int(rng.integers(2**62)))
    assert fit.n_resamples == 99
    assert fit.diagnostics.infeasible_replicates == 0


@pytest.mark.parametrize("name", OPTIMA)
def test_a_default_fit_with_errors_on_the_limits(name):
    model = read_netlib(name)
    data = dl.Gaussian(model.b, model.errors(0.01) ** 2)
    fit = quiet_infer(model.problem(), data, n_resamples=5 if name == "25fv47" else 39)
    assert fit.plug_in.value + model.offset == pytest.approx(OPTIMA[name], rel=1e-9)
    assert fit.value_interval.low <= fit.plug_in.value <= fit.value_interval.high
    assert_meets_equations(model, fit.x)


@pytest.mark.skipif(not (DATA / "netlib-hard").is_dir(), reason="netlib-hard is absent")
@pytest.mark.parametrize(("name", "optimum"), HARD_NETLIB.items())
def test_the_hard_programs(name, optimum):
    model = read_netlib(name)
    if optimum is None:
        with pytest.raises(dl.InfeasibleError):
            dl.solve(model.problem(), model.b)
    else:
        solution = dl.solve(model.problem(), model.b)
        assert solution.value + model.offset == pytest.approx(optimum, rel=1e-9)
        # The interior point converged, and no cold simplex had to stand in for it.
        assert solution.certificate.fallbacks == 0
