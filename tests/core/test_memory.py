"""Peak memory, each case in a process of its own."""

import subprocess
import sys
from pathlib import Path

import pytest

if not Path("/proc/self/status").exists():
    pytest.skip("Peak memory is read from /proc.", allow_module_level=True)

SCRIPT = """
import warnings
import numpy as np
import debiaslp as dl

def peak():
    return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)

warnings.simplefilter("ignore")
rng = np.random.default_rng(0)
cost = rng.random(({side}, {side}))
counts = rng.integers(100, 200, (2, {side}))
problem, data = dl.Transport(cost), [dl.Counts(row) for row in counts]
before = peak()
{work}
print(1024 * (peak() - before))
"""


def extra_bytes(side, work):
    script = SCRIPT.format(side=side, work=work)
    return int(
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    )


def test_the_bootstrap_keeps_tails_and_not_every_replicate():
    work = "dl.infer(problem, data, penalty='log', n_resamples=2000, workers=1)"
    assert extra_bytes(40, work) < 8 * 2000 * 40**2 / 2


def test_mass_within_does_not_build_its_weights():
    work = (
        "curve = dl.MassWithin(cost, np.linspace(0, 1, 5000))\n"
        "dl.infer(problem, data, functionals=curve, entrywise=False, n_resamples=2, workers=1)"
    )
    assert extra_bytes(100, work) < 5000 * 100**2 / 2


def test_the_limit_law_of_a_large_problem_does_not_form_m_star():
    work = (
        "law = dl.limit_law(problem, [part.estimate for part in data])\n"
        "law.apply(rng.normal(size=500)), law.variance(np.ones(500))"
    )
    assert extra_bytes(250, work) < 8 * 250**2 * 500 / 5
