"""A bounded load test of docs/examples/server.py, which it starts on loopback.

It reports throughput, latency and the server's memory, and fails if any answer differs from the
direct call's.
"""

from __future__ import annotations

import argparse
import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

import debiaslp as dl

EXAMPLES = Path(__file__).resolve().parents[1] / "docs" / "examples"
DISTINCT_QUESTIONS = 50


class Server(NamedTuple):
    pid: int
    port: int


class Exchange(NamedTuple):
    question: bytes
    expected: dict[str, Any]


class Sample(NamedTuple):
    seconds: float
    correct: bool


@contextmanager
def running_server(**environment: str) -> Iterator[Server]:
    """The documented uvicorn command, on a free port."""
    command = ["uvicorn", "--app-dir", str(EXAMPLES), "server:app", "--port=0", "--no-access-log"]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", *command], stderr=log, env=os.environ | environment
        )
        try:
            yield Server(process.pid, wait_for_port(process, Path(log.name)))
        finally:
            process.terminate()
            process.wait()


def wait_for_port(process: subprocess.Popen[bytes], log: Path) -> int:
    deadline = time.monotonic() + 60
    while process.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"running on http://\S+:(\d+)", log.read_text()):
            return int(found[1])
        time.sleep(0.05)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")


# The standard library's client leaves more of the machine to the server than httpx does.
def connect(server: Server) -> closing[http.client.HTTPConnection]:
    return closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=30))


def post(connection: http.client.HTTPConnection, path: str, body: bytes) -> Any:
    connection.request("POST", path, body, {"Content-Type": "application/json"})
    return json.load(connection.getresponse())


def direct_exchange(problem: dl.Transport, seed: int, **options: Any) -> Exchange:
    counts = np.random.default_rng(seed).integers(30, 300, (2, problem.shape[0])).tolist()
    fit = dl.infer(problem, [dl.Counts(side) for side in counts], rng=seed, **options)
    question = {"data": [{"counts": side} for side in counts], "rng": seed, **options}
    expected = {
        "x": fit.x.tolist(),
        "x_interval": np.array(fit.confidence_interval).tolist(),
        "value": fit.value,
        "value_interval": list(fit.value_interval),
    }
    return Exchange(json.dumps(question).encode(), expected)


def ask(server: Server, path: str, exchanges: list[Exchange], deadline: float) -> list[Sample]:
    samples = []
    with connect(server) as connection:
        for question, expected in exchanges:
            if (start := time.perf_counter()) > deadline:
                break
            answer = post(connection, path, question)
            samples.append(Sample(time.perf_counter() - start, expected.items() <= answer.items()))
    return samples


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=120, help="stop early after this long")
    parser.add_argument("--clients", type=int, default=4)
    parser.add_argument("--size", type=int, default=4, help="sources, and targets")
    parser.add_argument("--method", default="robust")
    parser.add_argument("--resamples", type=int, default=199)
    return parser.parse_args()


def main() -> None:
    given = parse_arguments()
    warnings.simplefilter("ignore", dl.AssumptionWarning)
    problem = dl.Transport(np.random.default_rng(0).random((given.size, given.size)))
    distinct = [
        direct_exchange(problem, seed, method=given.method, n_resamples=given.resamples)
        for seed in range(DISTINCT_QUESTIONS)
    ]
    exchanges = [distinct[i % len(distinct)] for i in range(given.requests)]
    samples: list[Sample] = []
    with running_server() as server, ThreadPoolExecutor(given.clients) as clients:
        with connect(server) as connection:
            body = json.dumps({"kind": "transport", "cost": problem.cost.tolist()}).encode()
            path = f"/problems/{post(connection, '/problems', body)['id']}/infer"
        start = time.perf_counter()
        for fifth in range(5):
            share = exchanges[fifth::5]
            calls = [
                clients.submit(ask, server, path, share[i :: given.clients], start + given.seconds)
                for i in range(given.clients)
            ]
            samples += [sample for call in calls for sample in call.result()]
            resident = psutil.Process(server.pid).memory_info().rss / 1e6
            print(f"after {len(samples):>7} requests the server holds {resident:.1f} MB")
            if time.perf_counter() > start + given.seconds:
                break
        elapsed = time.perf_counter() - start

    median, worst = 1e3 * np.percentile([sample.seconds for sample in samples], [50, 99])
    correct = sum(sample.correct for sample in samples)
    print(f"{len(samples) / elapsed:.0f} requests a second")
    print(f"latency: median {median:.1f} ms, 99th percentile {worst:.1f} ms")
    print(f"{correct} of {len(samples)} answers equal the direct call's")
    sys.exit(correct != len(samples))


if __name__ == "__main__":
    main()
