"""How much of one protein lies within each distance of the other?"""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import debiaslp as dl

from .._files.sources import StrPath
from .._inference import Inference
from .reader import Channel, default_channels, read_image
from .report import ColocalizationReport
from .sampling import Draw, draw, foreground, squared_distances

Image = StrPath | ArrayLike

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
    pixel_size: float | None = None,
    unit: str | None = None,
    samples: int = 2000,
    cost: str = "euclidean",
    background_quantile: float = 0.0,
    mask: Image | None = None,
    max_distance: float | None = None,
    **options: Any,
) -> ColocalizationReport:
    """The share of `source`'s intensity that optimal transport to `target` moves at most each
    distance, with a uniform band. Images are TIFF or PNG files, or 2-D arrays.

    channels: the source's and the target's, from 1 or by colour. Without `target`, both are in
        `source`.
    pixel_size, unit: the length of a pixel's side, and the name of its unit.
    samples: pixels drawn from each image, in proportion to intensity.
    background_quantile: pixels at or below this quantile of their image count as zero.
    mask: only its non-zero pixels count.
    max_distance: where the curve ends; by default, at the two farthest pixels drawn.
    options: for `debiaslp.infer`. `n_resamples` is 100 unless given.
    """
    inference = Inference(options, n_resamples=100)
    step = 1.0 if pixel_size is None else pixel_size
    _check_options(step, samples, cost, background_quantile, max_distance)
    notes: list[str] = []
    names, weights = _load_pair(source, target, channels, mask, background_quantile, notes)

    generator = np.random.default_rng(inference.seed)
    draws = [draw(image, samples, generator) for image in weights]
    squared = squared_distances(*draws)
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
        _resolution(first, draw(image, samples, generator), cost, options.get("workers"))
        for first, image in zip(draws, weights, strict=True)
    )
    settings = inference.settings(
        source=_path(source),
        target=_path(target),
        channels=channels,
        pixel_size=pixel_size,
        unit=unit,
        samples=samples,
        cost=cost,
        background_quantile=background_quantile,
        mask=_path(mask),
        max_distance=max_distance,
    )
    return ColocalizationReport(
        settings=settings,
        notes=tuple(dict.fromkeys(notes)),
        fit=fit,
        names=names,
        images=weights,
        draws=(draws[0], draws[1]),
        distance=thresholds * step,
        sparse_below=math.ceil(resolution) * step,
        pixel_size=step,
        unit=unit or ("pixels" if pixel_size is None else "units of the pixel size"),
        cost_unit=step ** _COST_POWERS[cost],
    )


def _thresholds(last: int) -> NDArray[np.float64]:
    """Whole pixels up to `last`: every one at first, then wider steps, where curves are flat."""
    steps = [0]
    while steps[-1] < last:
        steps.append(min(steps[-1] + (1 if steps[-1] < _EVERY_PIXEL else steps[-1] // 20), last))
    return np.array(steps, dtype=float)


def _resolution(first: Draw, second: Draw, cost: str, workers: int | None) -> float:
    """How far, in pixels, sampling alone moves mass: both draws come from the same image."""
    squared = squared_distances(first, second)
    problem = dl.Transport(np.sqrt(squared) if cost == "euclidean" else squared)
    shares = [part.counts / part.counts.sum() for part in (first, second)]
    plan = dl.solve(problem, tuple(shares), r=0, workers=workers).x
    moved = np.bincount(np.ceil(np.sqrt(squared)).astype(int).ravel(), weights=plan.ravel())
    return float(np.searchsorted(np.cumsum(moved), _RESOLVED_SHARE))


def _check_options(
    pixel_size: float, samples: int, cost: str, quantile: float, max_distance: float | None
) -> None:
    for valid, message in (
        (0 < pixel_size < math.inf, f"--pixel-size must be a positive length, not {pixel_size}."),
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


def _load_pair(
    source: Image,
    target: Image | None,
    channels: Sequence[Channel] | None,
    mask: Image | None,
    quantile: float,
    notes: list[str],
) -> tuple[tuple[str, ...], tuple[NDArray[np.float64], ...]]:
    """The two images' names, and the intensities that count in each."""
    if channels is not None and len(channels) != 2:
        raise dl.InputError("--channels takes two: the source's, then the target's.")
    if target is None:
        path = _path(source)
        if path is None:
            raise dl.InputError("target is missing. Pass a second array.")
        target, channels = source, channels or default_channels(path)
    names, images = [], []
    for role, given, channel in zip(
        ("source", "target"), (source, target), channels or (None, None), strict=True
    ):
        names.append((_path(given) or role) + ("" if channel is None else f", channel {channel}"))
        images.append(_load(given, channel, role, notes))
    region = np.ones(images[0].shape) if mask is None else _load(mask, None, "mask", notes)
    for name, other in ((names[1], images[1]), (_path(mask) or "mask", region)):
        if other.shape != images[0].shape:
            raise dl.InputError(
                f"{names[0]} is {_size(images[0])} pixels, but {name} is {_size(other)}. "
                "Crop them to the same field of view."
            )
    inside = region > 0
    if not inside.any():
        raise dl.InputError("--mask has no positive pixel. Its bright pixels mark what counts.")
    return tuple(names), tuple(
        foreground(image, inside, quantile, name) for image, name in zip(images, names, strict=True)
    )


def _load(image: Image, channel: Channel, role: str, notes: list[str]) -> NDArray[np.float64]:
    path = _path(image)
    if path is not None:
        return read_image(path, channel, notes=notes)
    array = np.asarray(image)
    if array.ndim != 2 or not array.size or array.dtype.kind not in "buif":
        raise dl.InputError(
            f"{role} must be a path or a 2-D array of intensities, not {array.dtype} of shape "
            f"{array.shape}. Pick one channel."
        )
    return array.astype(float)


def _path(image: Image | None) -> str | None:
    return os.fspath(image) if isinstance(image, str | os.PathLike) else None


def _size(image: NDArray[np.float64]) -> str:
    return f"{image.shape[1]}×{image.shape[0]}"
