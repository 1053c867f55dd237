"""r = 0 against POT and HiGHS."""

import numpy as np
import ot
import pytest
from core_checks import primal_error
from core_programs import KINDS, arcs, incidence, random_program
from problems import grid_cost, lattice_arcs

import debiaslp as dl

COSTS = {
    "uniform": lambda rng, shape: rng.random(shape),
    "tied": lambda rng, shape: rng.integers(1, 4, shape).astype(float),
    "spread": lambda rng, shape: 10 ** rng.uniform(-2, 2, shape),
    "line": lambda rng, shape: np.abs(np.subtract(*np.indices(shape))) + 1.0,
}


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("draws", [10, 10**9])
def test_transport_agrees_with_pot(costs, draws):
    rng = np.random.default_rng(1)
    for _ in range(15):
        shape = rng.integers(1, 40, 2)
        cost = COSTS[costs](rng, shape)
        source, target = (rng.multinomial(draws, rng.dirichlet(np.ones(n))) / draws for n in shape)
        solution = dl.solve(dl.Transport(cost), (source, target))
        assert solution.value == pytest.approx(ot.emd2(source, target, cost), rel=1e-8)
        assert solution.x.min() >= 0
        np.testing.assert_allclose(solution.x.sum(axis=1), source, atol=1e-12)
        np.testing.assert_allclose(solution.x.sum(axis=0), target, atol=1e-12)
        # Empty cells too have a feasible dual.
        assert (cost - np.add.outer(*np.split(solution.dual, shape[:1]))).min() >= -1e-9


def test_a_flow_over_a_metric_costs_what_transport_does():
    cost = grid_cost(10)
    source, target = np.random.default_rng(2).dirichlet(np.ones(100), 2)
    expected = pytest.approx(ot.emd2(source, target, cost), rel=1e-8)
    assert dl.solve(dl.Transport(cost), (source, target)).value == expected
    assert dl.solve(dl.Flow(cost), source - target).value == expected


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_agrees_with_highs(kind):
    for seed in range(8):
        program = random_program(kind, seed, 3 + 2 * seed)
        solution, reference = dl.solve(program.problem, program.b), program.highs()
        z = program.standard(solution.x)
        assert solution.value == pytest.approx(reference.fun, rel=1e-7)
        assert primal_error(program.a, z, program.rhs) <= 1e-7
        np.testing.assert_allclose(z, reference.x, atol=1e-6)
        if kind != "capacities":
            assert program.b @ solution.dual == pytest.approx(reference.fun, rel=1e-7)
            assert (program.c - program.a.T @ solution.dual).min() >= -1e-7


def test_a_town_with_capacities_and_profitable_streets_agrees_with_highs():
    rng = np.random.default_rng(3)
    tail, head = lattice_arcs(8)
    capacity = rng.integers(1, 4, len(tail)).astype(float)
    b = incidence(tail, head, 64) @ rng.integers(0, 2, len(tail))
    program = arcs(tail, head, rng.uniform(-0.3, 1, len(tail)), capacity, b)
    solution = dl.solve(program.problem, b)
    assert solution.value == pytest.approx(program.highs().fun, rel=1e-8)
    assert program.standard(solution.x).min() >= 0
