"""Far into the limit the debiased estimate is centred and Gaussian, and the plug-in is not."""

import numpy as np
import ot
import pytest
from core_checks import draw_counts, quiet_infer
from core_programs import COST_2X2, COST_3X3, HALVES, MARGINALS_3X3, random_program
from scipy import stats

import debiaslp as dl

N = 10**9


def test_the_2x2_cost_is_centred_with_variance_one_over_8n():
    problem, trials = dl.Transport(COST_2X2), 4000
    samples = np.random.default_rng(0).multinomial(N, [0.5, 0.5], (trials, 2)) / N
    debiased = (
        np.array([dl.debias(problem, b, 0.01, "exp").value for b in samples]) * (8 * N) ** 0.5
    )
    plug_in = np.array([dl.solve(problem, b).value for b in samples]) * (8 * N) ** 0.5
    assert abs(debiased.mean()) < 4 / trials**0.5
    assert debiased.var() == pytest.approx(1, abs=4 * (2 / trials) ** 0.5)
    assert stats.kstest(debiased, "norm").pvalue > 1e-3
    # The plug-in's cost is 2 Z⁺ + 4 Z⁻ in these units.
    assert plug_in.mean() == pytest.approx(6 / (2 * np.pi) ** 0.5, rel=0.06)


DEGENERATE = {
    "2x2": (COST_2X2, HALVES),
    "3x3": (COST_3X3, MARGINALS_3X3),
    "5x5": (random_program("degenerate_transport", 0).problem.cost, np.full(10, 0.2)),
}


@pytest.mark.parametrize("case", DEGENERATE)
def test_the_default_estimate_is_centred(case):
    cost, b = DEGENERATE[case]
    problem, marginals, rng = dl.Transport(cost), np.split(b, 2), np.random.default_rng(1)
    fits = [
        quiet_infer(problem, draw_counts(rng, N, *marginals), n_resamples=1) for _ in range(1000)
    ]
    truth = ot.emd(*marginals, cost)

    def largest_bias(plans):
        """In standard deviations. Simulation noise alone is 0.03 an entry."""
        spread = np.std(plans, axis=0)
        return np.max(np.abs(np.mean(plans, axis=0) - truth)[spread > 0] / spread[spread > 0])

    assert largest_bias([fit.x for fit in fits]) < 0.15
    assert largest_bias([fit.plug_in.x for fit in fits]) > 0.5


def test_the_default_r_keeps_the_paper_s_rate_condition():
    problem = dl.Transport(COST_3X3)
    small, large = (
        quiet_infer(
            problem, [dl.Counts(n * row) for row in np.split(MARGINALS_3X3, 2)], penalty="log"
        )
        for n in (10**8, 10**14)
    )
    assert 1 / 4 < np.log(small.r / large.r) / np.log(10**6) < 1 / 2
    assert large.cost_scale == pytest.approx(small.cost_scale, rel=0.2)
