"""How much of one protein lies within each distance of the other?"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import debiaslp as dl

from .._inference import Inference
from .pair import Image, load_pair, path_of
from .picture import Reading, Stack
from .reader import Channel
from .report import ColocalizationReport
from .sampling import Draw, draw, squared_distances
from .scale import choose_size

_COST_POWERS = {"euclidean": 1, "sqeuclidean": 2}
_MAX_SAMPLES = 10**9
_EVERY_PIXEL = 128
# A distance is resolved once two draws from one image agree on this share of the mass within it.
_RESOLVED_SHARE = 0.9


def colocalize(
    source: Image,
    target: Image | None = None,
    *,
    channels: Sequence[Channel] | None = None,
    pixel_size: float | str | None = None,
    unit: str | None = None,
    samples: int = 2000,
    cost: str = "euclidean",
    background_quantile: float = 0.0,
    mask: Image | None = None,
    max_distance: float | None = None,
    stack: Stack = None,
    white_is_zero: str | None = None,
    **options: Any,
) -> ColocalizationReport:
    """Estimate the share of `source` that optimal transport moves at most each distance.

    Parameters
    ----------
    source, target : path or array
        TIFF or PNG files, or 2-D arrays. Without `target`, both channels are in `source`. The
        masked pixels of a masked array do not count in that image.
    channels : pair of int or str, optional
        The source's and the target's: a number from 1, a name in the file, or a colour.
    pixel_size : float or "file", optional
        The length of a pixel's side. "file" takes it from the images' metadata. By default,
        distances are in pixels.
    unit : str, optional
        The name of that length's unit. With "file", the unit to convert to.
    samples : int
        Pixels drawn from each image, in proportion to intensity.
    cost : {"euclidean", "sqeuclidean"}
        The cost of moving mass.
    background_quantile : float
        Pixels at or below this quantile of their image count as zero.
    mask : path or array, optional
        Only its positive pixels count.
    max_distance : float, optional
        Where the curve ends. By default, at the two farthest pixels drawn.
    stack : {"sum", "max"} or int, optional
        How a stack becomes one plane. A number chooses a plane, counting from 1.
    white_is_zero : {"invert", "keep"}, optional
        What to do with the stored values of a TIFF file that has this tag.
    **options
        For `debiaslp.infer`. `n_resamples` is 100 unless given.

    Returns
    -------
    ColocalizationReport
        The curve, with a band that holds at all distances at once.

    Examples
    --------
    >>> import numpy as np
    >>> from debiaslp.apps import colocalize
    >>> red, green = np.zeros((2, 8, 8))
    >>> red[1, 1] = green[4, 5] = 1
    >>> round(colocalize(red, green, pixel_size=15, rng=0).to_dict()["value"])
    75
    """
    inference = Inference(options, n_resamples=100)
    _check_options(pixel_size, samples, cost, background_quantile, max_distance)
    notes: list[str] = []
    reading = Reading("", stack, white_is_zero, notes=notes)
    pair = load_pair(source, target, channels, mask, background_quantile, reading)
    size = choose_size(pixel_size, unit, pair.pixel_sizes, notes)
    weights, step = pair.weights, size.step

    generator = np.random.default_rng(inference.seed)
    draws = [draw(image, samples, generator) for image in weights]
    squared = squared_distances(draws[0], draws[1], size.aspect)
    distance = np.sqrt(squared)
    last = math.ceil(distance.max())
    if max_distance is not None:
        last = min(last, math.floor(max_distance / step + 1e-9))
    thresholds = _thresholds(last)
    fit = inference.run(
        dl.Transport(distance if cost == "euclidean" else squared),
        [dl.Counts(part.counts) for part in draws],
        functionals=dl.MassWithin(distance, thresholds),
        entrywise=False,
    )
    del squared, distance
    resolution = max(
        _resolution(
            first, draw(image, samples, generator), size.aspect, cost, options.get("workers")
        )
        for first, image in zip(draws, weights, strict=True)
    )
    settings = inference.settings(
        source=path_of(source),
        target=path_of(target),
        channels=channels,
        pixel_size=pixel_size,
        unit=unit,
        samples=samples,
        cost=cost,
        background_quantile=background_quantile,
        mask=path_of(mask),
        max_distance=max_distance,
        stack=stack,
        white_is_zero=white_is_zero,
    )
    return ColocalizationReport(
        settings=settings,
        notes=tuple(dict.fromkeys(notes)),
        fit=fit,
        names=pair.names,
        images=weights,
        draws=(draws[0], draws[1]),
        distance=thresholds * step,
        sparse_below=math.ceil(resolution) * step,
        pixel_size=step,
        unit=size.unit,
        aspect=size.aspect,
        cost_unit=step ** _COST_POWERS[cost],
    )


def _thresholds(last: int) -> NDArray[np.float64]:
    """Whole pixels up to `last`: every one at first, then wider steps, where curves are flat."""
    steps = [0]
    while steps[-1] < last:
        steps.append(min(steps[-1] + (1 if steps[-1] < _EVERY_PIXEL else steps[-1] // 20), last))
    return np.array(steps, dtype=float)


def _resolution(
    first: Draw, second: Draw, aspect: tuple[float, float], cost: str, workers: int | None
) -> float:
    """How far, in pixels, sampling alone moves mass: both draws come from the same image."""
    squared = squared_distances(first, second, aspect)
    problem = dl.Transport(np.sqrt(squared) if cost == "euclidean" else squared)
    shares = [part.counts / part.counts.sum() for part in (first, second)]
    plan = dl.solve(problem, tuple(shares), r=0, workers=workers).x
    lengths, group = np.unique(np.ceil(np.sqrt(squared[plan > 0])), return_inverse=True)
    moved = np.bincount(group, weights=plan[plan > 0])
    return float(lengths[np.searchsorted(np.cumsum(moved), _RESOLVED_SHARE)])


def _check_options(
    pixel_size: float | str | None,
    samples: int,
    cost: str,
    quantile: float,
    max_distance: float | None,
) -> None:
    for valid, message in (
        (
            pixel_size == "file"
            if isinstance(pixel_size, str)
            else pixel_size is None or 0 < pixel_size < math.inf,
            f"--pixel-size must be a positive length or file, not {pixel_size!r}.",
        ),
        (
            isinstance(samples, int | np.integer) and 2 <= samples <= _MAX_SAMPLES,
            f"--samples must be a whole number from 2 to {_MAX_SAMPLES:,}, not {samples}.",
        ),
        (cost in _COST_POWERS, f"--cost must be euclidean or sqeuclidean, not {cost!r}."),
        (
            0 <= quantile < 1,
            f"--background-quantile must be from 0 to below 1, not {quantile}. For 5%, give 0.05.",
        ),
        (
            max_distance is None or 0 < max_distance < math.inf,
            f"--max-distance must be a positive length, not {max_distance}.",
        ),
    ):
        if not valid:
            raise dl.InputError(message)
