"""How a call runs: its threads, its deadline and its progress."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable
from typing import TypeAlias

from ._arguments import positive_integer, real
from ._errors import InputError

Progress: TypeAlias = Callable[[int, int], object]
Limits: TypeAlias = tuple[int, float, Progress | None]


class ProgressBar:
    """One line on standard error, which appears once a run has taken `delay` seconds."""

    WIDTH = 30

    def __init__(self, delay: float) -> None:
        self._start = time.monotonic()
        self._delay = delay
        self._shown = 0

    def __call__(self, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed < self._delay:
            return
        bar = ("#" * (self.WIDTH * done // total)).ljust(self.WIDTH)
        line = f"[{bar}] {done}/{total}, {elapsed * (total - done) / done:.0f} s left"
        self._write("\r" + line.ljust(self._shown))
        self._shown = max(self._shown, len(line))

    def close(self) -> None:
        if self._shown:
            self._write("\r" + " " * self._shown + "\r")

    @staticmethod
    def _write(text: str) -> None:
        print(text, end="", file=sys.stderr, flush=True)


class Control:
    """The deadline counts from construction. Leaving the `with` block clears the bar."""

    def __init__(
        self, workers: int | None, timeout: float | None, progress: bool | Progress | None = False
    ) -> None:
        self.workers = (
            0 if workers is None or _means_all(workers) else positive_integer(workers, "workers")
        )
        seconds = math.inf if timeout is None else real(timeout, "timeout")
        if not seconds >= 0:
            raise InputError(f"timeout is {timeout!r}. Pass a positive number of seconds, or None.")
        self._deadline = time.monotonic() + seconds
        self.progress = _reporter(progress)

    def remaining(self, grace: float = 0.0) -> float:
        return max(0.0, self._deadline + grace - time.monotonic())

    def limits(self) -> Limits:
        return self.workers, self.remaining(), self.progress

    def __enter__(self) -> Control:
        return self

    def __exit__(self, *exception: object) -> None:
        if isinstance(self.progress, ProgressBar):
            self.progress.close()


def _means_all(workers: object) -> bool:
    return isinstance(workers, int) and workers == -1


def _reporter(progress: bool | Progress | None) -> Progress | None:
    if progress is None:
        on_terminal = getattr(sys.stderr, "isatty", bool)()
        return ProgressBar(delay=0.5) if on_terminal else None
    if isinstance(progress, bool):
        return ProgressBar(delay=0.0) if progress else None
    if not callable(progress):
        raise InputError(
            f"progress is {progress!r}. Pass True, False, None or a function of (done, total)."
        )
    return progress
