"""Bad input raises an error that names the argument, the cause and the remedy."""

import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from core_programs import COST_2X2, HALVES

import debiaslp as dl

NAN, INF = np.nan, np.inf
TRANSPORT, FLOW = dl.Transport(COST_2X2), dl.Flow(COST_2X2)
COUNTS = [dl.Counts([50, 50])] * 2
NUMBERED = dl.Flow(pd.DataFrame(COST_2X2))


def infer(**options):
    return dl.infer(TRANSPORT, COUNTS, **options)


# A call, and what its message must hold.
CASES = {
    "nan_cost": (lambda: dl.Transport([[0, NAN]]), ["cost", "NaN"]),
    "nan_flow_cost": (lambda: dl.Flow([[0, NAN], [1, 0]]), ["cost", "NaN"]),
    "nan_arc_cost": (lambda: dl.Flow.from_arcs([0], [1], [NAN]), ["cost", "NaN"]),
    "nan_capacity": (lambda: dl.Flow.from_arcs([0], [1], [1], [NAN]), ["capacity", "NaN"]),
    "nan_c": (lambda: dl.LinearProgram([NAN], [[1]]), ["c ", "NaN"]),
    "nan_matrix": (lambda: dl.LinearProgram([1], [[NAN]]), ["A ", "NaN"]),
    "nan_b": (lambda: dl.solve(FLOW, [NAN, 0]), ["b ", "NaN"]),
    "nan_counts": (lambda: dl.Counts([5, NAN]), ["counts", "NaN"]),
    "nan_rows": (lambda: dl.Samples([[1], [NAN]]), ["rows", "NaN"]),
    "nan_mean": (lambda: dl.Gaussian([NAN], [1]), ["mean", "NaN"]),
    "nan_cov": (lambda: dl.Gaussian([1], [NAN]), ["cov", "NaN"]),
    "nan_values": (lambda: dl.Fixed([NAN]), ["values", "NaN"]),
    "nan_weights": (lambda: infer(functionals=[[NAN, 0, 0, 0]]), ["functionals", "NaN"]),
    "nan_thresholds": (lambda: dl.MassWithin(COST_2X2, [NAN]), ["thresholds", "NaN"]),
    "minus_infinity": (lambda: dl.Transport([[0, -INF]]), ["cost", "inf"]),
    "text": (lambda: dl.Transport([["a", "b"]]), ["cost", "real numbers"]),
    "complex": (lambda: dl.Transport([[1j]]), ["cost", "real numbers"]),
    "ragged": (lambda: dl.Transport([[1, 2], [3]]), ["cost", "equal length"]),
    "masked": (lambda: dl.Counts(np.ma.array([5, 5], mask=[0, 1])), ["counts", "masked"]),
    "empty_cost": (lambda: dl.Transport(np.zeros((0, 3))), ["cost", "(0, 3)"]),
    "flat_cost": (lambda: dl.Transport([1, 2, 3]), ["cost", "(3,)", "2-dimensional"]),
    "oblong_flow": (lambda: dl.Flow(np.ones((2, 3))), ["cost", "(2, 3)", "(2, 2)"]),
    "long_b": (lambda: dl.solve(TRANSPORT, np.ones(5)), ["b ", "(5,)", "(4,)"]),
    "long_marginal": (lambda: dl.solve(TRANSPORT, ([1, 2], [1, 1, 1])), ["(3,)", "(2, 2)"]),
    "short_head": (lambda: dl.Flow.from_arcs([0, 1], [1], [1, 1]), ["head", "(1,)", "(2,)"]),
    "wide_matrix": (lambda: dl.LinearProgram([1, 1], np.ones((1, 3))), ["(1, 3)", "2 entries"]),
    "wide_cov": (lambda: dl.Gaussian([1, 1], np.eye(3)), ["cov", "(3, 3)", "(2,)"]),
    "short_data": (lambda: dl.infer(TRANSPORT, COUNTS[0]), ["data", "(2,)", "(2, 2)"]),
    "wide_weights": (lambda: infer(functionals=np.ones((2, 5))), ["(2, 5)", "4 entries"]),
    "wide_distance": (lambda: infer(functionals=dl.MassWithin([1], 1)), ["(1,)", "(2, 2)"]),
    "negative_counts": (lambda: dl.Counts([5, -1]), ["counts", "negative", "frequencies"]),
    "fractional_counts": (lambda: dl.Counts([0.3, 0.7]), ["counts", "fractional", "frequencies"]),
    "one_count": (lambda: dl.Counts([1, 0]), ["counts", "too small"]),
    "one_row": (lambda: dl.Samples([[1, -1]]), ["rows", "too small"]),
    "long_block": (lambda: dl.Samples(np.eye(5), 3), ["block_length", "two blocks"]),
    "negative_variance": (lambda: dl.Gaussian([1], [-1]), ["cov", "negative"]),
    "asymmetric_cov": (lambda: dl.Gaussian([1, 1], [[1, 0.5], [0, 1]]), ["cov", "symmetric"]),
    "indefinite_cov": (lambda: dl.Gaussian([1] * 3, 1.9 * np.eye(3) - 0.9), ["cov", "eigenvalue"]),
    "bare_data": (lambda: dl.infer(TRANSPORT, [[5, 5], [5, 5]]), ["data", "Counts"]),
    "bare_problem": (lambda: dl.solve(COST_2X2, HALVES), ["problem", "Transport"]),
    "unequal_mass": (lambda: dl.solve(TRANSPORT, [1, 1, 1, 2]), ["marginals", "to 2", "to 3"]),
    "negative_mass": (lambda: dl.solve(TRANSPORT, [2, -1, 1, 0]), ["b ", "negative"]),
    "net_flow": (lambda: dl.solve(FLOW, [2, -1]), ["net flows", "sum to 1"]),
    "unbalanced_days": (lambda: dl.infer(FLOW, dl.Samples([[2, -1], [1, -2]])), ["data", "sum"]),
    "shuffled_labels": (lambda: dl.solve(NUMBERED, pd.Series({1: 1, 0: -1})), ["order"]),
    "fractional_node": (lambda: dl.Flow.from_arcs([0.5], [1], [1]), ["tail", "0.5"]),
    "node_past_the_count": (lambda: dl.Flow.from_arcs([0], [2], [1], n_nodes=2), ["head", "2"]),
    "negative_capacity": (lambda: dl.Flow.from_arcs([0], [1], [1], -1), ["capacity", "negative"]),
    "crossed_bounds": (lambda: dl.LinearProgram.from_linprog([1], bounds=(2, 1)), ["(2, 1)"]),
    "negative_r": (lambda: dl.solve(TRANSPORT, HALVES, -1), ["r is -1"]),
    "negative_r_to_infer": (lambda: infer(r=-1), ["r is -1"]),
    "nan_r": (lambda: infer(r=NAN), ["r is"]),
    "zero_r_to_debias": (lambda: dl.debias(TRANSPORT, HALVES, 0), ["r is 0"]),
    "zero_cost_scale": (lambda: infer(cost_scale=0), ["cost_scale is 0"]),
    "penalty": (lambda: infer(penalty="entropy"), ["penalty", "'entropy'", "'exp'"]),
    "alpha": (lambda: dl.Inverse(0), ["alpha is 0"]),
    "method": (lambda: infer(method="bca"), ["method", "'bca'", "'robust'"]),
    "percent": (lambda: infer(confidence_level=95), ["confidence_level is 95"]),
    "no_replicates": (lambda: infer(n_resamples=0), ["n_resamples is 0"]),
    "endless_replicates": (lambda: infer(n_resamples=10**9), ["n_resamples", "limit"]),
    "seed": (lambda: infer(rng=-1), ["rng is -1"]),
    "workers": (lambda: infer(workers=0), ["workers is 0"]),
    "distant_node": (lambda: dl.Flow.from_arcs([0], [2 * 10**9], [1]), ["head", "limit"]),
}


@pytest.mark.parametrize("case", CASES)
def test_the_message_gives_the_argument_the_cause_and_a_remedy(case):
    call, phrases = CASES[case]
    with pytest.raises(dl.InputError) as caught:
        call()
    message = str(caught.value)
    assert [phrase for phrase in phrases if phrase not in message] == []
    assert re.search(r"\. (Pass|Choose|Replace|Divide|Number|Fill|Reorder|Say|Each) ", message)


def test_errors_share_a_base_and_bad_input_is_a_value_error():
    kinds = (dl.InfeasibleError, dl.UnboundedError, dl.ConvergenceError, dl.AssumptionError)
    assert all(issubclass(kind, dl.Error) for kind in (*kinds, dl.InputError))
    assert issubclass(dl.InputError, ValueError)


@pytest.mark.parametrize("kind", [dl.Transport, dl.Flow])
def test_a_problem_past_the_size_limit_is_refused_before_it_is_copied(kind):
    cost = np.broadcast_to(1.0, (6000, 6000))
    tracemalloc.start()
    try:
        with pytest.raises(dl.InputError, match=r"cost has 36,000,000 entries, past the limit"):
            kind(cost)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()
