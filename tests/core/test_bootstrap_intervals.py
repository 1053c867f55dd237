"""The intervals, recomputed from the replicates by their definitions."""

import numpy as np
import ot
import pytest
from core_checks import (
    NAMED_PENALTIES,
    codes,
    draw_counts,
    noisy,
    numbers_of,
    quiet_infer,
    with_replicates,
)
from core_programs import COST_3X3, KINDS, MARGINALS_3X3, random_program, transport_matrix

import debiaslp as dl

PROBLEM = dl.Transport(COST_3X3)
DATA = [dl.Counts([52, 47, 101]), dl.Counts([240, 130, 130])]
SAME = {"rtol": 1e-6, "atol": 1e-8}


def basic_interval(estimate, replicates, level):
    tails = [(1 + level) / 2, (1 - level) / 2]
    return 2 * estimate - np.quantile(replicates, tails, axis=-1, method="weibull")


@pytest.mark.parametrize(("count", "level"), [(39, 0.95), (100, 0.95), (999, 0.9), (250, 0.5)])
def test_the_basic_interval_and_band_are_the_paper_s(count, level):
    fit = with_replicates(
        PROBLEM, DATA, r=0.02, method="basic", n_resamples=count, confidence_level=level
    )
    x, curve = fit.x.ravel(), fit.functionals
    replicates = curve.bootstrap_distribution
    assert replicates.shape == (9, count)
    expected = basic_interval(x, replicates, level)
    np.testing.assert_allclose(np.reshape(fit.confidence_interval, (2, 9)), expected, **SAME)
    np.testing.assert_allclose(curve.confidence_interval, expected, **SAME)
    np.testing.assert_allclose(fit.standard_error.ravel(), replicates.std(axis=1, ddof=1), **SAME)

    values = COST_3X3.ravel() @ replicates
    assert fit.value_interval == pytest.approx(basic_interval(fit.value, values, level))
    assert fit.value_standard_error == pytest.approx(values.std(ddof=1))
    reach = np.quantile(np.abs(replicates - x[:, None]).max(axis=0), level, method="weibull")
    np.testing.assert_allclose(curve.band, [x - reach, x + reach], **SAME)


@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
@pytest.mark.parametrize("kind", KINDS)
def test_warm_started_replicates_are_the_estimator_at_their_own_b(kind, penalty):
    program, r = random_program(kind, 0), 0.01
    data = noisy(program.b, 0.003)
    fit = with_replicates(program.problem, data, penalty=penalty, r=r, method="basic")
    assert (fit.r, fit.cost_scale) == (r, 1)
    np.testing.assert_allclose(fit.x, dl.debias(program.problem, program.b, r, penalty).x, **SAME)
    if kind == "inequalities":  # x does not reveal the slacks, so not b either.
        return
    for x in fit.functionals.bootstrap_distribution.T[:5]:
        b = (program.a @ program.standard(x))[: len(program.b)]
        expected = dl.debias(program.problem, b, r, penalty).x
        np.testing.assert_allclose(x, expected.ravel(), atol=1e-7)


@pytest.mark.parametrize("penalty", NAMED_PENALTIES)
def test_replicates_that_lose_cells_are_solved_on_their_support(penalty):
    data = [dl.Counts([1, 1, 5]), dl.Counts([4, 1, 2])]
    fit = with_replicates(PROBLEM, data, penalty=penalty, r=0.02, method="basic")
    replicates = fit.functionals.bootstrap_distribution.T
    marginals = np.round(7 * replicates @ transport_matrix(3, 3).T) / 7
    assert (marginals == 0).any(axis=1).sum() > 10
    expected = [dl.debias(PROBLEM, b, 0.02, penalty).x.ravel() for b in marginals]
    np.testing.assert_allclose(replicates, expected, atol=1e-7)


def test_the_plug_in_is_the_plain_solution():
    fit = quiet_infer(PROBLEM, DATA)
    plan = ot.emd(*(part.estimate for part in DATA), COST_3X3)
    np.testing.assert_allclose(fit.plug_in.x, plan, atol=1e-12)
    assert fit.plug_in.value == pytest.approx(np.vdot(plan, COST_3X3))


