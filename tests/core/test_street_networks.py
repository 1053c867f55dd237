"""Planar networks large enough for the barrier method's guess, and for its compact point."""

import numpy as np
import pytest
from problems import lattice_arcs

import debiaslp as dl

SIDE = 48
NODES = SIDE**2
KINDS = ["plain", "tied", "empty streets", "one way", "prohibitive", "capacities", "two towns"]


def streets(kind, side=SIDE):
    rng = np.random.default_rng(0)
    tail, head = lattice_arcs(side)
    cost, flow = rng.uniform(1, 2, len(tail)), rng.exponential(size=len(tail))
    capacity, kept = np.full(len(tail), np.inf), np.ones(len(tail), dtype=bool)
    if kind == "tied":
        cost[:], flow = 1, flow.round()
    elif kind == "empty streets":
        flow *= rng.random(len(tail)) < 0.12
    elif kind == "one way":
        kept = rng.random(len(tail)) < 0.7
    elif kind == "prohibitive":
        dear = rng.random(len(tail)) < 0.1
        cost[dear], flow[dear] = 1e12, 0
    elif kind == "capacities":
        capacity = np.where(rng.random(len(tail)) < 0.3, 1.2 * flow, np.inf)
    elif kind == "two towns":
        kept = (tail < side**2 / 2) == (head < side**2 / 2)
    tail, head, cost, flow, capacity = (a[kept] for a in (tail, head, cost, flow, capacity))
    return tail, head, cost, capacity, net_flow(tail, head, flow, side**2)


def net_flow(tail, head, flow, nodes):
    return np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)


@pytest.mark.parametrize("kind", KINDS)
def test_a_first_solve_is_optimal_after_few_pivots(kind):
    tail, head, cost, capacity, b = streets(kind)
    found = dl.solve(dl.Flow.from_arcs(tail, head, cost, capacity, n_nodes=NODES), b)
    np.testing.assert_allclose(net_flow(tail, head, found.x, NODES), b, atol=1e-10)
    assert np.all((found.x >= 0) & (found.x <= capacity))
    reduced = cost - found.dual[tail] + found.dual[head]
    assert reduced[found.x > 0].max() < 1e-9
    assert reduced[found.x < capacity * (1 - 1e-12)].min() > -1e-9
    # From nothing, nearly every node takes more than one.
    assert found.iterations < NODES / 2


def test_a_few_local_supplies_take_a_few_pivots():
    tail, head, cost, _, _ = streets("plain")
    b = net_flow(tail, head, 1.0 * (np.arange(len(tail)) % 1000 == 0), NODES)
    assert dl.solve(dl.Flow.from_arcs(tail, head, cost), b).iterations < NODES / 10


@pytest.mark.parametrize(("money", "mass"), [(1 / 3, 1), (7e5, 1e-7 / 3)])
def test_ties_give_the_same_vertex_in_any_unit(money, mass):
    tail, head, cost, _, b = streets("tied")
    first = dl.solve(dl.Flow.from_arcs(tail, head, cost), b).x
    second = dl.solve(dl.Flow.from_arcs(tail, head, money * cost), mass * b).x
    np.testing.assert_allclose(second / mass, first, atol=1e-9)


def test_supplies_that_no_flow_meets_are_refused():
    tail, head, cost, _, b = streets("plain")
    kept = tail != np.argmax(b)
    with pytest.raises(dl.InfeasibleError, match="No flow is feasible"):
        dl.solve(dl.Flow.from_arcs(tail[kept], head[kept], cost[kept]), b)


@pytest.mark.parametrize(("penalty", "slope"), [("exp", np.exp), ("log", lambda u: -1 / u)])
@pytest.mark.parametrize("r", [1e-7, 0.05])
def test_a_city_s_penalized_flow_is_optimal_on_every_arc(penalty, slope, r):
    side = 130
    tail, head, cost, _, b = streets("plain", side)
    found = dl.solve(dl.Flow.from_arcs(tail, head, cost), b, r, penalty)
    np.testing.assert_allclose(net_flow(tail, head, found.x, side**2), b, atol=1e-8)
    reduced = cost - found.dual[tail] + found.dual[head]
    np.testing.assert_allclose(slope(-found.x / r), reduced, atol=1e-5)
    assert found.certificate.fallbacks + found.certificate.retries == 0


@pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")
def test_workers_do_not_change_a_town_s_bits():
    tail, head, cost, _, b = streets("plain", 66)
    problem, data = dl.Flow.from_arcs(tail, head, cost), dl.Gaussian(b, np.full(len(b), 0.01))
    one, two = (dl.infer(problem, data, n_resamples=8, rng=0, workers=w) for w in (1, 2))
    np.testing.assert_array_equal(one.standard_error, two.standard_error)
    np.testing.assert_array_equal(one.confidence_interval, two.confidence_interval)


@pytest.mark.parametrize("dear", [1e6, 1e9])
def test_prohibitive_streets_with_capacities_do_not_stall_a_penalized_solve(dear):
    tail, head = lattice_arcs(20)
    for seed in range(5):
        rng = np.random.default_rng(seed)
        cost = np.where(rng.random(len(tail)) < 0.2, dear, 1 + rng.random(len(tail)))
        flow = rng.random(len(tail))
        problem = dl.Flow.from_arcs(tail, head, cost, flow + 0.5)
        found = dl.solve(problem, net_flow(tail, head, flow, 400), 0.01)
        assert found.certificate.fallbacks == 0
        assert found.iterations < 40
