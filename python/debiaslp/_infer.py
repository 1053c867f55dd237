"""Confidence intervals from data."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ._control import Control, Progress
from ._data import Data, as_parts
from ._errors import AssumptionWarning, Error, InputError, TimeoutError
from ._executor import check_executor, fit_remotely, run_remotely
from ._fit import Fit, warn_of
from ._penalty import DEFAULT_PENALTY, PenaltyLike
from ._problems import Problem
from ._request import DEFAULTS, Request

if TYPE_CHECKING:
    from concurrent.futures import Executor


def infer(
    problem: Problem,
    data: Data | Sequence[Data],
    *,
    penalty: PenaltyLike = DEFAULT_PENALTY,
    r: float | None = None,
    cost_scale: float | None = None,
    method: str = DEFAULTS.method,
    confidence_level: float = DEFAULTS.confidence_level,
    n_resamples: int = DEFAULTS.n_resamples,
    rng: Any = None,
    functionals: Any = None,
    entrywise: bool = DEFAULTS.entrywise,
    infeasible: str | None = DEFAULTS.infeasible,
    workers: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
    progress: bool | Progress | None = None,
) -> Fit:
    """Estimate the optimal solution and its cost, with confidence intervals.

    Parameters
    ----------
    problem : Problem
        A Transport, a Flow or a LinearProgram.
    data : Data or list of Data
        Independent parts that together give b, such as `Counts`, `Samples`, `Gaussian` and `Fixed`.
    penalty : str or Inverse
        "exp" (the default), "log", "smooth_quadratic", "inverse" or `Inverse(alpha)`.
    r : float, optional
        The penalty's strength. By default it is chosen from the data.
    cost_scale : float, optional
        A divisor for the cost. By default it is chosen from the data, or is 1 if r is given.
    method : {"robust", "basic", "normal"}
        "robust", the default, brackets the cost, and widens the other basic intervals by the
        plug-in's bootstrap. "basic" is the paper's interval. "normal" is the delta method, with no
        resampling.
    confidence_level : float
        The two-sided level, by default 0.95.
    n_resamples : int
        The number of bootstrap replicates, by default 999.
    rng : int or numpy.random.Generator, optional
        A seed gives the same bits for any workers or executor.
    functionals : array_like, sparse matrix or MassWithin, optional
        Weighted sums of x that get their own intervals: weights in the shape of the cost, or one
        row of weights over x in C order for each sum.
    entrywise : bool
        False skips the intervals of x, and their time and memory.
    infeasible : {"project", "extreme"}, optional
        "project" moves an infeasible replicate to the nearest feasible b, and also an estimate
        that is infeasible within its noise. "extreme" counts such a replicate in both tails. The
        default is "extreme" for the basic method, and otherwise "project".
    workers : int, optional
        The most threads to use, by default every free core. With an executor, the number of chunks.
    executor : concurrent.futures.Executor, optional
        Where to run the replicates.
    timeout : float, optional
        Seconds until `TimeoutError`, whose `partial` is the fit from the finished replicates.
    progress : bool or callable, optional
        By default, a bar for long runs on a terminal. A function is called with (done, total).

    Returns
    -------
    Fit

    Warns
    -----
    AssumptionWarning
        For each finding that asks for action.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> fit = dl.infer(problem, data, rng=0)
    >>> fit.value_interval.low < 0.3 < fit.value_interval.high
    True
    """
    with Control(workers, timeout, progress) as control:
        request = Request.checked(problem, locals())
        check_executor(executor)
        parts = as_parts(problem, data)
        analysis = request.start(parts, control.limits())
        try:
            if executor is not None:
                run_remotely(executor, request, parts, analysis, control)
            elif analysis.planned:
                analysis.run(0, analysis.planned, control.limits())
            fit = request.fit(analysis.fit(control.limits()))
        except TimeoutError as error:
            error.completed = analysis.completed
            error._finish = lambda: request.fit(analysis.fit((control.workers, math.inf, None)))
            raise
    warn_of(fit.diagnostics.findings)
    return fit


def infer_many(
    problem: Problem,
    datasets: Iterable[Data | Sequence[Data]],
    *,
    penalty: PenaltyLike = DEFAULT_PENALTY,
    r: float | None = None,
    cost_scale: float | None = None,
    method: str = DEFAULTS.method,
    confidence_level: float = DEFAULTS.confidence_level,
    n_resamples: int = DEFAULTS.n_resamples,
    rng: Any = None,
    functionals: Any = None,
    entrywise: bool = DEFAULTS.entrywise,
    infeasible: str | None = DEFAULTS.infeasible,
    workers: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
    progress: bool | Progress | None = None,
) -> list[Fit | Error]:
    """Run `infer` on each data set, spread over the cores or over an executor.

    The options are those of `infer`. Data set i gets the seed `rng + i`, so
    `infer(..., rng=fit.seed)` repeats any one fit.

    Parameters
    ----------
    problem : Problem
        The problem of every data set.
    datasets : iterable
        Each item is what `infer` takes as `data`.

    Returns
    -------
    list of Fit or Error
        A data set that fails, or that the timeout cuts off, has its error in place of a fit.

    Examples
    --------
    >>> problem = dl.Transport([[0, 1], [2, 0]])
    >>> data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    >>> results = dl.infer_many(problem, [data, data[:1]], rng=0)
    >>> [type(result).__name__ for result in results]
    ['Fit', 'InputError']
    """
    with Control(workers, timeout, progress) as control:
        request = Request.checked(problem, locals())
        check_executor(executor)
        if not isinstance(datasets, Iterable):
            raise InputError(f"datasets is a {type(datasets).__name__}. Pass a list of data sets.")
        checked = [_parts_or_error(problem, data) for data in datasets]
        valid = [[] if isinstance(parts, Error) else parts for parts in checked]
        if executor is None:
            outcomes = request.fit_many(valid, control.limits())
        else:
            outcomes = fit_remotely(executor, request, valid, control)
    results = [
        parts if isinstance(parts, Error) else outcome
        for parts, outcome in zip(checked, outcomes, strict=True)
    ]
    _warn_once_each(results)
    return results


def _parts_or_error(problem: Problem, data: Any) -> list[Data] | Error:
    try:
        return as_parts(problem, data)
    except Error as error:
        return error


def _warn_once_each(results: list[Fit | Error]) -> None:
    found: dict[str, list[tuple[int, str]]] = {}
    for index, result in enumerate(results):
        for finding in result.diagnostics.findings if isinstance(result, Fit) else ():
            if finding.actionable:
                found.setdefault(finding.code, []).append((index, finding.message))
    for (index, message), *others in found.values():
        more = f" (and {len(others)} more)" if others else ""
        warnings.warn(f"Data set {index}{more}: {message}", AssumptionWarning, stacklevel=3)
