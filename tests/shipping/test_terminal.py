"""The progress bar and Ctrl-C."""

import os
import re
import signal
import time

import pytest
from shipping_support import (
    ENDLESS,
    finish,
    ignore_findings,
    linux_only,
    start_python,
    transport,
)

import debiaslp as dl

pytestmark = ignore_findings

LONG_RUN = """
try:
    dl.infer(*transport(20), timeout=1.5, **ENDLESS)
except dl.TimeoutError:
    pass
"""


def terminal_output(code):
    screen, terminal = os.openpty()
    finish(start_python(code, stderr=terminal))
    os.write(terminal, b"$")
    output = b""
    while not output.endswith(b"$"):
        output += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    return output[:-1].decode()


@linux_only
def test_a_long_run_shows_a_bar_on_a_terminal_and_clears_it():
    *bars, blank, end = terminal_output(LONG_RUN).split("\r")[1:]
    done = [int(re.fullmatch(r"\[[# ]+\] (\d+)/1000000, \d+ s left *", bar)[1]) for bar in bars]
    assert len(done) > 1
    assert done == sorted(done)
    assert (blank, end) == (" " * max(map(len, bars)), "")


@linux_only
def test_a_short_run_shows_no_bar():
    assert terminal_output("dl.infer(*transport(2), n_resamples=99, rng=0)") == ""


def test_there_is_no_bar_off_a_terminal_unless_asked_for(capfd):
    with pytest.raises(dl.TimeoutError):
        dl.infer(*transport(20), timeout=0.8, **ENDLESS)
    assert capfd.readouterr() == ("", "")
    dl.infer(*transport(2), progress=True)
    assert "999/999" in capfd.readouterr().err


def test_a_callback_counts_up_to_the_total():
    problem, data = transport(10)
    calls = []
    dl.infer(problem, data, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (999, 999)
    dl.infer_many(problem, [data] * 7, n_resamples=50, progress=lambda *call: calls.append(call))
    assert calls[-1] == (7, 7)


@linux_only
@pytest.mark.parametrize(
    ("size", "call"),
    [
        (20, "dl.infer(problem, data, **ENDLESS)"),
        (1500, "dl.infer(problem, data, **ENDLESS)"),
        (20, "dl.infer_many(problem, [data] * 4, **ENDLESS)"),
        (20, "dl.infer(problem, data, executor=Stalled())"),
    ],
)
def test_ctrl_c_stops_a_run_within_a_second(size, call):
    process = start_python(f"""
import signal
from concurrent.futures import Executor, Future

class Stalled(Executor):
    def submit(self, *arguments):
        return Future()

signal.signal(signal.SIGINT, signal.default_int_handler)  # Background jobs start with it ignored.
problem, data = transport({size})
try:
    print("starting", flush=True)
    {call}
except KeyboardInterrupt:
    print(time.monotonic(), dl.infer(*transport(2)).n_resamples)
""")
    assert process.stdout.readline() == "starting\n"
    time.sleep(0.4)
    pressed = time.monotonic()
    process.send_signal(signal.SIGINT)
    stopped, replicates_of_next_call = finish(process).split()
    assert float(stopped) - pressed < 1
    assert replicates_of_next_call == "999"
