"""The difference between two independent groups."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _core
from ._comparison import Comparison
from ._control import Control, Progress
from ._data import Data, as_parts
from ._errors import InputError
from ._executor import check_executor
from ._fit import warn_of
from ._labels import match
from ._pairs import finish_pair, pair_findings
from ._penalty import DEFAULT_PENALTY, PenaltyLike
from ._problems import Problem
from ._request import DEFAULTS, Request

if TYPE_CHECKING:
    from concurrent.futures import Executor


def compare(
    problem: Problem,
    data: Data | Sequence[Data],
    other: Data | Sequence[Data],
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
) -> Comparison:
    """Estimate how the cost, the solution and its functionals differ between two groups.

    The options are those of `infer`. Each group gets `n_resamples` replicates and its own r.

    Parameters
    ----------
    problem
        A Transport, a Flow or a LinearProgram, which both groups share.
    data, other
        The two groups' data, each as for `infer`. The groups must be independent.

    Returns
    -------
    Comparison
        The first group minus the second, with intervals, and the fit of each group.

    Examples
    --------
    >>> import debiaslp as dl
    >>> problem = dl.Transport([[0, 1], [1, 0]])
    >>> treated = [dl.Counts([500, 500]), dl.Counts([200, 800])]
    >>> control = [dl.Counts([500, 500]), dl.Counts([400, 600])]
    >>> result = dl.compare(problem, treated, control, rng=0)
    >>> round(result.plug_in.value, 3), result.value_interval.low > 0
    (0.2, True)
    """
    with Control(workers, timeout, progress) as control:
        request = Request.checked(problem, locals())
        check_executor(executor)
        groups = as_parts(problem, data), as_parts(problem, other, "other")
        _check_same_order(*groups)
        first, second = ([part._native for part in parts] for parts in groups)
        with problem._naming():
            pair = _core.ComparisonAnalysis(
                problem._native, first, second, request.options(), control.limits()
            )
        sides = [(request.for_dataset(index), parts) for index, parts in enumerate(groups)]
        result = finish_pair(
            pair, sides, lambda fields: _comparison(request, fields), executor, control
        )
    warn_of(result.findings)
    return result


def _check_same_order(data: list[Data], other: list[Data]) -> None:
    """Without labels of its own, the problem cannot tell which group's order is the right one."""
    for first, second in zip(data, other, strict=False):
        if match(first._labels, second._labels, "other") is not None:
            raise InputError(
                "data and other have the same labels in different orders, and the problem has "
                "none of them. Give the cost those labels, or put both groups in its order."
            )


def _comparison(request: Request, fields: dict[str, Any]) -> Comparison:
    first, second = request.fit(fields["first"]), request.for_dataset(1).fit(fields["second"])
    return Comparison(
        **request.estimates(fields),
        first=first,
        second=second,
        findings=pair_findings(fields, first=first, second=second),
        confidence_level=first.confidence_level,
        n_resamples=min(first.n_resamples, second.n_resamples),
        seed=request.seed,
    )
