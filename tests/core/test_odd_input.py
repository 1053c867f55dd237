"""Odd shapes, types and extreme values give a checked answer or a dl.Error."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from core_checks import PENALTIES, codes, numbers_of, quiet_infer
from core_programs import incidence, transport_matrix
from scipy import sparse

import debiaslp as dl

SCALARS = [0, -1, 1, 2, 0.5, -0.0, 5e-324, 1e-300, 1e-30, 1e30, 1e300, 1.79e308, 2**63, 10**400]
SCALARS += [np.nan, np.inf, -np.inf, True, np.float16(2), Fraction(1, 3), Decimal("0.5"), 1j]
OBJECTS = [None, "", "1", b"1", "\ud800", {}, {1: 2}, {1}, object(), range(2), ..., pd.NA]
OBJECTS += [[], [[]], [None], [1], [[1]], [1, [2]], [[1, 2], [3]], ["1", "2"], [pd.NA, 1], [1j, 1]]
OBJECTS += [np.ones(shape) for shape in [(), 0, 2, 4, (0, 2), (2, 0), (2, 1), (2, 2), (2, 2, 2)]]
OBJECTS += [np.zeros(2, dtype) for dtype in ["M8[D]", "m8[s]", "S2", "i4,f8", bool, np.longdouble]]
OBJECTS += [sparse.eye_array(2), sparse.coo_array([1.0, 2.0]), sparse.eye_array(2) * 1j]
OBJECTS += [pd.DataFrame({"a": [1, 2], "b": ["x", "y"]}), pd.Series([1, None], dtype="Int64")]
OBJECTS += [np.ma.array([1, 2], mask=[True, False]), dl.Counts([2, 3]), dl.Flow([[0]])]

ARGUMENTS = {
    "transport": {"cost": [[0, 1], [2, 0]], "source": [40, 60], "target": [55, 45]},
    "flow": {"cost": [[0, 1], [2, 0]], "rows": [[1, -1], [3, -3], [-1, 1]], "block_length": 1},
    "arcs": {
        **{"tail": [0, 1], "head": [1, 0], "cost": [1, 2], "capacity": [5, 5], "n_nodes": 2},
        **{"mean": [1, -1], "cov": [0.1, 0.1]},
    },
    "linprog": {
        **{"c": [1, 2], "A_ub": [[1, 0]], "A_eq": [[1, 1]], "bounds": (0, None)},
        **{"values": [3], "mean": [2], "cov": [[0.1]]},
    },
}
OPTIONS = ["penalty", "r", "cost_scale", "method", "confidence_level", "n_resamples", "rng"]
OPTIONS += ["functionals", "entrywise", "workers", "executor", "timeout", "progress"]


def build(kind, given):
    """The problem, its data, and the equations A x = b."""
    if kind == "transport":
        problem = dl.Transport(given["cost"])
        data = [dl.Counts(given["source"]), dl.Counts(given["target"])]
        return problem, data, transport_matrix(*problem.shape)
    if kind == "flow":
        problem = dl.Flow(given["cost"])
        a = incidence(*np.indices(problem.shape).reshape(2, -1), problem.n_constraints)
        return problem, [dl.Samples(given["rows"], given["block_length"])], a
    noise = dl.Gaussian(given["mean"], given["cov"])
    if kind == "arcs":
        ends = given["tail"], given["head"]
        problem = dl.Flow.from_arcs(
            *ends, given["cost"], given["capacity"], n_nodes=given["n_nodes"]
        )
        return problem, [noise], incidence(*np.array(ends, dtype=int), problem.n_constraints)
    names = ("c", "A_ub", "A_eq", "bounds")
    problem = dl.LinearProgram.from_linprog(*(given[name] for name in names))
    return problem, [dl.Fixed(given["values"]), noise], None


def answers(kind, given, **options):
    """False for a dl.Error; True for an answer that holds no NaN and meets its equations."""
    try:
        problem, data, a = build(kind, given)
        fit = quiet_infer(problem, data, **{"n_resamples": 5, **options})
    except dl.Error:
        return False
    assert not np.isnan(numbers_of(fit)).any()
    assert fit.x.shape == problem.shape
    assert "cost" in fit.summary()
    if a is not None and "infeasible_estimate" not in codes(fit):
        b = np.concatenate([part.estimate for part in data])
        if kind == "arcs":  # The mean is conditioned on the balance of each connected part.
            cov = np.array(given["cov"], dtype=float)
            is_open = np.broadcast_to(np.array(given["capacity"], dtype=float), 2) != 0
            if not np.any(a[:, is_open]):
                b = 0 * b
            elif b.sum() != 0:
                weights = cov if cov.ndim == 1 else cov.sum(axis=1)
                b = b - weights * b.sum() / weights.sum()
        # The estimate is a difference of penalized solutions, and inherits their rounding.
        penalty = options.get("penalty", "exp")
        try:
            at_r = dl.solve(problem, b, fit.r, penalty, cost_scale=fit.cost_scale).x
        except dl.ConvergenceError as error:  # Only beside its noise is b large enough for this r.
            assert "larger than b" in str(error)
            at_r = np.sqrt(np.array(given["cov"], dtype=float))
        for x, terms in [(fit.x, at_r), (fit.plug_in.x, fit.plug_in.x)]:
            assert np.abs(a @ x.ravel() - b).max() <= 1e-6 * np.abs([*terms.flat, *b]).max()
        assert fit.plug_in.x.min() >= 0
    return True


def with_one_entry(array, value):
    changed = np.array(array, dtype=object)
    changed.flat[min(1, changed.size - 1)] = value
    return changed.tolist()


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind, usual in ARGUMENTS.items() for name in usual]
)
def test_anything_in_place_of_an_argument(kind, name):
    usual = ARGUMENTS[kind]
    entries = [with_one_entry(usual[name], value) for value in SCALARS]
    odd = [usual[name], *SCALARS, *OBJECTS, *entries]
    assert {answers(kind, {**usual, name: value}) for value in odd} == {True, False}


@pytest.mark.parametrize("name", OPTIONS)
def test_anything_in_place_of_an_option(name):
    odd = [*SCALARS, *OBJECTS, "basic", "log"]
    outcomes = {answers("transport", ARGUMENTS["transport"], **{name: value}) for value in odd}
    assert outcomes == {True, False}


@pytest.mark.parametrize("call", [dl.solve, dl.debias, lambda *given: dl.limit_law(*given[:2])])
def test_anything_in_place_of_b(call):
    problem, outcomes = dl.Transport([[0, 1], [2, 0]]), set()
    for value in [*SCALARS, *OBJECTS]:
        for b in (value, (value, [1, 1]), ([1, 1], value), [value] * 4):
            try:
                result = call(problem, b, 0.1)
            except dl.Error:
                outcomes.add(False)
            else:
                assert np.isfinite(result.x_star if hasattr(result, "x_star") else result.x).all()
                outcomes.add(True)
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", ARGUMENTS)
def test_extreme_scales(kind):
    rng, answered = np.random.default_rng(0), 0
    for trial in range(200):
        cost, mass, noise, r = 10.0 ** rng.choice([-80, -20, -5, 0, 0, 0, 5, 20, 90], 4)
        factors = {"cost": cost, "c": cost, "cov": noise**2}
        factors |= dict.fromkeys(["rows", "mean", "values", "capacity"], mass)
        given = {
            name: np.multiply(value, factors[name]) if name in factors else value
            for name, value in ARGUMENTS[kind].items()
        }
        options = {"penalty": PENALTIES[trial % 6], "r": r if trial % 4 == 0 else None}
        answered += answers(kind, given, method=("robust", "normal")[trial % 5 == 0], **options)
    assert answered > 50


def test_a_huge_unit_of_cost_beside_zeros_forbids_nothing():
    solution = dl.solve(dl.Transport([[0, 1e20], [2e20, 0]]), [0.4, 0.6, 0.55, 0.45])
    assert solution.value == pytest.approx(0.15 * 2e20)
