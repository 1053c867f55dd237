"""A real cluster of two worker processes, on loopback."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster
from shipping_support import (
    assert_same,
    assert_times_out_promptly,
    counts,
    each_kind,
    ignore_findings,
    linux_only,
    transport,
)

import debiaslp as dl

pytestmark = ignore_findings


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@each_kind
def test_infer_has_the_bits_of_a_local_run(client, study):
    problem, data = study(8)
    options = {"functionals": dl.MassWithin(problem.cost, [0.5, 1.5]), "n_resamples": 99, "rng": 1}
    remote = dl.infer(problem, data, executor=client.get_executor(), **options)
    assert_same(remote, dl.infer(problem, data, **options))


def test_infer_many_has_the_bits_of_a_local_run(client):
    problem, _ = transport(5)
    datasets = [counts(4), *(counts(5, seed) for seed in range(20))]
    options = {"n_resamples": 40, "rng": 1}
    error, *remote = dl.infer_many(problem, datasets, executor=client.get_executor(), **options)
    assert isinstance(error, dl.InputError)
    assert_same(remote, dl.infer_many(problem, datasets, **options)[1:])


def test_equal_calls_share_no_task(client):
    executor, keys = client.get_executor(), []

    class Watched:
        def submit(self, *call):
            before = set(client.futures)
            future = executor.submit(*call)
            keys.extend(set(client.futures) - before)
            return future

    for _ in range(2):
        dl.infer(*transport(3), n_resamples=40, rng=1, workers=2, executor=Watched())
    assert len(keys) == len(set(keys)) == 4


def test_the_deadline_holds(client):
    options = {"n_resamples": 100_000, "entrywise": False, "executor": client.get_executor()}
    error = assert_times_out_promptly(
        lambda timeout: dl.infer(*transport(60), timeout=timeout, **options), 1
    )
    assert error.partial.n_resamples == error.completed


def test_a_client_in_place_of_its_executor_is_explained(client):
    with pytest.raises(dl.InputError, match=r"client\.get_executor\(\)"):
        dl.infer(*transport(2), executor=client)


@linux_only
def test_a_worker_lost_mid_run_changes_no_bit(client):
    problem, data = transport(30)
    options = {"n_resamples": 2400, "rng": 1, "workers": 6}
    victim, pid = next(iter(client.run(os.getpid).items()))

    def computing():
        return client.run(lambda dask_worker: dask_worker.state.executing_count)[victim] > 0

    while computing():  # on the chunks of an earlier test
        time.sleep(0.01)
    with ThreadPoolExecutor(1) as caller:
        executor = client.get_executor()
        call = caller.submit(dl.infer, problem, data, executor=executor, timeout=120, **options)
        while not computing():
            assert not call.done()
        os.kill(pid, signal.SIGKILL)
        assert not call.done()
        assert_same(call.result(), dl.infer(problem, data, **options))
    assert victim not in client.processing()
