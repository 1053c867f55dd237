import pytest
from shipping_support import finish, linux_only, start_python

pytestmark = linux_only

LIMIT_MEMORY = """
import numpy.testing  # It loads a library, for which there will be no room.
import resource

def allow_more(megabytes):
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + int(megabytes * 2**20), resource.RLIM_INFINITY))
"""


@pytest.mark.parametrize(
    "call",
    [
        "dl.infer(*transport_1000)",
        "dl.infer(*transport_100, n_resamples=100_000)",
        "raise dl.infer_many(transport_1000[0], [transport_1000[1]] * 2)[1]",
    ],
)
def test_running_out_of_memory_is_an_error_that_the_process_survives(call):
    code = f"""
transport_1000, transport_100 = transport(1000), transport(100)
expected = dl.infer(*transport(3), rng=0, workers=1)
allow_more(40)
try:
    {call}
except dl.OutOfMemoryError as error:
    assert isinstance(error, MemoryError)
    print(error)
assert_same(dl.infer(*transport(3), rng=0), expected)
"""
    assert "ran out of memory" in finish(start_python(LIMIT_MEMORY + code))


def test_with_no_memory_for_a_thread_the_caller_does_the_work():
    code = """
expected = dl.infer(*transport(3), rng=0, workers=1)
allow_more(1)
assert_same(dl.infer(*transport(3), rng=0), expected)
print("done")
"""
    assert finish(start_python(LIMIT_MEMORY + code)) == "done\n"


def test_a_thread_that_starts_with_little_or_no_memory_left_does_not_end_the_process():
    # A forked process for each limit, from just under a thread's stack to 4 MB over it.
    code = """
import mmap, threading
problem, data = transport(30)
expected = dl.infer(problem, data, n_resamples=39, rng=0, workers=1)
stack = resource.getrlimit(resource.RLIMIT_STACK)[0]
stack = 2 * 2**20 if stack == resource.RLIM_INFINITY else stack
for pages in [*range(-2, 40), *range(40, 1024, 24)]:
    if not (child := os.fork()):
        # Stacks of threads that the fork left behind would be used again.
        for _ in os.listdir(f"/proc/{os.getppid()}/task")[1:]:
            threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
        allow_more((stack + pages * mmap.PAGESIZE) / 2**20)
        try:
            fit = dl.infer(problem, data, n_resamples=39, rng=0, workers=2)
            os._exit(int(fit.value_interval != expected.value_interval))
        except MemoryError:
            os._exit(0)
    assert os.waitpid(child, 0)[1] == 0, f"with {pages} pages"
print("done")
"""
    assert finish(start_python(LIMIT_MEMORY + code)) == "done\n"
