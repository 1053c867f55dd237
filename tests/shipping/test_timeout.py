import numpy as np
import pytest
from shipping_support import (
    ENDLESS,
    assert_same,
    assert_times_out_promptly,
    flow,
    ignore_findings,
    program,
    transport,
)

import debiaslp as dl

pytestmark = ignore_findings


def test_the_error_carries_the_finished_replicates():
    problem, data = transport(12)
    options = {"rng": 4, "workers": 1, "entrywise": False}
    error = assert_times_out_promptly(
        lambda timeout: dl.infer(problem, data, n_resamples=10**6, timeout=timeout, **options), 0.5
    )
    assert isinstance(error, dl.Error)
    assert isinstance(error, TimeoutError)
    assert 0 < error.completed < 10**6
    assert_same(error.partial, dl.infer(problem, data, n_resamples=error.completed, **options))


@pytest.mark.parametrize(("study", "size"), [(transport, 1500), (flow, 1500), (program, 700)])
def test_the_deadline_holds_inside_one_long_solve(study, size):
    problem, data = study(size)
    error = assert_times_out_promptly(
        lambda timeout: dl.infer(problem, data, timeout=timeout, **ENDLESS), 0.2
    )
    assert error.completed == 0
    assert error.partial is None


@pytest.mark.parametrize("function", [dl.solve, dl.debias])
def test_solvers_have_a_deadline_too(function):
    problem, data = transport(1500)
    b = np.concatenate([part.estimate for part in data])
    assert_times_out_promptly(lambda timeout: function(problem, b, 1e-9, timeout=timeout), 0.1)


def test_a_deadline_that_is_met_changes_nothing():
    problem, data = transport(4)
    assert_same(dl.infer(problem, data, rng=0, timeout=600), dl.infer(problem, data, rng=0))


@pytest.mark.parametrize("timeout", [-1, np.nan, "soon"])
def test_a_bad_timeout_is_refused(timeout):
    with pytest.raises(dl.InputError, match="timeout"):
        dl.infer(*transport(2), timeout=timeout)


@pytest.mark.parametrize("r", [0, 0.01])
def test_distant_bounds_do_not_delay_the_deadline(r):
    rng = np.random.default_rng(0)
    a = rng.random((700, 1400))
    problem = dl.LinearProgram.from_linprog(rng.random(1400), A_eq=a, bounds=(0, 1e12))
    b = a @ rng.random(1400)
    assert_times_out_promptly(lambda timeout: dl.solve(problem, b, r, timeout=timeout), 0.05)
