"""One instance's figures: each method's intervals over many data sets, against the truth."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from problems import Floats
from scenarios import Rng, Scenario

import debiaslp as dl

Figures = dict[str, float]

METHODS: dict[str, dict[str, Any]] = {
    "robust": {},
    "robust, r = 0": {"r": 0},
    "basic": {"method": "basic"},
    "normal": {"method": "normal"},
    "plug-in basic": {"r": 0, "method": "basic", "infeasible": "project"},
}
"""The plug-in's percentile interval is its basic one, mirrored in the estimate."""

_REGULAR_ERRORS = 4
_PLUG_IN_DRAWS = 1500


def _covers(interval: Any, truth: Any) -> Any:
    slack = 1e-8 * (np.abs(truth).max() + 1e-3)
    return (np.ravel(interval[0]) - slack <= truth) & (truth <= np.ravel(interval[1]) + slack)


def _score(scenario: Scenario, fit: dl.Fit, mirrored: bool) -> dict[str, Any]:
    def ends(interval: Any, centre: Any) -> Floats:
        own = np.reshape(interval, (2, -1))
        return 2 * np.ravel(centre) - own[::-1] if mirrored else own

    cost = ends(fit.value_interval, fit.value)
    row = {
        "cost": _covers(cost, scenario.value)[0],
        "cost width": np.ptp(cost),
        "cost errors": np.array([fit.value, fit.plug_in.value]) - scenario.value,
    }
    if scenario.x is None:
        return row
    x, known, curve = scenario.x, scenario.identified, fit.functionals
    row["plan errors"] = [((own.ravel() - x)[known] ** 2).sum() for own in (fit.x, fit.plug_in.x)]
    if curve is None:
        return row
    positive = known & (np.abs(x) > 1e-8 * np.abs(x).max())
    entries = ends(fit.confidence_interval, fit.x)
    covered, sums = _covers(entries, x), scenario.weights @ x
    return row | {
        "entries": covered[positive],
        "unused": (~covered[known & ~positive]).sum(),
        "entry width": np.ptp(entries, axis=0)[positive].sum(),
        "functionals": _covers(ends(curve.confidence_interval, curve.estimate), sums),
        "band": _covers(curve.band, sums).all(),
    }


def scores(
    scenario: Scenario, method: str, rngs: Iterator[Rng], resamples: int, entries: bool = True
) -> dict[str, dict[str, Floats]]:
    """Columns of scores with one row a data set, by method. A refused data set has no row."""
    entries = entries and scenario.x is not None
    rows = defaultdict(list)
    refused = []
    for rng in rngs:
        problem, data = scenario.draw(rng)
        options = {"functionals": scenario.weights if entries else None, "entrywise": entries}
        options |= {"n_resamples": resamples, "rng": rng, "workers": 1, "progress": False}
        try:
            fit = dl.infer(problem, data, **options, **METHODS[method])
        except (dl.InfeasibleError, dl.InputError, dl.AssumptionError):
            refused.append(True)
            continue
        refused.append(False)
        rows[method].append(_score(scenario, fit, mirrored=False))
        if method == "plug-in basic":
            rows["plug-in percentile"].append(_score(scenario, fit, mirrored=True))
    return {
        name: {"refused": np.array(refused)}
        | {key: np.array([row[key] for row in own], dtype=float) for key in (own[0] if own else ())}
        for name, own in (rows or {method: []}).items()
    }


def figures(columns: dict[str, Floats]) -> Figures:
    """A refused data set counts as a miss. Widths are means over the finite intervals."""
    count = len(columns["refused"])
    result = {"datasets": float(count), "finite": 0.0, "cost": 0.0}
    if "cost" not in columns:
        return result
    result["finite"] = np.isfinite(columns["cost width"]).sum() / count
    for key in ("cost", "band", "unused", "entries", "functionals"):
        if key in columns and columns[key].size:
            result[key] = np.mean(columns[key].sum(axis=0)) / count
    for key, name in (("entries", "worst entry"), ("functionals", "worst functional")):
        if key in result:
            result[name] = columns[key].sum(axis=0).min() / count
            result[f"{name} index"] = columns[key].sum(axis=0).argmin()
    for key in ("cost width", "entry width"):
        if key in columns and np.isfinite(columns[key]).any():
            result[key] = columns[key][np.isfinite(columns[key])].mean()
    squares = {"cost RMSE": columns["cost errors"] ** 2, "plan RMSE": columns.get("plan errors")}
    for key, pair in squares.items():
        if pair is not None and pair[:, 1].sum() > 1e-20:
            result[key] = np.sqrt(pair[:, 0].sum() / pair[:, 1].sum())
    return {key: float(value) for key, value in result.items()}


def regular_range(scenario: Scenario, rng: Rng) -> float | None:
    """The plug-in cost's central 95% range, if every basic entry of x* is at least four of its
    standard errors from zero."""
    if not scenario.may_be_regular or scenario.x is None or not scenario.identified.all():
        return None
    plans, values = [], []
    for _ in range(_PLUG_IN_DRAWS):
        problem, data = scenario.draw(rng)
        try:
            solution = dl.solve(problem, np.concatenate([part.estimate for part in data]))
        except dl.InfeasibleError:
            return None
        plans.append(solution.x.ravel())
        values.append(solution.value)
        if len(plans) in (50, _PLUG_IN_DRAWS):
            # An unused entry that moves at all often is basic, and so at no distance from zero.
            moves = (np.array(plans) > 0).mean(axis=0) > 0.01
            if (scenario.x < _REGULAR_ERRORS * np.std(plans, axis=0))[moves].any():
                return None
    return float(np.ptp(np.quantile(values, [0.025, 0.975])))
