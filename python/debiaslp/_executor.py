"""Shares replicates or data sets out over a concurrent.futures.Executor."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from . import _core
from ._arguments import Floats
from ._control import Control
from ._data import Data
from ._errors import Error, InputError, TimeoutError
from ._fit import Fit
from ._request import Request

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Each chunk of replicates returns its own tails, so more chunks mean more traffic.
_REPLICATE_CHUNKS = 4
_DATASET_CHUNKS = 64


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
) -> Generator[tuple[int, Future[Any]]]:
    """Yields each task's index and future. Those not yet started are cancelled on exit."""
    from concurrent.futures import FIRST_COMPLETED, wait

    pending: dict[Future[Any], int] = {}
    try:
        for index, own in enumerate(arguments):
            pending[executor.submit(task, *own, control.remaining())] = index
        while pending:
            done, _ = wait(pending, min(control.remaining(), 0.5), FIRST_COMPLETED)
            for future in done:
                yield pending.pop(future), future
            if pending and control.remaining() == 0:
                raise TimeoutError("timeout ran out. Allow more time, or ask for fewer replicates.")
    finally:
        for future in pending:
            future.cancel()


def _result(future: Future[Any]) -> Any:
    try:
        return future.result()
    except Error:
        raise
    except Exception as error:
        raise Error(
            f"executor lost a task ({error!r}). Check its workers, and run again."
        ) from error


def _run_chunk(
    request: Request, parts: list[Data], first: int, last: int, timeout: float
) -> Floats:
    control = Control(1, timeout)
    analysis = request.start(parts, control.limits())
    analysis.run(first, last, control.limits())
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
    with closing(_as_completed(executor, _run_chunk, arguments, control)) as finished:
        for _, future in finished:
            analysis.merge(_result(future))
            if control.progress:
                control.progress(analysis.completed, analysis.planned)


def _fit_chunk(request: Request, datasets: list[list[Data]], timeout: float) -> list[Fit | Error]:
    return request.fit_many(datasets, (1, timeout, None))


def fit_remotely(
    executor: Executor, request: Request, datasets: list[list[Data]], control: Control
) -> list[Fit | Error]:
    ranges = _ranges(len(datasets), control.workers or _DATASET_CHUNKS)
    arguments = [(request.for_dataset(first), datasets[first:last]) for first, last in ranges]
    results: dict[int, Fit | Error] = {}
    try:
        with closing(_as_completed(executor, _fit_chunk, arguments, control)) as finished:
            for chunk, future in finished:
                indices = range(*ranges[chunk])
                try:
                    results.update(zip(indices, _result(future), strict=True))
                except Error as error:
                    results.update(dict.fromkeys(indices, error))
                if control.progress:
                    control.progress(len(results), len(datasets))
    except TimeoutError as error:
        return [results.get(index, error) for index in range(len(datasets))]
    return [results[index] for index in range(len(datasets))]
