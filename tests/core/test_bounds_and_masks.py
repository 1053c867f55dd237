"""Bounds in every form that linprog takes, and masks, which are never dropped."""

import numpy as np
import pytest
from scipy import optimize

import debiaslp as dl

NAN, INF = np.nan, np.inf
MASKED = np.ma.masked_equal([[1, -1], [3, -3], [-999, -999]], -999)
BOUNDS = [None, (), [], [[]], (1, 3), [(1, 3)], [[1], [3]], (None, None), (NAN, 3), (-INF, INF)]
BOUNDS += [np.array([[0, NAN], [NAN, 2]]), [(None, 1), (-2, None)], np.array([-1, 2], np.int8)]
BOUNDS += [np.ma.array([[0, 1], [1, 2]]), (np.array([0, 1]), [None, 2])]


@pytest.mark.parametrize("bounds", BOUNDS, ids=repr)
def test_bounds_as_linprog_takes_them(bounds):
    c, a, b = [-1, 2], [[1, 0], [0, -1]], [4, 5]
    problem = dl.LinearProgram.from_linprog(c, a, bounds=bounds)
    expected = optimize.linprog(c, a, b, bounds=bounds).x
    np.testing.assert_allclose(dl.solve(problem, b).x, expected, atol=1e-7)


def test_a_bounds_object():
    problem = dl.LinearProgram.from_linprog([-1, 2], [[1, 0]], bounds=optimize.Bounds([0, -1], 3))
    np.testing.assert_allclose(dl.solve(problem, [4]).x, [3, -1], atol=1e-7)


CALLS = {
    "rows in a list": lambda: dl.Samples(list(MASKED)),
    "items in lists": lambda: dl.Samples([list(row) for row in MASKED]),
    "items in a dictionary": lambda: dl.Fixed({"a": 1, "b": np.ma.masked}),
    "an array of objects": lambda: dl.Fixed(np.array([1, np.ma.masked], dtype=object)),
    "a pair of marginals": lambda: dl.solve(dl.Transport(np.eye(2)), (MASKED[0], MASKED[2])),
    "bounds": lambda: dl.LinearProgram.from_linprog([1, 1, 1], bounds=MASKED[:, ::-1]),
    "bounds in a list": lambda: dl.LinearProgram.from_linprog([1], bounds=[MASKED[2]]),
    "a matrix": lambda: dl.LinearProgram([1, 1], list(MASKED)),
    "nodes": lambda: dl.Flow.from_arcs(np.ma.array(["a"], mask=True), ["b"], [1]),
    "a scalar": lambda: dl.solve(dl.Transport([[1]]), [1, 1], r=np.ma.masked),
}


@pytest.mark.parametrize("case", CALLS)
def test_a_mask_is_never_dropped(case):
    with pytest.raises(dl.InputError, match="masked"):
        CALLS[case]()
