"""A short seeded run of every fuzz target."""

import signal

import pytest
from fuzz_harness import Outcome, Target, all_targets, attempt, fuzz

RUNS = 60


@pytest.mark.parametrize("target", all_targets(), ids=lambda target: target.name)
def test_damaged_files_get_an_answer_or_an_error(target):
    outcome = fuzz(target, seed=0, runs=RUNS)
    assert not outcome.failures, next(iter(outcome.failures.values()))[0]
    assert outcome.counts["answers"] and outcome.counts["refusals"]


def test_the_harness_finds_a_crash():
    target = Target("naive", lambda: [{"n": b"12"}], lambda path: int(path.read_bytes()))
    assert any(place.startswith("ValueError") for place in fuzz(target, 0, runs=RUNS).failures)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this system has no interval timer")
def test_the_harness_stops_an_endless_loop(tmp_path):
    def spin(_):
        while True:
            pass

    attempt(Target("endless", list, spin), {"n": b""}, tmp_path, outcome := Outcome(), seconds=0.05)
    assert [place.split("-")[0] for place in outcome.failures] == ["TooSlow"]
