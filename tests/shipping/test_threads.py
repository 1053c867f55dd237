import os
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from shipping_support import (
    ENDLESS,
    assert_same,
    each_kind,
    finish,
    ignore_findings,
    linux_only,
    start_python,
    transport,
)

import debiaslp as dl

pytestmark = ignore_findings


@each_kind
def test_one_problem_serves_many_threads(study):
    shared, data = study(8)
    with ThreadPoolExecutor(8) as pool:
        fits = list(pool.map(lambda i: dl.infer(shared, data, n_resamples=40, rng=i), range(24)))
    for seed, fit in enumerate(fits):
        assert_same(fit, dl.infer(*study(8), n_resamples=40, rng=seed, workers=1))


class StopCall(Exception):
    pass


def helper_threads(callers, **options):
    """How many threads the library typically adds while so many calls are running."""
    problem, data = transport(20)
    running = [threading.Event() for _ in range(callers)]
    stop = threading.Event()

    def call(started):
        def progress(done, total):
            started.set()
            if stop.is_set():
                raise StopCall

        dl.infer(problem, data, progress=progress, timeout=60, **ENDLESS, **options)

    before = set(os.listdir("/proc/self/task"))
    with ThreadPoolExecutor(callers) as pool:
        calls = [pool.submit(call, started) for started in running]
        assert all(started.wait(60) for started in running)
        samples = []
        for _ in range(21):
            samples.append(len(set(os.listdir("/proc/self/task")) - before) - callers)
            time.sleep(0.01)
        stop.set()
    assert all(isinstance(call.exception(), StopCall) for call in calls)
    return statistics.median(samples)


@linux_only
def test_concurrent_calls_share_the_cores():
    cores = len(os.sched_getaffinity(0))
    assert helper_threads(1) == cores - 1
    assert helper_threads(1, workers=1) == 0
    assert helper_threads(1, workers=10 * cores) == cores - 1
    assert helper_threads(cores + 1) == 0
    assert helper_threads(1) == cores - 1, "the stopped calls gave their cores back"


def test_python_threads_run_during_a_call():
    problem, data = transport(20)
    ticks = 0
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(dl.infer, problem, data, timeout=1, progress=False, **ENDLESS)
        while not call.done():
            ticks += 1
            time.sleep(0.001)
    assert isinstance(call.exception(), dl.TimeoutError)
    assert ticks > 40


@pytest.mark.parametrize("options", ["ENDLESS", "dict(n_resamples=5)"])
def test_the_interpreter_exits_cleanly_while_a_daemon_thread_computes(options):
    code = f"""
import threading

def serve():
    while True:
        dl.infer(*transport(20), **{options})

class SlowToExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

threading.Thread(target=serve, daemon=True).start()
time.sleep(0.3)
sys.last_object = SlowToExit()
print("done")
"""
    assert finish(start_python(code)) == "done\n"


@pytest.mark.parametrize(
    "call", ["infer(problem, data, **ENDLESS", "infer_many(problem, [data] * 999"]
)
def test_the_interpreter_exits_cleanly_while_a_daemon_thread_reports_progress(call):
    code = f"""
import threading

inside = threading.Event()

def progress(done, total):
    inside.set()
    while True:
        time.sleep(0.01)

def serve():
    problem, data = transport(10)
    dl.{call}, workers=2, progress=progress)

class SlowToExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

threading.Thread(target=serve, daemon=True).start()
assert inside.wait(60)
sys.last_object = SlowToExit()
print("done")
"""
    assert finish(start_python(code)) == "done\n"
