"""The room that an unused entry's interval leaves, where the entry could be in use."""

import numpy as np
import pytest
from core_checks import quiet_infer
from families import networks

import debiaslp as dl

Z = 1.959964


def test_a_station_that_was_never_used_may_use_its_cheapest_routes():
    # Station 0 always sends to station 1, and station 2 lies just off the way between them.
    points = np.array([0, 4, 1 + 1j, 9j])
    problem = dl.Flow(np.abs(points[:, None] - points))
    sent = np.random.default_rng(0).normal(10, 1, 50)
    rows = np.outer(sent, [1, -1, 0, 0])
    sampled = quiet_infer(problem, dl.Samples(rows), r=0).confidence_interval.high
    assert min(sampled[2, 1], sampled[0, 2]) > Z * sent.std() / 50**0.5
    assert sampled[2, 0] == sampled[1, 2] == sampled[2, 3] == 0

    exact = dl.Gaussian(rows.mean(axis=0), np.cov(rows.T) / 50)
    known = quiet_infer(problem, exact, r=0).confidence_interval.high
    assert known[2, 1] == known[0, 2] == 0


@pytest.mark.parametrize("count", [0, 1, 3])
def test_a_thin_cell_may_send_all_that_it_could_hold_by_another_route(count):
    # The last source goes to the target that the first two leave short, which noise decides.
    problem, n = dl.Transport([[0, 1], [1, 0], [0.5, 0]]), 10_000
    data = [dl.Counts([5030, 4970 - count, count]), dl.Counts([5000, 5000])]
    fit = quiet_infer(problem, data, r=0, rng=0)
    assert fit.plug_in.x[2, 0] == 0
    most = count + Z * (count + 0.5) ** 0.5 + 0.8 * (2 * Z**2 + 1) / 6
    assert n * fit.confidence_interval.high[2, 0] == pytest.approx(most, rel=0.01)


def test_two_empty_cells_are_less_likely_to_hide_mass_than_one():
    # All routes tie, so each is in contention. Too few smoothed draws reach that far in both.
    data = [dl.Counts([5000, 5000, 0])] * 2
    high = quiet_infer(dl.Transport(np.ones((3, 3))), data, r=0, rng=0).confidence_interval.high
    one_cell = Z * 0.5**0.5 + 0.8 * (2 * Z**2 + 1) / 6
    assert 10_000 * high[2, 2] == pytest.approx(one_cell / 2**0.5, rel=0.01)


def test_flows_far_smaller_than_their_noise_are_covered():
    rng = np.random.default_rng(0)
    instances = (networks.few_days(rng) for _ in range(12))
    covered = []
    for instance in (own for own in instances if own.x.max() < 0.1):
        used = instance.x > 1e-9
        for _ in range(60):
            high = quiet_infer(
                *instance.draw(rng), r=0, n_resamples=99, rng=rng
            ).confidence_interval.high
            covered.append(np.mean(high.ravel()[used] >= instance.x[used]))
    assert np.mean(covered) >= 0.94


def test_three_days_leave_room_on_the_routes_that_their_resamples_miss():
    rng = np.random.default_rng(0)
    points, b = rng.random((8, 2)), rng.normal(0, 0.3, 8)
    problem, b = dl.Flow(np.linalg.norm(points[:, None] - points, axis=-1)), b - b.mean()
    truth, covered = dl.solve(problem, b).x, []
    for seed in range(300):
        noise = rng.normal(size=(3, 8))
        days = dl.Samples(b + noise - noise.mean(axis=1, keepdims=True))
        high = quiet_infer(problem, days, r=0, n_resamples=99, rng=seed).confidence_interval.high
        covered.append((high >= truth)[truth > 0])
    assert np.mean(covered) >= 0.94
