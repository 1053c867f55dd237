"""How often nominal 95% intervals cover. Prints the tables of docs/coverage.md."""

from __future__ import annotations

import argparse
import warnings
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import scenarios
from problems import DATA, Floats
from scenarios import Rng, Sample, Scenario

import debiaslp as dl


@dataclass(frozen=True)
class Answer:
    """One method's result for one data set. Each interval is a (low, high) pair."""

    x: Floats
    entries: Any
    cost: Any
    band: Any

    @classmethod
    def of(cls, fit: dl.Fit) -> Answer:
        assert fit.functionals is not None
        return cls(fit.x, fit.confidence_interval, fit.value_interval, fit.functionals.band)


def percentile(plug_in: dl.Fit) -> Answer:
    """The percentile interval is the basic one, mirrored in the estimate."""
    basic = Answer.of(plug_in)
    entries = 2 * plug_in.x - np.array(basic.entries)[::-1]
    return Answer(plug_in.x, entries, 2 * plug_in.value - np.array(basic.cost)[::-1], basic.band)


def weights_of(scenario: Scenario) -> Floats:
    given = scenario.functionals
    if isinstance(given, dl.MassWithin):
        return (given.distance.ravel() <= given.thresholds[:, None]).astype(float)
    return np.asarray(given)


def m_out_of_n(scenario: Scenario, sample: Sample, fit: dl.Fit, count: int, rng: Rng) -> Answer:
    """Leaves out infeasible subsamples, which only helps this method."""
    deviations = []
    while len(deviations) < count:
        try:
            x = dl.solve(scenario.problem, sample.subsample(rng), workers=1).x
        except dl.InfeasibleError:
            continue
        deviations.append(sample.shrink * (x - fit.x).ravel())
    spread, weights = np.array(deviations), weights_of(scenario)

    def basic(centre: Any, values: Floats) -> Any:
        return centre - np.quantile(values, [0.975, 0.025], axis=0, method="weibull")

    reach = np.quantile(np.abs(spread @ weights.T).max(axis=1), 0.95, method="weibull")
    curve = weights @ fit.x.ravel()
    cost = basic(fit.value, spread @ scenario.problem.cost.ravel())
    return Answer(fit.x, basic(fit.x.ravel(), spread), cost, (curve - reach, curve + reach))


def answer(scenario: Scenario, rng: Rng, options: argparse.Namespace) -> dict[str, Answer]:
    sample = scenario.draw(rng)
    shared = {
        "functionals": scenario.functionals,
        "n_resamples": options.resamples,
        "rng": int(rng.integers(2**62)),
        "workers": options.workers,
        "progress": False,
    }
    plug_in = dl.infer(scenario.problem, sample.data, r=0, method="basic", **shared)
    answers = {"plug-in basic": Answer.of(plug_in), "plug-in percentile": percentile(plug_in)}
    if not options.default_only:
        answers["m-out-of-n"] = m_out_of_n(scenario, sample, plug_in, options.resamples, rng)
    for method in ("robust",) if options.default_only else ("normal", "basic", "robust"):
        fit = dl.infer(scenario.problem, sample.data, method=method, **shared)
        answers[method] = Answer.of(fit)
    return answers


def score(scenario: Scenario, truth: dl.Fit, result: Answer) -> dict[str, Any]:
    """Entries that are not identified have no true value, and are left out."""
    x, known = truth.x.ravel(), ~truth.diagnostics.unidentified.ravel()
    slack = 1e-8 * np.abs(x).max()
    positive, unused = known & (np.abs(x) > slack), known & (np.abs(x) <= slack)

    def covers(interval: Any, value: Any, slack: float) -> Any:
        low, high = (np.ravel(end) for end in interval)
        return (low - slack <= value) & (value <= high + slack)

    covered = covers(result.entries, x, slack)
    return {
        "positive": covered[positive],
        "unused": ~covered[unused],
        "cost": covers(result.cost, truth.value, 1e-9 * (1 + abs(truth.value)))[0],
        "band": covers(result.band, weights_of(scenario) @ x, slack).all(),
        "width": (np.ravel(result.entries[1]) - np.ravel(result.entries[0]))[positive].mean(),
        "squared error": ((result.x.ravel() - x)[known] ** 2).sum(),
    }


def with_error(values: Any, digits: int = 3) -> str:
    """The mean over data sets, and its Monte Carlo error."""
    error = np.std(values, ddof=1) / np.sqrt(len(values))
    return f"{np.mean(values):.{digits}f} ± {error:.{digits}f}"


def ratio(values: Floats, reference: Floats, power: float = 1) -> str:
    value = values.mean() / reference.mean()
    error = np.std(values - value * reference) / reference.mean() / np.sqrt(len(values))
    return f"{value**power:.2f} ± {power * value ** (power - 1) * error:.2f}"


def table(scores: dict[str, list[dict[str, Any]]]) -> str:
    columns = {
        method: {key: np.array([row[key] for row in rows]) for key in rows[0]}
        for method, rows in scores.items()
    }
    base = columns["plug-in basic"]
    lines = [
        "| method | positive entries | worst entry | cost | band | unused: share | unused: count "
        "| width | RMSE |",
        "|---" * 9 + "|",
    ]
    for method, own in columns.items():
        bounded = np.isfinite(own["width"]) & np.isfinite(base["width"])
        cells = [
            method,
            with_error(own["positive"].mean(axis=1)),
            with_error(own["positive"][:, own["positive"].mean(axis=0).argmin()]),
            with_error(own["cost"]),
            with_error(own["band"]),
            f"{100 * own['unused'].sum() / max(own['unused'].size, 1):.2f}%",
            with_error(own["unused"].sum(axis=1), 2),
            ratio(own["width"][bounded], base["width"][bounded])
            + ("" if bounded.all() else f" ({(~bounded).sum()} unbounded)"),
            ratio(own["squared error"], base["squared error"], 0.5),
        ]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def study(scenario: Scenario, options: argparse.Namespace) -> str:
    truth = dl.infer(scenario.problem, dl.Fixed(scenario.b), method="normal")
    scores = defaultdict(list)
    for index in range(options.datasets):
        rng = np.random.default_rng([options.seed, index])
        for method, result in answer(scenario, rng, options).items():
            scores[method].append(score(scenario, truth, result))
    return table(scores)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only the problems with one of these words")
    parser.add_argument("--datasets", type=int, default=500)
    parser.add_argument("--resamples", type=int, default=99)
    parser.add_argument("--seed", type=int, default=scenarios.HELD_OUT_SEED)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--tuning", action="store_true", help="the real problems used for tuning")
    parser.add_argument("--default-only", action="store_true", help="skip the slower comparisons")
    options = parser.parse_args()
    warnings.simplefilter("ignore", dl.AssumptionWarning)
    real = scenarios.TUNING if options.tuning else scenarios.HELD_OUT
    for name, build in (scenarios.GENERATED | real).items():
        if options.names and not any(word in name for word in options.names):
            continue
        if name in real and not DATA.is_dir():
            print(f"{name} is skipped: it needs the real data in {DATA}.\n")
            continue
        scenario = build(np.random.default_rng(options.seed))
        print(f"### {name}\n\n{study(scenario, options)}\n", flush=True)


if __name__ == "__main__":
    main()
