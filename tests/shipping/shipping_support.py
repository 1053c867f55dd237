"""Generated studies and comparisons for the tests of servers and clusters."""

import dataclasses
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import debiaslp as dl

HERE = Path(__file__).parent
ROOT = HERE.parents[1]

ignore_findings = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's process controls")

# More replicates than any test has time for.
ENDLESS = {"n_resamples": 1_000_000, "entrywise": False}


def counts(size, seed=0):
    generator = np.random.default_rng(seed)
    return [dl.Counts(generator.integers(30, 300, size)) for _ in range(2)]


def transport(size):
    return dl.Transport(np.random.default_rng(size).random((size, size))), counts(size)


def flow(size):
    generator = np.random.default_rng(size)
    days = generator.normal(np.arange(size) % 3, 1, (40, size))
    problem = dl.Flow(generator.uniform(1, 2, (size, size)))
    return problem, dl.Samples(days - days.mean(axis=1, keepdims=True), block_length=2)


def program(rows):
    generator = np.random.default_rng(rows)
    matrix = generator.uniform(0.1, 1, (rows, 2 * rows))
    problem = dl.LinearProgram.from_linprog(-generator.uniform(1, 2, 2 * rows), A_ub=matrix)
    limits = matrix.sum(axis=1)
    return problem, [dl.Fixed(limits[:1]), dl.Gaussian(limits[1:], np.full(rows - 1, 0.01))]


each_kind = pytest.mark.parametrize("study", [transport, flow, program])


def assert_same(actual, expected):
    """Every field of two results, to the last bit."""
    assert type(actual) is type(expected)
    if dataclasses.is_dataclass(expected):
        for field in dataclasses.fields(expected):
            assert_same(getattr(actual, field.name), getattr(expected, field.name))
    elif isinstance(expected, tuple | list):
        for pair in zip(actual, expected, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_array_equal(actual, expected)


def assert_times_out_promptly(call, timeout):
    """call(timeout) raises within 0.2 s of the deadline. A busy machine gets five tries."""
    delays = []
    for _ in range(5):
        start = time.monotonic()
        with pytest.raises(dl.TimeoutError) as raised:
            call(timeout)
        delays.append(time.monotonic() - start - timeout)
        assert delays[-1] > -0.01
        if delays[-1] < 0.2:
            return raised.value
    pytest.fail(f"The deadline was missed by {delays} s.")


def start_python(code, **options):
    """A new interpreter that has this module's names."""
    path = os.pathsep.join(filter(None, [str(HERE), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-c", f"from shipping_support import *\n{code}"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": path}, text=True, **streams)


def finish(process):
    """The standard output of a process that must succeed."""
    try:
        output, errors = process.communicate(timeout=120)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return output
