"""Balke and Pearl's bounds on a treatment effect, for two published trials."""

import itertools
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import linprog

import debiaslp as dl

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

# A type says what a person takes in each arm, and how they fare untreated and treated.
TYPES = list(itertools.product([0, 1], repeat=4))
CELLS = list(itertools.product([0, 1], repeat=3))
A = np.array([[t[z] == d and t[2 + d] == y for t in TYPES] for z, d, y in CELLS], dtype=float)
EFFECT = np.array([t[3] - t[2] for t in TYPES], dtype=float)
PROBLEM = dl.LinearProgram(EFFECT, A)
CHOLESTYRAMINE = [dl.Counts([158, 14, 0, 0]), dl.Counts([52, 12, 23, 78])]
VITAMIN_A = [dl.Counts([74, 11514, 0, 0]), dl.Counts([34, 2385, 12, 9663])]


@pytest.mark.parametrize(
    ("arms", "points", "interval", "tolerance"),
    [
        (CHOLESTYRAMINE, (0.3913, 0.7792), (0.305, 0.850), 0.015),
        (VITAMIN_A, (-0.1946, 0.0054), (-0.2019, 0.0069), 0.001),
    ],
)
def test_the_trials(arms, points, interval, tolerance):
    result = dl.bounds(PROBLEM, arms, rng=0, workers=1)
    found = result.lower.plug_in.value, result.upper.plug_in.value
    assert found == pytest.approx(points, abs=5e-5)
    b = np.concatenate([arm.estimate for arm in arms])
    by_highs = [sign * linprog(sign * EFFECT, A_eq=A, b_eq=b).fun for sign in (1, -1)]
    assert found == pytest.approx(by_highs, abs=1e-9)
    assert result.confidence_interval == pytest.approx(interval, abs=tolerance)
    assert "non_unique" not in [finding.code for finding in result.findings]


def test_the_sense_the_workers_and_an_executor_do_not_matter():
    options = {"rng": 3, "n_resamples": 59}
    expected = dl.bounds(PROBLEM, CHOLESTYRAMINE, workers=1, **options).to_dict()
    json.dumps(expected, allow_nan=False)
    assert (expected["lower"]["maximize"], expected["upper"]["maximize"]) == (False, True)
    profit = PROBLEM._with_sense(True)
    assert dl.bounds(profit, CHOLESTYRAMINE, workers=2, **options).to_dict() == expected
    with ThreadPoolExecutor(2) as executor:
        result = dl.bounds(PROBLEM, CHOLESTYRAMINE, executor=executor, **options)
    assert pickle.loads(pickle.dumps(result)).to_dict() == expected


def test_a_transport_gives_the_frechet_bounds():
    both = dl.Transport([[1, 0], [0, 0]])
    result = dl.bounds(both, [dl.Counts([700, 300]), dl.Counts([600, 400])], rng=0, workers=1)
    expected = 0.3 - 1.96 * np.sqrt(0.45 / 1000), 0.6 + 1.96 * np.sqrt(0.24 / 1000)
    assert result.confidence_interval == pytest.approx(expected, abs=0.004)
    assert "The whole range lies in the 95% interval [0.25" in result.summary()


def test_an_unbounded_side_is_named():
    problem = dl.LinearProgram([1, 1], [[1, -1]])
    with pytest.raises(dl.UnboundedError, match=r"^Upper bound: "):
        dl.bounds(problem, dl.Gaussian([1], [0.01]))