def test_the_reported_r_and_cost_scale_repeat_the_default_estimate():
    fit = quiet_infer(PROBLEM, DATA)
    b = [part.estimate for part in DATA]
    np.testing.assert_allclose(
        dl.debias(PROBLEM, b, fit.r, cost_scale=fit.cost_scale).x, fit.x, **SAME
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_robust_interval_holds_the_paper_s_within_the_bounds(kind):
    program = random_program(kind, 1)
    robust, basic = (
        with_replicates(program.problem, noisy(program.b, 0.003), method=method)
        for method in ("robust", "basic")
    )
    upper = np.inf
    if kind == "capacities":
        capped = program.a[len(program.b) :, : program.problem.cost.size]
        upper = np.where(capped.any(axis=0), program.rhs[len(program.b) :] @ capped, np.inf)
    low, high = robust.confidence_interval
    assert np.all((low >= 0) & (low <= high) & (high <= upper))
    slack = 1e-9
    assert np.all(low <= np.clip(basic.confidence_interval.low, 0, np.inf) + slack)
    assert np.all(high >= np.clip(basic.confidence_interval.high, -np.inf, upper) - slack)
    wide, narrow = robust.functionals.band, np.clip(basic.functionals.band, 0, np.ravel(upper))
    holds = (wide.low <= narrow[0] + 1e-9) & (wide.high >= narrow[1] - 1e-9)
    assert holds[high.ravel() > 0].all()  # An absent arc can only be 0.


def test_an_interval_at_a_capacity_is_not_upside_down():
    problem = dl.Flow.from_arcs([1, 0, 0], [0, 1, 1], [-0.6, -0.9, -0.5], [np.inf, 0.2, 100])
    low, high = quiet_infer(problem, dl.Fixed([-0.1, 0.1])).confidence_interval
    assert np.all(low <= high)


@pytest.mark.parametrize("method", ["robust", "basic", "normal"])
def test_exact_data_gives_the_plug_in_and_no_width(method):
    fit = quiet_infer(PROBLEM, dl.Fixed(MARGINALS_3X3), method=method)
    plan = ot.emd(*np.split(MARGINALS_3X3, 2), COST_3X3)
    np.testing.assert_allclose([fit.x, *fit.confidence_interval], [plan] * 3, atol=1e-12)


@pytest.mark.parametrize("method", ["robust", "basic"])
def test_infeasible_replicates_are_counted_and_extreme_in_both_tails(method):
    problem = dl.LinearProgram([1, 2], [[1, 1]])
    options = {"method": method, "n_resamples": 999, "rng": 0, "functionals": np.eye(2)}
    if method == "robust":
        options["infeasible"] = "extreme"
    with pytest.warns(dl.AssumptionWarning, match="replicates were infeasible"):
        rare, common = (dl.infer(problem, noisy([b], 1), **options) for b in (2.3, 1))
    replicates = rare.functionals.bootstrap_distribution[0]
    lost = np.isinf(replicates)
    assert rare.diagnostics.infeasible_replicates == lost.sum()
    assert 2 <= lost.sum() <= 22  # Φ(−2.3) of 999 is 10.7.
    # 25 = (999 + 1) · 2.5% replicates lie in each tail, the infeasible ones among them.
    ordered, depth = np.sort(replicates[~lost]), 25 - lost.sum()
    expected = 2 * rare.x[0] - ordered[[-depth, depth - 1]]
    if method == "basic":
        np.testing.assert_allclose(np.array(rare.confidence_interval)[:, 0], expected, **SAME)
    assert common.confidence_interval.high[0] == common.value_interval.high == np.inf
    assert not np.isnan(numbers_of(common)).any()


def test_too_few_replicates_warn_and_still_give_an_interval():
    with pytest.warns(dl.AssumptionWarning, match="n_resamples to at least 39"):
        fit = dl.infer(PROBLEM, DATA, n_resamples=38, rng=0)
    assert np.isfinite(numbers_of(fit)).all()
    assert "too_few_replicates" not in codes(quiet_infer(PROBLEM, DATA, n_resamples=39))


def test_sample_sizes_may_differ_by_orders_of_magnitude():
    rng = np.random.default_rng(0)
    source, target = np.split(MARGINALS_3X3, 2)
    data = draw_counts(rng, 10**9, source) + draw_counts(rng, 1000, target)
    fit = quiet_infer(PROBLEM, data, functionals=transport_matrix(3, 3), n_resamples=999)
    expected = np.sqrt(MARGINALS_3X3 * (1 - MARGINALS_3X3) / np.repeat([10**9, 1000], 3))
    np.testing.assert_allclose(fit.functionals.standard_error, expected, rtol=0.1)
