"""One seed gives one answer: for any number of threads, and on every instruction set."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from core_checks import NAMED_PENALTIES, draw_counts, noisy, numbers_of, with_replicates
from core_checks import quiet_infer as infer
from core_programs import KINDS, random_program

import debiaslp as dl


@pytest.mark.parametrize("penalty", ["exp", "log"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_number_of_workers_gives_the_same_bits(kind, penalty):
    program = random_program(kind, 0)
    first, *others = (
        numbers_of(with_replicates(program.problem, noisy(program.b), penalty=penalty, workers=n))
        for n in (1, 2, 7, None)
    )
    np.testing.assert_array_equal(others, [first] * 3)


def test_a_problem_large_enough_to_split_one_solve_gives_the_same_bits():
    rng = np.random.default_rng(0)
    problem = dl.Transport(rng.random((260, 270)))
    data = draw_counts(rng, 10**5, *(np.full(side, 1 / side) for side in problem.shape))
    fits = (infer(problem, data, n_resamples=3, workers=n) for n in (1, 2))
    np.testing.assert_array_equal(*map(numbers_of, fits))


def test_seeds_and_generators():
    program = random_program("flow", 0)

    def fit(rng):
        return infer(program.problem, noisy(program.b), rng=rng)

    unseeded = fit(None)
    assert fit(unseeded.seed).value_interval == unseeded.value_interval
    assert fit(None).value_interval != unseeded.value_interval
    assert fit(1).value_interval != fit(2).value_interval
    generator = np.random.default_rng(5)
    first = fit(generator).value_interval
    assert first == fit(np.random.default_rng(5)).value_interval != fit(generator).value_interval


def survey():
    """Fits whose sizes leave remainders in every vector width."""
    numbers = []
    for seed, kind in enumerate(KINDS):
        for size, penalty in zip((37, 21, 4, 11), NAMED_PENALTIES, strict=True):
            program = random_program(kind, seed, size)
            fit = infer(program.problem, noisy(program.b, 1e-4), penalty=penalty, n_resamples=3)
            numbers += numbers_of(fit).tolist()
    return numbers


@pytest.fixture(scope="module")
def own_survey():
    return survey()


@pytest.mark.parametrize("name", dl.build_info()["available_instruction_sets"])
def test_every_instruction_set_agrees(name, own_survey):
    paths = [str(Path(__file__).parent), *sys.path]
    environment = {**os.environ, "DEBIASLP_ISA": name, "PYTHONPATH": os.pathsep.join(paths)}
    run = subprocess.run([sys.executable, __file__], env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    in_use, numbers = json.loads(run.stdout)
    assert in_use == name
    np.testing.assert_allclose(numbers, own_survey, rtol=1e-6, atol=1e-8)


def test_the_fastest_instruction_set_is_the_default():
    info = dl.build_info()
    available = info["available_instruction_sets"]
    fastest = next(name for name in ("avx512", "avx2", "baseline") if name in available)
    assert "baseline" in available
    assert info["instruction_set"] == os.environ.get("DEBIASLP_ISA", fastest)


if __name__ == "__main__":
    print(json.dumps([dl.build_info()["instruction_set"], survey()]))
