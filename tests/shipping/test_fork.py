from shipping_support import finish, linux_only, start_python

pytestmark = linux_only


def test_children_forked_during_a_call_compute_the_same_on_every_core():
    code = """
import multiprocessing, threading

problem, data = flow(12)
expected = dl.infer(problem, data, n_resamples=50, rng=1)
stop = threading.Event()

def keep_busy():
    while not stop.is_set():
        dl.infer(problem, data, n_resamples=2000)

def child():
    assert_same(dl.infer(problem, data, n_resamples=50, rng=1), expected)

    def leave_when_every_core_works(done, total):
        if len(os.listdir("/proc/self/task")) == len(os.sched_getaffinity(0)):
            os._exit(0)

    dl.infer(problem, data, progress=leave_when_every_core_works, timeout=10, **ENDLESS)

busy = threading.Thread(target=keep_busy)
busy.start()
for _ in range(5):
    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    process.start()
    process.join(20)
    print(process.exitcode, flush=True)
stop.set()
"""
    assert finish(start_python(code)).split() == ["0"] * 5


def test_forked_children_draw_different_default_seeds():
    code = """
import multiprocessing

def seed(_):
    return dl.infer(*transport(3), n_resamples=50).seed

seed(None)
with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
    print(*pool.map(seed, range(4), chunksize=1))
"""
    assert len(set(finish(start_python(code)).split())) == 4
