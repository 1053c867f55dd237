"""Runs the two analyses behind `compare` or `bounds`."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from . import _core
from ._control import Control
from ._data import Data
from ._errors import TimeoutError
from ._executor import run_remotely
from ._fit import Finding, Fit, as_findings
from ._request import Request

if TYPE_CHECKING:
    from concurrent.futures import Executor

Result = TypeVar("Result")


def finish_pair(
    pair: _core.ComparisonAnalysis | _core.BoundsAnalysis,
    sides: Sequence[tuple[Request, list[Data]]],
    build: Callable[[dict[str, Any]], Result],
    executor: Executor | None,
    control: Control,
) -> Result:
    """Adds the replicates, and builds the result. `sides` are what an executor starts from."""
    analyses = (pair.first, pair.second)
    try:
        if executor is None:
            pair.run(control.limits())
        else:
            for analysis, (request, parts) in zip(analyses, sides, strict=True):
                run_remotely(executor, request, parts, analysis, _counting_both(control, analyses))
        return build(pair.result(control.limits()))
    except TimeoutError as error:
        error.completed = sum(analysis.completed for analysis in analyses)
        error._finish = lambda: build(pair.result((control.workers, math.inf, None)))
        raise


def pair_findings(fields: dict[str, Any], **fits: Fit) -> tuple[Finding, ...]:
    """The pair's findings, with the labels that those of its fits have gained."""
    labelled = {
        bare["message"]: finding.message
        for name, fit in fits.items()
        for bare, finding in zip(
            fields[name]["diagnostics"]["findings"], fit.diagnostics.findings, strict=True
        )
    }
    findings = []
    for finding in as_findings(fields["findings"]):
        bare = next((text for text in labelled if finding.message.endswith(text)), "")
        message = finding.message.removesuffix(bare) + labelled.get(bare, "")
        findings.append(finding._replace(message=message))
    return tuple(findings)


def _counting_both(control: Control, analyses: Sequence[_core.Analysis]) -> Control:
    shared = copy.copy(control)
    if (report := control.progress) is not None:
        shared.progress = lambda _done, _total: report(
            sum(analysis.completed for analysis in analyses),
            sum(analysis.planned for analysis in analyses),
        )
    return shared
