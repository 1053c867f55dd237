"""The checked settings of an analysis, and the way from the core's result to a Fit."""

from __future__ import annotations

import numbers
import os
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arguments import positive_integer, real
from ._control import Limits
from ._data import Data
from ._errors import Error, InputError
from ._fit import Diagnostics, Finding, Fit, FunctionalFit, Interval, PlugIn
from ._functionals import MassWithin, Weights, as_functionals
from ._penalty import PenaltyLike, native_penalty
from ._problems import Problem, check_problem

_METHODS = ("robust", "basic", "normal")  # in the core's order
_SEEDS = 2**64


def _seed(rng: Any) -> int:
    if rng is None:
        return int.from_bytes(os.urandom(6), "little")  # exact as a JSON number
    if isinstance(rng, int | numbers.Integral) and 0 <= int(rng) < _SEEDS:
        return int(rng)
    try:
        source = rng if isinstance(rng, np.random.RandomState) else np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng is {rng!r}. Pass None, a non-negative integer or a numpy.random.Generator."
        ) from None
    return int.from_bytes(source.bytes(6), "little")


class Request(NamedTuple):
    """Everything but the data that decides a fit. It pickles, to travel to other processes."""

    problem: Problem
    penalty: PenaltyLike
    r: float | None
    cost_scale: float | None
    method: str
    confidence_level: float
    n_resamples: int
    seed: int
    functionals: MassWithin | Weights | None
    entrywise: bool

    @classmethod
    def checked(
        cls,
        problem: Problem,
        penalty: PenaltyLike,
        r: float | None,
        cost_scale: float | None,
        method: str,
        confidence_level: float,
        n_resamples: int,
        rng: Any,
        functionals: Any,
        entrywise: bool,
    ) -> Request:
        check_problem(problem)
        if not isinstance(method, str) or method not in _METHODS:
            raise InputError(f"method is {method!r}. Choose from {', '.join(map(repr, _METHODS))}.")
        if not isinstance(entrywise, int | np.bool_):
            raise InputError(f"entrywise is {entrywise!r}. Pass True or False.")
        return cls(
            problem,
            penalty,
            None if r is None else real(r, "r"),
            None if cost_scale is None else real(cost_scale, "cost_scale"),
            method,
            real(confidence_level, "confidence_level"),
            0 if method == "normal" else positive_integer(n_resamples, "n_resamples"),
            _seed(rng),
            as_functionals(functionals, problem),
            bool(entrywise),
        )

    def for_dataset(self, index: int) -> Request:
        return self._replace(seed=(self.seed + index) % _SEEDS)

    def options(self) -> _core.Options:
        return _core.Options(
            native_penalty(self.penalty),
            self.r,
            self.cost_scale,
            _METHODS.index(self.method),
            self.confidence_level,
            self.n_resamples,
            self.seed,
            None if self.functionals is None else self.functionals._native,
            self.entrywise,
        )

    def start(self, parts: list[Data], limits: Limits) -> _core.Analysis:
        data = [part._native for part in parts]
        return _core.Analysis(self.problem._native, data, self.options(), limits)

    def fit_many(self, datasets: list[list[Data]], limits: Limits) -> list[Fit | Error]:
        data = [[part._native for part in parts] for parts in datasets]
        outcomes = _core.infer_many(self.problem._native, data, self.options(), limits)
        return [
            outcome if isinstance(outcome, Error) else self.for_dataset(index).fit(outcome)
            for index, outcome in enumerate(outcomes)
        ]

    def fit(self, result: dict[str, Any]) -> Fit:
        shape = self.problem.shape
        x, plug_in, error, low, high = result["x"]
        value, plug_in_value, value_error, *value_interval = result["value"]
        r, cost_scale, n_resamples = result["settings"]
        findings, unidentified, forced, thin, *counts = result["diagnostics"]
        mask = np.zeros(shape, dtype=bool)
        if unidentified:
            mask.flat[unidentified] = True
        column_scale, row_scale = result.get("scales", (None, None))
        return Fit(
            x=x.reshape(shape),
            standard_error=error.reshape(shape) if self.entrywise else None,
            confidence_interval=(
                Interval(low.reshape(shape), high.reshape(shape)) if self.entrywise else None
            ),
            value=value,
            value_standard_error=value_error,
            value_interval=Interval(*value_interval),
            plug_in=PlugIn(plug_in.reshape(shape), plug_in_value),
            functionals=self._functional_fit(result),
            r=r,
            cost_scale=cost_scale,
            column_scale=column_scale,
            row_scale=row_scale,
            diagnostics=Diagnostics(
                tuple(map(Finding._make, findings)), mask, tuple(forced), tuple(thin), *counts
            ),
            kind=type(self.problem).__name__,
            method=self.method,
            penalty=native_penalty(self.penalty).name,
            confidence_level=self.confidence_level,
            n_resamples=n_resamples,
            seed=self.seed,
            axes=self.problem._axes,
        )

    def _functional_fit(self, result: dict[str, Any]) -> FunctionalFit | None:
        given = self.functionals
        if given is None:
            return None
        (estimate, plug_in, error, low, high), *band, replicates = result["functionals"]
        replicates = replicates.reshape(len(estimate), replicates.size // len(estimate))
        return FunctionalFit(
            estimate,
            plug_in,
            error,
            Interval(low, high),
            Interval(*band),
            None if self.method == "normal" else replicates,
            given.thresholds if isinstance(given, MassWithin) else given.labels,
        )
