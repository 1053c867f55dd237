"""The Wasserstein distance between two samples, with an interval and a test."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import Floats, boolean, positive_integer, real
from ._control import Control, Progress
from ._errors import TimeoutError
from ._export import json_ready
from ._fit import Finding, Interval, as_findings, warn_of
from ._observations import TwoSamples, two_samples
from ._pickling import Versioned
from ._report import Block, Row, Summary
from ._request import as_seed

_DEFAULTS = _core.DistanceOptions()


@dataclass(frozen=True, eq=False, repr=False)
class Distance(Versioned):
    """What `wasserstein` returns.

    Examples
    --------
    >>> distance = dl.wasserstein(np.arange(50), np.arange(50) + 3, rng=0)
    >>> round(distance.statistic, 6), distance.sizes
    (3.0, (50, 50))
    """

    statistic: float
    """Wₚ between the two samples. On average it exceeds Wₚ between their populations."""
    confidence_interval: Interval
    """For Wₚ between the two populations."""
    pvalue: float
    """Of the permutation test that both samples have one distribution."""
    null_distribution: Floats
    """Wₚ of each permutation."""
    bootstrap_distribution: Floats
    """Wₚ of each bootstrap replicate."""
    findings: tuple[Finding, ...]
    p: float
    paired: bool
    sizes: tuple[int, int]
    dimension: int | None
    """None for labels."""
    confidence_level: float
    n_resamples: int
    seed: int
    """`rng=seed` gives this result again."""

    def summary(self) -> str:
        """A table of the distance, its interval, the p-value and the findings."""
        return self._summary().text()

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, ready for JSON. A number that is not finite is None."""
        fields: dict[str, Any] = json_ready(self)
        return fields

    def _summary(self) -> Summary:
        kinds = {None: "labels", 1: "numbers"}
        settings = [
            ("Observations", kinds.get(self.dimension, f"{self.dimension}-d points")),
            ("Sizes", f"{self.sizes[0]} and {self.sizes[1]}"),
            ("Samples", "paired" if self.paired else "independent"),
            ("Confidence level", f"{100 * self.confidence_level:g}%"),
            ("Resamples", str(self.n_resamples)),
            ("Seed", str(self.seed)),
        ]
        row = Row(f"W{self.p:g}", (self.statistic, *self.confidence_interval, self.pvalue))
        remarks = [finding._remark() for finding in self.findings]
        remarks.append("The p-value tests that both samples have one distribution.")
        columns = ("statistic", "[", "]", "p-value")
        return Summary(
            "Wasserstein Distance",
            settings,
            self.confidence_level,
            [Block([row])],
            remarks,
            columns,
        )

    def _repr_html_(self) -> str:
        return self._summary().html()

    def __repr__(self) -> str:
        low, high = self.confidence_interval
        return (
            f"<Distance W{self.p:g} {self.statistic:.6g}, {100 * self.confidence_level:g}% "
            f"interval [{low:.6g}, {high:.6g}], p-value {self.pvalue:.3g}>"
        )


def wasserstein(
    x: Any,
    y: Any,
    *,
    p: float = _DEFAULTS.p,
    cost: Any = None,
    paired: bool = _DEFAULTS.paired,
    confidence_level: float = _DEFAULTS.confidence_level,
    n_resamples: int = _DEFAULTS.n_resamples,
    rng: Any = None,
    workers: int | None = None,
    timeout: float | None = None,
    progress: bool | Progress | None = None,
) -> Distance:
    """Measure how far apart two samples are, with a confidence interval and a p-value.

    Parameters
    ----------
    x, y
        Raw observations: numbers, n×d points under the Euclidean distance, or labels. Two data
        frames are matched by their columns' names.
    p
        The order of the distance, from 1 to 8.
    cost
        For labels, a square table of the distances between them. A DataFrame names the labels;
        with an array they are 0, 1, 2, ...
    paired
        True if x[i] and y[i] come from one unit, such as a patient before and after.
    confidence_level
        The two-sided level of the interval.
    n_resamples
        The number of permutations, and also of bootstrap replicates. Clouds of distinct points get
        a quarter as many replicates.
    rng
        A seed or a numpy.random.Generator. A seed gives the same bits for any workers.
    workers
        Most threads to use; by default every free core.
    timeout
        Seconds until TimeoutError, whose `partial` is the result from the finished resamples.
    progress
        By default, a bar for long runs on a terminal. Also True, False or f(done, total).

    Returns
    -------
    Distance
        `statistic` is Wₚ between the samples, `confidence_interval` holds Wₚ between their
        populations, and `pvalue` tests that those are the same.

    Examples
    --------
    >>> import numpy as np
    >>> import debiaslp as dl
    >>> x = np.linspace(0, 1, 200)
    >>> result = dl.wasserstein(x, x + 0.25, rng=0)
    >>> round(result.statistic, 3), result.pvalue
    (0.25, 0.001)
    """
    with Control(workers, timeout, progress) as control:
        options = _core.DistanceOptions()
        options.p = real(p, "p")
        options.paired = boolean(paired, "paired")
        options.confidence_level = real(confidence_level, "confidence_level")
        options.n_resamples = positive_integer(n_resamples, "n_resamples")
        options.seed = as_seed(rng)
        samples = two_samples(x, y, cost, options.paired)
        analysis = _core.DistanceAnalysis(samples.native, options, control.limits())
        try:
            analysis.run(control.limits())
        except TimeoutError as error:
            error.completed = analysis.completed
            error._finish = lambda: _distance(analysis, samples, options)
            raise
    result = _distance(analysis, samples, options)
    warn_of(result.findings)
    return result


def _distance(
    analysis: _core.DistanceAnalysis, samples: TwoSamples, options: _core.DistanceOptions
) -> Distance:
    fields = analysis.result()
    fields |= {name: getattr(options, name) for name in ("p", "paired", "confidence_level", "seed")}
    fields["confidence_interval"] = Interval(*fields["confidence_interval"])
    fields["findings"] = as_findings(fields["findings"])
    return Distance(**fields, sizes=samples.sizes, dimension=samples.dimension)
