"""Shares replicates or data sets out over a concurrent.futures.Executor."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from . import _core
from ._arguments import Floats
from ._control import Control, Limits
from ._data import Data
from ._errors import Error, InputError, TimeoutError
from ._fit import Fit
from ._request import Request

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Each chunk of replicates returns its own tails, so more chunks mean more traffic.
_REPLICATE_CHUNKS = 4
_DATASET_CHUNKS = 64
# How long after the deadline the chunks that it cut short may take to send what they finished.
_GRACE_SECONDS = 0.1
# On Windows, Ctrl-C does not interrupt a wait.
_POLL_SECONDS = 0.5


def check_executor(executor: object) -> None:
    if executor is None:
        return
    if hasattr(executor, "get_executor"):
        raise InputError("executor is a Dask client. Pass client.get_executor().")
    if not hasattr(executor, "submit"):
        raise InputError(f"executor is {executor!r}. Pass a concurrent.futures.Executor.")


def _ranges(count: int, chunks: int) -> list[tuple[int, int]]:
    chunks = min(chunks, count)
    return list(pairwise(count * i // chunks for i in range(chunks + 1))) if count else []


def _as_completed(
    executor: Executor, task: Callable[..., Any], arguments: list[tuple[Any, ...]], control: Control
) -> Generator[tuple[int, Any]]:
    """Yields each task's index with its result or its Error, until the deadline has passed.

    Tasks that have not started are cancelled on exit.
    """
    from queue import Empty, SimpleQueue

    # By the wall clock, which other machines share: a task may wait long before it starts.
    deadline = time.time() + control.remaining()
    # Not concurrent.futures.wait, which never notices a task cancelled by a shutdown.
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    pending: dict[Future[Any], int] = {}
    try:
        for index, own in enumerate(arguments):
            if control.remaining() == 0:
                break
            try:
                future = executor.submit(_run_task, os.urandom(16).hex(), task, *own, deadline)
            except Exception as error:
                yield index, _executor_error("refused", error)
                continue
            pending[future] = index
            future.add_done_callback(finished.put)
        while pending and (patience := control.remaining(_GRACE_SECONDS)):
            with suppress(Empty):
                future = finished.get(timeout=min(patience, _POLL_SECONDS))
                yield pending.pop(future), _outcome(future)
    finally:
        for future in pending:
            future.cancel()


def _run_task(_token: str, task: Callable[..., Any], *arguments: Any) -> Any:
    # Dask names a task by its arguments. Without the token two equal calls would share their
    # tasks, and one call's cancellation would end the other.
    return task(*arguments)


def _outcome(future: Future[Any]) -> Any:
    try:
        return future.result()
    except Error as error:
        return error
    except Exception as error:
        return _executor_error("lost", error)


def _executor_error(verb: str, cause: Exception) -> Error:
    error = Error(f"executor {verb} a task ({cause!r}). Check its workers, and run again.")
    error.__cause__ = cause
    return error


def _timeout_error() -> TimeoutError:
    return TimeoutError("timeout ran out. Allow more time, or ask for fewer replicates.")


def _one_thread_until(deadline: float) -> Limits:
    return 1, max(0.0, deadline - time.time()), None


def _run_chunk(
    request: Request, parts: list[Data], first: int, last: int, deadline: float
) -> Floats:
    analysis = request.start(parts, _one_thread_until(deadline))
    with suppress(TimeoutError):  # The caller still wants the replicates that finished.
        analysis.run(first, last, _one_thread_until(deadline))
    return analysis.take()


def run_remotely(
    executor: Executor,
    request: Request,
    parts: list[Data],
    analysis: _core.Analysis,
    control: Control,
) -> None:
    """Adds all the replicates to the analysis."""
    ranges = _ranges(analysis.planned, control.workers or _REPLICATE_CHUNKS)
    arguments = [(request, parts, first, last) for first, last in ranges]
    with closing(_as_completed(executor, _run_chunk, arguments, control)) as outcomes:
        for _, outcome in outcomes:
            if isinstance(outcome, TimeoutError):
                continue
            if isinstance(outcome, Error):
                raise outcome
            analysis.merge(outcome)
            if control.progress and analysis.completed:
                control.progress(analysis.completed, analysis.planned)
    if analysis.completed < analysis.planned:
        raise _timeout_error()


def _fit_chunk(request: Request, datasets: list[list[Data]], deadline: float) -> list[Fit | Error]:
    return request.fit_many(datasets, _one_thread_until(deadline))


def fit_remotely(
    executor: Executor, request: Request, datasets: list[list[Data]], control: Control
) -> list[Fit | Error]:
    ranges = _ranges(len(datasets), control.workers or _DATASET_CHUNKS)
    arguments = [(request.for_dataset(first), datasets[first:last]) for first, last in ranges]
    results: list[Fit | Error] = [_timeout_error()] * len(datasets)
    done = 0
    with closing(_as_completed(executor, _fit_chunk, arguments, control)) as outcomes:
        for chunk, outcome in outcomes:
            first, last = ranges[chunk]
            count = last - first
            results[first:last] = [outcome] * count if isinstance(outcome, Error) else outcome
            done += count
            if control.progress:
                control.progress(done, len(datasets))
    return results
