"""Where a message says how to change the input, doing so gives the right answer."""

import re

import numpy as np
import pandas as pd
import pytest
from core_checks import quiet_infer
from scipy import sparse

import debiaslp as dl

NAN = np.nan
LINE = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
TWO_NODES = dl.Flow([[0, 1], [1, 0]])


def advice(call, *arguments, **options):
    with pytest.raises(dl.Error) as raised:
        call(*arguments, **options)
    return str(raised.value)


def follow(pattern, message, **names):
    """Evaluates the code that the message gives."""
    return eval(re.search(pattern, message)[0], {"np": np, **vars(dl), **names})


def test_a_sparse_cost_keeps_its_absent_pairs_forbidden():
    names = {"np": np, "cost": sparse.csr_array([[5, 0], [1, 2]])}
    exec(re.search(r"dense = .*c\.data", advice(dl.Transport, names["cost"]))[0], names)
    assert dl.solve(dl.Transport(names["dense"]), [1, 1, 1, 1]).value == pytest.approx(7)


def test_a_sparse_distance_is_not_told_to_become_zeros():
    assert "toarray" not in advice(dl.MassWithin, sparse.csr_array(LINE), 1)


def test_a_sparse_covariance():
    cov = sparse.csr_array(np.diag([1, 0.01]))
    dense = follow(r"cov\.toarray\(\)", advice(dl.Gaussian, [50, 50], cov), cov=cov)
    problem = dl.LinearProgram([1, 1], np.eye(2))
    fit = quiet_infer(problem, dl.Gaussian([50, 50], dense), method="normal")
    np.testing.assert_allclose(fit.standard_error, [1, 0.1])


def test_a_masked_or_missing_cost_is_no_route():
    cost = np.ma.masked_equal(LINE.astype(float), 0)
    filled = follow(r"cost\.filled\(.*?\)", advice(dl.Flow, cost), cost=cost)
    assert dl.solve(dl.Flow(filled), [10, 0, -10]).value == pytest.approx(50)
    assert "with inf where there is no such route" in advice(dl.Flow, cost.filled(NAN))


def test_a_masked_capacity_or_bound_is_no_limit():
    capacity = np.ma.masked_equal([2.0, 0, 0], 0)
    arcs = [0, 1, 0], [1, 2, 2], [1, 1, 5]
    message = advice(dl.Flow.from_arcs, *arcs, capacity)
    problem = dl.Flow.from_arcs(
        *arcs, follow(r"capacity\.filled\(.*?\)", message, capacity=capacity)
    )
    assert dl.solve(problem, [3, 0, -3]).value == pytest.approx(9)
    bounds, build = np.ma.masked_equal([[0.0, 1]], 1), dl.LinearProgram.from_linprog
    filled = follow(r"bounds\.filled\(.*?\)", advice(build, [-1], bounds=bounds), bounds=bounds)
    assert dl.solve(build([-1], [[1]], bounds=filled), [4]).value == pytest.approx(-4)


@pytest.mark.parametrize("form", [np.ma.array, list])
def test_masked_observations_are_left_out(form):
    rows = form(np.ma.masked_equal([[1, -1], [3, -3], [-999, -999]], -999))
    complete = follow(r"np\.ma\.compress_rows.*\)", advice(dl.Samples, rows), rows=rows)
    np.testing.assert_array_equal(dl.Samples(complete).estimate, [2, -2])


@pytest.mark.parametrize("side", ["source", "target"])
def test_unequal_masses_point_to_surplus(side):
    cost, b = [[1, 2], [2, 5]], ([70, 50], [40, 60])[:: 1 if side == "source" else -1]
    message = advice(dl.solve, dl.Transport(cost), b)
    assert f"surplus='{side}'" in message
    assert "ivide" not in message
    assert dl.solve(dl.Transport(cost, surplus=side), b).value == pytest.approx(190)


def test_frequencies_become_counts():
    p = np.array([0.31, 0.19, 0.5])
    counts = follow(r"Counts\(np\.round.*?\)\)", advice(dl.Counts, p), p=p, n=400)
    fit = quiet_infer(dl.LinearProgram([1, 1, 1], np.eye(3)), counts, method="normal")
    np.testing.assert_allclose(fit.standard_error, np.sqrt(p * (1 - p) / 400))


def test_rows_with_errors_of_measurement_are_conditioned():
    rows = np.random.default_rng(0).normal([50, -50], [5, 0.1], (200, 2))
    message = advice(quiet_infer, TWO_NODES, dl.Samples(rows))
    assert "ivide" not in message
    fit = quiet_infer(TWO_NODES, follow(r"Gaussian.*len\(rows\)\)", message, rows=rows))
    assert fit.plug_in.value == pytest.approx(50, abs=0.02)


def test_net_flows_that_do_not_sum_to_zero():
    problem, rounded = dl.Flow(1 - np.eye(3)), np.array([3.33, 3.33, -6.67])
    message = advice(dl.solve, problem, rounded)
    assert "subtract their mean" in message
    assert dl.solve(problem, rounded - rounded.mean()).value == pytest.approx(20 / 3)
    assert "add a node" in message
    with_store = dl.Flow.from_arcs([0, 0], [1, 2], [1, 0.5])
    assert dl.solve(with_store, [5, -3, -2]).value == pytest.approx(4)


def test_a_mass_that_is_known_to_be_zero():
    problem, mean = dl.Transport([[1, 2], [3, 5]]), [0, 10.5, 4, 6]
    assert "variance of 0" in advice(quiet_infer, problem, dl.Gaussian(mean, [0.1] * 4))
    fit = quiet_infer(problem, dl.Gaussian(mean, [0, 0.1, 0.1, 0.1]))
    np.testing.assert_allclose(fit.plug_in.x, [[0, 0], [4 + 1 / 6, 6 + 1 / 6]])


def test_numbers_as_the_names_of_nodes():
    assert "names as nodes" in advice(dl.Flow.from_arcs, [-7], [0.5], [2])
    problem = dl.Flow.from_arcs([-7], [0.5], [2], nodes=[0.5, -7])
    assert dl.solve(problem, {-7: 3, 0.5: -3}).value == pytest.approx(6)


def test_labels_of_their_own_settle_a_default_index():
    cost, b = pd.DataFrame([[0, 1], [2, 0]]), pd.Series({1: -3, 0: 3})
    assert "Reorder it to match" in advice(dl.solve, dl.Flow(cost), b)
    assert dl.solve(dl.Flow(cost), b.reindex(cost.index)).value == pytest.approx(3)
    names = {0: "a", 1: "b"}
    problem = dl.Flow(cost.rename(index=names, columns=names))
    assert dl.solve(problem, b.rename(names)).value == pytest.approx(3)


def test_the_number_of_replicates_that_a_finding_asks_for_is_enough():
    def finding(count):
        fit = quiet_infer(TWO_NODES, dl.Gaussian([5, -5], [1, 1]), n_resamples=count)
        return next((f for f in fit.diagnostics.findings if f.code == "too_few_replicates"), None)

    needed = int(re.search(r"at least (\d+)", finding(5).message)[1])
    assert finding(needed) is None
    assert finding(needed - 1) is not None
