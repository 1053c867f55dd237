import pytest
from shipping_support import finish, linux_only, start_python

pytestmark = linux_only

LIMIT_MEMORY = """
import numpy.testing  # It loads a library, for which there will be no room.
import resource

def allow_more(megabytes):
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, resource.RLIM_INFINITY))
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
