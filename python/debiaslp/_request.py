"""The checked options of an analysis, and the way from the core's result to a Fit."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _core
from ._arguments import boolean, optional_real, positive_integer, real
from ._certificate import Certificate
from ._control import Limits
from ._data import Data
from ._errors import Error, InputError
from ._fit import Diagnostics, Finding, Fit, FunctionalFit, Interval, PlugIn
from ._functionals import MassWithin, Weights, as_functionals
from ._naming import row_names, variable_names
from ._penalty import DEFAULT_PENALTY, PenaltyLike, native_penalty
from ._problems import Problem, check_problem

DEFAULTS = _core.Options()
"""The defaults of `infer` are those of the core."""

_TRIAL = _core.Options()  # written to, and never read

_Result = TypeVar("_Result")

_SEEDS = 2**64
# The field of the diagnostics that lists a finding's entries of x.
_ENTRIES_OF_FINDING = {"non_unique": "unidentified", "forced_variables": "forced"}
_LISTED_ROWS = re.compile(r"entries of b [^(.]*\((\d+(?:, \d+)*)")


def _choice(value: Any, name: str) -> Any:
    setattr(_TRIAL, name, value)  # The core knows the choices.
    return value


# The options that go to the core under their own names, and how each is checked.
_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "r": optional_real,
    "cost_scale": optional_real,
    "method": _choice,
    "confidence_level": real,
    "n_resamples": positive_integer,
    "entrywise": boolean,
    "infeasible": _choice,
}
_DEFAULT_SETTINGS = {name: getattr(DEFAULTS, name) for name in _CHECKS}


def as_seed(rng: Any) -> int:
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


def _filled(kind: type[_Result], fields: dict[str, Any]) -> _Result:
    """A frozen dataclass that takes over its fields. Its constructor is several times slower."""
    result = kind.__new__(kind)
    object.__setattr__(result, "__dict__", fields)
    return result


class Request(NamedTuple):
    """Everything but the data that decides a fit. It pickles, to travel to other processes."""

    problem: Problem
    penalty: PenaltyLike
    functionals: MassWithin | Weights | None
    seed: int
    settings: dict[str, Any]

    @classmethod
    def checked(cls, problem: Problem, arguments: Mapping[str, Any]) -> Request:
        """From a public function's arguments. An option that it lacks keeps its default."""
        check_problem(problem)
        settings = _DEFAULT_SETTINGS.copy()
        for name, default in _DEFAULT_SETTINGS.items():
            value = arguments.get(name, default)
            if name == "n_resamples" and settings["method"] == "normal":
                settings[name] = 0
            elif value is not default and (type(value) is not type(default) or value != default):
                settings[name] = _CHECKS[name](value, name)
        return cls(
            problem,
            arguments.get("penalty", DEFAULT_PENALTY),
            as_functionals(arguments.get("functionals"), problem),
            as_seed(arguments.get("rng")),
            settings,
        )

    def for_dataset(self, index: int) -> Request:
        return self._replace(seed=(self.seed + index) % _SEEDS)

    def options(self) -> _core.Options:
        options = _core.Options()
        if self.penalty is not DEFAULT_PENALTY:
            options.penalty = native_penalty(self.penalty)
        if self.functionals is not None:
            options.functionals = self.functionals._native
        options.seed = self.seed
        for name, value in self.settings.items():
            if value is not _DEFAULT_SETTINGS[name]:
                setattr(options, name, value)
        return options

    def start(self, parts: list[Data], limits: Limits) -> _core.Analysis:
        data = [part._native for part in parts]
        try:
            return _core.Analysis(self.problem._native, data, self.options(), limits)
        except Error as error:
            self.problem._named(error)
            raise

    def fit_many(self, datasets: list[list[Data]], limits: Limits) -> list[Fit | Error]:
        data = [[part._native for part in parts] for parts in datasets]
        outcomes = _core.infer_many(self.problem._native, data, self.options(), limits)
        return [
            self.problem._named(outcome)
            if isinstance(outcome, Error)
            else self.for_dataset(index).fit(outcome)
            for index, outcome in enumerate(outcomes)
        ]

    def estimates(self, result: dict[str, Any]) -> dict[str, Any]:
        """The fields that a fit and a comparison have in common."""
        shape = self.problem.shape
        x, plug_in, error, low, high = result["x"]
        value, plug_in_value, value_error, value_low, value_high = result["value"]
        entrywise = self.settings["entrywise"]
        return {
            "x": x.reshape(shape),
            "standard_error": error.reshape(shape) if entrywise else None,
            "confidence_interval": Interval(low.reshape(shape), high.reshape(shape))
            if entrywise
            else None,
            "value": value,
            "value_standard_error": value_error,
            "value_interval": Interval(value_low, value_high),
            "plug_in": PlugIn(plug_in.reshape(shape), plug_in_value),
            "functionals": self.functional_fit(result["functionals"]),
        }

    def fit(self, result: dict[str, Any]) -> Fit:
        """Any field of the core's result that is not named here passes through as it is."""
        problem = self.problem
        return _filled(
            Fit,
            {
                **result,
                **self.estimates(result),
                "diagnostics": self.diagnostics(result["diagnostics"]),
                "kind": type(problem).__name__,
                "method": self.settings["method"],
                "penalty": native_penalty(self.penalty).name,
                "confidence_level": self.settings["confidence_level"],
                "seed": self.seed,
                "maximize": problem.maximize,
                "axes": problem._axes,
                "row_labels": problem.row_labels,
                "arcs": problem.arcs,
            },
        )

    def diagnostics(self, found: dict[str, Any]) -> Diagnostics:
        mask = np.zeros(self.problem.shape, dtype=bool)
        if len(found["unidentified"]):
            mask.flat[found["unidentified"]] = True
        findings = [self._finding(Finding(**finding), found) for finding in found["findings"]]
        certificate = _filled(Certificate, found["certificate"])
        own = {"findings": tuple(findings), "unidentified": mask, "certificate": certificate}
        return _filled(Diagnostics, found | own)

    def _finding(self, finding: Finding, found: dict[str, Any]) -> Finding:
        problem, names = self.problem, ""
        if field := _ENTRIES_OF_FINDING.get(finding.code):
            names = variable_names(
                problem._entry_labels, problem.shape, list(map(int, found[field]))
            )
        elif listed := _LISTED_ROWS.search(finding.message):
            names = row_names(problem.row_labels, [int(row) for row in listed[1].split(",")])
        return finding._replace(message=finding.message + names)

    def functional_fit(self, curve: dict[str, Any] | None) -> FunctionalFit | None:
        given = self.functionals
        if given is None or curve is None:
            return None
        count, replicates = len(curve["estimate"]), curve["bootstrap_distribution"]
        replicates = replicates.reshape(count, replicates.size // count)
        return FunctionalFit(
            estimate=curve["estimate"],
            plug_in=curve["plug_in"],
            standard_error=curve["standard_error"],
            confidence_interval=Interval(curve["low"], curve["high"]),
            band=Interval(curve["band_low"], curve["band_high"]),
            bootstrap_distribution=None if self.settings["method"] == "normal" else replicates,
            labels=given.thresholds if isinstance(given, MassWithin) else given.labels,
        )
