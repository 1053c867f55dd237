import multiprocessing
import os
import pickle
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from shipping_support import (
    ENDLESS,
    assert_same,
    assert_times_out_promptly,
    counts,
    each_kind,
    ignore_findings,
    transport,
)

import debiaslp as dl

pytestmark = ignore_findings


def process_pool(size):
    return ProcessPoolExecutor(size, multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module", params=[ThreadPoolExecutor, process_pool])
def executor(request):
    with request.param(2) as pool:
        yield pool


class Inline(Executor):
    """Runs each task at once, notes the size of its result, and loses those it is told to."""

    def __init__(self, lose=()):
        self.lose, self.sizes = lose, []

    def submit(self, function, *arguments):
        future, result = Future(), function(*arguments)
        if len(self.sizes) in self.lose:
            future.set_exception(ConnectionError("worker went away"))
        else:
            future.set_result(result)
        self.sizes.append(len(pickle.dumps(result)))
        return future


@each_kind
@pytest.mark.parametrize("chunks", [None, 1, 7, 100])
def test_chunks_merge_to_the_bits_of_a_local_run(executor, study, chunks):
    problem, data = study(5)
    weights = np.random.default_rng(0).random((3, problem.cost.size))
    options = {"functionals": weights, "n_resamples": 60, "rng": 5}
    remote = dl.infer(problem, data, executor=executor, workers=chunks, **options)
    assert_same(remote, dl.infer(problem, data, **options))


@pytest.mark.parametrize(
    "options", [{"method": "basic"}, {"method": "normal"}, {"entrywise": False}, {"r": 0}]
)
def test_every_kind_of_run_travels(executor, options):
    problem, data = transport(4)
    remote = dl.infer(problem, data, executor=executor, rng=1, **options)
    assert_same(remote, dl.infer(problem, data, rng=1, **options))


def test_infeasible_replicates_are_counted_across_chunks(executor):
    problem = dl.Transport([[0, np.inf], [1, 0]])
    data = [dl.Counts([48, 52]), dl.Counts([52, 48])]
    remote = dl.infer(problem, data, executor=executor, rng=1)
    assert remote.diagnostics.infeasible_replicates > 0
    assert_same(remote, dl.infer(problem, data, rng=1))


def test_infer_many_equals_a_local_run_errors_included(executor):
    problem, _ = transport(4)
    datasets = [counts(3 if seed == 6 else 4, seed) for seed in range(11)]
    options = {"n_resamples": 40, "rng": 2**64 - 3, "workers": 3}
    remote = dl.infer_many(problem, datasets, executor=executor, **options)
    local = dl.infer_many(problem, datasets, **options)
    assert repr(remote.pop(6)) == repr(local.pop(6))
    assert_same(remote, local)


def test_traffic_is_well_below_replicates_times_entries():
    inline = Inline()
    dl.infer(*transport(12), executor=inline, method="basic", n_resamples=999)
    assert sum(inline.sizes) < 0.3 * 8 * 999 * 12 * 12


def test_a_timeout_keeps_what_the_chunks_finished_and_frees_the_workers(executor):
    problem, data = transport(20)
    options = {"n_resamples": 100_000, "entrywise": False, "method": "basic", "executor": executor}
    error = assert_times_out_promptly(
        lambda timeout: dl.infer(problem, data, timeout=timeout, **options), 1.5
    )
    assert error.partial.n_resamples == error.completed > 0
    assert executor.submit(abs, -1).result(timeout=1.2) == 1


def test_infer_many_keeps_the_finished_part_of_a_chunk_at_a_timeout(executor):
    problem, data = transport(12)
    options = {"n_resamples": 300, "rng": 0}
    results = dl.infer_many(
        problem, [data] * 2000, executor=executor, workers=1, timeout=1.5, **options
    )
    assert_same(results[0], dl.infer(problem, data, **options))
    assert isinstance(results[-1], dl.TimeoutError)


def test_the_deadline_holds_when_no_worker_is_free():
    release = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(release.wait, 60)
        error = assert_times_out_promptly(
            lambda timeout: dl.infer(*transport(3), executor=pool, timeout=timeout), 0.3
        )
        release.set()
    assert error.completed == 0
    # With no replicate, the interval holds every cost that a plan could have.
    cost = transport(3)[0].cost
    low, high = error.partial.value_interval
    assert low <= cost.min(axis=0).min() + 1e-12 and high >= cost.max() - 1e-12


def test_a_lost_task_is_an_error_and_costs_infer_many_only_that_chunk():
    problem, data = transport(3)
    with pytest.raises(dl.Error, match=r"lost a task.*worker went away"):
        dl.infer(problem, data, executor=Inline(lose=[1]))
    results = dl.infer_many(problem, [data] * 6, executor=Inline(lose=[1]), workers=3)
    assert [type(result) for result in results] == [dl.Fit] * 2 + [dl.Error] * 2 + [dl.Fit] * 2


def test_a_broken_pool_is_an_error():
    with process_pool(1) as pool:
        pool.submit(os._exit, 1).exception()
        with pytest.raises(dl.Error, match=r"refused a task.*BrokenProcessPool"):
            dl.infer(*transport(3), executor=pool)


def test_a_shutdown_that_cancels_the_chunks_does_not_hang_the_call():
    pool = ThreadPoolExecutor(1)
    pool.submit(time.sleep, 2)
    threading.Timer(0.5, pool.shutdown, kwargs={"cancel_futures": True}).start()
    with pytest.raises(dl.Error, match="Check its workers"):
        dl.infer(*transport(3), executor=pool, timeout=30, **ENDLESS)


def test_something_else_is_refused():
    with pytest.raises(dl.InputError, match=r"Pass a concurrent\.futures\.Executor"):
        dl.infer(*transport(2), executor=4)
