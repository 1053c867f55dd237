"""Times wasserstein beside scipy.stats.permutation_test, on one core with the same resamples.

The peer gets only the p-value: by SciPy's distance for numbers, and by POT's for clouds. Ours also
gets the interval. As a script, this prints the rows and the memory of the largest run.
"""

from __future__ import annotations

import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import ot
from scipy import stats

import debiaslp as dl

# Sizes, dimension, order and resamples. Slow peers get fewer resamples, and so do we.
CASES = [
    ((100, 100), 1, 1, 999),
    ((1_000, 700), 1, 1, 999),
    ((10_000, 10_000), 1, 1, 999),
    ((100_000, 100_000), 1, 1, 199),
    ((50, 50), 2, 1, 999),
    ((200, 150), 5, 1, 199),
    ((200, 200), 10, 2, 199),
    ((500, 500), 2, 2, 99),
]

_MEMORY_RUN = """
import time
import numpy as np
import debiaslp as dl
x, y = np.random.default_rng(0).normal(size=(2, {size}))
start = time.process_time()
dl.wasserstein(x, y, n_resamples={resamples}, rng=0, workers=1)
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
print(time.process_time() - start, peak / 1024)
"""


def _seconds(work: Callable[[], Any]) -> tuple[float, float]:
    """CPU time, and the statistic."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, float(result.statistic)


def _peer(x: Any, y: Any, p: int, resamples: int) -> Any:
    test = partial(stats.permutation_test, n_resamples=resamples, alternative="greater")
    if x.ndim == 1:
        return test((x, y), stats.wasserstein_distance)
    pooled = np.concatenate([x, y])
    # The peer, too, computes the distances only once.
    cost = ot.dist(pooled, pooled, "euclidean") ** p
    a, b = ot.unif(len(x)), ot.unif(len(y))

    def distance(first: Any, second: Any) -> float:
        return float(ot.emd2(a, b, cost[np.ix_(first, second)], numItermax=10**8) ** (1 / p))

    return test(np.split(np.arange(len(pooled)), [len(x)]), distance)


def rows() -> Iterator[tuple[str, float, str, float]]:
    """The work, our seconds, the peer's name and its seconds."""
    rng = np.random.default_rng(0)
    for (n, m), dimension, p, resamples in CASES:
        shape = () if dimension == 1 else (dimension,)
        x, y = rng.normal(size=(n, *shape)), rng.normal(0.2, size=(m, *shape))
        options: dict[str, Any] = {"p": p, "n_resamples": resamples, "rng": 0, "workers": 1}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dl.AssumptionWarning)
            ours, statistic = _seconds(partial(dl.wasserstein, x, y, progress=False, **options))
        theirs, expected = _seconds(partial(_peer, x, y, p, resamples))
        np.testing.assert_allclose(statistic, expected, rtol=1e-9)
        kind = "numbers" if dimension == 1 else f"points in {dimension} dimensions"
        peer = "permutation_test, " + ("SciPy's distance" if dimension == 1 else "POT's distance")
        yield f"W{p}, {n:,} and {m:,} {kind}, {resamples} resamples", ours, peer, theirs


def largest_run(size: int = 10**6, resamples: int = 999) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of a fresh process, for `size` numbers a side."""
    code = _MEMORY_RUN.format(size=size, resamples=resamples)
    seconds, megabytes = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    return seconds, megabytes


if __name__ == "__main__":
    for work, ours, peer, theirs in rows():
        print(f"| {work} | {ours:.3g} s | {peer} | {theirs:.3g} s | {theirs / ours:.1f}× |")
    print("10⁶ numbers a side, 999 resamples: {:.1f} s, {:.0f} MB".format(*largest_run()))
