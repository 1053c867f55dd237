"""Infeasible and unbounded programs are told apart, with the rows or variables at fault."""

import numpy as np
import pytest
from core_checks import noisy, quiet_infer

import debiaslp as dl

INF = np.inf
CALLS = {
    "plain": dl.solve,
    "exp": lambda problem, b: dl.solve(problem, b, 0.01, "exp"),
    "log": lambda problem, b: dl.debias(problem, b, 0.01, "log"),
    "infer": lambda problem, b: quiet_infer(problem, noisy(b)),
    "limit_law": dl.limit_law,
}

# A problem, its b, and the rows that may be blamed.
INFEASIBLE = {
    "forbidden_pairs": (dl.Transport([[1, INF], [1, 1]]), [0.7, 0.3, 0.5, 0.5], {0, 1, 2, 3}),
    "forbidden_row": (dl.Transport([[INF, INF], [1, 1]]), [0.5] * 4, {0, 1, 2, 3}),
    "one_way_street": (dl.Flow.from_arcs([0], [1], [1], n_nodes=3), [-1, 1, 0], {0, 1}),
    "capacity": (dl.Flow.from_arcs([0, 1], [1, 0], [1, 1], 0.5), [1, -1], {0, 1}),
    "islands": (dl.Flow.from_arcs([0, 2], [1, 3], [1, 1]), [2, -1, 1, -2], {0, 1, 2, 3}),
    "sign": (dl.LinearProgram([1, 1, 1], [[1, 0, 0], [0, 1, 1]]), [1, -1], {1}),
    "dependence": (dl.LinearProgram([1, 1], [[1, 1], [1, 0], [2, 2]]), [1, 0.5, 3], {0, 2}),
    "bounds": (dl.LinearProgram.from_linprog([1, 1], [[-1, -1]], bounds=(0, 1)), [-3], {0}),
    "with_a_ray": (dl.LinearProgram([1, -1], [[1, 0]]), [-1], {0}),
}

# A problem, its b, and the variables that run off.
UNBOUNDED = {
    "ray": (dl.LinearProgram([1, -2, 1], [[1, -1, 0], [0, 0, 1]]), [1, 1], {0, 1}),
    "free": (dl.LinearProgram.from_linprog([1, 1], [[1, 0]], bounds=(None, None)), [1], {0, 1}),
    "beside_a_huge_cost": (
        dl.LinearProgram([-0.78, -0.98, 999999, -0.86], [[0, 3, 0, 0], [-2, 0, 0, 0]]),
        [9, 0],
        {2, 3},
    ),
    "beside_a_forced_variable": (
        dl.LinearProgram.from_linprog(
            [-0.83, -0.92, -0.38],
            [[0, 0, 2], [0, -2, -2], [0, 0, 0]],
            [[-3, 0, 0]],
            [(0, None), (0, None), (0, 5)],
        ),
        [1, 2, 2, 0],
        {1},
    ),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("case", INFEASIBLE)
def test_an_infeasible_program_names_its_rows(case, call):
    problem, b, suspects = INFEASIBLE[case]
    with pytest.raises(dl.InfeasibleError, match="feasible") as caught:
        CALLS[call](problem, b)
    assert set() < set(caught.value.rows) <= suspects


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("case", UNBOUNDED)
def test_an_unbounded_program_names_its_variables(case, call):
    problem, b, suspects = UNBOUNDED[case]
    with pytest.raises(dl.UnboundedError, match="no minimum") as caught:
        CALLS[call](problem, b)
    assert set() < set(caught.value.variables) <= suspects


@pytest.mark.parametrize("call", CALLS)
def test_a_negative_cycle_names_its_nodes(call):
    cost = np.full((4, 4), 5.0)
    cost[1, 2], cost[2, 3], cost[3, 1] = 1, 1, -2.1
    with pytest.raises(dl.UnboundedError, match=r"cost has a negative cycle.*Raise") as caught:
        CALLS[call](dl.Flow(cost), [1, 0, 0, -1])
    assert set(caught.value.rows) == {1, 2, 3}


def test_a_capacity_bounds_a_negative_cycle():
    problem = dl.Flow.from_arcs([0, 1], [1, 0], [1, -2], [INF, 3])
    np.testing.assert_allclose(dl.solve(problem, [1, -1]).x, [4, 3])
